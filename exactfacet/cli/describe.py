"""`exactfacet describe`."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Any, NoReturn

import click

from exactfacet.arithmetic.numbers import Floats
from exactfacet.cli.arguments.options import (
    method_option,
    query_options,
    set_options,
    start_option,
    worker_options,
)
from exactfacet.cli.arguments.output_names import CERTIFICATE, writes
from exactfacet.cli.output import INTERRUPTED, UNDECIDED, say
from exactfacet.cli.printing.rendering import Lines, finish, point_words
from exactfacet.errors import InputError
from exactfacet.files import require_distinct, require_output
from exactfacet.formats.detection import MODEL_FORMATS
from exactfacet.queries.describing import describe
from exactfacet.queries.results import Description
from exactfacet.sets.polyhedron import Polyhedron, counted

if TYPE_CHECKING:
    from exactfacet.queries.lists.listing import Listing


@click.command("describe")
@writes(certificate=CERTIFICATE, output="to")
@set_options
@start_option
@click.option("--vertices", is_flag=True, help="List the vertices, rays and lines.")
@click.option("--facets", is_flag=True, help="List the facets.")
@click.option("--classes", is_flag=True, help="List one facet of each class under symmetry.")
@click.option(
    "--symmetries",
    metavar="GROUP",
    help="The group behind --classes: affine (the default), permutations, or a file of your own generators.",
)
@click.option(
    "--known",
    metavar="FILE",
    multiple=True,
    help="List the facets or classes that no cut in this file gives.",
)
@click.option("--complete", is_flag=True, help="Prove that nothing is missing from the lists.")
@click.option("--conflict", is_flag=True, help="Name a minimal set of rows and bounds that is already empty.")
@click.option("--output", metavar="FILE", help="Write the facets or the vertices as a set.")
@click.option(
    "--to",
    type=click.Choice(MODEL_FORMATS, case_sensitive=False),
    help="The format of --output, if its extension does not tell.",
)
@click.option("--journal", metavar="FILE", help="Keep a long search for a list here, and go on from it.")
@worker_options
@method_option
@query_options
def command(
    polyhedron: Polyhedron, floats: Floats, certificate: str | None, as_json: bool, **keywords: Any
) -> None:
    """Whether SET is empty, its dimension, its equations and a relative interior point."""
    output = keywords["output"]
    if output == "-" and as_json:
        raise InputError("--json and --output - would both write to standard output")
    keywords["classes"] = keywords["classes"] or keywords["symmetries"] is not None
    inputs = dict.fromkeys(keywords["known"], "the file of known cuts")
    if keywords["symmetries"] not in (None, "affine", "permutations"):
        inputs[keywords["symmetries"]] = "the file of symmetries"
    if paths := keywords.pop("known"):
        from exactfacet.queries.lists.known import families_from

        keywords["known"] = families_from(polyhedron, list(map(Path, paths)), floats)
    outputs = [("the certificate", certificate), ("the list", None if output == "-" else output)]
    for role, path in outputs:
        require_output(role, path)
    require_distinct(inputs, [*outputs, ("the journal", keywords["journal"])])
    if keywords["conflict"]:
        _finish_conflict(describe(polyhedron, **keywords), as_json, certificate)
    if not paths and not any(keywords[key] for key in ("facets", "vertices", "classes")):
        finish(describe(polyhedron, **keywords), as_json, certificate)
    from exactfacet.queries.lists.listing import Listing, ListingInterrupted

    try:
        result = describe(polyhedron, **keywords)
        assert isinstance(result, Listing)
        status = UNDECIDED if result.unfinished else None
    except ListingInterrupted as interrupt:
        result, status = interrupt.result, INTERRUPTED
    if result.unfinished:
        say(f"undecided: {result.unfinished}, so {_consequence(result, keywords)}", err=True)
    if output == "-":
        if certificate is not None:
            result.save_certificate(certificate)
        click.get_current_context().exit(status or 0)
    finish(result, as_json, certificate, _lines(result), status)


def _finish_conflict(result: Description, as_json: bool, certificate: str | None) -> NoReturn:
    from exactfacet.queries.conflicts import Conflict

    assert isinstance(result, Conflict)
    if result.conflict_found is not None:
        say("undecided: the time limit was reached, so the conflict found may not be minimal", err=True)
        finish(result, as_json, certificate, [("partial", ", ".join(result.conflict_found))], UNDECIDED)
    lines = [("conflict", "none, for the set has a point")] if result.verdict == "nonempty" else []
    if result.conflict is not None:
        lines.append(("conflict", ", ".join(result.conflict) or "no row or bound is needed"))
        pairs = zip(result.conflict, result.conflict_points or (), strict=True)
        lines += [("without", f"{name}: {point_words(point)}") for name, point in pairs]
    finish(result, as_json, certificate, lines)


def _consequence(result: Listing, asked: dict[str, Any]) -> str:
    missing = [
        key for key in ("facets", "vertices", "classes") if asked[key] and getattr(result, key) is None
    ]
    if not missing and "known" in asked and result.known is None:
        return "it is not known which facets are unexplained"
    if not missing:
        return "the lists have no proof that they are complete"
    found = "" if result.facets_found is None else "; the facets found may be an incomplete list"
    return f"the {' and '.join(missing)} are not all known{found}"


def _lines(result: Listing) -> Lines:
    from exactfacet.cli.printing.classes import class_words, known_lines

    if result.vertices is not None:
        yield "order", ", ".join(result.variables)
        for label, vectors in (("vertex", result.vertices), ("ray", result.rays), ("line", result.lines)):
            yield from ((label, ", ".join(vector.to_json().values())) for vector in vectors or ())
    if result.facets is not None or result.classes_found is None:
        yield from (("facet", str(facet)) for facet in result.facets or result.facets_found or ())
    if result.classes is not None:
        total = counted(sum(entry.size for entry in result.classes), "facet")
        under = counted(result.symmetries or 1, "symmetry", "symmetries")
        yield "classes", f"{total} in {counted(len(result.classes), 'class', 'classes')}, under {under}"
    yield from (("class", class_words(entry)) for entry in result.classes or result.classes_found or ())
    if result.facets_found is not None:
        found = counted(len(result.facets_found), "facet")
        if result.classes_found:
            found = counted(len(result.classes_found), "class", "classes")
        yield "partial", f"{found} so far, each one certified; the list may be incomplete"
    if result.known is not None:
        yield from known_lines(result)
    if result.complete:
        yield "complete", "it is proven that nothing is missing"
