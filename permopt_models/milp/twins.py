"""Finds the sites of an `AssignmentModel` that no term and no constraint tells apart.

Hashes propose the classes, and an exact comparison of all the data confirms them.
"""

from dataclasses import replace
from typing import Any

import numpy as np
from scipy import sparse

from ..models.arrays import Array, Ints
from ..models.assignment_model import AssignmentModel
from ..models.large_matrices import row_blocks
from . import model_rows
from .view import View


def with_twins_merged(view: View, has_products: bool) -> View:
    """`view` has a class for each site. Without products, distances between sites are idle."""
    model, sites = view.model, len(view.class_of)
    assert isinstance(model, AssignmentModel)
    own = [view.by_site(model.cost)] if model.cost.any() else []
    if view.flow.diagonal().any():
        own.append(view.distance.diagonal()[None])
    rules = _rules_by_site(view, model)
    hashes = sum((_hash_of_columns(table) for table in own), _hash_of_sparse_columns(rules))
    if has_products:
        class_of = _classes_by_distance(view.distance, hashes)
    else:
        _, first, class_of = np.unique(hashes, return_index=True, return_inverse=True)
        class_of = np.unique(first[class_of], return_inverse=True)[1]
    merged = replace(view, class_of=class_of)
    if merged.classes == sites:
        return view
    leader = merged.first[class_of]
    confirmed = (
        not (rules[:, leader] != rules).nnz
        and all(_has_equal_columns(table, leader) for table in own)
        and (not has_products or _distance_goes_by_class(merged))
    )
    return merged if confirmed else view


def _rules_by_site(view: View, model: AssignmentModel) -> Any:
    """A column for each site, and a row for each item in each constraint. Forbidden pairs count."""
    rows = sparse.vstack([view.linear_rows, model_rows.pair_rows(model).matrix], format="csr")
    entries = sparse.coo_array(view.over_cells(rows))
    items, sites = np.divmod(entries.col, model.sites)
    barred, barred_sites = view.pairs(model.forbidden)
    keys = np.concatenate([(entries.row.astype(np.int64) + 1) * model.n + items, barred])
    places = np.unique(keys, return_inverse=True)[1], np.concatenate([sites, barred_sites])
    data = np.concatenate([entries.data, np.ones(len(barred))])
    return sparse.csc_array((data, places), (len(keys) + 1, model.sites))


def _classes_by_distance(distance: Array, hashes: Array) -> Ints:
    """Twins have the same row once each has their mutual distance in place of its diagonal."""
    weights = _weights(len(distance))
    own = weights * _bits(distance.diagonal())
    outward, inward = _hash_of_columns(distance.T) - own, _hash_of_columns(distance) - own
    class_of, count = np.full(len(distance), -1), 0
    for site in range(len(distance)):
        if class_of[site] < 0:
            others = np.flatnonzero((class_of < 0) & (hashes == hashes[site]))
            mutual = distance[site, others]
            change = (weights[others] - weights[site]) * _bits(mutual)
            same_out = outward[others] + change == outward[site]
            twins = others[same_out & (inward[others] + change == inward[site])]
            class_of[twins[distance[twins, site] == distance[site, twins]]] = count
            count += 1
    return class_of


def _distance_goes_by_class(view: View) -> bool:
    between, sites = view.between_classes(), np.arange(len(view.class_of))
    for block in row_blocks(len(sites), len(sites)):
        differs = between[view.class_of[block]].take(view.class_of, 1) != view.distance[block]
        differs[np.arange(len(differs)), sites[block]] = False
        if differs.any():
            return False
    return True


def _has_equal_columns(table: Array, leader: Ints) -> bool:
    blocks = row_blocks(*table.shape)
    return all(np.array_equal(table[block], table[block].take(leader, 1)) for block in blocks)


def _hash_of_columns(table: Array) -> Array:
    """Sums wrap around, so they do not depend on the order of their terms."""
    weights = _weights(len(table))
    if table.flags.f_contiguous:
        blocks = row_blocks(*table.T.shape)
        return np.concatenate([_bits(table.T[block]) @ weights for block in blocks])
    parts = (weights[block, None] * _bits(table[block]) for block in row_blocks(*table.shape))
    return np.asarray(sum(part.sum(axis=0) for part in parts))


def _hash_of_sparse_columns(matrix: Any) -> Array:
    terms = _weights(matrix.shape[0] + 1, seed=1)[matrix.indices] * _bits(matrix.data)
    totals: Array = np.concatenate([np.zeros(1, np.uint64), terms.cumsum()])[matrix.indptr]
    return np.diff(totals)


def _bits(numbers: Array) -> Array:
    bits = (numbers + 0).view(np.uint64)  # -0.0 becomes 0.0
    mixed: Array = bits ^ (bits >> np.uint64(32))  # a round float has no low bits
    return mixed


def _weights(count: int, seed: int = 0) -> Array:
    return np.random.default_rng([seed, count]).integers(2**64, size=count, dtype=np.uint64)
