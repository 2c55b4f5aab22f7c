"""Invariants of the shipping code, and the statements that they support."""
