"""The stand-alone checkers behind the library's own errors and verdicts, and the match with a model.

All that compares certificates with a model or with each other is imported late, since it loads FLINT.
"""

from __future__ import annotations

import os
import re
import warnings
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, Literal

from exactfacet.certificates import checker, comparison_checker, list_checker
from exactfacet.collector import rare_collections
from exactfacet.errors import InputError, InputWarning, LimitReachedError
from exactfacet.files import PathLike, note_input
from exactfacet.queries.verdicts import Verdict

if TYPE_CHECKING:
    from exactfacet.certificates.matching import Derivation
    from exactfacet.certificates.verified.program import Kernel
    from exactfacet.sets.polyhedron import Polyhedron

_UNCOVERED = "the proven kernel does not cover this claim"
_LOOP_FILE = re.compile(r"(cut[1-9][0-9]*|master|inside|empty|ray|recession)\.json(?:\.gz)?")


@dataclass(frozen=True)
class Check:
    """`accepted`, or `rejected` with the first step that fails as `reason`. It is true just when accepted.

    With a separator it can also be `undecided`, where a row on demand could not be judged within a limit.
    The other fields are None unless a model was given and the set comes from it.

    Attributes:
        relation: `"same"`, or the steps that lead from the model to the set, in order: `"relaxation"`,
            `"split"`, `"projection"`, `"rows on demand"` and a local cut's `"conditions"` or, for a loop's
            bound, `"cuts"`.
        same_objective: Whether the objective is the model's. None if the claim has no objective.
        integer_splits: Whether every split is on integer variables of the model. None if there is no split.
        relations: For a comparison, the relation of each set, or None for one that is not from the model.
            `relation` is then the closer of the two.
        separator_confirms: Even without a model, for an accepted certificate with rows on demand:
            `"nothing"` if no separator was given, `"points"` if it accepts every point of the proof, and
            `"points and rows"` if it also confirms each row on demand.
        verified: With the option of that name, True if the checker that is proven correct confirms the claim,
            False if the certificate is rejected, and None if that checker does not cover the claim.
        covered, not_covered: With that option, the fields of the claim that it has confirmed, and the others.
    """

    verdict: Verdict
    reason: str | None = None
    relation: Literal["same"] | tuple[str, ...] | None = None
    same_objective: bool | None = None
    integer_splits: bool | None = None
    _has_model: bool = field(default=False, repr=False, compare=False)
    _summary: str = field(default="", repr=False, compare=False)
    relations: tuple[Literal["same"] | tuple[str, ...] | None, ...] | None = field(default=None, repr=False)
    separator_confirms: Literal["nothing", "points", "points and rows"] | None = None
    verified: bool | None = field(default=None, repr=False)
    covered: tuple[str, ...] | None = field(default=None, repr=False)
    not_covered: tuple[str, ...] | None = field(default=None, repr=False)

    def __bool__(self) -> bool:
        return self.verdict == Verdict.ACCEPTED

    def to_json(self) -> dict[str, Any]:
        """The object that `check --json` prints, less its `file`."""
        line: dict[str, Any] = {"verdict": self.verdict.value, "reason": self.reason}
        if self._has_model:
            line["relation"] = list(self.relation) if isinstance(self.relation, tuple) else self.relation
            line |= {"same_objective": self.same_objective, "integer_splits": self.integer_splits}
        if self.relations is not None:
            line["relations"] = [list(one) if isinstance(one, tuple) else one for one in self.relations]
        if self.separator_confirms is not None:
            line["separator_confirms"] = self.separator_confirms
        if self.covered is not None and self.not_covered is not None:
            line |= {
                "verified": self.verified,
                "covered": list(self.covered),
                "not_covered": list(self.not_covered),
            }
        return line


@dataclass
class Earlier:
    """What the last accepted certificate showed of its set, which the next on that set need not repeat."""

    confirmed: checker.Checker | None = None
    matched: tuple[Any, Derivation] | None = None
    kernel: Kernel | None = None


