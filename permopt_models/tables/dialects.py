"""Graphs and points in the formats of DIMACS, TSPLIB and networkx, as the tables that they are."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

from ..errors import InputError
from ..models import limits
from ..text.files import TextFile
from .cells import StoredNumber
from .collecting import require_few_cells
from .grid import BLANKS, Grid, Row, quoted
from .numerals import is_number

_DIMACS = re.compile(r"^\s*p\s+(edges?|col|clq|sp)\s+(\d{1,18})\s+(\d{1,18})\s*$", re.MULTILINE)
_TSPLIB = re.compile(r"^\s*(NODE_COORD|EDGE_WEIGHT)_SECTION\b", re.MULTILINE)
_NETWORKX = re.compile(r"^([^#{\n][^{\n]*?)[ ,;\t](\{(?:'.*)?\})\s*$", re.MULTILINE)
_ATTRIBUTE = re.compile(r"'([^']*)': (?:np\.\w+\()?('[^']*'|[^,})]*)")
_ADJACENCY = re.compile(r"#.*\n# GMT .*\n#.*\n")
_OTHER_FORMAT = re.compile(
    r"\s*(?:(\*vertices\b)|(graph\s*\[)|(<\?xml|<graphml)|(\[?\s*\{\s*\"|\[\s*\[))", re.I
)
_OTHER_NAMES = ("a Pajek network", "a GML graph", "XML", "JSON")


def dialect_grid(empty: Grid, file: TextFile, start: str) -> Grid | None:
    """The table of a file in one of these formats. `start` is its first part."""
    path, start = empty.path, start[:100_000]
    grid = replace(empty, delimiter=BLANKS, decimal=".", header=True, layout="edges")
    if other := _OTHER_FORMAT.match(start):
        kind = _OTHER_NAMES[(other.lastindex or 1) - 1]
        raise InputError(f"{path}: is {kind}, not a table; save it as CSV, or as an edge list")
    sizes, points = _DIMACS.search(start), _TSPLIB.search(start)
    attributes = "{" in start and _NETWORKX.match(re.sub(r"(?m)^\s*(#.*)?\n", "", start))
    if not (sizes or points or attributes or _ADJACENCY.match(start)):
        return None
    require_few_cells(path, (len(piece.split()) for piece in file.pieces()))
    if sizes:
        grid = replace(grid, metric="paths" if sizes[1] == "sp" else None)
        return _dimacs(grid, file, int(sizes[2]), int(sizes[3]))
    if points:
        return _tsplib(replace(grid, layout="points"), file, start)
    return _networkx(grid, file) if attributes else _adjacency(grid, file)


def _words(file: TextFile) -> Iterator[Row]:
    rows = (Row(number, line.split()) for number, line in enumerate(file.lines(), 1))
    return (row for row in rows if row.cells and not row.cells[0].startswith("#"))


def _dimacs(grid: Grid, file: TextFile, n: int, count: int) -> Grid:
    limits.require_at_most(f"{grid.path} (items)", n, limits.MAX_POSITIONS)
    items = tuple(grid.numbered(n))
    known, edges, others = set(items), [], []
    for row in _words(file):
        kind = row.cells[0]
        if kind in ("e", "a") and len(row.cells) in (3, 4) and known >= set(row.cells[1:3]):
            edges.append(Row(row.line, row.cells[1:]))
        elif kind in ("n", "d", "v", "x"):
            others.append(row)
        elif kind != "p" and not kind.startswith("c"):
            raise grid.error(row, f"expected an edge such as 'e 1 2', between nodes 1 to {n}")
    if count not in (len(edges), 2 * len(edges), len(edges) / 2):  # some count both directions
        raise InputError(f"{grid.path}: states {count:,} edges, but has {len(edges):,}")
    grid.leave_out(others, "on the nodes' weights or places")
    header = Row(0, ["source", "target", "weight"][: max((len(e.cells) for e in edges), default=2)])
    return replace(grid, rows=[header, *edges], items=items)


def _tsplib(grid: Grid, file: TextFile, start: str) -> Grid:
    facts = dict(re.findall(r"^\s*([A-Z_]+)\s*:\s*(\S+)", start, re.MULTILINE))
    kind, stated = facts.get("EDGE_WEIGHT_TYPE", "EUC_2D"), facts.get("DIMENSION", "")
    wanted = "EDGE_WEIGHT_SECTION" if kind == "EXPLICIT" else "NODE_COORD_SECTION"
    points: list[Row] = []
    section = ""
    for row in _words(file):
        if row.cells[0][0].isalpha():
            section = row.cells[0].rstrip(":")
            if section.endswith("_SECTION") and section != wanted:
                grid.leave_out([row], "and its section")
        elif section == wanted:
            points.append(row._replace(written=len(row.cells)))
    if points and kind == "EXPLICIT":
        return _explicit(grid, points, stated, facts.get("EDGE_WEIGHT_FORMAT", "FULL_MATRIX"))
    if not points:
        raise InputError(f"{grid.path}: has no coordinates; save its distances as a square table")
    if stated.isdecimal() and stated.lstrip("0") != str(len(points)):
        raise InputError(f"{grid.path}: states {quoted(stated)} points, but has {len(points):,}")
    if kind[:3] in ("GEO", "ATT", "MAN", "MAX"):
        grid = replace(grid, metric=kind[:3])
    elif not kind.startswith(("EUC", "CEIL")):
        grid.note(f"took the coordinates as plain ones, and not as {quoted(kind)} says")
    return replace(grid, rows=[Row(0, ["node", "x", "y", "z"][: len(points[0].cells)]), *points])


def _explicit(grid: Grid, lines: list[Row], stated: str, order: str) -> Grid:
    """The distances are listed by rows or by columns: all of them, or a triangle."""
    n = int(stated) if stated.isdecimal() and len(stated) < 9 else 0
    require_few_cells(grid.path, [n * n])
    words, gap = [word for line in lines for word in line.cells], int("DIAG" not in order)
    upper = order.startswith("UPPER") == order.endswith("ROW")
    spans = [range(i + gap, n) if upper else range(i + 1 - gap) for i in range(n)]
    spans = [range(n)] * n if order == "FULL_MATRIX" else spans
    if len(words) != sum(map(len, spans)):
        raise InputError(f"{grid.path}: has {len(words):,} distances, which is no {order} of {n}")
    names, rest = grid.numbered(n), iter(words)
    rows = [
        Row(lines[0].line + i, [name, *[""] * span.start, *islice(rest, len(span))])
        for i, (name, span) in enumerate(zip(names, spans, strict=True))
    ]
    return replace(grid, rows=[Row(0, ["", *names]), *rows], layout="matrix", metric="given")


def _networkx(grid: Grid, file: TextFile) -> Grid:
    edges = []
    for number, line in enumerate(file.lines(), 1):
        if line.strip() and not line.lstrip().startswith("#"):
            match = _NETWORKX.match(line)
            ends = match[1].strip().split(line[match.end(1)]) if match else []
            if not match or len(ends) != 2:
                problem = "expected two names and attributes, as in \"1 2 {'weight': 3}\""
                raise grid.error(Row(number, []), f"{problem}; is there a blank in a name?")
            edges.append((number, ends, dict(_ATTRIBUTE.findall(match[2]))))
    keys = list(dict.fromkeys(key for *_, attributes in edges for key in attributes))
    if "weight" in keys and any("weight" not in attributes for *_, attributes in edges):
        grid.note("an edge without a weight has the weight 1, as in networkx")
    rows = [Row(0, ["source", "target", *keys])]
    for number, ends, attributes in edges:
        values = [attributes.get(key, "1" * (key == "weight")).strip("'") for key in keys]
        rows.append(Row(number, ends + [StoredNumber(v) if _is_float(v) else v for v in values]))
    return replace(grid, rows=rows, delimiter="\t")


def _is_float(text: str) -> bool:
    return is_number(text) and bool(re.fullmatch(r"[-+.\de]+", text)) and text.count(".") < 2


def _adjacency(grid: Grid, file: TextFile) -> Grid:
    lists = list(_words(file))
    edges = [Row(row.line, [row.cells[0], other]) for row in lists for other in row.cells[1:]]
    for row in lists:
        if any("{" in cell for cell in row.cells):
            raise grid.error(row, "is part of a multiline adjacency list; save an edge list")
    items = tuple(row.cells[0] for row in lists)
    return replace(grid, rows=[Row(0, ["source", "target"]), *edges], items=items)
