"""What an integer hull has learnt, as JSON data that another process or a later run can take in.

    points, rays, moves   vectors by column number
    home                  the point that most moves were found from
    cuts                  for each proven cut its `terms`, its `rhs` and the `tree` that proves it
    proof                 the section `set` or `empty` of a certificate, once the dimension is settled

Points, rays and moves are always checked exactly. Proofs that come from a file go through the checker.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import replace

from flint import fmpq

from exactfacet.arithmetic.numbers import number_text
from exactfacet.arithmetic.vectors import Sparse
from exactfacet.certificates import checker
from exactfacet.certificates.evidence import (
    DimensionProof,
    Lemma,
    Proof,
    Witness,
)
from exactfacet.certificates.reader import tree_from_json
from exactfacet.certificates.writer import Json, proof_json, set_json
from exactfacet.deadline import check_deadline
from exactfacet.errors import InputError
from exactfacet.geometry.witnesses import with_moves
from exactfacet.integer import parameters
from exactfacet.integer.hull import IntegerHull
from exactfacet.integer.model.rows import Move, Point, level_of
from exactfacet.integer.proof.facts import Derivation, Form, ProvenCut, assemble, variables_of
from exactfacet.sets.polyhedron import Polyhedron


class Knowledge:
    """The way into and out of one hull. It remembers what has passed, so that `news` repeats nothing."""

    def __init__(self, polyhedron: Polyhedron, hull: IntegerHull) -> None:
        self.polyhedron, self.hull = polyhedron, hull
        self._model, self._pool = hull.model, hull.pool
        self._columns = {str(j): j for j in range(hull.model.width)}
        self._passed: set[object] = set()
        self._checker: checker.Checker | None = None

    @property
    def is_settled(self) -> bool:
        return self.hull.whole.dimension is not None

    def news(self, room: int = parameters.NUMBERS_TO_SHARE) -> Json:
        """What the hull has found since the last call of `news` or `learn`; at first, all that it knows.

        Args:
            room: About how many numbers the points may take, and as many the proven cuts.

        >>> import exactfacet as ef
        >>> from exactfacet.queries.common import hull_of
        >>> first, second = (ef.Polyhedron.from_inequalities(["0 <= 2 x <= 3"], integers=["x"]) for _ in "ab")
        >>> _ = ef.describe(first)
        >>> taught = Knowledge(second, hull_of(second, False))
        >>> taught.learn(Knowledge(first, hull_of(first, False)).news())
        >>> taught.hull.whole.dimension, taught.news()
        (1, {})
        """
        pool, passed = self._pool, self._passed
        points = [point for key, point in pool.points.items() if key not in passed]
        found: Json = {
            "points": [self._point_json(point) for point in points[-1 - room // max(1, self._model.size) :]],
            "rays": [_vector_json(ray) for at, ray in enumerate(pool.rays) if at not in passed],
            "moves": [_vector_json(move) for key, (move, _) in pool.moves.items() if key not in passed],
            "cuts": list(self._cuts_json(room))[::-1],
        }
        if pool.reference is not None and "home" not in passed:
            found["home"] = [self._point_json(pool.reference)]
        if self.is_settled and "proof" not in passed:
            whole = None if self.hull.empty else self.hull.whole
            found["proof"] = proof_json(self.polyhedron, Proof(self.hull.empty, whole))
        self._mark()
        return {key: value for key, value in found.items() if value}

    def learn(self, data: Json, is_trusted: bool = False) -> None:
        """Take in the `news` of a hull of the same set.

        Args:
            data: It may be damaged or false.
            is_trusted: Spare its proofs the checker, since they come straight from a worker.

        Raises:
            InputError: Some part is malformed or false. That part and those after it are not taken.
        """
        try:
            self._learn(data, is_trusted)
        except (
            checker.RejectedError,
            LookupError,
            TypeError,
            ValueError,
            AttributeError,
            ArithmeticError,
        ) as error:
            raise InputError(f"what is stored about the set does not hold: {error}") from None
        finally:
            self._mark()

    def _mark(self) -> None:
        pool = self._pool
        self._passed = {*pool.points, *pool.moves, *range(len(pool.rays)), *(cut.fact for cut in pool.cuts)}
        self._passed.update(["home"] * (pool.reference is not None), ["proof"] * self.is_settled)

    def _point_json(self, point: Point) -> dict[str, str]:
        return _vector_json(self._model.columns_of(point))

    def _cuts_json(self, room: int) -> Iterator[Json]:
        for cut in reversed(self._pool.cuts):
            if (fact := cut.fact) in self._passed:
                continue
            parts = [fact, *fact.closure()]
            steps = (step for part in parts for step in part.steps if not isinstance(step, Derivation))
            if (size := sum(len(list(variables_of(step))) for step in steps)) <= room:
                room -= size
                tree = assemble(Derivation(fact.steps[1:], fact.forms, fact.needs), self._model.size)
                (written,) = proof_json(self.polyhedron, Proof({}, valid={0: tree}))["valid"]
                yield {"terms": _vector_json(cut.form.terms), "rhs": number_text(cut.rhs), "tree": written}

    def _learn(self, data: Json, is_trusted: bool) -> None:
        pool, model = self._pool, self._model
        for entry in data.get("home", ()):
            reference = pool.add(self._point(entry))
            pool.reference = pool.reference or reference
        if "proof" in data and not self.is_settled:
            self._learn_dimension(data["proof"], is_trusted)
        for entry in data.get("points", ()):
            check_deadline()
            pool.add(self._point(entry))
        for ray in map(self._vector, data.get("rays", ())):
            sides = ((model.upper if shift > 0 else model.lower)[k] for k, shift in model.effect(ray).items())
            _require(ray and all(side is None for side in sides), "a ray leaves the set")
            pool.add_ray(ray)
        for entry in data.get("moves", ()):
            move: Move = {j: level_of(step) for j, step in self._vector(entry).items()}
            _require(
                all(isinstance(move[j], int) for j in model.integers & move.keys()), "a move is fractional"
            )
            pool.add_move(move)
        for entry in data.get("cuts", ()):
            check_deadline()
            pool.add_cut(self._cut(entry, is_trusted))

    def _learn_dimension(self, proof: Json, is_trusted: bool) -> None:
        hull = self.hull
        if proof.get("empty"):
            if not is_trusted:
                self._checker_of({"empty": proof["empty"]})
            hull.empty[0], hull.whole = tree_from_json(proof["empty"][0]), DimensionProof(most=-1)
            return
        section = proof["set"]
        dimension = hull.size - len(section.get("equations", ()))
        if not is_trusted:
            self._checker_of({"set": section}, {"dimension": dimension}).whole_set()
        whole = DimensionProof(dimension, dimension, list(map(self._witness, section["witnesses"])))
        points = [witness for witness in whole.witnesses if not witness.is_ray]
        _require(sum(witness.weight for witness in points) == 1, "the weights do not sum to 1")
        places = {name: place for place, name in enumerate(self.polyhedron.variables)}
        for entry in section.get("equations", ()):
            form = {places[name]: a for name, text in entry["coefficients"].items() if (a := fmpq(text))}
            whole.equations.append(hull.homogeneous(form, fmpq(entry["rhs"])))
        if whole.equations:
            whole.point_trees = {0: tree_from_json(section["points"][0])}
        self._pool.add(self._model.point(points[0].values))
        hull.whole = whole

    def _cut(self, entry: Json, is_trusted: bool) -> ProvenCut:
        form, rhs = self._form(self._vector(entry["terms"])), level_of(fmpq(entry["rhs"]))
        if not is_trusted:
            places = {column: place for place, column in enumerate(self.hull.cell.kept)}
            terms: checker.Vector = {places[j]: a for j, a in form.terms.items()}
            self._checker_of({"valid": [entry["tree"]]}).prove_valid((terms, checker.number(entry["rhs"])))
        tree = tree_from_json(entry["tree"])
        proof = Derivation(tree.steps, list(map(self._form, tree.forms)))
        return ProvenCut(form, rhs, proof.as_fact(Lemma(self._model.size + len(tree.forms), "<=", rhs), form))

    def _checker_of(self, proof: Json, claim: Json | None = None) -> checker.Checker:
        """It has confirmed the trees of empty pieces, and can be asked about the other parts."""
        stated = {"format": checker.FORMATS[-1], "set": set_json(self.polyhedron), "claim": claim or {}}
        self._checker = checker.Checker(stated | {"proof": proof}, self._checker)
        return self._checker

    def _vector(self, entries: Json) -> Sparse:
        return {self._columns[key]: value for key, text in entries.items() if (value := fmpq(text))}

    def _form(self, vector: Mapping[int, fmpq | int]) -> Form:
        _require(all(a.denominator == 1 for a in vector.values()), "a form is not in integers")
        return Form({j: int(a) for j, a in vector.items()})

    def _point(self, entries: Json) -> Point:
        point = self._model.point(self._vector(entries))
        _require(self._model.contains(point), "a point is not in the set")
        return point

    def _witness(self, entry: Json) -> Witness:
        cell, weight = self.hull.cell, fmpq(entry.get("weight", "1"))
        values = self._vector(entry["ray" if "ray" in entry else "point"])
        if entry.get("moves"):
            return with_moves(cell, values, list(map(self._vector, entry["moves"])), weight)
        return replace(cell.witness(values, "ray" in entry, weight), spread=bool(entry.get("spread")))


def _require(condition: object, failure: str) -> None:
    if not condition:
        raise ValueError(failure)


def _vector_json(vector: Move | dict[int, int] | Sparse) -> dict[str, str]:
    return {str(j): number_text(value) for j, value in vector.items()}
