"""Which blades a table marks as locked, as spares or as damaged."""

import re
from collections import defaultdict
from typing import Any, TypeAlias

from ...tables.columns import Columns
from ...tables.contents import NO, YES, marks_of
from ...tables.doubts import Choice
from ...tables.grid import quoted
from ...tables.headings import all_words

LOCKED, SPARE, DAMAGED = "locks", "spares", "damage"
States: TypeAlias = defaultdict[str, set[int]]  # the rows in each state

_NEVER = r"(do not|don t|dont|not to|cannot|can t|must not|never|no|not) (be )?"
_WORDS = {
    LOCKED: rf"lock|locked|locking|fix|fixed|pinned|frozen|welded|immovable|stays?|hold|retain"
    r"|leave( (alone|in place))?|permanent|stationary"
    rf"|{_NEVER}(moved?|movable|touch|swap|change)|keep|keep in (place|slot|position)"
    r"|fest|fixiert|gesperrt|bloqu[eé]e?|fijo",
    SPARE: r"spares?|reserve|(in )?(stock|stores?)|(on )?shelf|not (installed|fitted)|uninstalled"
    r"|ersatz|rechange|repuesto",
    DAMAGED: r"damaged?|cracked|broken|bent|scrap|scrapped|reject|rejected|unserviceable|defect"
    r"|defective|defekt|remove|replace|must come out",
}
_SAYS = {
    state: re.compile(rf"(is |must |to )?({words})( blade)?") for state, words in _WORDS.items()
}
_DENIES = {
    LOCKED: re.compile(
        r"(is )?(move?able|(can|may) (be )?moved?|free( to move)?|swappable|unlocked)"
    ),
    SPARE: re.compile(r"(is )?(installed|fitted|mounted|in (the )?rotor|in use|eingebaut)"),
    DAMAGED: re.compile(r"(is )?(serviceable|usable|undamaged)"),
}
_MENTIONS = {
    state: re.compile(rf"(?<!no )(?<!not )\b({words})\b") for state, words in _WORDS.items()
}
_ORDINARY = re.compile(r"|ok|okay|good|fine|new|used|repaired|in service|active|normal|none|na|n a")
_HARMLESS = re.compile(
    r".*\b(ok|checked|check|inspected|inspection|verified|approved|passed|pass|tested|weighed"
    r"|measured|calibrated|cleaned|clean|washed|painted|coated|coating|polished|repaired|new|done"
    r"|ndt|qa|qc|signed|certified|balanced|treated|original|oem|geprüft)\b.*"
)
_EVERYDAY = re.compile(r"\b(keep|hold|leave|stays?|fix)(?= (an|a|the|track|clean|dry|watch|for)\b)")
_OPTIONS = {LOCKED: "lock", SPARE: "spare", DAMAGED: "remove"}


def take_states(columns: Columns, locks: Any) -> States:
    """From columns of yes and no with a telling heading, and from those of words such as spare."""
    table, states = columns.table, States(set)
    if locks is not None:
        states[LOCKED] |= _locked_rows(columns, str(locks))
    for column in columns.free:
        key, cells = table.key(column), table.text(column)
        said = next((state for state, words in _SAYS.items() if words.fullmatch(key)), None)
        denied = next((state for state, words in _DENIES.items() if words.fullmatch(key)), None)
        marks = marks_of(cells)
        if said is None and marks is not None and not re.search(r"\b(not|no|un\w+)\b", key):
            said = next((state for state, words in _MENTIONS.items() if words.search(key)), None)
        if said and (marks is not None or key in ("lock", "locked", "fixed")):
            states[said] |= _yes_rows(columns, columns.take(column, said), said)
        elif denied and marks is not None:
            columns.take(column, denied)
            blank_is_no = not any(
                cell and not mark for cell, mark in zip(cells, marks, strict=True)
            )
            states[denied] |= {
                row for row, mark in enumerate(marks) if not mark and (cells[row] or blank_is_no)
            }
        else:
            _take_words(columns, column, states)
    return states


