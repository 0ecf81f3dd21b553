"""Evidence as the JSON of a certificate, which docs/certificates.md describes.

A certificate is written in the earliest format that can state it.
"""

from __future__ import annotations

import marshal
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from flint import fmpq

from exactfacet.arithmetic.numbers import ZERO, number_text
from exactfacet.arithmetic.vectors import Sparse
from exactfacet.certificates.evidence import (
    Branch,
    Cycles,
    Derive,
    DimensionProof,
    Lemma,
    Orbit,
    Proof,
    Propagation,
    Step,
    Tree,
    Trees,
    Witness,
)
from exactfacet.collector import rare_collections
from exactfacet.sets.linear import Equation
from exactfacet.sets.pieces import Bound, Generators, Piece
from exactfacet.sets.polyhedron import Polyhedron, lazy_rows_of, memory_of, named, pieces_of, with_listed_rows

Json = dict[str, Any]
_LONG = 2**2000


def format_name(version: int) -> str:
    return f"exactfacet-certificate/{version}"


@rare_collections()
def certificate_json(polyhedron: Polyhedron, claim: Json, proof: Proof) -> Json:
    """In the earliest format that has its steps and its keys, so that older checkers accept it too."""
    if proof.lazy_rows is not None and (lazy := lazy_rows_of(polyhedron)) is not None:
        listed = with_listed_rows(polyhedron, proof.lazy_rows)
        points = [_by_name(entry.point, lazy.columns) for entry in proof.lazy_rows]
        certificate = certificate_json(listed, claim, proof)
        separator = {"variables": list(lazy.variables), "rejected": points}
        return certificate | {"format": max(certificate["format"], format_name(2)), "separator": separator}
    writer = _ProofWriter(polyhedron)
    sections = writer.proof(proof, lists_equations=claim["command"] != "describe")
    version = max(writer.version, _version_of_claim(claim))
    return {"format": format_name(version), "set": set_json(polyhedron), "claim": claim, "proof": sections}


def _version_of_claim(claim: Json) -> int:
    if "facet_only" in claim or "tolerance" in claim or "assuming" in (claim.get("proven") or ()):
        return 3
    return 2 if "validity_only" in claim else 1


def proof_json(polyhedron: Polyhedron, proof: Proof) -> Json:
    """The `proof` of a certificate alone."""
    return _ProofWriter(polyhedron).proof(proof)


@rare_collections()
def shared_json(polyhedron: Polyhedron, whole: DimensionProof | None) -> Json:
    """The set and the proof of its dimension, for many certificates to refer to."""
    writer = _ProofWriter(polyhedron)
    proof = writer.span(whole) if whole else {}
    return {"format": format_name(max(2, writer.version)), "set": set_json(polyhedron), "proof": proof}


def referring_json(polyhedron: Polyhedron, claim: Json, proof: Proof, shared: str) -> Json:
    """A certificate that leaves its set and its dimension to the file of `shared_json` with that name."""
    writer = _ProofWriter(polyhedron)
    sections = writer.proof(replace(proof, whole=None))
    left_out = proof.whole.point_trees.values() if proof.whole else ()
    version = max(2, writer.version, _version_of_claim(claim), *map(_version_of_tree, left_out))
    return {"format": format_name(version), "shared": shared, "claim": claim, "proof": sections}


def _version_of_tree(tree: Tree) -> int:
    return 3 if any(isinstance(step, Propagation | Orbit) for step in tree.steps) else 1


def equation_of(variables: Sequence[str], row: Sparse) -> Equation:
    """A homogeneous row as an equation, with its first coefficient positive."""
    size = len(variables)
    sign = 1 if row[min(row)] > 0 else -1
    terms = {position: sign * value for position, value in row.items() if position < size}
    return Equation(named(variables, terms), -sign * row.get(size, ZERO)).normalized()


def set_json(polyhedron: Polyhedron) -> Json:
    """A fresh copy each time. Many cuts share one set, and copying is quicker than writing it again."""
    memory = memory_of(polyhedron)
    if "set_json" not in memory:
        stated = {
            "variables": list(polyhedron.variables),
            "pieces": [_piece(p) for p in pieces_of(polyhedron)],
        }
        memory["set_json"] = marshal.dumps(stated)
        return stated
    copy: Json = marshal.loads(memory["set_json"])
    return copy


def _present(entries: Json) -> Json:
    return {key: value for key, value in entries.items() if value}


def _side(bound: Bound) -> str | None:
    return None if bound is None else str(bound)


def _by_name(vector: Sparse, names: Sequence[str]) -> dict[str, str]:
    return {names[column]: str(value) for column, value in vector.items()}


def by_number(vector: Mapping[int, fmpq | int]) -> dict[str, str]:
    return {str(column): str(value) for column, value in vector.items()}


