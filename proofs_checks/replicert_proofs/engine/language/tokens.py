"""The words of the claims language, and errors that point at one."""

import re
from dataclasses import dataclass

from replicert.errors import InputError, quoted

NAME = re.compile(r"[^\W\d]\w*")
_TOKEN = re.compile(
    r"(?P<space>\s+)"
    r"|(?P<number>(?:[0-9]+(?:_[0-9]+)*\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)"
    rf"|(?P<name>{NAME.pattern})"
    r"|(?P<sign>\*\*|<=|>=|==|!=|[-+*/<>(),\[\]])"
)
_REMEDIES = {
    "^": "write ** for a power",
    "²": "write **2",
    "=": "write ==, <= or >=",
    "!": "write factorial(n)",
    "|": "write abs(x)",
    "≤": "write <=",
    "≥": "write >=",
    "≠": "write !=",
    "−": "write -",
    "–": "write -",
    "×": "write *",
    "·": "write *",
    "√": "write sqrt(x)",
    "∞": "write oo",
    "%": "write a - b*floor(a/b) for a remainder",
}


@dataclass(frozen=True)
class Token:
    kind: str
    text: str
    position: int

    def error(self, problem: str) -> InputError:
        return InputError(f"at position {self.position}, {problem}.")

    def unexpected(self, wanted: str) -> InputError:
        found = "the text ends" if self.kind == "end" else f"there is {quoted(self.text)}"
        return self.error(f"{wanted} is expected, but {found}")


def tokens_of(text: str) -> list[Token]:
    """Cut `text` into tokens, the last of kind `end`. Positions count from 1."""
    tokens, start = [], 0
    while start < len(text):
        match = _TOKEN.match(text, start)
        if match is None:
            stray = Token("stray", text[start], start + 1)
            remedy = f"; {_REMEDIES[stray.text]}" if stray.text in _REMEDIES else ""
            raise stray.error(f"{quoted(stray.text)} is not part of the claims language{remedy}")
        if match.lastgroup != "space":
            tokens.append(Token(str(match.lastgroup), match.group(), start + 1))
        start = match.end()
    return [*tokens, Token("end", "", len(text) + 1)]
