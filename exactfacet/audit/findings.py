"""The work of an audit on one cut, and its result as plain data that can be sent and stored."""

from __future__ import annotations

import time
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Any

from exactfacet.activity import report
from exactfacet.arithmetic.numbers import to_fraction
from exactfacet.deadline import seconds_left, time_limited
from exactfacet.errors import InputError, InternalError, LimitReachedError
from exactfacet.options import option
from exactfacet.queries.certifying import certify, checked_tolerance
from exactfacet.queries.common import Method
from exactfacet.queries.results import Certification, Result, is_proven_valid, proof_of
from exactfacet.sets.linear import Equation, Inequality
from exactfacet.sets.polyhedron import Polyhedron

Json = dict[str, Any]
REPAIRS = ("nearest", "rounded")
BARELY = Fraction(1, 10**9)


@dataclass(frozen=True)
class Finding:
    """`line` is what `--json` prints. `limit` is the time limit, if that was reached, or 0 if
    `best_rhs` or the dimension is open because it was not waited for.

    `files` maps endings such as `.json` and `.rounded.vipr` to the text of proofs, and `shared` has the
    files that these refer to, by name.
    """

    line: Json
    seconds: float | None
    limit: float | None = None
    note: str | None = None
    files: dict[str, str] = field(default_factory=dict)
    shared: dict[str, str] = field(default_factory=dict)

    @property
    def repairs(self) -> dict[str, Json]:
        return {kind: claim for kind in REPAIRS if (claim := self.line.get("repair", {}).get(kind))}

    @property
    def is_undecided(self) -> bool:
        claims = [self.line, *self.repairs.values(), self.line.get("strengthen"), self.line.get("tightened")]
        return self.awaits_tightening or any(claim and claim["verdict"] == "undecided" for claim in claims)

    @property
    def lacks_extras(self) -> bool:
        """Whether the verdict stands, but `best_rhs` or the dimension is open."""
        return self.line["verdict"] in ("slack", "invalid") and self.line["proven"] is not None

    @property
    def awaits_tightening(self) -> bool:
        """Whether the limit came after the verdict, but before the right side that the cut should move to."""
        line = self.line
        is_loose = "tightened" in line and line["verdict"] in ("slack", "invalid")
        return is_loose and "best_rhs" in (line["proven"] or {})


