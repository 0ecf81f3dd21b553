"""`exactfacet certify`."""

from __future__ import annotations

import os
from collections.abc import Sequence
from contextlib import closing
from dataclasses import replace
from itertools import chain
from typing import TYPE_CHECKING, Any, NamedTuple

import click

from exactfacet.arithmetic.numbers import Floats, NearestFraction
from exactfacet.audit.findings import Audit
from exactfacet.audit.outcomes import Entry
from exactfacet.audit.places import ProofPlace
from exactfacet.audit.store import Store
from exactfacet.cli.arguments.options import (
    in_option,
    loaded_model,
    method_option,
    query_options,
    set_options,
    start_option,
    worker_options,
)
from exactfacet.cli.arguments.output_names import CERTIFICATES, CSV, HTML, JOURNAL, VIPR, writes
from exactfacet.cli.arguments.solver_options import solver_options
from exactfacet.cli.output import batch_status, one_line, say, say_json
from exactfacet.cli.printing.audit_text import compact_lines, detailed_lines, summary
from exactfacet.cli.printing.progress import Progress
from exactfacet.cli.printing.rendering import say_how_near, say_lines
from exactfacet.errors import ExactFacetError, InputError, LimitReachedError
from exactfacet.files import is_plain_file, require_distinct, require_writable, write_text
from exactfacet.parallel.executors import check_workers, in_order
from exactfacet.queries.equations import claimed_sides, deciding_sides
from exactfacet.queries.starting import take_start
from exactfacet.sets.linear import Inequality, Vector
from exactfacet.sets.polyhedron import Polyhedron, counted

if TYPE_CHECKING:
    from exactfacet.audit.solvers.sources import SolverCuts

_WIDEST_LABEL = 32


class _Outputs(NamedTuple):
    certificates: ProofPlace | None
    vipr: ProofPlace | None
    csv: str | None
    report: str | None
    chosen_journal: str | None

    @property
    def journal(self) -> str | None:
        """The one asked for, or else one beside the results that are kept anyway."""
        folders = (place.path for place in (self.certificates, self.vipr) if place and place.is_folder)
        files = (path for path in (self.csv, self.report) if path and is_plain_file(path))
        inside = (os.path.join(folder, "journal.jsonl") for folder in folders)
        beside = (f"{file}.journal" for file in files)
        return self.chosen_journal or next(chain(inside, beside), None)

    def prepare(self) -> None:
        # Folders come first, since the other files may lie in them.
        for place in filter(None, (self.certificates, self.vipr)):
            place.prepare()
        for path in (self.csv, self.report, self.chosen_journal):
            if path is not None:
                require_writable(path)


