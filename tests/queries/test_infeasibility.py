from fractions import Fraction

import pytest
from click.testing import CliRunner

import exactfacet as ef
from exactfacet.cli.main import cli


@pytest.mark.parametrize(
    ("rows", "share"),
    [
        (["x >= 0", "x <= 1"], 0),
        # 2 - 2 t <= x <= 1 + t
        (["x >= 2", "x <= 1"], Fraction(1, 3)),
        (["1000 x >= 2000", "x / 7 <= 1/7"], Fraction(1, 3)),
        # (1 - 3 t) / 3 <= x <= 0.3333333 + t
        (["3 x = 1", "x = 0.3333333"], Fraction(1, 6 * 10**7)),
    ],
)
def test_the_least_share(rows, share):
    assert ef.infeasibility(ef.Polyhedron.from_inequalities(rows)) == share


@pytest.mark.parametrize(
    "command",
    [
        ["describe"],
        ["optimize", "--json"],
        ["separate", "--point", "0,0"],
        ["certify", "--cut", "x <= 0"],
        ["certify", "--cut", "x <= 0", "--tolerance", "1e-7"],
    ],
)
@pytest.mark.parametrize(("third", "is_near"), [("0.3333333", True), ("0.333", False)])
def test_the_command_says_how_near(tmp_path, command, third, is_near):
    path = tmp_path / "m.lp"
    path.write_text(f"Maximize\n x\nSubject To\n 3 x - y = 0\n x = {third}\n y >= 1\nBinary\n y\nEnd\n")
    result = CliRunner().invoke(cli, [command[0], str(path), *command[1:]], catch_exceptions=False)
    assert (
        result.exit_code == 0 and ("the relaxation is empty, but only by 1.4e-8" in result.stderr) == is_near
    )
