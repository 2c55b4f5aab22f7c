"""What a user may say about a file, to settle what its content leaves open."""

from dataclasses import dataclass

from replicert.files.text import SAVE_AS_UTF8


@dataclass(frozen=True)
class Reading:
    """How to read a table. None means that the content decides.

    `flags` says whether the command line has options for this file, so that a message can offer
    the right remedy. `reals` says that the cells are wanted as doubles, and not as text.
    """

    columns: tuple[str, ...] = ()
    count_column: str | None = None
    header: bool | None = None
    skip: int = 0
    separator: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    sheet: str | None = None
    total_row: str | None = None
    heads: str | None = None
    flags: bool = True
    reals: bool = False

    @property
    def wanted(self) -> tuple[str, ...]:
        """The columns that were asked for, each by name or by position."""
        return (*self.columns, *([] if self.count_column is None else [self.count_column]))

    @property
    def names(self) -> list[str]:
        """The columns that were asked for and cannot be positions."""
        return [name for name in self.wanted if not is_position(name)]

    @property
    def encoding_remedy(self) -> str:
        return self.remedy(f"give --encoding, or {SAVE_AS_UTF8}", SAVE_AS_UTF8)

    def remedy(self, by_flag: str, by_editing: str) -> str:
        return by_flag if self.flags else by_editing


def is_position(column: str) -> bool:
    return column.isascii() and column.isdigit() and len(column) < 10