@click.command("certify")
@writes(certificate=CERTIFICATES, vipr=VIPR, csv=CSV, report=HTML, journal=JOURNAL)
@set_options
@start_option
@click.option("--cut", "texts", multiple=True, metavar="TEXT", help='A cut such as "name: 3 x1 - x2 >= 1/2".')
@click.option("--cuts", "cut_files", multiple=True, metavar="FILE", help="A file of cuts.")
@solver_options
@click.option("--presolve", is_flag=True, help="Let the solver presolve, and judge its cuts on that model.")
@click.option("--save-presolved", metavar="FILE", help="Where to save that model, as .lp or .mps.")
@click.option(
    "--validity-only", is_flag=True, help="Decide only whether each cut is valid, which is quicker."
)
@click.option(
    "--tolerance",
    metavar="T",
    help="Decide only whether each cut fails by over T times its largest coefficient.",
)
@click.option("--facet-only", is_flag=True, help="Decide only whether each cut is a facet, which is quicker.")
@click.option(
    "--extras", is_flag=True, help="Wait for the best right side and dimension of a slack or invalid cut."
)
@click.option(
    "--tighten", is_flag=True, help="Also certify each slack or invalid cut at its best right side."
)
@click.option("--repair", is_flag=True, help="Also certify valid cuts near each one.")
@click.option("--strengthen", is_flag=True, help="Also find facets that imply each valid cut.")
@click.option("--classes", is_flag=True, help="Sort the facets into classes under symmetry.")
@method_option
@query_options
@click.option("--vipr", metavar="PATH", help="Save the proof of validity in VIPR 1.0.")
@click.option("--csv", metavar="FILE", help="Save a table of the results.")
@click.option("--report", metavar="FILE", help="Save a report in HTML.")
@click.option("--journal", metavar="FILE", help="Keep finished results here, and resume from them.")
@worker_options
def command(
    polyhedron: Polyhedron,
    floats: Floats,
    start: Vector | None,
    texts: tuple[str, ...],
    cut_files: tuple[str, ...],
    solvers: list[str],
    family: tuple[str, ...],
    nodes: int,
    presolve: bool,
    save_presolved: str | None,
    extras: bool,
    classes: bool,
    certificate: str | None,
    vipr: str | None,
    csv: str | None,
    report: str | None,
    journal: str | None,
    as_json: bool,
    jobs: int,
    scheduler: str | None,
    **options: Any,
) -> None:
    """Classify each cut on SET: invalid, slack, face, facet or improper.

    The time limit is for each cut. With several cuts, --certificate and --vipr name folders.
    A rerun resumes from the journal, which lies in such a folder or beside the table or the report.
    """
    if not (texts or cut_files or solvers):
        raise click.UsageError("give --cut, --cuts, --from-scip, --from-highs or --from-cbc")
    if presolve and (len(solvers) != 1 or texts or cut_files or start or polyhedron is not loaded_model()):
        raise click.UsageError(
            "--presolve is for one solver's cuts on its own model, so it takes --from-scip or --from-highs, "
            "and no other cuts, --start, --relax, --split, --keep or --drop"
        )
    if save_presolved is not None and not presolve:
        raise click.UsageError("--save-presolved needs --presolve")
    shows_extras = as_json or any(path is not None for path in (certificate, csv, report))
    audit = Audit(polyhedron, extras=extras or shows_extras, vipr=vipr is not None, **options)
    check_workers(jobs, scheduler)
    if classes and audit.validity_only:
        raise InputError(f"{audit.shortcut} seeks no facets, which --classes needs")
    if extras and audit.shortcut:
        raise InputError(f"{audit.shortcut} seeks no right side and no dimension, which --extras asks for")
    take_start(polyhedron, start, audit.no_float, audit.time_limit)
    if path := next(filter(os.path.isfile, texts), None):
        raise InputError(f"expected a cut, found the name of a file; give --cuts {path}", "--cut")
    cuts: list[Inequality] = []
    for sides in [in_option("--cut", claimed_sides, polyhedron, text, floats) for text in texts]:
        if not audit.validity_only:
            sides = deciding_sides(polyhedron, sides, audit.no_float, audit.time_limit)
        cuts += sides
    for path in cut_files:
        from exactfacet.formats.cuts import read_cuts

        cuts += read_cuts(path, polyhedron, floats=floats)
    several = bool(solvers) or len(cuts) > 1
    if family:
        from exactfacet.cli.solver_runs import chosen_cuts

        cuts = in_option("--family", chosen_cuts, cuts, solvers, family)
    if vipr is not None:
        in_option("--vipr", _require_expressible, polyhedron)
    places = ProofPlace.at(certificate, several), ProofPlace.at(vipr, several)
    outputs = _Outputs(*places, csv, report, journal)
    outputs.prepare()
    sources = [*["the command line"] * bool(texts), *map(os.path.basename, cut_files)]
    for solver in solvers:
        path = _presolved_file(solver, save_presolved, outputs) if presolve else None
        run = _solver_run(solver, polyhedron, family, nodes, floats, path)
        say(one_line(run.account), err=True)
        audit, cuts, sources = replace(audit, polyhedron=run.model), [*cuts, *run], [*sources, run.account]
    if classes and any(cut.given for cut in cuts):
        raise InputError("--classes sorts the facets of one set, and each local cut has a set of its own")
    store = Store(audit, cuts, *places)
    _resume(store, outputs, cut_files)

    entries = _run(store, as_json, several, jobs, scheduler)
    verdicts = {entry.result.verdict.value for entry in entries if not entry.result.given}
    # A test of validity seeks no point, and calls every cut valid on an empty set.
    if "empty" in verdicts or verdicts == {"valid"}:
        say_how_near(audit.polyhedron, "empty" in verdicts)
    _save_tables(store.audit, entries, outputs, sources, floats)
    if several and entries:
        say("\n" * (not as_json) + summary(entries), err=as_json)
    if not audit.extras and any(entry.finding.lacks_extras for entry in entries):
        say_lines([("extras", "the best right side or the dimension is left open; --extras waits for them")])
    is_decided = not classes or _shows_classes(audit, entries, as_json)
    is_decided &= not any(entry.finding.is_undecided for entry in entries)
    has_invalid = any(entry.result.verdict == "invalid" for entry in entries)
    click.get_current_context().exit(batch_status(has_invalid, not is_decided))


def _shows_classes(audit: Audit, entries: Sequence[Entry], as_json: bool) -> bool:
    """Print the classes, or that a limit came first."""
    from exactfacet.cli.printing.classes import say_classes

    results, labels = [entry.result for entry in entries], [entry.label for entry in entries]
    try:
        say_classes(results, labels, as_json, audit.no_float, audit.time_limit)
    except LimitReachedError as error:
        say(f"the classes are undecided: {error}", err=True)
        return False
    return True


def _require_expressible(polyhedron: Polyhedron) -> None:
    from exactfacet.certificates.vipr import expressible_piece

    piece = expressible_piece(polyhedron)
    integers = set(loaded_model().integer_variables)
    for column in piece.split.coefficients if piece.split else ():
        if (name := piece.body.columns[column]) not in integers:
            raise InputError(f"VIPR branches only on integer variables, and the split's {name!r} is not one")


