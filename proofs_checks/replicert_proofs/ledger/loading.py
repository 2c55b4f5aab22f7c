"""Read ledger files. Nothing is imported, derived or proved here."""

import itertools
import re
import tomllib
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from replicert.errors import InputError, quoted
from replicert_proofs.contracts.registry import supporting
from replicert_proofs.ledger.entries import (
    EVIDENCE,
    REACHES,
    Constant,
    Entry,
    Erratum,
    Section,
    Step,
)
from replicert_proofs.ledger.rules import faults_of
from replicert_proofs.ledger.tables import Table

FOLDER = Path(__file__).parent
NAME = re.compile(r"(?<![\w.])[^\W\d]\w*")

_SCOPE_KEYS = {"for_all", "let", "random"}
_ERRATUM_KEYS = {"erratum", "repair", "survives", "reach"}
_STEP_KEYS = {"name", "says", "show", "assume", "expect", "only", "witness"}
_ENTRY_KEYS = {"label", "title", "evidence", "prose", "source", "proof", "invariants", "remarks"}


@dataclass(frozen=True)
class _Scope:
    """The names that a step may draw on."""

    constants: Mapping[str, Constant]
    for_all: Mapping[str, str]
    let: Mapping[str, str]
    random: Mapping[str, str]

    def within(self, table: Table) -> "_Scope":
        """Add a table's declarations. Each hides any outer one of the same name."""
        inner = [table.named_texts(key) for key in ("for_all", "let", "random")]
        hidden = _names_in(name for declared in inner for name in declared)
        if clashes := sorted(hidden & set(self.constants)):
            raise table.error(f"{quoted(clashes[0])} is already the name of a constant")
        for_all, let, random = (
            {name: text for name, text in outer.items() if not _names_in([name]) & hidden} | own
            for outer, own in zip((self.for_all, self.let, self.random), inner, strict=True)
        )
        return _Scope(self.constants, for_all, let, random)

    def used_by(self, texts: Iterable[str]) -> "_Scope":
        """Keep the names that the texts mention, directly or through other names."""
        used = _names_in(texts)
        definitions = {**self.for_all, **self.let, **self.random}
        while True:
            reached = _names_in(
                text for names, text in definitions.items() if _names_in([names]) & used
            )
            if reached <= used:
                break
            used |= reached
        return _Scope(
            {name: value for name, value in self.constants.items() if name in used},
            {name: text for name, text in self.for_all.items() if name in used},
            {name: text for name, text in self.let.items() if name in used},
            {names: text for names, text in self.random.items() if _names_in([names]) & used},
        )


def load_ledger(paths: Sequence[Path] | None = None) -> tuple[Section, ...]:
    """Read the given files, or all that ship: the paper's first, in order, and then ours."""
    chosen = sorted(FOLDER.glob("*.toml")) if paths is None else paths
    sections = [load_section(path) for path in chosen]
    if not sections:
        raise InputError("The ledger has no files; reinstall replicert.")
    labels = Counter(entry.label for section in sections for entry in section.entries)
    for label, count in labels.items():
        if count > 1:
            raise InputError(f"The ledger has {count} entries labelled {quoted(label)}.")
    joined = _with_additions(sections, whole=paths is None)
    return tuple(sorted((s for s in joined if s.entries), key=lambda s: not s.entries[0].in_paper))


def _with_additions(sections: Sequence[Section], whole: bool) -> Iterator[Section]:
    """Move each addition to its statement. In part of the ledger, one may have to stand alone."""
    added: dict[str, tuple[Step, ...]] = defaultdict(tuple)
    for section in sections:
        for addition in section.additions:
            added[addition.label] += addition.steps
    statements = {e.label for section in sections for e in section.entries if e.in_paper}
    for section in sections:
        entries = [replace(e, steps=e.steps + added[e.label]) for e in section.entries]
        for entry in entries:
            for fault in faults_of(entry):
                raise InputError(f"With its additions, {quoted(entry.label)} is faulty: {fault}.")
        alone = [each for each in section.additions if each.label not in statements]
        if alone and whole:
            raise InputError(f"{section.path.name}: no statement is {quoted(alone[0].label)}.")
        yield Section(section.path, section.title, (*alone, *entries))


