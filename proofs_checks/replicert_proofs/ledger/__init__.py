"""The ledger: the paper's proofs and our own lemmas, entered step by step as claims."""

from replicert_proofs.ledger.checking import check_ledger
from replicert_proofs.ledger.report import LedgerReport

__all__ = ["LedgerReport", "check_ledger"]
