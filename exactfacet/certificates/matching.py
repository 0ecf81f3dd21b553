"""How the set of an accepted certificate comes from a model: by relaxation, splits and projection.

A split of a split or of a union is stated over the inner set's extended formulation, whose rows still show
the inner splits. What is read from them is only a guess: the set is built again from the model, and compared.
"""

from __future__ import annotations

from dataclasses import replace
from typing import Any, Literal, NamedTuple

from flint import fmpq

from exactfacet.arithmetic.numbers import ONE
from exactfacet.certificates.checker import Rational, bound, inert
from exactfacet.certificates.writer import Json, set_json
from exactfacet.errors import InputError
from exactfacet.lp.solver import maximize
from exactfacet.lp.system import Infeasible
from exactfacet.sets.linear import Inequality, Objective
from exactfacet.sets.local import ROW_PREFIX
from exactfacet.sets.operations import piece_system, split
from exactfacet.sets.pieces import Split
from exactfacet.sets.polyhedron import Polyhedron, lazy_rows_of, pieces_of, with_listed_rows

_SIDES: dict[str, Literal[">=", "<="]] = {"lower": ">=", "upper": "<="}
_NOUNS = {
    "rows": "row",
    "lower": "the lower bound of",
    "upper": "the upper bound of",
    "vertices": "vertex",
    "rays": "ray",
    "lines": "line",
}


class MismatchError(Exception):
    """Certificates that are each true are not about the model, or do not fit together."""


class Derivation(NamedTuple):
    """The steps that lead from a model to a set, and the variables of the splits among them.

    `row_names` has, for each piece, what the model calls its rows. `conditions` are those of a local cut.
    """

    steps: tuple[str, ...] = ()
    split_variables: frozenset[str] = frozenset()
    row_names: tuple[tuple[str, ...], ...] = ()
    conditions: tuple[str, ...] = ()

    def then(self, step: str, applies: object = True, variables: Any = ()) -> Derivation:
        return Derivation((*self.steps, step), self.split_variables.union(variables)) if applies else self


def derivation(stated: Json, model: Polyhedron) -> Derivation:
    """How a certificate's set comes from the model. Names of rows and the spelling of numbers do not count.

    Args:
        stated: The `set` of a certificate that the checker has accepted.
        model: The set that it should come from.

    Returns:
        No step if it is the model itself.

    Raises:
        MismatchError: With the first difference.

    >>> model = Polyhedron.from_inequalities(["0 <= 2 x <= 3"], integers=["x"])
    >>> derivation(set_json(split(split(model, "x <= 0"), "x <= 1")), model).steps
    ('relaxation', 'split', 'split')
    """
    pieces, found = stated["pieces"], Derivation()
    own = set_json(model)
    if conditions := _conditions(pieces, own["pieces"]):
        pieces = [piece | {"rows": piece["rows"][: -len(conditions)]} for piece in pieces]
        inner = derivation(stated | {"pieces": pieces}, model)
        return inner.then("conditions")._replace(conditions=conditions)
    if len(pieces) == 1 and "rows" in pieces[0] and _is_extended(pieces[0], own["pieces"]):
        found = found.then("relaxation", model.integer_variables)
        rows = [(values_of(row["coefficients"]), row.get("upper") is None) for row in pieces[0]["rows"]]
        try:
            model = model.relax()
            if not rows[-1][0] and _is_plain(model):
                side = _emptying_split(model)
                model, found = split(model, side), found.then("split", True, side.coefficients)
            model, found = _rebuilt(pieces[0]["columns"], rows, model, found)
        except (InputError, RecursionError):
            raise MismatchError("the variables differ") from None
        own = set_json(model)
    if len(pieces) != len(own["pieces"]):
        raise MismatchError(f"it has {len(pieces)} pieces, and the model {len(own['pieces'])}")
    relaxed, splits = False, []
    for theirs, mine in zip(pieces, own["pieces"], strict=True):
        require_same_body(theirs, mine)
        if theirs.get("integers") and set(theirs["integers"]) != set(mine.get("integers", ())):
            raise MismatchError("the integer variables differ")
        if "split" in mine and _split_of(theirs) != _split_of(mine):
            raise MismatchError("the split differs")
        relaxed |= bool(mine.get("integers")) and not theirs.get("integers")
        splits += [values_of(theirs["split"]["coefficients"])] if "split" in theirs.keys() - mine else []
    found = found.then("relaxation", relaxed).then("split", splits, (name for s in splits for name in s))
    found = found.then("projection", _is_projected(stated["variables"], model))
    return found._replace(row_names=tuple(map(_row_names, own["pieces"])))


