"""Valid files of each format, changed at random. `--hypothesis-profile thorough` searches further."""

import re
import warnings

import pytest
from hypothesis import given
from hypothesis import strategies as st

from exactfacet.errors import InputError
from tests.formats.samples import MODELS, OPB, TRIANGLES
from tests.formats.support import body_of, parsed, quiet

FILES = {
    **{format: (format, text) for format, text in MODELS.items()},
    "gurobi": (
        "lp",
        "\\ LP format - for model browsing.\nMinimize\n  f-1 + 2 f-2 + 5 Constant\nSubject To\n"
        " c: f-1 - 3 f-2 >= 1\nLazy Constraints 2\n l: f-1 <= 4\nBounds\n f-2 <= 7\n Constant = 1\nEnd\n",
    ),
    **{format: (format, TRIANGLES[format]) for format in ("polymake", "sage", "relations")},
    "polymake's JSON": (
        "polymake",
        '{"_type": "polytope::Polytope<Rational>", "FACETS": [["2", "-1/2"], {"1": "1"}, {"cols": 2}]}',
    ),
    "opb": ("opb", OPB),
    "bare": ("ext", "3 3\n1 0 0\n1 2 0\n1 0 -1/2\n"),
    "matrix": ("points", "0 0 1\n2 0 5\n0 -1/2 3\n1 1 1\n"),
    "table": ("points", "a,b\n0,0\n2,0\n0,-0.5\n"),
    "panda": ("panda", "Names:\nu v\nMaps:\nv u\nEquations:\n1 1 -2\nReduced Inequalities:\nu -2v <= 1\n"),
    "normaliz": (
        "normaliz",
        "amb_space 2\nvertices 2\n0 1 2\n3 0 1\ncone [[1, 1]]\ninequalities 1 sparse\n1..2:1;\n"
        "constraints 1 symbolic\nx[1] - 2x[2] <= 5;\n",
    ),
}
# What copying, typing and saving put into a file. None of these is a digit, a sign or a word of a format.
STRAYS = [
    " ",
    "\t",
    "\n",
    "\r\n",
    "\xa0",
    "\ufeff",
    "(",
    ")",
    "[",
    "]",
    "{",
    "·",
    "×",
    "≠",
    "÷",
    '"',
]


def outcome(text, format):
    """The set; None after a refusal or a warning. Any other exception is a fault."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            polyhedron = parsed(text, format)
        except InputError as error:
            assert error.source, error
            return None
    return None if caught else polyhedron


@st.composite
def with_a_stray(draw, text):
    """A stray character beside a word, or in place of a space. Inside a word it would make another word."""
    edges = [edge for word in re.finditer(r"\S+", text) for edge in word.span()]
    at, stray = draw(st.sampled_from(edges)), draw(st.sampled_from(STRAYS))
    return text[:at] + stray + text[at:]


@st.composite
def damaged(draw, text):
    words = [*re.findall(r"\S+", text), *STRAYS, *"²½0123456789+-*/.,;:<>=eE\\#", "1e9999", "99999999", "inf"]
    for _ in range(draw(st.integers(1, 4))):
        at = draw(st.integers(0, len(text)))
        text = text[:at] + draw(st.sampled_from(["", *words])) + text[at + draw(st.integers(0, 12)) :]
    return text


@pytest.mark.parametrize("name", FILES)
@given(data=st.data())
def test_a_stray_character_changes_no_set_in_silence(name, data):
    format, text = FILES[name]
    with quiet():
        expected = parsed(text, format)
    changed = outcome(data.draw(with_a_stray(text)), format)
    if changed is None:
        return
    # Any word is a name in MPS and for Gurobi. Elsewhere only a name that occurs once may change.
    if name not in ("mps", "gurobi") or set(changed.variables) == set(expected.variables):
        assert _unnamed(changed) == _unnamed(expected)


def _unnamed(polyhedron):
    body = body_of(polyhedron)
    if hasattr(body, "vertices"):
        return body.vertices, body.rays, body.lines
    return (
        [(row.coefficients, row.lower, row.upper) for row in body.rows],
        body.lower,
        body.upper,
        body.integers,
    )


@pytest.mark.parametrize("name", FILES)
@given(data=st.data())
def test_a_damaged_file_is_a_set_or_a_refusal(name, data):
    format, text = FILES[name]
    changed = outcome(data.draw(damaged(text)), data.draw(st.sampled_from([format, None])))
    if changed is not None:
        body = body_of(changed)
        rows = [row.coefficients for row in body.rows] if hasattr(body, "rows") else body.vertices + body.rays
        assert all(value and 0 <= at < len(body.columns) for row in rows for at, value in row.items())
        assert len(set(body.columns)) == len(body.columns)
