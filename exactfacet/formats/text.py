"""The one place where a file becomes text: compression, encodings, line ends and the size limit."""

from __future__ import annotations

import codecs
import importlib
import io
import os
import re
import sys
import warnings
from typing import IO, Any

from exactfacet.arithmetic.numbers import Floats, parse_number, to_fraction
from exactfacet.errors import InputError, InputWarning
from exactfacet.files import PathLike, note_input
from exactfacet.limits import MAX_BYTES, MAX_JSON_DEPTH
from exactfacet.patterns import lazy_pattern
from exactfacet.sets.refusals import expected

Source = PathLike | IO[str] | IO[bytes]
"""A path, `-` for standard input, or an open stream."""

COMPRESSIONS = {".gz": "gzip", ".bz2": "bz2", ".xz": "lzma"}

_MAGIC = {b"\x1f\x8b": "gzip", b"BZh": "bz2", b"\xfd7zXZ": "lzma"}
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_BLOCK = 2**20
_KEPT_BLOCKS = 16
# In other code pages these bytes are part of a character; in Windows-1252 they would be a sign, a space or
# a comment. Lines that are comments throughout cannot be misread.
_PART_OF_A_CHARACTER = lazy_pattern(
    rb"^(?![ \t]*+[*#\\]).*?(?:[\x80-\xff][\\\x96\xa0]|[\x96\xa0][\xc0-\xff])", re.MULTILINE
)
_JSON_NESTING = lazy_pattern(r'"(?:[^"\\]++|\\.)*+"?|([\[{])|([\]}])')


def read_text(source: Source) -> tuple[str, str]:
    """The text of the source, with `\\n` as its only line end, and its name for messages."""
    if not isinstance(source, str | os.PathLike) and not hasattr(source, "read"):
        raise expected("a path or an open file", source)
    name = source_name(source)
    try:
        content = _content(source, name)
    except (OSError, ValueError) as error:
        if isinstance(error, InputError):
            raise
        raise InputError(f"cannot read it: {getattr(error, 'strerror', None) or error}", name) from None
    text = content if isinstance(content, str) else _decoded(_unpacked(content, name), name)
    text = text.lstrip("\ufeff").rstrip("\x1a")
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if "\0" in text:
        raise InputError("expected text, found a zero byte", name, text.count("\n", 0, text.find("\0")) + 1)
    if not text.isascii():
        # Pasting and concatenating leave invisible marks, which would become part of a name.
        text = text.replace("\ufeff", "").replace("\u200b", "")
    return text, name


def source_name(source: Source) -> str:
    if isinstance(source, str | os.PathLike):
        return "standard input" if source == "-" else os.fspath(source)
    name = getattr(source, "name", None)
    return name if isinstance(name, str) and name else "the stream"


def _content(source: Source, name: str) -> str | bytes:
    if not isinstance(source, str | os.PathLike):
        return _limited(source, name)
    note_input(source)
    if source == "-":
        return _limited(getattr(sys.stdin, "buffer", sys.stdin), name)
    with open(source, "rb") as stream:
        if os.fstat(stream.fileno()).st_size > MAX_BYTES:
            raise _too_large(name)
        return _limited(stream, name)


def _limited(stream: IO[Any], name: str) -> str | bytes:
    blocks: list[Any] = []
    size = 0
    while block := stream.read(_BLOCK):
        # Reading a device such as /dev/zero to the limit would take its whole size in memory.
        if not blocks and isinstance(block, bytes) and block.startswith(bytes(8)):
            raise InputError("expected text, found a zero byte", name, 1)
        blocks.append(block)
        size += len(block)
        if size > MAX_BYTES:
            raise _too_large(name)
    return "".join(blocks) if isinstance(block, str) else b"".join(blocks)


def _too_large(name: str) -> InputError:
    return InputError(f"its unpacked size is past the limit of {MAX_BYTES:,} bytes", name)


