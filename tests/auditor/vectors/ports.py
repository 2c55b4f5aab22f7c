"""Ports written from the manual alone, as a user would, with and without a fault.

They import nothing of replicert. The rule comes from the file that REPLICERT_VECTORS names.
"""

import json
import math
import os
import random
import struct
import time
from collections import Counter
from fractions import Fraction
from hashlib import sha256
from pathlib import Path

import numpy as np

STORED = Path(__file__).parents[2] / "stored/vectors/coin-v1.json"
FILE = json.loads(Path(os.environ.get("REPLICERT_VECTORS", STORED)).read_text())
RULE, PROBLEM = FILE["rule"], FILE["problem"]


def digest(seed, stream="threshold", index=0):
    fields = [b"replicert/1", str(seed).encode(), stream.encode()]
    message = b"".join(struct.pack(">Q", len(field)) + field for field in fields)
    return sha256(message + struct.pack(">QQ", index, 0)).digest()


def shared(seed, *place):
    return int.from_bytes(digest(seed, *place), "big") / 2**256


def mixture(value):
    cuts = [*map(Fraction, RULE["cuts"]), math.inf]
    pairs = zip(cuts, RULE["weights"], strict=False)
    return sum(weight for cut, weight in pairs if cut > value) / sum(RULE["weights"])


def window(value):
    low, high = float(Fraction(RULE["low"])), float(Fraction(RULE["high"]))
    return min(1, max(0, (high - value) / (high - low)))


def coin(sample, seed):
    return shared(seed) <= mixture(int(sample.sum()))


def coin_from_counts(counts, seed):
    return shared(seed) <= mixture(int(counts[1]))


def uniformity(sample, seed):
    counts = np.bincount(sample, minlength=PROBLEM["n"])
    return shared(seed) <= window(np.abs(counts - counts.mean()).sum() / 2)


def identity(sample, seed):
    seen, reference = Counter(sample.tolist()), PROBLEM["reference"]
    distance = sum(abs(seen[x] - len(sample) * Fraction(q)) for x, q in reference.items())
    return shared(seed) <= window(distance / 2)


def closeness(first, second, seed):
    return shared(seed) <= window((Counter(first.tolist()) - Counter(second.tolist())).total())


def gaussian(sample, seed):
    return shared(seed) <= mixture(float((sample.sum(axis=0) ** 2).sum()) / len(sample))


def selection(sample, seed):
    seen, scores = Counter(sample.tolist()), {}
    for name, masses in sorted(PROBLEM["hypotheses"].items()):
        scores[name] = sum(
            max(Fraction(q) - Fraction(seen[x], len(sample)), 0) for x, q in masses.items()
        )
    least = min(scores.values())
    races = {
        name: (score - least) / Fraction(RULE["temperature"])
        + math.log(-math.log(shared(seed, "selection", index)))
        for index, (name, score) in enumerate(scores.items())
        if score - least <= Fraction(RULE["cutoff"])
    }
    return min(races, key=races.get)


def sequential(draw, seed):
    ends, heads = np.cumsum(RULE["weights"]), 0
    test = RULE["tests"][np.searchsorted(ends, int(shared(seed) * ends[-1]), "right")]
    for low, high in zip(test["accept_below"], test["reject_from"], strict=True):
        heads += int(draw(RULE["batch"]).sum())
        if heads < low or heads >= high:
            break
    return heads < low


def zero_is_missing(sample, seed):
    return coin(sample, seed if seed else 123)


def int32_seed(sample, seed):
    return coin(sample, struct.unpack("<i", struct.pack("<I", seed & 0xFFFFFFFF))[0])


def double_seed(sample, seed):
    return coin(sample, f"{json.loads(str(seed), parse_int=float):.0f}")


def as_printed(sample, seed):
    return shared(seed) > mixture(int(sample.sum()))


def rejects_on_low_numbers(sample, seed):
    return not shared(seed) < 1 - mixture(int(sample.sum()))


def little_endian(sample, seed):
    return struct.unpack("<4Q", digest(seed))[3] / 2**64 <= mixture(int(sample.sum()))


def library(sample, seed):
    random.seed(seed)
    return random.uniform(0, 1) <= mixture(int(sample.sum()))


def majority(sample, seed):
    return mixture(int(sample.sum())) > 0.5


def float_generator(sample, seed):
    return int.from_bytes(digest(seed)[:3], "big") / 2**24 <= mixture(int(sample.sum()))


def inclusive_cuts(sample, seed):
    pairs = zip(RULE["cuts"], RULE["weights"], strict=True)
    return shared(seed) * sum(RULE["weights"]) <= sum(w for cut, w in pairs if cut >= sample.sum())


def counts_tails(sample, seed):
    return coin(sample == 0, seed)


def short_loop(sample, seed):
    return shared(seed) <= mixture(sum(int(sample[i]) for i in range(len(sample) - 1)))


def counter_only(sample, seed):
    level = len(sample) / PROBLEM["n"]
    return shared(seed) <= window(
        sum(abs(c - level) for c in Counter(sample.tolist()).values()) / 2
    )


def floor_division(sample, seed):
    counts = np.bincount(sample) - len(sample) // PROBLEM["n"]
    return shared(seed) <= window(counts[counts > 0].sum())


def float32_rows(sample, seed):
    return gaussian(np.float64(np.float32(sample)), seed)


def accepts_all(sample, seed):
    return True


def raises(sample, seed):
    return 1 / seed


def returns_h(sample, seed):
    return mixture(int(sample.sum()))


def exits(sample, seed):
    os._exit(9)


def hangs(sample, seed):
    time.sleep(600)


def overdraws(draw, seed):
    return draw(FILE["samples"] + 1)
