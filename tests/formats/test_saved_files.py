"""Files as people save them, files that are damaged, and the limits."""

import bz2
import gzip
import io
import lzma
import random
import re
import tracemalloc

import pytest

from exactfacet.errors import InputError, InputWarning
from exactfacet.formats import text as text_module
from exactfacet.formats.cuts import read_cuts
from exactfacet.formats.points import read_point
from exactfacet.formats.reading import read
from exactfacet.formats.text import load_json
from exactfacet.limits import MAX_DIGITS
from tests.formats.samples import CUTS, LP, MODELS, OPB, POINTS, TRIANGLES
from tests.formats.support import parsed, quiet, refusal, stream

MODEL = parsed(LP)
READERS = {
    **{name: (text, read) for name, text in (MODELS | TRIANGLES | {"opb": OPB}).items()},
    **{name: (text, lambda source: read_cuts(source, MODEL)) for name, text in CUTS.items()},
    **{name: (text, lambda source: read_point(source, MODEL)) for name, text in POINTS.items()},
}
SAVED = {
    "mark": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 without a mark": lambda text: text.encode("utf-16-be"),
    "utf-32": lambda text: text.encode("utf-32"),
    "windows": lambda text: text.replace("\n", "\r\n") + "\x1a",
    "old mac": lambda text: text.replace("\n", "\r"),
    "blank lines": lambda text: "\n" + text.replace("\n", " \n\n"),
    "no last line end": str.rstrip,
    "gzip": lambda text: gzip.compress(text.encode()),
    "bzip2": lambda text: bz2.compress(text.encode()),
    "xz": lambda text: lzma.compress(text.encode()),
}


@pytest.mark.parametrize("name", READERS)
def test_the_way_of_saving_changes_nothing(name):
    text, reader = READERS[name]
    for way, saved in SAVED.items():
        assert reader(stream(saved(text))) == reader(stream(text)), way


@pytest.mark.parametrize("format", MODELS)
def test_the_way_of_typing_changes_nothing(format):
    text = MODELS[format]
    swapped = re.sub(r"\b(?!gain|cap|need|link)[A-Za-z_]{2,}\b", lambda word: word[0].swapcase(), text)
    for typed in (text.replace(" ", "\t"), text.replace(" ", "\xa0"), text.replace("-", "−"), swapped):
        assert parsed(typed.replace("<=", "≤"), format) == parsed(text)
    with quiet():
        assert parsed("My first model\n" + text) == parsed(text)


def test_a_legacy_code_page_is_announced():
    text = LP.replace("z", "größe").replace("Maximigrößee", "Maximize")
    with pytest.warns(InputWarning, match="line 6: not UTF-8"):
        assert parsed(text.encode("cp1252")) == parsed(text)


def test_endless_zeros_are_refused_at_once():
    zeros = stream(bytes(3 * 2**20))
    with pytest.raises(InputError, match="zero byte"):
        read(zeros)
    assert zeros.tell() == 2**20


def test_paths_and_standard_input(tmp_path, monkeypatch):
    (tmp_path / "a.LP.gz").write_bytes(gzip.compress(LP.encode()))
    assert (read(tmp_path / "a.LP.gz"), read(tmp_path / "a.LP.gz").name) == (MODEL, "a.LP.gz")
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(stream(LP.encode("utf-16"))))
    assert read("-") == MODEL
    (tmp_path / "a.mps").write_text(LP)
    with pytest.warns(InputWarning, match="in spite of the extension"):
        assert read(tmp_path / "a.mps") == MODEL
    for path in (tmp_path, tmp_path / "absent.lp"):
        with pytest.raises(InputError, match="cannot read it"):
            read(path)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b" \n", "empty"),
        (b"hello", "expected a model"),
        (b"\x7fELF\0\0\0\xff", "zero byte"),
        (LP.replace("z >=", "表 >=").encode("cp932"), "save it as UTF-8"),
        (b"PK\x03\x04", "zip archive"),
        (gzip.compress(LP.encode())[:-12], "truncated"),
        (LP.encode("utf-16")[:-1], "truncated"),
        (LP.replace("10", "1" * (MAX_DIGITS + 1)).encode(), "past the limit"),
    ],
    ids=range(8),
)
def test_unreadable_files(content, cause):
    assert cause in refusal(content).cause


def test_a_large_packed_file_is_refused_without_being_kept(monkeypatch):
    monkeypatch.setattr(text_module, "MAX_BYTES", 40 * 2**20)
    monkeypatch.setattr(text_module, "_KEPT_BLOCKS", 1)
    content = gzip.compress(b" " * 2**20) * 50
    tracemalloc.start()
    cause = refusal(content).cause
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert "unpacked size is past the limit" in cause
    assert peak < 10 * 2**20
    assert parsed(gzip.compress(b" " * 2**21 + LP.encode())) == MODEL


def test_json_keeps_long_numbers_and_counts_no_bracket_in_a_string():
    assert load_json(f'["{"[" * 99}\\"", 1{"0" * 5000}]', "a") == ["[" * 99 + '"', 10**5000]


PIECES = [*'\n \t"-+*/:;,.=<>[](){}\\#$0e1xé²', "1e99999", "nan", "inf", "1/0", "null", "end", "RHS", "\0"]


def mutated(text, generator):
    parts = re.findall(r"\w+|\W", text)
    for _ in range(generator.randint(1, 3)):
        at = generator.randrange(len(parts) + 1)
        length = generator.choice([0, 1, 1, 2, 8, len(parts)])
        parts[at : at + length] = generator.choices(
            generator.choice([PIECES, parts or PIECES]), k=generator.randrange(3)
        )
    return "".join(parts)


@pytest.mark.parametrize("name", READERS)
def test_damaged_files_raise_only_our_error(name):
    text, reader = READERS[name]
    generator = random.Random(name)
    refused = 0
    for _ in range(400):
        try:
            with quiet():
                reader(stream(mutated(text, generator)))
        except InputError as error:
            assert str(error).startswith("the stream")
            refused += 1
    assert 0 < refused < 400
