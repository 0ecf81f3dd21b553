"""What an explanation is made of, apart from how it is printed.

Sentences are the package's own, with mathematics between dollar signs. All that comes from a user, such as a
name, stands in a value of its own, so that a printer can keep it text.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from itertools import islice
from typing import NamedTuple, TypeVar

from flint import fmpq

Item = TypeVar("Item")
MOST_LINES = 25
_MOST_TERMS = 40
_MOST_LISTED = 10
_TURNED = {"<=": ">=", ">=": "<=", "=": "="}


@dataclass(frozen=True)
class Formula:
    """A linear form by name, and with `sense` a relation. A summary leaves out the last `omitted` terms."""

    terms: dict[str, fmpq]
    sense: str = ""
    rhs: fmpq = field(default_factory=fmpq)
    omitted: int = 0

    def turned(self) -> Formula:
        """The same relation, multiplied by -1."""
        return Formula({name: -a for name, a in self.terms.items()}, _TURNED[self.sense], -self.rhs)

    def upright(self) -> Formula:
        """`x >= 0` for `-x <= 0`."""
        return self.turned() if self.terms and all(a < 0 for a in self.terms.values()) else self


@dataclass(frozen=True)
class Point:
    """The nonzero entries of a point or a ray. A summary leaves out the last `omitted`."""

    terms: dict[str, fmpq]
    omitted: int = 0

    def groups(self) -> dict[fmpq, list[str]]:
        """The names by their value, as in `x = z = 1, y = 2`."""
        groups: dict[fmpq, list[str]] = {}
        for name, value in self.terms.items():
            groups.setdefault(value, []).append(name)
        return groups


@dataclass(frozen=True)
class Name:
    """The name of a row or a cut."""

    text: str


Inline = str | fmpq | Formula | Point | Name
Phrase = list[Inline]


class Paragraph(NamedTuple):
    depth: int
    title: str
    phrase: Phrase


class Line(NamedTuple):
    """A relation on a line of its own, with its multiplier in a sum, and where it comes from."""

    multiplier: fmpq | None
    formula: Formula
    source: Phrase


class Display(NamedTuple):
    depth: int
    lines: list[Line]


class Table(NamedTuple):
    """Points over the variables `names`, each with a label."""

    names: list[str]
    rows: list[tuple[Phrase, Point]]


Block = Paragraph | Display | Table


class Document:
    """Collects blocks. Unless it is `full` it shortens what is long, and then `is_abridged` says so."""

    def __init__(self, full: bool) -> None:
        self.full = full
        self.is_abridged = self.has_negative_multiplier = False
        self.blocks: list[Block] = []

    def fits(self, count: int, most: int = MOST_LINES) -> bool:
        """Whether so many things are shown. The caller summarises them if not."""
        self.is_abridged |= not self.full and count > most
        return self.full or count <= most

    def _short(self, value: Item) -> Item:
        if isinstance(value, Formula | Point) and not self.fits(len(value.terms), _MOST_TERMS):
            shown = dict(islice(value.terms.items(), _MOST_TERMS // 2))
            return replace(value, terms=shown, omitted=len(value.terms) - len(shown))
        return value

    def say(self, sentence: str, *values: Inline | Phrase, depth: int = 0, title: str = "") -> None:
        """Add a paragraph, with a value in the place of each `{}`."""
        first, *rest = sentence.split("{}")
        phrase: Phrase = [first]
        for value, words in zip(values, rest, strict=True):
            phrase += [*map(self._short, value if isinstance(value, list) else [value]), words]
        self.blocks.append(Paragraph(depth, title, phrase))

    def listed(self, items: Iterable[Inline]) -> Phrase:
        """The items with commas between."""
        shown = list(items)
        if not self.fits(len(shown), _MOST_LISTED):
            shown[_MOST_LISTED:] = [f"{len(shown) - _MOST_LISTED:,} more"]
        phrase: Phrase = []
        for count, item in enumerate(shown):
            phrase += [" and " if count == len(shown) - 1 else ", ", item] if count else [item]
        return phrase

    def display(self, lines: Sequence[Line], depth: int = 0) -> None:
        shown = lines if self.fits(len(lines)) else lines[:_MOST_LISTED]
        if shown:
            self.blocks.append(Display(depth, [x._replace(formula=self._short(x.formula)) for x in shown]))
        if len(shown) < len(lines):
            self.say(f"and {len(lines) - len(shown):,} more", depth=depth + 1)

    def table(self, names: Sequence[str], rows: Sequence[tuple[Phrase, Point]]) -> None:
        shown = rows if self.fits(len(rows)) else rows[:_MOST_LISTED]
        if shown:
            self.blocks.append(Table(list(names), [(label, self._short(point)) for label, point in shown]))
        if len(shown) < len(rows):
            self.say(f"and {len(rows) - len(shown):,} more", depth=1)

    def close(self, variables: int) -> None:
        """Add the notes that a reader of this document needs."""
        notes = ["A negative multiplier turns an inequality around."] * self.has_negative_multiplier
        parts = (part for block in self.blocks if isinstance(block, Paragraph) for part in block.phrase)
        if any(isinstance(part, Point) and 0 < len(part.terms) < variables for part in parts):
            notes.append("A point lists its nonzeros.")
        if notes:
            self.say(" ".join(notes), title="Notation.")
        if self.is_abridged:
            self.say(
                "Long parts are left out. To see them use --full, or full=True in Python.", title="Summary."
            )
