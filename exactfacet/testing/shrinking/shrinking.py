"""`shrink`, and its result."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Any, Literal

from flint import fmpq

from exactfacet.arithmetic.numbers import Floats, Number, floats_from
from exactfacet.deadline import time_limited
from exactfacet.errors import InputError, InternalError, LimitReachedError
from exactfacet.files import PathLike
from exactfacet.formats.writing import as_written, write
from exactfacet.queries.certifying import certify, checked_tolerance
from exactfacet.queries.results import Certification
from exactfacet.sets.linear import Inequality, Vector, renamed
from exactfacet.sets.polyhedron import Polyhedron, given_rows
from exactfacet.sets.refusals import expected
from exactfacet.testing.shrinking.search import Fault, Shrinker
from exactfacet.testing.shrinking.separators import Function, Program
from exactfacet.testing.validity import fault_lines


@dataclass(frozen=True, kw_only=True)
class Shrunk:
    """A small model on which a separator is wrong. It prints as the cut, the point and the violation.

    Attributes:
        model: The smallest model that was found.
        cut: What the separator returned on it.
        witness: A point of the model that violates the cut, by `violation`.
        certification: The verdict `invalid`, with its proof.
        stopped: `"time limit"` or `"interrupt"` if the search was cut short, and None if no step is left.
        calls: How often the separator was called.
        failures: How often it raised, hung or returned nonsense.
    """

    model: Polyhedron
    cut: Inequality
    witness: Vector
    violation: Fraction
    certification: Certification = field(repr=False)
    stopped: Literal["time limit", "interrupt"] | None = None
    calls: int = 0
    failures: int = 0

    @property
    def certificate(self) -> dict[str, Any]:
        """The proof that the cut is invalid, as plain JSON data."""
        return self.certification.certificate

    def save(self, path: PathLike, certificate: PathLike | None = None) -> Shrunk:
        """Write the model, and the proof that the cut is invalid for the model in that file.

        Args:
            path: The model's file, whose name ends in `.lp` or `.mps`.
            certificate: The proof's file, if it is wanted.
        Returns:
            The same result in the file's names, which differ where the format cannot hold a name.
        Raises:
            InputError: A file cannot be written.

        >>> from tempfile import TemporaryDirectory
        >>> small = shrink(Polyhedron.from_inequalities(["0 <= x <= 1"]), lambda model: "x <= 0")
        >>> with TemporaryDirectory() as folder:
        ...     print(small.save(f"{folder}/small.lp", f"{folder}/small.json").cut)
        x <= 0
        """
        model = as_written(self.model, path)
        names = dict(zip(self.model.variables, model.variables, strict=True))
        witness = Vector({names[name]: value for name, value in self.witness.items()})
        proven = _proven(
            Fault(model, renamed(self.cut, names), witness),
            checked_tolerance(self.certification.tolerance or 0),
        )
        write(model, path)
        if certificate is not None:
            proven.certification.save_certificate(certificate)
        return replace(proven, stopped=self.stopped, calls=self.calls, failures=self.failures)

    def __str__(self) -> str:
        return "\n".join(f"{label:10} {text}" for label, text in fault_lines(self.certification))


def shrink(
    model: Polyhedron,
    separator: Callable[[Polyhedron], Any],
    *,
    time_limit: float | None = None,
    tolerance: Number = 0,
    timeout: float | None = None,
    floats: Floats = "decimal",
    nearest_fraction: int | None = None,
) -> Shrunk:
    """Make a model as small as can be found, while the separator returns a cut that is proven invalid on it.

    Args:
        model: One model, given by rows.
        separator: Gets a model, and returns its cuts in any form that `assert_valid` takes. It is called in
            another thread. Where it raises, hangs or returns nonsense, only that step is lost.
        time_limit: Seconds for the search. At the limit, or at Ctrl-C, the best model so far is returned.
        tolerance: Count a cut only if it is violated by more than this times its largest coefficient. If a
            cut of the given model is violated by more than 1e-6 of that, the tolerance is at least 1e-6.
        timeout: Seconds for one call of the separator; by default half a second and ten times the first call.
        floats: Read a decimal as written (`"decimal"`) or as its nearest double (`"binary"`).
        nearest_fraction: Read each decimal as the nearest fraction with at most this denominator.
    Returns:
        The small model, the cut, the point that it cuts off, and the proof.
    Raises:
        InputError: On the given model the separator fails, or returns no invalid cut.
        LimitReachedError: The time limit came before any cut was shown invalid.

    >>> def at_most_one(model):
    ...     return [(dict.fromkeys(row.coefficients, 1), 1) for row in model.rows]
    >>> model = Polyhedron.from_inequalities(["5 a + 6 b + 7 c <= 11", "c + d <= 1"], binaries=True)
    >>> print(shrink(model, at_most_one))
    cut        a + b <= 1
    cuts off   a = 1, b = 1
    violation  1, which is 1 of the largest coefficient
    """
    if not callable(separator):
        raise expected("a function that takes a model and returns cuts", separator)
    return shrunk(
        model, Function(separator), time_limit, tolerance, timeout, floats_from(floats, nearest_fraction)
    )


def shrunk(
    model: Polyhedron,
    separator: Function | Program,
    time_limit: float | None,
    tolerance: Number,
    timeout: float | None,
    floats: Floats,
) -> Shrunk:
    if (body := given_rows(model)) is None or body.columns != model.variables:
        raise InputError(f"only one model that is given by rows can be shrunk, not {model}")
    if timeout is not None and not (isinstance(timeout, int | float) and timeout > 0):
        raise InputError(f"a timeout is a positive number of seconds, not {timeout!r}")
    stopped: Literal["time limit", "interrupt"] | None = None
    with time_limited(time_limit):
        search = Shrinker(model, separator, checked_tolerance(tolerance), timeout, floats)
        try:
            search.run()
        except LimitReachedError:
            stopped = "time limit"
        except KeyboardInterrupt:
            stopped = "interrupt"
    proven = _proven(search.fault, search.tolerance)
    return replace(proven, stopped=stopped, calls=search.calls, failures=search.failures)


def _proven(fault: Fault, tolerance: fmpq) -> Shrunk:
    # An interrupt may have come in the midst of work on this set, so a copy takes its place.
    model = replace(fault.model)
    start = fault.witness if model.integer_variables else None
    result = certify(model, fault.cut, tolerance=tolerance, start=start)
    if result.witness is None or result.violation is None:
        raise InternalError(f"the cut {fault.cut} was found invalid, and is now {result.verdict}")
    return Shrunk(
        model=model, cut=fault.cut, witness=result.witness, violation=result.violation, certification=result
    )
