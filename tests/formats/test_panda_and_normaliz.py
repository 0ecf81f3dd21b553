import itertools
import re
import shutil
import subprocess
from fractions import Fraction

import pytest

from exactfacet.errors import InputWarning
from exactfacet.queries.lists.listing import generators
from exactfacet.sets.polyhedron import Polyhedron
from tests.formats.support import body_of, parsed, quiet, refusal

TRIANGLE = [(0, 0), (0, 2), (2, 0)]


def corners(text):
    found = generators(parsed(text)).vertices
    return sorted(tuple(vertex.values()) for vertex in found)


@pytest.mark.parametrize(
    "text",
    [
        "Vertices:\n0 0\n2 0\n\n0 4/2",
        "CONV_SECTION\n0 0\n2 0\n0 2\nEND",
        "DIM=2\nINDEX\nu v\nCONV_SECTION\n(a) 0 0\n( 2) 2 0\n0 2\nEND",
        "Names:\nu v\nInequalities:\nu +v <= 2\n-u <= 0\nv >= 0",
        "Inequalities\n1 1 -2\n-1 0 0\n0 -1 0",
        "Inequalities\n1 1 <= 2\n-1 0 <= 0\n0 +1 >= 0",
        "DIM=2\nInequalities\n-1 -1 >= -2\n-1 0 0\n0 -1 <= 0",
        "Names\nu v\nInequalities\n(a) -1 -1 >= -2\nu >= 0\n0 -1 <= 0",
        "Names\nu v\nMaps\nv u\nReduced Vertices\n0 0\n2 0",
        "Names\nu v\nMaps\nv -u-v+2\nReduced Inequalities\nu >= 0",
        "Names\nu v\nMaps\nv -u-v+2\nREDUCED_CONV_SECTION\n0 0\nEND",
    ],
)
def test_pandas_triangles(text):
    assert corners(text) == TRIANGLE


def test_panda_rays_and_equations():
    expected = Polyhedron.from_generators([["1/2", 0]], [[1, 0], [0, 1]], variables=["u", "v"])
    assert parsed("Names\nu v\nMaps\nv u\nVertices\n1/2 0\nReduced Rays\n1 0") == expected
    simplex = "Names\nu v w\nMaps\nv 1-u-v u\nEquations\nu + v + w = 1\nReduced Inequalities\nu >= 0"
    assert corners(simplex) == [(0, 0, 1), (0, 1, 0), (1, 0, 0)]
    assert len(body_of(parsed(simplex)).rows) == 4


def test_an_orbit_is_complete():
    text = "Names\na b c d\nMaps\nb a c d\nb c d a\nReduced Vertices\n1 2 3 4"
    assert corners(text) == sorted(itertools.permutations([1, 2, 3, 4]))


def test_an_endless_orbit_meets_the_limit(monkeypatch):
    monkeypatch.setattr("exactfacet.formats.polytopes.orbits.MAX_UNWRITTEN_ENTRIES", 1000)
    assert "past the limit" in refusal("Names\nu\nMaps\nu+1\nReduced Vertices\n1").cause


NORMALIZ_TRIANGLES = [
    "amb_space 2\ninhom_inequalities 3\n1 0 0\n0 1 0\n-1 -1 2\nSupportHyperplanes",
    "/* a\ntitle */ amb_space 2 vertices 3 0 0 1 4 0 2 0 2 1",
    "amb_space auto\nvertices [[0,0,1], [2 0 1]; [0,2,1]]",
    "amb_space 2\nvertices transpose 3\n0 2 0\n0 0 2\n1 1 1",
    "amb_space 2\nconstraints 1\n1/2 0.5 <= 1\nnonnegative",
    "amb_space 2\nconstraints 3 symbolic\nx[1] + x[2] <= 2;\n2x[1] >= 0;\n-x[2]\n <= 0;",
    "amb_space 2\ninhom_inequalities 1 sparse\n1..2:-1 3:2;\ninequalities unit_matrix",
    "amb_space 2\nsigns 1 1\ninhom_inequalities 1\n-1 -1 2",
    "amb_space 2\nvertices 1\n0 0 1\ncone 2\n1 0\n0 1\ninhom_inequalities 1\n-1 -1 2",
    "3 3\n0 0 1\n2 0 1\n0 2 1\nvertices",
    "1 2\n1 1\nsigns\n1 3\n-1 -1 2\ninhom_inequalities",
    "amb_space 2\nvertices 3 0 0 1 2 0 1 0 2 1\nEquations",
    "amb_space 2\nvertices 0\ncone 2\n1 0\n0 1\ninhom_inequalities 1\n-1 -1 2",
    "amb_space 2\ncone 0\ninhom_inequalities 3\n1 0 0\n0 1 0\n-1 -1 2",
    "amb_space 2\nvertices 0\ninhom_inequalities 3\n1 0 0\n0 1 0\n-1 -1 2",
]


