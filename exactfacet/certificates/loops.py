"""Whether the certificates in a cutting-plane loop's folder, each accepted alone, form one proof.

The rows of `master` are its own rows B and cuts. Each `cutN` is proven either on a split of B and earlier
cuts, and so holds where the split's variables are integer, or on one set Q that all such files share. The
master's value thus bounds the objective on the points of B that are integer there and lie in Q. It is the
optimum if the master's point is one of them, which for Q is the claim of `inside`. With such a point, a ray
of B (`ray`) that is one of Q too (`recession`) makes the problem unbounded, since its data are rational.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Collection
from typing import NamedTuple

from exactfacet.certificates.checker import bound, show
from exactfacet.certificates.matching import (
    MismatchError,
    derivation,
    is_objective,
    require_same_body,
    row_values,
    values_of,
)
from exactfacet.certificates.reader import set_from_json
from exactfacet.certificates.writer import Json, set_json
from exactfacet.sets.linear import Inequality
from exactfacet.sets.polyhedron import Polyhedron, counted

_CUT = re.compile(r"cut[1-9][0-9]*")
_VALID = ("facet", "face", "slack", "improper", "valid", "weak")


class Conclusion(NamedTuple):
    """What the files prove together. It is `settled` unless it is a mere bound."""

    words: str
    settled: bool
    same_objective: bool


def loop_conclusion(
    names: Collection[str], load: Callable[[str], Json], model: Polyhedron | None = None
) -> Conclusion:
    """Follow the proof from the first cut to the master.

    Args:
        names: The files' names without `.json`, `master` among them.
        load: Gives the accepted certificate of a name. Few are held at a time.
        model: What the proof must be about. Without it, the files say what they assume.

    Raises:
        MismatchError: With the first link that fails.
    """
    chain = _Chain(names, load, model)
    chain.follow()
    return chain.conclusion()


def _need(condition: object, failure: str) -> None:
    if not condition:
        raise MismatchError(failure)


def _only_piece(name: str, stated: Json) -> Json:
    pieces = stated["pieces"]
    _need(len(pieces) == 1 and "rows" in pieces[0], f"the set of {name}.json is not given by rows")
    piece: Json = pieces[0]
    return piece


def _bounds(piece: Json) -> set[object]:
    return set(zip(piece["columns"], map(bound, piece["lower"]), map(bound, piece["upper"]), strict=True))


def _is_part_of(piece: Json, whole: Json) -> bool:
    """Whether each bound and each row of the piece is one of `whole`."""
    if "rows" not in whole:
        return False
    rest = map(row_values, whole["rows"])  # The rows come in the same order, so one pass finds them all.
    return _bounds(piece) <= _bounds(whole) and all(row_values(row) in rest for row in piece["rows"])


class _Chain:
    def __init__(self, names: Collection[str], load: Callable[[str], Json], model: Polyhedron | None) -> None:
        self._names, self._load, self._model = names, load, model
        count = sum(bool(_CUT.fullmatch(name)) for name in names)
        self._cuts = [f"cut{number}" for number in range(1, count + 1)]
        for name in self._cuts:
            _need(name in names, f"{name}.json is missing")
        self._sources = self._cuts + [name for name in ("inside", "empty") if name in names]
        # A model may itself have rows with the names of cuts. No cut can be among the first source's rows.
        first = [load(name)["set"] for name in self._sources[:1]] + ([set_json(model)] if model else [])
        rows = (row for stated in first for piece in stated["pieces"] for row in piece.get("rows", ()))
        self._namesakes = [row for row in rows if _CUT.fullmatch(row.get("name") or "")]
        self._proven: dict[str, Json] = {}
        self._shared: Json | None = None
        self._master = load("master")
        piece = _only_piece("master", self._master["set"])
        _need("split" not in piece, "the set of master.json is a split")
        self._own = piece | {"rows": piece["rows"][: self._own_count(piece["rows"])]}
        self._integers = set(piece.get("integers") or ())

    def _own_count(self, rows: list[Json]) -> int:
        named = (k for k, row in enumerate(rows) if _CUT.fullmatch(row.get("name") or ""))
        return next((k for k in named if rows[k] not in self._namesakes), len(rows))

    def follow(self) -> None:
        for name in self._sources:
            certificate = self._load(name)
            self._admit_source(name, certificate["set"])
            claim = certificate["claim"]
            if name in ("inside", "empty"):
                _need(claim["verdict"] == name, f"{name}.json says {claim['verdict']}")
            else:
                _need(claim["verdict"] in _VALID and claim.get("cut"), f"{name}.json proves no cut valid")
                _need(
                    not bound(claim.get("tolerance")), f"{name}.json proves its cut only within a tolerance"
                )
                self._proven[name] = claim["cut"]
        self._require_own_rows_and_cuts("master", self._master["set"])

    def _admit_source(self, name: str, stated: Json) -> None:
        pieces = stated["pieces"]
        if len(pieces) == 1 and "split" in pieces[0] and pieces[0]["columns"] == self._own["columns"]:
            self._require_own_rows_and_cuts(name, stated)
            self._integers.update(values_of(pieces[0]["split"]["coefficients"]))
        elif name == self._sources[0]:
            self._shared = stated
            _need(set(stated["variables"]) <= set(self._own["columns"]), f"{name}.json has other variables")
            _need(not any(p.get("integers") for p in pieces), f"{name}.json is about an integer hull")
        else:
            _need(stated == self._shared, f"{name}.json is not about the set of {self._sources[0]}.json")

    def _require_own_rows_and_cuts(self, name: str, stated: Json) -> None:
        piece, count = _only_piece(name, stated), len(self._own["rows"])
        _need(len(stated["variables"]) == len(piece["columns"]), f"{name}.json is about a projection")
        try:
            require_same_body(piece | {"rows": piece["rows"][:count]}, self._own, "the master")
        except MismatchError as error:
            raise MismatchError(f"{name}.json is not about the master's own rows: {error}") from None
        for row in piece["rows"][count:]:
            label = row.get("name") or ""
            cut, place = self._proven.get(label), f"the row {label[:80]!r} of {name}.json"
            _need(cut, f"{place} is proven by no earlier file; if it is the model's own, give the model")
            _need(_states(row, cut or {}), f"{place} is not the cut that {label}.json proves")

    def conclusion(self) -> Conclusion:
        claim = self._master["claim"]
        ray = self._ray()
        goal = (ray or claim)["goal"]
        lifted = self._benders_objective(goal)
        pieces = self._shared["pieces"] if self._shared else []
        kept = set(self._shared["variables"]) if self._shared else set()
        is_within = (
            len(pieces) == 1 and kept == set(self._own["columns"]) and _is_part_of(self._own, pieces[0])
        )
        _need(is_within or not lifted, "the master has a row or a bound that is not the subproblem's")
        same_objective = self._model is not None and is_objective(lifted or goal, self._model.objective)
        if self._model is not None:
            self._match(self._model, is_within, lifted is not None)
        subject = self._subject(pieces[0] if is_within else self._own, bool(pieces) and not is_within)
        if "empty" in self._names or claim["verdict"] == "infeasible":
            return Conclusion(f"{subject}, there is no feasible point", True, same_objective)
        is_feasible = self._is_feasible(claim)
        if ray is not None and is_feasible:
            self._require_recession(ray)
            return Conclusion(f"{subject}, the objective is unbounded", True, same_objective)
        if ray is not None or claim["verdict"] != "optimal":
            return Conclusion(f"{subject}, every cut is valid", False, same_objective)
        side = "" if is_feasible else "at most " if goal["sense"] == "maximize" else "at least "
        words = f"the {goal['sense'][:5]}um is {side}{show(bound(claim['objective']) or 0)}"
        return Conclusion(f"{subject}, {words}", is_feasible, same_objective)

    def _ray(self) -> Json | None:
        if "ray" not in self._names:
            return None
        certificate = self._load("ray")
        _need(certificate["claim"]["verdict"] == "unbounded", "ray.json proves no ray")
        self._require_own_rows_and_cuts("ray", certificate["set"])
        claim: Json = certificate["claim"]
        return claim

    def _is_feasible(self, claim: Json) -> bool:
        if claim["point"] is None:
            return False
        point, kept = values_of(claim["point"]), set(self._own["columns"])
        if "inside" in self._names:
            inside = self._load("inside")
            shown = {name: point[name] for name in inside["set"]["variables"] if name in point}
            _need(values_of(inside["claim"]["point"]) == shown, "inside.json is not about the master's point")
        elif self._shared is not None or "recession" in self._names:
            return False
        return self._integers <= kept and all(point.get(name, 0).denominator == 1 for name in self._integers)

    def _require_recession(self, ray: Json) -> None:
        """Its set is Q with a column for the step, and rows x - step * ray = start."""
        if self._shared is None:
            return
        _need("recession" in self._names, "recession.json is missing")
        certificate, failure = self._load("recession"), "recession.json is not about the ray of ray.json"
        piece, claim = _only_piece("recession", certificate["set"]), certificate["claim"]
        (plain,) = set_json(set_from_json(self._shared).extended_formulation())["pieces"]
        _need(claim["verdict"] == "unbounded" and _is_part_of(plain, piece), failure)
        step, direction = piece["columns"][-1], values_of(ray["ray"])
        _need(values_of(claim["ray"]).get(step, 0) > 0, failure)
        rows = (row for row in piece["rows"] if row.get("lower") is not None and row.get("upper") is not None)
        held = [values_of(row["coefficients"]) for row in rows]
        for name in self._shared["variables"]:
            _need({name: 1} | ({step: -direction[name]} if name in direction else {}) in held, failure)

    def _benders_objective(self, goal: Json) -> Json | None:
        """The objective for which the master's stands, if Q ends in its column and the row that ties it."""
        piece = self._shared["pieces"][0] if self._shared else {}
        if not piece.get("rows") or not piece["columns"]:
            return None
        eta, (*rows, last) = piece["columns"][-1], piece["rows"]
        if self._model is not None and eta in self._model.variables:
            return None
        held, free = ("upper", "lower") if goal["sense"] == "maximize" else ("lower", "upper")
        terms = values_of(last["coefficients"])
        is_goal = values_of(goal["coefficients"]) == {eta: 1} and not bound(goal["constant"])
        is_tied = last.get("name") == "objective" and terms.pop(eta, 0) == 1 and last.get(held) is not None
        is_free = [last.get(free), piece["lower"][-1], piece["upper"][-1]] == [None] * 3
        if not (is_goal and is_tied and is_free) or any(eta in row["coefficients"] for row in rows):
            return None
        negated = {name: _negated(last["coefficients"][name]) for name in terms}
        return {"sense": goal["sense"], "coefficients": negated, "constant": last[held]}

    def _match(self, model: Polyhedron, is_within: bool, is_lifted: bool) -> None:
        """Confirms that the model's points are those that the proof covers, and takes on its integers."""
        _need(
            self._shared is None or is_within,
            "it is not about this model alone: the master's rows and the set that gives the cuts differ",
        )
        piece = self._shared["pieces"][0] if self._shared else self._own
        if is_lifted:
            piece = piece | {key: piece[key][:-1] for key in ("columns", "lower", "upper", "rows")}
        try:
            found = derivation({"variables": [], "pieces": [piece | {"integers": []}]}, model)
            _need("split" not in found.steps, "its rows are those of a split")
        except MismatchError as error:
            raise MismatchError(f"it is not about this model: {error}") from None
        continuous = self._integers - set(model.integer_variables)
        _need(not continuous, f"it takes {min(continuous, default='')!r} for integer, and the model does not")
        self._integers = set(model.integer_variables)

    def _subject(self, piece: Json, is_restricted: bool) -> str:
        size = f"{counted(len(piece['rows']), 'row')} over {counted(len(piece['columns']), 'variable')}"
        integers = f"({len(self._integers):,} integer)" if self._integers else "without integrality"
        within = f", within the set of {self._sources[0]}.json" if is_restricted else ""
        return "for the model" if self._model else f"for {size} {integers}{within}"


def _negated(number: str) -> str:
    return number[1:] if number.startswith("-") else f"-{number}"


def _states(row: Json, cut: Json) -> bool:
    """Whether the row is a positive multiple of the cut."""
    lower, upper = row.get("lower"), row.get("upper")
    if (row["coefficients"], lower, upper) == (cut["coefficients"], None, cut["rhs"]):
        return True
    if (lower is None) == (upper is None):
        return False
    stated = Inequality(values_of(row["coefficients"]), bound(lower or upper) or 0, ">=" if lower else "<=")
    return stated == Inequality(values_of(cut["coefficients"]), bound(cut["rhs"]) or 0)
