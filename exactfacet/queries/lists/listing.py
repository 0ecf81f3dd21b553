"""Lists of facets, their classes and the generators, alone or as part of a description."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from copy import deepcopy
from dataclasses import dataclass, field, fields, replace
from functools import partial
from typing import TYPE_CHECKING, Any

from exactfacet.activity import report
from exactfacet.arithmetic.vectors import Sparse, dense
from exactfacet.certificates.list_checker import FORMATS
from exactfacet.deadline import time_limited
from exactfacet.enumeration.cones import MAX_PARTIAL, Workers
from exactfacet.enumeration.lists import Lists
from exactfacet.errors import InputError, LimitReachedError
from exactfacet.files import PathLike, require_output
from exactfacet.geometry.own_rows import identity
from exactfacet.options import option
from exactfacet.parallel.executors import check_workers
from exactfacet.queries.common import hull_of
from exactfacet.queries.results import Description, json_value
from exactfacet.sets.enumeration import GeneratorLists
from exactfacet.sets.linear import Inequality, Vector
from exactfacet.sets.polyhedron import Polyhedron, named, require_all_rows, to_point

if TYPE_CHECKING:
    from exactfacet.enumeration.classes import Orbit
    from exactfacet.queries.lists.groups import Choice
    from exactfacet.queries.lists.known import Families, KnownFamily

_KINDS = ("vertices", "rays", "lines")
_POINT_FORMATS = ("ext", "poi")
_MOST_SHOWN = 50


@dataclass(frozen=True)
class Generators:
    """A minimal description. Where there are lines, each of `vertices` stands for a minimal face."""

    vertices: tuple[Vector, ...]
    rays: tuple[Vector, ...]
    lines: tuple[Vector, ...]

    def to_json(self) -> dict[str, Any]:
        return {key: [vector.to_json() for vector in getattr(self, key)] for key in _KINDS}


@dataclass(frozen=True)
class FacetClass:
    """A readable `facet`, the `size` of its orbit under the symmetries, and its number of `vertices`."""

    facet: Inequality
    size: int
    vertices: int

    def to_json(self) -> dict[str, Any]:
        return {"facet": self.facet.to_json(), "size": self.size, "vertices": self.vertices}


def _optional() -> Any:
    return field(default=None, repr=False)


@dataclass(frozen=True, kw_only=True, repr=False)
class Listing(Description):
    """A description with lists. A list is None if it was not asked for, or was not finished.

    `unfinished` then says why, and `facets_found` and `classes_found` have what was found until then.
    `complete` says whether the certificate proves that nothing is missing. `symmetries` is their number.
    `known` maps each given family to a `KnownFamily`. `unexplained` has the facets that no family gives or,
    where classes are listed, the classes of which no family gives a member.
    """

    facets: tuple[Inequality, ...] | None = _optional()
    facets_found: tuple[Inequality, ...] | None = _optional()
    classes: tuple[FacetClass, ...] | None = _optional()
    classes_found: tuple[FacetClass, ...] | None = _optional()
    symmetries: int | None = _optional()
    vertices: tuple[Vector, ...] | None = _optional()
    rays: tuple[Vector, ...] | None = _optional()
    lines: tuple[Vector, ...] | None = _optional()
    known: Mapping[str, KnownFamily] | None = field(default=None, repr=False, hash=False)
    unexplained: tuple[Inequality, ...] | tuple[FacetClass, ...] | None = _optional()
    complete: bool = field(default=False, repr=False)
    unfinished: str | None = _optional()
    _asked: tuple[str, ...] = field(default=(), repr=False)
    _list_proof: Callable[[], dict[str, Any]] | None = field(default=None, repr=False, compare=False)

    def to_json(self) -> dict[str, Any]:
        """The object that `--json` prints. It has the keys of the lists that were asked for."""
        present = ("facets_found", "classes_found", "symmetries", *_KINDS, "unfinished")
        keys = [*self._asked, *(key for key in present if getattr(self, key) is not None)]
        return super().to_json() | {key: json_value(getattr(self, key)) for key in keys}

    def __repr__(self) -> str:
        """With each list that it has, or the start of a long one."""
        lines = [super().__repr__()]
        for key in ("facets", "facets_found", "classes", "classes_found", "unexplained", *_KINDS):
            if entries := getattr(self, key):
                lines += [f"{len(entries):,} {key}:", *(f"  {entry}" for entry in entries[:_MOST_SHOWN])]
                lines += ["  ..."] * (len(entries) > _MOST_SHOWN)
        return "\n".join(lines)

    def __getstate__(self) -> dict[str, Any]:
        """A proof that is still to be written refers to the solver's state, which cannot be pickled."""
        return vars(self) | {"_list_proof": self._list_proof and partial(deepcopy, self._list_proof())}

    @property
    def certificate(self) -> dict[str, Any]:
        """The proof of the description and of each listed facet or, if `complete`, of the whole lists."""
        description = Description(**{entry.name: getattr(self, entry.name) for entry in fields(Description)})
        if self._list_proof is None:
            return description.certificate
        section = self._list_proof()
        if others := [r for family in (self.known or {}).values() for r in family.invalid + family.no_facets]:
            section["format"] = FORMATS[1]
            section["proof"]["others"] = [
                {k: v for k, v in r.certificate.items() if k != "set"} for r in others
            ]
        return section if self.complete else description.certificate | {"list": section}


