"""Assertions that compare a query with a Truth, and check its certificate."""

import json

import exactfacet as ef
from tests.support.reference import form_of, inequality, inner


def accepted(result):
    certificate = json.loads(json.dumps(result.certificate))
    outcome = ef.check(certificate, model=result.polyhedron)
    assert outcome.verdict == "accepted", outcome.reason
    assert certificate["claim"] == result.to_json()
    return result


def check_describe(polyhedron, truth, **options):
    result = accepted(ef.describe(polyhedron, **options))
    assert (result.verdict, result.dimension) == ("nonempty" if truth.points else "empty", truth.dimension)
    if truth.points:
        assert truth.is_interior(list(result.core.values()))
        assert len(result.equations) == truth.size - truth.dimension
        assert all(truth.classify(form_of(e, truth.size), e.rhs)[0] == "improper" for e in result.equations)
    return result


def check_certify(polyhedron, truth, form, rhs, **options):
    result = accepted(ef.certify(polyhedron, inequality(form, rhs), **options))
    assert (result.verdict, result.face_dimension, result.best_rhs) == truth.classify(form, rhs)
    assert result.dimension == truth.dimension
    if result.verdict == "invalid":
        witness = list(result.witness.values())
        assert truth.contains(witness)
        assert inner(form, witness) - rhs == result.violation > 0
    return result


def check_facet_only(polyhedron, truth, form, rhs, **options):
    result = accepted(ef.certify(polyhedron, inequality(form, rhs), facet_only=True, **options))
    verdict, dimension, _ = truth.classify(form, rhs)
    assert result.verdict == ("weak" if verdict in ("face", "slack") else verdict)
    if (equation := result.face_equation) is not None:
        face, terms = truth.face(form, rhs), form_of(equation, truth.size)
        assert face.classify(terms, equation.rhs)[0] in ("improper", "empty")
        assert truth.classify(terms, equation.rhs)[0] != "improper"
    if (stronger := result.stronger) is not None:
        kind, larger, _ = truth.classify(form_of(stronger, truth.size), stronger.rhs)
        assert kind != "invalid" and larger >= dimension + (equation is not None)
    return result


def check_tolerance(polyhedron, truth, form, rhs, tolerance, **options):
    result = accepted(ef.certify(polyhedron, inequality(form, rhs), tolerance=tolerance, **options))
    is_wrong = truth.classify(form, rhs + tolerance * max(map(abs, form)))[0] == "invalid"
    assert result.verdict == ("invalid" if is_wrong else "valid")
    return result


def check_optimize(polyhedron, truth, form, **options):
    result = accepted(ef.optimize(polyhedron, minimize=[-a for a in form], **options))
    best = truth.maximum(form) if truth.points else None
    assert result.verdict == (
        "infeasible" if not truth.points else "unbounded" if best is None else "optimal"
    )
    assert result.objective == (None if best is None else -best)
    return result


def check_separate(polyhedron, truth, point, **options):
    result = accepted(ef.separate(polyhedron, point, **options))
    if not truth.points or truth.contains(point):
        assert (result.verdict, result.cut) == ("inside" if truth.points else "empty", None)
        return result
    form = form_of(result.cut, truth.size)
    assert result.verdict in ("facet", "improper")
    assert (result.verdict, result.face_dimension, result.cut.rhs) == truth.classify(form, result.cut.rhs)
    assert inner(form, point) > result.cut.rhs
    if result.verdict == "facet":
        assert truth.contains(list(result.boundary_point.values()))
        assert result.cut.violation(result.boundary_point) == 0
    return result


def check_strengthen(polyhedron, truth, form, rhs, **options):
    result = accepted(ef.strengthen(polyhedron, inequality(form, rhs), **options))
    total = [0] * truth.size + [result.slack]
    for terms, kind in ((result.facets, "facet"), (result.equations, "improper")):
        for term in terms:
            row = [*form_of(term.relation, truth.size), term.relation.rhs]
            assert truth.classify(row[:-1], row[-1])[0] == kind
            total = [a + term.multiplier * b for a, b in zip(total, row, strict=True)]
    assert total == [*form_of(result.cut, truth.size), result.cut.rhs]
    assert result.slack >= 0
    assert all(term.multiplier > 0 for term in result.facets)
    return result
