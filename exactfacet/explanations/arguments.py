"""The arguments that claims are made of: what the set is, validity, equations, points and dimensions."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from flint import fmpq

from exactfacet.arithmetic.numbers import ZERO
from exactfacet.arithmetic.vectors import Sparse, dot, negated
from exactfacet.certificates import checker
from exactfacet.certificates.checker import Relation
from exactfacet.certificates.reader import exact, sparse_of
from exactfacet.explanations.document import Document, Formula, Line, Phrase, Point
from exactfacet.explanations.points import Generator, independent_points, weighted_points
from exactfacet.explanations.record import Dimension, Record, form_of, number_of, vector_of
from exactfacet.explanations.trees import Narrator, row_name
from exactfacet.geometry.equations import Combiner, readable_basis
from exactfacet.sets.polyhedron import counted

_MOST_POINTS = 25
_MOST_HIDDEN = 12


def say_set(document: Document, stated: Any, name: str = "$P$") -> None:
    """What P is, from the set that was checked and never from the claim's label for it."""
    pieces, count = stated["pieces"], len(stated["variables"])
    hidden = any(len(piece["columns"]) > count for piece in pieces)
    place = f"{', projected on' if hidden else ', in'} {counted(count, 'variable')}."
    if len(pieces) == 1:
        document.say(name + " is {}" + place, _piece_words(pieces[0]))
        return
    document.say(f"{name} is the closed convex hull of the union of {len(pieces):,} sets" + place)
    for number, piece in enumerate(pieces if document.fits(len(pieces), 10) else (), 1):
        document.say(f"Set {number} is {{}}.", _piece_words(piece), depth=1)


def _piece_words(piece: Any) -> Phrase:
    if "vertices" in piece:
        kinds = (("vertices", "listed point"), ("rays", "ray"), ("lines", "line"))
        counts = [counted(len(piece[key]), noun) for key, noun in kinds if piece[key] or key == "vertices"]
        words = "the hull of " + " and ".join(counts)
    else:
        has_bounds = any(side is not None for side in piece["lower"] + piece["upper"])
        rows = counted(len(piece["rows"]), "row") + " and the bounds" * has_bounds
        integers = len(piece.get("integers") or ())
        if integers == len(piece["columns"]) > 0:
            words = f"the convex hull of the integer points that satisfy {rows}"
        elif integers:
            whole = counted(integers, "integer variable")
            words = f"the convex hull of the points that satisfy {rows}, with {whole}"
        else:
            words = f"the polyhedron of {rows}"
    if "split" not in piece:
        return [words]
    terms = {name: number_of(a) for name, a in piece["split"]["coefficients"].items()}
    rhs = number_of(piece["split"]["rhs"])
    sides: Phrase = [Formula(terms, "<=", rhs), " or ", Formula(terms, ">=", rhs + 1)]
    return ["the closed convex hull of the points with ", *sides, f" in {words}"]