@contextmanager
def checking_many(verified: bool) -> Iterator[Earlier]:
    """With `verified`, the kernel runs until the block ends."""
    if not verified:
        yield Earlier()
        return
    from exactfacet.certificates.verified.program import Kernel

    with closing(Kernel()) as kernel:
        yield Earlier(kernel=kernel)


def summary_of(result: Check) -> str:
    """What an accepted certificate proves, in words."""
    return result._summary


def check(
    certificate: Any,
    *,
    model: Polyhedron | None = None,
    strict: bool = False,
    separator: Callable[..., Any] | None = None,
    verified: bool = False,
) -> Check:
    """Confirm a proof with arithmetic alone.

    Args:
        certificate: JSON data, the result that carries it, or the path of a file, which may be gzipped. For
            a folder, every file must be accepted, and those of a cutting-plane loop must form one proof.
        model: The set that the certificate's set must be, or come from by relaxation, splits and projection.
        strict: Reject all but the model's own set and objective and, in a conflict, its names of rows.
        separator: For a certificate with rows on demand, the function that is to accept each point of the
            proof. By default that of `model`, if it has one.
        verified: Also ask `exactfacet-kernel`, the checker that is proven correct in Coq. A folder is
            verified only if all its files are.

    Returns:
        The verdict and, with `model`, how the set and the objective relate to it. For a folder, that on the
        first file that is rejected, or else on the loop or the last file.

    Raises:
        InputError: A file cannot be read as JSON, `strict` is given without `model`, or the separator fails.
        MissingDependencyError: `verified` is given, and the kernel is not on the path.

    Warns:
        InputWarning: A split is on a continuous variable, so the claim may be false of the model.

    >>> import exactfacet as ef
    >>> model = ef.Polyhedron.from_inequalities(["0 <= 2 x <= 3"], integers=["x"])
    >>> result = ef.certify(ef.split(model, "x <= 1"), "x <= 1")
    >>> check(result, model=model).relation
    ('relaxation', 'split')
    >>> check(result, model=model, strict=True).reason
    'the set is not the model itself, but the model after relaxation and split'
    """
    if strict and model is None:
        raise InputError("a strict check needs the model")
    if isinstance(certificate, dict) and {"verdict", "command"} <= certificate.keys():
        return _rejected(
            "this is a result's JSON, which has no proof; give the result, or its `certificate`", model
        )
    with checking_many(verified) as earlier:
        if isinstance(certificate, str | os.PathLike):
            return _check_files(os.fspath(certificate), model, strict, earlier, separator)
        data = getattr(certificate, "certificate", certificate)
        return _with_kernel(_check_data(data, model, strict, earlier, separator), earlier.kernel, data)


def _check_files(
    given: str, model: Polyhedron | None, strict: bool, earlier: Earlier, separator: Callable[..., Any] | None
) -> Check:
    are_verified = True
    for path, outcome in check_path(given, model, strict, earlier, separator):
        if isinstance(outcome, InputError):
            raise outcome
        if not outcome:
            return (
                outcome
                if path == given
                else replace(outcome, reason=checker.inert(f"{path}: {outcome.reason}"))
            )
        last, are_verified = outcome, are_verified and bool(outcome.verified)
    return replace(last, verified=are_verified or None)


def _with_kernel(outcome: Check, kernel: Kernel | None, certificate: Any, path: str | None = None) -> Check:
    """With what the kernel says of an accepted certificate. None stands for a loop's conclusion."""
    if kernel is None:
        return outcome
    outcome = replace(outcome, covered=(), not_covered=())
    if not outcome:
        return replace(outcome, verified=False if outcome.verdict == Verdict.REJECTED else None)
    if certificate is None:
        return replace(outcome, not_covered=("verdict",), _summary=f"{outcome._summary}; {_UNCOVERED}")
    try:
        answer = kernel.verify(certificate, path)
    except LimitReachedError as error:
        return replace(outcome, verdict=Verdict.UNDECIDED, reason=str(error))
    if answer.verified is False:
        reason = f"the kernel finds that {answer.reason}, though checker.py accepts it; please report this"
        return replace(outcome, verdict=Verdict.REJECTED, reason=checker.inert(reason), verified=False)
    covered, others = ", ".join(answer.covered), checker.inert(", ".join(answer.not_covered))
    words = f"verified: {covered}" if answer.verified else _UNCOVERED + f", only {covered}" * bool(covered)
    words += f"; by checker.py alone: {others}" * bool(covered and others)
    return replace(
        outcome,
        verified=answer.verified,
        covered=answer.covered,
        not_covered=answer.not_covered,
        _summary=f"{outcome._summary}; {words}",
    )


