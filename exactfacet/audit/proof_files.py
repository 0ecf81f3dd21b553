"""The text of a batch's certificates. A big set and the proof of its dimension go into one shared file."""

from __future__ import annotations

import json
from typing import NamedTuple

from exactfacet.audit.places import shared_name
from exactfacet.certificates.writer import Json, referring_json, shared_json
from exactfacet.queries.results import Result, claim_of, proof_of
from exactfacet.sets.polyhedron import memory_of

SHARED_FROM_BYTES = 50_000


class SharedFile(NamedTuple):
    """`name` is its path from the folder of the certificates."""

    name: str
    text: str


def certificate_text(result: Result, may_share: bool) -> tuple[str, SharedFile | None]:
    """The certificate, and the file that it refers to, if any."""
    if may_share and len((shared := _shared_file(result)).text) >= SHARED_FROM_BYTES:
        return _text(
            referring_json(result.polyhedron, claim_of(result), proof_of(result), shared.name)
        ), shared
    return _text(result.certificate), None


def _shared_file(result: Result) -> SharedFile:
    """Two proofs of the same bounds and equations can stand for each other, so the last one is kept."""
    proof, memory = proof_of(result), memory_of(result.polyhedron)
    proves = proof.whole and (proof.whole.least, proof.whole.most, proof.whole.equations, list(proof.empty))
    if "shared_file" not in memory or memory["shared_file"][0] != proves:
        text = _text(shared_json(result.polyhedron, proof.whole))
        memory["shared_file"] = proves, SharedFile(shared_name(text.encode()), text)
    shared: SharedFile = memory["shared_file"][1]
    return shared


def _text(data: Json) -> str:
    return json.dumps(data, separators=(",", ":")) + "\n"
