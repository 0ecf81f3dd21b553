"""Emptiness, dimension, equations and a relative interior point: LP (10) and Remark 11."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from exactfacet.arithmetic.numbers import ZERO
from exactfacet.certificates.evidence import Proof, weighted_sum
from exactfacet.certificates.writer import equation_of
from exactfacet.deadline import seconds_left, time_limited
from exactfacet.errors import InputError
from exactfacet.files import PathLike
from exactfacet.geometry.own_rows import readable_equations
from exactfacet.options import option
from exactfacet.queries.assuming import Assumption
from exactfacet.queries.common import (
    Method,
    check_method,
    enumerated_face,
    hull_of,
    open_range,
    require_agreement,
    snapshot,
    unless_complete,
    until_limit,
)
from exactfacet.queries.results import Description, Proven
from exactfacet.queries.starting import take_start
from exactfacet.queries.verdicts import Verdict
from exactfacet.sets.polyhedron import Polyhedron, require_all_rows, to_point


def describe(
    polyhedron: Polyhedron,
    *,
    method: Method = "auto",
    no_float: bool = False,
    time_limit: float | None = None,
    facets: bool = False,
    vertices: bool = False,
    classes: bool = False,
    complete: bool = False,
    output: PathLike | None = None,
    to: str | None = None,
    jobs: int = 1,
    scheduler: str | None = None,
    conflict: bool = False,
    start: Any = None,
    known: Any = None,
    symmetries: Any = None,
    journal: PathLike | None = None,
) -> Description:
    """Whether the set is empty, its dimension, its equations and a point of its relative interior.

    Args:
        polyhedron: Any set.
        method: With `"vertices"`, the rank of the enumerated vertices and rays must confirm the dimension.
        no_float: Use no floating-point solver, even to guess.
        time_limit: Seconds, after which the result has what is proven so far.
        facets: List the facets.
        vertices: List the vertices, rays and lines.
        classes: List one facet of each class under `symmetries`.
        complete: Prove that nothing is missing from the lists.
        output: A file to write the facets or the vertices to, as a set.
        to: The format of `output`, if its extension does not tell.
        jobs: The number of processes for a long search.
        scheduler: The address of a Dask cluster for it.
        conflict: If the set is empty, name a minimal set of its rows and bounds that is empty too.
        start: A known solution of an integer model, as a file or a point, for the search to begin at.
        known: Cuts or files of cuts, or a map from a family's name to those. The result counts the facets
            that each family gives, and lists the rest as `unexplained`.
        symmetries: The group behind `classes`, which it implies: `"affine"` (the default), `"permutations"`
            of the variables, or your own generators, as a file or a list of maps from names to names.
        journal: A file in which a long search for a list keeps its progress, and from which it goes on.

    Returns:
        A `Description`, which is a `Listing` if a list is asked for, and a `Conflict` with `conflict`.

    Raises:
        InputError: The keywords conflict, a generator is no symmetry, or `output` cannot be written.
        KeyboardInterrupt: On Ctrl-C during a listing, its attribute `result` has what was found.

    >>> square = describe(Polyhedron.from_inequalities(["0 <= x <= 1", "0 <= y <= 1"]), classes=True)
    >>> square.dimension, square.classes
    (2, (FacetClass(facet=<Inequality x >= 0>, size=4, vertices=2),))
    """
    time_limit = take_start(polyhedron, start, no_float, time_limit)
    classes = classes or symmetries is not None
    wants_lists = facets or vertices or classes or complete or output or to or known is not None
    wants_more = wants_lists or scheduler or jobs != 1 or journal
    if wants_more or conflict:
        require_all_rows(polyhedron)
    if conflict:
        from exactfacet.queries.conflicts import with_conflict

        if wants_lists:
            raise InputError(
                f"{option('conflict')} is for an empty set, which has nothing to list; ask for one of them"
            )
        with time_limited(time_limit):
            return with_conflict(_description(polyhedron, method, no_float, None), no_float)
    if not wants_more:
        return _description(polyhedron, method, no_float, time_limit)
    from exactfacet.queries.lists.known import families_from
    from exactfacet.queries.lists.listing import Request, with_lists

    families = None if known is None else families_from(polyhedron, known)
    request = Request(facets, vertices, classes, complete, output, to, jobs, scheduler, journal, families)
    if symmetries is not None:
        from exactfacet.queries.lists.groups import chosen_group

        request = replace(request, symmetries=chosen_group(polyhedron, symmetries))
    with time_limited(time_limit):
        description = _description(polyhedron, method, no_float, None)
        left = seconds_left()
    return with_lists(description, request, no_float, left) if request.wants_a_list else description


def _description(
    polyhedron: Polyhedron, method: Method, no_float: bool, time_limit: float | None
) -> Description:
    hull = hull_of(polyhedron, no_float)
    check_method(hull, method)
    equations, assumption = None, Assumption(polyhedron, hull)
    with until_limit(hull, time_limit):
        assumption.find_dimension(lambda smaller: _description(smaller, method, no_float, None))
        equations = readable_equations(hull)
        if method == "vertices" and (enumerated := enumerated_face(hull, method, {}, ZERO)):
            require_agreement(enumerated[1], hull.whole.dimension)
    whole, variables = snapshot(hull.whole), polyhedron.variables
    verdict = (
        Verdict.EMPTY if hull.is_empty else Verdict.UNDECIDED if whole.dimension is None else Verdict.NONEMPTY
    )
    result = Description(
        verdict=verdict,
        variables=variables,
        dimension=whole.dimension,
        equations=tuple(equation_of(variables, row) for row in equations or whole.equations),
        core=to_point(variables, weighted_sum(whole.witnesses)) if verdict == Verdict.NONEMPTY else None,
        proven=unless_complete(Proven(dimension=open_range(whole))),
        polyhedron=polyhedron,
        _proof=Proof(dict(hull.empty), whole),
    )
    return assumption.added_to(result)
