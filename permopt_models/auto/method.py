"""method="auto": the transposition method leads, and HiGHS joins where it may do better."""

from contextlib import closing
from dataclasses import replace

from ..models.assignment_model import AnyModel
from ..result import Result, Status, StopReason
from ..running.monitor import Monitor
from ..transposition import driver
from .turns import MipPartner


def run(model: AnyModel, monitor: Monitor) -> Result:
    if monitor.options.needs_own_tree:
        return _credited(driver.run(model, monitor), "transposition")
    with closing(MipPartner(monitor)) as partner:
        monitor.partner = partner
        result = driver.run(model, monitor)
        if partner.has_proof and not _is_proof(result) and not partner.review_proof():
            result = driver.run(model, monitor)  # its last points refuted the proof that stopped it
        if _is_proof(result):
            return _credited(result, "transposition")
        if (
            result.stop_reason is StopReason.FINISHED
        ):  # a search that stalled, or the partner's proof
            partner.work_alone()
    if partner.review_proof() and partner.rounds:
        return _credited(partner.rounds.proof(), "highs")
    ended_itself = result.stop_reason is StopReason.FINISHED
    return monitor.unproven((ended_itself and monitor.stop_reason) or result.stop_reason)


def _is_proof(result: Result) -> bool:
    return result.status in (Status.OPTIMAL, Status.INFEASIBLE)


def _credited(result: Result, method: str) -> Result:
    return replace(result, proved_by=method) if _is_proof(result) else result