def refuse_marks(columns: Columns, is_understood: bool, is_stated: bool) -> None:
    """Stops at marks under an unknown heading, unless the user has stated the columns to use.

    In a language that is not understood, any two words may be yes and no.
    """
    table = columns.table
    for column in columns.free:
        cells, key, name = table.text(column), table.key(column), table.option(column)
        marks, words = marks_of(cells), list(dict.fromkeys(cell.casefold() for cell in cells))
        hinted = _MENTIONS[LOCKED].search(key) or "move" in key or not is_understood
        if (len(words) != 2 and len(set(marks or ())) != 2) or _HARMLESS.fullmatch(key):
            continue
        # Flags of 0 and 1, and pairs of classes, are common and mean all sorts of things.
        if (marks is None or column in table.numeric) and not (hinted and len(table.columns) > 1):
            continue
        if marks is None and (column in table.numeric or len(cells) < 4):
            continue
        locks = [name] if marks else [f"{name}={word}" for word in words if word]
        remedy = f"pass --locks {locks[0]} if those must stay"
        if is_stated and (is_understood or columns.having(LOCKED)):
            table.grid.note(f"column {table.title(column)} marks some blades; {remedy}")
        elif len(set(marks or words)) == 2:
            choices = (Choice(f"the locks in {quoted(each)}", {"locks": each}) for each in locks)
            raise columns.doubt(column, "marks some blades", remedy, *choices)


def refuse_remarks(columns: Columns, states: States, names: list[str]) -> None:
    """Stops at a remark that speaks of a state which its blade is not in."""
    table = columns.table
    for column in (c for c in columns.free if c in table.worded):
        words = [all_words(cell) for cell in table.text(column)]
        rows = [row for row, word in enumerate(words) if word and row not in states[SPARE]]
        others = [names[row] for row in rows if not _DENIES[SPARE].fullmatch(words[row])]
        if 0 < len(others) < len(rows):
            choice = Choice("the others as spares", {"spare": others})
            seen, remedy = "has only some blades in the rotor", "name the others with --spare"
            raise columns.doubt(column, seen, remedy, choice)
        for state, option in _OPTIONS.items():
            said = [r for r, word in enumerate(words) if _MENTIONS[state].search(word)]
            said = [row for row in said if row not in states[state]]
            sure = [r for r in said if _MENTIONS[state].search(_EVERYDAY.sub("", words[r]))]
            for row in (sure or said)[:1]:
                seen = f"says {quoted(table.rows[row].cell(column))} of blade {quoted(names[row])}"
                remedy = f"pass --{option} {quoted(names[row])}"
                if sure:
                    choice = Choice(f"it as {state}", {option: [names[each] for each in sure]})
                    raise columns.doubt(column, seen, remedy, choice)
                table.grid.note(f"column {table.title(column)} {seen}; if it matters, {remedy}")


def _take_words(columns: Columns, column: int, states: States) -> None:
    """A column of states has no other words. Among slots or names, only spare counts."""
    table = columns.table
    words = [all_words(cell) for cell in table.text(column)]
    found = {
        state: {row for row, word in enumerate(words) if says.fullmatch(word)}
        for state, says in _SAYS.items()
    }
    known = set().union(*found.values())
    others = {word for row, word in enumerate(words) if row not in known}
    plain = (_ORDINARY, *_DENIES.values())
    if known and all(any(pattern.fullmatch(word) for pattern in plain) for word in others):
        columns.take(column, "states")
        for state, rows in found.items():
            states[state] |= rows
    elif 2 * len(others) > len(words) - len(known):
        states[SPARE] |= {
            row for row, word in enumerate(words) if re.fullmatch(r"spare ?\w?\d*", word)
        }


def _locked_rows(columns: Columns, option: str) -> set[int]:
    """From COLUMN, of yes and no, or from COLUMN=WORD."""
    table, (name, _, word) = columns.table, option.partition("=")
    if not word or option in table.headings:
        return _yes_rows(columns, columns.take(table.find(option, "--locks"), LOCKED), LOCKED)
    cells = table.text(column := columns.take(table.find(name, "--locks"), LOCKED))
    if not (rows := {row for row, cell in enumerate(cells) if cell.casefold() == word.casefold()}):
        raise table.error(f"--locks: no cell of column {table.title(column)} says {quoted(word)}")
    return rows


def _yes_rows(columns: Columns, column: int, state: str) -> set[int]:
    table, rows = columns.table, set()
    for index, cell in enumerate(table.text(column)):
        if cell.casefold() in YES or _SAYS[state].fullmatch(cell.casefold()):
            rows.add(index)
        elif cell.casefold() not in NO and not _DENIES[state].fullmatch(cell.casefold()):
            problem = f"in column {table.title(column)}, expected yes or no, got {quoted(cell)}"
            raise table.grid.error(table.rows[index], problem)
    return rows
