"""Writing the formats of cdd, lrs and PORTA, which know variables by position alone."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from flint import fmpq

from exactfacet.arithmetic.numbers import ONE, ZERO, to_rational
from exactfacet.arithmetic.vectors import Sparse, dense, negated
from exactfacet.deadline import time_limited
from exactfacet.errors import LimitReachedError
from exactfacet.formats.text import warn
from exactfacet.sets.linear import exact_values
from exactfacet.sets.pieces import Constraints, Generators, Piece
from exactfacet.sets.polyhedron import Polyhedron, kept_columns
from exactfacet.syntax.names import default_names

SECONDS_FOR_A_VALID_POINT = 5


def one_sided(body: Constraints) -> Iterator[tuple[Sparse, str, fmpq]]:
    """The rows and then the bounds, each as an equation or as up to two inequalities."""
    for row in body.rows_and_bounds():
        if row.lower is not None and row.lower == row.upper:
            yield row.coefficients, "=", row.lower
            continue
        if row.lower is not None:
            yield row.coefficients, ">=", row.lower
        if row.upper is not None:
            yield row.coefficients, "<=", row.upper


def cdd_matrix(body: Constraints | Generators) -> tuple[list[list[fmpq]], list[int]]:
    """The rows as cdd has them, and those of its linearity, counted from 0."""
    width = len(body.columns)
    if isinstance(body, Generators):
        # Without a point the set is empty, whereas cdd would start the rays from the origin.
        directions = body.rays + body.lines if body.vertices else ()
        rows = [[ONE, *dense(vertex, width)] for vertex in body.vertices]
        rows += [[ZERO, *dense(direction, width)] for direction in directions]
        return rows, list(range(len(body.vertices) + len(body.rays), len(rows)))
    relations = list(one_sided(body))
    rows = [
        [-rhs, *dense(terms, width)] if sense == ">=" else [rhs, *dense(negated(terms), width)]
        for terms, sense, rhs in relations
    ]
    return rows, [at for at, (_, sense, _) in enumerate(relations) if sense == "="]


def cdd_objective(polyhedron: Polyhedron, columns: Sequence[str]) -> list[fmpq]:
    """The objective's constant and then its coefficients; empty if there is none."""
    if polyhedron.objective is None:
        return []
    costs = exact_values(polyhedron.objective.coefficients)
    return [to_rational(polyhedron.objective.constant), *(costs.get(name, ZERO) for name in columns)]


def cdd_lines(polyhedron: Polyhedron, body: Constraints | Generators) -> Iterator[str]:
    _warn_of_names(body.columns)
    rows, linearity = cdd_matrix(body)
    yield "V-representation" if isinstance(body, Generators) else "H-representation"
    if linearity:
        yield _words("linearity", len(linearity), *(at + 1 for at in linearity))
    yield "begin"
    yield _words(len(rows), len(body.columns) + 1, "rational")
    yield from (_words(*row) for row in rows)
    yield "end"
    if polyhedron.objective is not None:
        yield _words(polyhedron.objective.sense, *cdd_objective(polyhedron, body.columns))
    if polyhedron.variables != body.columns:
        kept = kept_columns(polyhedron, Piece(body))
        yield _words("project", len(kept), *(at + 1 for at in kept))


def ieq_lines(polyhedron: Polyhedron, body: Constraints) -> Iterator[str]:
    yield from _porta_start(polyhedron)
    if point := _valid_point(body):
        yield from ("VALID", _words(*point), "")
    yield "INEQUALITIES_SECTION"
    for number, (terms, sense, rhs) in enumerate(one_sided(body), 1):
        left = "".join(f"{'+' if terms[at] > 0 else ''}{terms[at]}x{at + 1}" for at in sorted(terms))
        yield _words(
            f"({number})", left or ("0x1" if body.columns else "0"), "==" if sense == "=" else sense, rhs
        )
    yield "END"


def _valid_point(body: Constraints) -> list[fmpq] | None:
    """A point of the set, which PORTA needs where the origin is none."""
    sides = [*zip(body.lower, body.upper, strict=True), *((row.lower, row.upper) for row in body.rows)]
    if all((lower is None or lower <= 0) and (upper is None or upper >= 0) for lower, upper in sides):
        return None
    from exactfacet.lp.solver import maximize
    from exactfacet.lp.system import Infeasible
    from exactfacet.sets.extended import piece_system

    system = piece_system(Piece(body))
    try:
        with time_limited(SECONDS_FOR_A_VALID_POINT):
            outcome = maximize(system, {}, use_floats=True)
    except LimitReachedError:
        warn("no point of the set was found in time, so the file lacks the VALID point that PORTA needs")
        return None
    if isinstance(outcome, Infeasible):
        warn("the set is empty, so the file lacks the VALID point that PORTA needs")
        return None
    return [outcome.values.get(at, ZERO) for at in range(len(body.columns))]


def poi_lines(polyhedron: Polyhedron, body: Generators) -> Iterator[str]:
    yield from _porta_start(polyhedron)
    # Leaving out a coordinate of every generator is the projection.
    kept = kept_columns(polyhedron, Piece(body))
    rays = (*body.rays, *body.lines, *map(negated, body.lines)) if body.vertices else ()
    for section, vectors in (("CONV_SECTION", body.vertices), ("CONE_SECTION", rays)):
        if vectors or section == "CONV_SECTION":
            yield section
        for number, vector in enumerate(vectors, 1):
            yield _words(f"({number})", *(vector.get(at, ZERO) for at in kept))
    yield "END"


def _porta_start(polyhedron: Polyhedron) -> list[str]:
    _warn_of_names(polyhedron.variables)
    objective = polyhedron.objective
    if objective is not None and (objective.coefficients or objective.constant):
        warn("PORTA's formats hold no objective, so it is left out")
    return [f"DIM = {len(polyhedron.variables)}", ""]


def _warn_of_names(names: tuple[str, ...]) -> None:
    for old, new in zip(names, default_names(len(names)), strict=True):
        if old != new:
            warn(
                f"this format holds no names: the variables become x1, x2, ... in order, so {old!r} is {new}"
            )
            return


def _words(*words: object) -> str:
    return " ".join(map(str, words))
