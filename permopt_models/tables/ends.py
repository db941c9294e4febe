"""Which columns of an edge list name its ends, and whether a table is one at all."""

from itertools import combinations, pairwise, permutations

from .contents import Links, are_distinct, are_whole, has_classes
from .doubts import Choice, Doubt, narrowed
from .headings import ENTITY, MEASURE, ROW_NUMBER, WEIGHT, are_end_headings
from .identifiers import Nature, nature_of
from .kinds import NUMBER, TEXT
from .names import names_in
from .numerals import counts_up, is_number
from .table import Table

MOST_COLUMNS = 20  # among which the ends are looked for
MOST_EDGE_COLUMNS = 3  # of numbers, in a list whose headings tell nothing
TELLING_ROWS = 5_000


def end_columns(table: Table) -> tuple[int, int]:
    """The likeliest two, whether or not the table is an edge list."""
    if len(table.columns) < 2:
        raise table.error(
            "has one column; expected a square table, or an edge list with two names a row"
        )
    if ends := _headed_ends(table):
        return ends
    columns = narrowed(table.columns[:MOST_COLUMNS], lambda c: _can_name(table, c))
    if len(columns) > 2 and _numbers_the_edges(table, columns):
        columns = columns[1:]
    words = [column for column in columns if column in table.worded]
    if partners := [(c, others[0]) for c in words[:3] if (others := partner_columns(table, c))]:
        return partners[0]
    numbers = [column for column in columns if column in table.numeric]
    pairs = [*combinations(words, 2), *pairwise(numbers)]
    links = {ends: links_of(table, ends) for ends in pairs}
    left = narrowed(
        sorted(pairs),
        lambda ends: ends[0] in words and links[ends].are_linked and len(links[ends].nodes) > 2,
        lambda ends: all(ENTITY.fullmatch(table.key(end)) for end in ends),
        lambda ends: links[ends].form_a_graph or (links[ends].shared and ends[0] == columns[0]),
    )
    return left[0] if left else (table.columns[0], table.columns[1])


def partner_columns(table: Table, names: int) -> list[int]:
    """The later columns that name other rows, with one or several names in a cell."""
    own = [cell.casefold() for cell in _cells(table, names)]
    known, found = set(own), []
    for column in table.worded[:MOST_COLUMNS] if len(known) == len(own) else ():
        cells = zip(own, _cells(table, column), strict=True) if column > names else ()
        named = [(name, each.casefold()) for name, cell in cells for each in names_in(cell, known)]
        if named and 4 * sum(name != each in known for name, each in named) >= 3 * len(named):
            found.append(column)
    return found


def is_edge_list(table: Table, expected: bool) -> bool | None:
    """None where it could be either. `expected`: the job has little use for one item a row."""
    if _headed_ends(table):
        return True
    if len(table.columns) < 2:
        return expected
    ends = end_columns(table)
    kinds = {table.kinds[end] for end in ends}
    if kinds == {NUMBER}:
        return _joins_numbers(table, ends, expected)
    return kinds == {TEXT} and _joins_names(table, ends, expected)


def _joins_names(table: Table, ends: tuple[int, int], expected: bool) -> bool | None:
    links, starts = links_of(table, ends), _cells(table, ends[0])
    measures = [c for c in table.numeric if nature_of(table, c) is Nature.MEASURE]
    weighted = any(WEIGHT.fullmatch(table.key(column)) for column in measures)
    partners = partner_columns(table, ends[0])
    if expected:
        return len(measures) < 2 or weighted or not are_distinct(starts) or links.are_linked
    if partners:  # each row is an item, which names others
        between = [c for c in table.columns if ends[0] < c < ends[1]]
        if not measures:
            return not any(has_classes(table.text(column)) for column in between)
        plain = all(names_in(cell) == [cell] for cell in _cells(table, ends[1]))
        if len(measures) > 1 or between or partners[1:] or not plain:
            return False
        if weighted or not table.header or links.nodes - set(starts):
            return True
        return False if MEASURE.fullmatch(table.key(measures[0])) else None
    if are_distinct(starts):
        return links.are_linked and len(measures) < 2
    others = [c for c in table.worded if c not in ends and are_distinct(_cells(table, c))]
    if not others and not measures and links.shared > 0.25:
        return len(links.nodes) > 2
    if links.are_linked and (2 * len(links.distinct) > len(links.pairs) or not others):
        return None if others and others[0] < ends[0] and not weighted else len(links.nodes) > 2
    if others or are_distinct(_cells(table, ends[1])) or not links.form_a_graph:
        return None if links.shared and links.form_a_graph else False
    # Nothing names the rows but the pairs: two classes, or two parts of a name, or a graph.
    return (True if links.shared else None) if len(measures) < 2 else False


