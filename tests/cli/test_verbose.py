import logging
import re

import click
from click.testing import CliRunner

from exactfacet.cli.arguments.options import query_options


@click.command()
@query_options
def solve(no_float, time_limit, certificate, as_json):
    logging.getLogger("exactfacet.integer").info("%d nodes", 12)


def test_the_log_is_shown_with_its_time_and_only_for_the_command_that_asks():
    verbose = CliRunner().invoke(solve, ["--verbose"])
    assert re.fullmatch(r" *\d+\.\d\ds  12 nodes\n", verbose.stderr)
    assert verbose.stdout == ""
    assert CliRunner().invoke(solve, []).output == ""
    assert not logging.getLogger("exactfacet").handlers