def _conditions(pieces: list[Json], own: list[Json]) -> tuple[str, ...]:
    """Those of a local cut, in words: the last rows of each piece, known by names that the model lacks."""
    if not pieces or not all("rows" in piece and "split" not in piece for piece in pieces):
        return ()
    last = [row for row in pieces[0]["rows"] if str(row.get("name")).startswith(ROW_PREFIX)]
    if not last or last[-1]["name"] in {name for piece in own for name in _row_names(piece)}:
        return ()
    if any(piece["rows"][-len(last) :] != last for piece in pieces):
        return ()
    return tuple(map(_row_words, last))


def _row_words(row: Json) -> str:
    terms = values_of(row["coefficients"])
    sides = ((bound(row.get(key)), sense) for key, sense in _SIDES.items())
    return " and ".join(str(Inequality(terms, side, sense)) for side, sense in sides if side is not None)


def lazy_derivation(stated: Json, separator: Json, model: Polyhedron) -> Derivation:
    """As `derivation`, for a certificate with this `separator`. Only the listed rows are compared."""
    (piece,), lazy = stated["pieces"], lazy_rows_of(model)
    if lazy is not None and list(lazy.variables) != separator["variables"]:
        raise MismatchError("the separator's variables differ")
    listed = piece | {"rows": piece["rows"][: len(piece["rows"]) - len(separator["rejected"])]}
    found = derivation(stated | {"pieces": [listed]}, with_listed_rows(model))
    if lazy is not None and set(found.steps) - {"projection"}:
        raise MismatchError("the model's separator does not know the points of a relaxation or a split")
    return found.then("rows on demand", lazy is None)


def renamed_in_conflict(certificate: Json, found: Derivation) -> str | None:
    """Words on the first row of an accepted conflict that the model calls otherwise.

    Raises:
        MismatchError: The model gives that name to another row, which the conflict would thus blame.
    """
    if not (certificate["claim"].get("conflict") or certificate["claim"].get("conflict_found")):
        return None
    words, pieces = None, certificate["set"]["pieces"]
    everywhere = {name for own in found.row_names for name in own}
    for piece, chosen, own in zip(pieces, certificate["proof"]["conflict"], found.row_names, strict=False):
        stated = _row_names(piece)
        for place in chosen["rows"] if stated else ():
            if stated[place] != own[place]:
                difference = inert(f"the conflict's {stated[place]!r:.80} is the model's {own[place]!r:.80}")
                if stated[place] in everywhere:
                    raise MismatchError(difference)
                words = words or difference
    return words


def _row_names(piece: Json) -> tuple[str, ...]:
    return tuple(row.get("name") or f"row {count}" for count, row in enumerate(piece.get("rows", ()), 1))


def is_objective(goal: Json, objective: Objective | None) -> bool:
    """Whether the `goal` of a claim has the sense, the coefficients and the constant of the objective."""
    return objective is not None and objective_of(goal) == objective


def objective_of(goal: Json) -> Objective:
    """The `goal` of an accepted claim."""
    return Objective(goal["sense"], values_of(goal["coefficients"]), bound(goal["constant"]) or 0)


def values_of(entries: Json) -> dict[str, Rational]:
    """The nonzeros of a vector."""
    return {key: value for key, text in entries.items() if (value := bound(text))}


def row_values(row: Json) -> object:
    """Equal for rows that differ only in their names and in the spelling of numbers."""
    return values_of(row["coefficients"]), bound(row.get("lower")), bound(row.get("upper"))


def require_same_body(theirs: Json, mine: Json, owner: str = "the model") -> None:
    """Raise MismatchError unless two pieces agree in all but their integers and their splits."""
    if theirs["columns"] != mine["columns"]:
        raise MismatchError("the variables differ")
    for key, noun in _NOUNS.items():
        listed, expected = theirs.get(key, []), mine.get(key, [])
        if (key in theirs) != (key in mine) or len(listed) != len(expected):
            raise MismatchError(f"it has {len(listed)} entries under '{key}', and {owner} {len(expected)}")
        read: Any = row_values if key == "rows" else bound if key in ("lower", "upper") else values_of
        for index, (entry, own) in enumerate(zip(listed, expected, strict=True)):
            if entry != own and read(entry) != read(own):
                which = inert(mine["columns"][index]) if read is bound else index + 1
                name = f" ({inert(own['name'])} in {owner})" if key == "rows" and own.get("name") else ""
                raise MismatchError(f"{noun} {which} differs{name}")


