"""The grade of one answer."""

from __future__ import annotations

from dataclasses import dataclass, field
from enum import StrEnum
from fractions import Fraction
from typing import Any

from exactfacet.arithmetic.numbers import approximate_text
from exactfacet.queries.results import fields_json
from exactfacet.sets.linear import Inequality, Vector


class GradeVerdict(StrEnum):
    """Each equals its own text. All but the first and the last are wrong answers."""

    CORRECT = "correct"
    WEAK = "weak"
    INVALID = "invalid"
    NOT_VIOLATED = "not-violated"
    MISSED = "missed"
    UNANSWERED = "unanswered"
    UNDECIDED = "undecided"


_ERRORS = {
    GradeVerdict.CORRECT: "{} from a violated face",
    GradeVerdict.WEAK: "{} from a right face",
    GradeVerdict.INVALID: "{} from the nearest valid inequality",
    GradeVerdict.NOT_VIOLATED: "slack by {} at the point",
    GradeVerdict.MISSED: "the point is outside by {}",
}


@dataclass(frozen=True, kw_only=True)
class Grade:
    """`error` is on the scale of the tolerance. `valid` and `violated` are about the cut with no tolerance.

    `face` is the right face that is nearest to the cut, of those met. The cut as it was written is violated
    by `violation` at `witness`, a point of the set. `returned` is that cut.
    """

    id: str
    verdict: GradeVerdict
    family: str
    hardness: int | None
    error: Fraction | None = None
    face: Inequality | None = None
    valid: bool | None = None
    violated: bool | None = None
    witness: Vector | None = None
    violation: Fraction | None = None
    reason: str | None = None
    returned: Inequality | None = field(default=None, repr=False, compare=False)

    @property
    def is_wrong(self) -> bool:
        return self.verdict not in (GradeVerdict.CORRECT, GradeVerdict.UNDECIDED)

    def to_json(self) -> dict[str, Any]:
        """The object that `grade --json` prints."""
        return fields_json(self)

    def __str__(self) -> str:
        error = ""
        if self.error is not None and (self.error or self.verdict != GradeVerdict.CORRECT):
            error = _ERRORS.get(self.verdict, "{}").format(approximate_text(self.error, 2))
        words = "; ".join(filter(None, (error, self.reason)))
        return f"{self.id}: {self.verdict}" + (f" ({words})" if words else "")
