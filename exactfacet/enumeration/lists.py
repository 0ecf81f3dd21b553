"""The facets and the generators of any kind of set, with the evidence for each.

Rows are homogeneous: h . (x, 1) <= 0. Each facet of a plain polyhedron is one of its rows, and the facets of
a list of points come from the dual cone. So do those of an integer model with few points, once they are
listed. For any other set, list the facets of an inner hull, and add a point beyond each that is not valid,
until all are. That work follows the size of the answer, not that of the vertex set behind a projection.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cached_property

from exactfacet.activity import report
from exactfacet.arithmetic.numbers import ONE
from exactfacet.arithmetic.spaces import independent_positions, null_space
from exactfacet.arithmetic.vectors import Sparse, dot, negated, primitive, scaled
from exactfacet.certificates import checker
from exactfacet.certificates.evidence import DimensionProof, Proof, Trees, Witness
from exactfacet.certificates.list_checker import IntegerPoints, TooLargeError
from exactfacet.certificates.writer import set_json
from exactfacet.deadline import check_deadline
from exactfacet.enumeration.cones import Dual, Workers, extreme_among, find_dual, sparse_row
from exactfacet.geometry.cells import GeneratorCell
from exactfacet.geometry.hull import Hull
from exactfacet.geometry.own_rows import identity, own_rows, plain_cell
from exactfacet.sets.enumeration import GeneratorLists, has_few_vertices
from exactfacet.sets.polyhedron import Polyhedron

# With more possible vertices, it is quicker to let an inner hull grow.
_MOST_INTEGER_POINTS = 50_000


class _TimedPoints(IntegerPoints):
    def spend(self, steps: int) -> None:
        # A step is much cheaper than a look at the clock.
        if self.steps_left % 2**16 < steps:
            check_deadline()
        super().spend(steps)


def _key(row: Sparse) -> tuple[object, ...]:
    """Of a row in integers, which hash much faster than rationals."""
    return tuple(sorted((k, value.p) for k, value in row.items()))


def _is_integer_point(witness: Witness) -> bool:
    return not witness.is_ray and all(value.q == 1 for value in witness.position.values())


def vector_outside(hull: Hull, vectors: list[Sparse]) -> Witness | None:
    """A point or a ray of the set that is no combination of these homogeneous vectors of its affine hull."""
    equations = null_space(vectors, hull.size + 1)
    row = next(filter(None, map(hull.affine_hull.reduce, equations)), None)
    return None if row is None else hull.violator(row) or hull.violator(negated(row))


class Lists:
    """Filled in as the work goes, so that a limit leaves in `facets` those that are proven.

    `inner` has points and rays of the set. They generate it once `has_all_facets`, unless the set is plain.
    After a limit, `orbit_sizes` may have the size of the class of each of the first facets.
    """

    def __init__(self, polyhedron: Polyhedron, hull: Hull, workers: Workers) -> None:
        self._polyhedron, self.hull, self._workers = polyhedron, hull, workers
        self.facets: list[Sparse] = []
        self.has_all_facets = False
        self.orbit_sizes: list[int] = []
        self.generators: GeneratorLists | None = None
        self.inner: list[Witness] = []
        self.is_of_points = all(isinstance(cell, GeneratorCell) for cell in hull.cells)
        self.is_plain = not self.is_of_points and plain_cell(hull) is not None
        self._evidence: dict[object, tuple[Trees, DimensionProof | None]] = {}

    @cached_property
    def places(self) -> list[int]:
        """Homogeneous coordinates on the affine hull, the constant first."""
        return [self.hull.size, *self.hull.free_positions]

    @cached_property
    def integer_points(self) -> list[Witness]:
        """Those that may be vertices, in the kept variables, if all columns are integer and they are few."""
        hull = self.hull
        if hull.piece_count > 1 or len(hull.cells[0].piece.integers) < max(1, hull.cells[0].piece.width):
            return []
        report("listing the integer points", is_step=True)
        stated = set_json(self._polyhedron)
        piece = checker.Piece(stated["pieces"][0], checker.name_positions(stated["variables"]))
        try:
            points = _TimedPoints(piece).possible_vertices()
        except TooLargeError:
            return []
        if len(points) > _MOST_INTEGER_POINTS:
            return []
        return [Witness(0, {}, sparse_row(point[:-1], range(hull.size))) for point in points]

    @cached_property
    def _own_generators(self) -> list[Witness]:
        if not self.is_of_points:
            return self.integer_points
        cells = (cell for cell in self.hull.cells if cell.number not in self.hull.empty)
        return [g for cell in cells if isinstance(cell, GeneratorCell) for g in cell.generators]

    @cached_property
    def by_identity(self) -> dict[object, Sparse]:
        """All facets, each under what it shares with its multiples and its sums with equations."""
        self.find_facets()
        return {identity(self.hull, row): row for row in self.facets}

    def _vectors(self, witnesses: Iterable[Witness]) -> list[Sparse]:
        return [witness.homogeneous(self.hull.size) for witness in witnesses]

    def find_facets(self) -> None:
        if self.has_all_facets:
            return
        hull = self.hull
        hull.find_dimension()
        self.facets = []
        self.inner = self._own_generators or [replace(w, spread=False) for w in hull.whole.witnesses]
        if hull.is_empty:
            pass
        elif self._own_generators:
            report(f"finding the facets of {len(self.inner):,} points", is_step=True)
            self._add_inner_facets(self.facets)
        elif self.is_plain:
            self._test_own_rows()
        else:
            self._grow()
        self.has_all_facets = True

    def _add_inner_facets(self, rows: list[Sparse]) -> None:
        dual = Dual()
        try:
            find_dual(self._vectors(self.inner), self.places, dual, self._workers)
        finally:
            # The cone over an unbounded set can have a facet at infinity.
            rows += [negated(normal) for normal in dual.rays if normal.keys() != {self.hull.size}]
            # The search's symmetries are the affine ones where all generators are integer points.
            if dual.orbit_sizes and rows is self.facets and all(map(_is_integer_point, self.inner)):
                self.orbit_sizes = dual.orbit_sizes

    def _test_own_rows(self) -> None:
        hull = self.hull
        for row in own_rows(hull) or ():
            form, rhs = hull.relation(row)
            if not form or hull.is_equation(form, rhs):
                continue
            if (best := hull.maximum_of(row)).value == rhs:
                hull.find_face(form, rhs, face := DimensionProof(most=hull.whole.most - 1))
                if face.least == hull.whole.most - 1:
                    self._evidence[_key(row)] = best.trees, face
                    self.facets.append(row)

    def _grow(self) -> None:
        while (outside := vector_outside(self.hull, self._vectors(self.inner))) is not None:
            self.inner = [*self.inner, outside]
        while True:
            count, rows = len(self.inner), list[Sparse]()
            self._add_inner_facets(rows)
            beyond: list[Sparse] = []
            for row in rows:
                report(
                    f"{len(self.facets):,} facets are proven; the hull of {count:,} points has {len(rows):,}"
                )
                if _key(row) in self._evidence or any(dot(row, vector) > 0 for vector in beyond):
                    continue
                found = self.hull.maximum_of(row)
                if (violator := found.violator(self.hull.relation(row)[1])) is not None:
                    self.inner = [*self.inner, violator]
                    beyond += self._vectors([violator])
                else:
                    self._evidence[_key(row)] = found.trees, None
                    self.facets.append(row)
            if len(self.inner) == count:
                return

    def facet_proof(self, row: Sparse) -> Proof:
        """That a row of `facets` is valid and spans a facet. A list of points needs no such proof."""
        trees, face = self._evidence[_key(row)]
        if face is None:
            tight = [w for w in self.inner if not dot(row, w.homogeneous(self.hull.size))]
            chosen = [tight[k] for k in independent_positions(self._vectors(tight))]
            face = DimensionProof(
                len(chosen) - 1, len(chosen) - 1, [replace(w, spread=False) for w in chosen]
            )
        return Proof({}, face=face, valid=trees)

    def find_generators(self) -> GeneratorLists:
        if self.generators is None:
            self.hull.find_dimension()
            vectors, lines = ([], []) if self.hull.is_empty else self._extreme_rays_and_lines()
            size = self.hull.size
            points = (scaled(vector, ONE / vector[size]) for vector in vectors if size in vector)
            self.generators = GeneratorLists(
                [{k: a for k, a in point.items() if k != size} for point in points],
                [primitive(vector) for vector in vectors if size not in vector],
                list(map(primitive, lines)),
            )
        return self.generators

    def _given_rows(self) -> Iterator[Sparse]:
        """Those of a plain set. Unlike `own_rows`, this spends no time on telling repeated ones apart."""
        (cell,) = self.hull.cells
        for variable, side, low, _ in cell.system.sides():
            row = self.hull.homogeneous(cell.witness(cell.system.matrix.form(variable)).position, side)
            yield row if low is None else negated(row)

    def _extreme_rays_and_lines(self) -> tuple[list[Sparse], list[Sparse]]:
        hull = self.hull
        if self._own_generators and all(
            not g.is_ray and {*g.position.values()} <= {ONE} for g in self._own_generators
        ):
            # Corners of the unit cube are extreme, whatever the facets are.
            return list({frozenset(v): v for v in self._vectors(self._own_generators)}.values()), []
        if not self.is_plain:
            self.find_facets()
        rows = self.facets if self.has_all_facets else self._given_rows()
        normals = [{hull.size: ONE}, *(negated(hull.affine_hull.reduce(row)) for row in rows)]
        if self.is_plain or has_few_vertices(len(self.places) - 1, len(normals)):
            find_dual(normals, self.places, dual := Dual(), self._workers)
            complete = hull.affine_hull.complete
            return list(map(complete, dual.rays)), list(map(complete, dual.lines))
        vectors = self._vectors(self.inner)
        extreme, flat = extreme_among(vectors, normals, self.places)
        return [vectors[k] for k in extreme], [vectors[k] for k in flat]
