"""`check_certificate`: turns a certificate's claim into a limit, and says what was proven."""

import logging
import math
import os
import time
from dataclasses import replace
from fractions import Fraction
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from threadpoolctl import ThreadpoolController

from permopt_models import InputError, Model
from permopt_models.models.assignment_model import AnyModel
from permopt_models.models.certificate_format import Rule, digest, require_certifiable

from .. import exact
from ..any_model import as_model, is_pyomo
from ..checker import check
from .assignments import Assignments
from .cover import Cover
from .form import Form
from .orderings import Orderings
from .outcome import CertificateCheck
from .reading import Certificate, Rejected, damaged

logger = logging.getLogger("permopt")

PROGRESS_SECONDS = 2.0

_thread_pools = cache(ThreadpoolController)  # which reads every loaded library


def check_certificate(model: Any, path: str | os.PathLike[str]) -> CertificateCheck:
    """Check, in exact arithmetic, a proof that `solve(model, certificate=path)` wrote.

    Progress goes to the `permopt` logger, at level INFO.

    Parameters
    ----------
    model
        The `Model`, `AssignmentModel` or Pyomo model that was solved.
    path
        The certificate.

    Returns
    -------
    CertificateCheck
        It is false for a file that is damaged, belongs to another model, proves less than it
        claims, or has no bound at all. A run that stopped early claims only a bound: see `proven`.

    Raises
    ------
    InputError
        If the file cannot be read at all.
    """
    source, model = model, as_model(model, certificate=True)
    translated = source is not model
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"path: expected the path of a certificate, got {path!r}")
    require_certifiable(model)
    try:
        # On matrices this small, further threads only wait for each other.
        with Path(path).open("rb") as file, _thread_pools().limit(limits=1):
            certificate = Certificate(file, model.n)
            if is_pyomo(source) and certificate.version == 1:
                model = _as_released(source, model, certificate.header.get("model"))
                file.seek(0)
                certificate = Certificate(file, model.n)
            return replace(_checked(model, certificate), translated=translated)
    except Rejected as fault:
        return CertificateCheck(None, faults=(str(fault),), translated=translated)
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror or error}") from None


def _as_released(pyomo_model: Any, model: AnyModel, name: object) -> AnyModel:
    """The translation that a certificate of release 0.2.0 names. `model` is today's."""
    from permopt_models.plugin import released  # Pyomo is slow to import

    if digest(model) == name:
        return model
    if found := released.released_translation(pyomo_model, lambda each: digest(each) == name):
        return found.model
    raise Rejected(f"the certificate {released.RETRANSLATED}")


def _checked(model: AnyModel, certificate: Certificate) -> CertificateCheck:
    if certificate.header.get("model") != digest(model):
        raise Rejected("the certificate belongs to another model")
    claim = _claim(model, certificate.claim)
    if claim.bound is None and claim.proven != "infeasible":
        return replace(claim, proven=None, faults=("it claims no bound, and so proves nothing",))
    form = Orderings(model) if isinstance(model, Model) else Assignments(model)
    limit = None
    if claim.bound is not None:
        value, objective = _any_point(form)
        lead = model.sign * (claim.bound - objective) / form.unit
        if form.step:  # no value lies between the steps, so the bound is rounded up to one
            steps = math.ceil(lead / form.step)
            limit = value + (steps - 1) * form.step
            claim = replace(claim, bound=objective + model.sign * steps * form.step * form.unit)
        elif lead <= 0:  # all points tie
            return replace(claim, bound=objective)
    cover, reported = Cover(form, limit), time.monotonic()
    for record in certificate.records():
        if record.rule == Rule.START or (certificate.version == 1 and not record.path):
            cover.begin_again()
        cover.apply(record)
        if time.monotonic() > reported + PROGRESS_SECONDS:
            reported = time.monotonic()
            logger.info("checked %.0f %%, %d nodes", 100 * certificate.share_read, cover.nodes)
    cover.require_closed()
    return replace(claim, nodes=cover.nodes)


def _claim(model: AnyModel, fields: dict[str, Any]) -> CertificateCheck:
    """Checks the point. The bound is what remains to be shown."""
    status, x, stated, bound = map(fields.get, ("status", "x", "objective", "bound"))
    numbers = [stated, bound, *(x if isinstance(x, list) else [x])]
    if not all(n is None or (type(n) in (int, float) and abs(n) < 1e308) for n in numbers):
        raise damaged("its claim holds something that is no number")
    statuses = ("infeasible", "unknown") if x is None else ("optimal", "feasible")
    if status not in statuses or not (x is None or (isinstance(x, list) and None not in x)):
        raise damaged("its claim has a status that does not fit its point")
    if status == "infeasible":
        return CertificateCheck(status)
    objective = None
    if x is not None:
        if not (point := check(model, x, stated)):
            raise Rejected(f"its point fails: {'; '.join(point.faults)}")
        objective = point.objective
    if status == "optimal" and x is not None and objective is not None:
        # Where float64 cannot tell points apart, its tolerance would hide real differences.
        tolerance, can_tell = model.resolution_at(x)
        allowed = Fraction(tolerance if can_tell else 0)
        return CertificateCheck(status, x, objective, objective - model.sign * allowed)
    if bound is not None:  # a float was rounded, perhaps the wrong way
        bound = Fraction(bound) - model.sign * Fraction(
            math.ulp(bound) if type(bound) is float else 0
        )
    return CertificateCheck("bound", x, objective, bound)


def _any_point(form: Form) -> tuple[int, Fraction]:
    """Its value in the form and in the user's objective, which ties the two together."""
    labels = np.arange(len(form.counts)).repeat(form.counts)[: form.model.n]
    return form.value(labels), exact.objective(form.model, form.meanings[labels])
