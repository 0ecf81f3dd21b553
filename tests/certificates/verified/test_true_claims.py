"""The kernel verifies what checker.py accepts, as far as its cover goes."""

import json
from collections import Counter
from pathlib import Path
from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import exactfacet as ef
from exactfacet.certificates import checker
from tests.certificates import test_false_certificates, third_format
from tests.support.reference import any_sets, cuts_for, inequality, integer_sets, points_for

FROZEN = Path(__file__).parents[1] / "frozen"
ROOT = Path(__file__).parents[3]


def is_covered(certificate):
    claim = certificate["claim"]
    is_plain = certificate["format"] in checker.FORMATS and "separator" not in certificate
    further = {"conflict", "list", "assuming", "open_equations"} & {
        *certificate,
        *claim,
        *(claim.get("proven") or ()),
    }
    return is_plain and claim["command"] != "strengthen" and not further


def frozen():
    for path in sorted(FROZEN.glob("*.jsonl")):
        for number, line in enumerate(path.read_text().splitlines(), 1):
            entry = json.loads(line)
            yield pytest.param(entry.get("certificate", entry), id=f"{path.stem}-{number}")
    yield pytest.param(json.loads((FROZEN / "rows-on-demand.json").read_text()), id="rows on demand")
    for name, sample in (test_false_certificates.HONEST | third_format.HONEST).items():
        yield pytest.param(sample, id=name)


@pytest.mark.parametrize("certificate", list(frozen()))
def test_a_sample_is_verified_just_if_it_is_covered(kernel, certificate):
    assert kernel.verify(certificate).verified is (is_covered(certificate) or None)


@pytest.mark.parametrize(
    "folder",
    [FROZEN / "folder-2", FROZEN / "folder-3", *sorted(ROOT.glob("proofs/certificates/*"))],
    ids=lambda path: path.name,
)
def test_stored_folders(kernel, folder):
    assert ef.check(folder, verified=True).verified is True


@pytest.mark.parametrize("sets", [any_sets, integer_sets])
@settings(max_examples=120)
@given(data=st.data())
def test_every_query_on_every_kind_of_set(kernel, sets, data):
    polyhedron, truth = data.draw(sets())
    form, rhs = data.draw(cuts_for(truth))
    cut = inequality(form, rhs)
    for result in (
        ef.describe(polyhedron),
        ef.certify(polyhedron, cut, method="lp"),
        ef.certify(polyhedron, cut, facet_only=True),
        ef.certify(polyhedron, cut, tolerance="1/8"),
        ef.optimize(polyhedron, minimize=form),
        ef.separate(polyhedron, data.draw(points_for(truth))),
    ):
        answer = kernel.verify(result.certificate)
        assert answer.verified is True, (answer, result.certificate)


def test_random_trees_with_every_kind_of_step(kernel):
    kinds = Counter()
    for model, tree, (form, rhs), face in third_format.random_proofs(Random(3), 600):
        if not face:
            cut = {"coefficients": {"xyzw"[j]: str(a) for j, a in form.items()}, "rhs": str(rhs)}
            certificate = third_format.valid(
                model, cut, *tree["steps"], forms=tree["forms"], symmetries=tree["symmetries"]
            )
            assert kernel.verify(certificate).verified is True, certificate
            kinds.update({step[0] for step in tree["steps"]})
    assert min(kinds[kind] for kind in (*checker.LATER_STEPS, "lemma", "branch")) >= 10


def test_public_models(kernel, data):
    model = ef.read(data / "miplib" / "p0201.mps")
    facet = ef.separate(model, ef.optimize(model.relax()).point)
    assert facet.verdict == "facet"
    for result in (
        facet,
        ef.describe(ef.read(data / "miplib" / "egout.mps")),
        ef.describe(ef.read(data / "netlib" / "afiro.mps")),
    ):
        answer = kernel.verify(result.certificate)
        assert answer.verified is True and {"verdict", "dimension"} <= set(answer.covered)
