"""Explanations are true line by line, cover every kind of claim, and compile."""

import copy
import functools
import itertools
import json
import random
import re
import shutil
import subprocess
from fractions import Fraction
from pathlib import Path

import pytest
import sympy
from click.testing import CliRunner

import exactfacet as ef
from exactfacet.cli.group import cli
from exactfacet.explanations import trees
from exactfacet.explanations.claims import tell_claim
from exactfacet.explanations.document import Display, Document, Formula, Paragraph, Table
from tests.certificates.third_format import HONEST

ROOT = Path(__file__).resolve().parents[2]
STORED = [
    *(
        json.loads(line)["certificate"]
        for path in sorted(ROOT.glob("tests/certificates/frozen/*-1.jsonl"))
        for line in path.read_text().splitlines()
    ),
    *(json.loads(path.read_text()) for path in sorted(ROOT.glob("proofs/certificates/*/*.json"))),
]
COVER = "2 x1 + x2 + x3 + x4 + x5 + x6 <= 3"
rows = ef.Polyhedron.from_inequalities


def knapsack():
    capacity = "cap: 11 x1 + 6 x2 + 6 x3 + 5 x4 + 5 x5 + 4 x6 + x7 <= 19"
    return rows([capacity, *(f"0 <= x{j} <= 1" for j in range(1, 8))], integers="*")


def words(text):
    return " ".join(text.split())


def value(terms, point):
    return sum(Fraction(str(a)) * point.get(name, 0) for name, a in terms.items())


def holds(formula, point):
    gap = value(formula.terms, point) - Fraction(str(formula.rhs))
    return {"<=": gap <= 0, ">=": gap >= 0, "=": gap == 0}[formula.sense]


def blocks_of(certificate):
    document = Document(full=True)
    tell_claim(document, certificate)
    assert not document.is_abridged
    return document.blocks


def relations_in(paragraph):
    return [part for part in paragraph.phrase if isinstance(part, Formula) and part.sense]


def assert_sums_add_up(blocks):
    for block, after in itertools.pairwise(blocks):
        if isinstance(block, Display) and block.lines[0].multiplier is not None:
            total, rest = relations_in(after)[0], {}
            for multiplier, formula, _ in [*block.lines, (-1, total, None)]:
                assert (
                    formula is total
                    or formula.sense == "="
                    or (formula.sense == total.sense) == (multiplier > 0)
                )
                for name, a in [*formula.terms.items(), (None, formula.rhs)]:
                    rest[name] = rest.get(name, 0) + multiplier * a
            assert not any(rest.values())


def assert_tables_are_independent(blocks):
    for before, block in itertools.pairwise(blocks):
        if isinstance(block, Table) and (stated := re.search(r"These (\d+) affinely", before.phrase[0])):
            matrix = [
                [1, *(sympy.Rational(str(p.terms.get(name, 0))) for name in block.names)]
                for _, p in block.rows
            ]
            assert len(matrix) == int(stated[1])
            assert len(matrix) > 12 or sympy.Matrix(matrix).rank() == len(matrix)


def assert_true_of(points, blocks):
    """Each relation in a proof holds at every point of its case, and each table lists points."""
    section, cases, face = points, [], points
    for before, block in itertools.pairwise(blocks):
        if isinstance(block, Table):
            listed = [{n: Fraction(str(p.terms.get(n, 0))) for n in block.names} for _, p in block.rows]
            assert all(point in (face if "tight" in before.phrase[0] else points) for point in listed)
        elif isinstance(block, Paragraph) and not block.depth:
            if block.title == "The face.":
                face = [point for point in points if holds(relations_in(block)[0], point)]
            if block.title:
                section, cases = face if block.title.startswith("Why") else points, []
        else:
            cases = [case for case in cases if case[0] < block.depth]
            if isinstance(block, Paragraph) and block.title.startswith("Case"):
                cases += [(block.depth, assumed) for assumed in relations_in(block)]
            here = [point for point in section if all(holds(case, point) for _, case in cases)]
            stated = relations_in(block) if isinstance(block, Paragraph) else [x.formula for x in block.lines]
            assert all(holds(formula, point) for formula in stated for point in here)


