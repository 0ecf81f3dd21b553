"""The answers to queries: immutable values that print as JSON and carry their certificates."""

from __future__ import annotations

import warnings
from dataclasses import dataclass, field, fields, replace
from enum import StrEnum
from fractions import Fraction
from typing import Any, ClassVar

from exactfacet.arithmetic.numbers import ZERO, number_text, to_rational
from exactfacet.arithmetic.spaces import without_last_columns
from exactfacet.certificates.evidence import Proof
from exactfacet.certificates.writer import certificate_json
from exactfacet.errors import InputError, InputWarning
from exactfacet.files import PathLike, write_text
from exactfacet.queries.verdicts import Verdict
from exactfacet.sets.linear import Equation, Inequality, Objective, Vector, conditions_json, written_json
from exactfacet.sets.polyhedron import Polyhedron, lazy_rows_of, named, to_sparse

_HEADLINES = ("cut", "dimension", "face_dimension", "objective")


@dataclass(frozen=True)
class Proven:
    """What is known where a limit was reached. A range stands for the result's field of the same name.

    A range is (least, most), with None for no bound. It is None where that field is known or does not apply.
    Where only a few equations keep the dimension open, they are `open_equations`: all known points satisfy
    them. `assuming` is then the same query's result for the set that has them as rows.
    """

    valid: bool | None = None
    dimension: tuple[int, int] | None = None
    face_dimension: tuple[int, int] | None = None
    best_rhs: tuple[Fraction | None, Fraction | None] | None = None
    objective: tuple[Fraction | None, Fraction | None] | None = None
    open_equations: tuple[Equation, ...] | None = None
    assuming: Result | None = None

    def to_json(self) -> dict[str, Any]:
        known = {entry.name: getattr(self, entry.name) for entry in fields(self)}
        return {name: json_value(value) for name, value in known.items() if value is not None}


def json_value(value: Any) -> Any:
    if isinstance(value, Fraction):
        return number_text(value)
    if isinstance(value, tuple):
        return [json_value(item) for item in value]
    if isinstance(value, dict):
        return {key: json_value(item) for key, item in value.items()}
    if isinstance(value, StrEnum):
        return value.value
    return value.to_json() if hasattr(value, "to_json") else value


def fields_json(record: Any) -> dict[str, Any]:
    """The fields of a dataclass that its `repr` shows."""
    return {entry.name: json_value(getattr(record, entry.name)) for entry in fields(record) if entry.repr}


@dataclass(frozen=True, kw_only=True, repr=False)
class Result:
    """What all answers share. `proven` is None unless a limit left some field unknown."""

    _command: ClassVar[str]

    verdict: Verdict
    proven: Proven | None = None
    polyhedron: Polyhedron = field(repr=False)
    _proof: Proof = field(repr=False, compare=False)

    def __post_init__(self) -> None:
        # The certificate states the rows on demand that are known now, whenever it is written.
        if (lazy := lazy_rows_of(self.polyhedron)) is not None:
            object.__setattr__(self, "_proof", replace(self._proof, lazy_rows=tuple(lazy.found)))

    def to_json(self) -> dict[str, Any]:
        """The object that `--json` prints."""
        shown = (entry.name for entry in fields(self) if entry.repr)
        entries = {name: json_value(getattr(self, name)) for name in shown}
        proven = entries.pop("proven")
        return entries | {"proven": proven, "command": self._command, "set": str(self.polyhedron)}

    def _claim(self) -> dict[str, Any]:
        """The part of `to_json` that this result's own certificate proves."""
        return self.to_json()

    @property
    def certificate(self) -> dict[str, Any]:
        """The proof as plain JSON data, made afresh on each use."""
        return certificate_json(self.polyhedron, self._claim(), self._proof)

    def save_certificate(self, path: PathLike) -> None:
        """Write the certificate as one line of JSON, whole or not at all.

        Args:
            path: The file to write.

        Raises:
            InputError: The file cannot be written.

        >>> import os, exactfacet as ef
        >>> ef.describe(ef.Polyhedron.from_inequalities(["x = 1"])).save_certificate(os.devnull)
        """
        import json

        write_text(path, json.dumps(self.certificate, separators=(",", ":")) + "\n")

    def explain(self, *, latex: bool = False, full: bool = False) -> str:
        """The proof for a person, as `exactfacet.explain` gives it.

        Args:
            latex: Give a LaTeX fragment in place of plain text.
            full: Give every step and point of a long proof.

        Returns:
            The text of the proof.

        >>> import exactfacet as ef
        >>> print(ef.describe(ef.Polyhedron.from_inequalities(["x = 1"])).explain().splitlines()[0])
        Claim. P has dimension 0.
        """
        from exactfacet.explanations.telling import explanation

        return explanation(self.certificate, latex, full)

    def __repr__(self) -> str:
        values = ((name, getattr(self, name, None)) for name in _HEADLINES)
        shown = (
            f"{name}={json_value(v) if isinstance(v, Fraction) else v}" for name, v in values if v is not None
        )
        return f"<{type(self).__name__} {self.verdict}: {', '.join(shown)}>".replace(": >", ">")

    def _repr_latex_(self) -> str:
        from exactfacet.queries.latex import result_latex

        return result_latex(self)


