"""How often the published method misses the optimum: the table of docs/how-it-works/paper.md.

Usage: python benchmarks/paper_miss_rate.py [--sizes 4 6 8] [--instances 200]
"""

import argparse

from permopt_models import Model, solve
from permopt_models.formats.families import generate


def in_the_papers_form(n: int, seed: int) -> Model:
    """The `constrained` family, maximized and without its linear term, like the worked example."""
    model = generate("constrained", n, seed)
    return Model(model.values, model.Q, constraints=model.constraints, sense="max")


def table_row(n: int, instances: int) -> str:
    missed = empty_handed = visited = 0
    for seed in range(instances):
        model = in_the_papers_form(n, seed)
        published = solve(model, "transposition-paper")
        missed += published.objective != solve(model, "enumerate").objective
        empty_handed += published.x is None
        visited += published.nodes
    shares = " | ".join(f"{100 * count / instances:.1f} %" for count in (missed, empty_handed))
    return f"| {n} | {instances} | {shares} | {visited / instances:.0f} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sizes", type=int, nargs="+", default=[3, 4, 5, 6, 7, 8])
    parser.add_argument("--instances", type=int, default=200)
    arguments = parser.parse_args()
    print("| n | Instances | Optimum missed | No feasible point found | Mean points visited |")
    print("|---|---|---|---|---|")
    for n in arguments.sizes:
        print(table_row(n, arguments.instances), flush=True)


if __name__ == "__main__":
    main()
