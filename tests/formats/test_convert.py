from click.testing import CliRunner

import exactfacet as ef
from exactfacet.cli.main import cli
from tests.formats.samples import EXT, LP, MPS
from tests.formats.support import parsed


def convert(*arguments, text):
    return CliRunner().invoke(cli, ["convert", "-", *map(str, arguments)], input=text)


def test_from_standard_input_to_standard_output():
    result = convert("-", "--from", "lp", "--to", "MPS", text=LP)
    assert (result.exit_code, result.stderr) == (0, "")
    assert parsed(result.stdout) == parsed(MPS)


def test_what_the_target_cannot_hold(tmp_path):
    refused = convert(tmp_path / "a.ine", text=LP)
    assert (refused.exit_code, list(tmp_path.iterdir())) == (2, [])
    assert "cannot hold integer variables" in refused.stderr
    relaxed = convert(tmp_path / "a.ine", "--relax", text=LP)
    assert (relaxed.exit_code, "holds no names" in relaxed.stderr) == (0, True)
    assert ef.optimize(ef.read(tmp_path / "a.ine")).objective == ef.optimize(parsed(LP).relax()).objective


def test_an_extended_formulation_projects_to_the_set(tmp_path):
    result = convert(tmp_path / "a.lp", "--extended", text=EXT)
    assert (result.exit_code, "keep x1,x2,x3" in result.stderr) == (0, True)
    assert set(ef.facets(ef.read(tmp_path / "a.lp").project("x*"))) == set(ef.facets(parsed(EXT)))


def test_a_split_needs_its_extended_formulation(tmp_path):
    arguments = (tmp_path / "a.mps", "--split", "x <= 3")
    assert "cannot hold the hull of a split" in convert(*arguments, text=LP).stderr
    assert convert(*arguments, "--extended", text=LP).exit_code == 0
    written = ef.read(tmp_path / "a.mps").project("x,y,z")
    hull = ef.split(parsed(LP), "x <= 3")
    assert ef.describe(written).equations == ef.describe(hull).equations
    for one, other in ((written, hull), (hull, written)):
        assert {ef.certify(one, cut).verdict for cut in ef.facets(other)} == {"facet"}
