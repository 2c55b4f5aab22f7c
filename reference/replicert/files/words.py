"""Words that hint at a cell's role. They break ties, and never change a label."""

import re
import unicodedata

_COMMENT = re.compile(r"#(?:\s|#|$)|//|```")
COMMENT_STARTS = "#/`"
_MISSING = frozenset(
    ["na", "n/a", "nan", "null", "none", "nil", "missing", "?", ".", "-", "--", "–", "—", "<na>"]
)
_FAILED = re.compile(r"#[A-Z/0]+[!?]|#N/A|[+-]?(?i:inf|infinity)")
_LABEL_WORD = re.compile(
    r"(?:label|outcome|name|key|item|face|side|flip|toss|coin|roll|result|value|sample|response"
    r"|observation|answer|choice|symbol|day|weekday|code|group|bin|level|type|colou?r|digit)s?"
    r"|category|class|country|data|die|dice"
)
_WEIGHT_WORD = re.compile(
    r"(?:weight|share|proportion|fraction|percent|percentage|count|prob|freq)s?"
    r"|probabilit(?:y|ies)|frequency|mass|pct|expected|[pqn]"
)
_TOTAL = re.compile(
    r"(?:grand |sub-? ?)?(?:totals?|sum)(?: .*)?|summe|gesamt(?:ergebnis)?|insgesamt"
    r"|totale|totaal|somme|suma|soma|razem|итого|всего|合计|合計|总计|총계|합계"
)


def name_key(name: str) -> str:
    """A column's name without its case, its spacing, or a comment mark before it."""
    plain = unicodedata.normalize("NFKC", name).casefold()
    return re.sub(r"[\s_]+", "", plain).removeprefix("#") or plain


def _words(cell: str) -> set[str]:
    return set(re.findall(r"[^\W_]+", cell.casefold()))


def is_comment(cell: str) -> bool:
    return _COMMENT.match(cell) is not None


def means_missing(cell: str) -> bool:
    """Whether programs write this for a missing value or a failed calculation."""
    return cell.casefold() in _MISSING or _FAILED.fullmatch(cell) is not None


def names_labels(cell: str) -> bool:
    """Whether this is a usual name for a column of labels."""
    return any(map(_LABEL_WORD.fullmatch, _words(cell))) and not re.search(r"\d", cell)


def names_weights(cell: str) -> bool:
    """Whether this is a usual name for a column of weights or counts."""
    return any(map(_WEIGHT_WORD.fullmatch, _words(cell)))


def may_mean_total(cell: str) -> bool:
    """Also true of words that are ordinary labels too, for use beside other evidence."""
    return means_total(cell) or cell.casefold() in ("all", "overall")


def means_total(cell: str) -> bool:
    return _TOTAL.fullmatch(cell.casefold().rstrip(": ")) is not None
