"""Known families, canonical forms, and classes under permutations, against brute force."""

import io
import json
import pickle
import re
from collections import Counter
from itertools import permutations
from random import Random

import pytest
from click.testing import CliRunner

import exactfacet as ef
from exactfacet.cli.main import cli
from exactfacet.formats.permutations import read_permutations
from tests.enumeration.polytopes import cuts, random_generators, tours

pytestmark = pytest.mark.filterwarnings("ignore::exactfacet.InputWarning")
WHEEL = "rim1: x1 + x2 + hub <= 1\nrim2: 2 x2 + 2 x3 + 2 hub <= 2\nodd_hole1: x1 + x2 + x3 + x4 + x5 <= 2\n"
WHEEL += "wrong[1]: x1 + x3 <= 1\nx1 >= 0\n"


@pytest.fixture
def run(examples, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "mine.cuts").write_text(WHEEL)
    return lambda line: CliRunner().invoke(cli, ["describe", str(examples / "wheel.lp"), *line.split()])


def test_a_file_is_sorted_into_families_by_name(run):
    line = json.loads(run("--known mine.cuts --json --certificate c.json").stdout)
    counts = {name: (family["given"], family["facets"]) for name, family in line["known"].items()}
    assert counts == {"rim": (2, 2), "odd_hole": (1, 0), "wrong": (1, 0), "mine": (1, 1)}
    assert len(line["unexplained"]) == 12 - 3 and "facets" not in line
    assert [entry["verdict"] for entry in line["known"]["odd_hole"]["no_facets"]] == ["weak"]
    assert line["known"]["wrong"]["invalid"][0]["witness"]["x3"] == "1"
    assert "each of 12 facets" in CliRunner().invoke(cli, ["check", "c.json"]).stdout
    assert "judges 2 other cuts" in ef.explain("c.json")


def test_one_known_member_explains_its_class(run):
    text = run("--known mine.cuts --symmetries permutations --complete").stdout
    assert "rim: 2 facets in 1 class, from 2 inequalities" in text and "invalid    wrong[1]: " in text
    assert re.findall(r"new +(\S.*?)   ", text) == ["hub >= 0", "x1 + x2 + x3 + x4 + x5 + 2 hub <= 2"]


def test_a_false_verdict_on_a_known_cut_is_rejected():
    found = ef.describe(cuts(3), known=["x1 <= 1/2"])
    assert ef.check(found) and pickle.loads(pickle.dumps(found)) == found
    (certificate := found.certificate)["list"]["proof"]["others"][0]["claim"]["verdict"] = "weak"
    assert not ef.check(certificate)


def test_facets_are_known_up_to_scale_and_equations():
    families = {"cuts": ["x03 + x04 + x05 + x13 + x14 + x15 + x23 + x24 + x25 >= 2", "x01 + x02 + x12 <= 2"]}
    families |= {"bounds": "0 <= 3 x01 <= 3", "degree": "x01 + x02 + x03 + x04 + x05 = 2", "none": []}
    found = ef.describe(tours(6), known=families, complete=True)
    assert [(f.given, f.facets, len(f.no_facets)) for f in found.known.values()] == [
        (2, 1, 0),
        (2, 2, 0),
        (2, 0, 2),
        (0, 0, 0),
    ]
    assert len(found.unexplained) == 97 and ef.check(found)


@pytest.mark.parametrize("rows", [["x + y = 1"], ["x + y >= 1", "x + y <= 0"]])
def test_a_set_without_facets_has_none_unexplained(rows):
    found = ef.describe(
        ef.Polyhedron.from_inequalities(rows), known="x <= 1", symmetries=[{"x": "y", "y": "x"}]
    )
    assert (found.unexplained, found.known["known"].facets) == ((), 0) and ef.check(found)


def test_a_limit_leaves_the_known_families_open(run):
    done = run("--known mine.cuts --time-limit 0 --json")
    line = json.loads(done.stdout)
    assert (done.exit_code, line["known"], line["unexplained"]) == (3, None, None)


