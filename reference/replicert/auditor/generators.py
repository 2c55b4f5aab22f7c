"""Python's and NumPy's global generators, which a target may read as private randomness."""

import random

import numpy as np


def seed_globals(entropy: int) -> None:
    """`entropy` has 128 bits."""
    random.seed(entropy)
    np.random.seed(entropy >> 96)


class Renewal:
    """Keeps one call from handing its state of the global generators on to the next.

    A target that seeds them would otherwise fix the private numbers of the call after it, and
    trials would not be independent. Seeding is slow, so a twin of each shows when it is needed.
    """

    def __init__(self) -> None:
        self._source = random.Random()
        self._python, self._numpy = random.Random(), np.random.RandomState()

    def start(self, entropy: int) -> None:
        self._source.seed(entropy)
        self._renew()

    def after_call(self) -> None:
        if random.random() != self._python.random() or np.random.random() != self._numpy.random():
            self._renew()

    def _renew(self) -> None:
        entropy = self._source.getrandbits(128)
        seed_globals(entropy)
        self._python.seed(entropy)
        self._numpy.seed(entropy >> 96)
