"""Claims files: TOML, in whatever encoding an editor saved."""

import os
import re
import tomllib
import unicodedata

from replicert import limits
from replicert.errors import InputError, printable, quoted
from replicert.files.text import read_text
from replicert_proofs.engine.language.claims import Claim, location, parse_claim

# What a word processor or a web page puts in place of a space or a quote.
_PASTED = re.compile("[\u00a0\u2018\u2019\u201c\u201d]")
_HEADER = re.compile(r"""\s*\[\[\s*["']?claim["']?\s*\]\]""")


def load_claims(path: str | os.PathLike[str]) -> list[Claim]:
    """Read every `[[claim]]` of a file. Raises `InputError` if there is none, or a faulty one."""
    source = os.fspath(path)
    text = unicodedata.normalize("NFC", read_text(path, limits.CLAIMS_FILE_BYTES))
    tables = _tables(text, printable(source))
    lines = [count for count, line in enumerate(text.split("\n"), 1) if _HEADER.match(line)]
    if len(lines) != len(tables):
        lines = [0] * len(tables)
    claims: dict[str, Claim] = {}
    for table, line in zip(tables, lines, strict=True):
        claim = parse_claim(table, source=source, line=line)
        if claim.name in claims:
            raise InputError(
                f"{location(source, line)}: the name {quoted(claim.name)} is already used at "
                f"{location(source, claims[claim.name].line)}; give each claim its own."
            )
        claims[claim.name] = claim
    return list(claims.values())


def _tables(text: str, source: str) -> list[dict[str, object]]:
    try:
        document = tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        reason = "it is nested too deeply" if isinstance(error, RecursionError) else str(error)
        if pasted := _PASTED.search(text):
            line = text.count("\n", 0, pasted.start()) + 1
            reason += f"; line {line} has a {unicodedata.name(pasted[0]).lower()}, so retype it"
        raise InputError(f"{source} is not valid TOML: {printable(reason)}.") from None
    for key in document:
        if key != "claim":
            raise InputError(
                f"{source}: the key {quoted(key)} is unknown; start each claim with [[claim]]."
            )
    tables = document.get("claim")
    if not tables or not isinstance(tables, list) or not all(isinstance(t, dict) for t in tables):
        raise InputError(f"{source} holds no claims; start each one with [[claim]].")
    return tables
