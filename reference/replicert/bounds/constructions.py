"""The paper's four lower-bound constructions, as chains that can be sampled and inspected."""

import math
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
from flint import fmpz

from replicert import limits
from replicert.bounds.chain import Chain, generator, step_index
from replicert.bounds.chain_report import PAPER_LINKS_TIMES_RHO
from replicert.bounds.programme import Floats
from replicert.errors import InputError, quoted
from replicert.exact.numbers import Number, probability_bound, shown, whole
from replicert.problems.base import Problem
from replicert.problems.closeness import Closeness
from replicert.problems.coin import Coin
from replicert.problems.gaussian import Gaussian
from replicert.problems.uniformity import Uniformity
from replicert.verifier.chaining.steps import Run, Step

_LARGEST_NORM = 10**150


@dataclass(frozen=True)
class GaussianChain:
    """N(μ, I) with a uniformly rotated μ, whose norm grows from 0 to alpha.

    thm:gaussian-testing-lb spaces the norms evenly for its term 1/(α²ρ²), and their squares for
    its term √d/(α²ρ).
    """

    problem: Gaussian
    links: int
    even_squares: bool

    def squared_norm(self, step: int) -> Fraction:
        """‖μ‖² at a step."""
        share = Fraction(step_index(step, self.links), self.links)
        return self.problem.alpha**2 * (share if self.even_squares else share**2)

    def sample(self, step: int, size: Number, seed: int) -> Floats:
        """Draw from a step, by floats: one rotation, then an array of shape (`size`, dim)."""
        if self.problem.alpha > _LARGEST_NORM:
            raise InputError(
                f"alpha is {shown(self.problem.alpha)}, but must be at most 1e150 to draw floats."
            )
        norm = math.sqrt(self.squared_norm(step))
        random, points = generator(seed, size, self.problem.dim)
        direction = random.standard_normal(self.problem.dim)
        mean = norm * direction / np.linalg.norm(direction)
        return mean + random.standard_normal((points, self.problem.dim))


def _step(runs: list[Run], relabelled: bool = True) -> Step:
    return Step(tuple(run for run in runs if run[0]), relabelled)


def _coin_step(coin: Coin, share: Fraction) -> Step:
    """thm:coin_lb_via_chaining: evenly spaced coins."""
    heads = coin.p0 + share * (coin.q0 - coin.p0)
    return _step([(1, (1 - heads,)), (1, (heads,))], relabelled=False)


def _uniformity_step(problem: Uniformity, share: Fraction) -> Step:
    """thm:LB_unif: half of the labels rise and half fall. An odd one out keeps its mass."""
    (half, odd), even = divmod(problem.n, 2), Fraction(1, problem.n)
    farthest = 2 * half * even
    if problem.eps > farthest:
        raise InputError(
            f"eps is {shown(problem.eps)}, but the paper's construction for uniformity reaches "
            f"only {shown(farthest)}."
        )
    change = share * problem.eps / (2 * half)
    return _step([(half, (even + change,)), (half, (even - change,)), (odd, (even,))])


def _closeness_step(problem: Closeness, share: Fraction, rho: Fraction, links: int) -> Step:
    """thm:LB_close: heavy labels that p and q share, and light ones that q moves elsewhere.

    The light mass is eps/2, which puts the last step at ℓ1 distance eps.
    """
    if problem.n < 4 * links:
        raise InputError(
            f"n is {problem.n:,}, but the paper's construction for closeness needs at least "
            f"{4 * links:,}: four labels for each link."
        )
    mass, light, zero = problem.eps / 2, problem.n // (4 * links) * links, Fraction(0)
    cubed = math.ceil((1 - mass) ** 3 * problem.n**2 / (mass**4 * rho**2))
    heavy = min(int(fmpz(cubed - 1).root(3)) + 1, problem.n - 2 * light) if cubed else 0
    moved, a, b = int(share * light), mass / light, (1 - mass) / max(heavy, 1)
    unused = problem.n - heavy - light - moved
    runs: list[Run] = [(heavy, (b, b)), (moved, (a, zero)), (light - moved, (a, a))]
    return _step([*runs, (moved, (zero, a)), (unused, (zero, zero))])


def hard_chain(
    problem: Problem, rho: Number, links: Number | None = None, *, even_squares: bool = False
) -> Chain | GaussianChain:
    """The paper's chain for a coin, uniformity, closeness or Gaussian problem.

    It has the paper's ⌊1/(300ρ)⌋ links, or one if that is 0, unless `links` is given.
    `even_squares` picks the second of the two Gaussian chains.

    >>> [str(p) for p in hard_chain(Uniformity(4, "1/2"), "1/600").distributions(1)[0]]
    ['5/16', '5/16', '3/16', '3/16']
    """
    level = probability_bound(rho, "rho")
    count = max(1, PAPER_LINKS_TIMES_RHO // level) if links is None else whole(links, "links", 1)
    if isinstance(problem, Gaussian):
        return GaussianChain(problem, count, even_squares)
    if even_squares:
        raise InputError("even_squares is for the Gaussian problem alone.")
    limits.CHAIN_WEIGHTS.check(2 * count, "The chain", "ask for fewer links")
    shares = [Fraction(step, count) for step in range(count + 1)]
    if isinstance(problem, Coin):
        return Chain(problem, [_coin_step(problem, share) for share in shares])
    if isinstance(problem, Uniformity):
        return Chain(problem, [_uniformity_step(problem, share) for share in shares])
    if isinstance(problem, Closeness):
        return Chain(problem, [_closeness_step(problem, share, level, count) for share in shares])
    raise InputError(
        f"The problem is {quoted(getattr(problem, 'name', problem))}, but the paper's "
        "constructions are for coin, uniformity, closeness and gaussian."
    )
