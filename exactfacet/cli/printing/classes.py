"""Classes and families of facets in words, and `certify --classes`."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from exactfacet.cli.output import say_json
from exactfacet.cli.printing.rendering import Lines, point_words, say_lines
from exactfacet.sets.linear import Inequality
from exactfacet.sets.polyhedron import counted

if TYPE_CHECKING:
    from exactfacet.queries.lists.grouping import FacetGroup
    from exactfacet.queries.lists.listing import FacetClass, Listing
    from exactfacet.queries.results import Certification


def class_words(entry: FacetClass | FacetGroup) -> str:
    size = "too many facets to count" if entry.size is None else counted(entry.size, "facet")
    each = "" if entry.vertices is None else f", {counted(entry.vertices, 'vertex', 'vertices')} on each"
    return f"{entry.facet}   ({size}{each})"


def known_lines(result: Listing) -> Lines:
    for name, family in (result.known or {}).items():
        within = "" if family.classes is None else f" in {counted(family.classes, 'class', 'classes')}"
        given = counted(family.given, "inequality", "inequalities")
        yield "known", f"{name}: {counted(family.facets, 'facet')}{within}, from {given}"
        for other in family.invalid + family.no_facets:
            cut = f"{other.name}: {other.written}" if other.name else str(other.written)
            if other.witness is None:
                yield "no facet", f"{cut}   ({other.verdict})"
            else:
                yield "invalid", f"{cut}   (violated at {point_words(other.witness)})"
    rest = result.unexplained or ()
    count = counted(len(rest), *(["facet"] if result.classes is None else ["class", "classes"]))
    yield "new", f"{count} that no known inequality gives"
    yield from (("new", str(e) if isinstance(e, Inequality) else class_words(e)) for e in rest)


def say_classes(
    results: Sequence[Certification],
    labels: Sequence[str],
    as_json: bool,
    no_float: bool,
    time_limit: float | None,
) -> None:
    """Print the classes of a batch's facets, in JSON as one more line. Raises LimitReachedError."""
    from exactfacet.queries.lists.grouping import group_facets

    groups = group_facets(results, no_float=no_float, time_limit=time_limit)
    if as_json:
        entries = [group.to_json() | {"cuts": [labels[at] for at in group.members]} for group in groups]
        say_json({"classes": entries})
        return
    total = counted(sum(len(group.members) for group in groups), "facet")
    under = " under permutations of the variables" * any(group.vertices is None for group in groups)
    lines = [("classes", f"{total} in {counted(len(groups), 'class', 'classes')}{under}")]
    for group in groups:
        lines += [("class", class_words(group)), ("cuts", ", ".join(labels[at] for at in group.members))]
    say_lines(lines)
