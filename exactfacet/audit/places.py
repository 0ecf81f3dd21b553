"""Where an audit's files go, what they are called, and whether they can be written."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable
from typing import NamedTuple

from exactfacet.errors import InputError
from exactfacet.files import digest, require_writable, require_writable_folder
from exactfacet.patterns import lazy_pattern

_STEM_LENGTH = 80
_WINDOWS_DEVICE = lazy_pattern(r"con|prn|aux|nul|(com|lpt)[0-9]", re.IGNORECASE)


class ProofPlace(NamedTuple):
    """A folder with a file for each cut, or the file of a single cut."""

    path: str
    is_folder: bool

    @staticmethod
    def at(path: str | None, several: bool) -> ProofPlace | None:
        if path is None:
            return None
        return ProofPlace(path, several or os.path.isdir(path) or path.endswith(("/", os.sep)))

    def prepare(self) -> None:
        if not self.is_folder:
            require_writable(self.path)
            return
        if os.path.exists(self.path) and not os.path.isdir(self.path):
            raise InputError("several cuts need a folder, but this is a file", self.path)
        try:
            os.makedirs(self.path, exist_ok=True)
        except OSError as error:
            raise InputError(f"cannot make the folder: {error.strerror}", self.path) from None
        require_writable_folder(self.path, self.path)

    def file(self, stem: str, ending: str) -> str:
        """With a single file `p.json`, the ending `.rounded.json` gives `p.rounded.json`."""
        if self.is_folder:
            return os.path.join(self.path, stem + ending)
        start, extension = os.path.splitext(self.path)
        return start + ending.rpartition(".")[0] + extension


def shared_name(content: bytes) -> str:
    return f"shared/{digest(content)[:16]}.json"


def file_stems(names: Iterable[str]) -> list[str]:
    """Names that are safe on any system, have no dot, and differ in more than case.

    >>> file_stems(["../a b", "Cut", "cut", "nul"])
    ['_a_b', 'Cut', 'cut-2', 'nul_']
    """
    stems: dict[str, str] = {}
    copies: dict[str, int] = {}
    for name in names:
        base = re.sub(r"(^-|[^A-Za-z0-9_-])+", "_", name)[:_STEM_LENGTH] or "_"
        stem = base = base + "_" * bool(_WINDOWS_DEVICE.fullmatch(base))
        while stem.lower() in stems:
            copies[base.lower()] = copies.get(base.lower(), 1) + 1
            stem = f"{base}-{copies[base.lower()]}"
        stems[stem.lower()] = stem
    return list(stems.values())
