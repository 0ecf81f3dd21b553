import csv
import json
import re
from collections import Counter
from fractions import Fraction
from html.parser import HTMLParser
from pathlib import Path

import pytest

import exactfacet as ef
from exactfacet.audit.spreadsheet import inert
from exactfacet.reports.report import Counts, Histogram, Report, Rows

MARKUP = '<script>alert("x")</script>&amp;[bold]'


class Page(HTMLParser):
    """The tags, the attributes, and each table as rows of text."""

    def __init__(self, text):
        super().__init__()
        self.tags, self.attributes, self.tables, self.text, self._in_cell = set(), set(), [], "", False
        self.feed(text)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.attributes.update(name for name, _ in attributes)
        if tag == "table":
            self.tables.append([])
        elif tag == "tr":
            self.tables[-1].append([])
        elif tag in ("td", "th"):
            self.tables[-1][-1].append("")
            self._in_cell = True

    def handle_endtag(self, tag):
        self._in_cell &= tag not in ("td", "th")

    def handle_data(self, data):
        self.text += data
        if self._in_cell:
            self.tables[-1][-1][-1] += data


def read_csv(path):
    with open(path, newline="", encoding="utf-8-sig") as stream:
        return list(csv.DictReader(stream))


def test_every_string_in_a_report_stays_text():
    sections = [
        Counts(MARKUP, MARKUP, [(MARKUP, MARKUP)]),
        Histogram(MARKUP, [(MARKUP, 1)], MARKUP),
        Rows(MARKUP, [MARKUP, "b"], [[MARKUP, MARKUP * 5], ["other", "\udcff"]], outcome=MARKUP),
    ]
    html = Report(MARKUP, [(MARKUP, MARKUP)], sections, {MARKUP: "bad"}, {MARKUP: MARKUP}).to_html()
    page = Page(html.encode().decode())
    assert "script" not in page.tags and not page.attributes & {"src", "href"}
    assert "url(" not in html and "@import" not in html
    assert page.tables[0] == [[MARKUP, MARKUP, "total"], [MARKUP, "1", "1"]]
    assert page.tables[2][1][1].endswith(MARKUP * 5)


def test_the_audit_report_counts_families_and_dimensions(certify):
    certify("--cuts", "wheel.cuts", "--report", "a.html", "--repair", "--strengthen")
    rows, families, histogram = Page(Path("a.html").read_text(encoding="utf-8")).tables
    assert families == [
        ["family", "facet", "face", "slack", "barely invalid", "invalid", "total"],
        ["clique", "1", "", "", "", "1", "2"],
        ["gom", "", "", "1", "1", "", "2"],
        ["hole", "1", "1", "", "", "", "2"],
        ["all", "2", "1", "1", "1", "1", "6"],
    ]
    assert histogram == [["5 (facet)", "2"], ["4", "1"], ["-1 (slack)", "1"]]
    hole, gom = (dict(zip(rows[0], rows[at], strict=True)) for at in (4, 6))
    assert "facet: 1 * (x1 + x2 + x3 + x4 + x5 + 2 hub <= 2)" in hole["implied by"]
    assert gom["cut"] == "0.1 x4 + 0.1 x5 + 0.1 hub <= 0.10000000000000002"


def test_the_report_has_the_point_that_violates_an_invalid_cut(certify):
    lines = certify("--cuts", "wheel.cuts", "--report", "a.html", "--json").lines
    headings, *rows = Page(Path("a.html").read_text(encoding="utf-8")).tables[0]
    shown = [row[headings.index("violated at")] for row in rows]
    assert shown[0] == "x1 = 1, x3 = 1, all others 0"
    assert [bool(text) for text in shown] == sorted(
        (line["verdict"] == "invalid" for line in lines), reverse=True
    )


@pytest.mark.parametrize("control", "\x00\x07\x1b\r\x7f\x9b\u202e\u2028\udcff", ids=ascii)
def test_no_control_character_reaches_the_report_or_the_table(control):
    name = f"a{control}b"
    html = Report(name, [(name, name)], [Rows(name, [name, name], [[name, name]], across=1)]).to_html()
    assert control not in html and Page(html).tables == [[["a?b", "a?b"]] * 2]
    assert inert(name) == "a?b"


def test_a_wide_range_of_dimensions_is_binned(certify):
    names = [f"x{j}" for j in range(70)]
    ef.write(ef.Polyhedron.from_inequalities([f"0 <= {x} <= 1" for x in names]), "cube.lp")
    Path("c.cuts").write_text("\n".join(f"{' + '.join(names[:k])} <= {k}" for k in (1, 2, 3, 40, 70)))
    certify("--cuts", "c.cuts", "--report", "a.html", model="cube.lp")
    bars = Page(Path("a.html").read_text(encoding="utf-8")).tables[2]
    counted = [bar for bar in bars if bar[1]]
    assert counted == [["69 (facet)", "1"], ["66 to 68", "2"], ["30 to 32", "1"], ["0 to 2", "1"]]


def test_a_report_of_undecided_cuts_claims_nothing(certify):
    certify("--cuts", "wheel.cuts", "--report", "a.html", "--time-limit", 0)
    text = Page(Path("a.html").read_text(encoding="utf-8")).text
    assert "0 valid, 0 invalid, 6 not known" in text and "Nothing to count." in text