@dataclass(frozen=True)
class Audit:
    """What to do with each cut. A worker keeps it, and with it all that the set has learnt."""

    polyhedron: Polyhedron
    method: Method = "auto"
    no_float: bool = False
    time_limit: float | None = None
    repair: bool = False
    strengthen: bool = False
    certificates: bool = False
    vipr: bool = False
    validity_only: bool = False
    tighten: bool = False
    shares_set: bool = False
    facet_only: bool = False
    tolerance: Any = None
    extras: bool = True

    def __post_init__(self) -> None:
        if self.tolerance is not None:
            object.__setattr__(self, "tolerance", to_fraction(checked_tolerance(self.tolerance)))
            object.__setattr__(self, "validity_only", True)
        if self.tighten or self.repair or self.strengthen:
            object.__setattr__(self, "extras", True)
        for wanted in ("tighten", "repair", "strengthen", "facet_only"):
            if self.validity_only and getattr(self, wanted):
                raise InputError(
                    f"{self.shortcut} seeks no right side and no face, which {option(wanted)} needs"
                )
        for wanted in ("tighten", "repair"):
            if self.facet_only and getattr(self, wanted):
                raise InputError(f"{self.shortcut} seeks no right side, which {option(wanted)} needs")
        if self.tolerance and self.vipr:
            raise InputError("--tolerance does not prove a cut valid as written, which --vipr needs")

    @property
    def shortcut(self) -> str | None:
        """The option that asks for less than the full verdict, if any."""
        if self.tolerance is not None:
            return option("tolerance")
        if self.validity_only:
            return option("validity_only")
        return option("facet_only") if self.facet_only else None

    @property
    def endings(self) -> list[str]:
        """Those of all the files that a cut may get."""
        cuts = ["", *[".tightened"] * self.tighten, *(f".{kind}" for kind in REPAIRS if self.repair)]
        certified = [*cuts, *[".strengthen"] * self.strengthen]
        return [f"{part}.json" for part in certified if self.certificates] + [
            f"{part}.vipr" for part in cuts if self.vipr
        ]

    def certify(self, cut: Inequality | Equation) -> Certification:
        return certify(
            self.polyhedron,
            cut,
            method=self.method,
            no_float=self.no_float,
            time_limit=self.time_limit,
            validity_only=self.validity_only,
            tighten=self.tighten,
            facet_only=self.facet_only,
            tolerance=self.tolerance,
            extras=self.extras,
        )

    def examine(self, cut: Inequality) -> Finding:
        report(f"examining {cut.name or 'a cut'}", is_step=True)
        started = time.perf_counter()
        try:
            with time_limited(self.time_limit):
                line, results, note = self._results(cut)
                is_cut_short = seconds_left() == 0 or any(result.proven for result in results.values())
            limit = self.time_limit if is_cut_short else None
            seconds = time.perf_counter() - started
            finding = Finding(line, seconds, limit, note)
            if finding.lacks_extras and not self.extras:
                finding = replace(finding, limit=0)
            finding = self._with_certificates(finding, results) if self.certificates else finding
            return self._with_vipr(finding, results) if self.vipr else finding
        except InternalError as error:
            raise InternalError(f"{error} (on the cut {cut.name or cut})") from error

    def give_up(self, cut: Inequality, reason: str) -> Finding:
        """What is known without any work."""
        return replace(replace(self, time_limit=0).examine(cut), note=f"given up: {reason}")

    def _results(self, cut: Inequality) -> tuple[Json, dict[str, Result], str | None]:
        result, note = self.certify(cut), None
        line = (result if self.extras else self._with_size_of_violation(result)).to_json()
        results: dict[str, Result] = {"": result}
        if result.tightened is not None:
            results[".tightened"] = result.tightened
        if self.repair:
            from exactfacet.queries.repairing import repair

            repaired = repair(result.polyhedron, result, method=self.method, no_float=self.no_float)
            line["repair"] = repaired.to_json()
            results |= {f".{kind}": found for kind in REPAIRS if (found := getattr(repaired, kind))}
            if not repaired.complete and result.verdict != "undecided":
                note = "the time limit ended the search for repairs"
        if self.strengthen:
            from exactfacet.queries.strengthening import strengthen

            line["strengthen"] = None
            if result.verdict in ("face", "slack", "weak", "improper"):
                strengthened = strengthen(
                    result.polyhedron, result.written, method=self.method, no_float=self.no_float
                )
                results[".strengthen"], line["strengthen"] = strengthened, strengthened.to_json()
        return line, results, note

    def _with_size_of_violation(self, result: Certification) -> Certification:
        """With a bound on `best_rhs` that shows a cut barely invalid, if it is. The proof is not kept."""
        proven, cut, share = result.proven, result.written, result.relative_violation
        if not (proven and proven.best_rhs and share and share <= BARELY) or is_barely_invalid(result):
            return result
        if certify(result.polyhedron, cut, no_float=self.no_float, tolerance=BARELY).verdict != "valid":
            return result
        (low, high), margin = proven.best_rhs, _small_violation(cut)
        ends = (low, cut.rhs + margin) if cut.sense == "<=" else (cut.rhs - margin, high)
        return replace(result, proven=replace(proven, best_rhs=ends))

    def _with_certificates(self, finding: Finding, results: dict[str, Result]) -> Finding:
        from exactfacet.audit.proof_files import certificate_text

        files, shared = dict[str, str](), dict[str, str]()
        for part, result in results.items():
            files[f"{part}.json"], referred = certificate_text(result, self.shares_set)
            shared |= referred
        return replace(finding, files=files, shared=shared)

    def _with_vipr(self, finding: Finding, results: dict[str, Result]) -> Finding:
        from exactfacet.certificates.vipr import vipr_text

        files, note = dict(finding.files), finding.note
        for part, result in results.items():
            if isinstance(result, Certification) and is_proven_valid(result):
                try:
                    files[f"{part}.vipr"] = vipr_text(result.polyhedron, result.written, proof_of(result))
                except LimitReachedError as error:
                    note = f"it gets no VIPR file: {error}; --certificate saves that proof"
                except InternalError:
                    # The set's known equations settle such a cut even if its own tree is unfinished.
                    if result.verdict != "improper" or finding.limit is None:
                        raise
                    note = "the time limit came before its proof in VIPR"
        return replace(finding, files=files, note=note)


def _small_violation(cut: Inequality) -> Fraction:
    return BARELY * max(map(abs, cut.coefficients.values()), default=0)


def is_barely_invalid(result: Certification) -> bool:
    """Whether it is proven invalid, and nowhere by more than `BARELY` times its largest coefficient."""
    cut, safe_rhs = result.written, result.best_rhs
    if safe_rhs is None and result.proven and result.proven.best_rhs:
        safe_rhs = result.proven.best_rhs[cut.sense == "<="]
    return (
        result.verdict == "invalid"
        and safe_rhs is not None
        and abs(safe_rhs - cut.rhs) <= _small_violation(cut)
    )
