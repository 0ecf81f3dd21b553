"""Right answers pass, each kind of spoiled answer gets its verdict, and no trick passes for right."""

from dataclasses import replace
from fractions import Fraction
from itertools import product

import pytest
from flint import fmpq
from hypothesis import given, settings
from hypothesis import strategies as st

import exactfacet as ef
from exactfacet.arithmetic.vectors import combine, difference
from exactfacet.enumeration import nearby_facets
from exactfacet.queries.common import hull_of
from exactfacet.testing import (
    FAMILIES,
    cases,
    grade,
    make_case,
    polyhedra,
    separation_cases,
)
from exactfacet.testing.grader import matching
from exactfacet.testing.grader.box_norm import BoxNorm
from exactfacet.testing.grader.enclosing_face import only_candidates
from exactfacet.testing.truth.case import row_of
from tests.testing.support import Enumerated, combined, enumerated, every_family

TINY = Fraction(1, 10**13)


def case_of(rows, point, core=None, **options):
    return make_case(ef.Polyhedron.from_inequalities(rows, **options), point, core=core, floats="binary")


def in_floats(cut, factor=1.0):
    form = {name: factor * float(value) for name, value in cut.coefficients.items()}
    return {"coefficients": form, "rhs": factor * float(cut.rhs)}


def of_family(family):
    return [case for case in every_family() if case.family == family]


@pytest.fixture(params=["listed", "searched"])
def route(request, monkeypatch):
    """`searched` treats small sets as it would large ones, whose facets cannot be listed."""
    if request.param == "searched":
        monkeypatch.setattr(matching, "_LISTED_DIMENSION", -1)
        monkeypatch.setattr(matching, "own_rows", lambda hull: None)


@pytest.mark.parametrize("family", FAMILIES)
def test_rounded_true_answers_are_correct(family):
    for case in [*of_family(family), *cases([family, "lines"], 1, hardness=48)]:
        doubles = case.to_json()["doubles"]
        scaled = [in_floats(case.cut, 3.7e-20)] if case.cut else []
        for cut in (doubles["cut"], *doubles["alternatives"], *scaled):
            assert grade(case, cut, segment=True).verdict == "correct", case


@pytest.mark.parametrize("family", FAMILIES)
def test_spoiled_answers_get_their_verdicts(family):
    for case in (case for case in of_family(family) if case.cut is not None):
        cut = case.cut
        depth, excess = -cut.violation(case.core), cut.violation(case.point)
        scale = sum(map(abs, cut.coefficients.values())) * (1 + max(map(abs, case.point.values())))
        assert grade(case, None).verdict == "missed"
        too_deep = grade(case, combined((1, cut), shift=-(depth or scale) / 2))
        assert too_deep.verdict == "invalid" and too_deep.violation == (depth or scale) / 2
        assert ef.separate(case.polyhedron, too_deep.witness).verdict == "inside"
        assert grade(case, combined((1, cut), shift=excess + scale)).verdict == "not-violated"
        halfway = grade(case, combined((1, cut), shift=excess / 2), tolerance=0)
        assert halfway.verdict == "weak" and halfway.error > 0 and halfway.valid and halfway.violated


@pytest.mark.parametrize("family", ["polytope", "projection", "split", "flow", "benders", "unbounded"])
def test_every_facet_of_pycddlib_is_correct_just_if_it_is_violated(family, route):
    for case in [case for case in of_family(family) if case.verdict != "improper"][:2]:
        known = enumerated(case)
        for facet in known.facets[:12]:
            is_violated = facet.violation(case.point) > 0
            noise = ef.Inequality({name: TINY * (k % 3 - 1) for k, name in enumerate(known.names)}, TINY)
            result = grade(case, combined((1, facet), (1, noise)))
            assert result.verdict == ("correct" if is_violated else "not-violated"), (case, facet)
            if is_violated:
                assert known.face(result.face) == known.face(facet) and result.error < 1e-9
                is_crossed = facet.violation(case.boundary_point) == 0
                assert grade(case, facet, segment=True).verdict == ("correct" if is_crossed else "weak")


