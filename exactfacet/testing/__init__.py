"""Test your own separator: cases with exact answers, a grader, and Hypothesis strategies.

The names in `__all__` are public. Hypothesis is needed for the strategies alone.
"""

from typing import TYPE_CHECKING

from exactfacet.lazy import lazy_names

if TYPE_CHECKING:
    from exactfacet.testing.asserting import assert_separates as assert_separates
    from exactfacet.testing.asserting import separation_cases as separation_cases
    from exactfacet.testing.case import Case as Case
    from exactfacet.testing.families import FAMILIES as FAMILIES
    from exactfacet.testing.families import cases as cases
    from exactfacet.testing.grades import Grade as Grade
    from exactfacet.testing.grades import GradeVerdict as GradeVerdict
    from exactfacet.testing.grading import grade as grade
    from exactfacet.testing.solving import make_case as make_case
    from exactfacet.testing.strategies import points as points
    from exactfacet.testing.strategies import polyhedra as polyhedra
    from exactfacet.testing.strategies import valid_cuts as valid_cuts
    from exactfacet.testing.truth_file import read_cases as read_cases
    from exactfacet.testing.truth_file import write_cases as write_cases
else:
    __all__, __getattr__, __dir__ = lazy_names(
        globals(),
        {
            "asserting": "assert_separates separation_cases",
            "case": "Case",
            "families": "FAMILIES cases",
            "grades": "Grade GradeVerdict",
            "grading": "grade",
            "solving": "make_case",
            "strategies": "points polyhedra valid_cuts",
            "truth_file": "read_cases write_cases",
        },
    )
