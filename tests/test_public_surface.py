"""What a released program may rely on. tests/public_surface.txt only ever gains lines.

After adding to the interface on purpose, refresh it: `python -m tests.test_public_surface`.
"""

import ast
import copy
import dataclasses
import enum
import inspect
import json
import pickle
import re
import tempfile
from importlib import import_module
from pathlib import Path

import click
import pytest
from click.testing import CliRunner

import exactfacet as ef
from exactfacet.cli.main import cli
from exactfacet.testing import cases, write_cases
from scripts import reference
from tests.certificates.samples import results

RECORD = Path(__file__).with_name("public_surface.txt")
DOCS = Path(__file__).resolve().parent.parent / "docs"
EXAMPLES = DOCS.with_name("examples")
PACKAGES = tuple(reference.PACKAGES)


def parameters(label, function):
    for position, parameter in enumerate(inspect.signature(function).parameters.values()):
        place = "keyword" if parameter.kind == parameter.KEYWORD_ONLY else position
        yield f"{label}({parameter.name}: {place})"


def members(label, kind):
    names = {field.name for field in dataclasses.fields(kind)} if dataclasses.is_dataclass(kind) else set()
    own = [base for base in kind.__mro__ if base.__module__.startswith("exactfacet")]
    for name in names.union(*map(vars, own)):
        if not name.startswith("_"):
            yield f"{label}.{name}"
            if inspect.isfunction(method := getattr(kind, name, None)) and not issubclass(kind, enum.Enum):
                yield from parameters(f"{label}.{name}", method)


def surface():
    for package in map(import_module, PACKAGES):
        for name in package.__all__:
            label, value = f"{package.__name__}.{name}", getattr(package, name)
            yield label
            if inspect.isclass(value):
                yield from members(label, value)
            elif inspect.isfunction(value):
                yield from parameters(label, value)
    for name, flag in flags():
        yield f"command {name} {flag}"
    for result in results().values():
        yield from (f"json {result.to_json()['command']} {key}" for key in result.to_json())
    yield from printed_keys()


def printed_keys():
    """The JSON keys of the commands whose lines are no query's result, as they are really printed."""
    with tempfile.TemporaryDirectory() as folder:
        truth, answers, proof = (Path(folder, name) for name in ("truth.jsonl", "answers.jsonl", "p.json"))
        write_cases(cases("polytope", 1), truth)
        answers.write_text('{"id": "polytope-1", "cut": null}')
        ef.describe(ef.read(model := EXAMPLES / "example1.lp")).save_certificate(proof)
        (grade,), (checked,) = printed("grade", truth, answers), printed("check", proof)
        (matched,) = printed("check", proof, "--model", model)
    cut, *_, last = printed("cutloop", model, "--cuts-from", "split")
    dual = printed("cutloop", model, "--cuts-from", "benders", "--dual")[-1]["dual"]
    lines = {"cutloop": last, "cutloop cut": cut, "cutloop dual": dual, "grade": grade, "check": checked}
    for label, line in (lines | {"check --model": matched}).items():
        yield from (f"json {label} {key}" for key in line)


def printed(*arguments):
    result = CliRunner().invoke(cli, [*map(str, arguments), "--json"], catch_exceptions=False)
    return [json.loads(line) for line in result.stdout.splitlines()]


def refresh(record):
    """Add the new lines. One that has left the code stays, and fails the test until the name is back."""
    lines = {*record.read_text().splitlines(), *surface()}
    record.write_text("".join(f"{line}\n" for line in sorted(lines)))


def flags():
    context = click.Context(cli)
    for name in cli.list_commands(context):
        options = [p for p in cli.get_command(context, name).params if isinstance(p, click.Option)]
        yield from ((name, flag) for option in options if not option.hidden for flag in option.opts)


def test_the_surface_is_the_recorded_one():
    recorded, present = set(RECORD.read_text().splitlines()), set(surface())
    assert not recorded - present, "a released name is gone"
    assert not present - recorded, "a new public name must be recorded on purpose"


def test_a_refresh_drops_no_line(tmp_path):
    (record := tmp_path / "record.txt").write_text("exactfacet.removed\n")
    refresh(record)
    assert {"exactfacet.removed", "exactfacet.certify", "json grade error"} < set(
        record.read_text().split("\n")
    )


def omissions(function, is_method=False):
    """What a docstring lacks. A method without parameters needs only its sentence."""
    docstring, wanted = reference.parsed(function), {entry.name for entry in reference.parameters(function)}
    named = re.findall(r"\w+", " ".join(entry.split(":")[0] for entry in docstring.sections.get("Args", [])))
    has = {"summary": docstring.prose}
    if wanted or not is_method:
        returns_nothing = inspect.signature(function).return_annotation in (None, "None")
        has["result"] = returns_nothing or {"Returns", "Yields"} & set(docstring.sections)
        has["errors"] = is_method or "Raises" in docstring.sections
        has["example"] = docstring.example
    return wanted.symmetric_difference(named) | {part for part, present in has.items() if not present}


@pytest.mark.parametrize("package", PACKAGES)
def test_every_public_function_is_documented(package):
    """The reference is generated from these docstrings, and pytest runs their examples."""
    module, lacking = import_module(package), {}
    for name in module.__all__:
        if inspect.isfunction(value := getattr(module, name)):
            lacking[name] = omissions(value)
        elif inspect.isclass(value):
            lacking[name] = set() if value.__doc__ else {"summary"}
            methods = reference.methods(value).items()
            lacking |= {f"{name}.{key}": omissions(m, True) for key, m in methods if key != "to_json"}
    assert {name: parts for name, parts in lacking.items() if parts} == {}


def test_a_bare_word_documents_nothing():
    def scale(point, factor):
        """Multiply the point by a factor. Returns the result.

        Args:
            vector: An old name for the point.
        """

    assert omissions(scale) == {"point", "factor", "vector", "result", "errors", "example"}


def test_every_flag_is_in_the_docs():
    """On a written page, and not only in the generated reference."""
    shown = set(re.findall(r"[\w-]+", "\n".join(page.read_text() for page in DOCS.glob("*.md"))))
    assert {flag for _, flag in flags()} - shown == set()


@pytest.mark.parametrize("package", PACKAGES)
def test_type_checkers_see_the_same_names(package):
    module = import_module(package)
    stub = Path(module.__file__).with_suffix(".pyi")
    source = stub.read_text() if stub.exists() else inspect.getsource(module)
    imports = [node for node in ast.walk(ast.parse(source)) if isinstance(node, ast.alias)]
    # A stub exports only what it imports as `name as name`.
    assert {alias.asname if stub.exists() else alias.name for alias in imports} == set(module.__all__)


@pytest.mark.parametrize("result", results().values(), ids=results())
def test_results_are_immutable_values(result):
    again = pickle.loads(pickle.dumps(result))
    assert (again, hash(again), again.certificate) == (result, hash(result), result.certificate)
    assert copy.deepcopy(result) == result
    with pytest.raises(AttributeError):
        result.verdict = "facet"
    result.certificate["set"]["pieces"].clear()
    assert ef.check(result.certificate)
    assert ef.check(result, model=result.polyhedron)
    assert result.verdict in result._repr_latex_()


if __name__ == "__main__":
    refresh(RECORD)
