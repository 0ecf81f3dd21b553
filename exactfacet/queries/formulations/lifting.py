"""Sequential lifting of a cut from a face on which some variables are fixed.

Let a . x <= b be valid where x_j = v, with the later variables still fixed, and let d be x_j - v if x_j can
rise and v - x_j if it can only fall. Then a . x - t d <= b is valid just for t at least the supremum of
(a . x - b) / d over the points with d > 0, which `geometry.turning` finds. Nothing depends on the
kind of variable.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, fields, replace
from typing import Any

from flint import fmpq

from exactfacet.activity import report
from exactfacet.arithmetic.numbers import ONE, ZERO, Floats, floats_from, report_rounding, to_rational
from exactfacet.arithmetic.vectors import Sparse, add_multiple, negated, scaled
from exactfacet.certificates.evidence import Maximum, Proof, Witness
from exactfacet.deadline import time_limited
from exactfacet.errors import InputError, LimitReachedError
from exactfacet.geometry.hull import Hull
from exactfacet.geometry.turning import turn
from exactfacet.queries.certifying import certify
from exactfacet.queries.common import Method, check_method, hull_of
from exactfacet.queries.results import Certification, Proven
from exactfacet.queries.starting import take_start
from exactfacet.queries.verdicts import Verdict
from exactfacet.sets.linear import Inequality, Vector, name_of
from exactfacet.sets.parsing import as_inequality
from exactfacet.sets.polyhedron import (
    Polyhedron,
    named,
    to_sparse,
)
from exactfacet.syntax.names import select_names, split_names, unquoted
from exactfacet.syntax.points import assignments


@dataclass(frozen=True, kw_only=True, repr=False)
class Lifting(Certification):
    """The result of `certify` for the lifted cut, which is `written`, in the scale and sense of the first.

    Attributes:
        lifted: The coefficient in `written` of each variable that was lifted, in the order of lifting.
        notes: Sentences on what did not go as asked: an invalid start, a variable that cannot move, a limit.
    """

    lifted: Vector = field(repr=False)
    notes: tuple[str, ...] = field(default=(), repr=False)

    def to_json(self) -> dict[str, Any]:
        """The object that `--json` prints."""
        return super().to_json() | {"lifted": self.lifted.to_json(), "notes": list(self.notes)}


def lift(
    polyhedron: Polyhedron,
    cut: Any,
    order: Any = None,
    *,
    method: Method = "auto",
    no_float: bool = False,
    time_limit: float | None = None,
    floats: Floats = "decimal",
    nearest_fraction: int | None = None,
    start: Any = None,
) -> Lifting:
    """Give each variable in turn the strongest coefficient that keeps a cut valid, and classify the result.

    Args:
        polyhedron: Any set.
        cut: An inequality that is valid where the variables of `order` are fixed.
        order: The variables, each fixed at 0 or at the value given: text such as `"x, y=1, z*"`, a map, or
            a list of names and pairs. By default all that the cut lacks, in the set's order.
        method: The witnesses of the rank test, as for `certify`.
        no_float: Use no floating-point solver, even to guess.
        time_limit: Seconds after which the verdict is `undecided`.
        floats: Read a decimal as written (`"decimal"`) or as its nearest double (`"binary"`).
        nearest_fraction: Read each decimal as the nearest fraction with at most this denominator.
        start: A known solution of an integer model, as a file or a point, for the search to begin at.

    Returns:
        The lifted cut with its verdict. A cut that is `invalid` at the start comes back as it was.

    Raises:
        InputError: A name is unknown or repeated, no point has the fixed values, or a variable is fixed
            between its extremes and no coefficient is valid on both sides.

    >>> rows = ["2 x + 2 y + 3 z <= 3", "0 <= x <= 1", "0 <= y <= 1", "0 <= z <= 1"]
    >>> lift(Polyhedron.from_inequalities(rows, integers=True), "x + y <= 1", "z")
    <Lifting facet: cut=x + y + z <= 1, dimension=3, face_dimension=2>
    """
    check_method(hull_of(polyhedron, no_float), method)
    floats = floats_from(floats, nearest_fraction)
    seed = as_inequality(cut, polyhedron.variables, floats)
    if order is None:
        order = {name: 0 for name in polyhedron.variables if name not in seed.coefficients}
    lifter = _Lifter(polyhedron, seed, fixed_values(order, polyhedron, floats), no_float)
    with time_limited(take_start(polyhedron, start, no_float, time_limit, floats)):
        try:
            lifter.run()
        except LimitReachedError as error:
            lifter.notes.append(f"{error} before these were lifted: {', '.join(lifter.fixed) or 'none'}")
            result = _undecided(polyhedron, lifter.cut)
        else:
            result = certify(polyhedron, lifter.cut, method=method, no_float=no_float)
    given = {entry.name: getattr(result, entry.name) for entry in fields(Certification)}
    return Lifting(**given, lifted=Vector(lifter.lifted), notes=tuple(lifter.notes))


def fixed_values(order: Any, polyhedron: Polyhedron, floats: Floats) -> dict[str, fmpq]:
    """The value of each variable of an order. A glob stands for its matches, in the set's order.

    >>> fixed_values("y=1, x*", Polyhedron.from_inequalities(["x1 + x2 <= y"]), "decimal")
    {'y': 1, 'x1': 0, 'x2': 0}
    """
    variables, values = polyhedron.variables, {}
    known = set(variables)
    if isinstance(order, str):
        order = [order] if order in known else split_names(order) if order.strip() else []
    if isinstance(order, set | frozenset | bytes) or not isinstance(order, Iterable):
        raise InputError("an order is text such as 'x, y=1', a map, or a list of names and pairs")
    for entry in order.items() if isinstance(order, Mapping) else order:
        pairs: list[Any] = [entry if isinstance(entry, tuple | list) else (entry, 0)]
        if isinstance(entry, str) and entry not in known:
            pairs = [(unquoted(entry), 0)]
            if "=" in entry and unquoted(entry) == entry:
                pairs = list(assignments(entry).items())
        for pair in pairs:
            if len(pair) != 2:
                raise InputError("a pair in an order is a name and its value")
            pattern = name_of(pair[0])
            matches = {pattern} if pattern in known else select_names([pattern], variables)
            for name in sorted(matches, key=variables.index):
                if name in values:
                    raise InputError(f"the variable {name!r} stands twice in the order")
                values[name] = to_rational(pair[1], floats)
    report_rounding(floats)
    return values


def _undecided(polyhedron: Polyhedron, cut: Inequality) -> Certification:
    """A cut that is lifted in part says nothing of the whole set, so it gets no verdict."""
    return Certification(
        verdict=Verdict.UNDECIDED,
        name=cut.name,
        cut=cut.normalized(),
        written=cut,
        dimension=None,
        face_dimension=None,
        best_rhs=None,
        witness=None,
        violation=None,
        relative_violation=None,
        proven=Proven(dimension=(-1, len(polyhedron.variables)), best_rhs=(None, None)),
        polyhedron=polyhedron,
        _proof=Proof({}),
    )


class _Lifter:
    """`_row` is the cut in homogeneous form, `_row . (x, 1) <= 0`. It is valid where `fixed` holds."""

    def __init__(
        self, polyhedron: Polyhedron, seed: Inequality, fixed: dict[str, fmpq], no_float: bool
    ) -> None:
        self._polyhedron, self._seed, self._no_float = polyhedron, seed, no_float
        self._sign, self._size = ONE if seed.sense == "<=" else -ONE, len(polyhedron.variables)
        self._row = scaled(to_sparse(polyhedron, seed.coefficients), self._sign)
        add_multiple(self._row, -self._sign * to_rational(seed.rhs), {self._size: ONE})
        self.fixed = fixed
        self.lifted: dict[str, fmpq] = {}
        self.notes: list[str] = []

    @property
    def cut(self) -> Inequality:
        row, seed = scaled(self._row, self._sign), self._seed
        rhs = -row.pop(self._size, ZERO)
        return Inequality(named(self._polyhedron.variables, row), rhs, seed.sense, seed.name)

    def _face(self, fixed: dict[str, fmpq]) -> Hull:
        return hull_of(self._polyhedron.fix(fixed) if fixed else self._polyhedron, self._no_float)

    def run(self) -> None:
        if not self.fixed or not self._starts_valid():
            return
        for name, value in list(self.fixed.items()):
            report(f"lifting {name}", is_step=True)
            face = self._face({other: level for other, level in self.fixed.items() if other != name})
            position = self._polyhedron.variables.index(name)
            with face.working(None):
                self._release(face, name, face.homogeneous({position: ONE}, value))
            self.lifted[name] = self._sign * self._row.get(position, ZERO)
            del self.fixed[name]

    def _starts_valid(self) -> bool:
        face, any_point = self._face(self.fixed), {self._size: ONE}
        if _violator(face, any_point) is None:
            if _violator(self._face({}), any_point) is not None:
                raise InputError(f"there is no face to lift from: no point has {_words(self.fixed)}")
        elif _violator(face, self._row) is None:
            return True
        else:
            self.notes.append(f"the cut is not valid where {_words(self.fixed)}, so it was not lifted")
        return False

    def _release(self, face: Hull, name: str, offset: Sparse) -> None:
        for distance in (offset, negated(offset)):
            if (start := _violator(face, distance)) is not None:
                break
        else:
            self.notes.append(f"{name} cannot move at its turn, so its coefficient is left as it is")
            return

        def maximum_of(row: Sparse) -> Maximum:
            if (found := face.maximum_of(row)).unproven_ray:
                raise LimitReachedError("a ray was met that the separator cannot confirm")
            return found

        if (t := turn(face, self._row, negated(distance), start, maximum_of).t) is None:
            raise InputError(
                f"no coefficient of {name!r} is valid on both sides of {self.fixed[name]}; "
                "lift it from its least or its greatest value"
            )
        add_multiple(self._row, -t, distance)


def _violator(hull: Hull, row: Sparse) -> Witness | None:
    """Any point or ray against a homogeneous row. Raises LimitReachedError."""
    form, rhs = hull.relation(row)
    with hull.working(None):
        hull.decide_validity(form, rhs, found := Maximum())
    return replace(found, unproven_ray=None).violator(rhs)


def _words(fixed: dict[str, fmpq]) -> str:
    words = [f"{name} = {value}" for name, value in fixed.items()]
    return ", ".join(words[:12]) + f" and {len(words) - 12:,} more values" * (len(words) > 12)