def exact_verdict(case, known, cut):
    if not known.is_valid(cut):
        return "invalid"
    if cut.violation(case.point) <= 0:
        return "not-violated"
    face = known.face(cut)
    return "correct" if all(face) or face in map(known.face, known.facets) else "weak"


@pytest.mark.parametrize("route", ["listed", "searched"], indirect=True)
def test_small_integer_cuts_get_the_verdict_that_enumeration_gives(route):
    @settings(max_examples=80)
    @given(
        separation_cases(polyhedra("flat", "cone", "lines", "generators", "projection", "union")), st.data()
    )
    def agree(case, data):
        known = Enumerated(case)
        rows = [row.normalized() for row in (*known.facets, *known.equations)] or [ef.Inequality({}, 1)]
        terms = data.draw(st.lists(st.tuples(st.sampled_from([1, 2, -1]), st.sampled_from(rows)), max_size=2))
        cut = combined(*terms, shift=data.draw(st.sampled_from([0, 0, 0, 1, -1])))
        assert grade(case, cut, tolerance=0).verdict == exact_verdict(case, known, cut)

    agree()


SQUARE = ["0 <= x <= 2", "0 <= y <= 2"]


@pytest.mark.parametrize(
    ("cut", "verdict", "error"),
    [
        ("x <= 2.5", "weak", Fraction(1, 5)),  # (x - 2.5) / 2.5 against (x - 2) / 2, over the square.
        ("x <= 1.5", "invalid", Fraction(1, 3)),
        ("x <= 4", "not-violated", Fraction(1, 4)),
        (None, "missed", Fraction(1, 2)),
        ("y <= 2", "not-violated", Fraction(1, 2)),
        ("-7 x >= -14", "correct", 0),
    ],
)
def test_errors_worked_out_by_hand(cut, verdict, error):
    result = grade(case_of(SQUARE, [3, 1], [1, 1]), cut)
    assert (result.verdict, result.error) == (verdict, error)


def test_the_tolerance_is_the_exact_threshold(route):
    case, cut = case_of(SQUARE, [9, 3], [1, 1]), ef.Inequality({"y": 1}, "2.01")
    error = Fraction(1, 201)
    passed = grade(case, cut, tolerance=error)
    assert (passed.verdict, passed.error) == ("correct", error)
    assert grade(case, cut, tolerance=error - TINY).verdict == "weak"


@pytest.mark.parametrize("rhs", [0, 1, -1, 1e-300, -1e-300])
@pytest.mark.parametrize("point", [[3, 1], [1, 1]])
def test_a_zero_cut_is_never_correct(point, rhs):
    result = grade(case_of(SQUARE, point), {"coefficients": {"x": 0.0}, "rhs": rhs}, tolerance=0.5)
    assert result.verdict == ("invalid" if rhs < 0 else "not-violated")


def test_a_cut_for_a_point_that_is_inside_is_never_correct():
    case = case_of(SQUARE, [2 - 2**-50, 1])
    assert grade(case, None).verdict == "correct"
    assert grade(case, "x <= 2").verdict == "not-violated"
    barely = grade(case, {"coefficients": {"x": 1}, "rhs": 2 - 2**-49})
    assert barely.verdict == "invalid" and barely.violation == Fraction(1, 2**49)


def flat_case(point):
    return case_of([*SQUARE, "x + y - z = 0", "w = 1"], point, variables=["x", "y", "z", "w"])


@pytest.mark.parametrize("multiple", [0, 3, -(10**15), 10**40])
@pytest.mark.parametrize(
    ("cut", "verdict"),
    [("x <= 2", "correct"), ("x <= 1.9", "invalid"), ("x <= 2.1", "weak"), ("y >= 0", "not-violated")],
)
def test_multiples_of_an_equation_change_nothing(cut, verdict, multiple):
    case = flat_case([3, 1, 4, 1])
    plain = ef.certify(case.polyhedron, cut).cut
    disguised = grade(case, combined((1, plain), (multiple, ef.Inequality({"x": 1, "y": 1, "z": -1}, 0))))
    assert (disguised.verdict, disguised.error) == (verdict, grade(case, plain).error)


