"""A model, and the changes that make it smaller. Rows and columns are known by position."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

from flint import fmpq, fmpz

from exactfacet.arithmetic.numbers import ONE, ZERO
from exactfacet.arithmetic.vectors import Sparse, dot
from exactfacet.sets.linear import Objective
from exactfacet.sets.pieces import Bound, Constraints, Row
from exactfacet.sets.polyhedron import Polyhedron, named, pieces_of, polyhedron_of, to_sparse

_LARGEST_COEFFICIENTS = (1, 2, 3, 5, 10, 30, 100)


@dataclass(frozen=True)
class Draft:
    """Without a `sense` the model has no objective."""

    body: Constraints
    costs: Sparse
    sense: Literal["maximize", "minimize"] | None

    @staticmethod
    def of(model: Polyhedron) -> Draft:
        body, objective = pieces_of(model)[0].constraints, model.objective
        if objective is None:
            return Draft(body, {}, None)
        return Draft(body, to_sparse(model, objective.coefficients), objective.sense)

    def model(self) -> Polyhedron:
        objective = self.sense and Objective(self.sense, named(self.body.columns, self.costs))
        return polyhedron_of(self.body, objective)

    @cached_property
    def size(self) -> tuple[int, int, int, fmpz, fmpz]:
        """Each step lowers this, so shrinking ends."""
        body = self.body
        entries = [a for row in body.rows for a in row.coefficients.values()]
        sides = [side for row in body.rows for side in {row.lower, row.upper} if side is not None]
        bounds = [side for side in (*body.lower, *body.upper) if side is not None]
        heights = _height(entries + sides + bounds), _height(self.costs.values())
        return len(body.columns), len(body.rows), len(entries) + len(sides), *heights

    def with_rows(self, rows: Collection[Row]) -> Draft:
        return replace(self, body=replace(self.body, rows=tuple(rows)))

    def with_row(self, at: int, row: Row) -> Draft:
        return self.with_rows((*self.body.rows[:at], row, *self.body.rows[at + 1 :]))

    def without_rows(self, places: Collection[int]) -> Draft:
        return self.with_rows([row for at, row in enumerate(self.body.rows) if at not in places])

    def fixed(self, values: Mapping[int, fmpq]) -> Draft:
        """Without these columns, whose terms move to the sides, and without the rows that only they had."""
        body = self.body
        places = {old: new for new, old in enumerate(j for j in range(len(body.columns)) if j not in values)}

        def kept(vector: Sparse) -> Sparse:
            return {places[j]: a for j, a in vector.items() if j in places}

        rows = []
        for row in body.rows:
            if terms := kept(row.coefficients):
                shift = sum((a * values[j] for j, a in row.coefficients.items() if j in values), ZERO)
                rows.append(_shifted(replace(row, coefficients=terms), -shift))
        smaller = Constraints(
            tuple(body.columns[j] for j in places),
            tuple(rows),
            tuple(body.lower[j] for j in places),
            tuple(body.upper[j] for j in places),
            frozenset(places[j] for j in body.integers if j in places),
        )
        return Draft(smaller, kept(self.costs), self.sense)

    def merged(self, stays: int, goes: int) -> Draft:
        """With one column for two that are taken to be equal."""

        def joined(vector: Sparse) -> Sparse:
            return _with_entry(vector, stays, vector.get(stays, ZERO) + vector.get(goes, ZERO))

        rows = [replace(row, coefficients=joined(row.coefficients)) for row in self.body.rows]
        return replace(self.with_rows(rows), costs=joined(self.costs)).fixed({goes: ZERO})

    def aimed_at(self, point: Sparse) -> Draft:
        """With the sum of the normals that are tight at the point as its objective, which it then maximizes.

        Most separators cut off the relaxation's optimum, and this keeps the optimum where it was.
        """
        costs: Sparse = {}
        for row in self.body.rows_and_bounds():
            level = dot(row.coefficients, point)
            if sign := (level == row.upper) - (level == row.lower):
                for j, a in row.coefficients.items():
                    costs[j] = costs.get(j, ZERO) + (sign * a if self.sense == "maximize" else -sign * a)
        return replace(self, costs={j: a for j, a in costs.items() if a})

    def simpler_rows(self, at: int, witness: Sparse) -> Iterator[Draft]:
        """With one side less, rounded as a whole, or with one simpler number."""
        row = self.body.rows[at]
        terms = row.coefficients
        if row.lower is not None and row.upper is not None:
            yield from (
                self.with_row(at, one) for one in (replace(row, lower=None), replace(row, upper=None))
            )
        largest = max(map(abs, terms.values()), default=ONE)
        for factor in (target / largest for target in _LARGEST_COEFFICIENTS):
            if rounded := {j: b for j, a in terms.items() if (b := nearest(a * factor))}:
                for side in dict.fromkeys([dot(rounded, witness), *_neighbours(_side(row) * factor)]):
                    yield self.with_row(at, _with_side(replace(row, coefficients=rounded), side))
        for j, a in terms.items():
            for value in _simpler(a):
                changed = replace(row, coefficients=_with_entry(terms, j, value))
                if changed.coefficients:
                    # First so that the witness keeps its slack.
                    yield self.with_row(at, _shifted(changed, (value - a) * witness.get(j, ZERO)))
                    yield self.with_row(at, changed)
        yield from (self.with_row(at, _with_side(row, value)) for value in _simpler(_side(row)))

    def simpler_bounds(self, at: int) -> Iterator[Draft]:
        """None of them fixes the column, since that would only hide its part in the fault."""
        body, lower, upper = self.body, self.body.lower, self.body.upper
        for value in _simpler(lower[at] or ZERO):
            if value != upper[at]:
                yield replace(self, body=replace(body, lower=(*lower[:at], value, *lower[at + 1 :])))
        for value in _simpler(upper[at] or ZERO):
            if value != lower[at]:
                yield replace(self, body=replace(body, upper=(*upper[:at], value, *upper[at + 1 :])))

    def simpler_objectives(self) -> Iterator[Draft]:
        largest = max(map(abs, self.costs.values()), default=ONE)
        for factor in (target / largest for target in (0, *_LARGEST_COEFFICIENTS)):
            yield replace(self, costs={j: b for j, a in self.costs.items() if (b := nearest(a * factor))})
        for j, a in self.costs.items():
            yield from (replace(self, costs=_with_entry(self.costs, j, value)) for value in _simpler(a))

    def with_side_moved(self, at: int, share: fmpq) -> Draft:
        """By that share of the row's largest coefficient, in whole steps."""
        row = self.body.rows[at]
        largest = max(map(abs, row.coefficients.values()), default=ONE)
        return self.with_row(at, _shifted(row, nearest(share * largest)))