def check_path(
    path: str,
    model: Polyhedron | None,
    strict: bool,
    earlier: Earlier | None = None,
    separator: Callable[..., Any] | None = None,
) -> Iterator[tuple[str, Check | InputError]]:
    """The outcome for a file, or for each file of a folder and then, if it is a loop's, for the folder.

    Calls with the same model may share one `earlier`.
    """
    earlier = earlier or Earlier()
    try:
        files = _certificate_files(path) if os.path.isdir(path) else [path]
    except InputError as error:
        yield path, error
        return
    loop = _loop_files(files) if os.path.isdir(path) else {}
    members, is_sound = set(loop.values()), True
    for file in files:
        outcome: Check | InputError
        try:
            # A loop's files hold cuts beside the model's rows, so only all together are compared with it.
            data = load_certificate(file)
            outcome = _check_data(data, None if file in members else model, strict, earlier, separator)
            outcome = _with_kernel(outcome, earlier.kernel, data, file)
        except InputError as error:
            outcome = error
        is_sound &= file not in members or (isinstance(outcome, Check) and bool(outcome))
        yield file, outcome
    if loop and is_sound:
        yield path, _with_kernel(_check_loop(loop, model, strict), earlier.kernel, None)


@rare_collections()
def load_certificate(path: PathLike) -> Any:
    """The JSON data in a file. Raises InputError if there is none, or it is past the limits."""
    name = os.fspath(path)
    note_input(name)
    try:
        return checker.load(name)
    except OSError as error:
        raise InputError(f"cannot read it: {error.strerror}", name[:200]) from None
    except ValueError as error:
        cause, line = getattr(error, "msg", str(error)), getattr(error, "lineno", None)
        raise InputError(f"not a certificate in JSON: {cause}", name, line) from None


def _certificate_files(folder: str) -> list[str]:
    from pathlib import Path

    if files := sorted(
        str(file) for pattern in ("*.json", "*.json.gz") for file in Path(folder).glob(pattern)
    ):
        return files
    raise InputError("the folder holds no .json file", folder)


def _loop_files(files: list[str]) -> dict[str, str]:
    """A loop's files by their roles. None, unless there is a master problem that rests on other files."""
    roles = {match[1]: file for file in files if (match := _LOOP_FILE.fullmatch(os.path.basename(file)))}
    try:
        master = load_certificate(roles["master"])
        has_cuts = any(
            _LOOP_FILE.fullmatch(f"{row['name']}.json") for row in master["set"]["pieces"][0]["rows"]
        )
        return roles if master["claim"]["command"] == "optimize" and (has_cuts or len(roles) > 1) else {}
    except (InputError, LookupError, TypeError):
        return {}


def _rejected(reason: str, model: Polyhedron | None) -> Check:
    return Check(Verdict.REJECTED, checker.inert(reason), _has_model=model is not None)


