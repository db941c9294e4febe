"""Maximum flows among a node's free vertices, by pushing and relabelling.

A flow within the capacities gives `capacity |u_v - u_w| >= flow (u_v - u_w)` on each edge. So the
objective is at least `slopes'u`, where a slope is a vertex's own cost plus the flow out of it.
Flow from slopes under a price to slopes over it raises the least such sum.
Only `measure` is trusted, and it holds for any flow.
"""

from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ...models.arrays import Floats
from ..engine import FREE, Labels
from ..kernels.jit import kernel, subroutine

FAR = 2**31  # higher than any path is long
_WORK_OF_A_SLICE = 1e7  # under a worker's slice
_RELABELS_PER_SEARCH = 0.5  # as a share of the vertices


Indices: TypeAlias = NDArray[np.uint32]  # unsigned, so that kernels need not test their sign


class Graph(NamedTuple):
    """The value of a 0/1 vector u is `constant + own'u`, plus the capacity of the edges it cuts.

    Each edge is two arcs. Those of vertex v run from first[v] to first[v + 1].
    """

    first: Indices
    head: Indices
    reverse: Indices
    capacity: Floats
    own: Floats
    constant: float


class Space(NamedTuple):
    slopes: Floats
    excess: Floats
    height: Indices  # at most the number of arcs to a vertex that lacks flow
    queue: Indices
    tiny: float  # a smaller excess or room counts as none


def space_for(graph: Graph) -> Space:
    n, tiny = len(graph.own), 1e-13 * float(graph.capacity.max(initial=0))
    return Space(np.empty(n), np.empty(n), np.empty(n, np.uint32), np.empty(n + 1, np.uint32), tiny)


@kernel
def measure(graph: Graph, labels: Labels, flow: Floats, slopes: Floats) -> None:
    """Fills the arcs at fixed vertices, which makes their terms exact, and sets the slopes."""
    first, head, reverse, capacity, own, _ = graph
    for v in range(len(labels)):
        if labels[v] != FREE:
            for arc in range(first[v], first[v + 1]):
                full = (2 * labels[v] - 1) * capacity[arc] * (labels[head[arc]] != labels[v])
                flow[arc], flow[reverse[arc]] = full, -full
    for v in range(len(labels)):
        total = own[v]
        for arc in range(first[v], first[v + 1]):
            total += min(max(flow[arc], -capacity[arc]), capacity[arc])
        slopes[v] = total


@kernel
def push_flow(
    graph: Graph, labels: Labels, flow: Floats, space: Space, price: float, inside: Labels
) -> tuple[float, bool]:
    """Returns the work done, and whether the flow is a maximum one. Needs measured slopes.

    If it is, `inside` marks a set of least cost when each of its vertices earns the price.
    """
    slopes, excess, height, _, tiny = space
    balance = 0
    for v in range(len(labels)):
        if labels[v] == FREE:
            balance += int(slopes[v] < price - tiny) - int(slopes[v] > price + tiny)
    # Gathering from many vertices to a few is quicker than spreading, so lack may be pushed too.
    sign = 1.0 if balance >= 0 else -1.0
    for v in range(len(labels)):
        excess[v] = sign * (price - slopes[v])
    work = 0.0
    while work < _WORK_OF_A_SLICE:
        work += 4 * len(flow) + len(labels)
        active = _search(graph, labels, flow, space, sign)
        if active == 0:
            for v in range(len(labels)):
                inside[v] = (height[v] == FAR) == (sign > 0) if labels[v] == FREE else labels[v]
            return work, True
        work += 4 * _discharge(graph, flow, space, sign, active)
    return work, False


@subroutine
def _search(graph: Graph, labels: Labels, flow: Floats, space: Space, sign: float) -> int:
    """Sets exact heights, and queues the vertices whose excess can move, farthest first."""
    first, head, _, capacity, _, _ = graph
    _, excess, height, queue, tiny = space
    size = at = 0
    for v in range(len(labels)):
        height[v] = FAR if labels[v] == FREE else FAR + 1
        if excess[v] < -tiny and labels[v] == FREE:
            height[v], queue[size] = 0, v
            size += 1
    while at < size:
        v, at = queue[at], at + 1
        above = height[v] + 1
        for arc in range(first[v], first[v + 1]):
            w = head[arc]
            is_new = (height[w] == FAR) & (capacity[arc] + sign * flow[arc] > tiny)
            height[w] = above if is_new else height[w]
            queue[size] = w
            size += is_new
    active = 0
    for at in range(size):
        queue[active] = queue[at]
        active += excess[queue[at]] > tiny
    for at in range(active // 2):
        queue[at], queue[active - 1 - at] = queue[active - 1 - at], queue[at]
    return active


@subroutine
def _discharge(graph: Graph, flow: Floats, space: Space, sign: float, end: int) -> int:
    """Works through the queue until the heights are stale. Returns the arcs looked at."""
    first, head, reverse, capacity, _, _ = graph
    _, excess, height, queue, tiny = space
    at, scanned, relabels = 0, 0, _RELABELS_PER_SEARCH * len(height)
    while at != end and relabels > 0:
        v, at = queue[at], at + 1 if at + 1 < len(queue) else 0
        left, level, lowest = excess[v], height[v], np.uint32(FAR)
        for arc in range(first[v], first[v + 1]):
            w, room = head[arc], capacity[arc] - sign * flow[arc]
            if (height[w] < level) & (room > tiny):
                amount, before = min(left, room), excess[w]
                flow[arc] += sign * amount
                flow[reverse[arc]] = -flow[arc]
                excess[w], left = before + amount, left - amount
                if before <= tiny < excess[w]:
                    queue[end], end = w, end + 1 if end + 1 < len(queue) else 0
                if left <= tiny:
                    break
            else:
                lowest = min(lowest, height[w] if room > tiny else np.uint32(FAR))
        excess[v] = left
        scanned += 4 + first[v + 1] - first[v]
        if left > tiny:
            relabels -= 1
            height[v] = lowest + (lowest < FAR)
            if lowest < len(height):
                queue[end], end = v, end + 1 if end + 1 < len(queue) else 0
    return scanned