@pytest.mark.parametrize("shortens", [True, False])
def test_every_line_is_true_of_all_integer_points(shortens, monkeypatch):
    if not shortens:
        monkeypatch.setattr(trees, "short_tree", lambda piece, stored, *_: stored)
    draw, names, verdicts = random.Random(5), ["a", "b", "c", "d"], set()
    box = [dict(zip(names, p, strict=True)) for p in itertools.product(range(3), repeat=4)]
    for _ in range(20):
        forms = [{name: draw.randint(-4, 7) for name in names} for _ in range(4)]
        given = [ef.Inequality(form, draw.randint(-2, 12)) for form in forms[1:]]
        given += [ef.Inequality(forms[1], given[0].rhs - draw.randint(0, 2), ">=")] * draw.randint(0, 1)
        model = rows([*given, *(f"0 <= {name} <= 2" for name in names)], integers="*")
        points = [point for point in box if all(row.violation(point) <= 0 for row in given)]
        sense = draw.choice(["<=", ">="])
        best = (max if sense == "<=" else min)((value(forms[0], point) for point in points), default=0)
        results = [ef.certify(model, ef.Inequality(forms[0], best + draw.choice([0, 0, 1, -1]), sense))]
        results += [ef.describe(model), ef.separate(model, [Fraction(draw.randint(0, 4), 2) for _ in names])]
        results += [ef.optimize(model, minimize=forms[0])]
        if points:
            results += [ef.separate(model, [Fraction(points[0][n] + 2 * points[-1][n], 3) for n in names])]
        for result in results:
            blocks = blocks_of(result.certificate)
            assert_sums_add_up(blocks)
            assert_tables_are_independent(blocks)
            assert_true_of(points, blocks)
            verdicts.add(result.verdict)
    assert verdicts >= {"facet", "face", "slack", "invalid", "improper", "empty", "inside", "optimal"}


def test_stored_certificates_of_every_kind_are_explained():
    assert {c["claim"]["command"] for c in STORED} == {
        "describe",
        "separate",
        "certify",
        "optimize",
        "strengthen",
    }
    for certificate in STORED:
        blocks = blocks_of(certificate)
        assert_sums_add_up(blocks)
        assert_tables_are_independent(blocks)
        assert ef.explain(certificate).startswith(
            "Undecided." if certificate["claim"]["verdict"] == "undecided" else "Claim."
        )


def test_the_odd_hole_has_its_textbook_proof_and_says_why_it_is_no_facet():
    text = words(ef.certify(ef.read(ROOT / "examples/wheel.lp"), "x1 + x2 + x3 + x4 + x5 <= 2").explain())
    assert len(re.findall(r"1/2 \* \(x\d \+ x\d <= 1\) rim\d\d", text)) == 5
    assert "<= 5/2. The left side is an integer" in text
    assert "beyond its own: hub = 0" in text


@pytest.mark.parametrize("scale", [3, 3001])
def test_rounded_multipliers_become_exact(scale):
    model = rows([f"big: {scale} x + {scale} y <= {scale + 1}", "0 <= x <= 1", "0 <= y <= 1"], integers="*")
    certificate = ef.certify(model, "x + y <= 1", validity_only=True).certificate
    piece = certificate["set"]["pieces"][0]
    piece["lower"], piece["upper"], piece["rows"] = ["0", "0"], ["1", "1"], piece["rows"][:1]
    certificate["proof"] = {
        "bound": "1",
        "valid": [{"steps": [["bound", {"2": f"{2**30 // scale}/{2**30}"}]]}],
    }
    assert f"1/{scale} * ({scale} x + {scale} y <= {scale + 1}) [big] gives" in words(ef.explain(certificate))


