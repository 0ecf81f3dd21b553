"""The explanation of each command's claim: the statement, then the arguments in the order of a textbook."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from flint import fmpq

from exactfacet.certificates import checker
from exactfacet.certificates.reader import exact
from exactfacet.explanations.arguments import Arguments, say_set, value_at
from exactfacet.explanations.document import Document, Formula, Line, Name, Phrase, Point
from exactfacet.explanations.record import Dimension, Record, number_of
from exactfacet.explanations.weakness import tell_pair, tell_stronger
from exactfacet.sets.polyhedron import counted

_MOST_FACETS = 4
_KINDS = {
    "valid": "is valid for $P$",
    "invalid": "is not valid for $P$",
    "slack": "is valid for $P$, and no point of $P$ is tight",
    "weak": "is valid for $P$, but defines no facet",
    "empty": "is valid, because $P$ is empty",
    "improper": "holds with equality on all of $P$; such a face, $P$ itself, is called improper",
}
_RANGES = {
    "dimension": "$dim P$",
    "face_dimension": "the dimension of the face",
    "best_rhs": "the best right side",
    "objective": "the optimum",
}


def tell_claim(document: Document, certificate: Any, title: str = "Claim.") -> None:
    """Add the explanation of a certificate that checker.py accepts."""
    proof = ClaimProof(document, Record(certificate), title)
    getattr(proof, proof.claim["command"])()
    if "assuming" in proof.record.proven:
        _tell_assumption(document, proof.record)


def _tell_assumption(document: Document, record: Record) -> None:
    (piece,), equations = record.stated["pieces"], record.proven["open_equations"]
    numbered = enumerate(equations, len(piece["rows"]) + 1)
    document.say("It is not proven that $P$ satisfies", title="An assumption.")
    document.display([Line(None, record.claimed_formula(e, "="), [Name(f"r{k}")]) for k, e in numbered])
    document.say("Until further notice, $P$ is the set that has each of these as a further row.")
    tell_claim(document, record.assumed, "Claim, under the assumption.")
    document.say(
        "If the original set satisfies what was assumed, the two sets are the same, and this answer is its "
        "own. From here on, $P$ is the original set again.",
        title="End of the assumption.",
    )


class ClaimProof(Arguments):
    """Has a method for each command, as the checker does."""

    def __init__(self, document: Document, record: Record, title: str = "Claim.") -> None:
        super().__init__(document, record)
        self.claim, self.verdict, self._title = record.claim, record.verdict, title

    def _state_claim(self, sentence: str, *values: Any) -> None:
        if self.verdict == "undecided":
            self.say("A limit was reached. " + sentence, *values, title="Undecided.")
        else:
            self.say(sentence, *values, title=self._title)
        for key, subject in _RANGES.items():
            phrase: Phrase = []
            for words, end in zip(("at least ", "at most "), self.record.proven.get(key) or (), strict=False):
                if end not in (None, -1):
                    phrase += [f" and {words}" if phrase else words, number_of(str(end))]
            if phrase:
                self.say(f"It is proven that {subject} is {{}}.", phrase)
        say_set(self.document, self.record.stated)
        if self.record.lazy_rows is not None:
            self.say(
                f"Of these rows, the last {self.record.lazy_rows:,} came from the user's separator, and $P$ "
                "satisfies all others of its family too. That they belong to the family, and that each point "
                "below satisfies the whole family, rests on the separator and is not proven here.",
                title="Rows on demand.",
            )
        if self.record.conflicting is None:
            self.emptiness()

    def _point(self, key: str) -> Point:
        return self.record.claimed_point(self.claim[key])

    def describe(self) -> None:
        if self.verdict == "nonempty":
            self._state_claim(f"$P$ has dimension {self.claim['dimension']}.")
        else:
            self._state_claim(
                "$P$ is empty." if self.verdict == "empty" else "The dimension of $P$ was sought."
            )
        self.set_dimension()
        if self.record.conflicting is not None:
            self._conflict(self.record.conflicting)
        if self.claim["core"] is not None:
            why = "it gives positive weight to each of some points and rays that span $P$"
            core = self._point("core")
            self.say(f"The point {{}} lies in the relative interior, since {why}.", core, title="Core.")

    def _conflict(self, names: list[str]) -> None:
        record = self.record
        self.say(
            "No point satisfies all of {}.", self.document.listed(map(Name, names)), title="The conflict."
        )
        for index in self.each_piece(sorted(record.empty)):
            piece, chosen = record.stated["pieces"][index], record.by_piece(record.proof, "conflict")[index]
            if "rows" in piece:
                rows = [
                    row | {"name": row.get("name") or f"row {k}"} for k, row in enumerate(piece["rows"], 1)
                ]
                self.narrator.tell(
                    index, chosen["empty"], part=checker.restricted(piece | {"rows": rows}, chosen)
                )
        if self.claim["conflict"] is None:
            self.say("A limit was reached before it was proven minimal.")
            return
        self.say("Without any one of them, this point satisfies the others:", title="It is minimal.")
        points = [{name: number_of(a) for name, a in p.items()} for p in self.claim["conflict_points"]]
        columns = dict.fromkeys(name for piece in record.stated["pieces"] for name in piece["columns"])
        nonzeros = (Point({name: point[name] for name in columns if point.get(name)}) for point in points)
        self.document.table(
            list(columns), [([Name(name)], p) for name, p in zip(names, nonzeros, strict=True)]
        )

    def separate(self) -> None:
        point = self._point("point")
        if self.verdict in ("facet", "improper"):
            cut = self.record.claimed_formula(self.claim["cut"]).upright()
            kind = "defines a facet of $P$" if self.verdict == "facet" else _KINDS["improper"]
            self._state_claim(f"The point {{}} violates {{}}, which {kind}.", point, cut)
            self.say("At the point the left side is {}.", value_at(cut, point), title="Violation.")
            self._valid_cut(cut)
        elif self.verdict == "inside":
            self._state_claim("The point {} lies in $P$.", point)
            self.membership("point", "Membership.")
        elif self.verdict == "empty":
            self._state_claim("$P$ is empty, so the point {} is not in it.", point)
        else:
            self._state_claim("The point {} was to be separated.", point)
            self.set_dimension()
        if self.verdict == "facet":
            self.say(
                "The segment to the point from the core {}, which is in the relative interior of $P$, meets "
                "the facet at {}. The point is $psi$ times as far from the core, with $psi =$ {}.",
                self._point("core"),
                self._point("boundary_point"),
                number_of(self.claim["psi"]),
                title="Choice of the facet.",
            )

    def _valid_cut(self, cut: Formula, proven: Formula | None = None) -> None:
        """The validity and the face of a cut. `proven` is the form of it that the tree derives."""
        if self.record.validities:
            self.validity(0, proven or cut)
        if self.record.faces:
            self._face(self.record.faces[0], cut)
        elif self.verdict == "improper":
            self.set_dimension(with_points=False)
            self.combination(replace(cut, sense="="))

    def _face(self, face: Dimension, cut: Formula, with_set: bool = True) -> None:
        whole = self.record.of_set
        assert whole is not None
        self.say("Let $F$ be the face of $P$ where {}.", replace(cut, sense="="), title="The face.")
        self.points(face, "F", "")
        if 0 <= face.least == whole.most - 1 == whole.least - 1:
            point = self.slack_point(face.assumed[0])
            loose: Phrase = ["Some point"] if point is None else ["The point ", point]
            self.say("{} of $P$ is not tight, so $dim P > dim F$.", loose)
            if with_set:
                self.set_dimension(with_points=False)
            only = f"There {'is' if self.size == 1 else 'are'} only {counted(self.size, 'variable')}. "
            counting = "" if whole.equations else only
            sizes = f"$dim P = {whole.most}$ and $dim F = {face.least}$"
            self.say(f"{counting}So {sizes}: $F$ is a facet.", title="Conclusion.")
            return
        self.set_dimension(with_points=False)
        beyond = "its own" + " and those of $P$" * bool(whole.equations)
        is_lower = self.verdict in ("face", "weak")
        title = "Why it is no facet." if is_lower else "Equations of the face."
        self.equations(face, f"$dim F <= {face.most}$, because $F$ satisfies {{}} beyond {beyond}:", title)
        self.points(whole, "P", "Points of the set.")
        if is_lower:
            sizes = f"$dim F = {face.most}$, while a facet has dimension $dim P - 1 = {whole.most - 1}$"
            self.say(f"So {sizes}.", title="Conclusion.")

    def certify(self) -> None:
        record, written = self.record, self.claim["written"]
        cut = record.claimed_formula(written, written["sense"])
        cut = cut.upright() if cut.sense == "<=" else cut
        kinds = _KINDS | {
            "facet": "defines a facet of $P$",
            "face": f"is valid for $P$. Its face, of dimension {self.claim['face_dimension']}, is no facet",
            "undecided": {True: "is valid", False: "is not valid", None: "was to be classified"}[
                record.proven.get("valid")
            ],
        }
        name: Phrase = [Name(self.claim["name"]), ": "] if self.claim.get("name") else []
        within = ""
        if "tolerance" in self.claim:
            is_invalid = self.verdict == "invalid" or record.proven.get("valid") is False
            within = ", even with a tolerance" if is_invalid else ", up to a tolerance"
        self._state_claim(f"The inequality {{}}{{}} {kinds[self.verdict]}{within}.", name, cut)
        if within:
            tolerance = number_of(self.claim["tolerance"])
            allowed = tolerance * max(map(abs, cut.terms.values()), default=0)
            self.say(
                "The right side may be missed by {} times the largest coefficient. So the question is "
                "whether every point of $P$ satisfies {}.",
                tolerance,
                replace(cut, rhs=cut.rhs + (allowed if cut.sense == "<=" else -allowed)),
                title="The tolerance.",
            )
        if record.live:
            self._verdict_on(cut)
        if self.claim.get("stronger") is not None:
            tell_stronger(self)

    def _verdict_on(self, cut: Formula) -> None:
        record = self.record
        point, ray, limit = record.extreme
        best = None if limit is None else replace(cut, rhs=exact(limit if cut.sense == "<=" else -limit))
        if self.claim["witness"] is not None:
            witness = self._point("witness")
            self._value(witness, "the left side", value_at(cut, witness), "Violation.")
            if ray is not None:
                self._ray(cut, record.point(ray), "no right side makes the inequality valid")
            elif best is not None and record.validities:
                is_best = best.rhs == value_at(cut, witness)
                self.validity(0, best, "The best right side." if is_best else "A valid right side.")
        elif record.has_pair:
            self.validity(0, cut)
            tell_pair(self, cut)
        elif record.faces or self.verdict == "improper":
            self._valid_cut(cut, best)
        else:
            if best is not None and record.validities:
                self.validity(0, best)
            if point is not None and self.verdict != "valid":
                shown = record.point(point)
                value = value_at(cut, shown)
                title = "The nearest point." if best and best.rhs == value else "A point."
                self._value(shown, "the left side", value, title)
            if self.verdict == "weak":
                self.say("So no point of $P$ is tight.", title="Conclusion.")
            elif self.verdict == "undecided":
                self.set_dimension()

    def _value(self, point: Point, subject: str, value: fmpq, title: str) -> None:
        """A value at the proof's point, and why that is a point of P."""
        self.say(f"At the point {{}} {subject} is {{}}.", point, value, title=title)
        self.membership("point")

    def _ray(self, form: Formula, ray: Point, consequence: str) -> None:
        sentence = f"Each step along the ray {{}} changes the value by {{}}, so {consequence}."
        self.say(sentence, ray, value_at(form, ray), title="The ray.")
        self.membership("ray")

    def optimize(self) -> None:
        record, goal = self.record, self.claim["goal"]
        form = Formula(record.claimed_point(goal["coefficients"]).terms)
        constant, is_maximum = number_of(goal["constant"]), goal["sense"] == "maximize"
        objective: Phrase = (
            [form, " $-$ " if constant < 0 else " $+$ ", abs(constant)] if constant else [form]
        )
        extreme = "maximum" if is_maximum else "minimum"
        if self.verdict == "optimal":
            self._state_claim(
                f"The {extreme} of {{}} over $P$ is {{}}.", objective, number_of(self.claim["objective"])
            )
        elif self.verdict == "undecided":
            self._state_claim(f"The {extreme} of {{}} over $P$ was sought.", objective)
        else:
            why = "$P$ is empty" if self.verdict == "infeasible" else "it is unbounded there"
            self._state_claim(f"The objective {{}} has no {extreme} over $P$, because {why}.", objective)
        point, ray, limit = record.extreme
        if point is not None:
            shown = record.point(point)
            self._value(shown, "the objective", value_at(form, shown) + constant, "The point.")
        if ray is not None:
            self._ray(form, record.point(ray), "the objective improves without end")
        elif limit is not None and record.live:
            sense, rhs = ("<=", limit) if is_maximum else (">=", -limit)
            self.validity(0, Formula(form.terms, sense, exact(rhs)), "The bound.")

    def strengthen(self) -> None:
        record, claim = self.record, self.claim
        cut = record.claimed_formula(claim["cut"]).upright()
        if self.verdict != "implied":
            self._state_claim("Facets that imply {} were sought.", cut)
            self.set_dimension()
            return
        self._state_claim("The inequality {} follows from facets and equations of $P$.", cut)
        sign, lines = 1 if cut.sense == "<=" else -1, []
        for number, entry in enumerate(claim["facets"] + claim["equations"], 1):
            is_facet = number <= len(claim["facets"])
            term = record.claimed_formula(entry, "<=" if is_facet else "=")
            turn = 1 if (shown := term.upright()) is term else -1
            source = f"facet {number}" if is_facet else "on $P$"
            lines.append(Line(sign * turn * number_of(entry["multiplier"]), shown, [source]))
            self.document.has_negative_multiplier |= is_facet and sign * turn < 0
        slack = number_of(claim["slack"])
        self.say("The sum of" if lines else "The sum of nothing", title="The combination.")
        self.document.display(lines)
        self.say(
            "is {}" + (", which is stronger." if slack else "."), replace(cut, rhs=cut.rhs - sign * slack)
        )
        self.facets()

    def facets(self, with_faces: bool = True, with_equations: bool = True) -> None:
        """The proof of each facet in a claim of `strengthen`."""
        record = self.record
        if with_equations:
            self.set_dimension(with_points=False)
        if not self.document.fits(len(record.faces), _MOST_FACETS):
            proven = "is proven valid, and has enough tight points"
            self.say(f"Each of the {len(record.faces):,} facets {proven}.", title="Validity.")
            return
        for number, face in enumerate(record.faces):
            facet = record.formula(face.assumed[0]).upright()
            self.validity(number, facet, f"Facet {number + 1}.")
            if with_faces:
                self._face(face, facet, with_set=False)
