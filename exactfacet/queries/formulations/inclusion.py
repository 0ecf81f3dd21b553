"""Whether an inner set lies in an outer one, by the cheapest route that their descriptions allow.

Without enumeration: the rows of the outer set are valid, or the inner set's own generators are members.
Next, optima of the inner set are tried, which finds most differences at any size. Then the outer set's hidden
variables are eliminated, if that is quick. Last comes a list that is
proven complete: the inner set's vertices or the outer set's facets.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from random import Random
from typing import Any

from flint import fmpq

from exactfacet.activity import report
from exactfacet.arithmetic.numbers import ONE, to_rational
from exactfacet.arithmetic.vectors import Sparse, combine, negated
from exactfacet.certificates import comparison_checker as statements
from exactfacet.certificates.evidence import Maximum, Proof, Witness
from exactfacet.certificates.list_checker import TooLargeError
from exactfacet.certificates.writer import Json, proof_json, set_json
from exactfacet.deadline import check_deadline
from exactfacet.enumeration.cones import Workers
from exactfacet.enumeration.lists import Lists
from exactfacet.enumeration.proofs import complete_certificate
from exactfacet.errors import InternalError, LimitReachedError
from exactfacet.geometry.own_rows import own_rows, plain_cell
from exactfacet.queries.certifying import certify
from exactfacet.queries.common import hull_of
from exactfacet.queries.describing import describe
from exactfacet.queries.formulations.membership import Cut, Membership
from exactfacet.queries.results import Certification, proof_of
from exactfacet.sets.linear import Inequality, Vector
from exactfacet.sets.polyhedron import Polyhedron, named, pieces_of, to_point, to_sparse

_RANDOM_OBJECTIVES = 12


@dataclass(frozen=True)
class Answer:
    """The proof of one direction as JSON. For a difference, the inner set's point and the outer set's cut."""

    proof: Json
    point: Vector | None = None
    cut: Inequality | None = None


class _TimedElimination(statements.Elimination):
    def spend(self, steps: int) -> None:
        check_deadline()
        super().spend(steps)


def evidence_json(
    polyhedron: Polyhedron, no_float: bool, each: list[Proof], points: Iterable[Witness] = ()
) -> Json:
    """A comparison's evidence on one set: a proof of `each` statement, and points for the rays."""
    proof = Proof(dict(hull_of(polyhedron, no_float).empty), point=list(points), facets=each)
    written: Json = proof_json(polyhedron, proof)
    return {"each" if key == "facets" else key: value for key, value in written.items()}


def inequality_of(polyhedron: Polyhedron, row: statements.Row) -> Inequality:
    terms = dict(row[0])
    return Inequality({name: terms[name] for name in polyhedron.variables if name in terms}, row[1])