def nearest(value: fmpq, parts: int = 1) -> fmpq:
    """The nearest multiple of 1 / parts."""
    return fmpq((value * parts + fmpq(1, 2)).floor(), parts)


def _height(values: Collection[fmpq]) -> fmpz:
    return sum((abs(value.p) + value.q - 1 for value in values), fmpz(0))


def _simpler(value: fmpq) -> list[fmpq]:
    """Numbers of less height, the simplest first.

    >>> _simpler(fmpq(-2719))
    [0, -1, -2, -271, -1359, -2000, -2700]
    """
    size = int(abs(value).floor())
    tens = [10 ** max(len(str(fmpz(size))) - digits, 0) for digits in (1, 2)]
    sizes = {0, 1, 2, size // 10, size // 2, *(size - size % unit for unit in tens)}
    sizes |= {max(size - 1, 0), size + 1} if size <= 20 else set()
    choices = [fmpq(whole) for whole in sorted(sizes)]
    choices += [nearest(abs(value), parts) for parts in (2, 10, 100) if value.q > parts]
    return [-new if value < 0 else new for new in choices if _height([new]) < _height([value])]


def _neighbours(value: fmpq) -> tuple[fmpq, fmpq]:
    return fmpq(value.floor()), fmpq(value.ceil())


def _with_entry(vector: Sparse, at: int, value: fmpq) -> Sparse:
    return {j: a for j, a in (vector | {at: value}).items() if a}


def _side(row: Row) -> fmpq:
    return row.lower or ZERO if row.upper is None else row.upper


def _with_side(row: Row, side: fmpq) -> Row:
    return _shifted(row, side - _side(row))


def _shifted(row: Row, shift: fmpq) -> Row:
    def moved(side: Bound) -> Bound:
        return None if side is None else side + shift

    return replace(row, lower=moved(row.lower), upper=moved(row.upper))
