"""The grading of one case, as a task that any worker can run."""

from __future__ import annotations

from fractions import Fraction
from typing import NamedTuple

from exactfacet.sets.linear import Inequality
from exactfacet.testing.grader.grades import Grade, GradeVerdict
from exactfacet.testing.grader.grading import bare_grade, grade
from exactfacet.testing.grader.proofs import proofs_of
from exactfacet.testing.grader.running import run_program
from exactfacet.testing.programs import NoAnswerError
from exactfacet.testing.truth.case import Case


class Rules(NamedTuple):
    """With a `program`, the answers come from running it."""

    tolerance: Fraction
    segment: bool
    time_limit: float | None
    program: list[str] | None
    timeout: float
    with_proofs: bool


class Task(NamedTuple):
    case: Case
    is_answered: bool = False
    cut: Inequality | None = None


def graded(rules: Rules, task: Task) -> tuple[Grade, dict[str, str]]:
    """The grade, and its proofs if they are wanted. A worker may not see the folder that they go to."""
    case, is_answered, cut = task
    try:
        if rules.program is not None:
            cut = run_program(rules.program, case, rules.timeout)
        elif not is_answered:
            raise NoAnswerError("no line has this id")
    except NoAnswerError as error:
        result = bare_grade(case, GradeVerdict.UNANSWERED, str(error))
    else:
        result = grade(
            case, cut, tolerance=rules.tolerance, segment=rules.segment, time_limit=rules.time_limit
        )
    return result, proofs_of(case, cut, result.face, rules.time_limit) if rules.with_proofs else {}


def lost(task: Task, reason: str) -> tuple[Grade, dict[str, str]]:
    """The grader's own worker died, which says nothing about the answer."""
    return bare_grade(task.case, GradeVerdict.UNDECIDED, reason), {}
