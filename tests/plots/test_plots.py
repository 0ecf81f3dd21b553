"""Pictures show the exact geometry, and users' text as it is."""

import sys
from fractions import Fraction
from math import cos, hypot, radians, sin
from xml.etree import ElementTree

import pytest

import exactfacet as ef
from exactfacet.applications import cutloop, read_network
from exactfacet.plots import draw_bounds, draw_regions, draw_set, save_figure
from exactfacet.plots.window import Window, relations_of
from tests.applications.support import run


def labels(figure):
    return [text.get_text() for text in figure.legends[0].get_texts()]


def corners(collection):
    return {tuple(corner) for corner in collection.get_paths()[0].vertices}


def test_example_1_shows_the_hull_the_points_and_the_cut(examples):
    hull = ef.split(ef.read(examples / "example1.lp"), "x1 <= 0")
    figure = draw_set(hull, ef.separate(hull, "1/2, 1", core="1/2, 1/8"), ["x2 <= 1/2"])
    relaxation, drawn = figure.axes[0].collections
    assert corners(drawn) == {(0, 0), (1, 0), (1, 0.5), (0, 0.25)}
    assert corners(relaxation) - corners(drawn) == {(0.25, 0.75), (0.5, 1)}
    lines = {line.get_label(): line.get_xydata().tolist() for line in figure.axes[0].lines}
    assert [-x + 4 * y for x, y in lines["facet: -x1 + 4 x2 <= 1"]] == [1, 1]
    assert lines["boundary point (1/2, 3/8)"] == [[0.5, 0.375]]
    assert {"x* (1/2, 1)", "core point (1/2, 1/8)", "face: x2 <= 1/2"} < set(labels(figure))


@pytest.mark.parametrize(
    ("keep", "axes"), [(["x2,x1"], "x2 x1"), (["hub", "x2"], "hub x2"), (["h*, x3,x1"], "hub x3 x1")]
)
def test_the_axes_follow_keep(keep, axes, examples, tmp_path, monkeypatch):
    figures = []
    monkeypatch.setattr("exactfacet.cli.plot.save_figure", lambda figure, _: figures.append(figure))
    run("plot", examples / "wheel.lp", *(f"--keep={text}" for text in keep), "-o", tmp_path / "p.png")
    drawn, names = figures[0].axes[0], axes.split()
    assert [getattr(drawn, f"get_{letter}label")() for letter in "xyz"[: len(names)]] == names


def test_other_axes_move_the_set_and_the_points_alike():
    box = ef.Polyhedron.from_inequalities(["0 <= x <= 1", "0 <= y <= 2"])
    figure = draw_set(box, ef.separate(box, [3, 1]), axes=["y", "x"])
    assert corners(figure.axes[0].collections[0]) == {(0, 0), (2, 0), (2, 1), (0, 1)}
    assert {line.get_label(): line.get_xydata().tolist() for line in figure.axes[0].lines}["x* (1, 3)"] == [
        [1, 3]
    ]
    with pytest.raises(ef.InputError, match="the axes are the variables x, y"):
        draw_set(box, axes=["x", "x"])


@pytest.mark.parametrize("names", ["xy", "yx", "xyz"])
@pytest.mark.parametrize("text", ["x + y <= 50", "x + y >= 50", "1e300 y <= 1e301", "100 x - y >= 0"])
def test_arrows_lead_from_a_cut_into_the_side_that_it_keeps(text, names):
    box = ef.Polyhedron.from_inequalities([f"0 <= {name} <= {100 if name == 'y' else 1}" for name in names])
    cut, arrows = ef.certify(box, text).cut, draw_set(box, cuts=[text], axes=names).axes[0].patches
    assert len(arrows) >= 2
    for arrow in arrows:
        at_tail, at_tip = (
            cut.violation(dict(zip(names, end, strict=True))) for end in (arrow.tail, arrow.tip)
        )
        assert at_tip < 0 and abs(at_tail) < -at_tip / 10**6


def test_a_cut_out_of_view_keeps_its_verdict():
    triangle = ef.Polyhedron.from_generators([[0, 0], [1, 0], [0, 1]])
    assert labels(draw_set(triangle, cuts=["x1 <= 9"])) == ["set", "slack: x1 <= 9 (out of view)"]


@pytest.mark.parametrize("degrees", range(2, 180, 30))
def test_no_slab_is_seen_edge_on(degrees):
    a, b = (round(100 * wave(radians(degrees))) for wave in (cos, sin))
    rows = [f"-1 <= {name} <= 1" for name in "xyz"] + [f"-2 <= {a} x + {b} y <= 2"]
    axes = draw_set(ef.Polyhedron.from_inequalities(rows)).axes[0]
    normal = [rate * (high - low) for rate, (low, high) in ((a, axes.get_xlim()), (b, axes.get_ylim()))]
    turn = radians(axes.azim)
    assert abs(normal[0] * cos(turn) + normal[1] * sin(turn)) * cos(radians(axes.elev)) > 0.4 * hypot(*normal)


def test_the_picture_does_not_replace_the_model(examples, tmp_path):
    (model := tmp_path / "model.svg").write_text(text := (examples / "example1.lp").read_text())
    assert "would overwrite" in run("plot", model, "--format", "lp", "-o", model).stderr
    assert model.read_text() == text