class ListingInterrupted(KeyboardInterrupt):
    """Ctrl-C during a listing. `result` has what was found until then."""

    def __init__(self, result: Listing) -> None:
        super().__init__()
        self.result = result


def facets(
    polyhedron: Polyhedron,
    *,
    no_float: bool = False,
    time_limit: float | None = None,
    jobs: int = 1,
    scheduler: str | None = None,
) -> tuple[Inequality, ...]:
    """One inequality for each facet. `describe(..., facets=True)` adds the equations and a certificate.

    Args:
        polyhedron: Any set.
        no_float: Use no floating-point solver, even to guess.
        time_limit: Seconds.
        jobs: The number of processes for a long search.
        scheduler: The address of a Dask cluster for it.

    Returns:
        The facets, in coprime integers.

    Raises:
        LimitReachedError: The time limit has passed, or the list is too long.

    >>> [str(facet) for facet in facets(Polyhedron.from_generators([[0, 0], [2, 0], [0, 1]]))]
    ['x1 >= 0', 'x2 >= 0', 'x1 + 2 x2 <= 2']
    """
    lists = _new_lists(polyhedron, no_float, jobs, scheduler)
    with lists.hull.working(time_limit):
        lists.find_facets()
    return _inequalities(polyhedron, lists, _in_order(lists.facets))


def generators(
    polyhedron: Polyhedron,
    *,
    no_float: bool = False,
    time_limit: float | None = None,
    jobs: int = 1,
    scheduler: str | None = None,
) -> Generators:
    """The vertices, extreme rays and lines.

    Args:
        polyhedron: Any set.
        no_float: Use no floating-point solver, even to guess.
        time_limit: Seconds.
        jobs: The number of processes for a long search.
        scheduler: The address of a Dask cluster for it.

    Returns:
        A minimal set of generators, without a certificate.

    Raises:
        LimitReachedError: The time limit has passed, or the list is too long.

    >>> generators(Polyhedron.from_inequalities(["x >= 2"])).to_json()
    {'vertices': [{'x': '2'}], 'rays': [{'x': '1'}], 'lines': []}
    """
    lists = _new_lists(polyhedron, no_float, jobs, scheduler)
    with lists.hull.working(time_limit):
        return Generators(**_vectors(polyhedron, lists.find_generators()))


@dataclass(frozen=True)
class Request:
    """The keywords of `describe` that concern lists. Raises InputError if they do not go together."""

    facets: bool = False
    vertices: bool = False
    classes: bool = False
    complete: bool = False
    output: PathLike | None = None
    to: str | None = None
    jobs: int = 1
    scheduler: str | None = None
    journal: PathLike | None = None
    known: Families | None = None
    symmetries: Choice = "affine"

    def __post_init__(self) -> None:
        check_workers(self.jobs, self.scheduler)
        lists = "{}, {} or {}".format(*map(option, ("facets", "classes", "vertices")))
        if self.complete and not self.wants_a_list:
            raise InputError(f"{option('complete')} needs a list to prove: give {lists}")
        if self.journal is not None and not self.wants_a_list:
            raise InputError(f"{option('journal')} keeps the search for a list: give {lists}")
        require_output("the journal", None if self.journal is None else os.fspath(self.journal))
        if self.output is None and self.to is not None:
            raise InputError(f"{option('to')} is the format of {option('output')}, which is not given")
        if self.output is not None:
            name, of_points = self.output_format, self.output_format in _POINT_FORMATS
            if not (self.vertices if of_points else self.wants_facets):
                held, wanted = ("points and rays", "vertices") if of_points else ("inequalities", "facets")
                raise InputError(
                    f"the {name} format holds {held}: give {option(wanted)}", os.fspath(self.output)
                )

    @property
    def wants_facets(self) -> bool:
        return self.facets or self.classes or self.known is not None

    @property
    def wants_a_list(self) -> bool:
        return self.wants_facets or self.vertices

    @property
    def output_format(self) -> str:
        from exactfacet.formats.detection import MODEL_FORMATS, checked_format, extension_of

        name = os.fspath(self.output or "")
        if self.to is None and extension_of(name) not in MODEL_FORMATS:
            raise InputError(
                f"the name does not tell the format; give {option('to', '|'.join(MODEL_FORMATS))}", name
            )
        return checked_format(self.to or extension_of(name), MODEL_FORMATS)


