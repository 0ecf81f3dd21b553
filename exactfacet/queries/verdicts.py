"""The verdicts of all queries."""

from enum import StrEnum


class Verdict(StrEnum):
    """Each equals its own text, so `result.verdict == "facet"` works."""

    NONEMPTY = "nonempty"
    EMPTY = "empty"
    INSIDE = "inside"
    FACET = "facet"
    IMPROPER = "improper"
    FACE = "face"
    SLACK = "slack"
    WEAK = "weak"
    VALID = "valid"
    INVALID = "invalid"
    IMPLIED = "implied"
    OPTIMAL = "optimal"
    INFEASIBLE = "infeasible"
    UNBOUNDED = "unbounded"
    EQUAL = "equal"
    SUBSET = "subset"
    SUPERSET = "superset"
    INCOMPARABLE = "incomparable"
    ACCEPTED = "accepted"
    REJECTED = "rejected"
    UNDECIDED = "undecided"