def test_a_long_proof_is_summarised_and_can_be_seen_whole():
    names = [f"x{j}" for j in range(40)]
    result = ef.certify(rows([f"0 <= {name} <= 1" for name in names], integers="*"), "x0 <= 1")
    assert "The certificate gives 40 affinely independent points" in words(result.explain())
    assert "--full" in result.explain()
    assert "\n    40: (x0 =" in result.explain(full=True)
    assert "--full" not in result.explain(full=True)


def test_a_spread_witness_becomes_the_vertices_of_its_face():
    cube = rows(["0 <= x <= 1", "0 <= y <= 1", "z >= 0"])
    certificate = ef.certify(cube, "x <= 1", method="lp").certificate
    assert certificate["proof"]["face"]["witnesses"][0]["spread"]
    (table,) = [block for block in blocks_of(certificate) if isinstance(block, Table)]
    assert all(p.terms["x"] == 1 and set(p.terms.values()) == {1} for _, p in table.rows)


def test_what_the_checker_passed_over_is_not_told():
    certificate = ef.certify(knapsack(), "x1 + x2 + x3 + x4 <= 1").certificate
    padded = copy.deepcopy(certificate)
    padded["proof"]["face"] = {"equations": [{"coefficients": {"x7": "1"}, "rhs": "5"}]}
    assert ef.explain(padded) == ef.explain(certificate)


def test_an_undecided_claim_says_what_is_proven():
    result = ef.certify(knapsack(), COVER, time_limit=1e-9)
    assert result.verdict == "undecided"
    assert "dim P is at least -1" not in result.explain()
    assert "It is proven that dim P is at most 7" in words(result.explain())


def lists():
    square = ef.Polyhedron.from_generators([[0, 0], [1, 0], [0, 1], [1, 1]])
    sets = [
        square,
        rows(["x >= 0", "y >= 0", "x + y - z = 1"]),
        rows(["2 x + 2 y <= 3", "x >= 0", "y >= 0"], integers="*"),
    ]
    options = [{"facets": True}, {"facets": True, "complete": True}, {"vertices": True, "complete": True}]
    return [ef.describe(polyhedron, **option) for polyhedron in sets for option in options]


def test_lists_show_each_facet_and_say_whether_they_are_all():
    pytest.importorskip("cdd")
    for result in lists():
        text = words(result.explain())
        assert all(str(facet) in text for facet in result.facets or ())
        assert ("nothing is missing" in text) == result.complete
        assert ("not proven that they are all" in text) != result.complete


def test_the_command_explains_only_what_is_accepted(tmp_path):
    result, path = ef.certify(knapsack(), COVER), tmp_path / "cover.json"
    result.save_certificate(path)
    assert CliRunner().invoke(cli, ["explain", str(path)]).stdout == result.explain() + "\n"
    assert (
        CliRunner().invoke(cli, ["explain", str(path), "--latex"]).stdout
        == ef.explain(path, latex=True) + "\n"
    )
    false = result.certificate
    false["set"]["pieces"][0]["rows"][0]["upper"] = "30"
    path.write_text(json.dumps(false))
    run = CliRunner().invoke(cli, ["explain", str(path)])
    assert (run.exit_code, run.stdout) == (1, "")
    assert "rejected" in run.stderr
    with pytest.raises(ef.InputError, match="rejected"):
        ef.explain(false)
    for bad in (tmp_path, tmp_path / "absent.json", ROOT / "examples/wheel.lp"):
        assert CliRunner().invoke(cli, ["explain", str(bad)]).exit_code == 2


def test_a_certificate_with_a_shared_file_is_explained(tmp_path):
    wheel = str(ROOT / "examples/wheel")
    CliRunner().invoke(
        cli, ["certify", wheel + ".lp", "--cuts", wheel + ".cuts", "--certificate", str(tmp_path)]
    )
    texts = [ef.explain(path) for path in tmp_path.glob("*.json")]
    assert len(texts) == 6
    assert any("hole2" in text and "F is a facet" in words(text) for text in texts)