def _joins_numbers(table: Table, ends: tuple[int, int], expected: bool) -> bool | None:
    keys, links = [table.key(end) for end in ends], links_of(table, ends)
    if not all(_can_name(table, end) for end in ends):
        return False
    if any(MEASURE.fullmatch(key) for key in keys):
        return None if expected and len(table.columns) == 2 and keys != ["x", "y"] else False
    things = all(ENTITY.fullmatch(key) for key in keys) and keys[0] != "row"
    if things and (expected or not are_distinct(_cells(table, ends[0]))):
        return True
    named = any(c < ends[0] and are_distinct(_cells(table, c)) for c in table.worded)
    named |= any(ends[0] < c < ends[1] for c in table.worded) and not any(keys)
    others = [c for c in table.numeric if c not in ends and nature_of(table, c) is Nature.MEASURE]
    marks = links.nodes <= {"0", "1"} and len(links.pairs) > 2
    if named or marks or 2 + len(others) > MOST_EDGE_COLUMNS:
        return False
    if (links.are_all and others) or (links.are_listed_by_node and links.form_a_graph):
        return True
    unheaded = keys in (["", ""], ["a", "b"])
    if expected:
        loose = unheaded or keys == ["0", "1"]
        return (2 * links.loops <= len(links.pairs) if loose else links.are_linked) or None
    typed = all(cell.isdecimal() for cell in _cells(table, ends[0]))
    counted = nature_of(table, ends[0]) is Nature.IDENTIFIER and not links.are_linked
    mutual = links.are_linked and not links.loops and len(links.nodes) <= len(links.pairs)
    graph = (links.form_a_graph or mutual) and not counted and table.key(ends[0]) != "id"
    return None if graph or (unheaded and typed) else False


def links_of(table: Table, ends: tuple[int, int]) -> Links:
    return Links(*(_cells(table, end) for end in ends))


def _headed_ends(table: Table) -> tuple[int, int] | None:
    """Two columns that can name items, and are headed as ends, such as source and target."""
    for ends in permutations(table.columns[:MOST_COLUMNS], 2):
        keys = [table.key(end) for end in ends]
        if are_end_headings(*keys) and all(_can_name(table, end) for end in ends):
            lettered = len(keys[0]) == 1 and len(table.numeric) > MOST_EDGE_COLUMNS + 1
            if not lettered:  # u and v among s, t, u, v, w
                return ends
    return None


def _can_name(table: Table, column: int) -> bool:
    """Times, measurements and negative numbers name nothing."""
    if table.kinds[column] != NUMBER:
        return table.kinds[column] == TEXT
    numbers = [cell for cell in _cells(table, column) if is_number(cell)]
    return are_whole(numbers) and not any(cell.startswith("-") for cell in numbers)


def _numbers_the_edges(table: Table, columns: list[int]) -> bool:
    first, cells = columns[0], _cells(table, columns[0])
    if not table.header or not are_distinct(cells):
        return False
    if not table.headings[first]:
        return True  # a frame's index, and not a level of one
    if first not in table.numeric or table.headings[first] == "x":
        return False
    if counts_up(cells) and ROW_NUMBER.fullmatch(table.key(first)):
        return True
    if (named := nature_of(table, first) is not Nature.MEASURE) and len(columns) > 3:
        return True
    if not (named and links_of(table, (columns[1], columns[2])).form_a_graph):
        return False
    if not links_of(table, (first, columns[1])).form_a_graph:
        return True
    if (
        table.grid.named
        or table.grid.in_memory
        or any(WEIGHT.fullmatch(table.key(c)) for c in columns)
    ):
        return False
    raise Doubt(
        f"{table.grid.path}: column {table.title(first)} could number the edges, or be one of "
        "their ends; leave it out with --ignore, or name the weights with --column",
        [
            Choice(f"{table.title(first)} left out", {"ignore": [table.option(first)]}),
            Choice(
                f"the weights in {table.title(columns[2])}", {"column": table.option(columns[2])}
            ),
        ],
    )


def _cells(table: Table, column: int) -> list[str]:
    return [row.cell(column) for row in table.rows[:TELLING_ROWS]]