class Inclusion:
    """Both sets have the same variables in the same order. The methods raise LimitReachedError."""

    def __init__(self, inner: Polyhedron, outer: Polyhedron, no_float: bool, workers: Workers) -> None:
        self._inner, self._outer, self._no_float, self._workers = inner, outer, no_float, workers
        self._hull = hull_of(inner, no_float)

    @cached_property
    def _membership(self) -> Membership:
        return Membership(self._outer, self._no_float)

    def without_lists(self) -> Answer | None:
        inner, outer = set_json(self._inner), set_json(self._outer)
        if all(piece in outer["pieces"] for piece in inner["pieces"]):
            return Answer({"by": "pieces"})
        if (generators := statements.own_generators(inner)) is not None:
            return self._by_generators(generators)
        if (rows := statements.rows_to_prove(inner, outer)) is not None and (answer := self._by_rows(rows)):
            return answer
        with self._hull.working(None):
            self._hull.maximize({}, Maximum())
        if self._hull.is_empty:
            return Answer({"by": "empty", "inner": evidence_json(self._inner, self._no_float, [])})
        for witness in self._optima():
            if isinstance(cut := self._membership.locate(witness.position, witness.is_ray), Cut):
                return self._difference(cut)
        return None

    def with_lists(self) -> Answer:
        if answer := self._by_elimination():
            return answer
        outer = self._membership.hull
        with outer.working(None):
            outer.find_dimension()
        # A list costs least where rows give it alone, and most where each step is an integer program.
        is_of_points = statements.own_generators(set_json(self._outer)) is not None
        vertices_first = not self._inner.integer_variables and (
            bool(self._outer.integer_variables) or (is_of_points and plain_cell(self._hull) is not None)
        )
        first, second = (self._by_vertices, self._by_facets)[:: 1 if vertices_first else -1]
        try:
            return first()
        except LimitReachedError:
            check_deadline()
            return second()

    def _validity(self, polyhedron: Polyhedron, cut: Inequality) -> Certification:
        check_deadline()
        result = certify(polyhedron, cut, validity_only=True, no_float=self._no_float)
        if result.verdict == "undecided":
            raise LimitReachedError("the time limit was reached")
        return result

    def _difference(self, cut: Cut, violated: Certification | None = None) -> Answer:
        violated = self._validity(self._inner, cut.inequality) if violated is None else violated
        valid = None if cut.proof else self._validity(self._outer, cut.inequality)
        if violated.witness is None or (valid is not None and valid.verdict != "valid"):
            raise InternalError("an inequality does not separate the two sets")
        trees = proof_of(valid).valid if valid else cut.proof.valid if cut.proof else {}
        proof = {
            "by": "point",
            "inner": evidence_json(self._inner, self._no_float, [Proof({}, point=proof_of(violated).point)]),
            "outer": evidence_json(self._outer, self._no_float, [Proof({}, valid=trees)]),
        }
        return Answer(proof, violated.witness, cut.inequality)

    def _all_valid(self, polyhedron: Polyhedron, rows: list[statements.Row]) -> Json | Certification:
        """The evidence, or else the verdict on the first row that is invalid."""
        proofs = []
        for count, row in enumerate(rows, 1):
            report(f"proving row {count:,} of {len(rows):,} valid")
            if (result := self._validity(polyhedron, inequality_of(polyhedron, row))).verdict == "invalid":
                return result
            proofs.append(Proof({}, valid=proof_of(result).valid))
        return evidence_json(polyhedron, self._no_float, proofs)

    def _by_rows(self, rows: list[statements.Row]) -> Answer | None:
        """Rows on hidden variables can prove an inclusion, but no difference."""
        columns, kept = pieces_of(self._outer)[0].body.columns, self._inner.variables
        inner = self._inner if len(columns) == len(kept) else replace(self._inner, variables=columns)
        found = self._all_valid(inner, rows)
        if not isinstance(found, Certification):
            return Answer({"by": "rows", "inner": found})
        if not set(kept).issuperset(found.cut.coefficients):
            return None
        return self._difference(Cut(found.cut), found if inner is self._inner else None)

    def _by_elimination(self) -> Answer | None:
        try:
            rows = statements.rows_by_elimination(
                set_json(self._inner), set_json(self._outer), _TimedElimination()
            )
        except TooLargeError:
            return None
        if rows is None:
            return None
        if isinstance(found := self._all_valid(self._inner, rows), Certification):
            return self._difference(Cut(found.cut), found)
        return Answer({"by": "elimination", "inner": found})

    def _by_generators(self, generators: list[tuple[Any, bool]]) -> Answer:
        proofs = []
        for values, is_ray in generators:
            found = self._membership.locate({k: to_rational(a) for k, a in values.items()}, is_ray)
            if isinstance(found, Cut):
                return self._difference(found)
            proofs.append(Proof({}, point=found))
        evidence = evidence_json(self._outer, self._no_float, proofs, self._membership.points_for_rays)
        return Answer({"by": "generators", "outer": evidence})

    def _optima(self) -> Iterator[Witness]:
        report("trying optima of one set in the other", is_step=True)
        for form in self._objectives():
            with self._hull.working(None):
                self._hull.maximize(form, found := Maximum())
            yield from filter(None, (found.point, found.ray))

    def _objectives(self) -> Iterator[Sparse]:
        size, draw = self._hull.size, Random(0)
        for goal in filter(None, (self._inner.objective, self._outer.objective)):
            if set(self._inner.variables).issuperset(goal.coefficients):
                form = to_sparse(self._inner, goal.coefficients)
                yield form if goal.sense == "maximize" else negated(form)
        yield from (dict.fromkeys(range(size), sign) for sign in (ONE, -ONE))
        # A positive combination of rows is bounded, so it leads to a vertex.
        normals = [self._hull.relation(row)[0] for row in own_rows(self._hull) or ()]
        for count in range(_RANDOM_OBJECTIVES // (4 if self._inner.integer_variables else 1)):
            if normals and count % 2:
                yield combine({k: fmpq(draw.randint(1, 9)) for k in range(len(normals))}, normals)
            else:
                yield {k: fmpq(draw.randint(1, 9) * draw.choice((-1, 1))) for k in range(size)}

    def _claim(self, polyhedron: Polyhedron) -> Json:
        described = describe(polyhedron, no_float=self._no_float).to_json()
        keys = ("command", "verdict", "variables", "dimension", "equations", "core")
        return {key: described[key] for key in keys} | {"complete": True}

    def _with_list(self, answer: Answer, polyhedron: Polyhedron, lists: Lists, claim: Json) -> Answer:
        if answer.point is not None:
            return answer
        with lists.hull.working(None):
            certificate = complete_certificate(polyhedron, lists, claim)
        return Answer(answer.proof | {"list": {k: v for k, v in certificate.items() if k != "set"}})

    def _by_vertices(self) -> Answer:
        report("listing the vertices of the inner set", is_step=True)
        lists, variables = Lists(self._inner, self._hull, self._workers), self._inner.variables
        with self._hull.working(None):
            kinds = lists.find_generators()._asdict()
        claim = self._claim(self._inner)
        claim |= {key: [to_point(variables, v).to_json() for v in kind] for key, kind in kinds.items()}
        answer = self._by_generators(statements.listed_generators(claim, list(variables)))
        return self._with_list(answer, self._inner, lists, claim)

    def _by_facets(self) -> Answer:
        report("listing the facets of the outer set", is_step=True)
        lists, variables = Lists(self._outer, self._membership.hull, self._workers), self._outer.variables
        with lists.hull.working(None):
            lists.find_facets()
        facets = (Inequality(named(variables, a), b) for a, b in map(lists.hull.relation, lists.facets))
        claim = self._claim(self._outer) | {"facets": [facet.to_json() for facet in facets]}
        found = self._all_valid(self._inner, statements.listed_rows(claim))
        if isinstance(found, Certification):
            return self._difference(Cut(found.cut), found)
        return self._with_list(Answer({"by": "facets", "inner": found}), self._outer, lists, claim)
