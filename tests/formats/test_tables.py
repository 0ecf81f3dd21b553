"""Tables of cuts and points as spreadsheets, pandas and NumPy save them. No row is lost in silence."""

import csv
import io

import numpy as np
import pytest

import exactfacet as ef
from tests.formats.support import quiet, stream

MODEL = ef.Polyhedron.from_inequalities(["x1 + x2 <= 1"])


def names(text):
    return [cut.name for cut in ef.read_cuts(stream(text), MODEL)]


def point(text):
    return list(ef.read_point(stream(text), MODEL).values())


@pytest.mark.parametrize("name", ["#1 cover", r"\alpha", "//old", "#1", r"\ell 2"])
@pytest.mark.parametrize("table", ["name,x1,rhs\n{},1,1\nlast,1,2", "name;cut\n{};x1 <= 1\nlast;x1 <= 2"])
def test_a_row_may_be_named_like_a_comment(table, name):
    assert names(table.format(name)) == [name, "last"]


def test_comments_in_a_table():
    assert names("# cuts, round one\nname,x1,rhs\n\\ a remark\nlast,1,2") == ["last"]
    assert names("cut\n\\frac{1}{2} x_1 \\le 1\nlast: x1 <= 1") == ["cut1", "last"]
    for row in ("# of trucks,1,1", "#1 cover,1", "#1 cover,1,1,1"):
        with pytest.warns(ef.InputWarning, match="line 2: this line is skipped as a comment"):
            assert names(f"name,x1,rhs\n{row}\nlast,1,2") == ["last"]


@pytest.mark.parametrize(
    "text",
    [
        "x1 0,75\nx2 0,25",
        "x2 0,25\nx1 ¾",
        "0,75 0,25",
        "x1,¾\nx2,2.5×10⁻¹",
        "x1 = 0,75\nx2 = 0,25",
        "(0,75; 0,25)",
    ],
)
def test_decimal_commas_and_typeset_numbers(text):
    assert point(text) == [0.75, 0.25]


@pytest.mark.parametrize(
    "text",
    [
        "0,75\n0,25",
        "LP optimum, root node\nx1 0.75\nx2 0.25",
        "LP optimum, root node\nx1 0,75\nx2 0,25",
        "LP optimum, root node\nx1,0.75\nx2,0.25",
        "LP optimum, root node\n0.75,0.25",
        "LP optimum, root node\n0.75 0.25",
        "LP optimum, root node\nx1=0.75\nx2=0.25",
        "LP optimum, root node\n,0\nx1,0.75\nx2,0.25",
        "Item,Level\nx1,0.75\nx2,0.25",
    ],
)
def test_a_skipped_line_or_a_guess_is_announced(text):
    with pytest.warns(ef.InputWarning, match="skipped|decimal comma"):
        assert point(text) == [0.75, 0.25]


def test_a_title_with_a_comma_above_cuts():
    for table in ("name,x1,rhs\nc,1,1", "name;x1;rhs\nc;1;1", "c: x1 <= 1"):
        with pytest.warns(ef.InputWarning, match="skipped"):
            assert names(f"Cover cuts, round 2, 2024\n{table}") == ["c"]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("X1,½\nx2,1", "did you mean 'x1'"),
        ("X1,half\nx2,1", "did you mean 'x1'"),
        ("y1,#DIV/0!\nx2,1", "unknown variable 'y1'"),
        ("y1,50%\nx2,1", "unknown variable 'y1'"),
        ("x1 1,500\nx2 1", "decimals or thousands"),
        ("0,1\n1,0", "unknown variable '0'"),
        (",0\n1,0.75\n0,0.25", "counts the rows"),
        (",x1,x2\n0,1,1\n1,0,0", "one point"),
    ],
)
def test_what_could_be_a_value_is_never_a_title(text, cause):
    with pytest.raises(ef.InputError, match=cause), quiet():
        point(text)


def test_what_pandas_writes():
    pandas = pytest.importorskip("pandas")
    values = {"x2": 0.25, "x1": 0.75}
    for table in (
        pandas.Series(values),
        pandas.Series(values, name="optimum"),
        pandas.Series([0.75, 0.25]),
        pandas.DataFrame([values]),
        pandas.DataFrame([values], index=["root"]),
        pandas.DataFrame([[0.75, 0.25]]),
        pandas.DataFrame(list(values.items()), columns=["variable", "value"]),
        pandas.DataFrame(list(values.items())),
    ):
        assert point(table.to_csv()) == point(table.to_csv(sep=";", decimal=",")) == [0.75, 0.25]
    cuts = pandas.DataFrame({"name": ["a", "b"], "x1": [1, 2], "rhs": [1, 1]})
    saved_twice = pandas.read_csv(io.StringIO(cuts.to_csv())).to_csv(index=False)
    assert names(cuts.to_csv()) == names(cuts.set_index("name").to_csv()) == names(saved_twice) == ["a", "b"]


