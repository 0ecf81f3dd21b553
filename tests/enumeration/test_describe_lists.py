"""Lists as a user asks for them: limits, Ctrl-C, export, grouping and readable forms."""

import json
import pickle
from itertools import combinations
from random import Random

import pytest
from click.testing import CliRunner
from flint import fmpq

import exactfacet as ef
from exactfacet.arithmetic.spaces import Echelon
from exactfacet.arithmetic.vectors import combine, primitive, sparse
from exactfacet.certificates import list_checker
from exactfacet.cli.main import cli
from exactfacet.cli.printing.classes import say_classes
from exactfacet.enumeration import decomposition, proofs
from exactfacet.geometry.hull import Hull
from exactfacet.geometry.sparse_forms import clutter, sparse_form
from tests.enumeration.polytopes import cross_polytope, cuts, tours

pytestmark = pytest.mark.filterwarnings("ignore::exactfacet.InputWarning")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    ef.write(cuts(6), "cut6.poi")
    ef.write(cross_polytope(4), "cross.ine")
    return tmp_path


def run(line):
    return CliRunner().invoke(cli, line.split(), catch_exceptions=False)


def stop_after(monkeypatch, owner, name, calls, error):
    """Stand in for a limit or Ctrl-C, at a point that does not depend on the clock."""
    original, count = getattr(owner, name), iter(range(calls))

    def stopping(*arguments):
        if next(count, None) is None:
            raise error
        return original(*arguments)

    monkeypatch.setattr(owner, name, stopping)


@pytest.mark.parametrize(
    ("error", "status"), [(ef.LimitReachedError("a limit"), 3), (KeyboardInterrupt, 130)]
)
def test_a_search_that_is_cut_short_gives_certified_facets(monkeypatch, folder, error, status):
    everything = [facet.to_json() for facet in ef.facets(cuts(6))]
    monkeypatch.setattr(decomposition, "SHORT_WORK", 0)
    stop_after(monkeypatch, decomposition, "_neighbours", 0, error)
    done = run("describe cut6.poi --facets --classes --complete --json --certificate c.json --output out.ine")
    line = json.loads(done.stdout)
    assert (done.exit_code, line["facets"], line["classes"], line["complete"]) == (status, None, None, False)
    assert line["facets_found"] and all(facet in everything for facet in line["facets_found"])
    assert sum(entry["size"] for entry in line["classes_found"]) == len(line["facets_found"])
    assert "incomplete" in done.stderr and not (folder / "out.ine").exists()
    assert "but not that they are all" in run("check c.json --model cut6.poi").stdout


def test_a_projection_that_is_cut_short_keeps_its_proven_facets(monkeypatch):
    stop_after(monkeypatch, Hull, "maximum_of", 9, ef.LimitReachedError("a limit"))
    found = ef.describe(cross_polytope(4).project(drop="x4"), facets=True)
    assert found.facets is None and 0 < len(found.facets_found) < 8 and ef.check(found)


def test_a_listing_keeps_its_proof_through_pickling():
    found = ef.describe(cross_polytope(3), facets=True)
    again = pickle.loads(pickle.dumps(found))
    assert (again, again.certificate) == (found, found.certificate)


def test_with_no_time_there_is_no_list():
    done = run("describe cross.ine --facets --time-limit 0 --json --certificate c.json")
    line = json.loads(done.stdout)
    assert (done.exit_code, line["facets"], line["facets_found"], run("check c.json").exit_code) == (
        3,
        None,
        [],
        0,
    )


@pytest.mark.parametrize("limit", ["MAX_PAIRS", "MAX_STEPS"])
def test_a_proof_past_its_limit_is_refused_and_the_list_is_kept(monkeypatch, limit):
    for module in (proofs, list_checker):
        monkeypatch.setattr(module, limit, 100)
    monkeypatch.setattr(proofs, "_SHORT_WALK", 10)
    found = ef.describe(tours(5), facets=True, complete=True)
    assert (len(found.facets), found.complete, "limit of 100" in found.unfinished) == (20, False, True)
    assert ef.check(found)


def test_a_list_that_is_too_long_is_refused_before_its_proof_is_begun(monkeypatch):
    monkeypatch.setattr(proofs, "MAX_ENTRIES", 19)
    assert "limit of 19" in ef.describe(tours(5), facets=True, complete=True).unfinished