def test_the_canonical_form_is_shared_by_just_the_forms_of_one_facet():
    random, found, seen = Random(0), ef.describe(tours(5), facets=True), set()
    for facet in found.facets:
        terms, rhs = Counter({name: 3 * a for name, a in facet.coefficients.items()}), 3 * facet.rhs
        for equation in found.equations:
            factor = random.randint(-2, 2)
            terms.update({name: factor * a for name, a in equation.coefficients.items()})
            rhs += factor * equation.rhs
        # The second set finds other equations, since it has its vertices in another order.
        vertices = ef.generators(tours(5)).vertices[::-1]
        other = ef.certify(ef.Polyhedron.from_generators(vertices, variables=found.variables), (terms, rhs))
        assert other.canonical == ef.certify(tours(5), facet).canonical
        assert ef.certify(tours(5), other.canonical).is_facet
        seen.add(other.canonical)
    assert len(seen) == 20 and ef.certify(tours(5), found.facets[0], validity_only=True).canonical is None


def test_the_permutations_are_those_that_brute_force_finds():
    random, orders = Random(4), Counter()
    for _ in range(40):
        kinds = random_generators(random)
        if len(kinds[0][0]) > 3:
            continue
        if random.random() < 0.7:
            kinds = [[*kind, *(vector[::-1] for vector in kind)] for kind in kinds]
        polyhedron = ef.Polyhedron.from_generators(*kinds)
        names, maps = polyhedron.variables, []
        for images in permutations(names):
            given = [dict(zip(names, images, strict=True))]
            if (
                ef.compare(polyhedron, ef.Polyhedron.from_generators(*kinds, variables=images)).verdict
                == "equal"
            ):
                maps += given
            else:
                with pytest.raises(ef.InputError, match="is no symmetry"):
                    ef.describe(polyhedron, symmetries=given)
        found, own = (ef.describe(polyhedron, symmetries=group) for group in ("permutations", maps))
        assert found.symmetries == own.symmetries == len(maps) and found.classes == own.classes
        assert sum(entry.size for entry in found.classes) == len(ef.facets(polyhedron)) and ef.check(found)
        orders.update([len(maps) > 1, "lines" * bool(kinds[2])])
    assert min(orders.values()) >= 2


def test_permutations_keep_apart_what_switching_merges():
    assert sorted(entry.size for entry in ef.describe(cuts(5), symmetries="affine").classes) == [16, 40]
    found = ef.describe(cuts(5), symmetries="permutations")
    assert (found.symmetries, sorted(entry.size for entry in found.classes)) == (120, [1, 5, 10, 10, 30])
    assert len(ef.describe(cuts(4), symmetries=[]).classes) == 16


@pytest.mark.parametrize(
    "text",
    [
        "(x[1,2] x(2) y)",
        "# a rotation\r\nturn: (x[1,2], x(2), y)(z)  # of three",
        'x[1,2] -> x(2), "x(2)"->y; y → x[1,2]',
        '{"x[1,2]": "x(2)", "x(2)": "y", "y": "x[1,2]"}',
        '[\n{"x[1,2]": "x(2)", "x(2)": "y", "y": "x[1,2]"}\n]',
    ],
)
def test_a_permutation_can_be_written_in_several_ways(text):
    (found,) = read_permutations(io.StringIO(text), ["x", "x[1,2]", "x(2)", "y", "z"])
    assert {old: new for old, new in found.items() if old != new} == {
        "x[1,2]": "x(2)",
        "x(2)": "y",
        "y": "x[1,2]",
    }


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("(x1 x2 x3 x4 x5)\n(x1 x9)", "line 2: .*x9"),
        ("(x1 x2", "line 1: expected cycles"),
        ("x2 x1 x3", "line 1: expected cycles"),
        ("(x1 x2)(x2 x3)", "'x2' is given two images"),
        ("x1 -> x2", "no variable goes to 'x1'"),
        ('[{"x1": "x1"}, 3]', "permutation 2: expected a map"),
        ("# nothing", "expected a permutation"),
        ("(x1 x2 x3 x4 x5)\n(x1 hub)", "permutation 2 is no symmetry: it takes the facet"),
    ],
)
def test_a_faulty_generator_is_named(run, tmp_path, text, cause):
    (tmp_path / "group.txt").write_text(text)
    done = run("--symmetries group.txt")
    assert done.exit_code == 2 and re.search(cause, done.stderr)


def test_no_output_replaces_the_file_of_cuts_and_a_mistyped_group_is_named(run):
    assert "would overwrite" in run("--known mine.cuts --certificate mine.cuts").stderr
    assert "expected affine, permutations or a file" in run("--symmetries permutation").stderr
