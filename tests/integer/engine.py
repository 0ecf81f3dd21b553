"""The engine's own objects for a model, and the checker's word on a proof that they give."""

import exactfacet as ef
from exactfacet.certificates import checker
from exactfacet.certificates.evidence import Proof
from exactfacet.certificates.writer import proof_json, set_json
from exactfacet.integer.proof.facts import assemble
from exactfacet.queries.common import hull_of


def model_of(*rows, variables, integers=True):
    """The columns are numbered in the order of `variables`."""
    return ef.Polyhedron.from_inequalities(rows, variables=list(variables), integers=integers)


def finder_of(polyhedron):
    return hull_of(polyhedron, False).maximizer.finder


def require_proof(polyhedron, derivation, form, rhs):
    """Raises unless the derivation proves `form . x <= rhs`, or for an empty form and -1 emptiness."""
    tree = assemble(derivation, finder_of(polyhedron).model.size)
    terms = {polyhedron.variables[j]: str(a) for j, a in form.items()}
    claim = {"command": "optimize", "verdict": "undecided", "objective": None, "point": None, "ray": None}
    claim["goal"] = {"sense": "maximize", "coefficients": terms, "constant": "0"}
    claim["proven"] = {"objective": [None, str(rhs)]}
    proof = {"bound": str(rhs), "valid": proof_json(polyhedron, Proof({}, valid={0: tree}))["valid"]}
    checker.check(
        {"format": checker.FORMATS[-1], "set": set_json(polyhedron), "claim": claim, "proof": proof}
    )
    return tree
