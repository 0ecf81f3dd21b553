"""Chooses the checker and the wording for each format of certificate."""

from __future__ import annotations

from typing import Any

from exactfacet.certificates import checker, comparison_checker, list_checker
from exactfacet.errors import InputError
from exactfacet.explanations.claims import tell_claim
from exactfacet.explanations.comparisons import tell_comparison
from exactfacet.explanations.document import Document
from exactfacet.explanations.latex import latex_text
from exactfacet.explanations.lists import tell_list
from exactfacet.explanations.plain import plain_text


class UnprovenError(InputError):
    """The checker rejects the certificate, for this `reason`."""

    def __init__(self, reason: str) -> None:
        super().__init__(f"the certificate is rejected, so it is not explained: {reason}")
        self.reason = reason


def explanation(certificate: dict[str, Any], latex: bool, full: bool) -> str:
    """Check a certificate, and put it into words. Raises UnprovenError if it is rejected."""
    check: Any
    if comparison_checker.holds_comparison(certificate):
        check, tell = comparison_checker.check, tell_comparison
    elif list_checker.holds_list(certificate):
        check, tell = list_checker.check, tell_list
    else:
        check, tell = checker.check, tell_claim
    try:
        check(certificate)
    except checker.RejectedError as error:
        raise UnprovenError(checker.inert(str(error))) from None
    tell(document := Document(full), certificate)
    document.close(len(certificate["set"]["variables"]))
    return latex_text(document) if latex else plain_text(document)
