"""What checking a claim found."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

from replicert.errors import printable
from replicert_proofs.engine.language.claims import Claim, location

Status = Literal["proved", "bounded", "refuted", "vacuous", "unknown"]


@dataclass(frozen=True)
class Result:
    """A claim's status, and in `method` how it was reached.

    A counterexample gives each variable an exact value, as text: a fraction, or an expression
    such as `exp(-1)` where no rational point was found. `seconds` is processor time.
    """

    claim: Claim
    status: Status
    method: str
    counterexample: Mapping[str, str] | None = None
    seconds: float = 0.0

    @property
    def name(self) -> str:
        return self.claim.name

    @property
    def ok(self) -> bool:
        return self.status in ("proved", "bounded")

    def to_json(self) -> dict[str, object]:
        return {
            "name": self.name,
            "status": self.status,
            "method": self.method,
            "counterexample": None if self.counterexample is None else dict(self.counterexample),
            "show": self.claim.text,
            "file": self.claim.source or None,
            "line": self.claim.line or None,
        }

    def describe(self) -> str:
        """One line, which starts with the file and line as a compiler's message does."""
        where = location(self.claim.source, self.claim.line)
        point = ", ".join(f"{k} = {v}" for k, v in (self.counterexample or {}).items())
        verdict = f"{self.status} at {point}" if point else self.status
        return printable(f"{where}{': ' if where else ''}{self.name}: {verdict} ({self.method})")
