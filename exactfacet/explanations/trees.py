"""A tree in words: its cases, its lemmas and its sums of rows. A long one is summarised."""

from __future__ import annotations

from collections import Counter
from itertools import count
from typing import Any

from flint import fmpq

from exactfacet.arithmetic.numbers import ONE
from exactfacet.arithmetic.vectors import coprime_factor
from exactfacet.certificates import checker
from exactfacet.certificates.checker import Relation
from exactfacet.certificates.expansion import expanded
from exactfacet.explanations.document import Document, Formula, Line, Name, Phrase
from exactfacet.explanations.record import Record
from exactfacet.explanations.shortening import short_tree
from exactfacet.explanations.steps import Orbit, Replay, Step, Sum, Term
from exactfacet.sets.polyhedron import counted

_MOST_STEPS = 40
_MOST_REPLAYED = 200
_MOST_INLINE_TERMS = 12
_MOST_MOVED = 40
_DEEPEST = 12


def row_name(rows: list[Any], index: int) -> Name:
    return Name(rows[index].get("name") or f"r{index + 1}")


class Narrator:
    """Numbers the cases, the lemmas and the symmetries through a whole explanation."""

    def __init__(self, document: Document, record: Record) -> None:
        self.document, self.record = document, record
        self._splits, self._facts, self._symmetries = count(1), count(1), count(1)

    def tell(
        self,
        index: int,
        entry: Any,
        *,
        inequality: Relation | None = None,
        shown: Formula | None = None,
        equations: list[Relation] | None = None,
        assumed: list[Relation] | None = None,
        cone: bool = False,
        part: Any = None,
    ) -> None:
        """The proof of an inequality that is printed as `shown`, of equations, or else of emptiness.

        It is on piece `index`, or on its recession `cone`, or on a `part` of its rows.
        """
        piece, stated = self.record.pieces[index], self.record.stated["pieces"][index]
        if part is not None:
            piece, stated = checker.Piece(part, self.record.kept), part
        if self.document.full or len(entry["steps"]) <= _MOST_REPLAYED:
            entry = expanded(piece, entry, inequality, equations, assumed or [], cone)
        if not cone:
            entry = short_tree(piece, entry, assumed or [], inequality, equations)
        self._tree = tree = Replay(piece, entry, assumed or [], cone)
        self._rows, self._cycles = stated.get("rows"), entry.get("symmetries") or []
        self._symmetry_numbers: dict[int, int] = {}
        self._is_lower_bound = shown is not None and shown.sense == ">="
        if self.document.fits(len(tree.steps), _MOST_REPLAYED) and self.document.fits(len(equations or ())):
            steps = tree.steps_for(inequality, equations)
            if self.document.fits(len(steps), _MOST_STEPS):
                self._tell_steps(steps)
                return
        self._summarise()

    def _summarise(self) -> None:
        tree, say = self._tree, self.document.say
        kinds = Counter(step[0] for step in tree.steps)
        sums = [step[1] for step in tree.steps if step[0] in ("bound", "empty", "tight")]
        sizes = [counted(kinds["branch"], "split") + " into two cases"] * bool(kinds["branch"])
        sizes += [counted(kinds["orbit"], "split") + " by symmetry"] * bool(kinds["orbit"])
        sizes += [counted(kinds["lemma"], "intermediate bound")] * bool(kinds["lemma"])
        sizes += [counted(len(sums), "sum") + " of rows and bounds"] * bool(sums)
        propagated = [step[1] for step in tree.steps if step[0] in ("propagate", "conflict")]
        sizes += [counted(len(propagated), "propagation") + " of bounds through rows"] * bool(propagated)
        sizes += ["an elimination among the rows that hold with equality"] * bool(kinds["implied"])
        say("In summary, the proof takes {}.", self.document.listed(sizes), depth=1)
        if branched := Counter(step[1] for step in tree.steps if step[0] in ("branch", "orbit")):
            forms = (Formula(tree.formula(k, "", 0).terms) for k, _ in branched.most_common())
            say("It splits on {}, most often first.", self.document.listed(forms), depth=1)
        uses = Counter(int(k) for rows in sums + propagated for k in rows).most_common()
        if names := [name for k, _ in uses if (name := self._row_name(k))]:
            say("The rows that it uses are {}, most often first.", self.document.listed(names), depth=1)

    def _row_name(self, k: int) -> Name | None:
        row = k - self._tree.piece.width
        if self._rows is None or not 0 <= row < len(self._rows):
            return None
        return row_name(self._rows, row)

    def _given(self, k: int) -> Name | str:
        piece = self._tree.piece
        if k >= len(piece.forms):
            return "on $F$" if k == len(piece.forms) else "on $P$"
        return "bound" if k < piece.width else self._row_name(k) or "listed points"

    def _source(self, term: Term) -> Phrase:
        return self.document.listed([*map(self._given, term.given), *(fact.label for fact in term.facts)])

    def _tell_steps(self, steps: list[Step]) -> None:
        say, cases = self.document.say, list[Step]()
        for before, step, after in zip([None, *steps], steps, [*steps[1:], None], strict=False):
            depth = min(step.depth, _DEEPEST) + 1
            cases = [case for case in cases if case.depth < step.depth]
            if step.kind == "case":
                if step.orbit is not None:
                    self._tell_symmetry(step, step.orbit, depth, bool(cases))
                first = step.first_case
                step.label = f"case {next(self._splits)}a" if first is None else first.label[:-1] + "b"
                within = f", within {cases[-1].label}" if cases and step.depth > 5 else ""
                sentence = "{}, as claimed." if _repeats(after, step) else "{}."
                assumed = self.document.listed([_stated(step), *step.others])
                say(sentence, assumed, depth=depth, title=f"{step.label.capitalize()}{within}:")
                cases.append(step)
            elif step.kind == "lemma":
                step.label = f"step {next(self._facts)}"
                if after is not None and after.kind != "bound":
                    say("{}, as follows.", _stated(step), depth=depth, title=f"{step.label.capitalize()}:")
            elif step.kind == "bound":
                if before is not None and step.lemma is before:
                    self._tell_bound(step, min(before.depth, _DEEPEST) + 1, f" ({before.label})")
                elif not _repeats(step, before):
                    self._tell_bound(step, depth, "")
            elif step.kind == "empty":
                self._tell_sum(step.sums[0], depth, ", which is impossible.")
            elif step.kind == "tight":
                step.label = f"step {next(self._facts)}"
                self._tell_sum(step.sums[0], depth, f", so each of them holds with equality ({step.label}).")
            else:
                for total in step.sums:
                    self._tell_sum(total, depth, ".")

    def _variable(self, column: int) -> Formula:
        return Formula({self._tree.piece.labels[column]: ONE})

    def _tell_symmetry(self, case: Step, orbit: Orbit, depth: int, has_cases: bool) -> None:
        """Why the two cases that follow are enough. With one column in the orbit they are all there are."""
        if len(orbit.columns) == 1:
            return
        for place in orbit.places:
            if place not in self._symmetry_numbers:
                self._symmetry_numbers[place] = next(self._symmetries)
                self.document.say(
                    "Permuting the variables by the cycles {} maps the rows, the bounds and the integer "
                    "variables onto themselves.",
                    self._cycle_notation(self._cycles[place]),
                    depth=depth,
                    title=f"Symmetry {self._symmetry_numbers[place]}:",
                )
        (name,), one = _stated(case).terms, len(orbit.places) == 1
        others = (self._variable(j) for j in orbit.columns if self._tree.piece.labels[j] != name)
        kept = ["what is to be shown", *["the face"] * bool(self._tree.face[0])]
        self.document.say(
            ("Symmetry {} keeps {}, and its powers" if one else "Symmetries {} keep {}, and their products")
            + " carry {} to {}. So a point at which one of these is at least {} has an image at which {} is, "
            "and the proof for the image serves both. That leaves two cases.",
            self.document.listed(str(self._symmetry_numbers[place]) for place in orbit.places),
            self.document.listed(kept + ["the cases that are assumed here"] * has_cases),
            self.document.listed(others),
            variable := Formula({name: ONE}),
            _stated(case).rhs,
            variable,
            depth=depth,
        )

    def _cycle_notation(self, cycles: list[list[int]]) -> Phrase:
        """A permutation as `(x1, x2) (x3, x4)`."""
        moved = [(j, at, len(cycle)) for cycle in cycles if len(cycle) > 1 for at, j in enumerate(cycle, 1)]
        shown = moved if self.document.fits(len(moved), _MOST_MOVED) else moved[: _MOST_MOVED // 2]
        phrase: Phrase = []
        for j, at, length in shown:
            phrase += [" (" if at == 1 else ", ", self._variable(j), ")" * (at == length)]
        rest = f" ... (in all {len(moved):,} variables)" * (len(shown) < len(moved))
        return ["(", *phrase[1:], rest] if phrase else ["()"]

    def _tell_bound(self, step: Step, depth: int, label: str) -> None:
        (terms, total), goal = step.sums[0], _stated(step, upright=False)
        rounds = total.rhs > goal.rhs
        is_lower_bound = self._is_lower_bound if step.lemma is None else _stated(step.lemma).sense == ">="
        if is_lower_bound:
            terms = [term._replace(multiplier=-term.multiplier) for term in terms]
            total, goal = total.turned(), goal.turned()
        added = Sum(terms, total)
        if total.rhs == goal.rhs:
            self._tell_sum(added, depth, f"{label}.")
        elif not rounds:
            self._tell_sum(added, depth, f", so {{}}{label}.", goal)
        elif (unit := ONE / coprime_factor(goal.terms.values())) == 1:
            self._tell_sum(added, depth, f". The left side is an integer, so {{}}{label}.", goal)
        else:
            self._tell_sum(
                added, depth, f". The left side is a multiple of {{}}, so {{}}{label}.", unit, goal
            )

    def _tell_sum(self, added: Sum, depth: int, ending: str, *values: Formula | fmpq) -> None:
        terms, total = added
        say = self.document.say
        self.document.has_negative_multiplier |= any(
            t.multiplier < 0 and t.formula.sense != "=" for t in terms
        )
        if not terms:
            say("Plainly {}" + ending, total, *values, depth=depth)
        elif len(terms) == 1 and terms[0].multiplier == 1:
            say("We have {} [{}]" + ending, total, self._source(terms[0]), *values, depth=depth)
        elif len(terms) <= 3 and sum(len(term.formula.terms) for term in terms) <= _MOST_INLINE_TERMS // 2:
            phrase: Phrase = []
            for term in terms:
                sign = " $-$ " if term.multiplier < 0 else " $+$ "
                phrase += [sign] if phrase else ["$-$"] * (term.multiplier < 0)
                phrase += [] if abs(term.multiplier) == 1 else [abs(term.multiplier), " * "]
                phrase += ["(", term.formula, ") [", *self._source(term), "]"]
            say("{} gives {}" + ending, phrase, total, *values, depth=depth)
        else:
            say("The sum of", depth=depth)
            self.document.display([Line(t.multiplier, t.formula, self._source(t)) for t in terms], depth)
            say("is {}" + ending, total, *values, depth=depth)


def _stated(step: Step, upright: bool = True) -> Formula:
    assert step.statement is not None
    return step.statement.upright() if upright else step.statement


def _repeats(leaf: Step | None, case: Step | None) -> bool:
    """Whether what a case assumes is just what its leaf has to prove."""
    if leaf is None or case is None or (leaf.kind, case.kind) != ("bound", "case"):
        return False
    return _stated(leaf) == _stated(case)
