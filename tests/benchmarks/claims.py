"""How many true claims the checker proves, how many near misses it refutes, and how fast.

The lists are the ones that the tactics were developed on, so they say little of unseen claims.
The peer is cvc5, which has exp built in. It is given the true claims that it can state.
"""

import resource
import statistics
import subprocess
import sys
import time
from collections import Counter
from pathlib import Path

from replicert_proofs.engine import check_claims
from replicert_proofs.engine.language.tree import Call, Name, Number
from tests.engine.corpus import claim, lines_of
from tests.engine.second_opinion import second_opinion

TEN_CLAIMS = Path(__file__).parents[2] / "docs" / "examples" / "claims.toml"
PEER_MILLISECONDS = 2_000
OPERATORS = {"+": "+", "*": "*", "negative": "-", "reciprocal": "/ 1.0", "exp": "exp"}


def processor_seconds():
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def ten_claims():
    before, start = processor_seconds(), time.monotonic()
    command = [sys.executable, "-m", "replicert", "check", str(TEN_CLAIMS)]
    subprocess.run(command, check=True, capture_output=True)
    used, waited = processor_seconds() - before, time.monotonic() - start
    print(f"ten claims, whole command: {used:.1f} s of processor time, {waited:.1f} s by the clock")


def rates(name, wanted):
    results = check_claims(map(claim, lines_of(name)))
    seconds = [result.seconds for result in results if result.status == wanted]
    print(
        f"{name}: {len(seconds)} of {len(results)} {wanted}; "
        f"median {statistics.median(seconds):.2f} s, longest {max(seconds):.1f} s"
    )
    for result in results:
        if result.status != wanted:
            print(f"  {result.status}: {result.name}")


def for_peer(tested):
    """The claim's negation in SMT-LIB. A log or a root is a new unknown, and a pole is ignored."""
    lines = [f"(declare-const v_{name} Real)" for name, _ in tested.variables]

    def written(node):
        if isinstance(node, Number):
            size = f"(/ {abs(node.value.numerator)}.0 {node.value.denominator}.0)"
            return size if node.value >= 0 else f"(- {size})"
        if isinstance(node, Name):
            return f"v_{node.name}"
        if not isinstance(node, Call) or not node.arguments:
            raise KeyError(node)
        first, *others = parts = [written(part) for part in node.arguments]
        if node.function in ("log", "sqrt"):
            u = f"u{len(lines)}"
            fact = f"(= (exp {u}) {first})"
            if node.function == "sqrt":
                fact = f"(and (>= {u} 0.0) (= (* {u} {u}) {first}))"
            lines.append(f"(declare-const {u} Real) (assert {fact})")
            return u
        if node.function == "**" and getattr(node.arguments[1], "value", 0) in range(2, 9):
            return f"(* {' '.join([first] * int(node.arguments[1].value))})"
        if node.function in ("abs", "min", "max"):
            other = others[0] if others else f"(- {first})"
            return (
                f"(ite ({'<' if node.function == 'min' else '>'} {first} {other}) {first} {other})"
            )
        return f"({OPERATORS[node.function]} {' '.join(parts)})"

    def all_of(links):
        parts = (f"({c.relation.replace('==', '=')} 0.0 {written(c.gap)})" for c in links)
        return f"(and true {' '.join(parts)})"

    negation = f"(assert (and {all_of(tested.conditions)} (not {all_of(tested.conclusions)})))"
    return "\n".join([*lines, negation])


def peer():
    answers = Counter()
    for tested in map(claim, lines_of("textbook")):
        try:
            script = for_peer(tested)
        except KeyError:
            continue
        if not tested.integers:
            answers[second_opinion(script, **{"tlimit-per": PEER_MILLISECONDS})] += 1
    print(
        f"cvc5, on the {answers.total()} textbook claims that it can state, "
        f"{PEER_MILLISECONDS / 1000:g} s each by the clock: {answers['unsat']} proved"
    )


if __name__ == "__main__":
    ten_claims()
    rates("textbook", "proved")
    rates("further", "proved")
    rates("near_misses", "refuted")
    peer()