def load_section(path: Path) -> Section:
    """Read one file, and refuse it if any entry claims more than its steps show."""
    try:
        text = path.read_text(encoding="utf-8")
        table = Table(tomllib.loads(text), path.name)
    except (OSError, ValueError) as error:
        raise InputError(f"The ledger file {quoted(path.name)} cannot be read: {error}.") from None
    table.allow({"title", "constants", "statement", "lemma", "addition"})
    declared = table.table("constants")
    scope = _Scope({name: _constant(declared, name) for name in declared.fields}, {}, {}, {})
    read: dict[str, list[Entry]] = {}
    for kind in ("statement", "lemma", "addition"):
        places = _step_places(path.name, text, kind)
        read[kind] = [_entry(inner, kind, scope, places) for inner in table.tables(kind, "label")]
    entries, additions = (*read["statement"], *read["lemma"]), tuple(read["addition"])
    if not entries + additions:
        raise table.error("there is no [[statement]], [[lemma]] or [[addition]]")
    used = {name for each in entries + additions for s in each.steps for name in s.constants}
    if unused := sorted(set(scope.constants) - used):
        raise table.error(f"no step uses the constant {quoted(unused[0])}")
    return Section(path, table.text("title"), entries, additions)


def _entry(table: Table, kind: str, scope: _Scope, places: Iterator[tuple[str, int]]) -> Entry:
    table.allow(({"label"} if kind == "addition" else _ENTRY_KEYS) | _SCOPE_KEYS | {"step"})
    label = table.text("label")
    scope = scope.within(table)
    steps = tuple(_step(inner, scope, *next(places)) for inner in table.tables("step", "name"))
    if kind == "addition":
        return Entry(label, label, True, "steps checked", steps)
    entry = Entry(
        label=label,
        title=table.text("title"),
        in_paper=kind == "statement",
        evidence=table.choice("evidence", EVIDENCE),
        prose=table.text("prose", ""),
        source=table.text("source", ""),
        proof=table.text("proof", ""),
        invariants=tuple(dict.fromkeys(table.texts("invariants") + supporting(label))),
        remarks=table.texts("remarks"),
        steps=steps,
    )
    for fault in faults_of(entry):
        raise table.error(fault)
    return entry


def _step(table: Table, scope: _Scope, file: str, line: int) -> Step:
    table.allow(_STEP_KEYS | _SCOPE_KEYS | _ERRATUM_KEYS)
    show, assume = table.text("show"), table.texts("assume")
    used = scope.within(table).used_by([show, *assume])
    return Step(
        name=table.text("name"),
        file=file,
        line=line,
        says=table.text("says", ""),
        show=show,
        assume=assume,
        for_all=used.for_all,
        let=used.let,
        random=used.random,
        constants=used.constants,
        expect=table.choice("expect", ("proved", "bounded", "refuted"), "proved"),
        only=table.text("only", ""),
        witness=table.named_texts("witness"),
        erratum=_erratum(table) if _ERRATUM_KEYS & set(table.fields) else None,
    )


def _erratum(table: Table) -> Erratum:
    return Erratum(
        fault=table.text("erratum"),
        repair=table.text("repair"),
        survives=table.text("survives"),
        reach=table.choice("reach", REACHES),
    )


def _constant(declared: Table, name: str) -> Constant:
    if isinstance(declared.fields[name], str):
        return Constant(declared.text(name))
    call = declared.table(name)
    call.allow({"call", "args"})
    arguments = call.fields.get("args", [])
    if not isinstance(arguments, list) or any(type(a) not in (int, str) for a in arguments):
        raise call.error("`args` must be a list of integers, and of numbers written as text")
    return Constant(call.text("call"), tuple(arguments))


def _names_in(texts: Iterable[str]) -> set[str]:
    return {name for text in texts for name in NAME.findall(text)}


def _step_places(file: str, text: str, kind: str) -> Iterator[tuple[str, int]]:
    """Give the line on which each step begins, which `tomllib` does not keep."""
    for number, line in enumerate(text.split("\n"), 1):
        if line.lstrip().startswith(f"[[{kind}.step]]"):
            yield file, number
    yield from itertools.repeat((file, 0))
