"""An `AssignmentModel` that remembers which columns its flow was made of."""

from typing import Any

import numpy as np

from ...models.arrays import Floats
from ...models.assignment_model import AssignmentModel


class TotalsModel(AssignmentModel):
    """Its flow is the sum of `weight * outer(column, column)` over the columns, plus `others`.

    A mixture of classes, measures and other terms cannot be told apart in the flow, and the bound
    is stronger for knowing them. No proof trusts them: the flow itself is what is bounded.
    """

    def __init__(
        self, columns: Floats, weights: Floats, others: Any, distance: Any, **options: Any
    ) -> None:
        flow = (columns.T * weights) @ columns
        flow += others
        super().__init__(flow, distance, **options)
        self.columns, self.weights = np.array(columns, float), np.array(weights, float)
