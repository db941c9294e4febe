"""How a reading is chosen: tests strike out candidates, and what survives is put to the user.

A reader is a function of its options. Where several candidates survive, it raises a `Doubt` that
gives the options which state each. `settled` reads the table again with those, so every reading
that it offers is known to run.
"""

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from typing import Any, NamedTuple, TypeAlias, TypeVar

from ..errors import InputError

T = TypeVar("T")
Options: TypeAlias = dict[str, Any]  # by their keywords in Python
ADDED_TO = (
    "ignore",
    "lock",
    "spare",
    "remove",
    "include",
    "exclude",
)  # any other option is replaced
MOST_ATTEMPTS = 100  # five doubts in a row have fewer outcomes, and nobody would read more


class Choice(NamedTuple):
    meaning: str
    options: Options


class Doubt(InputError):
    """The table can be read in several ways."""

    def __init__(self, problem: str, choices: Sequence[Choice] = ()) -> None:
        super().__init__(problem)
        self.choices = list(choices)


class Unfit(InputError):
    """An option does not apply to this reading, so the user cannot have meant it."""


def narrowed(candidates: Iterable[T], *tests: Callable[[T], object]) -> list[T]:
    """Each test in turn strikes out the candidates that fail it, unless all do."""
    left = list(candidates)
    for test in tests:
        left = (list(filter(test, left)) or left) if len(left) > 1 else left
    return left


def merged(options: Mapping[str, Any], more: Options) -> Options:
    def entries(option: Any) -> list[Any]:
        if isinstance(option, Mapping):
            return [f"{name}={value}" for name, value in option.items()]
        several = isinstance(option, Iterable) and not isinstance(option, str)
        return list(option) if several else [option] * (option is not None)

    added = {key: entries(options.get(key)) + more[key] for key in more if key.endswith(ADDED_TO)}
    return {**options, **more, **added}


def settled(read: Callable[[Options], T], question: Callable[[T], Hashable]) -> T:
    """What `read` gives, unless its readings pose different questions.

    A reading with a faulty cell is not struck out, or a typing error could change the question.
    """
    try:
        return read({})
    except Doubt as doubt:
        problem, waiting = str(doubt), doubt.choices[::-1]
    survivors: dict[Hashable, Choice] = {}
    faults, unfit = list[tuple[str, str]](), list[tuple[str, str]]()
    unstated = len(waiting) < 2  # a rival reading that no option can state
    for _ in range(MOST_ATTEMPTS):
        if not waiting:
            break
        meaning, options = choice = waiting.pop()
        try:
            survivors.setdefault(question(read(options)), choice)
        except Doubt as further:
            unstated |= len(further.choices) < 2
            waiting += [
                Choice(f"{meaning}; {each.meaning}", merged(options, each.options))
                for each in further.choices[::-1]
            ]
        except InputError as error:
            (unfit if isinstance(error, Unfit) else faults).append((meaning, str(error)))
    choices = list(survivors.values())
    if len(choices) == 1 and not (faults or waiting or unstated):
        return read(choices[0].options)
    if not choices and len({message for _, message in faults or unfit}) == 1:
        raise InputError((faults or unfit)[0][1])
    for meaning, message in faults[:1]:
        problem += f" (with {meaning}: {message})"
    raise Doubt(problem, choices)
