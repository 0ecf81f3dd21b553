"""The hints for one certificate: those on its set, which others may share, and those on its cut."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from flint import fmpq

from exactfacet.arithmetic.numbers import ONE
from exactfacet.arithmetic.vectors import Sparse
from exactfacet.certificates import checker
from exactfacet.certificates.checker import Relation
from exactfacet.certificates.reader import sparse_of
from exactfacet.certificates.verified.algebra import Json, RowSpace, triangular_form
from exactfacet.certificates.verified.trees import tree_hints
from exactfacet.certificates.verified.witnesses import Witnesses
from exactfacet.certificates.writer import by_number

_CONSTANT = -1


def has_hints(certificate: Json) -> bool:
    """Whether its kind is one that the kernel reads."""
    is_plain = certificate["format"] in checker.FORMATS and "separator" not in certificate
    return is_plain and certificate["claim"]["command"] in ("describe", "separate", "optimize", "certify")


def part_on_set(certificate: Json) -> tuple[Json, Any, Json, list[Json]]:
    """The set, its trees of emptiness, the proof of its dimension if the claim uses it, and its equations."""
    claim, proof = certificate["claim"], certificate["proof"]
    has_dimension = claim["command"] != "optimize" and not claim.get("validity_only")
    section = (proof.get("set") or {}) if has_dimension else {}
    equations = (claim if claim["command"] == "describe" else section).get("equations") or []
    return certificate["set"], proof.get("empty"), section, equations


class Hints:
    """It serves every certificate with the same `part_on_set`."""

    def __init__(self, certificate: Json) -> None:
        self.part = stated, empty, section, listed = part_on_set(certificate)
        self._kept = checker.name_positions(stated["variables"])
        self._pieces = [checker.Piece(entry, self._kept) for entry in stated["pieces"]]
        empty = empty or [None] * len(self._pieces)
        self._live = [place for place, tree in enumerate(empty) if tree is None]
        self._equations = [checker.relation(entry, self._kept) for entry in listed]
        self._space = _space_of(self._equations)
        rank = _rank(self._equations)
        self.on_set: Json = {
            "emptiness": [
                None if tree is None else self._tree(place, tree) for place, tree in enumerate(empty)
            ],
            "equations": listed,
            "trees": self._trees(section.get("points"), self._equations) if listed else [],
            "rank": rank,
            "span": Witnesses(self._pieces, certificate["proof"]).span(
                section.get("witnesses") or (), len(self._kept) - len(rank.get("steps", ()))
            ),
        }

    def on_cuts(self, certificate: Json) -> Json:
        """Those on the claim's cut or objective, and on the stronger cut that it may name."""
        claim, proof = certificate["claim"], certificate["proof"]
        hints = {"cut": self._on_cut(claim, proof)}
        if stronger := claim.get("stronger"):
            hints["stronger"] = {"bound": stronger["rhs"], "valid": self._trees(proof["stronger"]["valid"])}
        return hints

    def _on_cut(self, claim: Json, proof: Json) -> Json:
        if claim["command"] == "describe":
            return {}
        witnesses, points = Witnesses(self._pieces, proof), proof.get("point") or []
        # A boundary point is no part of what the kernel covers.
        has_point = points and (claim["command"] != "separate" or claim["verdict"] == "inside")
        hints: Json = {
            "points": [witnesses.weighted_sum(points)] if has_point else [],
            "rays": [witnesses.rays(entry["piece"], [entry["ray"]]) for entry in proof.get("ray") or ()],
        }
        if pair := proof.get("pair"):
            hints["points"] += [witnesses.any_point(), *(witnesses.weighted_sum([entry]) for entry in pair)]
        cut, bound = None, proof.get("bound")
        if claim["command"] == "certify":
            cut, hints["factor"] = self._written_cut(claim)
        elif claim.get("cut") is not None:
            cut, bound = checker.relation(claim["cut"], self._kept), claim["cut"]["rhs"]
        if cut is not None and (combination := self._space.multipliers(_homogeneous(cut))) is not None:
            return hints | {"combination": by_number(combination)}
        if bound is not None and self._live:
            hints |= {"bound": bound, "valid": self._trees(proof["valid"])}
            if cut is not None and checker.number(bound) == cut[1] and not claim.get("validity_only"):
                hints |= self._on_face(cut, proof.get("face") or {}, witnesses, claim.get("face_equation"))
        return hints

    def _written_cut(self, claim: Json) -> tuple[Relation, str]:
        """With the sense `<=`; and the factor that turns it into the claim's `cut`."""
        sign = 1 if claim["written"]["sense"] == "<=" else -1
        form, rhs = checker.relation(claim["written"], self._kept)
        cut = checker.times(sign, form), sign * rhs
        own, other = _homogeneous(cut), _homogeneous(checker.relation(claim["cut"], self._kept))
        return cut, str(next((other.get(k, fmpq(0)) / a for k, a in own.items()), ONE))

    def _on_face(self, cut: Relation, section: Json, witnesses: Witnesses, claimed: Json | None) -> Json:
        listed, entries = section.get("equations") or [], section.get("witnesses") or ()
        further = [checker.relation(entry, self._kept) for entry in listed]
        assumed = [cut, *self._equations]
        rank = _rank(assumed + further)
        hints = {"rank": rank, "span": witnesses.span(entries, len(self._kept) - len(rank.get("steps", ())))}
        if claimed is not None:
            equation = _homogeneous(checker.relation(claimed, self._kept))
            hints["face_combination"] = by_number(_space_of(assumed + further).multipliers(equation) or {})
        if not further:
            return hints
        on_face = {entry["piece"]: entry["point"] for entry in entries if "point" in entry}

        def along_rays(place: int) -> Json | None:
            if len(self._live) == 1:
                return None
            if place in on_face:
                return {"piece": place, "base": on_face[place]}
            return self._tree(
                place, section["rays"][place], [(form, 0) for form, _ in further], assumed, True
            )

        trees = self._trees(section["points"], further, assumed)
        return hints | {"equations": listed, "trees": trees, "along_rays": list(map(along_rays, self._live))}

    def _tree(self, place: int, entry: Json, *goal: Any) -> Json:
        return tree_hints(self._pieces[place], entry, *goal) | {"piece": place}

    def _trees(self, entries: Any, *goal: Any) -> list[Json]:
        return [self._tree(place, entries[place], *goal) for place in self._live]


def _homogeneous(relation: Relation) -> Sparse:
    return sparse_of(relation[0] | ({_CONSTANT: relation[1]} if relation[1] else {}))


def _space_of(equations: Sequence[Relation]) -> RowSpace:
    return RowSpace(dict(enumerate(map(_homogeneous, equations))))


def _rank(equations: Sequence[Relation]) -> Json:
    """A triangular form of their left sides, unless they contradict each other."""
    rank = triangular_form([sparse_of(form) for form, _ in equations], len(equations))
    if len(rank["steps"]) < len(equations) and (found := _space_of(equations).multipliers({_CONSTANT: ONE})):
        return {"contradiction": by_number(found)}
    return rank