def test_the_regions_of_a_segment():
    segment = ef.Polyhedron.from_generators([[0, 0], [0, 3]])
    shadow, reverse = draw_regions(segment, [3, 0]).axes[0].collections
    assert corners(shadow) == {(0, 0), (0, 3), (-2, 5), (-2, 0)}
    assert corners(reverse) == {(3, 0), (5, 0), (5, -2)}


def test_each_face_of_a_cube_is_drawn_edge_by_edge():
    cube = ef.Polyhedron.from_inequalities([f"0 <= {name} <= 1" for name in "xyz"])
    faces = Window([cube], [], Fraction(1, 8)).outlines(relations_of(cube))
    assert len(faces) == 6
    for face in faces:
        steps = [sum(abs(a - b) for a, b in zip(face[k - 1], face[k], strict=True)) for k in range(4)]
        assert steps == [1] * 4


@pytest.mark.parametrize(
    ("rows", "drawn"),
    [
        (["x >= 1", "x <= 0", "y >= 0"], 0),
        (["x = 1", "y = 2"], 1),
        (["x = y"], 1),
        (["x + y <= 1"], 1),
        (["x + y + z = 1", "z >= 0"], 1),
        (["x = y", "y = z"], 1),
    ],
)
def test_empty_flat_and_unbounded_sets(rows, drawn):
    (axes,) = draw_set(ef.Polyhedron.from_inequalities(rows)).axes
    assert len(axes.collections) + len(axes.lines) == drawn
    assert ("empty" in axes.get_title()) == (not drawn)


def test_names_stay_text_and_the_file_repeats(tmp_path):
    name = r"$\bad{<b>&$"
    polyhedron = ef.Polyhedron.from_generators([[0, 0], [1, 0], [0, 1]], variables=[name, "_y"])
    for file in ("a.svg", "b.svg"):
        save_figure(draw_set(polyhedron, ef.separate(polyhedron, [1, 1])), tmp_path / file)
    assert ElementTree.parse(tmp_path / "a.svg").getroot().tag.endswith("svg")
    assert (tmp_path / "a.svg").read_bytes() == (tmp_path / "b.svg").read_bytes()


def test_bounds_are_those_of_the_loop(examples):
    loop = cutloop(read_network(examples / "example3.net"), "extended")
    figure = draw_bounds({"_mine": loop})
    assert list(figure.axes[0].lines[0].get_ydata()) == [float(entry.objective) for entry in loop.rounds]
    assert labels(figure) == [f" _mine: {len(loop.cuts)} cuts, optimal"]


@pytest.mark.parametrize(
    "arguments",
    [
        ("example1.lp", "--point", "lp"),
        ("example1.lp", "--relax", "--point", "2,2", "--origin", "0,0", "--regions"),
        ("example3_extended.lp", "--keep", "y7,y9,x9", "--point", "0,0,0"),
        ("example3.net", "--cuts-from", "extended", "--rounds", "2"),
    ],
)
def test_the_command_writes_a_png(examples, tmp_path, arguments):
    assert run("plot", examples / arguments[0], *arguments[1:], "-o", tmp_path / "p.png").exit_code == 0
    assert (tmp_path / "p.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (("example1.lp", "-o", "p.gif"), "ends in .svg, .png or .pdf"),
        (("example3_extended.lp",), "2 or 3 variables, not 50"),
        (("example1.lp", "--regions"), "need --point"),
        (("example1.lp", "--regions", "--point", "0,0"), "a point outside"),
        (("example1.lp", "--rounds", "0"), "needs --cuts-from"),
        (("example1.lp", "--cuts-from", "split", "--point", "0,0"), "does not go with"),
        (("example1.lp", "--point", "1e400,0"), "cannot be drawn"),
    ],
)
def test_what_cannot_be_drawn_is_refused(examples, tmp_path, arguments, cause):
    result = run("plot", examples / arguments[0], "-o", tmp_path / "p.png", *arguments[1:])
    assert (result.exit_code, cause in result.stderr, list(tmp_path.iterdir())) == (2, True, [])


def test_without_matplotlib_the_install_line_is_given(examples, tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    assert "pip install matplotlib" in run("plot", examples / "example1.lp", "-o", tmp_path / "p.png").stderr


def test_each_verdict_has_its_colour_and_an_invalid_cut_its_point(tmp_path):
    triangle = ef.Polyhedron.from_generators([[0, 0], [2, 0], [0, 2]])
    figure = draw_set(triangle, cuts=["x1 + x2 <= 2", "x1 <= 2", "x1 <= 2.1", "x1 - x2 <= 1"])
    lines = {line.get_label(): line for line in figure.axes[0].lines}
    assert len({line.get_color() for label, line in lines.items() if "<=" in label}) == 4
    assert lines["wrongly cut off (2, 0)"].get_xydata().tolist() == [[2, 0]]
    for name in ("a.pdf", "b.pdf"):
        save_figure(draw_set(triangle), tmp_path / name)
    first, second = ((tmp_path / name).read_bytes() for name in ("a.pdf", "b.pdf"))
    assert first == second and first.startswith(b"%PDF")
