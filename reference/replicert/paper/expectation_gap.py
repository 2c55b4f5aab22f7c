"""Expectation-gap statistics and their sampling breakpoints (`def:expectation-gap`)."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import count

from replicert import limits
from replicert.errors import InputError, quoted
from replicert.exact.numbers import Number, binary_value, digits_in, exact, shown, whole
from replicert.exact.randomness import Stream, Uniform
from replicert.paper.kernels import threshold_verdict
from replicert.paper.sampling import FixedSampling, Sampling
from replicert.problems.sources import Source

BySize = Callable[[int], Number]

# The breakpoint s_t is where the noise-to-signal ratio falls to t/2.
NOISE_PER_T = Fraction(1, 2)
# The random threshold r is uniform on [1/4, 3/4] of the way across the gap.
THRESHOLD_START = Fraction(1, 4)
THRESHOLD_WIDTH = Fraction(1, 2)

_EXACT_BITS = 64


@dataclass(frozen=True)
class ExpectationGap:
    """A statistic Z with the bounds τ0, τ1 and σ of `def:expectation-gap`, which you vouch for.

    `statistic` takes a table of s observations for each side. Its mean z must be at most `null`
    (τ0) under the null, and at least `alternative` (τ1) under the alternative. Under EVERY
    distribution its variance must be at most `variance(s)` × (1 + e)², where e is the distance
    from z to [τ0, τ1], divided by τ1 − τ0. `variance` is σ², so that it can be exact.

    `null` and `alternative` are numbers, or functions of s. `least_size` is the least s at which
    all this holds. `is_mean` says that Z averages a function of one observation, so that batches
    may be drawn as one. `name` stands for the statistic in a plan's digest.
    """

    name: str
    statistic: Callable[..., object]
    null: Number | BySize
    alternative: Number | BySize
    variance: BySize
    least_size: int = 1
    is_mean: bool = False
    sampling: Sampling = field(default_factory=FixedSampling)

    def __post_init__(self) -> None:
        object.__setattr__(self, "least_size", whole(self.least_size, "least_size", 1))
        for role, function in (("statistic", self.statistic), ("variance", self.variance)):
            if not callable(function):
                raise InputError(f"{role} is {quoted(function)}, but must be a function.")

    def ends(self, size: int) -> tuple[Fraction, Fraction]:
        """τ0 and τ1 at a sample size."""
        return _at(self.null, size, "null"), _at(self.alternative, size, "alternative")

    def is_sharp(self, size: int, t: Fraction) -> bool:
        """Whether there is a gap at this size, and the noise-to-signal ratio is at most t/2."""
        null, alternative = self.ends(size)
        variance = _at(self.variance, size, "variance")
        if variance < 0:
            raise InputError(f"variance({size}) is {shown(variance)}, but must be 0 or more.")
        return alternative > null and variance <= (NOISE_PER_T * t * (alternative - null)) ** 2

    def breakpoint(self, t: Fraction) -> int:
        """The sampling breakpoint s_t: a size whose noise-to-signal ratio is at most t/2.

        It is the least such size if the ratio never rises with s, to 64 significant bits.
        """
        too_few, enough = self.least_size - 1, self.least_size
        while not self.is_sharp(enough, t):
            limits.NUMBER_DIGITS.check(
                digits_in(enough),
                f"The sample size that {quoted(self.name)} needs",
                "its alternative must lie above its null, and its variance must shrink beside "
                "the square of that gap",
            )
            too_few, enough = enough, enough << max(1, enough.bit_length() // 2)
        while enough - too_few > max(1, enough >> _EXACT_BITS):
            middle = _between(too_few, enough)
            too_few, enough = (too_few, middle) if self.is_sharp(middle, t) else (middle, enough)
        return enough


class Measurements:
    """One run's fresh values of a statistic, as positions: 0 at τ0, and 1 at τ1."""

    def __init__(self, gap: ExpectationGap, sources: Sequence[Source], seed: int) -> None:
        self._gap = gap
        self._sources = sources
        self._shared: Iterator[Uniform] = iter(Stream(seed, "paper/batch sizes"))

    def position(self, size: int) -> Fraction:
        """The position of the statistic on one fresh batch."""
        tables = self._gap.sampling.draw(self._sources, size, self._shared)
        value = binary_value(self._gap.statistic(*tables), f"The value of {quoted(self._gap.name)}")
        null, alternative = self._gap.ends(size)
        return (value - null) / (alternative - null)

    def mean_position(self, size: int, batches: int) -> Fraction:
        """The mean position over fresh batches, for a size-invariant statistic."""
        if self._gap.is_mean:
            return self.position(size * batches)
        return sum((self.position(size) for _ in range(batches)), Fraction(0)) / batches


def random_threshold_verdict(position: Fraction, shared: Uniform, margin: Fraction) -> bool | None:
    """`threshold_verdict` at r = 1/4 + `shared`/2, reading digits of r until they settle it."""

    def verdicts(bits: int) -> set[bool | None]:
        thresholds = (THRESHOLD_START + THRESHOLD_WIDTH * end for end in shared.ends(bits))
        return {threshold_verdict(position, threshold, margin) for threshold in thresholds}

    return next(found.pop() for found in map(verdicts, count(256, 256)) if len(found) == 1)


def _at(bound: Number | BySize, size: int, name: str) -> Fraction:
    value = bound(size) if callable(bound) else bound
    return value if isinstance(value, Fraction) else exact(value, name)


def _between(low: int, high: int) -> int:
    """A whole number strictly between two: halfway in bits while they are far apart."""
    if high.bit_length() - low.bit_length() > 2:
        return 1 << (low.bit_length() + high.bit_length()) // 2
    return (low + high) // 2
