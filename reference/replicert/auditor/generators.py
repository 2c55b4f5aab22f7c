"""The generators that a target may read as private randomness: the global ones, and its own."""

import gc
import pickle
import random

import numpy as np

Generator = random.Random | np.random.BitGenerator
_KINDS = {
    random.Random,
    *(getattr(np.random, name) for name in ("PCG64", "PCG64DXSM", "MT19937", "Philox", "SFC64")),
}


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


class KeptGenerators:
    """The generators that exist once a target is loaded, of which every worker has a copy.

    Copies would give every worker the same private numbers, and so count one piece of luck many
    times. Only those that calls are seen to move are reseeded: another may hold a shared constant.
    """

    def __init__(self) -> None:
        numpy = np.random.get_bit_generator()  # type: ignore[attr-defined]  # Its stubs lack it.
        shared = (getattr(random.random, "__self__", None), numpy)
        found = [item for item in gc.get_objects() if type(item) in _KINDS and item not in shared]
        self._still: list[tuple[Generator, object]] = [(item, _state(item)) for item in found]
        self._moving: list[Generator] = []

    def reseed(self, entropy: int) -> None:
        for seed, generator in enumerate(self._moving, entropy):
            if isinstance(generator, random.Random):
                generator.seed(seed)
            else:
                generator.state = type(generator)(seed).state

    def another_moved(self) -> bool:
        """Whether one that has never been reseeded has moved. From now on it is reseeded."""
        moved = [item for item, state in self._still if _state(item) != state]
        self._moving += moved
        self._still = [(item, state) for item, state in self._still if item not in moved]
        return bool(moved)


def _state(generator: Generator) -> object:
    if isinstance(generator, random.Random):
        return generator.getstate()
    return pickle.dumps(generator.state)