def _split_of(piece: Json) -> object:
    return "split" in piece and (values_of(piece["split"]["coefficients"]), bound(piece["split"]["rhs"]))


def _is_projected(kept: list[str], model: Polyhedron) -> bool:
    if extra := set(kept) - set(model.variables):
        raise MismatchError(f"the model does not keep the variable {min(extra)!r}")
    return len(kept) < len(model.variables)


def _is_extended(piece: Json, own: list[Json]) -> bool:
    """Whether it can only be the model by way of an extended formulation, which ends in a convexity row."""
    if [row.get("name") for row in piece["rows"][-1:]] != ["convexity"]:
        return False
    if len(own) != 1 or own[0]["columns"] != piece["columns"]:
        return True
    # Without a part it has no column of its own.
    return not piece["rows"][-1]["coefficients"] and own[0].get("rows") != piece["rows"]


def _is_plain(model: Polyhedron) -> bool:
    return [piece.split for piece in pieces_of(model)] == [None]


_Rows = list[tuple[dict[str, Rational], bool]]
"""The coefficients of each row, and whether it has no upper side."""


def _rebuilt(
    columns: list[str], rows: _Rows, model: Polyhedron, found: Derivation
) -> tuple[Polyhedron, Derivation]:
    """The extended formulation that these columns and rows seem to be, made from the model."""
    is_plain, kept = _is_plain(model), columns
    own_columns = [list(piece.constraints.columns) for piece in pieces_of(model)]
    if is_plain and columns in own_columns:
        return model.extended_formulation(), found
    # The columns are the kept variables, then for each part a copy of the inner columns and its share.
    share = next((name for name in columns if rows and name in rows[-1][0]), None)
    if share is not None:
        before = columns[: columns.index(share)]
        kept = [name for name in before if not name.startswith(f"{share}_")]
        inner = [name.removeprefix(f"{share}_") for name in before[len(kept) :]]
        if is_plain or inner not in own_columns:
            inner_rows, side = _first_part(rows, share, inner)
            model, found = _rebuilt(inner, inner_rows, model, found)
            model, found = split(model, side), found.then("split", True, side.coefficients)
    found = found.then("projection", _is_projected(kept, model))
    model = replace(model, variables=tuple(kept)).extended_formulation()
    # Each level doubles the columns, so a wrong guess must not be built on.
    if list(pieces_of(model)[0].body.columns) != columns:
        raise MismatchError("the variables differ")
    return model, found


def _first_part(rows: _Rows, share: str, inner: list[str]) -> tuple[_Rows, Inequality]:
    """The inner set's rows and one side of its split, which the first part holds times its share."""
    names = {f"{share}_{name}": name for name in inner}
    part = [row for row in rows[:-1] if row[0] and row[0].keys() - names.keys() <= {share}]
    if not part:
        raise MismatchError("the variables differ")
    *rest, (terms, is_upward) = [
        ({names[k]: a for k, a in row.items() if k != share}, up) for row, up in part
    ]
    return rest, Inequality(terms, -part[-1][0].get(share, 0), ">=" if is_upward else "<=")


def _emptying_split(model: Polyhedron) -> Inequality:
    """A split that leaves no point leaves no row to show it either. One on a single variable may do."""
    (piece,), names = pieces_of(model), model.variables
    start = maximize(piece_system(piece), {}, use_floats=False)
    if isinstance(start, Infeasible) and names:
        return Inequality({names[0]: 1}, 0)
    for column, value in {} if isinstance(start, Infeasible) else start.values.items():
        if column < len(piece.body.columns) and value.q != 1:
            halves = replace(piece, split=Split({column: ONE}, rhs := fmpq(value.floor())))
            ends = (maximize(piece_system(halves, side), {}, use_floats=False) for side in (-1, 1))
            if all(isinstance(end, Infeasible) for end in ends):
                return Inequality({piece.body.columns[column]: 1}, rhs)
    raise MismatchError("an inner split has left no point, and its rows no longer show which split it was")