def with_lists(
    description: Description, request: Request, no_float: bool, time_limit: float | None
) -> Listing:
    """Add the lists to a description. Raises ListingInterrupted on Ctrl-C."""
    polyhedron = description.polyhedron
    lists = _new_lists(polyhedron, no_float, request.jobs, request.scheduler, request.journal)
    draft = _Draft(description, request, lists)
    try:
        with lists.hull.working(time_limit):
            draft.fill()
    except LimitReachedError as error:
        draft.cut_short(str(error))
    except KeyboardInterrupt:
        draft.cut_short("it was interrupted")
        raise ListingInterrupted(draft.finished()) from None
    result = draft.finished()
    if request.output is not None:
        _export(result, request, draft.all_facets() if lists.has_all_facets else None)
    return result


class _Draft:
    """`result` gains each list as it is finished."""

    def __init__(self, description: Description, request: Request, lists: Lists) -> None:
        self._request, self._lists, self._polyhedron = request, lists, description.polyhedron
        asked = tuple(key for key in ("facets", "classes", "complete") if getattr(request, key))
        if request.known is not None:
            asked += ("known", "unexplained")
        given = {entry.name: getattr(description, entry.name) for entry in fields(Description)}
        self.result = Listing(**given, _asked=asked)
        self._shown: list[tuple[Sparse, Inequality]] = []

    def fill(self) -> None:
        request, lists = self._request, self._lists
        if self.result.dimension is None:
            raise LimitReachedError("the time limit was reached")
        if request.facets:
            lists.find_facets()
            self.result = replace(self.result, facets=self._show(_in_order(lists.facets)))
        if request.vertices:
            vectors: dict[str, Any] = _vectors(self._polyhedron, lists.find_generators())
            self.result = replace(self.result, **vectors)
        orbits = self._add_classes() if request.classes else []
        if request.known is not None:
            self._add_known(request.known, orbits)
        if request.complete:
            self.result = replace(self.result, _list_proof=self._completeness(), complete=True)

    def _add_classes(self) -> list[Orbit]:
        from exactfacet.enumeration.classes import facet_classes
        from exactfacet.queries.lists.groups import group_of

        lists, orbits, order = self._lists, [], 1
        lists.find_facets()
        if not lists.hull.is_empty:
            report("sorting the facets into classes", is_step=True)
            symmetries = group_of(self._polyhedron, lists, self._request.symmetries)
            orbits, order = facet_classes(lists, symmetries), symmetries.group.order
        self.result = replace(self.result, classes=self._show_classes(orbits), symmetries=order)
        return orbits

    def _add_known(self, families: Families, orbits: list[Orbit]) -> None:
        from exactfacet.queries.lists.known import KnownFamily, sort_family

        lists, classes = self._lists, self.result.classes
        class_of = {identity(lists.hull, row): k for k, orbit in enumerate(orbits) for row in orbit.members}
        known, explained = {}, set[object]()
        for name, cuts in families.items():
            found, others = sort_family(self._polyhedron, lists, cuts)
            explained |= found
            known[name] = KnownFamily(
                given=len(cuts),
                facets=len(found),
                classes=None if classes is None else len({k for key, k in class_of.items() if key in found}),
                invalid=tuple(result for result in others if not result.is_valid),
                no_facets=tuple(result for result in others if result.is_valid),
            )
        # The certificate proves every facet that a count or the list rests on.
        if self.result.facets is None:
            self._show([lists.by_identity[key] for key in lists.by_identity if key in explained])
        if classes is None:
            rest = _in_order(row for key, row in lists.by_identity.items() if key not in explained)
            self.result = replace(self.result, known=known, unexplained=self._show(rest))
        else:
            met = {k for key, k in class_of.items() if key in explained}
            unexplained = tuple(entry for k, entry in enumerate(classes) if k not in met)
            self.result = replace(self.result, known=known, unexplained=unexplained)

    def _show(self, rows: list[Sparse]) -> tuple[Inequality, ...]:
        shown = _inequalities(self._polyhedron, self._lists, rows)
        self._shown += zip(rows, shown, strict=True)
        return shown

    def _show_classes(self, orbits: list[Orbit]) -> tuple[FacetClass, ...]:
        forms = _inequalities(self._polyhedron, self._lists, [orbit.readable for orbit in orbits])
        self._shown += [(orbit.row, form) for orbit, form in zip(orbits, forms, strict=True)]
        return tuple(FacetClass(form, o.size, o.vertices) for o, form in zip(orbits, forms, strict=True))

    def all_facets(self) -> tuple[Inequality, ...]:
        return self.result.facets or _inequalities(
            self._polyhedron, self._lists, _in_order(self._lists.facets)
        )

    def _completeness(self) -> Callable[[], dict[str, Any]] | None:
        """An empty set has no lists, as its description's own certificate shows."""
        from exactfacet.enumeration.proofs import complete_certificate, require_provable

        if self._lists.hull.is_empty:
            return None
        require_provable(self._lists)
        keys = ("command", "verdict", "variables", "dimension", "equations", "core", "facets", *_KINDS)
        claim = {key: value for key, value in self.result.to_json().items() if key in keys}
        if self._request.wants_facets and not self._request.facets:
            claim["facets"] = json_value(self.all_facets())
        return partial(
            deepcopy, complete_certificate(self._polyhedron, self._lists, claim | {"complete": True})
        )

    def cut_short(self, reason: str) -> None:
        request, lists = self._request, self._lists
        self.result = replace(self.result, unfinished=reason)
        if self.result.facets is None and self.result.classes is None and request.wants_facets:
            self.result = replace(self.result, facets_found=self._show(_in_order(lists.facets[:MAX_PARTIAL])))
        if request.classes and request.symmetries == "affine" and lists.orbit_sizes:
            from exactfacet.enumeration.classes import classes_so_far

            with suppress(LimitReachedError), time_limited(5):
                self.result = replace(self.result, classes_found=self._show_classes(classes_so_far(lists)))

    def finished(self) -> Listing:
        has_known = self.result.known and not self._lists.hull.is_empty
        if self.result.complete or not (self._shown or has_known):
            return self.result
        return replace(
            self.result, _list_proof=partial(_facets_proof, self._polyhedron, self._lists, self._shown)
        )


