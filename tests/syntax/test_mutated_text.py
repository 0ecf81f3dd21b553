"""Seeded changes to valid cuts and points: the result is the same, a warning or an `InputError`."""

import os
import random
import re
import warnings
from fractions import Fraction

import pytest

import exactfacet as ef
from tests.formats.samples import CUTS, LP, POINTS
from tests.formats.support import parsed, stream

ROUNDS = int(os.environ.get("EXACTFACET_FUZZ_ROUNDS", "120"))
MODEL = parsed(LP)
MORE_CUTS = {
    "align.tex": "\\begin{align}\n 3 x - \\frac{1}{2} y &\\ge 0.25 \\\\\n x + z &\\le 2\n\\end{align}\n",
    "numbered.txt": "3x − ½y ≥ 0.25   (1)\n(2)   x + z ≤ 2\n",
    "pandas.csv": ",name,x,y,z,sense,rhs\n0,first,3,-0.5,0,>=,0.25\n1,second,1,0,1,<=,2\n",
}
MORE_POINTS = {
    "commas.txt": "x 2\ny -1,5\n",
    "series.csv": ",0\nx,2\ny,-1.5\n",
    "frame.csv": ",y,x\n0,-1.5,2\n",
    "cbc.sol": "Optimal - objective value 11.5\n      0 x   2   0\n      1 y   -1.5   0\n",
    "glpk.sol": "c Problem:\ns mip 1 3 o 11.5\ni 1 3.5\nj 1 2\nj 2 -1.5\nj 3 0\ne o f\n",
    "glpk.txt": "Problem:\nRows: 0\nColumns: 2\nStatus: OPTIMAL\n No. Column name St Activity\n--- ---\n"
    " 1 x B 2 0\n 2 y NL -1.5 -2\nEnd of output\n",
    "cplex.sol": '<CPLEXSolution>\n<variables>\n<variable name="x" value="2"/>\n'
    '<variable name="y" value="-1.5"/>\n</variables>\n</CPLEXSolution>\n',
}
SAMPLES = {
    **{name: (text, ef.read_cuts) for name, text in (CUTS | MORE_CUTS).items()},
    **{name: (text, ef.read_point) for name, text in (POINTS | MORE_POINTS).items()},
}
# What pasting, typesetting and spreadsheets do to a text. No person would read another meaning into it.
SAME_MEANING = [
    ("<=", ["≤", r"\le ", r"&\leq ", "=<"]),
    (">=", ["≥", r"\ge ", r"&\geqslant "]),
    (r"(?<![e\d])-(?=[ \d])", ["−", "–"]),
    (
        r"\b0\.25\b",
        ["0,25", "¼", r"\frac{1}{4}", "25×10−2", "25×10⁻²", r"25 \cdot 10^{-2}", "2.5E-01", "25%"],
    ),
    (r"\b1\.5\b(?!e)", ["1,5", "1½", "1 1/2", "15×10−1", "3/2", r"1\frac{1}{2}"]),
    (r"\b3 (?=x)", ["3·", "3 × ", r"3 \cdot ", r"3\,", r"3\:", r"3\ ", "3~", "3\u2062"]),
    (r"\bx\b", ["𝑥", r"\mathit{x}", "{x}", "$x$", "X", "х"]),
    (r"\bfirst\b", ["#1", "#1 cover", r"\alpha", r"\cover", "(1)", "c, d"]),
    (r"(?m)^(?=.*[<>≤≥])", ["(2) ", "(2)", "(2.1)  ", r"(3)\quad ", "& ", "4) "]),
    (r"(?m)(?<=\d)$", [" (3)", "(3)", "   (3)", ",", r" \\", r" \quad (4a)", " [5]", r" \tag{6}", " % note"]),
    (r"\A", ["Results\n", "Results, second run\n", "Run 2, root\n", "# a, b\n", "% pasted\n"]),
    (" ", ["  ", "\t", "\xa0", "\u2009"]),
]
DAMAGE = [
    *'\\{}()[]$&^_,;:#%"<=/*-.0 \n½²',
    r"\frac",
    r"\\",
    r"\begin{a}",
    r"\end{a}",
    r"\text{",
    "(1)",
    "**",
]


