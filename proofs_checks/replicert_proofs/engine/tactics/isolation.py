"""Ways to divide a form so that one hard part stands alone, and a derivative removes it."""

from replicert_proofs.engine.algebra.calculus import collected
from replicert_proofs.engine.algebra.factoring import base_power, cancelled, factors
from replicert_proofs.engine.algebra.forms import ONE, Atom, Exponent, Form, product, term, total
from replicert_proofs.engine.prove.goals import Goal, Step
from replicert_proofs.engine.prove.search import Search
from replicert_proofs.engine.tactics.pieces import by_sign
from replicert_proofs.engine.tactics.products import hardness

Divisor = tuple[tuple[Form, Exponent], ...]


def divisors(form: Form, name: str, kinds: tuple[str, ...] = ("log",)) -> list[Divisor]:
    """The parts, in the variable, of the coefficient of each atom of these kinds, and others."""

    def is_hard(atom: Atom) -> bool:
        return name in atom.names and atom.kind in kinds

    def is_growing(atom: Atom) -> bool:
        return name in atom.names and atom.kind in ("exp", "group")

    candidates = [*(c for key, c in collected(form, is_hard).items() if key), ONE]
    exponentials = collected(form, is_growing)
    candidates += [term(dict(key)) for key in exponentials]
    candidates += [term(dict(key)) * c for key, c in exponentials.items() if len(exponentials) == 2]
    powers = collected(form, lambda atom: atom == name)
    candidates += [powers[max(powers)], term(dict(max(powers)))]
    found = (tuple(p for p in factors(c).powers if name in p[0].names) for c in candidates)
    return list(dict.fromkeys(found))


def divided(form: Form, divisor: Divisor) -> Form:
    """form/divisor, with each coefficient of a hard term in lowest terms."""
    inverse = product(base_power(base, -exponent) for base, exponent in divisor)
    groups = collected(form, lambda atom: atom.kind in ("log", "sum", "factorial"))
    return total(cancelled(c * inverse) * term(dict(key)) for key, c in groups.items())


def oriented(goal: Goal, divisor: Divisor, search: Search) -> int | Step:
    """The sign of the divisor on the region, or else a split on the sign of one of its bases."""
    sign = 1
    for base, exponent in divisor:
        side = search.sign(goal.region, base)
        if not side and hardness(base)[0]:
            return 0
        if not side:
            return by_sign(goal, base, search, cost=1)
        sign *= side if exponent % 2 == 1 else 1
    return sign
