"""Each step and claim of format 3 is put into words that are true."""

import itertools
from fractions import Fraction
from math import gcd
from random import Random

import pytest

import exactfacet as ef
from exactfacet.explanations import trees
from tests.certificates.third_format import HONEST, random_proofs, relation, valid
from tests.explanations.test_explain import (
    assert_sums_add_up,
    assert_true_of,
    blocks_of,
    value,
    words,
)

SAID = {
    "propagate": ["gives y <= 0 (step 1)", "Case 1b: x >= 1."],
    "conflict": ["Case 1a: x <= 0.", "which is impossible"],
    "continuous": ["gives x <= 5/2, so x <= 3 (step 1)"],
    "orbit": ["by the cycles (x, y, z)", "carry y and z to x", "Case 1b: x <= 0, y <= 0 and z <= 0."],
    "nested orbits": ["Symmetries 2 and 3 keep what is to be shown and the cases that are assumed here"],
    "orbit after a lemma": ["so x <= 0 (step 1)", "Symmetry 1 keeps"],
    "orbit of nothing": ["P is empty", "Case 1b: x <= 0 and y <= 0."],
    "orbit on a face": ["keeps what is to be shown and the face"],
    "crossing": ["Case 1b: z >= 1.", "which is impossible"],
    "pair": ["but defines no facet", "F also satisfies z = 0", "gives (-1, 0) and the second (-1, 1)"],
    "stronger": ["A stronger cut. Every point of P satisfies x + y + z <= 1", "also tight at this point"],
    "empty face": ["F is empty, for its points would satisfy 0 = 1", "P itself is not empty"],
    "no solution": ["F is empty, for that equation and those of P have no solution"],
    "slack": ["So no point of P is tight", "x <= 1 is valid, which is the cut with a better right side"],
    "within": ["is valid for P, up to a tolerance", "whether every point of P satisfies 2 x <= 3/2"],
    "beyond": ["is not valid for P, even with a tolerance", "satisfies 2 x <= 7/5", "the left side is 3/2"],
    "assuming": ["not proven that P satisfies y = 0 r2", "Claim, under the assumption. P has dimension 1"],
}


@pytest.fixture(autouse=True)
def stored_trees(monkeypatch):
    """Models as small as these would get a shorter proof without the new steps."""
    monkeypatch.setattr(trees, "short_tree", lambda piece, stored, *_: stored)


@pytest.mark.parametrize("name", HONEST)
def test_each_step_and_claim_has_its_words(name):
    plain, latex = (words(ef.explain(HONEST[name], latex=latex)) for latex in (False, True))
    assert [phrase for phrase in SAID[name] if phrase not in plain] == []
    assert words(ef.explain(HONEST[name], full=True)) == plain
    assert latex.isascii() and latex.count("{") == latex.count("}") and latex.count("$") % 2 == 0
    for word in ("Symmetry", "Case", "impossible", "facet", "stronger", "tolerance", "assumption"):
        assert latex.count(word) == plain.count(word)
    assert_sums_add_up(blocks_of(HONEST[name]))


def test_a_long_tree_is_summarised_without_being_expanded(monkeypatch):
    monkeypatch.setattr(trees, "_MOST_REPLAYED", 2)
    text = words(ef.explain(HONEST["nested orbits"]))
    assert "2 splits by symmetry, 3 sums of rows and bounds and 1 propagation of bounds through rows" in text
    assert "In summary" not in ef.explain(HONEST["nested orbits"], full=True)


def test_every_line_of_a_random_tree_is_true():
    box, count = [dict(zip("xyzw", x, strict=True)) for x in itertools.product(range(-1, 3), repeat=4)], 0
    for model, tree, (form, rhs), face in random_proofs(Random(6), 400):
        if face or type(rhs) is not int or gcd(rhs, *form.values()) != 1:
            continue
        points = box
        columns = zip("xyzw", model["lower"], model["upper"], strict=True)
        for terms, low, high in [
            *(({name: 1}, *ends) for name, *ends in columns),
            *((row["coefficients"], row["lower"], row["upper"]) for row in model["rows"]),
        ]:
            points = [x for x in points if Fraction(low or -99) <= value(terms, x) <= Fraction(high or 99)]
        stated = relation(rhs, **{"xyzw"[j]: a for j, a in form.items()})
        blocks = blocks_of(valid(model, stated, *tree.pop("steps"), **tree))
        assert_sums_add_up(blocks)
        assert_true_of(points, blocks)
        count += bool(points)
    assert count >= 20