def test_the_headings_that_numpy_writes_as_a_comment():
    saved = io.StringIO()
    np.savetxt(saved, [[0.25, 0.75]], delimiter=",", header="x2,x1")
    assert point(saved.getvalue()) == [0.75, 0.25]


PLAN = ef.Polyhedron.from_inequalities(["chairs + tables + node <= 9"])


@pytest.mark.parametrize(
    "text",
    [
        "chairs,rhs,Remarks\n1,6,ok",
        "why,chairs,rhs\nsee page 4,1,6",
        "chairs,rhs,note\n1,6,",
        "chairs,rhs,\n1,6,ok",
        "chairs,rhs,note\n1,6,ok; checked",
        "chairs;rhs;note\n1;6;ok, checked",
        "chairs,sense,rhs,kind\n1,<=,6,upper",
        'chairs,rhs,note\n1,6,"""ok""\n\n# so far\nSubject to review"',
        "name,cut,source\na,chairs <= 6,paper",
        "cut,round\nchairs <= 6,3",
    ],
)
def test_a_column_of_remarks_is_skipped(text, tmp_path):
    (path := tmp_path / "cuts.csv").write_text(text)
    with pytest.warns(ef.InputWarning, match="line 1: .*column.* is skipped as remarks"):
        assert list(map(str, ef.read_cuts(path, PLAN))) == ["chairs <= 6"]


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("chairs,tabels,rhs\n1,2,6", 1, "did you mean 'tables'"),
        ("chairs,tabels,rhs\n1,,6", 1, "did you mean 'tables'"),
        ("chairs,Tables,rhs\n1,two,6", 1, "did you mean 'tables'"),
        ("cut,tabels\nchairs <= 6,1", 1, "did you mean 'tables'"),
        ("chairs,note,rhs\n1,2,6", 1, "did you mean 'node'"),
        ("chairs,desks,rhs\n1,two,6\n1,2,6", 1, "unknown variable 'desks'"),
        ("chairs,desks,rhs\n1,2o,6", 1, "unknown variable 'desks'"),
        ("chairs,tables,rhs\n1,two,6", 2, "expected a number"),
        ("chairs,type,rhs\n1,G,6", 1, "senses"),
        ("chairs,note,rhs\n1,>=,6", 1, "senses"),
        ("chairs,direction,rhs\n1,at least,6", 1, "senses"),
        ("a,,6\nname,chairs,rhs\nb,1,6", 1, "before any cut"),
        ("cut,chairs <= 6\nchairs <= 1,chairs <= 2", 1, "unknown variable"),
        ('name,chairs,rhs\n"a\nb",1,6\nc,1,six', 4, "expected a number"),
        ('name,cut\na,"0 <= chairs\n- tables <= 2"', 2, "one cut in a cell"),
        ('name,cut\na,"chairs <= 2\ntables"', 2, "one cut in a cell"),
        ('name,chairs,rhs\na,"1\n2",6', 2, "expected a number"),
    ],
)
def test_what_could_change_a_cut_is_never_skipped(text, line, cause):
    with pytest.raises(ef.InputError, match=cause) as caught:
        ef.read_cuts(stream(text), PLAN)
    assert caught.value.line == line


@pytest.mark.parametrize("delimiter", ",;\t")
@pytest.mark.parametrize("quoting", [csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
def test_quoted_line_breaks(delimiter, quoting):
    labels = ["a\nb", 'say "c"\n\n# d', "e,\n;f", "plain"]
    saved = io.StringIO()
    writer = csv.writer(saved, delimiter=delimiter, quoting=quoting)
    writer.writerows([("name", "cut"), *((label, "x1 +\nx2 <= 1") for label in labels)])
    cuts = ef.read_cuts(stream(saved.getvalue()), MODEL)
    assert [(cut.name, str(cut)) for cut in cuts] == [(label, "x1 + x2 <= 1") for label in labels]


def test_a_stray_quote_hides_no_row():
    assert names('# one,"two\nname,x1,rhs\n5",1,1\n6",1,2') == ['5"', '6"']
    with pytest.warns(ef.InputWarning) as caught:
        assert names('name,x1,rhs,note\na,1,1,same\nb,1,2,"\nc,1,3,"\nd,1,4,new') == ["a", "b", "d"]
    assert "line 3: a quoted cell runs on" in str(caught[0].message)


def test_a_value_without_a_name_is_not_lost_in_silence():
    with pytest.warns(ef.InputWarning, match="line 1: this line has a number"):
        assert point(",0.75\nx2,0.25") == [0, 0.25]
