"""The table and the report of an audit, from results that a Python caller holds."""

from __future__ import annotations

from collections.abc import Iterable

from exactfacet.audit.audit_report import audit_report
from exactfacet.audit.findings import Audit, Finding
from exactfacet.audit.outcomes import Entry
from exactfacet.audit.spreadsheet import audit_csv
from exactfacet.errors import InputError
from exactfacet.files import PathLike, write_text
from exactfacet.queries.results import Certification
from exactfacet.sets.local import within
from exactfacet.sets.polyhedron import Polyhedron, checked_set
from exactfacet.sets.refusals import expected


def write_csv(polyhedron: Polyhedron, results: Iterable[Certification], path: PathLike) -> None:
    """Write the table that `certify --csv` writes. Its column `seconds` stays empty.

    Args:
        polyhedron: The set that was given to `certify` or `certify_all`.
        results: What they returned, all with one tolerance or none.
        path: The file to write.

    Raises:
        InputError: A result is about another set, the tolerances differ, or the file cannot be written.

    >>> import os, exactfacet as ef
    >>> ray = Polyhedron.from_inequalities(["x <= 1"])
    >>> write_csv(ray, ef.certify_all(ray, ["x <= 2"]), os.devnull)
    """
    write_text(path, audit_csv(*_audit_of(polyhedron, results)))


def write_report(polyhedron: Polyhedron, results: Iterable[Certification], path: PathLike) -> None:
    """Write the page in HTML that `certify --report` writes.

    Args:
        polyhedron, results, path: As for `write_csv`.

    Raises:
        InputError: As for `write_csv`.

    >>> import os, exactfacet as ef
    >>> ray = Polyhedron.from_inequalities(["x <= 1"])
    >>> write_report(ray, ef.certify_all(ray, ["x <= 2"]), os.devnull)
    """
    audit_report(*_audit_of(polyhedron, results), []).save(path)


def _audit_of(polyhedron: Polyhedron, given: Iterable[Certification]) -> tuple[Audit, list[Entry]]:
    checked_set(polyhedron)
    results = list(given) if isinstance(given, Iterable) else [given]
    entries = []
    for number, result in enumerate(results, 1):
        if not isinstance(result, Certification):
            raise expected("results of `certify`", result)
        own = within(polyhedron, result.given)
        if result.polyhedron is not own and result.polyhedron != own:
            raise InputError(f"result {number} is about another set: {result.polyhedron}")
        entries.append(Entry.of(result.name or f"cut{number}", Finding(result.to_json(), None), polyhedron))
    if len(tolerances := {result.tolerance for result in results}) > 1:
        raise InputError("the results have different tolerances, so `valid` would have two meanings")
    audit = Audit(
        polyhedron,
        validity_only=all(result.validity_only for result in results),
        facet_only=any(result.facet_only for result in results),
        tighten=any(result.tightened is not None for result in results),
        tolerance=tolerances.pop() if tolerances else None,
    )
    return audit, entries
