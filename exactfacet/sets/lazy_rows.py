"""Rows on demand: a user's separator, and the rows that it has returned so far."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping, Sequence
from contextvars import Context
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from exactfacet.arithmetic.numbers import ZERO
from exactfacet.arithmetic.vectors import Sparse
from exactfacet.errors import InputError
from exactfacet.sets.linear import Equation, Inequality, Vector
from exactfacet.sets.pieces import Constraints, Row, holds, satisfies

Separator = Callable[[Vector], Any]

_MOST_ANSWERS_KEPT = 20_000
_OWN_NAME = re.compile(r"lazy[0-9]+")


class LazyRow(NamedTuple):
    """A row over the set's columns, and the point for which the separator returned it."""

    row: Row
    point: Sparse


@dataclass(frozen=True)
class LazyRows:
    """The separator sees the `variables`, which are some of the `columns`. `found` only ever grows.

    A returned row holds for all points that the separator accepts, so a set's projections share `found`.
    """

    separator: Separator
    variables: tuple[str, ...]
    columns: tuple[str, ...]
    found: list[LazyRow] = field(default_factory=list, compare=False)
    _known: set[object] = field(default_factory=set, compare=False)
    _answers: dict[str, bool] = field(default_factory=dict, compare=False)

    def __post_init__(self) -> None:
        if not callable(self.separator):
            raise InputError(f"a separator is a function of a point, not a {type(self.separator).__name__}")

    def accepts(self, values: Sparse) -> bool:
        """Whether it accepts the point with these columns. If not, its rows are among those `found`."""
        if (key := repr(sorted(values.items()))) not in self._answers:
            rows = self.rows_against(values)
            self.note(rows, values)
            if len(self._answers) >= _MOST_ANSWERS_KEPT:
                self._answers.clear()
            self._answers[key] = not rows
        return self._answers[key]

    def note(self, rows: Sequence[Row], point: Sparse) -> None:
        """Add to `found` those of the rows against a point that are new."""
        for row in rows:
            if (identity := identity_of(row)) not in self._known:
                self._known.add(identity)
                name = row.name or f"lazy{len(self.found) + 1}"
                self.found.append(LazyRow(replace(row, name=name), dict(point)))

    def within(self, listed: Constraints) -> LazyRows:
        """For a smaller set. A row stays if its point is in that set, so that a check may ask about it."""
        smaller = LazyRows(self.separator, self.variables, self.columns)
        for row, point in self.found:
            if satisfies(listed, point):
                smaller.note([replace(row, name="") if _OWN_NAME.fullmatch(row.name) else row], point)
        return smaller

    def rows_against(self, values: Sparse) -> list[Row]:
        """Ask the separator. Raises InputError unless it answers with rows that the point violates."""
        from exactfacet.sets.building import relations_from, rows_from
        from exactfacet.syntax.names import Scope

        by_name = {self.columns[column]: value for column, value in values.items()}
        point = Vector({name: by_name.get(name, ZERO) for name in self.variables})
        try:
            # A query inside the separator must not inherit the time limit, or it could end as undecided.
            answer = Context().run(_answer_of, self.separator, point)
        except Exception as error:
            cause = f"{type(error).__name__}: {error}"
            raise InputError(f"the separator raised {cause:.300} at {self.words(values)}") from error
        try:
            if isinstance(answer, bool) or (isinstance(answer, str) and not answer.strip()):
                raise InputError(f"found {answer!r}")
            relations = [] if answer is None else relations_from(answer, Scope(self.variables), "decimal")
        except InputError as error:
            wanted = "the separator must return the violated relations, or none if it accepts the point"
            raise InputError(f"{wanted}; at {self.words(values)}: {error}") from None
        rows = rows_from(relations, self.columns)
        for row in rows:
            if holds(row, values):
                raise InputError(
                    f"the separator returned {self.text(row)}, which is not violated at {self.words(values)}"
                )
        return [replace(row, name=given.name or "") for row, given in zip(rows, relations, strict=True)]

    def require_consistent(self, accepted: Sparse, rows: Sequence[LazyRow]) -> None:
        for row, _ in rows:
            if not holds(row, accepted):
                raise InputError(
                    f"the separator contradicts itself: it returned {self.text(row)}, "
                    f"and accepts {self.words(accepted)}, which violates that"
                )

    def words(self, values: Sparse) -> str:
        seen = set(self.variables)
        terms = [
            f"{name} = {a}" for j, a in sorted(values.items()) if a and (name := self.columns[j]) in seen
        ]
        rest = f" and {len(terms) - 30:,} more nonzeros" if len(terms) > 30 else ""
        return f"the point with {', '.join(terms[:30]):.600}{rest}" if terms else "the origin"

    def text(self, row: Row) -> str:
        terms: Mapping[str, Any] = {self.columns[j]: a for j, a in row.coefficients.items()}
        if row.upper is None:
            return f"{Inequality(terms, row.lower or ZERO, '>=')!s:.300}"
        return f"{(Inequality if row.lower is None else Equation)(terms, row.upper)!s:.300}"


def _answer_of(separator: Separator, point: Vector) -> Any:
    """A generator runs here, so that its errors count as the separator's."""
    answer = separator(point)
    return list(answer) if hasattr(answer, "__next__") else answer


def identity_of(row: Row) -> object:
    return repr((sorted(row.coefficients.items()), row.lower, row.upper))
