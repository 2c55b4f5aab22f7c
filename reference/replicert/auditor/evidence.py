"""The only arithmetic that can convict: a confidence sequence, in outward-rounded balls.

The manual's page "Why an audit rarely accuses falsely" proves both guarantees here.
"""

from fractions import Fraction

from flint import arb

from replicert.exact.enclosure import Ball, ball, precision
from replicert.exact.numbers import round_down

# A bet that the odds of an event are so many times the claimed ones, and the stake on it.
BETS = (
    (Fraction(11, 10), Fraction(1, 8)),
    (Fraction(5, 4), Fraction(5, 16)),
    (Fraction(3, 2), Fraction(1, 8)),
    (Fraction(2), Fraction(1, 16)),
    (Fraction(5), Fraction(1, 16)),
)
# What is left is spread evenly over all rates, which keeps the bound tight far above the claim.
SPREAD_STAKE = 1 - sum(stake for _, stake in BETS)
_BITS = 128
_BISECTIONS = 40


def share(false_alarm: Fraction, rank: int) -> Fraction:
    """What the suspect of this rank may spend. The shares of ranks 1, 2, … sum to `false_alarm`.

    >>> share(Fraction(1), 1), share(Fraction(1), 2)
    (Fraction(1, 5), Fraction(2, 15))
    """
    return false_alarm * Fraction(4, (rank + 3) * (rank + 4))


def _likelihood(rate: Fraction, events: int, trials: int) -> Ball:
    return ball(rate) ** events * ball(1 - rate) ** (trials - events)


def mixture(events: int, trials: int, claim: Fraction) -> Ball:
    """The chance of one sequence with so many events, averaged over the bets."""
    spread = 1 / (arb.bin_uiui(trials, events) * (trials + 1))
    total = ball(SPREAD_STAKE) * spread
    for odds, stake in BETS:
        total += ball(stake) * _likelihood(odds * claim / (1 + (odds - 1) * claim), events, trials)
    return total


def lower_bound(events: int, trials: int, claim: Fraction, alpha: Fraction) -> Fraction | None:
    """A number above `claim` that the rate of events is at least, or None if none can be shown.

    If trials are independent with one rate, then with chance 1 − `alpha` no number of trials
    ever gives a bound above that rate.
    """
    if events <= claim * trials:
        return None
    with precision(_BITS):
        wealth = ball(alpha) * mixture(events, trials, claim)

        def excluded(rate: Fraction) -> bool:
            return bool(_likelihood(rate, events, trials) < wealth)

        if not excluded(claim):
            return None
        low, high = claim, Fraction(events, trials)
        for _ in range(_BISECTIONS):
            middle = (low + high) / 2
            low, high = (middle, high) if excluded(middle) else (low, middle)
    bound = round_down(low, 4)
    return bound if bound > claim else None
