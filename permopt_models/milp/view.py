"""Either kind of model as items that each join one class of interchangeable sites."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np
from scipy import sparse

from ..models.arrays import Array, Ints
from ..models.assignment_model import AnyModel, AssignmentModel
from ..models.model import Model
from . import model_rows


@dataclass(frozen=True)
class View:
    """For a `Model` an item is a position, a site is an entry of `values`, and a class is a
    distinct value. A *cell* is an item with a class, numbered `item * classes + class`."""

    model: AnyModel
    linear_rows: Any  # the matrix of `model.rows`
    class_of: Ints  # for each site
    traded: bool = False  # the model's sites are the items here, and its items the sites

    @classmethod
    def plain(cls, model: AnyModel) -> Self:
        """Only equal values share a class."""
        rows = model_rows.linear_rows(model)
        if isinstance(model, Model):
            return cls(model, rows, np.searchsorted(model.distinct, model.values))
        return cls(model, rows, np.arange(model.sites))

    @cached_property
    def room(self) -> Ints:
        return np.bincount(self.class_of)

    @property
    def classes(self) -> int:
        return len(self.room)

    @property
    def has_values(self) -> bool:
        return isinstance(self.model, Model)

    @property
    def is_two_valued(self) -> bool:
        return self.classes == 2 and len(self.class_of) == self.model.n

    @cached_property
    def first(self) -> Ints:
        """The first site of each class."""
        return np.unique(self.class_of, return_index=True)[1]

    @property
    def flow(self) -> Any:
        if isinstance(self.model, Model):
            return self.model.Q
        return self.model.distance if self.traded else self.model.flow

    @property
    def distance(self) -> Array:
        assert isinstance(self.model, AssignmentModel)
        return self.model.flow if self.traded else self.model.distance

    def between_classes(self) -> Array:
        """The distance from a site of one class to another site, of the same class or not."""
        last = len(self.class_of) - 1 - np.unique(self.class_of[::-1], return_index=True)[1]
        return self.distance[np.ix_(self.first, last)]

    def by_site(self, table: Array) -> Array:
        """A table of the model's items by its sites, as one of this view's."""
        return table.T if self.traded else table

    def pairs(self, pairs: Any) -> Ints:
        """The model's (item, site) pairs, as one row of this view's items and one of its sites."""
        both = np.array(list(pairs), np.int64).reshape(-1, 2).T
        return both[::-1] if self.traded else both

    def allowed(self) -> Array:
        """Items by classes."""
        model = self.model
        if isinstance(model, Model):
            return model.allowed
        allowed = np.ones((model.n, self.classes), bool)
        items, sites = self.pairs(model.fixed.items())
        allowed[:, np.bincount(self.class_of[sites], minlength=self.classes) == self.room] = False
        allowed[items] = self.class_of[sites, None] == np.arange(self.classes)
        items, sites = self.pairs(model.forbidden)
        allowed[items, self.class_of[sites]] = False
        return allowed

    def over_cells(self, matrix: Any) -> Any:
        """Rows over the model's own flattened table, as rows over the cells."""
        if isinstance(self.model, Model):
            return matrix
        entries = sparse.coo_array(matrix)
        items, sites = np.divmod(entries.col, self.model.sites)[:: -1 if self.traded else 1]
        classes = self.class_of[sites]
        kept = self.first[classes] == sites
        places = entries.row[kept], (items * self.classes + classes)[kept]
        shape = matrix.shape[0], self.model.n * self.classes
        return sparse.csr_array((entries.data[kept], places), shape)

    def classes_at(self, permutation: Ints) -> Ints:
        """The class of each item."""
        return self.class_of[np.argsort(permutation) if self.traded else permutation]

    def permutation_at(self, classes: Ints) -> Ints:
        """A fixed item gets its own site, and the others the free sites of their classes."""
        sites = np.full(len(classes), -1)
        if isinstance(self.model, AssignmentModel):
            items, own = self.pairs(self.model.fixed.items())
            there = classes[items] == self.class_of[own]
            sites[items[there]] = own[there]
        free, waiting = (
            np.setdiff1d(np.arange(len(self.class_of)), sites),
            np.flatnonzero(sites < 0),
        )
        free = free[np.argsort(self.class_of[free], kind="stable")]
        waiting = waiting[np.argsort(classes[waiting], kind="stable")]
        wanted = classes[waiting]
        place_in_class = np.arange(len(wanted)) - np.searchsorted(wanted, wanted)
        sites[waiting] = free[np.searchsorted(self.class_of[free], wanted) + place_in_class]
        return np.argsort(sites) if self.traded else sites