def _facets_proof(
    polyhedron: Polyhedron, lists: Lists, shown: list[tuple[Sparse, Inequality]]
) -> dict[str, Any]:
    from exactfacet.enumeration.proofs import facets_section

    rows = list({id(row): row for row, _ in shown}.values())
    claimed = [facet.to_json() for facet in dict.fromkeys(facet for _, facet in shown)]
    return facets_section(polyhedron, lists, rows, claimed)


def _export(result: Listing, request: Request, rows: tuple[Inequality, ...] | None) -> None:
    """An unfinished list is another set, so it is not written."""
    from exactfacet.formats.writing import write

    variables = result.variables
    if request.output_format in _POINT_FORMATS and result.vertices is not None:
        listed = Polyhedron.from_generators(result.vertices, result.rays, result.lines, variables=variables)
    elif request.output_format not in _POINT_FORMATS and rows is not None:
        relations = [Inequality({}, -1)] if result.verdict == "empty" else [*result.equations, *rows]
        listed = Polyhedron.from_inequalities(relations, variables=variables)
    else:
        return
    objective = result.polyhedron.objective
    if objective is not None and objective.coefficients.keys() <= set(variables):
        listed = listed.with_objective(objective)
    write(listed, request.output or "", format=request.output_format)


def _new_lists(
    polyhedron: Polyhedron, no_float: bool, jobs: int, scheduler: str | None, journal: PathLike | None = None
) -> Lists:
    check_workers(jobs, scheduler)
    return Lists(
        polyhedron,
        hull_of(require_all_rows(polyhedron), no_float),
        Workers(jobs, scheduler, None if journal is None else os.fspath(journal)),
    )


def _in_order(rows: Iterable[Sparse]) -> list[Sparse]:
    return sorted(
        rows, key=lambda row: (len(row), [part for k in sorted(row) for part in (k, int(row[k].p))])
    )


def _inequalities(polyhedron: Polyhedron, lists: Lists, rows: Iterable[Sparse]) -> tuple[Inequality, ...]:
    relations = map(lists.hull.relation, rows)
    return tuple(Inequality(named(polyhedron.variables, form), rhs) for form, rhs in relations)


def _vectors(polyhedron: Polyhedron, found: GeneratorLists) -> dict[str, tuple[Vector, ...]]:
    size = len(polyhedron.variables)
    return {
        key: tuple(to_point(polyhedron.variables, v) for v in sorted(kind, key=partial(dense, length=size)))
        for key, kind in found._asdict().items()
    }
