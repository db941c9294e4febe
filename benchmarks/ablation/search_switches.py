"""The strategies and rules of stage 1."""

from unittest.mock import patch

from permopt_models.transposition.assignment.search import choice

from .runs import searches
from .switches import Switch

SWITCHES = [
    Switch(
        "search/assignment/clusters",
        lambda: patch.object(choice, "exchange_clusters", lambda *_: iter(())),
        searches("taie/tai75e01.dat"),
    ),
]
