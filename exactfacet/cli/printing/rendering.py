"""Results in words: the verdict, and why it holds."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import Any, NoReturn

import click

from exactfacet.arithmetic.numbers import approximate_text, number_text
from exactfacet.cli.output import one_line, say, say_json, status_of
from exactfacet.queries.results import (
    Certification,
    Description,
    Optimum,
    Result,
    Separation,
    has_no_valid_rhs,
)
from exactfacet.reports.wording import row_options, tolerance_words
from exactfacet.sets.linear import Equation, Inequality, Vector
from exactfacet.sets.polyhedron import Polyhedron
from exactfacet.syntax.names import quote_name

Lines = Iterable[tuple[str, str]]
_SHORT_NUMBER = 24
_SHOWN_ENTRIES = 12


def number_words(value: Fraction, *, exact: bool = True) -> str:
    """Exact, with a decimal beside a long fraction; or, if it need not be exact, the decimal alone."""
    text = number_text(value)
    if len(text) <= _SHORT_NUMBER // 3 or (value.denominator == 1 and len(text) <= _SHORT_NUMBER):
        return text
    if exact:
        return f"{text} (about {approximate_text(value, 10)})"
    return text if len(text) <= _SHORT_NUMBER else f"about {approximate_text(value)}"


def point_words(point: Vector) -> str:
    """A long point shows its first nonzero entries; `--json` has them all."""
    entries = [(name, value) for name, value in point.items() if value or len(point) <= _SHOWN_ENTRIES]
    words = [
        f"{quote_name(name)} = {number_words(value, exact=False)}" for name, value in entries[:_SHOWN_ENTRIES]
    ]
    if len(entries) > _SHOWN_ENTRIES:
        words.append(f"and {len(entries) - _SHOWN_ENTRIES:,} more nonzeros (see --json)")
    elif len(entries) < len(point):
        words.append("the others 0" if entries else "all 0")
    return ", ".join(words) or "()"


def core_words(core: Vector) -> str:
    return f"{point_words(core)} (a point of the set's relative interior)"


def psi_words(psi: Fraction, centre: str) -> str:
    """The paper's psi, with what it measures from the `core` or the `origin`."""
    return f"{number_words(psi, exact=False)} (point - {centre} = psi times (boundary - {centre}))"


def proven_words(result: Result) -> str:
    """What is known at a limit."""
    assert result.proven is not None
    words = [] if result.proven.valid is None else ["valid" if result.proven.valid else "invalid"]
    for key in ("dimension", "face_dimension", "best_rhs", "objective"):
        if ends := getattr(result.proven, key):
            low, high = (None if end is None else number_words(Fraction(end), exact=False) for end in ends)
            sides = [f"at least {low}"] * (low is not None) + [f"at most {high}"] * (high is not None)
            words += [f"{key.replace('_', ' ')} {' and '.join(sides)}"] if sides else []
    return "; ".join(words) or "nothing yet"


def _description(result: Description) -> Lines:
    if result.verdict == "empty":
        yield "why", "the rows combine to a contradiction in every case"
    elif result.dimension is not None:
        yield "dimension", f"{result.dimension} of {len(result.variables)}"
    for equation in result.equations:
        yield "equation", str(equation)
    if result.core is not None:
        yield "core", core_words(result.core)


def _face_reason(result: Separation | Certification) -> str:
    if result.verdict == "improper":
        whole = "the whole set" + f", which has dimension {result.dimension}" * (result.dimension is not None)
        return f"it holds with equality on {whole}; a face that is the set itself is called improper"
    spans = f"its tight points span dimension {result.face_dimension}"
    return f"it is valid, and {spans} in a set of dimension {result.dimension}"


def _separation(result: Separation) -> Lines:
    if result.cut is not None:
        yield "cut", str(result.cut)
        yield "why", _face_reason(result)
        yield "violation", number_words(result.cut.violation(result.point), exact=False)
    elif result.verdict != "undecided":
        inside = result.verdict == "inside"
        yield "why", "it is a convex combination of points of the set" if inside else "the set has no point"
    yield "point", point_words(result.point)
    if result.core is not None and result.boundary_point is not None and result.psi is not None:
        yield "core", core_words(result.core)
        yield "boundary", point_words(result.boundary_point)
        yield "psi", psi_words(result.psi, "core")
        yield "LPs", str(result.lp_solves)


