"""Clean tables for each job, each with the question that it poses."""

# ruff: noqa: SIM905

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import combinations
from random import Random
from typing import Any

FIRST = (
    "Ann Bo Cy Di Ed Flo Gus Hal Ida Jo Kai Lea Max Nia Oli Pia Raj Sue Tom Uma Vic Wen Yan Zoe "
    "Chloé Jürgen Min Omar Priya Sven"
).split()
LAST = "Lee Kim Roy Li Fox Poe Ray Orr Diaz Khan Berg Sato Novak O'Neil Müller Cruz".split()
TOWNS = (
    "Ash,Birch,Cove,Dale,Elm,Fen,Glen,Heath,Isle,New Mill,Oak,Port Sand,Ridge,St Ives,Vale,Weir,"
    "Yew,Moor,Brook,Ford,Holt,Lynn,Marsh,Thorpe"
).split(",")
FINDS = "axe bead pin urn comb ring bowl knife spear torc".split()


@dataclass
class Clean:
    """`truth` is what `outcome.question` must give. Cells are text, numbers or None."""

    kind: str
    command: list[str]
    headings: list[str]
    rows: list[list[Any]]
    truth: dict[str, Any]
    measures: list[int] = field(default_factory=list)  # columns that a summary would cover
    needs_header: bool = False
    is_square: bool = False
    is_list: bool = False  # of edges, so that its rows are not its items


def names(rng: Random, n: int, pool: list[str], stem: str) -> list[str]:
    style = rng.choice(["pool", "pool", "full", "series", "padded"])
    if style == "full" and pool is FIRST:
        return rng.sample([f"{first} {last}" for first in FIRST for last in LAST], n)
    if style in ("pool", "full") and n <= len(pool):
        return rng.sample(pool, n)
    return [f"{stem}{i + 1:0{2 if style == 'padded' else 1}}" for i in range(n)]


def numbers(rng: Random, n: int, mean: float, deviation: float, decimals: int) -> list[float]:
    while True:
        values = [abs(round(rng.gauss(mean, deviation), decimals or None)) for _ in range(n)]
        if len(set(values)) > 2:
            return values


