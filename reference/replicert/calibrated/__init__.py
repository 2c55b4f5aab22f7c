"""Testers with the fewest samples that can be certified."""
