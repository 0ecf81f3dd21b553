"""A file of JSON records by key that only grows, so that an interruption spoils at most its last line."""

from __future__ import annotations

import codecs
import json
import os
from typing import Any

from exactfacet.errors import InputError
from exactfacet.files import digest
from exactfacet.formats.text import warn

FORMATS = ("exactfacet-journal/1", "exactfacet-journal/2")
_HEADER, _LATER_HEADER = (json.dumps({"format": name}).encode() + b"\n" for name in FORMATS)
# How the steps that only certificates of format 3 have begin, in JSON.
_LATER_STEPS = ('["propagate", ', '["conflict", ', '["orbit", ')


class Journal:
    """Opening it makes the file, if need be. Of two records with one key, the later holds.

    A record may bring along `learnt`: a `set`, by its digest, and the `knowledge` of it so far. Only the
    latest of each set is kept in memory. The file has version 1, which older releases read too, until
    knowledge comes whose proofs they would not understand.
    """

    def __init__(self, path: str) -> None:
        self.path = path
        self.records: dict[str, Any] = {}
        self.knowledge: dict[str, Any] = {}
        if os.path.exists(path) and not os.path.isfile(path):
            raise InputError("a journal must be a plain file", path)
        try:
            with open(path, "a+b") as stream:
                stream.seek(0)
                first = stream.readline(len(_HEADER) + 100)
                if first != _HEADER and _HEADER.startswith(first):
                    stream.write(_HEADER[len(first) :])
                    return
                self._require_header(first)
                lines = stream.readlines()
                if lines and not lines[-1].endswith(b"\n"):
                    stream.truncate(stream.tell() - len(lines.pop()))
        except OSError as error:
            raise self._unwritable(error) from None
        damaged = [number for number, line in enumerate(lines, 2) if line.strip() and not self._take(line)]
        if damaged:
            warn("a damaged record is ignored", path, damaged[0])

    def add(self, key: str, record: Any) -> None:
        line = json.dumps({"key": key, "digest": digest([key, record]), "record": record})
        try:
            if any(step in line for step in _LATER_STEPS):
                self._raise_version()
            with open(self.path, "ab") as stream:
                stream.write(line.encode() + b"\n")
        except OSError as error:
            raise self._unwritable(error) from None
        self._note(key, record)

    def _raise_version(self) -> None:
        """The headers differ in one byte, so no interruption can tear this."""
        with open(self.path, "r+b") as stream:
            if (place := stream.readline().find(_HEADER.strip())) >= 0:
                stream.seek(place)
                stream.write(_LATER_HEADER.strip())

    def _note(self, key: str, record: Any) -> None:
        self.records[key] = record = dict(record)
        if learnt := record.pop("learnt", None):
            self.knowledge[learnt["set"]] = learnt["knowledge"]

    def _require_header(self, line: bytes) -> None:
        if line.removeprefix(codecs.BOM_UTF8).strip() not in (_HEADER.strip(), _LATER_HEADER.strip()):
            ours = b"exactfacet-journal" in line
            cause = (
                f"this release reads only journals in {' and '.join(FORMATS)}"
                if ours
                else "it is not a journal"
            )
            raise InputError(f"{cause}; remove it, or give --journal another path", self.path, 1)

    def _take(self, line: bytes) -> bool:
        try:
            entry = json.loads(line)
            if is_sound := entry["digest"] == digest([entry["key"], entry["record"]]):
                self._note(entry["key"], entry["record"])
        except (ValueError, KeyError, TypeError, RecursionError):
            return False
        return bool(is_sound)

    def _unwritable(self, error: OSError) -> InputError:
        return InputError(f"cannot write it: {error.strerror or error}", self.path)
