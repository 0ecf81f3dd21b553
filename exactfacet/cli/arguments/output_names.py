"""Outputs whose names promise another format than the one that is written.

A report under such a name is refused, since it is opened by its extension. Other files are read by programs
that may not mind, so they are written with a warning.
"""

from __future__ import annotations

import functools
import os
import warnings
from collections.abc import Callable
from typing import Any, NamedTuple

from exactfacet.cli.arguments.options import Callback
from exactfacet.errors import InputError, InputWarning
from exactfacet.formats.detection import MODEL_FORMATS, extension_of

# Any other ending, such as .txt or .out, promises nothing.
_FORMAT_EXTENSIONS = {
    *MODEL_FORMATS,
    *("vipr", "opb", "sol", "json", "jsonl", "ndjson", "xml", "yaml", "yml", "toml", "ipynb"),
    *("html", "htm", "xhtml", "pdf", "ps", "tex", "md", "rst", "rtf", "doc", "docx", "odt", "ppt", "pptx"),
    *("csv", "tsv", "xls", "xlsx", "xlsm", "ods", "parquet", "feather", "sqlite", "db"),
    *("npy", "npz", "mat", "h5", "pkl", "pickle", "rds"),
    *("svg", "png", "jpg", "jpeg", "gif", "eps", "bmp", "tif", "tiff", "webp"),
    *("gz", "bz2", "xz", "zst", "zip", "tar", "tgz", "7z", "rar"),
}


class Written(NamedTuple):
    """What an output holds, in words, and the extensions that fit it, the usual one first."""

    words: str
    extensions: tuple[str, ...]
    compresses: bool = False
    may_be_folder: bool = False


HTML = Written("HTML", ("html", "htm"))
CSV = Written("CSV", ("csv",))
CERTIFICATE = Written("JSON", ("json", "jsonl", "ndjson"))
CERTIFICATES = CERTIFICATE._replace(may_be_folder=True)
VIPR = Written("VIPR", ("vipr",), may_be_folder=True)
JOURNAL = Written("JSON lines", ("jsonl", "ndjson", "json"))
CASES = JOURNAL._replace(compresses=True)
FOLDER = Written("a folder", (), may_be_folder=True)


def writes(**outputs: Written | str) -> Callable[[Callback], Callback]:
    """Check the names in these parameters before a command reads or does anything.

    For a set's file, give the parameter that chooses its format. Without a choice the extension does.
    """

    def decorate(callback: Callback) -> Callback:
        @functools.wraps(callback)
        def checked(**given: Any) -> Any:
            inputs = [value for key, value in given.items() if key not in outputs]
            for parameter, written in outputs.items():
                if isinstance(written, str):
                    if (format := given[written]) is None:
                        continue
                    written = Written(f"the {format} format", (format,), compresses=True)
                # The command refuses to overwrite an input, which is the graver mistake to name.
                if (path := given[parameter]) is not None and not _is_among(path, inputs):
                    _check_name(path, written)
            return callback(**given)

        return checked

    return decorate


def _is_among(path: str, arguments: list[Any]) -> bool:
    files = (text for text in arguments if isinstance(text, str) and os.path.isfile(text))
    return os.path.isfile(path) and any(os.path.samefile(path, file) for file in files)


def _check_name(path: str, written: Written) -> None:
    extension = extension_of(path) if written.compresses else os.path.splitext(path)[1][1:].lower()
    # The name of a folder that exists is no choice, and a file in a folder's place gets its own message.
    is_settled = os.path.isdir(path) if written.extensions else os.path.exists(path)
    if extension in _FORMAT_EXTENSIONS and extension not in written.extensions and not is_settled:
        endings = [f".{usual}" for usual in written.extensions[:1]] + ["/"] * written.may_be_folder
        cause = f"this output is written as {written.words}, not as .{extension}"
        mismatch = InputError(f"{cause}; end its name in {' or '.join(endings)}", path)
        if written is HTML:
            raise mismatch
        warnings.warn(str(mismatch), InputWarning, stacklevel=2)
