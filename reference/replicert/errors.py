"""The errors that replicert raises on purpose, and how users' text is shown in them."""


class ReplicertError(Exception):
    """Something that the command line reports in a sentence, with no traceback."""

    exit_status = 2


class InputError(ReplicertError, ValueError):
    """A parameter, a file or some data cannot be used as given."""


class LimitError(InputError):
    """A request is larger than a limit in `replicert.limits`."""


class TargetError(ReplicertError):
    """The audited program crashed, hung or gave no verdict."""

    exit_status = 3


class ReplicertWarning(UserWarning):
    """Input that was accepted, though it may not be what was meant."""


def printable(text: str) -> str:
    r"""Escape every character that a terminal would act on or hide.

    >>> print(printable("red\x1b[31m"))
    red\x1b[31m
    """
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)


def quoted(value: object, width: int = 60) -> str:
    """Show a user's value in a message: escaped, and cut short if it is long."""
    if isinstance(value, int) and value.bit_length() > 4 * width:
        return f"an integer of {value.bit_length():,} bits"
    text = printable(repr(value))
    return text if len(text) <= width else text[: width - 1] + "…"


def check_version(found: object, known: int, subject: str) -> None:
    """Refuse a file unless its version is the integer `known`, which "1" and true are not."""
    if type(found) is not int or found != known:
        remedy = "a later release may read it" if type(found) is int else "write it as an integer"
        raise InputError(
            f"{subject} has version {quoted(found)}, but this release reads {known}; {remedy}."
        )
