"""The examples in the README and the docs are run, and must print what they show.

A `console` block has commands after `$ `, each followed by its output, in which `...` stands for anything.
The exit status must be the one that the output announces, unless the command ends with `# exit status N`.
A `pycon` block is a doctest. The blocks of one page share a folder that holds a copy of examples/.
A block after the words "Save this as `NAME`:" becomes that file. The tutorials get no examples/, like their
readers. The examples in docs/reference/ are the docstrings', which run as doctests.
"""

import doctest
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from scripts import reference

ROOT = Path(__file__).resolve().parent.parent
PAGES = sorted([*ROOT.glob("*.md"), *(ROOT / "docs").rglob("*.md"), ROOT / "proofs" / "README.md"])
BLOCK = re.compile(r"^```(console|pycon)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
SAVED = re.compile(r"Save this as `([\w.]+)`:\n\n```\w+\n(.*?)^```$", re.MULTILINE | re.DOTALL)
WITH_EXAMPLES = [page for page in PAGES if page.parent != reference.FOLDER and BLOCK.search(page.read_text())]
OPTIONS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
# Elsewhere these words are no failure: `check` accepts the proof that a cut is invalid.
NEGATIVE = {
    "certify": r"(?<!\b0 )\binvalid\b",
    "lift": r"\binvalid\b",
    "check": r"\brejected\b",
    "grade": r"\b(weak|invalid|not-violated|missed|unanswered)\b",
}


def announced_status(command, output):
    if stated := re.search(r"# exit status (\d+)$", command):
        return int(stated[1])
    last = "".join(re.findall(r"(?:^| )exactfacet (\w+)", command)[-1:])
    if re.search(r"^error:", output, re.MULTILINE | re.IGNORECASE):
        return 2
    if last in NEGATIVE and re.search(NEGATIVE[last], output):
        return 1
    return 3 if last != "check" and re.search(r"\bundecided\b", output) else 0


def name(page):
    return str(page.relative_to(ROOT))


def run_console(text):
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    for entry in re.split(r"^\$ ", text, flags=re.MULTILINE)[1:]:
        command, _, shown = entry.replace("\\\n", "").partition("\n")
        output = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
        done = subprocess.run(
            command, shell=True, env=os.environ | {"PATH": path, "COLUMNS": "110"}, **output
        )
        assert done.returncode == announced_status(command, done.stdout), f"{command}\n{done.stdout}"
        assert done.returncode != 2 or "error:" in shown.lower(), f"{command}\n{done.stdout}"
        assert "Traceback" not in done.stdout, f"{command}\n{done.stdout}"
        # A full stop must not run into the ellipsis.
        wanted = re.sub(r"(?<=\w\.)\n\.\.\.\n(?=.)", " ...", shown).replace("\n...\n", "...")
        matches = doctest.OutputChecker().check_output(wanted, done.stdout, OPTIONS)
        assert matches, f"{command}\n{done.stdout}"


@pytest.mark.parametrize("page", WITH_EXAMPLES, ids=name)
def test_examples(page, tmp_path, monkeypatch):
    if page.parent.name != "getting-started":
        shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    for file, text in SAVED.findall(page.read_text()):
        Path(file).write_text(text)
    names = {}
    for kind, text in BLOCK.findall(page.read_text()):
        if kind == "console":
            run_console(text)
        else:
            test = doctest.DocTestParser().get_doctest(text, names, name(page), str(page), 0)
            assert doctest.DocTestRunner(optionflags=OPTIONS).run(test, clear_globs=False).failed == 0
            names = test.globs


def test_the_reference_is_current():
    stale = [name(path) for path, text in reference.pages().items() if path.read_text("utf-8") != text]
    assert not stale, "run `make reference`"


@pytest.mark.parametrize("status", [1, 3])
def test_an_example_with_an_unexplained_status_fails(status):
    with pytest.raises(AssertionError):
        run_console(f"$ echo facet; exit {status}\nfacet\n")
    run_console(f"$ echo facet; exit {status}  # exit status {status}\nfacet\n")


@pytest.mark.parametrize("page", PAGES, ids=name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)", page.read_text()):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text(), re.MULTILINE)
            assert anchor in [
                re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings
            ]
