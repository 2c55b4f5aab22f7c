"""Replicable hypothesis testing: audit a tester, plan one, run it."""
