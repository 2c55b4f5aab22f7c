"""Rationals, enclosures, shared randomness, laws of statistics, and suprema."""