class Arguments:
    """Each method adds one argument to the document, from a part of the proof that the checker confirmed."""

    def __init__(self, document: Document, record: Record) -> None:
        self.document, self.record, self.say = document, record, document.say
        self.narrator = Narrator(document, record)
        self.size = len(record.names)
        self._set_equations: list[Line] = []

    def each_piece(self, indices: list[int]) -> Iterator[int]:
        shown = indices if self.document.fits(len(indices), 6) else indices[:2]
        for index in shown:
            if len(self.record.pieces) > 1 and not self.record.is_listed(index):
                self.say("", title=f"On set {index + 1}:", depth=1)
            yield index
        if len(shown) < len(indices):
            self.say(f"The other {len(indices) - len(shown):,} sets have proofs of their own.", depth=1)

    def _say_of_list(self, index: int, sentence: str) -> None:
        self.say(sentence, title=f"On set {index + 1}:" * (len(self.record.pieces) > 1), depth=1)

    def emptiness(self) -> None:
        """For the pieces that are proven empty, if any are."""
        record = self.record
        if record.empty:
            words = "Some of the sets have no point." if record.live else "Suppose that $P$ has a point."
            self.say(words, title="Emptiness.")
        for index in self.each_piece(sorted(record.empty)):
            if record.is_listed(index):
                self._say_of_list(index, "No point is listed.")
            else:
                self.narrator.tell(index, record.emptiness[index])

    def validity(self, number: int, shown: Formula, title: str = "Validity.") -> None:
        """The proof of the record's inequality of that number, which is printed as `shown`."""
        inequality, trees = self.record.validities[number]
        self.say("Every point of $P$ satisfies {}.", shown, title=title)
        for index in self.each_piece(self.record.live):
            if self.record.is_listed(index):
                self._say_of_list(index, f"Each listed point does{self._and_rays(index)}.")
            else:
                self.narrator.tell(index, trees[index], inequality=inequality, shown=shown)

    def _and_rays(self, index: int) -> str:
        piece = self.record.stated["pieces"][index]
        return ", and no listed ray or line leads out of it" if piece["rays"] or piece["lines"] else ""

    def _row(self, relation: Relation) -> Sparse:
        return sparse_of({**relation[0], self.size: -relation[1]})

    def _own_rows(self, only_equations: bool) -> Iterator[tuple[Sparse, Phrase]]:
        """The sides of the one piece's rows and bounds over kept variables, as equations."""
        piece, rows = self.record.pieces[0], self.record.stated["pieces"][0].get("rows")
        for k in range(piece.width + len(rows)) if rows is not None and len(self.record.pieces) == 1 else ():
            form, sides = piece.forms[k][0], (piece.lower[k], piece.upper[k])
            if form and form.keys() <= piece.places.keys() and (sides[0] == sides[1]) == only_equations:
                terms = {piece.places[j]: a for j, a in form_of(piece.forms[k]).items()}
                source: Phrase = ["bound" if k < piece.width else row_name(rows, k - piece.width)]
                for side in dict.fromkeys(side for side in sides if side is not None):
                    yield terms | sparse_of({self.size: -side}), source

    def equations(self, found: Dimension, opening: str, title: str, as_given: bool = False) -> None:
        """The section's equations and their proof; by default a readable basis beyond the assumed ones."""
        record = self.record
        own = [*self._own_rows(True), *self._own_rows(False)]
        given, known = ([self._row(r) for r in relations] for relations in (found.equations, found.assumed))
        rows = given if as_given else readable_basis(given, (row for row, _ in own), self.size, known)
        sources = {frozenset(row.items()): source for row, source in reversed(own)}
        stated = {frozenset(row.items()) for row, _ in self._own_rows(True)}
        lines, unproven = [], []
        for row in rows:
            key = frozenset(row.items())
            row = row if as_given or key in sources or row[min(row)] > 0 else negated(row)
            form, rhs = {j: a for j, a in row.items() if j < self.size}, -row.get(self.size, ZERO)
            relation = vector_of(form), vector_of({0: rhs})[0]
            source = sources.get(key, [])
            if source and key not in stated:
                source = [*source, ", tight"]
            lines.append(Line(None, record.formula(relation, "="), source))
            unproven += [] if key in stated else [relation]
        if not lines:
            return
        if not known:
            self._set_equations = lines
        self.say(opening.format(counted(len(lines), "independent equation")), title=title)
        self.document.display(lines)
        if not unproven:
            return
        if len(unproven) < len(lines):
            self.say("Those that the model does not state as equations follow.")
        touched = {entry["piece"] for entry in found.section.get("witnesses") or () if "ray" not in entry}
        for index in self.each_piece(record.live):
            if record.is_listed(index):
                rays = any(record.stated["pieces"][index][key] for key in ("rays", "lines"))
                subject = "point, ray and line" if rays else "point"
                self._say_of_list(
                    index, f"This holds for each listed {subject}{' that is tight' * bool(known)}."
                )
                continue
            self.narrator.tell(
                index, found.section["points"][index], equations=unproven, assumed=found.assumed
            )
            if known and len(record.live) > 1 and index not in touched:
                self.say("Its rays along $F$ keep them too. For rays every right side is 0.", depth=1)
                directions: list[Relation] = [(form, 0) for form, _ in unproven]
                tree = found.section["rays"][index]
                self.narrator.tell(index, tree, equations=directions, assumed=found.assumed, cone=True)

    def combination(self, equation: Formula) -> None:
        """An equation as a sum of those of P, which have been shown."""
        kept = self.record.kept

        def row(formula: Formula) -> Sparse:
            terms = {kept[name]: a for name, a in formula.terms.items()}
            return terms | {self.size: formula.rhs} if formula.rhs else terms

        lines = self._set_equations
        combiner = Combiner({k: row(line.formula) for k, line in enumerate(lines)}, self.size)
        weights = combiner.weights(row(equation))
        assert weights is not None
        self.say("The sum of" if weights else "The sum of no equation", title="Conclusion.")
        self.document.display([lines[k]._replace(multiplier=weight) for k, weight in weights.items()])
        self.say("is {}.", equation)

    def _table(self, rows: list[tuple[Phrase, Generator]]) -> None:
        """With the hidden variables of a piece of rows, without which a point cannot be checked by hand."""
        record, names = self.record, dict.fromkeys(self.record.names)
        shown = []
        for label, member in rows:
            terms = record.point(vector_of(member.position)).terms
            if member.piece >= 0:
                piece, columns = record.pieces[member.piece], record.stated["pieces"][member.piece]["columns"]
                hidden = [j for j in range(len(columns)) if j not in piece.places]
                if len(record.pieces) == 1 and self.document.fits(len(hidden), _MOST_HIDDEN):
                    names |= dict.fromkeys(columns[j] for j in hidden)
                    terms |= {columns[j]: member.values[j] for j in hidden if j in member.values}
                label = label + [f" (set {member.piece + 1})"] * (len(record.pieces) > 1)
            shown.append((label, Point(terms)))
        self.document.table(list(names), shown)

    def witness_table(self, entries: list[Any]) -> None:
        """Confirmed witnesses, one a line. One with moves stands for the mean of its points."""
        rows: list[tuple[Phrase, Generator]] = []
        for number, entry in enumerate(entries, 1):
            (witness,) = self.record.witnesses({"point": [entry]}, "point")
            columns = self.record.pieces[witness.piece].columns
            values = sparse_of(checker.vector(entry["ray" if witness.is_ray else "point"], columns))
            index = -1 if witness.moves else witness.piece
            member = Generator(index, values, sparse_of(witness.position), witness.is_ray)
            rows.append(([str(number) + " (ray)" * witness.is_ray], member))
        self._table(rows)

    def points(self, found: Dimension, name: str, title: str) -> None:
        """The affinely independent points that bound the dimension of `name`, P or F, from below."""
        count, bound = found.least + 1, f"so $dim {name} >= {found.least}$"
        if not count:
            return
        points = f"{count:,} affinely independent points"
        place = "lie in $P$ and are tight" if name == "F" else "lie in $P$"
        if not self.document.fits(count, _MOST_POINTS):
            self.say(f"The certificate gives {points} that {place}, {bound}.", title=title)
            return
        if count == 1:
            place = "lies in $P$ and is tight" if name == "F" else "lies in $P$"
            self.say(f"This point {place}, so ${name}$ is not empty:", title=title)
        else:
            self.say(f"These {points} {place}, {bound}:", title=title)
        members = independent_points(self.record, found.section["witnesses"], count)
        self._table([([str(number)], member) for number, member in enumerate(members, 1)])

    def slack_point(self, cut: Relation) -> Point | None:
        """A point of P that is off a facet, unless the set is too large for its points to be shown."""
        whole = self.record.of_set
        if whole is None or not self.document.fits(whole.least, _MOST_POINTS):
            return None
        form, rhs = sparse_of(cut[0]), exact(cut[1])
        members = independent_points(self.record, whole.section["witnesses"], whole.least + 1)
        loose = (member.position for member in members if dot(form, member.position) != rhs)
        return self.record.point(vector_of(min(loose, key=len)))

    def membership(self, key: str, title: str = "") -> None:
        """Why the point or the ray that the witnesses under `key` sum to belongs to P."""
        record, entries = self.record, self.record.proof[key]
        piece, is_ray = record.stated["pieces"][entries[0]["piece"]], key == "ray"
        is_whole = len(record.pieces) == 1 and "rows" in piece and len(piece["columns"]) == self.size
        is_single = len(entries) == 1 and not entries[0].get("moves")
        if is_whole and (is_single or not (piece.get("integers") or "split" in piece)):
            extra = ", and is integer where it must be" if piece.get("integers") else ""
            extra += ", and lies on one side of the split" if "split" in piece else ""
            words = "It keeps every row and bound." if is_ray else f"It satisfies every row and bound{extra}."
            self.say(words, title=title)
            return
        members = weighted_points(record, entries)
        if len(members) == 1 and members[0][0] == 1:
            self.say(f"It is this {key} of the set:", title=title)
            self._table([([key], members[0][1])])
            return
        kinds = "points and rays" if any(member.is_ray for _, member in members) else "points"
        kinds = "rays" if is_ray else kinds
        self.say(f"It is the sum of these {kinds} of $P$, with these weights:", title=title)
        self._table([([weight, *[" (ray)"] * member.is_ray], member) for weight, member in members])

    def set_dimension(self, with_points: bool = True) -> None:
        """Both bounds on the dimension of P, as far as they are proven."""
        if (whole := self.record.of_set) is None or not self.record.live:
            return
        self.equations(whole, f"$dim P <= {whole.most}$, because $P$ satisfies {{}}:", "Equations.")
        if with_points:
            self.points(whole, "P", "Points of the set.")


def value_at(formula: Formula, point: Point) -> fmpq:
    return sum((a * point.terms.get(name, ZERO) for name, a in formula.terms.items()), ZERO)
