"""Exact audits: every input is tried, and the answer holds for every distribution."""

from replicert.auditor.exact.api import audit_at, audit_exactly
from replicert.auditor.exact.report import ExactReport

__all__ = ["ExactReport", "audit_at", "audit_exactly"]