def outcome(reader, text):
    """What is read; None if it is refused or read with a warning about the change."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        # GLPK's files give these warnings even when they are intact.
        warnings.filterwarnings("ignore", ".*(this solution has no names|this report rounds)")
        try:
            result = reader(stream(text), MODEL)
        except ef.InputError as error:
            assert error.source in str(error)
            return None
    return None if caught else result


@pytest.mark.parametrize("name", SAMPLES)
def test_a_change_of_form_never_changes_the_result_in_silence(name):
    text, reader = SAMPLES[name]
    with warnings.catch_warnings(action="ignore"):
        expected = reader(stream(text), MODEL)
    assert expected == ef.read_point(stream("2,-3/2,0"), MODEL) or expected == ef.read_cuts(
        stream(CUTS["cuts.txt"]), MODEL
    )
    draw, accepted = random.Random(name), 0
    for _ in range(ROUNDS):
        changed = text
        for pattern, forms in draw.sample(SAME_MEANING, draw.randint(1, 5)):
            # In the LP format a backslash starts a comment, by definition.
            forms = [form for form in forms if "\\" not in form or not name.endswith(".lp")]
            # In GLPK's report the word after a value is its lower bound, so `1 1/2` is two numbers.
            forms = [form for form in forms if form != "1 1/2" or name != "glpk.txt"]
            if places := list(re.finditer(pattern, changed)):
                start, end = draw.choice(places).span()
                changed = changed[:start] + draw.choice(forms) + changed[end:]
        result = outcome(reader, changed)
        assert result in (None, expected), changed
        accepted += changed != text and result is not None
    assert accepted


@pytest.mark.parametrize("name", SAMPLES)
def test_damage_raises_only_our_error(name):
    text, reader = SAMPLES[name]
    draw, refused = random.Random(name), 0
    for _ in range(ROUNDS):
        changed = text
        for _ in range(draw.randint(1, 4)):
            at = draw.randrange(len(changed) + 1)
            changed = changed[:at] + draw.choice(["", *DAMAGE]) + changed[at + draw.choice([0, 1, 1, 9]) :]
        refused += outcome(reader, changed) is None
    assert refused


def test_any_typesetting_of_a_cut_reads_as_that_cut():
    draw = random.Random(0)
    model = ef.Polyhedron.from_generators([[0, 0, 0]], variables=["x1", "x12", "y[1,2]"])
    spellings = {
        "x1": ["x1", "x_1", "x_{1}", "𝑥₁"],
        "x12": ["x_{12}", "x₁₂"],
        "y[1,2]": ["y_{1,2}", "y[1,2]"],
    }
    forms = [
        r"\frac{{{0}}}{{{1}}}{2}",
        r"\frac{{{0}{2}}}{{{1}}}",
        r"{0}/{1} \cdot {2}",
        r"{0}\left({2}\right)/{1}",
    ]
    for _ in range(ROUNDS):
        terms = {name: Fraction(draw.randint(-9, 9), draw.randint(1, 9)) for name in spellings}
        left = " ".join(
            draw.choice(["-", "−", "& -"] if value < 0 else ["+", r"\, +"])
            + draw.choice(forms).format(abs(value.numerator), value.denominator, draw.choice(spellings[name]))
            for name, value in terms.items()
        )
        frame = draw.choice(
            ["${}$", r"\[ {} \]", r"{} \qquad (3)", "\\begin{{align*}}\n{}.\n\\end{{align*}}"]
        )
        (cut,) = ef.read_cuts(stream(frame.format(left + r" \le 2 \times 10^{-1}")), model)
        assert (cut.coefficients, cut.rhs) == ({n: v for n, v in terms.items() if v}, Fraction(1, 5))
