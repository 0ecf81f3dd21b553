"""Valid cuts near one that came from floating point. They are separate results, never substitutes."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from exactfacet.arithmetic.numbers import Floats, floats_from
from exactfacet.deadline import time_limited
from exactfacet.errors import InputError
from exactfacet.queries.certifying import certify
from exactfacet.queries.common import Method
from exactfacet.queries.equations import claimed_sides
from exactfacet.queries.results import Certification, is_proven_valid, json_value
from exactfacet.queries.starting import take_start
from exactfacet.sets.linear import Inequality
from exactfacet.sets.parsing import LOCAL_REFUSAL
from exactfacet.sets.polyhedron import Polyhedron

# Each tolerance, with the largest coprime coefficient that counts as small at it.
_TOLERANCES = {Fraction(1, 10**12): 10**4, Fraction(1, 10**9): 10**3, Fraction(1, 10**6): 10**2}


@dataclass(frozen=True)
class Repair:
    """`nearest` is an invalid cut with its right side moved just far enough, if any right side will do.

    `rounded` is a valid cut in small rationals close to the given coefficients, if there is one.
    Unless `complete`, a limit was reached, and a repair that is None may yet exist.
    """

    original: Certification
    nearest: Certification | None
    rounded: Certification | None
    complete: bool

    def to_json(self) -> dict[str, Any]:
        return {key: json_value(getattr(self, key)) for key in ("nearest", "rounded", "complete")}


def repair(
    polyhedron: Polyhedron,
    cut: Any,
    *,
    method: Method = "auto",
    no_float: bool = False,
    time_limit: float | None = None,
    floats: Floats = "decimal",
    nearest_fraction: int | None = None,
    start: Any = None,
) -> Repair:
    """Certify a cut and its repairs.

    Args:
        polyhedron: The set. If it has integer variables, cuts are judged on its integer hull.
        cut: What `certify` takes, or its result, which is then not repeated.
        method: The witnesses of the rank test: `"vertices"`, `"lp"` or `"auto"`.
        no_float: Use no floating-point solver, even to guess.
        time_limit: Seconds for the whole search.
        floats: Read a decimal as written (`"decimal"`) or as its nearest double (`"binary"`).
        nearest_fraction: Read each decimal as the nearest fraction with at most this denominator.
        start: A known solution of an integer model, as a file or a point, for the search to begin at.

    Returns:
        The result for the cut itself, and those for the repairs that were found.

    Raises:
        InputError: The cut cannot be read, or names an unknown variable.

    >>> segment = Polyhedron.from_inequalities(["0 <= 3 x <= 1"])
    >>> found = repair(segment, "x <= 0.3333333333333333")
    >>> print(found.original.verdict, "|", found.rounded.cut, found.rounded.verdict)
    invalid | 3 x <= 1 facet
    """
    floats = floats_from(floats, nearest_fraction)

    def classify(candidate: Any) -> Certification:
        return certify(polyhedron, candidate, method=method, no_float=no_float, floats=floats)

    time_limit = take_start(polyhedron, start, no_float, time_limit, floats)
    given = (cut if isinstance(cut, Certification) else claimed_sides(polyhedron, cut, floats)[0]).given
    if given and not (isinstance(cut, Certification) and cut.polyhedron is polyhedron):
        raise InputError(LOCAL_REFUSAL)
    with time_limited(time_limit):
        reusable = isinstance(cut, Certification) and cut.polyhedron == polyhedron
        reusable = reusable and not (cut.validity_only or cut.facet_only)
        original = cut if reusable else classify(cut.written if isinstance(cut, Certification) else cut)
        written, nearest = original.written, None
        if original.verdict == "invalid" and original.best_rhs is not None:
            nearest = original.tightened or classify(
                Inequality(written.coefficients, original.best_rhs, written.sense, written.name)
            )
        complete = original.proven is None or original.proven.best_rhs is None or is_proven_valid(original)
        for result in map(classify, dict.fromkeys(_roundings(written))):
            if is_proven_valid(result):
                return Repair(original, nearest, result, complete)
            complete &= result.verdict == "invalid"
        return Repair(original, nearest, None, complete)


def _roundings(cut: Inequality) -> Iterator[Inequality]:
    """Other cuts within a tolerance, relative to the largest coefficient, closest first.

    Any number has a near fraction. It is evidence of an intended value only when all the numbers share a
    denominator far smaller than the tolerance needs.
    """
    largest = max(map(abs, cut.coefficients.values()), default=0)
    for tolerance, most in _TOLERANCES.items() if largest else ():
        for unit in dict.fromkeys((Fraction(1), largest)):
            error = tolerance * largest / unit
            terms = {name: unit * _simplest(value / unit, error) for name, value in cut.coefficients.items()}
            rounded = Inequality(terms, unit * _simplest(cut.rhs / unit, error), cut.sense, cut.name)
            if (
                rounded != cut
                and max(map(abs, rounded.normalized().coefficients.values()), default=0) <= most
            ):
                yield rounded


def _simplest(value: Fraction, error: Fraction) -> Fraction:
    """The first continued-fraction convergent within `error` of the value."""
    whole, rest = divmod(value, 1)
    (top, bottom), (earlier_top, earlier_bottom) = (whole, 1), (1, 0)
    while abs(Fraction(top, bottom) - value) > error:
        whole, rest = divmod(1 / rest, 1)
        top, earlier_top = whole * top + earlier_top, top
        bottom, earlier_bottom = whole * bottom + earlier_bottom, bottom
    return Fraction(top, bottom)