@rare_collections()
def _check_data(
    certificate: Any,
    model: Polyhedron | None,
    strict: bool,
    earlier: Earlier,
    separator: Callable[..., Any] | None,
) -> Check:
    if model is not None and separator is None:
        from exactfacet.sets.polyhedron import lazy_rows_of

        separator = lazy.separator if (lazy := lazy_rows_of(model)) else None
    if not isinstance(certificate, dict) or "separator" not in certificate:
        if separator is not None:
            return _rejected("the certificate is not about a set with rows on demand", model)
        return _check_claim(certificate, model, strict, earlier)
    if not (outcome := _check_claim(certificate, model, strict, earlier)):
        return outcome
    count = len(certificate["separator"]["rejected"])
    summary = f"{outcome._summary}; {checker.ON_DEMAND.format(count)}"
    if separator is None:
        return replace(outcome, separator_confirms="nothing", _summary=f"{summary}, which was not asked")
    from exactfacet.certificates.matching import MismatchError
    from exactfacet.certificates.replaying import replay
    from exactfacet.queries.doubtful_rows import SECONDS, unproven_rows

    try:
        polyhedron, replaced, unasked = replay(certificate, separator)
        unproven = unproven_rows(polyhedron, unasked + replaced)
    except MismatchError as error:
        return _rejected(str(error), model)
    if any(row in unasked for row in unproven):
        reason = f"a row on demand has a point outside the listed rows, and is not proven in {SECONDS} s"
        return replace(_rejected(reason, model), verdict=Verdict.UNDECIDED)
    others = len(replaced) + len(unasked)
    summary += f", which accepts every point and returns {count - others} of those rows again"
    if others:
        summary += f"; {others - len(unproven)} of the other {others} are proven from rows that it returns"
    if isinstance(outcome.relation, tuple) and "relaxation" in outcome.relation:
        doubt = "the separator was asked about a relaxation, so it must know the model's fractional points"
        summary += f"; {doubt}"
        warnings.warn(doubt, InputWarning, 3)
    return replace(outcome, separator_confirms="points" if replaced else "points and rows", _summary=summary)


def _check_claim(certificate: Any, model: Polyhedron | None, strict: bool, earlier: Earlier) -> Check:
    if comparison_checker.holds_comparison(certificate):
        return _check_comparison(certificate, model, strict)
    listed = ""
    try:
        if list_checker.holds_list(certificate):
            listed = f"; it proves {list_checker.check(certificate)}"
        else:
            earlier.confirmed = checker.check(certificate, earlier.confirmed)
    except checker.RejectedError as error:
        return _rejected(str(error), model)
    claim, stated = certificate["claim"], certificate["set"]
    tolerance = checker.bound(claim.get("tolerance"))
    within = f" with a tolerance of {checker.show(tolerance)}" if tolerance else ""
    summary = f"{claim['command']} says {claim['verdict']}{within} on {_set_words(stated)}"
    if claim.get("conflict") is not None:
        listed += f"; it proves a minimal conflict of size {len(claim['conflict']):,}"
    if model is None:
        return Check(Verdict.ACCEPTED, _summary=summary + listed)
    from exactfacet.certificates.matching import (
        MismatchError,
        derivation,
        is_objective,
        lazy_derivation,
        objective_of,
        renamed_in_conflict,
    )

    try:
        if "separator" in certificate:
            found = lazy_derivation(stated, certificate["separator"], model)
        else:
            if earlier.matched is None or earlier.matched[0] != stated:
                earlier.matched = stated, derivation(stated, model)
            found = earlier.matched[1]
        renamed = renamed_in_conflict(certificate, found)
    except MismatchError as error:
        return _rejected(f"the certificate is not about this model: {error}", model)
    if renamed and strict:
        return _rejected(renamed, model)
    steps, listed = found.steps, f"{listed}; {renamed}" if renamed else listed
    same_objective = is_objective(claim["goal"], model.objective) if "goal" in claim else None
    summary += f", {_relation_words(steps)}{listed}"
    if found.conditions:
        summary += f"; the conditions are {checker.inert(', '.join(found.conditions)):.200}"
        warnings.warn(
            "a local cut's certificate speaks only of the points that meet its conditions", InputWarning, 3
        )
    if continuous := found.split_variables.difference(model.integer_variables):
        doubt = f"a split is on {min(continuous)!r}, which is not integer in the model"
        summary += f"; {doubt}"
        warnings.warn(f"{doubt}, so the claim need not hold for the model's points", InputWarning, 3)
    if same_objective is not None:
        other = f"not the model's, but {checker.inert(str(objective_of(claim['goal']))):.200}"
        summary += "; the objective is " + ("the model's" if same_objective else other)
    return _matched(summary, steps, same_objective, not continuous if "split" in steps else None, strict)


