"""Keeps a model's usual search, and replaces all that a proof would rest on."""

import math
from dataclasses import replace

from ...models.assignment_model import AnyModel
from ...models.model import Model
from ..plan import Plan
from ..strategy import plan_for
from .writer import Writer


def certifying_plan(model: AnyModel, writer: Writer) -> Plan:
    # Each form's kernels are of no use to the other.
    if isinstance(model, Model):
        from .ordering.engines import with_certifying_stage_2
    else:
        from .assignment.engines import with_certifying_stage_2

    plan = plan_for(model, form="assignment")  # which rules out a reduction to an ordering
    engines = plan.engines._replace(
        root_bound=lambda _: -math.inf, feasibility=None, may_probe=False
    )
    return replace(plan, engines=with_certifying_stage_2(engines, plan, writer))
