"""The text of a batch's certificates. A big set and the proof of its dimension go into one shared file."""

from __future__ import annotations

import json

from exactfacet.audit.places import shared_name
from exactfacet.certificates.writer import Json, referring_json, shared_json
from exactfacet.queries.results import Result, claim_of, proof_of
from exactfacet.sets.polyhedron import memory_of

SHARED_FROM_BYTES = 50_000


def certificate_text(result: Result, may_share: bool) -> tuple[str, dict[str, str]]:
    """The certificate, and the text of the file that it refers to, if any, by its path from their folder."""
    if may_share:
        name, text = _shared_file(result)
        if len(text) >= SHARED_FROM_BYTES:
            referring = referring_json(result.polyhedron, claim_of(result), proof_of(result), name)
            return _text(referring), {name: text}
    return _text(result.certificate), {}


def _shared_file(result: Result) -> tuple[str, str]:
    """Two proofs of the same bounds and equations can stand for each other, so the last one is kept."""
    proof, memory = proof_of(result), memory_of(result.polyhedron)
    proves = proof.whole and (proof.whole.least, proof.whole.most, proof.whole.equations, list(proof.empty))
    if "shared_file" not in memory or memory["shared_file"][0] != proves:
        text = _text(shared_json(result.polyhedron, proof.whole))
        memory["shared_file"] = proves, shared_name(text.encode()), text
    _, name, text = memory["shared_file"]
    return name, text


def _text(data: Json) -> str:
    return json.dumps(data, separators=(",", ":")) + "\n"