def _printable(form: Mapping[int, fmpq | int]) -> Mapping[int, fmpq | int]:
    """Python prints only integers of up to 4,300 digits, and FLINT any."""
    is_long = not all(-_LONG <= value <= _LONG for value in form.values())
    return {column: fmpq(value) for column, value in form.items()} if is_long else form


def _piece(piece: Piece) -> Json:
    body, names = piece.body, piece.body.columns
    entry: Json = {"columns": list(names)}
    if isinstance(body, Generators):
        for key in ("vertices", "rays", "lines"):
            entry[key] = [_by_name(generator, names) for generator in getattr(body, key)]
    else:
        entry["lower"], entry["upper"] = list(map(_side, body.lower)), list(map(_side, body.upper))
        entry["rows"] = [
            {
                "name": row.name,
                "coefficients": _by_name(row.coefficients, names),
                "lower": _side(row.lower),
                "upper": _side(row.upper),
            }
            for row in body.rows
        ]
        if body.integers:
            entry["integers"] = [names[column] for column in sorted(body.integers)]
    if piece.split is not None:
        entry["split"] = {
            "coefficients": _by_name(piece.split.coefficients, names),
            "rhs": str(piece.split.rhs),
        }
    return entry


def _step(step: Step, width: int, symmetries: dict[Cycles, int]) -> list[Any]:
    """`symmetries` numbers those of the tree, and gains any that are new."""
    if isinstance(step, Derive):
        # The checker works out the multipliers of the columns for itself.
        bottom = "" if step.denominator == 1 else f"/{step.denominator}"
        return [step.kind, {str(k): f"{y}{bottom}" for k, y in step.multipliers.items() if k >= width}]
    if isinstance(step, Branch):
        return ["branch", step.variable, number_text(step.at)]
    if isinstance(step, Lemma):
        return ["lemma", step.variable, step.sense, number_text(step.value)]
    if isinstance(step, Propagation):
        return [step.kind, list(step.variables)]
    if isinstance(step, Orbit):
        places = [symmetries.setdefault(cycles, len(symmetries)) for cycles in step.symmetries]
        return ["orbit", step.variable, number_text(step.at), places]
    return ["implied"]


class _ProofWriter:
    def __init__(self, polyhedron: Polyhedron) -> None:
        self._variables = polyhedron.variables
        self._pieces = pieces_of(polyhedron)
        self.version = 1

    def _witness(self, witness: Witness) -> Json:
        self.version = max(self.version, 1 + bool(witness.moves))
        entry: Json = {
            "piece": witness.piece,
            "ray" if witness.is_ray else "point": by_number(witness.values),
        }
        weight, moves = witness.weight != 1 and str(witness.weight), list(map(by_number, witness.moves))
        return entry | _present({"weight": weight, "spread": witness.spread, "moves": moves})

    def proof(self, proof: Proof, lists_equations: bool = True) -> Json:
        return _present(
            {
                "empty": self.trees(proof.empty),
                "set": proof.whole and self.span(proof.whole, lists_equations),
                "face": proof.face and self.span(proof.face),
                "bound": _side(proof.bound),
                "valid": self.trees(proof.valid),
                "point": list(map(self._witness, proof.point)),
                "ray": list(map(self._witness, proof.ray)),
                "facets": [self.proof(facet) for facet in proof.facets],
                "pair": proof.face and list(map(self._witness, proof.face.pair)),
                "stronger": proof.stronger and self.proof(proof.stronger),
                "assuming": proof.assuming and self.proof(proof.assuming, lists_equations),
            }
        )

    def trees(self, trees: Trees) -> list[Json | None]:
        entries: list[Json | None] = [None] * len(self._pieces) if trees else []
        for index, tree in trees.items():
            if tree.size is not None:
                tree = tree.after_rows(self._pieces[index].width + len(self._pieces[index].constraints.rows))
            self.version = max(self.version, _version_of_tree(tree))
            symmetries: dict[Cycles, int] = {}
            steps = [_step(step, self._pieces[index].width, symmetries) for step in tree.steps]
            listed = [list(map(list, cycles)) for cycles in symmetries]
            forms = [by_number(_printable(form)) for form in tree.forms]
            entries[index] = _present({"forms": forms, "symmetries": listed, "steps": steps})
        return entries

    def _equation(self, row: Sparse) -> Json:
        """In the solver's own scale, because a face's trees put multipliers on it."""
        size = len(self._variables)
        terms = {position: value for position, value in row.items() if position < size}
        return {"coefficients": _by_name(terms, self._variables), "rhs": str(-row.get(size, ZERO))}

    def span(self, span: DimensionProof, with_equations: bool = True) -> Json:
        equations = span.equations if with_equations else []
        return _present(
            {
                "witnesses": list(map(self._witness, span.witnesses)),
                "equations": [self._equation(row) for row in equations],
                "points": span.equations and self.trees(span.point_trees),
                "rays": span.equations and self.trees(span.ray_trees),
            }
        )
