"""The stand-alone checker behind the library's own errors and verdicts, and the match with a model."""

from __future__ import annotations

import os
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from exactfacet.certificates import checker
from exactfacet.errors import InputError
from exactfacet.queries.verdicts import Verdict

if TYPE_CHECKING:
    from exactfacet.sets.polyhedron import Polyhedron


@dataclass(frozen=True)
class Check:
    """`accepted`, or `rejected` with the first step that fails. It is true just when accepted."""

    verdict: Verdict
    reason: str | None = None

    def __bool__(self) -> bool:
        return self.verdict == Verdict.ACCEPTED

    def to_json(self) -> dict[str, Any]:
        return {"verdict": self.verdict.value, "reason": self.reason}


def check(certificate: Any, *, model: Polyhedron | None = None) -> Check:
    """Check a certificate, given as JSON data, as a path, or as the result that carries it.

    With `model`, the certificate's set must be that one or its relaxation, a split or a projection of it.
    """
    if isinstance(certificate, str | os.PathLike):
        certificate = load_certificate(certificate)
    try:
        checker.check(certificate := getattr(certificate, "certificate", certificate))
    except checker.RejectedError as error:
        return Check(Verdict.REJECTED, str(error))
    if model is not None:
        from exactfacet.certificates.matching import difference_from_model

        if difference := difference_from_model(certificate["set"], model):
            return Check(Verdict.REJECTED, f"the certificate is not about this model: {difference}")
    return Check(Verdict.ACCEPTED)


def load_certificate(path: str | os.PathLike[str]) -> Any:
    name = os.fspath(path)
    try:
        return checker.load(name)
    except OSError as error:
        raise InputError(f"cannot read it: {error.strerror}", name[:200]) from None
    except ValueError as error:
        cause, line = getattr(error, "msg", str(error)), getattr(error, "lineno", None)
        raise InputError(f"not a certificate in JSON: {cause}", name, line) from None
