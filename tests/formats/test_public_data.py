"""The public files: reference answers, and the readers of HiGHS and SCIP as second opinions."""

import json
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import highspy
import pytest

import exactfacet as ef
from exactfacet.arithmetic.numbers import to_float
from exactfacet.errors import InputError
from exactfacet.formats.cuts import read_cuts
from exactfacet.formats.detection import MODEL_FORMATS
from exactfacet.formats.models import from_model, to_cdd
from exactfacet.formats.reading import read
from exactfacet.formats.writing import to_text, write
from tests.formats.support import body_of, halfspaces, parsed, quiet

pytestmark = pytest.mark.usefixtures("conventions_are_fine")

REFUSED = {
    "lp/extensions/coin-spec_sections.mps": "SOS",
    "lp/extensions/highs-qptestnw.lp": "quadratic",
    "lp/extensions/highs-semi-continuous.lp": "semi-continuous",
    "lp/extensions/highs-semi-continuous.mps": "semi-continuous",
    "lp/extensions/highs-semi-integer.lp": "semi-continuous",
    "lp/extensions/scip-findRoot.lp": "SOS",
    "lp/malformed/highs-warnings.mps": "unknown row 'R11'",
}
# The parameters are needed before any fixture exists.
_ANSWERS = Path(__file__).resolve().parents[3] / "shared" / "data" / "expected.json"
EXPECTED = json.loads(_ANSWERS.read_text()) if _ANSWERS.exists() else {"absent": {}}


@pytest.fixture
def conventions_are_fine(no_unexpected_warning):
    with quiet():
        yield


@pytest.fixture(scope="module")
def models(data):
    names = sorted(
        path.relative_to(data).as_posix() for path in data.rglob("*") if path.suffix[1:] in MODEL_FORMATS
    )
    with quiet():
        return {name: read(data / name) for name in names if name not in REFUSED}


@pytest.mark.parametrize("name", REFUSED)
def test_refusals_state_the_reason(data, name):
    with pytest.raises(InputError, match=REFUSED[name]):
        read(data / name)


def test_every_other_file_is_detected_and_written_back(data, models):
    for name, model in models.items():
        assert parsed((data / name).read_bytes()) == model, name
        # One .ext file declares inequalities.
        format = "ine" if name.endswith("cyclic25_13.ext") else name.rpartition(".")[2]
        back = parsed(to_text(model, format))
        assert back.variables == model.variables, name
        assert back == model or halfspaces(back) == halfspaces(model), name


def in_doubles(model):
    """What a solver keeps of a model, whatever order it gives to rows and columns."""
    body = body_of(model)

    def double(value):
        return None if value is None else float(f"{to_float(value):.13g}")

    rows = [
        (
            sorted((body.columns[at], double(value)) for at, value in row.coefficients.items()),
            double(row.lower),
            double(row.upper),
        )
        for row in body.rows
    ]
    bounds = {
        name: (double(low), double(high))
        for name, low, high in zip(body.columns, body.lower, body.upper, strict=True)
    }
    costs = {name: float(value) for name, value in model.objective.coefficients.items()}
    # In an LP file of ours, a fixed variable carries the constant.
    assert bounds.pop("Constant", (1, 1)) == (1, 1)
    constant = float(model.objective.constant) + costs.pop("Constant", 0)
    return (
        sorted(rows, key=str),
        bounds,
        set(model.integer_variables),
        costs,
        model.objective.sense,
        constant,
    )


def read_by_highs(path):
    solver = highspy.Highs()
    solver.silent()
    solver.readModel(str(path))
    return from_model(solver)


def read_by_scip(path):
    solver = pytest.importorskip("pyscipopt").Model()
    solver.hideOutput()
    solver.readProblem(str(path))
    return from_model(solver)


