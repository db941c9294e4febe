"""Kernels on sets of vertices, none of which a bound rests on."""

import math

from ....models.arrays import Floats, Ints
from ...engine import FREE, Labels
from ...kernels.jit import kernel
from ...numerics.flows import FAR, Graph, Space


@kernel
def adapt(graph: Graph, labels: Labels, inside: Labels) -> tuple[float, int]:
    """Makes a set agree with the labels. Returns its value and size."""
    first, head, _, capacity, own, value = graph
    size = 0
    for v in range(len(labels)):
        inside[v] = inside[v] if labels[v] == FREE else labels[v]
        size += inside[v]
    rarer = int(2 * size < len(labels))
    for v in range(len(labels)):
        value += own[v] * inside[v]
        if inside[v] == rarer:
            for arc in range(first[v], first[v + 1]):
                value += capacity[arc] * (inside[head[arc]] != rarer)
    return value, size


@kernel
def complete(graph: Graph, labels: Labels, inside: Labels, missing: int, costs: Floats) -> float:
    """Adds or removes free vertices, the cheapest first. Returns the set's value then."""
    first, head, _, capacity, own, _ = graph
    new = int(missing > 0)
    for v in range(len(labels)):
        costs[v] = math.inf
        if labels[v] == FREE and inside[v] != new:
            costs[v] = own[v] * (2 * new - 1)
            for arc in range(first[v], first[v + 1]):
                costs[v] += capacity[arc] * (1 - 2 * (inside[head[arc]] == new))
    for _ in range(abs(missing)):
        best, least = 0, math.inf
        for v in range(len(labels)):
            if costs[v] < least:
                best, least = v, costs[v]
        costs[best], inside[best] = math.inf, new
        for arc in range(first[best], first[best + 1]):
            costs[head[arc]] -= 2 * capacity[arc]
    return adapt(graph, labels, inside)[0]


@kernel
def distances(graph: Graph, sources: Ints, space: Space) -> None:
    """Sets each height to the number of edges from the nearest source."""
    first, head, height, queue = graph.first, graph.head, space.height, space.queue
    size = at = 0
    for v in range(len(height)):
        height[v] = FAR
    for v in sources:
        queue[size] = v
        size += height[v] == FAR
        height[v] = 0
    while at < size:
        v, at = queue[at], at + 1
        above = height[v] + 1
        for arc in range(first[v], first[v + 1]):
            w = head[arc]
            is_new = height[w] == FAR
            height[w], queue[size] = above if is_new else height[w], w
            size += is_new