def awkward_names():
    names = [r"\input{x}", "50%_$&#", "a^b~c{", "größe", "α中", "x1", "x[1]", "line\nbreak", "P", "long" * 20]
    given = [ef.Inequality({name: 1}, 0, ">=", name=name) for name in names]
    total = dict.fromkeys(names, 2)
    model = rows([ef.Inequality(total, 3, name=r"}\end{document}"), *given], integers="*")
    return ef.certify(model, ef.Inequality(total, 2, name="$cut$"))


@functools.cache
def fragments():
    long_numbers = ef.optimize(rows([f"{3**150} x <= {7**90}"]), maximize="x")
    lifted = ef.lift(knapsack(), "x3 + x4 + x5 + x6 <= 3", order="x1,x2,x7")
    assert lifted.cut == ef.certify(knapsack(), COVER).cut
    conflict = ef.describe(rows(["a_1: x >= 2", "x <= 1"]), conflict=True)
    results = [lifted, awkward_names(), long_numbers, conflict, ef.compare(knapsack()), *STORED[:24]]
    results += HONEST.values()
    return [ef.explain(result, latex=True) for result in results]


def test_latex_is_balanced_ascii_in_which_names_stay_text():
    for text in fragments():
        assert text.isascii()
        assert text.count("{") == text.count("}")
        assert text.count("$") % 2 == 0
        assert re.findall(r"\\begin\{(\w+)", text).count("tabular") == text.count(r"\end{tabular}")
        assert not re.search(r"\\input|\\end\{document|[%#]", text)
    assert awkward_names().explain(latex=True).count(r"\texttt{x\symbol{91}{}1") > 1
    assert "\nbreak" not in awkward_names().explain()


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
@pytest.mark.parametrize("layout", ["onecolumn", "twocolumn"])
def test_latex_compiles_and_stays_within_the_column(layout, tmp_path):
    body = "\n\n".join(fragments())
    (tmp_path / "paper.tex").write_text(
        rf"\documentclass[{layout}]{{article}}\begin{{document}}{body}\end{{document}}"
    )
    command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "-no-shell-escape", "paper.tex"]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, errors="replace", timeout=120)
    assert run.returncode == 0, run.stdout[-2000:]
    assert "Overfull \\hbox" not in run.stdout
    assert "Missing character" not in (tmp_path / "paper.log").read_text(errors="replace")


def test_a_conflict_has_its_contradiction_and_a_point_for_each_member():
    model = rows(["spare: z <= 4", "low: x + y >= 3", "left: x <= 1", "right: y <= 1"])
    text = words(ef.describe(model, conflict=True).explain())
    assert "No point satisfies all of low, left and right." in text
    assert "gives 0 <= -1, which is impossible" in text
    assert re.search(r"satisfies the others: [xyz ]{6}low .* left .* right ", text)
    assert "spare" not in text


def test_a_comparison_proves_each_direction():
    pytest.importorskip("cdd")
    given = ["a: x + y <= 1", "b: y + z <= 1", "c: x + z <= 1", "x >= 0", "y >= 0", "z >= 0"]
    corners = ef.Polyhedron.from_generators(
        [[0, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 1]], variables=list("xyz")
    )
    empty, cone = (
        rows([*given, "x >= 2"]),
        ef.Polyhedron.from_generators([[0, 0, 0]], [[1, 0, 0]], variables=list("xyz")),
    )
    sets = [rows(given, integers="*"), rows(given), corners, empty, cone, rows(given[3:])]
    for first, second in itertools.combinations(sets, 2):
        result = ef.compare(first, second)
        text = words(result.explain(full=True))
        assert ("first set lies in the second" in text) == (result.verdict in ("equal", "subset"))
        assert ("second set does not lie in the first" in text) == (
            result.verdict in ("subset", "incomparable")
        )
    assert "(x = y = z = 1/2) of P violates x + y + z <= 1" in words(ef.compare(*sets[:2]).explain())
