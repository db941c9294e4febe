"""What presolve tells a certificate, so that the checker can narrow the root as far."""

import numpy as np
from numpy.typing import ArrayLike

from ...models.arrays import Ints
from ...models.certificate_format import Inference, Rule
from .narrowing import Allowed, counting_prices


class PresolveSteps(list[Inference]):
    def note(self, rule: Rule, words: ArrayLike = (), numbers: ArrayLike = ()) -> None:
        """The checker then draws all that follows from single rows, and from counting ranks."""
        self.extend([Inference(rule, words, numbers), Inference(Rule.PROPAGATION)])

    def note_matching(self, allowed: Allowed, counts: Ints) -> None:
        """That only the pairs in some matching are possible."""
        prices = counting_prices(np.repeat(allowed, counts, axis=1))
        self.note(Rule.COUNTING, numbers=np.minimum.reduceat(prices, np.cumsum(counts) - counts))
