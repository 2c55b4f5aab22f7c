"""One module for each kind of lower bound.

Each has `LEMMAS`, the written lemmas that it relies on, and
`rules_out(problem, evidence, rho, delta) -> int`: a size at which, and so below which, no tester
is rho-replicable with error delta. Evidence that proves nothing raises `Refused`.
"""