@pytest.mark.parametrize(
    "text",
    [
        *NORMALIZ_TRIANGLES,
        "amb_space 3\npolytope 3\n0 0\n2 0\n0 2",
        "amb_space 3\nhom_constraints 3\n1 1 <= 2\n1 0 >= 0\n0 1 >= 0",
        "amb_space 3\nvertices 3\n0 0 5 1\n2 0 1 1\n0 2 0 1\nprojection_coordinates 1 1 0",
    ],
)
def test_normaliz_triangles(text):
    assert corners(text) == TRIANGLE


@pytest.mark.skipif(not shutil.which("normaliz"), reason="Normaliz is not installed")
@pytest.mark.parametrize("text", [*NORMALIZ_TRIANGLES, "amb_space 3\ninhom_equations 1\n1 2 3 -1"])
def test_normaliz_itself_finds_the_same_vertices(text, tmp_path):
    (tmp_path / "set.in").write_text(text + "\n")
    subprocess.run(["normaliz", "-s", "-x=1", tmp_path / "set.in"], check=True)
    block = re.search(r"vertices of polyhedron:\n(.*?)\n\n", (tmp_path / "set.out").read_text(), re.DOTALL)
    rows = [list(map(int, line.split())) for line in block[1].split("\n")]
    with quiet():
        assert corners(text) == sorted(tuple(Fraction(entry, row[-1]) for entry in row[:-1]) for row in rows)


def test_normaliz_conventions_are_announced():
    with pytest.warns(InputWarning, match="nonnegative, as in Normaliz"):
        assert corners("amb_space 2\nconstraints 1\n1 1 = 2") == [(0, 2), (2, 0)]
    with pytest.warns(InputWarning, match="grading is ignored"):
        cone = parsed("amb_space 2\ncone 1\n1 2\nsubspace 1\n1 0\ngrading unit_vector 2")
    assert cone == Polyhedron.from_generators([[0, 0]], [[1, 2]], [[1, 0]])


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("Vertices\n0 0\n1", 3, "expected 2 numbers"),
        ("Vertices\n0 0\nVertices\n1 1", 3, "twice"),
        ("Vertices\n0 0\nEND\n1 1", 4, "expected a section"),
        ("Vertices\n0 0\nInequalities\n1 1 1", None, "either"),
        ("Names\nu\nInequalities\nu + v <= 1", 4, "unknown variable"),
        ("Names\nu\nEquations\nu <= 1", 4, "expected an equation"),
        ("Reduced Vertices\n0 0", None, "needs the Maps"),
        ("Names\nu\nMaps\n2u\nReduced Vertices\n1", 4, "infinite"),
        ("DIM=3\nInequalities\n1 -1 <= 3", 3, "expected 3 numbers"),
        ("DIM=2\nInequalities\n0 <= 1 -1 <= 3", 3, "expected variables"),
        ("amb_space 2\ncone_and_lattice 2\n2 0\n0 2", 2, "gives a lattice"),
        ("2 2\n2 0\n0 2\nnormalization", 4, "gives a lattice"),
        ("amb_space 2\nvertices 0", None, "every matrix is empty"),
        ("amb_space 2\ncone 1\n1 0\nPositive", 4, "'Positive' is not supported"),
        ("amb_space 2\ncone 1\n1 0\nEquations 1\n1 1", 4, "expected a keyword"),
        ("amb_space 2\ncone 1\n1 0\n0 1", 4, "count of rows too small"),
        ("amb_space 2\ncone 2\n1 0", 3, "truncated"),
        ("amb_space 2\ncongruences 1\n1 1 2", 2, "not supported"),
        ("amb_space 2\nconstraints 1\n1 1 < 2", 3, "lattice points"),
        ("amb_space 2\ncone 1\n1 0\nNonnegative", 4, "not supported"),
        ("amb_space 2\nvertices 1\n1 0 0", None, "denominator"),
        ("amb_space 3\npolytope 1\n1 0\ninequalities 1\n1 0 0", None, "cannot be mixed"),
        ("amb_space 2\n/* cone 1\n1 0", 2, "never closed"),
    ],
)
def test_refusals(text, line, cause):
    error = refusal(text)
    assert (error.line, cause in error.cause) == (line, True), error
