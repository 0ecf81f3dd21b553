"""The walk with its bank and its early stop, the two orders, and the journal, against the plain method."""

import json
import shutil
from contextlib import closing
from itertools import islice
from pathlib import Path
from random import Random

import numpy as np
import pytest
from click.testing import CliRunner

import exactfacet as ef
from exactfacet.cli.main import cli
from exactfacet.enumeration import decomposition, incremental
from exactfacet.enumeration.bank import Bank, Frame
from exactfacet.enumeration.decomposition import Found, Setting, search
from exactfacet.enumeration.symmetry import linear_symmetries
from tests.enumeration.polytopes import bell, cuts, tours


@pytest.fixture
def walking(monkeypatch):
    """Only the walk can end a search."""
    monkeypatch.setattr(decomposition, "SHORT_WORK", 0)
    monkeypatch.setattr(decomposition, "_TURN", 1)
    monkeypatch.setattr(decomposition, "_MOST_INTERMEDIATE", -1)


def table(polytope):
    """Of a polytope of full dimension."""
    return np.array([[1, *map(int, vertex.values())] for vertex in ef.generators(polytope).vertices])


def plainly(generators):
    (run := incremental.Incremental(generators)).run()
    return set(map(tuple, run.normals.tolist()))


def random_cones(seed, count):
    """Parts of a cube, closed under a rotation of the coordinates, and so degenerate and symmetric."""
    random = Random(seed)
    for _ in range(count):
        size = random.randint(4, 6)
        points = [[random.randint(0, 1) for _ in range(size)] for _ in range(random.randint(2, 6))]
        rows = np.array(sorted({(1, *p[k:], *p[:k]) for p in points for k in range(size)}))
        if np.linalg.matrix_rank(rows) == size + 1:
            yield rows


def test_one_bank_serves_many_cones(walking):
    bank, count = Bank(), 0
    for generators in random_cones(1, 60):
        list(search(generators, found := Found(), Setting(bank, is_nested=True)))
        assert found.representative_of.keys() == plainly(generators)
        count += 1
    assert count > 30 and len(bank.entries) > 5


def test_a_cone_has_one_key_in_any_order_and_coordinates():
    random, keys = Random(0), set()
    for generators in (table(bell(2)), table(cuts(5)), *islice(random_cones(2, 20), 5)):
        size = generators.shape[1]
        shear = np.eye(size, dtype=int) + np.triu([[random.randint(-2, 2) for _ in range(size)]] * size, 1)
        other = (generators @ shear)[random.sample(range(len(generators)), len(generators))]
        (key,) = {Frame(g, linear_symmetries(g, with_basis=True)).key for g in (generators, other)}
        keys.add(key)
    assert len(keys) > 4


def test_a_large_graph_gives_the_same_group_in_a_process_that_a_limit_can_end(monkeypatch):
    expected = linear_symmetries(table(cuts(4)), with_basis=True)
    monkeypatch.setattr("exactfacet.enumeration.symmetry._MANY_NODES", 0)
    found = linear_symmetries(table(cuts(4)), with_basis=True)
    assert (found.order, found.basis) == (expected.order, expected.basis) and found.order == 1152


def test_the_walk_stops_before_facets_that_cannot_hide_another(walking, monkeypatch):
    """The base of a pyramid is the facet with most vertices."""
    base = table(cuts(5))
    pyramid = np.vstack([np.pad(base, ((0, 0), (0, 1))), [1, *[0] * 10, 1]])
    visited, neighbours = [], decomposition._neighbours
    monkeypatch.setattr(decomposition, "_neighbours", lambda *a: visited.append(a[1]) or neighbours(*a))
    list(search(pyramid, found := Found(), Setting(Bank())))
    assert found.representative_of.keys() == plainly(pyramid) and (*[0] * 11, 1) in found.representative_of
    assert visited and (*[0] * 11, 1) not in visited


@pytest.mark.parametrize("rivals", [0, 10**9])
def test_both_orders_and_both_tests_of_a_ridge_agree(monkeypatch, rivals):
    cones = [table(cuts(5)), *random_cones(3, 25)]
    expected = list(map(plainly, cones))
    for name, value in {"_MANY_RIVALS": rivals, "_FEW_RIVALS": 1, "_TRIAL": 0, "_TURN": 1}.items():
        monkeypatch.setattr(incremental, name, value)
    for generators, facets in zip(cones, expected, strict=True):
        for run in (incremental.EitherOrder(generators), incremental.Incremental(generators, None, True)):
            run.run(float("inf"))
            assert sorted(map(tuple, run.normals.tolist())) == sorted(facets)


def test_a_search_goes_on_from_its_journal_wherever_it_was_stopped(walking, tmp_path):
    generators, path = table(cuts(6)), str(tmp_path / "journal")
    total = len(list(search(generators, Found(), Setting(Bank()))))
    for share in (0.6, 0.8, 0.95):
        with closing(search(generators, Found(), Setting(bank := Bank(path)))) as steps:
            assert len(list(islice(steps, int(share * total)))) == int(share * total)
        bank.save()
        steps = list(search(generators, found := Found(), Setting(Bank(path))))
        assert found.representative_of.keys() == plainly(generators) and len(steps) < total
        Path(path).unlink()


def test_the_frozen_journal_spares_the_walk(walking, tmp_path, monkeypatch):
    path = shutil.copy(Path(__file__).parent / "frozen" / "search-1.json", tmp_path)
    assert len(Bank(path).entries) > 1
    assert len(ef.describe(cuts(6), facets=True, journal=path).facets) == 368
    monkeypatch.delattr(decomposition, "_neighbours")
    assert len(ef.describe(cuts(6), facets=True, journal=path).facets) == 368


def test_a_damaged_journal_or_another_file_is_refused_and_kept(walking, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    ef.write(cuts(5), "cuts.poi")
    ef.describe(cuts(5), facets=True, journal="journal")
    data = json.loads(Path("journal").read_text())
    data["cones"].popitem()
    for text in (json.dumps(data), "notes", "[]"):
        Path("journal").write_text(text)
        done = CliRunner().invoke(cli, ["describe", "cuts.poi", "--facets", "--journal", "journal"])
        assert (done.exit_code, Path("journal").read_text()) == (
            2,
            text,
        ) and "no intact journal" in done.stderr
    assert (
        "would overwrite"
        in CliRunner().invoke(cli, ["describe", "cuts.poi", "--facets", "--journal", "cuts.poi"]).stderr
    )


def test_a_long_search_reports_its_progress(walking, caplog, monkeypatch):
    monkeypatch.setattr("exactfacet.activity._SECONDS_BETWEEN_LOGS", 0)
    with caplog.at_level("INFO", "exactfacet"):
        ef.facets(tours(6))
    assert "100 found in 4 classes" in caplog.text
