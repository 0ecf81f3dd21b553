"""The points that witnesses stand for, one by one.

A witness with moves is a point and its neighbours. A spread one is a whole polyhedron: the part of the piece
where its tight rows and its integers stay as they are. Where that is small its vertices are found, which
have the simplest entries; elsewhere a step is taken along each of its directions. A ray is added to a point.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, NamedTuple

from flint import fmpq

from exactfacet.arithmetic.numbers import ONE, ZERO
from exactfacet.arithmetic.spaces import Echelon, null_space
from exactfacet.arithmetic.vectors import Sparse, combine, dot, moved, negated, primitive, transposed
from exactfacet.certificates import checker
from exactfacet.certificates.reader import exact, sparse_of
from exactfacet.errors import InternalError
from exactfacet.explanations.record import Record, form_of, number_of, vector_of
from exactfacet.lp.solver import Solver, maximize
from exactfacet.lp.system import Infeasible, Optimal, System

_MOST_NONZEROS_FOR_VERTICES = 1_500
_MOST_COLUMNS_FOR_VERTICES = 60
_MOST_POINTS_TO_REWEIGH = 100
_MOST_VARIABLES_TO_SIMPLIFY = 10


class Generator(NamedTuple):
    """A point or a ray in all the columns of a piece, and its `position` in the kept variables."""

    piece: int
    values: Sparse
    position: Sparse
    is_ray: bool


def _generator(record: Record, index: int, values: Sparse, is_ray: bool) -> Generator:
    """Confirmed again, since it may be one that the certificate only implies."""
    piece = record.pieces[index]
    piece.held(vector_of(values), is_ray, False)
    position = {piece.places[j]: a for j, a in values.items() if j in piece.places}
    return Generator(index, values, position, is_ray)


def _members(record: Record, entry: Any, spreads: bool) -> Iterator[Generator]:
    index, is_ray = entry["piece"], "ray" in entry
    piece = record.pieces[index]
    values = sparse_of(checker.vector(entry["ray" if is_ray else "point"], piece.columns))
    if spreads and entry.get("spread"):
        for member, is_direction in _spread(piece, values, is_ray):
            yield _generator(record, index, member, is_direction)
    yield _generator(record, index, values, is_ray)
    for move in entry.get("moves") or ():
        shifted = moved(values, ONE, sparse_of(checker.vector(move, piece.columns)))
        yield _generator(record, index, shifted, False)


def _spread(piece: checker.Piece, values: Sparse, is_ray: bool) -> Iterator[tuple[Sparse, bool]]:
    """Points and rays that span the smallest face around a witness, each with whether it is a ray."""
    held = sparse_of(kept := piece.held(vector_of(values), is_ray, True))
    forms = [form_of(form) for form in piece.forms]
    lower, upper = (
        [None if side is None else ZERO if is_ray else exact(side) for side in sides]
        for sides in (piece.lower, piece.upper)
    )
    if piece.split and not is_ray:
        k, rhs = piece.split[0], exact(piece.split[1])
        lower[k], upper[k] = (None, rhs) if dot(forms[k], values) <= rhs else (rhs + 1, None)
    for k in kept:
        lower[k] = upper[k] = held.get(k, ZERO)
    rows = zip(forms[piece.width :], lower[piece.width :], upper[piece.width :], strict=True)
    system = System.of(zip(lower[: piece.width], upper, strict=False), rows)
    is_small = system.matrix.nonzeros <= _MOST_NONZEROS_FOR_VERTICES
    if is_small and len(piece.kept) <= _MOST_COLUMNS_FOR_VERTICES and not is_ray:
        yield from _vertices(system, piece.kept)
        return
    levels = system.matrix.with_activities(values)
    for direction in map(primitive, null_space([forms[k] for k in kept], piece.width)):
        rates = system.matrix.with_activities(direction).items()
        ends = ((k, rate, upper[k] if rate > 0 else lower[k]) for k, rate in rates)
        room = min(
            ((end - levels.get(k, ZERO)) / rate for k, rate, end in ends if end is not None), default=ONE
        )
        step = ONE / (ONE / room).ceil()
        yield moved(values, step, direction), is_ray


def _vertices(system: System, kept: list[int]) -> Iterator[tuple[Sparse, bool]]:
    """Each round finds a direction of the projection, or a form that is constant on it."""
    solver, matrix = Solver(system.matrix, use_floats=False), system.matrix
    start = solver.maximize(system, {})
    assert isinstance(start, Optimal)
    yield (first := matrix.columns_of(start.values)), False
    settled: list[Sparse] = []
    for _ in kept:
        form = null_space(settled, len(kept))[0]
        settled.append(form)
        lifted = {kept[j]: a for j, a in form.items()}
        for objective in (lifted, negated(lifted)):
            outcome = solver.maximize(system, objective)
            assert not isinstance(outcome, Infeasible)
            found = matrix.columns_of(outcome.values if isinstance(outcome, Optimal) else outcome.ray)
            direction = moved(found, -ONE, first) if isinstance(outcome, Optimal) else found
            if dot(direction, lifted):
                settled[-1] = {j: direction[column] for j, column in enumerate(kept) if column in direction}
                yield found, not isinstance(outcome, Optimal)
                break


def _complexity(point: Generator) -> tuple[int, int]:
    return max((int(a.q) for a in point.position.values()), default=1), len(point.position)


def independent_points(record: Record, entries: list[Any], count: int) -> list[Generator]:
    """So many affinely independent points among those that the witnesses stand for, the simplest first."""
    members = [member for entry in entries for member in _members(record, entry, spreads=True)]
    points = sorted((member for member in members if not member.is_ray), key=_complexity)
    for ray in (member for member in members if member.is_ray):
        start = next((point for point in points if point.piece == ray.piece), points[0])
        if start.piece == ray.piece:
            shifted = moved(start.values, ONE, primitive(ray.values))
            points.append(_generator(record, ray.piece, shifted, False))
        else:
            # The hull of a union is closed, so it has the rays of every piece at each of its points.
            points.append(Generator(-1, {}, moved(start.position, ONE, primitive(ray.position)), False))
    points.sort(key=_complexity)
    chosen, directions = points[:1], Echelon([])
    for point in points[1:]:
        if len(chosen) == count:
            break
        if rest := directions.reduce(moved(point.position, -ONE, points[0].position)):
            directions.append(min(rest), rest)
            chosen.append(point)
    if len(chosen) != count:
        raise InternalError(f"the witnesses give {len(chosen)} affinely independent points, not {count}")
    return sorted(chosen, key=lambda point: [(j, -a) for j, a in sorted(point.position.items())])


def weighted_points(record: Record, entries: list[Any]) -> list[tuple[fmpq, Generator]]:
    """Points and rays with the same weighted sum as the witnesses, and few of them where that is cheap."""
    weights, members = list[fmpq](), list[Generator]()
    for entry in entries:
        group = list(_members(record, entry, spreads=False))
        weights += [number_of(entry.get("weight", "1")) / len(group)] * len(group)
        members += group
    size = len(record.names)
    if 1 < len(members) <= _MOST_POINTS_TO_REWEIGH:
        if size <= _MOST_VARIABLES_TO_SIMPLIFY:
            for entry in (entry for entry in entries if "point" in entry):
                members += _members(record, entry | {"spread": True, "moves": None}, spreads=True)
        vectors = [member.position | ({} if member.is_ray else {size: ONE}) for member in members]
        total = combine(dict(enumerate(weights)), vectors)
        sums = [total.get(j, ZERO) for j in range(size + 1)]
        rows = zip(transposed(vectors, size + 1), sums, sums, strict=True)
        simplicity = {k: -fmpq(_complexity(member)[0].bit_length()) for k, member in enumerate(members)}
        outcome = maximize(System.of([(ZERO, None)] * len(members), rows), simplicity, use_floats=False)
        assert isinstance(outcome, Optimal)
        weights = [outcome.values.get(k, ZERO) for k in range(len(members))]
    return [(weight, member) for weight, member in zip(weights, members, strict=True) if weight]
