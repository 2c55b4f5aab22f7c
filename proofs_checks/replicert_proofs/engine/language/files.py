"""Claims files: TOML, in whatever encoding an editor saved."""

import os
import re
import tomllib

from replicert import limits
from replicert.errors import InputError, printable, quoted
from replicert.files.text import read_text
from replicert_proofs.engine.language.claims import Claim, location, parse_claim

_HEADER = re.compile(r"""\s*\[\[\s*["']?claim["']?\s*\]\]""")


def load_claims(path: str | os.PathLike[str]) -> list[Claim]:
    """Read every `[[claim]]` of a file. Raises `InputError` if there is none, or a faulty one."""
    source = os.fspath(path)
    text = read_text(path, limits.CLAIMS_FILE_BYTES)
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
