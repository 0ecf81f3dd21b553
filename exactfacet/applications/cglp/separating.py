"""Separation by one LP under a chosen normalization, with the cut certified for what it is.

For LP (6), the optimum is |psi* - 1| and complementary slackness gives the sign: psi* > 1 just when the
cut's right side about the origin is 1 (Proposition 8). So one solve gives the case of Proposition 7.
"""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Any

from exactfacet.applications.cglp.normalizations import Solution, check_normalization, solve
from exactfacet.applications.models import decided
from exactfacet.arithmetic.numbers import Floats, number_text, to_fraction
from exactfacet.deadline import time_limited
from exactfacet.errors import InputError, InternalError, LimitReachedError
from exactfacet.files import PathLike
from exactfacet.queries.certifying import certify
from exactfacet.queries.common import Method
from exactfacet.queries.describing import describe
from exactfacet.queries.results import Certification, Description, Separation, fields_json, json_value
from exactfacet.queries.separating import separate
from exactfacet.queries.verdicts import Verdict
from exactfacet.sets.linear import Inequality, Vector
from exactfacet.sets.parsing import as_point
from exactfacet.sets.polyhedron import Polyhedron


@dataclass(frozen=True, kw_only=True)
class Attempt:
    """What one normalization made of a point: `inside`, `empty`, or a cut with the verdict of `certify`.

    `lp_status` is `optimal` or `unbounded`; an unbounded LP gives its ray as the cut. `psi`, `case` (of
    Proposition 7) and `boundary_point` belong to LP (6), and are None where its dual is infeasible.
    `certified` is the query behind the verdict, and owns the certificate.
    """

    verdict: Verdict
    cut: Inequality | None = None
    dimension: int | None
    face_dimension: int | None = None
    point: Vector
    normalization: str
    origin: Vector | None = None
    core: Vector | None = None
    lp_status: str | None = None
    lp_value: Fraction | None = None
    psi: Fraction | None = None
    case: int | None = None
    boundary_point: Vector | None = None
    lp_solves: int = field(default=0, compare=False)
    certified: Certification | Description | Separation = field(repr=False, compare=False)

    def to_json(self) -> dict[str, Any]:
        """The object that `--json` prints."""
        own = fields_json(self)
        return own | {"proven": json_value(self.certified.proven), "set": str(self.certified.polyhedron)}

    @property
    def certificate(self) -> dict[str, Any]:
        return self.certified.certificate

    def save_certificate(self, path: PathLike) -> None:
        """Write the certificate of `certified`.

        Args:
            path: The file to write.

        Raises:
            InputError: The file cannot be written.

        >>> import os
        >>> separate_by(Polyhedron.from_inequalities(["0 <= x <= 1"]), [2]).save_certificate(os.devnull)
        """
        self.certified.save_certificate(path)

    def explain(self, *, latex: bool = False, full: bool = False) -> str:
        """The proof of `certified`, for a person.

        Args:
            latex, full: As for `exactfacet.explain`.
        Returns:
            The text of the proof.

        >>> separate_by(Polyhedron.from_inequalities(["0 <= x <= 1"]), [2]).explain()[:6]
        'Claim.'
        """
        return self.certified.explain(latex=latex, full=full)

    def _repr_latex_(self) -> str:
        shown = r"\textbf{undecided}" if self.verdict == "undecided" else self.certified._repr_latex_()[1:-1]
        psi = "" if self.psi is None else rf" \qquad \psi^* = {number_text(self.psi)}"
        return rf"${shown}{psi} \qquad \text{{({self.normalization})}}$"


