"""Faults that the plugin once had, to put back and see that the campaign finds them."""

import math
from unittest.mock import patch

from permopt_models.algebraic.recognize import counts
from permopt_models.algebraic.translate import translation


def decimal():
    """A count's limits are rounded inwards, with no tolerance but their own last digits."""

    def whole_range(factor, lb, ub):
        low, high = sorted([lb / factor, ub / factor])
        return -floor(-low), floor(high)

    def floor(limit):
        return limit if math.isinf(limit) else math.floor(limit + 8 * math.ulp(1.0) * abs(limit))

    def written_limits(constant, lb, ub, *_, **__):
        return lb - constant, ub - constant

    return patch.multiple(counts, whole_range=whole_range, written_limits=written_limits)


def integrality():
    """An integer that two equalities define is not kept whole."""

    def needs_tables(algebra, rest):
        return bool(rest.other_rows or rest.helpers or algebra.symbols.functions)

    return patch.object(translation, "_needs_tables", needs_tables)


OLD_FAULTS = {"decimal": decimal, "integrality": integrality}
