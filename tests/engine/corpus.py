"""Claims written on one line each, as `ranges | assumptions | conclusion`."""

from pathlib import Path

from replicert_proofs.engine import parse_claim


def claim(line):
    """For example `p q: (0, 1); n: int [1, oo) | p <= q | p**n <= q**n`."""
    ranges, *assumptions, show = (part.strip() for part in line.split("|"))
    pairs = (item.split(":") for item in ranges.split(";") if item)
    for_all = {name: values for names, values in pairs for name in names.split()}
    assume = [text for part in assumptions for text in part.split(";") if text]
    return parse_claim({"name": line, "for_all": for_all, "assume": assume, "show": show})


def lines_of(name):
    lines = (Path(__file__).parent / "claims" / f"{name}.txt").read_text("utf-8").splitlines()
    return [line for line in lines if line and not line.startswith("#")]
