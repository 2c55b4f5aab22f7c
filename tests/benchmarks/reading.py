"""The processor time and peak memory of `replicert test` on many rows, beside pandas.

Each case is piped to a fresh process, so the figures include start-up, planning and the decision.
pandas only reads and counts, or reads and averages. `--rows 100000000` shows that memory is flat.
"""

import argparse
import os
import shutil
import subprocess
import sys
import tempfile
import timeit

import numpy as np

from replicert.problems.domains import AnyLabels, CoinSides, NamedLabels

CHUNK = 10**6
REQUEST = "--rho 0.1 --delta 0.05 --seed 1"
DAYS = "uniformity --n 7 --eps 1/2"
COUNT = "pd.read_csv(sys.stdin.buffer, usecols=['x'], dtype=str).x.value_counts()"
MEAN = "pd.read_csv(sys.stdin.buffer).mean()"


def reals(dim, form=".6f"):
    header = ",".join(f"x{k}" for k in range(dim))

    def row(k):
        return ",".join(f"{x:{form}}" for x in NORMAL[k % len(NORMAL), :dim].tolist())

    return header, row, f"gaussian --dim {dim} --alpha 1/2", MEAN


NORMAL = np.random.default_rng(0).normal(size=(10**4, 5))
# The header, the row of an index, the arguments, and the peer's code.
CASES = {
    "labels": ("x", lambda k: f"{k % 7}", DAYS, COUNT),
    "many-labels": (
        "x",
        lambda k: f"w{k * 618_033 % 10**6}",
        "uniformity --n 1000000 --eps 1/2",
        COUNT,
    ),
    "counts": (
        "year,month,day,x,n",
        lambda k: f"2014,{k % 12},{k % 31},{k % 7},{k % 9973}",
        f"{DAYS} --column x --count-column n",
        "pd.read_csv(sys.stdin.buffer, usecols=['x', 'n']).groupby('x').sum()",
    ),
    "quoted": ("id,x", lambda k: f'"{k}","day {k % 7}"', f"{DAYS} --column x", COUNT),
    "20-columns": (
        "x" + "".join(f",c{k}" for k in range(19)),
        lambda k: f"{k % 7}" + f",{k % 1000}" * 19,
        f"{DAYS} --column x",
        COUNT,
    ),
    "json": (
        '{"id": 0, "x": 0}',
        lambda k: f'{{"id": {k}, "x": {k % 7}}}',
        f"{DAYS} --column x",
        "for part in pd.read_json(sys.stdin, lines=True, chunksize=10**5): part.x.value_counts()",
    ),
    "1-real": reals(1),
    "5-reals": reals(5),
    "5-long-reals": reals(5, ".17g"),
}


def measure(arguments, header, chunk, rows):
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.DEVNULL}
    process = subprocess.Popen([sys.executable, *arguments], **pipes)
    with process.stdin as pipe:
        pipe.write(f"{header}\n".encode())
        for _ in range(rows // CHUNK):
            chunk.seek(0)
            shutil.copyfileobj(chunk, pipe)
    _, process.returncode, usage = os.wait4(process.pid, 0)
    if process.returncode:
        raise SystemExit(f"{arguments} failed.")
    return f"{usage.ru_utime + usage.ru_stime:6.1f} s {usage.ru_maxrss / 1024:5.0f} MB"


def arrays():
    sample = np.random.default_rng(0).integers(0, 10, 1000)
    domains = {
        "coin": (CoinSides(), sample % 2),
        "any labels": (AnyLabels(10), sample),
        "named labels": (NamedLabels(tuple(range(10))), sample),
    }
    for name, (domain, values) in domains.items():
        seconds = min(timeit.repeat(lambda d=domain, v=values: d.tabulate([v]), number=100))
        print(f"1,000 integers to a table, {name}: {seconds * 1e4:.0f} µs")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=10**7)
    parser.add_argument("--cases", nargs="+", choices=CASES, default=list(CASES))
    parser.add_argument("--no-peer", action="store_true")
    options = parser.parse_args()
    print(f"{options.rows:,} rows")
    for name in options.cases:
        header, row, line, peer = CASES[name]
        runs = {"replicert": ["-m", "replicert", "test", *line.split(), *REQUEST.split(), "-"]}
        if not options.no_peer:
            runs["pandas"] = ["-c", f"import sys, pandas as pd\n{peer}"]
        # The rows wait on disk, since a child's peak memory starts from its parent's.
        with tempfile.TemporaryFile() as chunk:
            chunk.writelines(f"{row(k)}\n".encode() for k in range(CHUNK))
            results = [
                f"{who} {measure(run, header, chunk, options.rows)}" for who, run in runs.items()
            ]
        print(f"{name:<12}", *results, sep="   ", flush=True)
    arrays()


if __name__ == "__main__":
    main()
