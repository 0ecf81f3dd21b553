import csv

import pytest

import exactfacet as ef

CUTS = ["fine: x1 <= 1", "small: x1 <= 0.9", "large: x1 <= 0", "local: x1 <= 0 if hub >= 1"]


def test_python_writes_the_table_and_the_proof_that_the_command_does(certify, folder):
    model = ef.read("wheel.lp")
    results = list(ef.certify_all(model, CUTS))
    ef.write_csv(model, results, "own.csv")
    results[0].save_vipr("own.vipr")
    certify(*(word for cut in CUTS for word in ("--cut", cut)), "--csv", "a.csv", "--vipr", "v")
    own, theirs = (
        list(csv.DictReader((folder / name).read_text().splitlines())) for name in ("own.csv", "a.csv")
    )
    assert own == [row | {"seconds": ""} for row in theirs]
    assert (folder / "own.vipr").read_text() == (folder / "v" / "fine.vipr").read_text()
    with pytest.raises(ef.InputError, match="this one is invalid"):
        results[1].save_vipr("no.vipr")


def test_the_report_opens_with_the_worst_cut(folder):
    model = ef.read("wheel.lp")
    ef.write_report(model, ef.certify_all(model, CUTS), "a.html")
    page = (folder / "a.html").read_text()
    order = ["2 of 4 cuts are invalid.", ">large<", ">small<", ">fine<", "Verdicts by cut family"]
    assert sorted(order, key=page.index) == order


def test_results_that_do_not_belong_together(folder):
    model = ef.read("wheel.lp")
    with pytest.raises(ef.InputError, match="result 1 is about another set"):
        ef.write_csv(model, [ef.certify(model.relax(), "x1 <= 1")], "a.csv")
    with pytest.raises(ef.InputError, match="different tolerances"):
        ef.write_report(model, [ef.certify(model, "x1 <= 1", tolerance=t) for t in (0, 1)], "a.html")
