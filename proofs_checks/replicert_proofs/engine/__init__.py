"""The claims checker: proves, refutes or gives up on inequalities written as text."""

from replicert_proofs.engine.language.claims import Claim, parse_claim
from replicert_proofs.engine.language.files import load_claims
from replicert_proofs.engine.results import Result
from replicert_proofs.engine.runner import check_claims

__all__ = ["Claim", "Result", "check_claims", "load_claims", "parse_claim"]
