"""Asks z3, for a limited amount of processor time."""

import threading
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, Literal

import z3

from replicert_proofs.engine.algebra.forms import Form, constant
from replicert_proofs.engine.algebra.functions import rational_power
from replicert_proofs.engine.budget import Budget
from replicert_proofs.engine.prove.encoding import Encoding

_POLL_SECONDS = 0.01
_DIGITS = 40


@dataclass(frozen=True)
class Answer:
    outcome: Literal["unsat", "sat", "unknown"]
    model: Mapping[str, Form] = field(default_factory=dict)


def solve(encoding: Encoding, seconds: float) -> Answer:
    """`sat` comes with values for the variables, exact where they are rational or quadratic."""
    answer = _asked(encoding, "qfnra-nlsat", False, seconds)
    if answer.outcome == "unsat" or not encoding.has_integers:
        return answer
    answer = _asked(encoding, "smt", True, seconds / 2)
    return (
        _asked(encoding, "qfnra-nlsat", True, seconds / 2)
        if answer.outcome == "unknown"
        else answer
    )


def _asked(encoding: Encoding, tactic: str, integers: bool, seconds: float) -> Answer:
    try:
        solver = z3.Then("simplify", "solve-eqs", tactic).solver()
        solver.from_string(encoding.script(integers))
        with _interrupted_after(solver, Budget.of(seconds)):
            outcome = solver.check()
        if outcome != z3.sat:
            return Answer("unsat" if outcome == z3.unsat else "unknown")
        model = solver.model()
        values = {
            key: _form(model.eval(z3.Real(symbol), model_completion=True))
            for key, symbol in encoding.symbols.items()
        }
    except z3.Z3Exception:
        return Answer("unknown")
    return Answer("sat", values)


@contextmanager
def _interrupted_after(solver: Any, budget: Budget) -> Iterator[None]:
    # z3's own time limit reads the clock, which would give other answers on a busy machine.
    finished = threading.Event()

    def watch() -> None:
        while not finished.wait(_POLL_SECONDS):
            if budget.left < 0:
                solver.interrupt()

    watcher = threading.Thread(target=watch, daemon=True)
    watcher.start()
    try:
        yield
    finally:
        finished.set()
        watcher.join()


def _form(value: Any) -> Form:
    if z3.is_rational_value(value):
        return constant(value.as_fraction())
    if not z3.is_algebraic_value(value):
        raise z3.Z3Exception("not a number")
    near = value.approx(_DIGITS).as_fraction()
    coefficients = [Fraction(c.as_string()) for c in value.poly()]
    if len(coefficients) != 3:
        return constant(near)
    c, b, a = coefficients
    centre = -b / (2 * a)
    radical = rational_power(constant(centre * centre - c / a), Fraction(1, 2))
    return constant(centre) + radical * (1 if near > centre else -1)