def test_off_the_hull_any_violated_equation_or_facet_counts():
    case = flat_case([3, 1, 5, 2])
    for cut in ("w <= 1", "z - x - y <= 0", "z - x - y + 5 w <= 5", "w + 1e-12 x <= 1", "x <= 2"):
        assert grade(case, cut).verdict == "correct", cut
    assert grade(case, "x <= 2", segment=True).verdict == "weak"
    assert grade(case, "x - 2 w <= 0").verdict == "not-violated"
    assert grade(case, "w + 1e-12 x >= 1.000000000001").verdict == "not-violated"
    assert grade(case, "w + 1e-6 x <= 1").verdict == "invalid"


def test_a_huge_multiple_of_a_satisfied_equation_does_not_hide_an_invalid_cut():
    case = flat_case([1, 1, 2, 2])
    garbage, equation = ef.Inequality({"w": 1, "x": 1}, 1), ef.Inequality({"x": 1, "y": 1, "z": -1}, 0)
    assert grade(case, combined((1, garbage), (10**15, equation))).verdict == "invalid"


def test_on_a_thin_set_the_tolerance_does_not_swallow_the_set():
    width = Fraction(1, 2**40)
    case = case_of([f"0 <= x - y <= {width}", "0 <= y <= 1"], [1, 0.5])
    for share, verdict in ((1, "correct"), (Fraction(1001, 1000), "correct"), (-1, "invalid"), (9, "weak")):
        assert grade(case, ef.Inequality({"x": 1, "y": -1}, share * width)).verdict == verdict
    tilted = ef.Inequality({"x": 1, "y": -1 + 8 * width}, 5 * width)
    assert grade(case, tilted).verdict == "invalid"


def test_the_units_of_a_variable_change_nothing():
    def graded(unit):
        case = case_of(
            [f"0 <= x <= {unit}", "0 <= y <= 1", f"x + {unit} y <= {unit}"], [unit, 1], [unit / 4, 0.25]
        )
        return grade(case, ef.Inequality({"x": Fraction(3, 2) / unit, "y": 1}, 1))

    results = [graded(Fraction(2) ** power) for power in (-60, 0, 60)]
    assert {(result.verdict, result.error) for result in results} == {("invalid", Fraction(2, 9))}


def test_a_facet_that_the_point_satisfies_is_not_taken_for_its_nearly_parallel_neighbour():
    tilt = Fraction(1, 2**40)
    case = case_of([f"y + {tilt} x <= 1", f"y - {tilt} x <= 1", "-1 <= x <= 1", "y >= 0"], [0.5, 1])
    assert grade(case, f"y + {tilt} x <= 1").verdict == "correct"
    assert grade(case, f"y - {tilt} x <= 1").verdict == "not-violated"


def test_a_tilt_against_a_ray_is_judged_by_its_size():
    case = case_of(["x >= 0", "0 <= y <= 1"], [1, 2])
    slight, gross = (grade(case, f"y + {tilt} x <= 1") for tilt in ("1e-13", "1e-3"))
    assert (slight.verdict, slight.valid, gross.verdict) == ("correct", False, "invalid")
    assert slight.witness["x"] > 10**12 and slight.violation > 0


def test_on_an_integer_hull_a_cover_is_weak_and_its_lifting_correct(route):
    names = ["a", "b", "c", "d"]
    rows = ["5 a + 5 b + 5 c + 9 d <= 11", *(f"0 <= {name} <= 1" for name in names)]
    case = case_of(rows, [1, 1, 1, 0.5], integers=names)
    points = [p for p in product((0, 1), repeat=4) if 5 * sum(p[:3]) + 9 * p[3] <= 11]
    assert max(sum(p[:3]) + 2 * p[3] for p in points) == 2
    assert grade(case, "a + b + c <= 2").verdict == "weak"
    assert grade(case, "a + 1.000000000001 d <= 1").verdict == "correct"
    assert grade(case, "a + b + c + 2.000000000001 d <= 2").verdict == "correct"


def cross_polytope(size, *more):
    units = [[sign * (j == k) for j in range(size)] for k in range(size) for sign in (1, -1)]
    return ef.Polyhedron.from_generators([*units, *more])