def _check_comparison(certificate: Any, model: Polyhedron | None, strict: bool) -> Check:
    """One of the two sets must come from the model. The summary says how each does, or that it does not."""
    try:
        comparison_checker.check(certificate)
    except checker.RejectedError as error:
        return _rejected(str(error), model)
    sets = certificate["set"], certificate["second_set"]
    says, words = f"compare says {certificate['claim']['verdict']} of ", list(map(_set_words, sets))
    if model is None:
        return Check(Verdict.ACCEPTED, _summary=says + " and ".join(words))
    from exactfacet.certificates.matching import MismatchError, derivation

    found: list[Derivation | None] = []
    failures = []
    for stated in sets:
        try:
            found.append(derivation(stated, model))
        except MismatchError as error:
            found.append(None)
            failures.append(error)
    if not (matches := [entry for entry in found if entry is not None]):
        return _rejected(f"neither set is about this model; in the first, {failures[0]}", model)
    origins = ("not from the model" if entry is None else _relation_words(entry.steps) for entry in found)
    summary = says + " and ".join(f"{kind} ({origin})" for kind, origin in zip(words, origins, strict=True))
    on_splits = {name for entry in matches for name in entry.split_variables}
    integer_splits = on_splits.issubset(model.integer_variables) if on_splits else None
    summary += "; a split is on a variable that is not integer in the model" * (integer_splits is False)
    closest = min((entry.steps for entry in matches), key=len)
    relations: Any = tuple(None if entry is None else entry.steps or "same" for entry in found)
    return replace(_matched(summary, closest, None, integer_splits, strict), relations=relations)


def _check_loop(files: dict[str, str], model: Polyhedron | None, strict: bool) -> Check:
    from exactfacet.certificates.loops import loop_conclusion
    from exactfacet.certificates.matching import MismatchError

    try:
        found = loop_conclusion(files, lambda role: load_certificate(files[role]), model)
    except MismatchError as error:
        return _rejected(f"the loop's files do not form one proof: {error}", model)
    summary = f"the {len(files):,} files form one proof: {found.words}"
    if model is None:
        return Check(Verdict.ACCEPTED, _summary=summary)
    summary += "" if found.same_objective else "; the objective is not the model's"
    return _matched(
        summary, () if found.settled else ("relaxation", "cuts"), found.same_objective, None, strict
    )


def _matched(
    summary: str,
    steps: tuple[str, ...],
    same_objective: bool | None,
    integer_splits: bool | None,
    strict: bool,
) -> Check:
    reason = None
    if strict and steps:
        reason = f"the set is not the model itself, but {_relation_words(steps)}"
    elif strict and same_objective is False:
        reason = "the objective is not the model's"
    verdict = Verdict.REJECTED if reason else Verdict.ACCEPTED
    return Check(verdict, reason, steps or "same", same_objective, integer_splits, True, summary)


def _relation_words(steps: tuple[str, ...]) -> str:
    if not steps:
        return "the model itself"
    return f"the model after {' and '.join(filter(None, [', '.join(steps[:-1]), steps[-1]]))}"


def _set_words(stated: dict[str, Any]) -> str:
    """Taken from the set that was checked, never from the claim's own label for it."""
    pieces, count = stated["pieces"], len(stated["variables"])
    if len(pieces) != 1:
        kind = f"the hull of a union of {len(pieces)} sets"
    elif "split" in pieces[0]:
        kind = "a split hull"
    else:
        kind = "an integer hull" if pieces[0].get("integers") else "a polyhedron without integrality"
    hidden = any(len(piece["columns"]) > count for piece in pieces)
    return f"{kind}{', projected on' if hidden else ' in'} {count:,} variable{'s' * (count != 1)}"