def test_the_command_proves_the_vertices_of_a_degenerate_file():
    assert run("describe cross.ine --vertices --complete --certificate c.json").stdout.count("vertex ") == 8
    assert "all 8 vertices" in run("check c.json --model cross.ine").stdout
    assert run("check c.json --model cut6.poi").exit_code == 1


@pytest.mark.parametrize("format", ["ine", "ieq", "lp", "mps", "ext", "poi"])
@pytest.mark.parametrize(
    "relations",
    [["x1 + x2 + x3 = 1", "2 x1 >= 1", "x2 >= 0"], ["x1 + x2 >= 1/2"], ["x1 >= 1", "x1 <= 0"], ["x1 = 2"]],
)
def test_an_exported_list_is_the_same_set(format, relations):
    given = ef.describe(
        ef.Polyhedron.from_inequalities(relations), facets=True, vertices=True, output=f"a.{format}"
    )
    again = ef.describe(ef.read(f"a.{format}"), facets=True)
    assert (again.dimension, len(again.facets)) == (given.dimension, len(given.facets))
    assert all(ef.certify(again.polyhedron, facet).verdict == "facet" for facet in given.facets)
    assert all(ef.separate(again.polyhedron, vertex).verdict == "inside" for vertex in given.vertices)


def test_an_export_to_standard_output_stands_alone():
    assert run("describe cross.ine --vertices --output - --to ext").stdout.startswith("V-representation")


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--complete", "needs a list"),
        ("--facets --output a.ext", "give --vertices"),
        ("--output a.ine", "give --facets"),
        ("--facets --output a.txt", "give --to"),
        ("--facets --output cross.ine", "would overwrite"),
    ],
)
def test_options_that_do_not_go_together_are_refused(options, cause):
    done = run(f"describe cross.ine {options}")
    assert (done.exit_code, cause in done.stderr) == (2, True)


def test_a_batch_is_grouped_modulo_equations(capsys):
    texts = [
        "x01 + x02 + x12 <= 2",
        "x01 <= 1",
        "x01 <= 2",
        "x34 + x35 + x45 <= 2",
        "x02 + x03 + x04 + x05 >= 1",
    ]
    results = list(ef.certify_all(tours(6), texts))
    groups = ef.group_facets(results)
    assert [(g.members, g.size, g.vertices) for g in groups] == [((0, 3), 10, 18), ((1, 4), 15, 24)]
    say_classes(results, "abcde", True, False, None)
    assert [entry["cuts"] for entry in json.loads(capsys.readouterr().out)["classes"]] == [
        ["a", "d"],
        ["b", "e"],
    ]


def test_a_large_model_is_grouped_by_permutations_of_its_variables():
    rows = [f"x{k} + x{(k + 1) % 12} <= 1" for k in range(12)] + [f"x{k} >= 0" for k in range(12)]
    model = ef.Polyhedron.from_inequalities([*rows, "0 <= y <= 1"], integers="*")
    groups = ef.group_facets(ef.certify_all(model, ["x3 >= 0", "x0 + x1 <= 1", "y >= 0", "2 x7 + 2 x8 <= 2"]))
    assert [(g.members, g.size, g.vertices) for g in groups] == [
        ((0,), 12, None),
        ((1, 3), 12, None),
        ((2,), 1, None),
    ]


@pytest.mark.parametrize(("cities", "inside"), [(7, 3), (9, 4), (12, 2), (12, 5)])
def test_a_subtour_row_is_found_again_under_any_mix_of_equations(cities, inside):
    random, edges = Random(cities), list(combinations(range(cities), 2))
    size, chosen = len(edges), set(random.sample(range(cities), inside))
    degrees = [sparse(map(fmpq, [*(int(city in edge) for edge in edges), -2])) for city in range(cities)]
    subtour = sparse(map(fmpq, [*(int(set(edge) <= chosen) for edge in edges), 1 - inside]))
    mixed = [
        combine({k: fmpq(random.randint(1, 5)) for k in range(last + 1)}, degrees) for last in range(cities)
    ]
    assert sparse_form(Echelon(mixed, spared=[size]).reduce(subtour), mixed, size) == subtour


def test_a_sparse_form_is_equivalent_and_never_worse():
    random = Random(5)
    for _ in range(100):
        row, *equations = (
            sparse(fmpq(random.randint(-2, 2)) for _ in range(7)) for _ in range(random.randint(1, 5))
        )
        form, echelon = sparse_form(row, equations, 6), Echelon(equations)
        assert primitive(echelon.reduce(form)) == primitive(echelon.reduce(row))
        assert clutter(form, 6) <= clutter(primitive(row), 6)
