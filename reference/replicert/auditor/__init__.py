"""Auditing other implementations: search for a broken claim, then confirm it on fresh runs."""
