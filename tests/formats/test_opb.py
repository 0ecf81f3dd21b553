import itertools
import random

import pytest

import exactfacet as ef
from tests.formats.support import bounds_of, parsed, refusal, rows_of

HEADER = "* #variable= 3 #constraint= 1\n"


@pytest.mark.parametrize("seed", range(10))
def test_the_optimum_agrees_with_brute_force(seed):
    draw = random.Random(seed)
    costs, row = (
        [(draw.randint(-5, 5), draw.choice(["", "~"]), draw.randrange(3)) for _ in range(4)] for _ in "ab"
    )
    rhs = draw.randint(-3, 2)

    def text(terms):
        return " ".join(f"{size:+} {negation}x{at + 1}" for size, negation, at in terms)

    def value(terms, point):
        return sum(size * (1 - point[at] if negation else point[at]) for size, negation, at in terms)

    values = [
        value(costs, point) for point in itertools.product((0, 1), repeat=3) if value(row, point) >= rhs
    ]
    model = parsed(f"{HEADER}min: {text(costs)} ;\n{text(row)}\n>= {rhs};")
    assert ef.optimize(model).objective == min(values, default=None)


def test_the_header_declares_unused_variables():
    assert bounds_of(parsed(HEADER + "1 x2 >= 1;")) == ["0 <= x1 <= 1", "0 <= x2 <= 1", "0 <= x3 <= 1"]


def test_a_file_with_a_comment_and_other_names():
    model = parsed("* By a solver\nmin: -1 b;\n -2 a -3*b >= -3;\n* A remark\n@one +1 a + b = +1;")
    assert rows_of(model) == ["-3 <= -2 a - 3 b", "1 <= a + b <= 1"]


def test_a_missing_constraint_is_announced():
    with pytest.warns(ef.InputWarning, match="counts 1 constraints, but there are 0"):
        assert rows_of(parsed(HEADER + "min: +1 x1 ;")) == []


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("+1 x1 x2 >= 1 ;", "products"),
        ("min: +1 x1 ~x2 ;", "products"),
        ("+1 x1*x2 >= 1 ;", "products"),
        ("soft: 6 ;", "soft constraints"),
        ("[2] +1 x1 >= 1 ;", "soft constraints"),
        ("+1 x1 > 0 ;", "expected a term"),
        ("+1 x1 >= 1 +1 x2 >= 1 ;", "expected ';'"),
        ("+1 x1 >= 1", "truncated"),
        ("min: +1 x1 ; min: +1 x2 ;", "second objective"),
    ],
)
def test_refusals(text, cause):
    error = refusal(HEADER + text)
    assert (error.line, cause in error.cause) == (2, True), error
