"""The group under which `describe` sorts facets into classes."""

from __future__ import annotations

import os
from collections.abc import Mapping
from typing import Any, Literal

from exactfacet.enumeration.classes import Permutations, Symmetries
from exactfacet.enumeration.lists import Lists
from exactfacet.enumeration.permutations import all_permutations, broken_row, order_of
from exactfacet.errors import InputError
from exactfacet.formats.permutations import checked_permutation, read_permutations
from exactfacet.options import option
from exactfacet.sets.arrays import items_of
from exactfacet.sets.linear import Equation, Inequality
from exactfacet.sets.polyhedron import Polyhedron, named
from exactfacet.sets.refusals import blaming

Choice = Literal["affine", "permutations"] | list[list[int]]
"""A whole group by its name, or generators, each with the image of every position."""


def chosen_group(polyhedron: Polyhedron, symmetries: Any) -> Choice:
    """The keyword of `describe`, read before any long work. Raises InputError."""
    variables = polyhedron.variables
    if isinstance(symmetries, str) and symmetries in ("affine", "permutations"):
        return "affine" if symmetries == "affine" else "permutations"
    if isinstance(symmetries, str | os.PathLike):
        if not os.path.exists(symmetries):
            cause = f"expected affine, permutations or a file, found {os.fspath(symmetries)!r:.200}"
            raise InputError(cause, option("symmetries"))
        maps = read_permutations(symmetries, variables)
    else:
        given = [symmetries] if isinstance(symmetries, Mapping) else items_of(symmetries, "a list of maps")
        maps = []
        for number, images in enumerate(given, 1):
            with blaming(f"permutation {number}"):
                maps.append(checked_permutation(images, variables))
    positions = {name: k for k, name in enumerate(variables)}
    return [[positions[images.get(name, name)] for name in variables] for images in maps]


def group_of(polyhedron: Polyhedron, lists: Lists, choice: Choice) -> Symmetries:
    """For a nonempty set whose facets are listed. Raises InputError if a generator is no symmetry."""
    if choice == "affine":
        return Symmetries(lists)
    if choice == "permutations":
        return Permutations(lists, *all_permutations(lists))
    for number, images in enumerate(choice, 1):
        if (row := broken_row(lists, images)) is not None:
            form, rhs = lists.hull.relation(row)
            kind, noun = (
                (Equation, "equation") if lists.hull.is_equation(form, rhs) else (Inequality, "facet")
            )
            old, new = (
                kind(named(polyhedron.variables, terms), rhs)
                for terms in (form, {images[k]: a for k, a in form.items()})
            )
            raise InputError(
                f"permutation {number} is no symmetry: it takes the {noun} {old!s:.200} "
                f"to {new!s:.200}, which is none",
                option("symmetries"),
            )
    return Permutations(lists, choice, order_of(choice))
