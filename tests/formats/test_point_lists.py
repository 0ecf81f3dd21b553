"""Plain matrices and tables of points, and matrices under a line with their size."""

import pytest

from exactfacet.errors import InputWarning
from exactfacet.sets.polyhedron import Polyhedron
from tests.formats.support import bounds_of, parsed, refusal, rows_of

POINTS = [[0, 0, 1], ["1/2", -1, 0], [3, 2, 1]]
PLAIN = Polyhedron.from_generators(POINTS)
NAMED = Polyhedron.from_generators(POINTS, variables=["a", "b", "c"])


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("0 0 1\n1/2 -1 0\n3 2 1", PLAIN),
        ("# from numpy\n0.0e+00\t-0.0\t1\n\n5e-1\t-1\t0\n3\t2\t1\n", PLAIN),
        ("0 0 1\n½ -1 0\n3 2 1", PLAIN),
        ("3 3\n0 0 1\n0.5 -1 0\n3 2 1", PLAIN),
        ("3\n3\n0 0 1\n0.5 -1 0\n3 2 1", PLAIN),
        ("[[0, 0, 1], [1/2, -1, 0],\n [3, 2, 1]]", PLAIN),
        ("[[0. 0. 1.]\n [0.5 -1. 0.]\n [3. 2. 1.]]", PLAIN),
        ("(0, 0, 1)\n(1/2, -1, 0)\n(3, 2, 1)", PLAIN),
        ("[0 0 1; 0.5 -1 0; 3 2 1]", PLAIN),
        ("a,b,c\n0,0,1\n0.5,-1,0\n3,2,1", NAMED),
        ("a,,b,c\n0,,0,1\n0.5,,-1,0\n3,,2,1", NAMED),
        ('"a";"b";"c"\n0;0;1\n0,5;-1;0\n3;2;1\n;;', NAMED),
    ],
)
def test_spellings(text, expected):
    assert parsed(text, "points") == expected


@pytest.mark.parametrize(
    ("text", "warning", "expected"),
    [
        (",a,b,c\n0,0,0,1\n1,0.5,-1,0\n2,3,2,1", "labels", NAMED),
        (",0,1,2\n0,0,0,1\n1,0.5,-1,0\n2,3,2,1", "labels", PLAIN),
        ('"a" "b" "c"\n"1" 0 0 1\n"2" 0.5 -1 0\n"3" 3 2 1', "labels", NAMED),
        ("name,a,b,c\nP,0,0,1\nQ,0.5,-1,0\nR,3,2,1", "labels", NAMED),
        ("Tours on 3 cities\n0 0 1\n0.5 -1 0\n3 2 1", "title", PLAIN),
        ("My points,,\na,b,c\n0,0,1\n0.5,-1,0\n3,2,1", "title", NAMED),
        ("My points,,\n0,0,1\n0.5,-1,0\n3,2,1", "title", PLAIN),
        ("Three fine points\na b c\n0 0 1\n0.5 -1 0\n3 2 1", "title", NAMED),
        ("3,3,\n0,0,1\n0.5,-1,0\n3,2,1", "size", PLAIN),
        ("a,b,c,why\n0,0,1,ok\n0.5,-1,0,\n3,2,1,2nd try", "'why' is skipped", NAMED),
        ("a,Notes,b,c\n0,,0,1\n0.5,,-1,0\n3,,2,1", "'Notes' is skipped", NAMED),
        ("a,b,c,note\n0,0,1,ok\n0.5,-1,0,7\n3,2,1,ok", "'note' is skipped", NAMED),
        ('a,b,c,why\n0,0,1,"one\n\n# two"\n0.5,-1,0,a; b\n3,2,1,c; d', "'why' is skipped", NAMED),
        ("a,b,c\n0,0,1,ok\n0.5,-1,0,ok\n3,2,1,ok", "column 4 is skipped", NAMED),
        ("0,0,1,ok\n0.5,-1,0,ok\n3,2,1,ok", "column 4 is skipped", PLAIN),
    ],
)
def test_what_is_skipped_is_announced(text, warning, expected):
    with pytest.warns(InputWarning, match=warning):
        assert parsed(text, "points") == expected


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("0 0\n1 2 3\n4 5", 2, "expected 2 numbers"),
        ("O 1\n1 0\n1 1", 1, "expected a number"),
        ("nan,nan\n1,0", 1, "finite"),
        ("1,2\n1,\n2,3", 2, "expected a number"),
        ("3 2\n0 0\n2 0\n0 2", 1, "a point, or the size"),
        ("4 3\n0 0 0\n2 0 1", None, "says 4 rows"),
        ("0 3\n0 0 0\n2 0 1", None, "says 0 rows"),
        ("a,a\n0,1", 1, "2 variables have the name"),
        (",a,b\n1,3,", 2, "expected a number"),
        ("a,b", 1, "expected a number"),
        ("x,y\n,1\n3,4\n6,9", 2, "expected a number"),
        (",1\n3,4\n6,9", 1, "expected a number"),
        ("x,y\n,0\n0,4\n1,9", 2, "expected a number"),
        (",0,1\n1,0,0\n0,1,1", 1, "expected a number"),
        (",2,3\n1,1,1\n2,2,2", 1, "expected a number"),
        ("x,y,z\nO,l,1\n3,4,5", 2, "expected a number"),
        ("name,x,y\nP,,\nQ,1,2", 2, "expected a number"),
        ("x,y,note\n,1,ok\n3,4,ok", 2, "expected a number"),
        ("x,y\n0,one\n1,2", 2, "expected a number"),
        ("x,y\n0,O.5", 2, "expected a number"),
        ("x,y\n0,5kg\n1,6kg", 2, "expected a number"),
        ("x,y\n0,NA\n1,NA", 2, "expected a number"),
        ("x,y\n0,\n1,", 2, "expected a number"),
        ("x,y\n" + "0,ok\n" * 50 + "1,2", 2, "expected a number"),
        ('x,y,note\n0,0,"a\nb"\n1,,c', 4, "expected a number"),
    ],
)
def test_refusals(text, line, cause):
    error = refusal(text, "points")
    assert (error.line, cause in error.cause) == (line, True), error