def _certification(result: Certification) -> Lines:
    written, beyond = result.written, tolerance_words(result.tolerance)
    yield "cut", f"{result.name}: {written}" if result.name else str(written)
    if result.given:
        yield "if", ", ".join(map(str, result.given))
    if result.verdict in ("facet", "face", "improper"):
        yield "why", _face_reason(result)
    elif result.verdict == "valid":
        yield "why", f"no point of the set violates it{beyond}; its face was not sought"
    elif result.verdict == "invalid" and result.tolerance:
        yield "why", f"the witness violates it{beyond}"
    elif result.face_equation is not None:
        yield "why", f"it is valid, but wherever it is tight, {result.face_equation}, so it is no facet"
    elif result.verdict in ("slack", "weak"):
        yield "why", "it is valid, and no point of the set is tight"
    elif result.verdict == "empty":
        yield "why", "the set has no point, so every cut is valid"
    if result.witness is not None and result.violation is not None:
        yield "witness", point_words(result.witness)
        yield "violation", number_words(result.violation)
        if result.relative_violation is not None:
            yield "relative", f"{approximate_text(result.relative_violation, 3)} of the largest coefficient"
    if result.stronger is not None:
        yield "stronger", str(result.stronger)
    elif result.best_rhs is not None and result.best_rhs != written.rhs:
        yield "best", str(Inequality(written.coefficients, result.best_rhs, written.sense))
    elif has_no_valid_rhs(result):
        yield "best", "no right side makes it valid"


def _optimum(result: Optimum) -> Lines:
    if result.objective is not None:
        yield "objective", number_words(result.objective)
        extreme = "maximum" if result.goal.sense == "maximize" else "minimum"
        yield "why", f"the point reaches it, and the rows combine to show that it is the {extreme}"
    elif result.verdict == "infeasible":
        yield "why", "the rows combine to a contradiction in every case"
    if result.point is not None:
        yield "point", point_words(result.point)
    if result.ray is not None:
        yield "ray", point_words(result.ray)
        yield "why", "the objective improves without end along the ray from the point"


def result_lines(result: Result) -> Lines:
    """Labelled lines for any result, without the line that names the set."""
    yield "verdict", result.verdict.value
    if isinstance(result, Description):
        yield from _description(result)
    elif isinstance(result, Separation):
        yield from _separation(result)
    elif isinstance(result, Certification):
        yield from _certification(result)
    elif isinstance(result, Optimum):
        yield from _optimum(result)
    if result.proven is not None:
        yield "proven", proven_words(result)
        if (answer := result.proven.assuming) is not None:
            yield from _assumption(result.proven.open_equations or (), answer)


def _assumption(equations: Sequence[Equation], answer: Result) -> Lines:
    for equation in equations:
        yield "open", f"{equation} holds at all known points, but is not proven"
    prefixes = {"verdict": "", "dimension": "dimension ", "why": "", "proven": "proven: "}
    parts = [prefixes[label] + text for label, text in result_lines(answer) if label in prefixes]
    yield "assuming", "; ".join(parts)
    yield "to assume", row_options(equations)


def say_lines(lines: Lines) -> None:
    say("\n".join(f"{label:<10} {one_line(text)}" for label, text in lines))


def say_how_near(polyhedron: Polyhedron, is_known_empty: bool = True) -> None:
    from exactfacet.queries.infeasibility import warn_if_barely_empty

    warn_if_barely_empty(
        polyhedron, click.get_current_context().params.get("no_float", False), is_known_empty
    )


def finish(
    result: Result, as_json: bool, certificate: str | None, more_lines: Lines = (), status: int | None = None
) -> NoReturn:
    """Print the result, save its certificate, and exit with `status` or that of its verdict."""
    status = status or status_of(result.verdict)
    if as_json:
        conclude(result.to_json(), result, certificate, status)
    lines = [("set", str(result.polyhedron)), *result_lines(result), *more_lines]
    conclude(lines, result, certificate, status)


def conclude(answer: dict[str, Any] | Lines, proof: Result, certificate: str | None, status: int) -> NoReturn:
    """Print JSON or labelled lines, save the proof even if printing fails, and exit."""
    try:
        if isinstance(answer, dict):
            say_json(answer)
        else:
            say_lines(answer)
    finally:
        if certificate is not None:
            proof.save_certificate(certificate)
    if proof.verdict in ("empty", "infeasible"):
        say_how_near(proof.polyhedron)
    click.get_current_context().exit(status)
