"""A report as one HTML file, with no script and nothing to fetch. Every string given is shown as text."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

from exactfacet.files import PathLike, write_text
from exactfacet.reports.printable import printable

Tone = Literal["best", "good", "plain", "note", "warning", "bad", "unknown"]


@dataclass(frozen=True)
class Counts:
    """How often each outcome occurs in each group. `pairs` has a (group, outcome) for every item."""

    title: str
    group_heading: str
    pairs: Sequence[tuple[str, str]]

    def table(self, order: Iterable[str] = ()) -> tuple[list[str], list[list[str]]]:
        """Headings and rows. Outcomes follow `order`, groups their first appearance; a total comes last."""
        totals = Counter(outcome for _, outcome in self.pairs)
        outcomes = [outcome for outcome in dict.fromkeys([*order, *totals]) if outcome in totals]
        groups: dict[str, Counter[str]] = {}
        for group, outcome in self.pairs:
            groups.setdefault(group, Counter())[outcome] += 1
        lines = [*groups.items(), *[("all", totals)] * (len(groups) > 1)]
        return [self.group_heading, *outcomes, "total"], [
            [group, *(f"{found[o]:,}" if found[o] else "" for o in outcomes), f"{found.total():,}"]
            for group, found in lines
        ]


@dataclass(frozen=True)
class Histogram:
    """`bars` has a (label, count) for each bar, in order."""

    title: str
    bars: Sequence[tuple[str, int]]
    note: str = ""


@dataclass(frozen=True)
class Rows:
    """One row an item. The reader can filter on the column `outcome`. Long cells are folded.

    The cells after the first `across` go under their row, each on a labelled line, so that no table is wider
    than the page.
    """

    title: str
    headings: Sequence[str]
    rows: Sequence[Sequence[str]]
    outcome: str | None = None
    across: int | None = None

    def widths(self) -> list[int]:
        """The length of the longest text in each column that runs across."""
        columns = zip(self.headings, *self.rows, strict=True)
        return [max(map(len, column)) for column in columns][: self.across]

    def tally(self, order: Iterable[str]) -> dict[str, int]:
        """How often each outcome occurs, those of `order` first."""
        found = Counter(
            row[self.headings.index(self.outcome)] for row in self.rows if self.outcome is not None
        )
        return {outcome: found[outcome] for outcome in (*order, *found) if outcome in found}


@dataclass(frozen=True)
class Report:
    """`tones` orders and colours the outcomes, and `meanings` explains them.

    The page opens with the `headline`, in its tone. The sections follow, and the facts come last.
    """

    title: str
    facts: Sequence[tuple[str, str]] = ()
    sections: Sequence[Counts | Histogram | Rows] = ()
    tones: Mapping[str, Tone] = field(default_factory=dict)
    meanings: Mapping[str, str] = field(default_factory=dict)
    headline: tuple[Tone, str] | None = None

    def save(self, path: PathLike) -> None:
        write_text(path, self.to_html())

    def to_html(self) -> str:
        from jinja2 import Environment, PackageLoader

        templates = Environment(loader=PackageLoader("exactfacet.reports"), autoescape=True, trim_blocks=True)
        return printable(templates.get_template("report.html").render(vars(self)))
