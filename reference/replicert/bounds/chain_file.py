"""The chain file: TOML with a problem, its steps, and perhaps a claim."""

import tomllib
from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from replicert.bounds.chain import Chain
from replicert.errors import InputError, check_version, printable, quoted
from replicert.problems.catalogue import from_json

FORMAT, VERSION = "replicert-chain", 1
_CLAIM = ("rho", "delta", "samples")
_FIELDS = ("format", "version", *_CLAIM, "problem", "step")


def parse_chain(text: str, name: str) -> tuple[Chain, dict[str, Any]]:
    """The chain, and whichever of `rho`, `delta` and `samples` the file gives."""
    try:
        fields = tomllib.loads(text, parse_float=Decimal)
    except (ValueError, ArithmeticError, RecursionError) as error:
        raise InputError(f"{name} is not TOML: {printable(str(error))[:200]}.") from None
    if fields.get("format") != FORMAT:
        raise InputError(f'{name} is not a chain file: it must start with format = "{FORMAT}".')
    check_version(fields.get("version"), VERSION, name)
    if unknown := [field for field in fields if field not in _FIELDS]:
        raise InputError(
            f"{name} has the field {quoted(unknown[0])}; known are {', '.join(_FIELDS)}."
        )
    if not isinstance(fields.get("problem"), Mapping) or "step" not in fields:
        raise InputError(f"{name} must have a [problem] table, and a [[step]] table for each step.")
    chain = Chain(from_json(fields["problem"]), fields["step"])
    return chain, {field: fields[field] for field in _CLAIM if field in fields}
