"""The answer of a user's program to one case."""

from __future__ import annotations

import os
import tempfile
from collections.abc import Sequence

from exactfacet.errors import InputError
from exactfacet.formats.text import load_json
from exactfacet.sets.linear import Inequality
from exactfacet.testing.grader.answers import answer_in
from exactfacet.testing.programs import NoAnswerError, output_of
from exactfacet.testing.truth.case import Case
from exactfacet.testing.truth.exporting import export


def run_program(arguments: Sequence[str], case: Case, timeout: float) -> Inequality | None:
    with tempfile.TemporaryDirectory(prefix="exactfacet-", ignore_cleanup_errors=True) as folder:
        return _answer(output_of(arguments, export(case, os.path.join(folder, "case"), "mps"), timeout), case)


def _answer(text: str, case: Case) -> Inequality | None:
    """The JSON object that ends the output, so that a solver's log may come first."""
    text = "\n" + text.rstrip()
    start = text.rfind("\n{") + 1 or len(text) - len(text.lstrip())
    if not text[start:].startswith("{"):
        last = text.rpartition("\n")[2].strip()
        raise NoAnswerError(
            f"it printed no JSON object, but {last[:100]!r}" if last else "it printed nothing"
        )
    try:
        entry = load_json(text[start:], "the output", floats="binary")
        if entry.get("id", case.id) != case.id:
            raise InputError("it has another id")
        return answer_in(entry, case)
    except InputError as error:
        raise NoAnswerError(f"its output is no answer: {error.cause}") from None