def classes(rng: Random, n: int, kinds: list[str]) -> list[str]:
    kinds = kinds[: rng.randint(2, min(len(kinds), n // 2))]
    cells = kinds + rng.choices(kinds, k=n - len(kinds))
    return rng.sample(cells, n)


def by_rows(*columns: list[Any]) -> list[list[Any]]:
    return [list(row) for row in zip(*columns, strict=True)]


def rotor(rng: Random) -> Clean:
    n = rng.randint(6, 24)
    blades = names(rng, n, [f"SN{rng.randint(100, 999)}-{i}" for i in range(24)], "B")
    masses = numbers(rng, n, *rng.choice([(412, 3, 1), (15200, 60, 0), (50, 0.6, 2)]))
    headings = [rng.choice(["Blade", "S/N", "Part"]), rng.choice(["Mass", "Weight", "Moment"])]
    columns, slots, locked = [blades, masses], list(range(1, n + 1)), set()
    if rng.random() < 0.25:
        slots = rng.sample(slots, n)
        headings, columns = [*headings, "Slot"], [*columns, slots]
    if rng.random() < 0.25:
        locked = set(rng.sample(range(n), rng.randint(1, 3)))
        yes, no = rng.choice([("yes", "no"), ("x", None), ("TRUE", "FALSE"), (1, 0)])
        headings = [*headings, rng.choice(["Locked", "Fixed", "Do not move"])]
        columns.append([yes if blade in locked else no for blade in range(n)])
    order = sorted(range(n), key=slots.__getitem__)
    truth = {
        "names": [blades[i] for i in order],
        "masses": [masses[i] for i in order],
        "locked": sorted(order.index(blade) for blade in locked),
    }
    return Clean("rotor", ["balance"], headings, by_rows(*columns), truth, [1], len(columns) > 2)


def roster(rng: Random) -> Clean:
    n = rng.randint(6, 30)
    people = names(rng, n, FIRST, "S")
    kinds = {
        "Grade": (70, 12, 0),
        "GPA": (3.2, 0.4, 2),
        "Skill": (3, 1.2, 0),
        "Elo": (1600, 200, 0),
    }
    chosen = rng.sample(sorted(kinds), rng.choice([0, 1, 1, 1, 2]))
    columns = [numbers(rng, n, *kinds[name]) for name in chosen]
    truth: dict[str, Any] = {"names": people, "measures": columns[:], "classes": []}
    if not chosen or rng.random() < 0.4:
        cells = classes(rng, n, ["Sales", "Legal", "Design", "Support"])
        truth["classes"] = [] if chosen else [[cells.index(cell) for cell in cells]]
        chosen, columns = [*chosen, "Dept"], [*columns, cells]
    headings = [rng.choice(["Name", "Student", "Full name", "Member"]), *chosen]
    measures = list(range(1, 1 + len(truth["measures"])))
    rows = by_rows(people, *columns)
    return Clean("roster", ["group", "--groups", "2"], headings, rows, truth, measures)


def _pairs(labels: list[str], value: Callable[[int, int], float]) -> dict[frozenset[str], float]:
    pairs = combinations(range(len(labels)), 2)
    return {frozenset((labels[i], labels[j])): v for i, j in pairs if (v := value(i, j))}


def points(rng: Random) -> Clean:
    n = rng.randint(6, 24)
    sites = names(rng, n, TOWNS, "P")
    headings = rng.choice([["x", "y"], ["East", "North"], ["Height", "Width", "Depth"]])
    decimals = rng.randint(0, 2)
    columns = [numbers(rng, n, 50, 20, decimals) for _ in headings]
    places = by_rows(*columns)
    truth: dict[str, Any] = {
        "names": sites,
        "meaning": "distances",
        "pairs": _pairs(sites, lambda i, j: math.dist(places[i], places[j])),
    }
    command = ["select", "--k", "3"]
    if rng.random() < 0.3:
        truth["costs"] = [rng.randrange(300, 3000, 50) for _ in range(n)]
        headings, columns = [*headings, "Cost"], [*columns, truth["costs"]]
        command += ["--budget", "5000"]
    rows, measures = by_rows(sites, *columns), list(range(1, 1 + len(columns)))
    return Clean("points", command, ["Site", *headings], rows, truth, measures, "costs" in truth)


def finds(rng: Random) -> Clean:
    width = rng.randint(3, 8)
    n = rng.randint(width + 2, 16)
    graves = names(rng, n, TOWNS, "Grave ")
    columns = [numbers(rng, n, 0, 3, 0) if rng.random() < 0.5 else [] for _ in range(width)]
    columns = [each or numbers(rng, n, 4, 2, 0) for each in columns]
    if rng.random() < 0.4:
        columns = [numbers(rng, n, 5, 2, 1) for _ in range(width)]
    truth = {"names": graves, "values": by_rows(*columns)}
    headings, measures = ["Grave", *rng.sample(FINDS, width)], list(range(1, width + 1))
    return Clean("finds", ["seriate"], headings, by_rows(graves, *columns), truth, measures)


def _pair_command(rng: Random) -> list[str]:
    return rng.choice([["seriate"], ["select", "--k", "3"], ["group", "--groups", "2"]])


def square(rng: Random) -> Clean:
    n = rng.randint(5, 12)
    labels, places = names(rng, n, TOWNS, "T"), [(rng.random(), rng.random()) for _ in range(n)]
    matrix: list[list[float]] = [[0] * n for _ in range(n)]
    far = rng.random() < 0.5
    for i, j in combinations(range(n), 2):
        distance = round(300 * math.dist(places[i], places[j])) + 1
        matrix[i][j] = matrix[j][i] = distance if far else round(rng.uniform(0.05, 0.95), 2)
    for i in range(n):
        matrix[i][i] = 0 if far else 1
    meaning = "distances" if far else "similarities"
    truth = {
        "names": labels,
        "meaning": meaning,
        "pairs": _pairs(labels, lambda i, j: matrix[i][j]),
    }
    rows = [[label, *row] for label, row in zip(labels, matrix, strict=True)]
    corner = rng.choice(["", "Town", "km" if far else "Similarity"])
    measures = list(range(1, n + 1))
    return Clean(
        "square", _pair_command(rng), [corner, *labels], rows, truth, measures, is_square=True
    )


def edges(rng: Random) -> Clean:
    n = rng.randint(6, 14)
    labels: list[Any] = names(rng, n, FIRST, "n") if rng.random() < 0.7 else [*range(1, n + 1)]
    links = {(rng.randrange(j), j) for j in range(1, n)}
    links |= {pair for pair in combinations(range(n), 2) if rng.random() < 0.2}
    weighted = rng.random() < 0.7
    weights = {pair: rng.randint(1, 60) if weighted else 1 for pair in sorted(links)}
    rows = [[labels[i], labels[j], *[weight] * weighted] for (i, j), weight in weights.items()]
    if rng.random() < 0.5:
        rng.shuffle(rows)
    texts = list(map(str, labels))
    pairs = _pairs(texts, lambda i, j: weights.get((i, j), 0))
    truth = {"names": sorted(texts), "meaning": "similarities", "pairs": pairs}
    headings = rng.choice(
        [["From", "To", "Calls"], ["source", "target", "weight"], ["Person", "Friend", "Messages"]]
    )
    return Clean(
        "edges",
        _pair_command(rng),
        headings[: 2 + weighted],
        rows,
        truth,
        [2] * weighted,
        is_list=True,
    )


def wishes(rng: Random) -> Clean:
    n, most = rng.randint(6, 20), rng.randint(2, 3)
    people = names(rng, n, FIRST, "S")
    liked = [rng.sample([j for j in range(n) if j != i], rng.randint(1, most)) for i in range(n)]
    pairs = _pairs(people, lambda i, j: (j in liked[i]) + (i in liked[j]))
    truth = {"names": sorted(people), "meaning": "similarities", "pairs": pairs}
    cells: list[list[Any]] = [[people[j] for j in each] for each in liked]
    if rng.random() < 0.5:
        headings, cells = ["Wants to sit with"], [[", ".join(each)] for each in cells]
    else:
        headings = [f"Friend {k + 1}" for k in range(most)]
        cells = [each + [None] * (most - len(each)) for each in cells]
    rows = [[person, *each] for person, each in zip(people, cells, strict=True)]
    return Clean(
        "wishes", ["group", "--groups", "2"], ["Name", *headings], rows, truth, is_list=True
    )


KINDS = (rotor, rotor, roster, roster, points, finds, square, edges, wishes)
