"""The provers. Each tactic reduces the sign of a form on a region to simpler such goals."""