def separate_by(
    polyhedron: Polyhedron,
    point: Any,
    normalization: str = "origin",
    *,
    origin: Any = None,
    core: Any = None,
    method: Method = "auto",
    no_float: bool = False,
    time_limit: float | None = None,
    floats: Floats = "decimal",
) -> Attempt:
    """Solve the cut-generating LP under a normalization, and certify whatever cut comes out.

    Args:
        polyhedron, point, method, no_float, time_limit, floats: As for `separate`.
        normalization: `origin`, `u0+v0`, `multipliers`, `one-norm`, `benders`, `magnanti-wong`, or `core`,
            which is `separate`.
        origin: Where `origin` puts it (default: zero). It may be anywhere.
        core: A relative interior point, for `core` and `magnanti-wong`.
    Returns:
        The cut with its verdict and the LP's outcome; `undecided` at the time limit.
    Raises:
        InputError: The normalization does not apply to the set, or takes no such point.

    >>> result = separate_by(Polyhedron.from_inequalities(["1 <= x <= 2", "1 <= y <= 2"]), [4, 3])
    >>> print(result.verdict, result.cut, result.psi, result.case)
    facet x <= 2 2 3
    """
    with time_limited(time_limit):
        whole = describe(polyhedron, no_float=no_float)
        check_normalization(polyhedron, normalization)
        check_centres(normalization, origin, core)
        target = as_point(point, polyhedron.variables, floats)
        options: dict[str, Any] = {"method": method, "no_float": no_float, "floats": floats}
        if normalization == "core" or whole.verdict == "empty":
            return _from_separation(separate(polyhedron, target, core=core, **options), normalization)
        centre = as_point({} if origin is None else origin, polyhedron.variables, floats)
        attempt = Attempt(
            verdict=Verdict.UNDECIDED,
            dimension=whole.dimension,
            point=target,
            normalization=normalization,
            origin=centre if normalization == "origin" else None,
            certified=whole,
        )
        with suppress(LimitReachedError):
            decided(whole)
            if normalization == "magnanti-wong":
                verified = (
                    whole if core is None else decided(separate(polyhedron, core, core=core, **options))
                )
                attempt = replace(attempt, core=verified.core)
            solution = solve(polyhedron, target, normalization, attempt.core or centre, no_float)
            attempt = _with_solution(attempt, solution)
            attempt = _certified(attempt, polyhedron, options)
        return attempt


def check_centres(normalization: str, origin: Any, core: Any) -> None:
    if origin is not None and normalization != "origin":
        raise InputError(f"the normalization {normalization!r} takes no origin")
    if core is not None and normalization not in ("core", "magnanti-wong"):
        raise InputError(f"the normalization {normalization!r} takes no core point")


def _from_separation(found: Separation, normalization: str) -> Attempt:
    shared = ("verdict", "cut", "dimension", "face_dimension", "point", "core", "psi", "boundary_point")
    return Attempt(
        **{name: getattr(found, name) for name in shared},
        normalization=normalization,
        lp_status="unbounded" if found.verdict == "improper" else None if found.psi is None else "optimal",
        lp_value=None if found.psi is None else found.psi - 1,
        case=None if found.psi is None else 1 if found.psi == 1 else 3,
        lp_solves=found.lp_solves,
        certified=found,
    )


def _with_solution(attempt: Attempt, solution: Solution) -> Attempt:
    cut, origin = solution.cut, attempt.origin
    attempt = replace(attempt, cut=cut and cut.normalized(), lp_solves=solution.lp_solves)
    if solution.value is None:
        return replace(attempt, lp_status="unbounded")
    value = to_fraction(solution.value)
    attempt = replace(attempt, lp_status="optimal", lp_value=value)
    if origin is None:
        return attempt
    if cut is None:
        return replace(attempt, psi=Fraction(1), case=1)
    psi = 1 - cut.violation(origin) * value
    if not psi:
        return replace(attempt, psi=psi, case=2)
    crossing = Vector({name: start + (attempt.point[name] - start) / psi for name, start in origin.items()})
    return replace(attempt, psi=psi, case=3, boundary_point=crossing)


def _certified(attempt: Attempt, polyhedron: Polyhedron, options: dict[str, Any]) -> Attempt:
    found: Certification | Separation
    if attempt.cut is None:
        found = separate(polyhedron, attempt.point, **options)
        agrees = found.verdict in ("inside", "undecided")
    else:
        found = certify(polyhedron, attempt.cut, **options)
        agrees = found.verdict != "invalid" and attempt.cut.violation(attempt.point) > 0
    if not agrees:
        raise InternalError(f"the cut-generating LP and its certification ({found.verdict}) disagree")
    return replace(attempt, verdict=found.verdict, face_dimension=found.face_dimension, certified=found)