def _presolved_file(solver: str, chosen: str | None, outputs: _Outputs) -> str:
    """The one asked for, or else one beside the results."""
    from exactfacet.cli.solver_runs import file_stem
    from exactfacet.formats.writing import model_format

    name = f"{file_stem(loaded_model())}.{solver}-presolved.lp"
    model_format(path := chosen or os.path.join(os.path.dirname(outputs.journal or ""), name))
    others = [("the table", outputs.csv), ("the report", outputs.report), ("the journal", outputs.journal)]
    require_distinct({}, [*others, ("the presolved model", path)])
    require_writable(path)
    return path


def _solver_run(
    solver: str,
    polyhedron: Polyhedron,
    family: Sequence[str],
    nodes: int,
    floats: Floats,
    presolved: str | None,
) -> SolverCuts:
    """Its model is the set of the audit: SET as the options shape it, or the presolved one in its file."""
    from exactfacet.cli.solver_runs import run_solver, saved

    run = run_solver(loaded_model(), solver, family, nodes, floats, presolved is not None)
    if presolved is not None and run.model is not polyhedron:
        return replace(saved(run, presolved), account=f"{run.account}; the presolved model is {presolved}")
    kept = set(polyhedron.variables)
    cuts = tuple(cut for cut in run if kept.issuperset(cut.coefficients))
    hidden = f"; {len(run) - len(cuts):,} with hidden variables are left out" * (len(cuts) < len(run))
    return replace(run, model=polyhedron, cuts=cuts, account=run.account + hidden)


def _resume(store: Store, outputs: _Outputs, cut_files: Sequence[str]) -> None:
    source = click.get_current_context().params["source"]
    proofs = [("a proof", path) for index in range(len(store.cuts)) for path in store.files(index).values()]
    inputs = {source: "the set's file"} | dict.fromkeys(cut_files, "the file of cuts")
    files = [("the table", outputs.csv), ("the report", outputs.report), ("the journal", outputs.journal)]
    require_distinct(inputs, [*files, *proofs])
    if outputs.journal is not None:
        store.resume(outputs.journal)
    if store.findings:
        share = f"{len(store.findings):,} of {counted(len(store.cuts), 'cut')}"
        say(f"resumed {share} from {outputs.journal}", err=True)


def _run(store: Store, as_json: bool, several: bool, jobs: int, scheduler: str | None) -> list[Entry]:
    """Examine the cuts, and print each result as soon as it and those before it are ready."""
    width = min(max(map(len, store.labels), default=0), _WIDEST_LABEL)
    shown: dict[int, Entry] = {}

    def show(index: int) -> None:
        entry = shown[index] = Entry.of(store.labels[index], store.findings[index], store.audit.polyhedron)
        if as_json:
            say_json(entry.finding.line)
        elif several:
            say(compact_lines(entry, width))
        else:
            say_lines(detailed_lines(entry))
        if entry.finding.note is not None:
            say(one_line(f"warning: {entry.label}: {entry.finding.note}"), err=True)
        if store.audit.vipr and not several and entry.result.verdict == "invalid":
            say("warning: an invalid cut has no proof in VIPR", err=True)

    if not as_json:
        say_lines([("set", str(store.audit.polyhedron))])
    recalled = list(store.findings)
    progress = Progress(len(store.cuts) if several else None, "cuts", len(recalled))
    try:
        with progress, closing(store.complete(jobs, scheduler)) as arrivals:
            for index in in_order((at, at) for at in chain(recalled, progress.counting(arrivals))):
                show(index)
    except (KeyboardInterrupt, ExactFacetError):
        # Results that were waiting for an earlier cut may be kept nowhere else.
        for index in sorted(store.findings.keys() - shown.keys()):
            show(index)
        if store.journal is not None and store.findings:
            kept = f"{len(store.findings):,} of {counted(len(store.cuts), 'result')}"
            say(f"{kept} kept in {store.journal.path}; the same command resumes", err=True)
        raise
    return list(shown.values())


def _save_tables(
    audit: Audit, entries: Sequence[Entry], outputs: _Outputs, sources: Sequence[str], floats: Floats
) -> None:
    if outputs.csv is not None:
        from exactfacet.audit.spreadsheet import audit_csv

        write_text(outputs.csv, audit_csv(audit, entries))
    if outputs.report is not None:
        from exactfacet.audit.audit_report import audit_report

        reading = "exactly as written" if floats == "decimal" else "as their nearest doubles"
        if isinstance(floats, NearestFraction):
            reading = f"as the nearest fractions with a denominator up to {floats.denominator:,}"
        origin = [("Cuts from", ". ".join(sources)), ("Decimals", f"read {reading}")]
        audit_report(audit, entries, origin).save(outputs.report)
