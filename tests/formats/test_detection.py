"""No file passes for another format, and a format that is not read is named."""

from contextlib import suppress

import pytest

from exactfacet.errors import InputError, InputWarning
from exactfacet.formats.detection import SET_FORMATS
from exactfacet.formats.reading import read
from tests.formats.samples import MODELS, OPB, TRIANGLES
from tests.formats.support import halfspaces, parsed, quiet, refusal, rows_of

SAMPLES = MODELS | TRIANGLES | {"opb": OPB}
UNREAD = [
    ("lp_solve", "max: 3x + 2y;\nc1: x + y <= 4;\n"),
    ("lp_solve", "/* Objective function */\nmin: ;\n\n/* Constraints */\n+x +y >= 1;\n"),
    ("lp_solve", "// Minimize\n/*\nMaximize profit\n*/ MAX: 3x\n + 2y;\nst: x + y <= 4;\n"),
    ("lp_solve", "3x + 2y;\nx + y >= 4;\nint x, y;\n"),
    ("GMPL", "var x;\nmaximize z: x;\nsubject to c: x <= 1;\nend;\n"),
    ("GMPL", "# A model\nset I;\nvar x{I} >= 0;\ns.t. c: sum{i in I} x[i] <= 1;\n"),
    ("ZIMPL", "var x integer <= 3;\nmaximize z: x;\nsubto c: 2 * x <= 5;\n"),
    ("MOF JSON", '{"name": "a", "version": {"major": 1, "minor": 7}, "variables": [], "constraints": []}'),
    ("polymake's XML", '<?xml version="1.0"?>\n<object xmlns="http://www.math.tu-berlin.de/polymake/#3"/>'),
]


def saved(folder, extension, text):
    path = folder / f"set.{extension}"
    path.write_text(text)
    return path


@pytest.mark.parametrize("format", SAMPLES)
def test_the_content_tells_the_format(format):
    assert parsed(SAMPLES[format]) == parsed(SAMPLES[format], format)


@pytest.mark.parametrize("format", SAMPLES)
def test_no_extension_gives_another_set(format, tmp_path):
    expected = halfspaces(parsed(SAMPLES[format], format))
    found = []
    for extension in (*SET_FORMATS, "poly", "txt"):
        with quiet(), suppress(InputError):
            found.append((extension, read(saved(tmp_path, extension, SAMPLES[format]))))
    assert {format, "txt"} <= dict(found).keys()
    assert [extension for extension, polyhedron in found if halfspaces(polyhedron) != expected] == []


@pytest.mark.parametrize(
    ("text", "formats"),
    [
        ("INEQUALITIES\n1 -1 0\n0 1 0\n", ("polymake", "panda")),
        ("VERTICES\n1 0 0\n1 4 0\n", ("polymake", "panda")),
        ("+1 x1 +2 x2 >= 1 ;\n", ("opb", "relations")),
    ],
)
def test_two_readings_are_refused(text, formats):
    assert all(f"format='{format}'" in refusal(text).cause for format in formats)
    with quiet():
        assert parsed(text, formats[0]) != parsed(text, formats[1])


def test_pandas_additions_to_portas_format(tmp_path):
    with pytest.warns(InputWarning, match="read as panda"):
        assert read(saved(tmp_path, "poi", "DIM=1\nINDEX\nu\nCONV_SECTION\n1\nEND")).variables == ("u",)


def test_the_extension_settles_two_readings(tmp_path):
    text = "INEQUALITIES\n1 -2\n"
    assert rows_of(read(saved(tmp_path, "poly", text))) == ["2 x1 <= 1"]
    assert rows_of(read(saved(tmp_path, "panda", text))) == ["x1 <= 2"]
    with pytest.warns(InputWarning, match="read as panda, in spite of the extension .poly"):
        assert rows_of(read(saved(tmp_path, "poly", "Inequalities:\n1 -2\n"))) == ["x1 <= 2"]


@pytest.mark.parametrize(
    ("extension", "text", "cause"),
    [
        ("poly", "VERTICES\n0 1 0\n0 0 1\n", "no point"),
        ("txt", "_type Cone\nINEQUALITIES\n1 0\n", "'Cone' is not supported"),
        ("lp", "x + y <= 1\n", "Minimize"),
        ("txt", "Subject To\nx >= 2 y\n", "expected"),
    ],
)
def test_a_faulty_file_passes_for_no_vaguer_format(extension, text, cause, tmp_path):
    with pytest.raises(InputError, match=cause):
        read(saved(tmp_path, extension, text))


@pytest.mark.parametrize(("name", "text"), UNREAD)
def test_a_format_that_is_not_read_is_named(name, text, tmp_path):
    for extension in ("lp", "poly", "txt"):
        with pytest.raises(InputError, match=f"{name}.*not read; .*(convert|saves) it"):
            read(saved(tmp_path, extension, text))
    assert name in refusal(text, "lp").cause
