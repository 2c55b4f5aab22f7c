"""Random expressions and claims, and a numerical search that uses none of the engine's algebra."""

import math
import random
from fractions import Fraction

import numpy as np

from replicert_proofs.engine.language.tree import Name, Number, number
from replicert_proofs.engine.refute.verdict import judge
from tests.engine.corpus import claim

RANGES = ["(0, 1)", "[0, 1]", "(0, oo)", "[1, oo)", "(-oo, oo)", "[-1, 2]", "(-oo, 0]", "(1/2, 3]"]
SHAPES = [
    *["{} + {}", "{} - {}", "{}*{}", "{}/{}"] * 3,
    *["exp({})", "log({})", "log(1 + {})", "sqrt({})", "{}**2", "exp(-{})"] * 2,
    *["abs({})", "min({}, {})", "max({}, {})", "{}**{}", "{}**(1/3)", "{}**3", "floor({})"],
]


def expression(generator, names, depth):
    if depth == 0:
        return generator.choice([*names * 4, "1", "2", "(1/2)"])
    shape = generator.choice(SHAPES)
    parts = [expression(generator, names, generator.choice([depth - 1, 0])) for _ in range(2)]
    return f"({shape.format(*parts)})"


def near_claim(seed):
    """A claim whose constant is the least value that a search found, or a little off it."""
    generator = random.Random(seed)
    while True:
        names = generator.choice([["x"], ["x"], ["x", "y"]])
        ranges = "; ".join(f"{name}: {generator.choice(RANGES)}" for name in names)
        if generator.random() < 0.15:
            ranges = ranges.replace("x: ", "x: int ")
        gap = " - ".join(expression(generator, names, generator.choice([1, 2, 3])) for _ in "ab")
        values = gaps(claim(f"{ranges} | {gap} >= 0"))[1]
        finite = values[np.isfinite(values)]
        if len(finite) > 0.7 * len(values) and abs(finite.min()) < 100 and np.ptp(finite) > 1e-3:
            least = Fraction(finite.min()).limit_denominator(generator.choice([4, 1000]))
            shift = generator.choice(["0", "0", "1/100", "-1/100", "-1/10", "1e-9"])
            return claim(f"{ranges} | {gap} {generator.choice(['>=', '>'])} {least} + {shift}")


def gaps(tested):
    """Thousands of points, crowded at the ends and at plain numbers, and the gap at each."""
    generator = np.random.default_rng(0)
    points = {name: _values(ends, generator) for name, ends in tested.variables}
    with np.errstate(all="ignore"):
        gap = _floats(tested.conclusions[0].gap, points)
    return points, np.broadcast_to(gap, next(iter(points.values())).shape)


def counterexample(tested):
    """A failure that the evaluator confirms, among the points that look worst."""
    points, values = gaps(tested)
    undefined = np.flatnonzero(~np.isfinite(values))
    for at in [*np.argsort(values)[:400:10], *undefined[:: 1 + len(undefined) // 20]]:
        point = {name: number(Fraction(column[at])) for name, column in points.items()}
        if judge(tested, point, quickly=True).outcome == "fails":
            return point
    return None


def _values(ends, generator):
    low = -math.inf if ends.low is None else float(ends.low.value)
    high = math.inf if ends.high is None else float(ends.high.value)
    plain = np.arange(-4, 7) / 2
    offsets = 10 ** generator.uniform(-9, 4, 9_000) * generator.choice([-1, 1], 9_000)
    pool = [generator.choice(plain, 9_000) + offsets, generator.uniform(-4, 4, 9_000)]
    pool = np.concatenate([*pool, np.repeat(plain, 300)])
    pool = np.round(pool) if ends.integer else pool
    above = pool > low if ends.low_open else pool >= low
    inside = pool[above & (pool < high if ends.high_open else pool <= high)]
    return generator.choice(inside if len(inside) else [math.nan], 20_000)


_NUMPY = {
    "+": lambda *terms: sum(terms),
    "*": lambda *factors: math.prod(factors),
    "**": np.power,
    "min": np.minimum,
    "max": np.maximum,
}


def _floats(node, points):
    if isinstance(node, Number):
        return np.float64(node.value)
    if isinstance(node, Name):
        return points[node.name]
    function = _NUMPY.get(node.function) or getattr(np, node.function)
    return function(*(_floats(part, points) for part in node.arguments))
