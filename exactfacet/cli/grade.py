"""`exactfacet grade`."""

from __future__ import annotations

import os
from contextlib import closing

import click

from exactfacet.arithmetic.numbers import to_fraction
from exactfacet.cli.arguments.options import in_option, json_option, time_limit_option, worker_options
from exactfacet.cli.arguments.output_names import CERTIFICATES, HTML, writes
from exactfacet.cli.output import batch_status, say, say_json
from exactfacet.cli.printing.progress import Progress
from exactfacet.cli.printing.tables import table_text
from exactfacet.errors import InputError
from exactfacet.files import note_input, require_distinct, require_writable
from exactfacet.parallel.executors import check_workers, in_order, run_tasks
from exactfacet.testing.grader.answers import read_answers
from exactfacet.testing.grader.grades import GradeVerdict
from exactfacet.testing.grader.grading import DEFAULT_TOLERANCE, checked_tolerance
from exactfacet.testing.grader.proofs import ProofFolder
from exactfacet.testing.grader.summary import report, tables
from exactfacet.testing.grader.tasks import Rules, Task, graded, lost
from exactfacet.testing.programs import words_of
from exactfacet.testing.truth.truth_file import read_cases


@click.command("grade")
@writes(page=HTML, folder=CERTIFICATES)
@click.argument("truth")
@click.argument("answers", required=False)
@click.option("--command", "program", metavar="TEXT", help="Run this program on each case, without a shell.")
@click.option("--timeout", type=float, default=10, metavar="S", help="Stop the program after S seconds [10].")
@click.option(
    "--tolerance",
    default=DEFAULT_TOLERANCE,
    metavar="T",
    help=f"How far a correct cut may be from a right face [{DEFAULT_TOLERANCE}].",
)
@click.option("--segment", is_flag=True, help="Demand a facet that the segment from the core crosses.")
@time_limit_option
@json_option
@click.option("--report", "page", metavar="FILE", help="Save a report in HTML.")
@click.option("--certificate", "folder", metavar="FOLDER", help="Save the proofs behind each grade.")
@worker_options
def command(
    truth: str,
    answers: str | None,
    program: str | None,
    timeout: float,
    tolerance: str,
    segment: bool,
    time_limit: float | None,
    as_json: bool,
    page: str | None,
    folder: str | None,
    jobs: int,
    scheduler: str | None,
) -> None:
    """Grade a separator's ANSWERS, or a program's, against the cases in TRUTH."""
    if (answers is None) == (program is None):
        raise click.UsageError("give either ANSWERS or --command")
    if not timeout > 0:
        raise InputError(f"expected a positive number of seconds, found {timeout}", "--timeout")
    allowed = to_fraction(in_option("--tolerance", checked_tolerance, tolerance))
    words = None if program is None else words_of(program)
    rules = Rules(allowed, segment, time_limit, words, timeout, with_proofs=folder is not None)
    check_workers(jobs, scheduler)
    for path in (truth, *([answers] if answers else filter(os.path.isfile, words or ()))):
        note_input(path)
    if page is not None:
        require_distinct({answers or truth: "the answers", truth: "the cases"}, [("the report", page)])
        require_writable(page)
    cases = read_cases(truth)
    cuts = {} if answers is None else read_answers(answers, cases)
    others = {} if page is None else {page: "the report"}
    saved = None if folder is None else ProofFolder(folder, (case.id for case in cases), others)
    tasks = (Task(case, case.id in cuts, cuts.get(case.id)) for case in cases)
    grades = []
    with (
        closing(run_tasks(graded, rules, tasks, jobs=jobs, scheduler=scheduler, on_crash=lost)) as results,
        Progress(len(cases), "cases") as progress,
    ):
        for grade, proofs in in_order(progress.counting(results)):
            if saved is not None:
                saved.save(grade.id, proofs)
            grades.append(grade)
            if as_json:
                say_json(grade.to_json())
            else:
                say(" ".join(str(grade).splitlines()))
    for table in tables(grades):
        say("\n" + table_text(*table), err=as_json)
    if page is not None:
        right = "those on the segment from the core" if segment else "all that the point violates"
        facts = [
            ("cases", truth),
            ("answers", answers) if answers is not None else ("command", program or ""),
            ("tolerance", tolerance),
            ("right facets", right),
        ]
        report(grades, facts).save(page)
    is_open = any(grade.verdict == GradeVerdict.UNDECIDED for grade in grades)
    click.get_current_context().exit(batch_status(any(grade.is_wrong for grade in grades), is_open))
