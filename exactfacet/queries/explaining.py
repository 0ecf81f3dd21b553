"""A proof for a person, made from a certificate that the checker has accepted."""

from __future__ import annotations

import os
from typing import Any

from exactfacet.errors import InputError
from exactfacet.explanations.telling import explanation
from exactfacet.queries.checking import load_certificate


def explain(certificate: Any, *, latex: bool = False, full: bool = False) -> str:
    """The proof in a certificate, with rows by name, exact multipliers, cases and tight points.

    Args:
        certificate: JSON data, the result that carries it, or the path of a file, which may be gzipped.
        latex: Give a LaTeX fragment, which needs no package, in place of plain text.
        full: Give every step and point, also where a long proof would be summarised.

    Returns:
        The text, without a line break at its end.

    Raises:
        InputError: The file cannot be read, or the checker rejects the certificate.

    >>> import exactfacet as ef
    >>> segment = ef.Polyhedron.from_inequalities(["cap: 2 x <= 3", "x >= 0"], integers=["x"])
    >>> print(explain(ef.certify(segment, "x <= 1", validity_only=True)))
    Claim. The inequality x <= 1 is valid for P.
    ...
    """
    if isinstance(certificate, str | os.PathLike):
        certificate = load_certificate(certificate)
    certificate = getattr(certificate, "certificate", certificate)
    if not isinstance(certificate, dict):
        raise InputError(f"expected a certificate, a result or a path, found {type(certificate).__name__}")
    return explanation(certificate, latex, full)
