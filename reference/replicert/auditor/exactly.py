"""The hand-over to the exact audit, with the same guards round the target as sampling has."""

from itertools import count
from typing import TYPE_CHECKING, Any

from replicert.auditor.bench import IDLE, Pulse
from replicert.auditor.program import Misconduct
from replicert.auditor.runners.inline import prints_to_standard_error, watchdog
from replicert.auditor.targets import Function, LiveTarget, NamedTarget, Target
from replicert.errors import InputError, TargetError, quoted
from replicert.problems.tester import Tester

if TYPE_CHECKING:
    from replicert.auditor.exact.report import ExactReport


def audit_target_exactly(
    target: Target, problem: Any, timeout: float, **settings: Any
) -> "ExactReport":
    """`settings` are those of `audit_exactly`."""
    from replicert.auditor.exact import audit_exactly

    if not isinstance(target, NamedTarget | LiveTarget):
        raise InputError("An exact audit needs a Python function, not a command.")
    pulse = Pulse()
    with prints_to_standard_error(), watchdog(pulse, timeout):
        function = target.load() if isinstance(target, NamedTarget) else target.function
        function = _adapted(function, settings["input"] == "counts", settings["seeds"] is not None)
        return audit_exactly(_watched(function, pulse), problem, **settings)


def _adapted(function: Function, counts: bool, seeded: bool) -> Function:
    if not isinstance(function, Tester):
        return function
    if seeded:
        return function.from_counts if counts else function
    return function.acceptance_from_counts if counts else function.acceptance


def _watched(function: Function, pulse: Pulse) -> Function:
    cells, serials = pulse.cells, count()

    def call(*arguments: Any) -> object:
        try:
            cells[0] = next(serials)
            return function(*arguments)
        except Misconduct as error:
            raise TargetError(
                f"The target {error}. Its input was {quoted(arguments, 2000)}."
            ) from None
        finally:
            cells[0] = IDLE

    return call
