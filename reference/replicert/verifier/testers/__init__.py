"""One module for each kind of rule, named as the rule's statistic is.

Each has `LEMMAS`, the written lemmas that it relies on, and
`certify(problem, rule, rho, delta) -> Guarantee`. The bounds returned are proved whatever was
asked; `rho` and `delta` only say how far to refine them.
"""
