"""Classes of facets in words, and `certify --classes`."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from exactfacet.cli.output import say_json
from exactfacet.cli.printing.rendering import say_lines
from exactfacet.sets.polyhedron import counted

if TYPE_CHECKING:
    from exactfacet.queries.lists.grouping import FacetGroup
    from exactfacet.queries.lists.listing import FacetClass
    from exactfacet.queries.results import Certification


def class_words(entry: FacetClass | FacetGroup) -> str:
    size = "too many facets to count" if entry.size is None else counted(entry.size, "facet")
    each = "" if entry.vertices is None else f", {counted(entry.vertices, 'vertex', 'vertices')} on each"
    return f"{entry.facet}   ({size}{each})"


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