def test_a_cut_at_a_vertex_with_a_million_facets_is_proven_weak():
    case = make_case(cross_polytope(21), [3, *(Fraction(k, 64) for k in range(1, 21))], core=[0] * 21)
    assert grade(case, "x1 + 1e-12 x2 <= 1").verdict == "weak"


def test_a_sliver_of_a_facet_beside_a_vertex_is_found(route):
    """The corner of a square is cut off by 2^-40, so that the sum of two sides is all but a facet."""
    nick = 1 - Fraction(1, 2**40)
    corners = [[-1, -1], [1, -1], [-1, 1]]
    for more, verdict in (([[1, nick], [nick, 1]], "correct"), ([[1, 1]], "weak")):
        case = make_case(ef.Polyhedron.from_generators([*corners, *more]), [3, 2], core=[0, 0])
        assert grade(case, "x1 + x2 <= 2").verdict == verdict


def test_a_facet_from_a_later_member_of_an_integer_union_is_found():
    """The first member is the origin, so the union is the polytope."""
    polytope = cross_polytope(3, [1, Fraction(-1, 16), Fraction(-1, 64)], [1, Fraction(3, 64), 0])
    origin = ef.Polyhedron.from_inequalities(["x1 = 0", "x2 = 0", "x3 = 0"], integers=True)
    for polyhedron in (polytope, ef.union(origin, polytope)):
        case = make_case(polyhedron, [3, 2, 3], core=[0, 0, 0])
        assert grade(case, "39 x1 + x2 + 40 x3 <= 40", tolerance=0.05).verdict == "correct"


@pytest.mark.parametrize("family", ["projection", "split", "benders", "parallel", "unbounded", "lines"])
def test_the_proof_without_enumeration_overlooks_no_close_facet(family):
    margin, outcomes = fmpq(1, 10**6), set()
    for case in of_family(family)[:4]:
        hull, norm = hull_of(case.polyhedron, True), BoxNorm(case, True)
        hull.find_dimension()
        units = [norm.unit(row_of(case.polyhedron, facet)) for facet in enumerated(case).facets]
        for first, share in product(range(len(units[:3])), (fmpq(1), fmpq(1, 10**9))):
            answer = norm.unit(combine({first: fmpq(1), first - 1: share}, units))
            close = [unit for unit in units if norm.written_size(difference(unit, answer)) <= margin]
            if (found := only_candidates(hull, norm, answer, margin)) is not None:
                assert all(unit in map(norm.unit, found) for unit in close)
                outcomes.add(bool(close))
    assert outcomes == {True, False}


def test_limits_give_undecided(monkeypatch):
    # With two vertices this close, only a list of the facets there can show that none is near the cut.
    case = make_case(
        cross_polytope(5, [1 - Fraction(1, 2**28), Fraction(1, 2**27), 0, 0, 0]), [3, 0, 0, 0, 0]
    )
    assert grade(case, "x1 <= 1", tolerance=1e-6).verdict == "weak"
    assert grade(case, "x1 <= 1", time_limit=0).verdict == "undecided"
    monkeypatch.setattr(nearby_facets, "MAX_RAYS", 3)
    result = grade(case, "x1 <= 1", tolerance=1e-6)
    assert (result.verdict, result.valid, result.violated) == ("undecided", True, True)
    assert not result.is_wrong


def test_a_false_alternative_is_not_believed():
    case = replace(case_of(SQUARE, [3, 1]), alternatives=(ef.Inequality({"x": 1}, 1),))
    with pytest.raises(ef.InputError, match="alternative that is invalid"):
        grade(case, "x <= 1")


@pytest.mark.parametrize("value", [float("nan"), float("inf"), None, True, [1], "one"])
def test_only_finite_numbers_make_a_cut(value):
    case = case_of(SQUARE, [3, 1])
    for cut in ({"coefficients": {"x": value}, "rhs": 2}, {"coefficients": [1, 0], "rhs": value}):
        with pytest.raises(ef.InputError, match="number"):
            grade(case, cut)
