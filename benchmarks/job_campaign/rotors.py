"""`balance`: least residual and fewest moves, with spares, damage, locks and two moments."""

import math
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cache
from itertools import permutations
from typing import Any

from numpy.random import Generator

from permopt_models.applications import balance

from ..campaign.chance import between, pick
from .exact import DUST, EPSILON, ZERO, direction, is_whole, written
from .numbers import Scale, draw_scale, floats, names
from .question import Point, Question, Rule, with_rules


@dataclass(frozen=True, eq=False)
class Rotor:
    """A point lists the blade in each slot."""

    masses: list[Decimal]
    sideways: list[Decimal]
    angles: list[Decimal]
    disk: tuple[Decimal, Decimal]
    is_even: bool

    def square(self, point: Point) -> Decimal:
        x, y = (self.disk[0] * part for part in direction(self.disk[1]))
        for blade, angle in zip(point, self.angles, strict=True):
            (cos, sin), mass, aside = direction(angle), self.masses[blade], self.sideways[blade]
            x, y = x + mass * cos - aside * sin, y + mass * sin + aside * cos
        return x * x + y * y

    @property
    def rounding(self) -> Decimal:
        """Of a residual. What whole masses share cancels exactly between even slots."""
        cancels = self.is_even and all(map(is_whole, self.masses + self.sideways))
        common = sorted(self.masses)[(len(self.masses) - 1) // 2] if cancels else ZERO
        terms = [*(mass - common for mass in self.masses), *self.sideways, self.disk[0]]
        return 12 * EPSILON * sum(map(abs, terms))


def moves(point: Point) -> int:
    leaving = set(range(len(point))) - set(point)
    return sum(blade != slot for slot, blade in enumerate(point)) + len(leaving)


def least_residual(rng: Generator, small: bool) -> Question:
    return _draw(rng, small)[0]


def fewest_moves(rng: Generator, small: bool) -> Question:
    question, rotor = _draw(rng, small)
    square, reached = question.figure, question.figure(question.favourite).sqrt()
    rounded = round(reached, between(rng, 1, 9))
    tolerance = written(float(pick(rng, (0, reached, reached, rounded, reached / 2, 0.01))))

    def is_within(point: Point, leniently: bool) -> bool:
        return square(point) <= (tolerance + DUST + leniently * rounding) ** 2

    def claims(answer: Any) -> dict[str, bool]:
        return more(answer) | {"moved is the objective": answer.moved == answer.objective}

    more, rounding = question.claims, rotor.rounding
    question.arguments["tolerance"] = float(tolerance)
    question.rules.append(is_within)
    question.figure, question.step, question.claims = lambda p: Decimal(moves(p)), ZERO, claims
    question.rounding = lambda _: ZERO
    return question


def fewest_moves_of_many(rng: Generator, small: bool) -> Question:
    """Only where the best plan is hard to find can a false bound get ahead of it."""
    return fewest_moves(rng, small=False)


def _draw(rng: Generator, small: bool) -> tuple[Question, Rotor]:
    scale = draw_scale(rng)
    masses, n, points = _any_rotor(rng, scale) if small else _planted_rotor(rng, scale)
    labels, sideways = names(len(masses)), [ZERO] * len(masses)
    table: dict[str, Any] = {"blade": labels, "mass": floats(masses)}
    arguments = {"data": table, "column": "mass", "label": "blade", "spare": labels[n:]}
    angles, disk = [Decimal(360) * slot / n for slot in range(n)], (ZERO, ZERO)
    if small and rng.random() < 0.2:
        sideways = [between(rng, -2, 2) * scale.unit for _ in masses]
        table["tangential"], arguments["tangential"] = floats(sideways), "tangential"
    if small and rng.random() < 0.3:
        angles = [round(angle, 1) + between(rng, 0, 25) for angle in angles]
        arguments["angles"] = floats(angles)
    if small and rng.random() < 0.5:
        size = pick(rng, (between(rng, 1, 30) * scale.unit, scale.offset))
        disk = size, Decimal(pick(rng, (0, 90, 180, between(rng, 0, 359))))
        arguments["disk"] = floats(disk)
    rotor = Rotor(masses, sideways, angles, disk, "angles" not in arguments)
    square, rounding = cache(rotor.square), rotor.rounding

    def point_of(answer: Any) -> Point | None:
        return answer.slots and tuple(labels.index(slot["blade"]) for slot in answer.slots)

    def claims(answer: Any) -> dict[str, bool]:
        said = {}
        if point := point_of(answer):
            off = abs(written(answer.residual) - square(point).sqrt())
            said = {"the residual is right": off <= rounding + DUST}
            said["the moves are counted right"] = answer.moved == moves(point)
        for fewer in filter(lambda fewer: fewer["proven"], answer.fewer_moves):
            within = [p for p in points if moves(p) <= fewer["moved"] and plain.allows(p)]
            least = min(map(square, within), default=Decimal("inf"))
            lost = max(ZERO, written(fewer["residual"]) - 2 * rounding) ** 2 - least
            said[f"{fewer} is the least"] = lost <= step / 5
        return said

    step = scale.unit * (scale.unit + min(map(square, points)).sqrt())
    question = Question(
        balance, arguments, scale.kind, points, small, point_of, square, step, claims=claims,
        rounding=lambda point: rounding * (2 * square(point).sqrt() + rounding),
    )  # fmt: skip
    plain = replace(with_rules(rng, question, RULES), rules=list(question.rules))
    return question, rotor


def _any_rotor(rng: Generator, scale: Scale) -> tuple[list[Decimal], int, list[Point]]:
    n, spares = pick(rng, ((2, 1), (3, 0), (3, 2), (4, 0), (4, 2), (5, 0), (5, 1), (6, 0), (7, 0)))
    masses = scale.numbers(rng, n + spares, most=pick(rng, (3, 20)))
    if rng.random() < 0.1:  # as a sum of decimals may leave it
        masses[0] = written(math.nextafter(float(masses[-1]), math.inf))
    return masses, n, list(permutations(range(n + spares), n))


def _planted_rotor(rng: Generator, scale: Scale) -> tuple[list[Decimal], int, list[Point]]:
    """Equal blades are evenly spaced, which leaves no residual, until some are mixed up."""
    n = pick(rng, [n for n in range(8, 41) if any(n % copies == 0 for copies in (2, 3, 5))])
    copies = pick(rng, [copies for copies in (2, 3, 5) if n % copies == 0])
    good, home = scale.numbers(rng, n // copies, most=40) * copies, list(range(n))
    mixed = rng.permutation(n)[: pick(rng, (2, 3, 4, 8, 8, 12, n, n))].tolist()
    for slot, other in zip(mixed, mixed[1:] + mixed[:1], strict=True):
        home[slot] = other
    return [good[slot] for slot in home], n, [tuple(home.index(slot) for slot in range(n))]


def _lock(rng: Generator, question: Question) -> None:
    labels, favourite = question.arguments["data"]["blade"], question.favourite
    slots = rng.permutation(len(favourite))[: between(rng, 1, 2)].tolist()
    source = pick(rng, (favourite, range(len(favourite))))
    question.arguments["lock"] = {labels[source[slot]]: slot + 1 for slot in slots}
    question.rules.append(lambda point, _: all(point[slot] == source[slot] for slot in slots))


def _remove(rng: Generator, question: Question) -> None:
    labels, arguments = question.arguments["data"]["blade"], question.arguments
    blade = between(rng, 0, len(labels) - 1)
    if arguments["spare"] and labels[blade] not in arguments.get("lock", ()):
        arguments["remove"] = [labels[blade]]
        question.rules.append(lambda point, _: blade not in point)


def _limit_moves(rng: Generator, question: Question) -> None:
    most = max(0, moves(question.favourite) + pick(rng, (-2, -1, 0, 0, 1)))
    question.arguments["max_moves"] = most
    question.rules.append(lambda point, _: moves(point) <= most)


RULES: dict[Rule, float] = {_lock: 0.3, _remove: 0.5, _limit_moves: 0.35}