def _unpacked(content: bytes, name: str) -> bytes:
    if content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise InputError("this is a zip archive or a workbook; unpack it, or save it as text or CSV", name)
    module = next((module for magic, module in _MAGIC.items() if content.startswith(magic)), None)
    if module is None:
        return content
    opened = importlib.import_module(module).open
    try:
        with opened(io.BytesIO(content)) as stream:
            start: bytes = stream.read(_KEPT_BLOCKS * _BLOCK)
            # A large content is measured before it is kept, so that a refusal takes little memory.
            size = len(start)
            while size <= MAX_BYTES and (block := stream.read(_BLOCK)):
                size += len(block)
        if len(start) < size <= MAX_BYTES:
            with opened(io.BytesIO(content)) as stream:
                start = stream.read()
    except MemoryError:
        raise
    except Exception as error:  # The three modules share no narrower base class.
        raise InputError(f"the compressed file is damaged or truncated: {error}", name) from None
    if size > MAX_BYTES:
        raise _too_large(name)
    return start


def _decoded(content: bytes, name: str) -> str:
    encoding = next((encoding for mark, encoding in _BYTE_ORDER_MARKS if content.startswith(mark)), "utf-8")
    if encoding == "utf-8":
        # UTF-16 without a mark shows in the zero half of each ASCII letter.
        even, odd = content[0:200:2], content[1:200:2]
        if odd.count(0) > len(odd) // 2 and 0 not in even:
            encoding = "utf-16-le"
        elif even.count(0) > len(even) // 2 and 0 not in odd:
            encoding = "utf-16-be"
    try:
        return content.decode(encoding)
    except UnicodeDecodeError as error:
        if encoding != "utf-8" or content.startswith(codecs.BOM_UTF8):
            raise InputError(f"the {encoding.upper()} text is damaged or truncated", name) from None
        line = content.count(b"\n", 0, error.start) + 1
    if b"\0" not in content:
        if doubtful := _PART_OF_A_CHARACTER.search(content):
            line = content.count(b"\n", 0, doubtful.start()) + 1
            raise InputError(
                "the text is neither UTF-8 nor clearly Windows-1252; save it as UTF-8", name, line
            )
        warn("not UTF-8, so read as Windows-1252; save it as UTF-8 if names look wrong", name, line)
    # Windows gives its five unassigned bytes their Latin-1 meaning, which keeps different names different.
    table = "".join(bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(256))
    return content.decode("latin-1").translate(table)


def warn(message: str, source: str | None = None, line: int | None = None) -> None:
    warnings.warn(str(InputError(message, source, line)), InputWarning, stacklevel=2)


def load_json(text: str, source: str, line: int | None = None, floats: Floats = "decimal") -> Any:
    """JSON with integers as `int` and decimals as `Fraction`. `line` is where the text starts in its file.

    >>> load_json('{"a": [0.1, 2]}', "example")
    {'a': [Fraction(1, 10), 2]}
    """
    import json

    def error_at(cause: str, offset: int) -> InputError:
        start = text.rfind("\n", 0, offset) + 1
        number = (line or 1) + text.count("\n", 0, offset)
        return InputError(cause, source, number, offset - start + 1, text[start:].partition("\n")[0])

    depth = 0
    for match in _JSON_NESTING.finditer(text):
        if match.lastindex:
            depth += 1 if match.lastindex == 1 else -1
            if depth > MAX_JSON_DEPTH:
                raise error_at(f"JSON is nested past the limit of {MAX_JSON_DEPTH}", match.start())
    try:
        return json.loads(
            text,
            parse_int=lambda digits: int(parse_number(digits).p),
            parse_float=lambda digits: to_fraction(parse_number(digits, floats)),
            parse_constant=parse_number,
            object_pairs_hook=_without_repeats,
        )
    except json.JSONDecodeError as error:
        raise error_at(f"not valid JSON: {error.msg[0].lower()}{error.msg[1:]}", error.pos) from None
    except InputError as error:
        raise InputError(error.cause, source, line) from None


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    values: dict[str, Any] = {}
    for key, value in pairs:
        if key in values:
            raise InputError(f"the key {key[:200]!r} occurs twice")
        values[key] = value
    return values