@pytest.mark.parametrize(
    ("separator", "half"), [(" ", ".5"), (",", ".5"), (", ", ".5"), (";", ",5"), ("\t", ",5")]
)
def test_a_long_list_reads_as_a_short_one(separator, half):
    lines = [separator.join([str(k), f"-{k}{half}", "0"]) for k in range(100)]
    expected = Polyhedron.from_generators([[k, -k - 0.5, 0] for k in range(100)], variables=["a", "b", "c"])
    assert parsed("\n".join([separator.join("abc"), *lines]), "points") == expected
    lines[70] += separator + "1"
    assert refusal("\n".join(lines), "points").line == 71


@pytest.mark.parametrize("headings", ["", "name,x1,note,source\n"])
def test_a_point_among_words_is_no_title(headings):
    with pytest.warns(InputWarning) as caught:
        assert parsed(f"{headings}P,0,ok,paper\nQ,1,ok,book", "points") == Polyhedron.from_generators(
            [[0], [1]]
        )
    assert [str(warning.message).count("remarks") for warning in caught] == [0, 1, 1]


def test_headings_with_a_number_are_announced():
    with pytest.warns(InputWarning, match="line 1: this line has a number"):
        assert parsed("O,l,1\n3,4,5", "points").variables == ("O", "l", "1")
    with pytest.warns(InputWarning) as caught:
        assert parsed(",2020,2021\nP,1,2\nQ,3,4", "points").variables == ("2020", "2021")
    assert "line 1: this line has a number" in str(caught[-1].message)


def test_a_matrix_without_a_format_names_the_option():
    assert "format='points'" in refusal("0 0\n2 0\n0 2").cause
    assert "format='points'" in refusal("0 0 1\n2 0 1", "ext").cause
    assert "format='points'" in refusal("2 2\n0 2\n2 0", "ext").cause


def test_a_matrix_under_its_size():
    assert parsed("3 4\n1 0 0 1\n1 1/2 -1 0\n1 3 2 1", "ext") == PLAIN
    assert "expected 4 rows" in refusal("4 4\n1 0 0 1\n1 1/2 -1 0\n1 3 2 1", "ext").cause
    with pytest.warns(InputWarning, match="read as a ray"):
        assert parsed("2 2\n1 3\n0 1", "ext") == Polyhedron.from_generators([[3]], [[1]])
    with pytest.warns(InputWarning, match=r"b \+ a x >= 0"):
        latte = parsed("2 3\n2 -1 -1\n1 -1 0\nlinearity 1 1\nnonnegative 1 2", "ine")
    assert (rows_of(latte), bounds_of(latte)) == (["2 <= x1 + x2 <= 2", "x1 <= 1"], ["x1", "0 <= x2"])
