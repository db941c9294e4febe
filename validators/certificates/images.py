"""The rule of symmetry: a node is dropped if its points have equals earlier in the tree."""

import numpy as np

from permopt_models.models.certificate_format import BY_LABEL

from .form import Form
from .reading import Path


def is_symmetry(form: Form, words: tuple[int, ...]) -> bool:
    """The words are two permutations. The image of a point p is `labels[p[positions]]`."""
    n, allowed = form.model.n, form.model.allowed
    if sorted(words[:n]) != [*range(n)] or sorted(words[n:]) != [*range(len(form.counts))]:
        return False
    positions, labels = np.array(words[:n]), np.array(words[n:])
    tables = [allowed, *(row.terms for row in form.pair_rows())]
    return (
        np.array_equal(form.counts[labels], form.counts)
        and all(np.array_equal(table[:, labels], table[positions]) for table in tables)
        and form.is_unchanged_by(positions, labels)
    )


def image_is_earlier(path: Path, positions: list[int], labels: list[int]) -> bool:
    """Whether the image follows the path up to a node at which it takes an earlier child."""
    own = {position: label for _, position, label in path}
    image = {i: labels[own[source]] for i, source in enumerate(positions) if source in own}
    for split, position, label in path:
        if split == BY_LABEL:
            is_earlier = any(i < position and k == label for i, k in image.items())
        else:
            is_earlier = image.get(position, label) < label
        if is_earlier:
            return True
        if image.pop(position, None) != label:  # what stays in `image` is free at the next node
            return False
    return False
