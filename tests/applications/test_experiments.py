"""The benchmark's table, on an instance whose figures are known."""

from benchmarks.experiments import Experiment, table
from exactfacet.applications import read_network


def test_the_table_reports_solved_and_unsolved_loops(examples):
    models = [read_network(examples / "example3.net")]
    solved = [line.split(" | ") for line in table(Experiment("", "extended", models))][3:]
    assert [(row[1], row[5]) for row in solved] == [("1", "100.0%")] * 4
    stopped = [line.split(" | ") for line in table(Experiment("", "extended", models, {"max_rounds": 0}))][3:]
    assert [(row[1], row[3], row[5]) for row in stopped] == [("0", "0.0", "0.0%")] * 4
