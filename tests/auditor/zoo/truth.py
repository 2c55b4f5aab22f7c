"""How often a faulty tester breaks its claim, by plain simulation that uses none of the auditor."""

import random

import numpy as np


def _inputs(specimen, masses, rng):
    if callable(masses):
        return masses(rng, specimen.samples)
    if specimen.input == "counts":
        return rng.multinomial(specimen.samples, masses)
    cuts = np.cumsum(masses)[:-1]

    def draw(size):
        return cuts.searchsorted(rng.random(size), "right")

    return draw if specimen.input == "draw" else draw(specimen.samples)


def broken(specimen, trials):
    """In how many of the trials at the witness the claim was broken."""
    rng = np.random.default_rng(0)
    random.seed(0)
    sides = specimen.witness if isinstance(specimen.witness, tuple) else [specimen.witness]

    def answer(seed):
        return specimen.tester(*(_inputs(specimen, side, rng) for side in sides), seed)

    seeds = rng.integers(2**32, size=trials).tolist()
    if specimen.claim == "accuracy":
        return sum(answer(seed) == specimen.wrong for seed in seeds)
    return sum(answer(seed) != answer(seed) for seed in seeds)


def claimed(specimen):
    return specimen.delta if specimen.claim == "accuracy" else specimen.rho
