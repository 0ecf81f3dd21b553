"""How two sets lie to each other: an inclusion or a difference, in each direction."""

from __future__ import annotations

import warnings
from copy import deepcopy
from dataclasses import dataclass, field, replace
from typing import Any

from exactfacet.certificates import checker, list_checker
from exactfacet.certificates.comparison_checker import DIRECTIONS, FORMATS, VERDICTS
from exactfacet.certificates.evidence import Proof
from exactfacet.certificates.writer import set_json
from exactfacet.deadline import time_limited
from exactfacet.enumeration.cones import Workers
from exactfacet.errors import InputError, InputWarning, LimitReachedError
from exactfacet.options import option
from exactfacet.parallel.executors import check_workers
from exactfacet.queries.formulations.gaps import Gap, gaps_of
from exactfacet.queries.formulations.inclusion import Answer, Inclusion
from exactfacet.queries.results import Result, json_value
from exactfacet.queries.verdicts import Verdict
from exactfacet.sets.linear import Inequality, Vector
from exactfacet.sets.polyhedron import Polyhedron, checked_set


@dataclass(frozen=True, kw_only=True, repr=False)
class Comparison(Result):
    """`equal`, `subset`, `superset` or `incomparable`: how `polyhedron`, the first set, lies to `second`.

    Attributes:
        first_in_second: Whether that inclusion holds; None if it is undecided. Likewise `second_in_first`.
        only_in_first: A point of the first set that the second lacks. Likewise `only_in_second`.
        cut_of_second: A valid inequality of the second set that this point violates. Likewise `cut_of_first`.
        gaps: A `Gap` for each row of one set that the other violates. None unless asked for and finished.
        unfinished: The limit that left a direction or the gaps undecided.
    """

    _command = "compare"

    first_in_second: bool | None
    second_in_first: bool | None
    only_in_first: Vector | None
    only_in_second: Vector | None
    cut_of_first: Inequality | None
    cut_of_second: Inequality | None
    second: Polyhedron = field(repr=False)
    unfinished: str | None = field(default=None, repr=False)
    gaps: tuple[Gap, ...] | None = field(default=None, repr=False)
    _directions: dict[str, Any] = field(repr=False, compare=False)

    def to_json(self) -> dict[str, Any]:
        """The object that `--json` prints."""
        return self._claim() | ({"unfinished": self.unfinished} if self.unfinished else {})

    def _claim(self) -> dict[str, Any]:
        gaps = {"gaps": json_value(self.gaps)} if "gaps" in self._directions else {}
        return super().to_json() | {"second_set": str(self.second)} | gaps

    @property
    def certificate(self) -> dict[str, Any]:
        """Both sets, and the proof of each direction that is decided."""
        sets = {"set": set_json(self.polyhedron), "second_set": set_json(self.second)}
        is_later = "gaps" in self._directions or any(
            map(_has_later_steps, filter(None, self._directions.values()))
        )
        name = list(FORMATS)[is_later]
        return {"format": name, **sets, "claim": self._claim(), "proof": deepcopy(self._directions)}


def _has_later_steps(direction: dict[str, Any]) -> bool:
    """Whether its kind, a tree or its list needs the second format of comparisons."""
    if direction["by"] == "elimination" or direction.get("list", {}).get("format") == list_checker.FORMATS[1]:
        return True
    sides = [direction.get(key, {}) for key in ("inner", "outer")]
    trees = [side.get("empty") for side in sides]
    trees += [entry.get("valid") for side in sides for entry in side.get("each", ())]
    base = direction.get("list", {}).get("proof", {}).get("base", {})
    return base.get("format") == checker.FORMATS[2] or any(map(checker.has_later_steps, trees))


def compare(
    first: Polyhedron,
    second: Polyhedron | None = None,
    *,
    no_float: bool = False,
    time_limit: float | None = None,
    jobs: int = 1,
    scheduler: str | None = None,
    gaps: bool = False,
) -> Comparison:
    """Whether two sets are equal, one lies strictly inside the other, or neither holds the other.

    Args:
        first: Any set.
        second: Any set over the same names, in any order. By default the relaxation of the first, so that
            `equal` means that the formulation is ideal.
        no_float: Use no floating-point solver, even to guess.
        time_limit: Seconds after which the verdict is `undecided`, with the direction that is known by then.
        jobs: The number of processes for a long enumeration.
        scheduler: The address of a Dask cluster for it.
        gaps: Also find by how much each set violates each row and bound of the other.

    Returns:
        The verdict and, for each inclusion that fails, a point and an inequality that show it.

    Raises:
        InputError: The sets have different variables.

    Warns:
        InputWarning: A set without integer variables is compared with its relaxation, which is itself.

    >>> result = compare(Polyhedron.from_inequalities(["0 <= 2 x <= 3"], integers=True))
    >>> print(result.verdict, result.only_in_second["x"], result.cut_of_first)
    subset 3/2 x <= 1
    """
    check_workers(jobs, scheduler)
    if second is None and not checked_set(first).integer_variables:
        warnings.warn("the set has no integer variable, so it is its own relaxation", InputWarning, 2)
    second = _aligned(checked_set(first), first.relax() if second is None else checked_set(second))
    workers = Workers(jobs, scheduler)
    searches = [Inclusion(first, second, no_float, workers), Inclusion(second, first, no_float, workers)]
    answers: list[Answer | None] = [None, None]
    unfinished = None
    # What is quick in either direction comes before what may take all the time in one.
    order = (1, 0) if first.integer_variables else (0, 1)
    entries: dict[str, Any] = {}
    proofs: dict[str, Any] = {"gaps": None} if gaps else {}
    with time_limited(time_limit):
        for stage in (Inclusion.without_lists, Inclusion.with_lists):
            for k in order:
                try:
                    answers[k] = answers[k] or stage(searches[k])
                except LimitReachedError as error:
                    unfinished = str(error)
            # The gaps need no list, so they come before one.
            if gaps and stage is Inclusion.without_lists:
                try:
                    entries["gaps"], proofs["gaps"] = gaps_of(first, second, no_float)
                except LimitReachedError as error:
                    unfinished = str(error)
    for (inner, outer), answer in zip(DIRECTIONS, answers, strict=True):
        entries[f"{inner}_in_{outer}"] = answer and answer.point is None
        entries[f"only_in_{inner}"] = answer and answer.point
        entries[f"cut_of_{outer}"] = answer and answer.cut
        proofs[f"{inner}_in_{outer}"] = answer and answer.proof
    verdict = VERDICTS.get((entries["first_in_second"], entries["second_in_first"]), "undecided")
    return Comparison(
        verdict=Verdict(verdict),
        polyhedron=first,
        second=second,
        unfinished=None if all(proofs.values()) else unfinished,
        _directions=proofs,
        _proof=Proof({}),
        **entries,
    )


def way_of(result: Comparison, direction: str) -> str | None:
    """The kind of proof that a direction has, if it is decided."""
    proof = result._directions[direction]
    return None if proof is None else str(proof["by"])


def _aligned(first: Polyhedron, second: Polyhedron) -> Polyhedron:
    """The second set, with its variables in the order of the first."""
    for one, other, word in ((first, second, "first"), (second, first, "second")):
        known = set(other.variables)
        if extra := [name for name in one.variables if name not in known]:
            more = f" and {len(extra) - 1:,} more" * (len(extra) > 1)
            raise InputError(
                f"variables are matched by name, and only the {word} set has {extra[0]!r}{more}; "
                f"project on the common ones ({option('keep', python='project')}), "
                f"or name the columns alike ({option('names')})"
            )
    return second if first.variables == second.variables else replace(second, variables=first.variables)