# Where a peer reads another model than the file states, and why.
UNLIKE = {
    read_by_highs: {
        "lp/lp/coin-exmip1.lp": "keeps CPLEX's slacks as variables",
        "lp/lp/highs-1451.lp": "drops a constant on the left",
        "lp/lp/scip-Side-coeftest.lp": "refuses fractions",
        "lp/mps/scip-flugpl_rational.mps": "refuses fractions",
        "lp/mps/highs-comment.mps": "refuses comments after an entry",
        "lp/mps/highs-silly-names.mps": "loses the columns from the one called OBJSENSE on",
        "netlib/unbounded/gas11.mps": "drops tiny coefficients",
    },
    read_by_scip: {
        "lp/lp/coin-exmip1.lp": "keeps CPLEX's slacks as variables",
        "lp/lp/highs-1451.lp": "refuses a constant on the left",
        "lp/lp/scip-Side-coeftest.lp": "refuses fractions",
        "lp/mps/scip-flugpl_rational.mps": "reads 9/10 as 9",
        "lp/mps/highs-dD2e.mps": "refuses a file without RHS",
        "netlib/forplan.mps": "renames variables with spaces",
        "netlib/unbounded/gas11.mps": "rounds tiny sides to zero",
    },
}


@pytest.mark.parametrize("peer", UNLIKE)
def test_other_readers_agree(data, models, peer):
    names = [name for name in models if name.endswith((".mps", ".lp")) and name not in UNLIKE[peer]]
    assert [name for name in names if in_doubles(peer(data / name)) != in_doubles(models[name])] == []


@pytest.mark.parametrize("format", ["mps", "lp"])
@pytest.mark.parametrize("peer", UNLIKE)
def test_other_readers_take_what_is_written(tmp_path, models, peer, format):
    for name in ("netlib/boeing1.mps", "netlib/e226.mps", "miplib/egout.mps", "miplib/bell5.mps"):
        write(models[name], tmp_path / f"a.{format}")
        assert in_doubles(peer(tmp_path / f"a.{format}")) == in_doubles(read(tmp_path / f"a.{format}")), name


def test_solver_cuts_are_all_read(data, models):
    paths = sorted((data / "cuts").glob("*.cuts"))
    assert paths
    for path in paths:
        names = [line.partition(":")[0] for line in path.read_text().splitlines()]
        assert [cut.name for cut in read_cuts(path, models[f"miplib/{path.stem}.mps"])] == names


@pytest.mark.parametrize("name", EXPECTED)
def test_reference_answers(models, name):
    relaxation, expected = models[name].relax(), EXPECTED[name]
    if "dimension" in expected:
        assert ef.describe(relaxation).dimension == expected["dimension"]
    if "verdict" in expected:
        result = ef.optimize(relaxation)
        assert result.verdict == expected["verdict"]
        if "objective_approx" in expected:
            assert float(result.objective) == pytest.approx(expected["objective_approx"], rel=1e-7)
        if "objective" in expected:
            # A long published decimal is right to its last digit; any other value is exact.
            text = expected["objective"]
            slack = Fraction(10) ** Decimal(text).as_tuple().exponent if "." in text and len(text) > 30 else 0
            assert abs(result.objective - Fraction(expected["objective"])) <= slack


def test_the_368_facets_of_the_cut_polytope(data, models):
    hull = models["lrs/ext/metric/cp6.ext"]
    cuts = read_cuts(data / "lrs/ine/metric/cp6.ine", hull)
    assert [ef.certify(hull, cut).verdict for cut in cuts] == ["facet"] * 368


def test_a_projection_is_the_published_one(data, models):
    projection, published = models["cdd/examples/project1.ine"], models["cdd/examples/project1res.ine"]
    # The published rows hold on the projection, and the published vertices lie in it.
    cuts = read_cuts(data / "cdd/examples/project1res.ine", projection)
    assert {ef.certify(projection, cut).verdict for cut in cuts} == {"facet"}
    gmp = pytest.importorskip("cdd.gmp")
    corners = gmp.copy_generators(gmp.polyhedron_from_matrix(to_cdd(published))).array
    assert {row[0] for row in corners} == {1}
    assert {ef.separate(projection, row[1:]).verdict for row in corners} == {"inside"}