def claim_of(result: Result) -> dict[str, Any]:
    return result._claim()


def proof_of(result: Result) -> Proof:
    return result._proof


@dataclass(frozen=True, kw_only=True, repr=False)
class Description(Result):
    """`nonempty` or `empty`. `core` lies in the relative interior, and `equations` define the affine hull."""

    _command = "describe"

    variables: tuple[str, ...]
    dimension: int | None
    equations: tuple[Equation, ...]
    core: Vector | None


@dataclass(frozen=True, kw_only=True, repr=False)
class Separation(Result):
    """`inside`, `facet`, `improper` or `empty`. For a facet, boundary_point = core + (point - core) / psi."""

    _command = "separate"

    cut: Inequality | None = None
    dimension: int | None
    face_dimension: int | None = None
    point: Vector
    core: Vector | None
    psi: Fraction | None = None
    boundary_point: Vector | None = None
    lp_solves: int = field(default=0, compare=False)

    @property
    def violation(self) -> Fraction | None:
        """By how much `point` violates `cut`, in that cut's scale. None if there is no cut."""
        return None if self.cut is None else self.cut.violation(self.point)


@dataclass(frozen=True, kw_only=True, repr=False)
class Certification(Result):
    """`invalid`, `slack`, `face`, `facet`, `improper` or `empty`; with `validity_only`, `valid` or `invalid`.

    `best_rhs` and `violation` are in the scale and the sense of `written`; `cut` is its normalized form.
    `relative_violation` is the violation at `witness` over the largest coefficient. `tightened` is the
    result for the cut at `best_rhs`, where that was asked for and the cut is slack or invalid.

    With `facet_only`, `weak` stands for both `slack` and `face`. `face_equation` then holds wherever the cut
    is tight, though not on the whole set, and `stronger` is a valid cut that is tight there and elsewhere.
    With a `tolerance`, `invalid` means a `relative_violation` above it.

    A local cut has its conditions in `given`. `polyhedron` is then the set with those as rows, and all else
    is about that set.
    """

    _command = "certify"

    name: str | None
    cut: Inequality
    written: Inequality
    dimension: int | None
    face_dimension: int | None
    best_rhs: Fraction | None
    witness: Vector | None
    violation: Fraction | None
    relative_violation: Fraction | None
    validity_only: bool = field(default=False, repr=False)
    facet_only: bool = field(default=False, repr=False)
    tolerance: Fraction | None = field(default=None, repr=False)
    face_equation: Equation | None = field(default=None, repr=False)
    stronger: Inequality | None = field(default=None, repr=False)
    tightened: Certification | None = field(default=None, repr=False)
    given: tuple[Inequality | Equation, ...] = field(default=(), repr=False)
    _tightens: bool = field(default=False, repr=False, compare=False)

    @property
    def is_valid(self) -> bool | None:
        """Whether no point violates the cut, or none beyond the `tolerance`. None if that is undecided."""
        if self.verdict == Verdict.UNDECIDED:
            return self.proven.valid if self.proven else None
        return self.verdict != Verdict.INVALID

    @property
    def is_facet(self) -> bool | None:
        """Whether the cut defines a facet. None if that is undecided, or was not asked."""
        return None if self.verdict in (Verdict.UNDECIDED, Verdict.VALID) else self.verdict == Verdict.FACET

    @property
    def canonical(self) -> Inequality | None:
        """One inequality for all that differ from the cut by a positive factor and the set's equations.

        The equations eliminate the last variables that they can. None if the set is empty, or its dimension
        is undecided or was not sought.
        """
        whole = self._proof.whole
        if whole is None or self.dimension in (None, -1):
            return None
        variables, size = self.polyhedron.variables, len(self.polyhedron.variables)
        row = to_sparse(self.polyhedron, self.cut.coefficients)
        if self.cut.rhs:
            row[size] = -to_rational(self.cut.rhs)
        rest = without_last_columns(row, whole.equations, size)
        rhs = -rest.pop(size, ZERO)
        return Inequality(named(variables, rest), rhs).normalized()

    def __bool__(self) -> bool:
        """Like any result it is true, which misleads where the cut may be invalid."""
        if not self.is_valid:
            message = f"a result is true even if it is {self.verdict}; test its `is_valid` or `is_facet`"
            warnings.warn(message, InputWarning, 2)
        return True

    def to_json(self) -> dict[str, Any]:
        line = self._claim() | conditions_json(self.given)
        return line | ({"tightened": json_value(self.tightened)} if self._tightens else {})

    def save_vipr(self, path: PathLike) -> None:
        """Write the proof of validity in VIPR 1.0, for that format's own checker.

        Args:
            path: The file to write.

        Raises:
            InputError: The cut is not proven valid as written, or VIPR cannot state the set.
            LimitReachedError: The cases that symmetry spares are too many to write out.

        >>> import os, exactfacet as ef
        >>> ef.certify(ef.Polyhedron.from_inequalities(["x <= 1"]), "x <= 2").save_vipr(os.devnull)
        """
        from exactfacet.certificates.vipr import vipr_text

        if not is_proven_valid(self):
            found = "valid only within a tolerance" if self.is_valid else self.verdict
            raise InputError(f"VIPR proves a cut valid as written, and this one is {found}")
        write_text(path, vipr_text(self.polyhedron, self.written, self._proof))

    def _claim(self) -> dict[str, Any]:
        claim = super().to_json() | {"written": written_json(self.written)}
        asked = ["validity_only"] * self.validity_only + ["tolerance"] * (self.tolerance is not None)
        asked += ["facet_only", "face_equation", "stronger"] * self.facet_only
        return claim | {key: json_value(getattr(self, key)) for key in asked}


def is_proven_valid(result: Certification) -> bool:
    """Whether validity is proven, even if the face is undecided. Validity within a tolerance is not that."""
    return not result.tolerance and bool(result.is_valid)


def has_no_valid_rhs(result: Certification) -> bool:
    """Whether the cut is proven invalid with every right side."""
    is_open = result.validity_only or result.facet_only or (result.proven and result.proven.best_rhs)
    return result.verdict == "invalid" and result.best_rhs is None and not is_open


@dataclass(frozen=True, kw_only=True, repr=False)
class Optimum(Result):
    """`optimal`, `infeasible` or `unbounded`. `objective` is the best value of `goal`; `ray` improves it."""

    _command = "optimize"

    objective: Fraction | None
    point: Vector | None
    ray: Vector | None
    goal: Objective