def test_the_table_holds_the_exact_results(certify):
    result = certify("--cuts", "wheel.cuts", "--csv", "a.csv", "--repair", "--json")
    rows, wheel = read_csv("a.csv"), ef.read("wheel.lp")
    for row, line in zip(rows, result.lines, strict=True):
        for key in ("name", "verdict", "face_dimension", "best_rhs", "violation"):
            assert row[key].removeprefix("'") == ("" if line[key] is None else str(line[key]))
        assert ef.certify(wheel, row["cut"].removeprefix("'")).cut.to_json() == line["cut"]
    assert rows[4]["violation"] == "'1/10000000000000000"
    assert (rows[4]["outcome"], rows[4]["rounded_verdict"]) == ("barely invalid", "facet")


@pytest.mark.parametrize(
    "text",
    [
        "=1+1",
        "+x",
        "-x1 <= 0",
        "@SUM(A1)",
        "\t=1",
        " =1",
        "1/2",
        "1e5",
        "007",
        "1" * 16,
        "MAR1",
        "true",
        "'a",
    ],
)
def test_cells_that_a_spreadsheet_would_change_are_marked(text):
    assert inert(text) == "'" + text


def test_odd_names_stay_text_everywhere(certify):
    names = ['=HYPERLINK("x","y")', MARKUP, "größe,\nzwei", "\x1b[2J"]
    Path("odd.json").write_text(json.dumps([{"name": n, "coefficients": {"x1": 1}, "rhs": 1} for n in names]))
    result = certify("--cuts", "odd.json", "--csv", "a.csv", "--report", "a.html")
    assert [row["name"] for row in read_csv("a.csv")] == [f"'{names[0]}", f"'{MARKUP}", names[2], "'?[2J"]
    assert "script" not in Page(Path("a.html").read_text(encoding="utf-8")).tags
    assert MARKUP in result.stdout and "?[2J" in result.stdout and "größe, zwei" in result.stdout


def written_form(text):
    """The coefficients with the right side under the key 1, and the sense, exactly as the text has them."""
    left, sense, rhs = re.split(" (<=|>=|=) ", text)
    terms = re.findall(r"(-?) ?(?:([0-9][0-9./e-]*) )?([a-z]\w*)", left)
    return {name: Fraction(sign + (size or "1")) for sign, size, name in terms} | {1: Fraction(rhs)}, sense


def assert_sums_to(cut, shown, slack):
    (form, sense), total = written_form(cut), Counter({1: slack})
    for multiplier, relation in re.findall(r"(\S+) \* \((.*?)\)", shown):
        term, its_sense = written_form(relation)
        assert its_sense == "=" or (its_sense == sense and Fraction(multiplier) > 0)
        total.update({key: Fraction(multiplier) * value for key, value in term.items()})
    assert {key: value for key, value in total.items() if value or key == 1} == form


@pytest.mark.parametrize(
    "cut",
    [
        "0.1 x + 0.1 y <= 0.30000000000000002",
        "4 x + 6 y <= 10",
        "1/3 x + 2/7 y >= -1/2",
        "-2 x - 4 y <= 0",
        "0.5 x - 3 z >= -7",
        "3 x + 3 y - 3 z >= 0",
        "0 <= 5",
    ],
)
def test_what_implies_a_cut_adds_up_to_it_as_written(certify, cut):
    ef.write(ef.Polyhedron.from_inequalities(["0 <= x <= 1", "0 <= y <= 1", "z = x + y"]), "m.lp")
    printed = certify(
        "--cut", cut, "--strengthen", "--csv", "a.csv", "--report", "a.html", model="m.lp"
    ).stdout
    page = dict(zip(*Page(Path("a.html").read_text(encoding="utf-8")).tables[0], strict=True))
    for shown in (printed, page["implied by"]):
        slack = re.search(r"slack:? +0 [<>]= (\S+)", shown)
        assert_sums_to(cut, shown, Fraction(slack[1] if slack else 0))
    row = {key: cell.removeprefix("'") for key, cell in read_csv("a.csv")[0].items()}
    slack = Fraction(row["strengthen_slack"])
    assert_sums_to(cut, row["strengthen_terms"], -slack if ">=" in cut else slack)
    for stated in (row["cut"], page["cut"], re.search("implied +(.*) is the sum", printed)[1]):
        assert written_form(stated) == written_form(cut)


@pytest.mark.parametrize("options", [["--validity-only"], ["--tighten", "--repair", "--strengthen"]])
def test_the_table_reads_back_as_its_cuts(certify, options):
    rows = ["0 <= seconds <= 1", "0 <= x[1,2] <= 1", '0 <= "a;b" <= 1', "0 <= cut <= 1"]
    model = ef.Polyhedron.from_inequalities(rows)
    ef.write(model, "m.mps")
    named = {
        "=1": "-seconds <= 0",
        "'a": '0.1 "a;b" + x[1,2] >= 1/3',
        "größe,\n# 2": "2 cut <= 3",
        "7": "cut <= 1",
    }
    Path("c.json").write_text(json.dumps([{"name": name, "cut": cut} for name, cut in named.items()]))
    certify("--cuts", "c.json", "--csv", "a.csv", *options, model="m.mps")
    given, again = (
        [(cut.name, cut.coefficients, cut.sense, cut.rhs) for cut in ef.read_cuts(path, model)]
        for path in ("c.json", "a.csv")
    )
    assert again == given
