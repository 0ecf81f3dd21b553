"""Testing a separator from pytest, and shrinking its failures with Hypothesis."""

from __future__ import annotations

import json
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from exactfacet.arithmetic.numbers import Number
from exactfacet.errors import InputError, LimitReachedError
from exactfacet.extras import require
from exactfacet.sets.polyhedron import Polyhedron
from exactfacet.testing.families.catalog import MAX_HARDNESS, chosen_families, drawn_instance, has_hardness
from exactfacet.testing.families.draws import Draws
from exactfacet.testing.grader.answers import as_answer
from exactfacet.testing.grader.grades import Grade, GradeVerdict
from exactfacet.testing.grader.grading import DEFAULT_TOLERANCE, grade
from exactfacet.testing.strategies import points
from exactfacet.testing.truth.case import Case
from exactfacet.testing.truth.grid import NoDoublesError
from exactfacet.testing.truth.solving import make_case, solve

if TYPE_CHECKING:
    from hypothesis.strategies import SearchStrategy

Separator = Callable[[dict[str, Any]], Any]


def assert_separates(
    separator: Separator, case: Case, *, tolerance: Number = DEFAULT_TOLERANCE, segment: bool = False
) -> Grade:
    """Fail a test unless a separator answers a case correctly.

    Args:
        separator: Gets `case.inputs()`, and returns a cut or None.
        case, tolerance, segment: As for `grade`.
    Returns:
        The grade, which is `correct`.
    Raises:
        AssertionError: The answer is wrong. The message shows the whole case.
        LimitReachedError: The grader could not decide.

    >>> case = make_case(Polyhedron.from_inequalities(["0 <= x <= 1"]), [2])
    >>> print(assert_separates(lambda inputs: "x <= 1", case))
    case: correct
    """
    __tracebackhide__ = True
    returned = separator(case.inputs())
    try:
        answer = as_answer(returned, case)
    except InputError as error:
        raise AssertionError(_account(f"{case.id}: unanswered ({error.cause})", case, returned)) from None
    result = grade(case, answer, tolerance=tolerance, segment=segment)
    if result.verdict == GradeVerdict.UNDECIDED:
        raise LimitReachedError(str(result))
    if result.is_wrong:
        raise AssertionError(_account(str(result), case, returned, result))
    return result


def _account(heading: str, case: Case, returned: Any, result: Grade | None = None) -> str:
    inputs = case.inputs()
    bounds = zip(inputs["columns"], inputs["lower"], inputs["upper"], strict=True)
    rows = [({name: 1.0}, low, high) for name, low, high in bounds]
    rows += [(row["coefficients"], row["lower"], row["upper"]) for row in inputs["rows"]]
    hidden = inputs["columns"][len(inputs["variables"]) :]
    lines = [
        ("set", ", ".join(_row_text(*row) for row in rows if row[1:] != (None, None)) or "no constraint"),
        ("hidden", ", ".join(hidden)),
        ("integer", ", ".join(inputs["integers"])),
        ("point", json.dumps(inputs["point"])),
        ("core", json.dumps(inputs["core"])),
        ("returned", repr(returned)),
        ("right", str((result and result.face) or case.cut or "None, for the point is inside")),
        ("cut off", json.dumps(result.witness.to_json()) if result and result.witness else ""),
    ]
    return "\n".join([heading, *(f"  {label:9} {text}" for label, text in lines if text)])


def _row_text(coefficients: dict[str, float], lower: float | None, upper: float | None) -> str:
    terms = " ".join(f"{'-' if a < 0 else '+'} {_plain(abs(a))} {name}" for name, a in coefficients.items())
    form = terms.removeprefix("+ ").replace(" 1 ", " ").removeprefix("1 ") or "0"
    if lower is None or upper is None or lower == upper:
        sense = "<=" if lower is None else ">=" if upper is None else "="
        return f"{form} {sense} {_plain(upper if lower is None else lower)}"
    return f"{_plain(lower)} <= {form} <= {_plain(upper)}"


def _plain(value: float | None) -> str:
    return repr(value).removesuffix(".0")


def separation_cases(
    source: str | SearchStrategy[Polyhedron] = "all", *, hardness: int | None = None
) -> SearchStrategy[Case]:
    """A Hypothesis strategy for cases.

    Args:
        source: The names of families, or a strategy for sets.
        hardness: The k of 2^-k in the hard families (default: any).
    Returns:
        Cases that shrink towards earlier families, low hardness, few variables and rows, and small numbers.
    Raises:
        InputError: A family is unknown, or the hardness does not apply.

    >>> from hypothesis import Phase, find, settings
    >>> unshrunk = settings(phases=[Phase.generate])
    >>> find(separation_cases("ridge", hardness=20), bool, settings=unshrunk).hardness
    20
    """
    st = require("hypothesis.strategies", "testing", "A strategy")
    if not isinstance(source, st.SearchStrategy):
        names = chosen_families(source, hardness)  # type: ignore[arg-type]

        def case(draw: Callable[[Any], Any]) -> Case | None:
            family = draw(st.sampled_from(names))
            level = (hardness or draw(st.integers(1, MAX_HARDNESS))) if has_hardness(family) else None
            instance = drawn_instance(Draws(lambda low, high: draw(st.integers(low, high))), family, level)
            return instance and solve(instance, family, family, level, no_float=True)

    elif hardness is not None:
        raise InputError("a hardness goes with families, not with a strategy for sets")
    else:

        def case(draw: Callable[[Any], Any]) -> Case | None:
            polyhedron = draw(source)
            point = draw(points(polyhedron))
            try:
                return make_case(polyhedron, point)
            except NoDoublesError:
                return None

    strategy: SearchStrategy[Case] = st.composite(case)().filter(bool)
    return strategy
