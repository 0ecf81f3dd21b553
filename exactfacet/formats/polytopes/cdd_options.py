"""What stands before `begin` and after `end` in the files of cdd and lrs.

Both programs read that text word by word, so a keyword counts anywhere in a line. Where they would read a
file differently, a warning or a refusal says so.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from exactfacet.formats.document import Document
from exactfacet.sets.linear import Objective

Words = list[tuple[int, str]]
"""Words with their lines."""

_LINEARITY = ("linearity", "equality", "partial_enum", "partial_enumeration")
_WITH_NUMBERS = (*_LINEARITY, "project", "eliminate", "maximize", "minimize")
# These steer an enumeration or its output, and leave the set as it is.
_RUN_OPTIONS = re.compile(
    "adjacency|allbases|bound|cache|countonly|debug|digits|dualperturb|dynout_off|estimates|geometric|"
    "incidence|input_adjacency|input_incidence|lexmax|lexmin|logfile_on|lponly|maxcobases|maxcutoff|maxdepth|"
    "maxindex|maxoutput|mincutoff|mindepth|minindex|mixcutoff|printcobasis|printslack|redund|redund_list|"
    "redundant|restart|seed|startingcobasis|stdout_off|triangulation|truncate|verbose|volume"
)
_REPRESENTATION = re.compile(r"[hv][-−–_ ]?representation", re.IGNORECASE)
_COMMENT = re.compile(r"\s*+(?:[#%]|\*(?!\*++\s+[0-9]+\s+[A-Za-z]+\s*$)|[VF]#)")
_CYCLES = re.compile(r"[0-9,() ]+")

is_comment = _COMMENT.match


@dataclass
class Options:
    document: Document
    representation: str | None = None
    nonnegative: bool = False
    lists: dict[str, Words] = field(default_factory=dict)
    _is_stated: bool = False
    _title_with_points: int | None = None
    _arguments: Words | None = None
    _lrs_words: dict[str, tuple[int, bool]] = field(default_factory=dict)
    _cdd_words: dict[str, tuple[int, str]] = field(default_factory=dict)

    def read_before(self, lines: Iterator[tuple[int, str]]) -> tuple[int, list[str]]:
        """Read up to `begin`. Gives its line, and the words after it."""
        has_own_line = re.search(r"^[^\S\n]*+begin(?!\S)", self.document.text, re.IGNORECASE | re.MULTILINE)
        for number, line in lines:
            if is_comment(line):
                self._comment(number, line)
                continue
            words = line.split()
            for at, word in enumerate(words):
                is_prose = (at and has_own_line) or "".join(words[at + 1 : at + 2]).isalpha()
                if word.lower() == "begin" and not is_prose:
                    self._line(number, words[:at], before=True)
                    return number, words[at + 1 :]
            self._line(number, words, before=True)
        raise self.document.truncated("begin")

    def read_after(self, lines: Iterable[tuple[int, str]]) -> None:
        self._arguments, in_group = None, False
        for number, line in lines:
            words = line.split()
            if not words or is_comment(line) or (in_group and _CYCLES.fullmatch(" ".join(words))):
                continue
            # SymPol lists generators of the symmetry group here. They leave the set as it is.
            in_group = re.match("(?:permutation|symmetry) group", " ".join(words).lower()) is not None
            if not in_group:
                self._line(number, words, before=False)
        self._report_disagreements()

    def _line(self, number: int, words: list[str], before: bool) -> None:
        starts = [at for at in range(len(words)) if not at or _starts_an_option(words, at, before)]
        is_prose = False
        for start, end in zip(starts, [*starts[1:], len(words)], strict=False):
            is_prose |= not self._option(number, words[start:end], before, is_prose)

    def _option(self, number: int, words: list[str], before: bool, in_prose: bool) -> bool:
        """Take one keyword with its arguments. Gives False for words that are none, such as a title."""
        document, key = self.document, words[0].lower()
        if self._arguments is not None and _is_number(key):
            self._arguments += [(number, word) for word in words]
            return True
        self._arguments = None
        # Before `begin` any text is allowed, so a title such as "Project 7 of 9" is no option.
        is_title = before and not all(map(_is_number, words[1:]))
        if _REPRESENTATION.match(" ".join(words[:2])):
            self._represent(key[0], number, is_stated=not in_prose)
            return len(words) == 1
        if key in ("hull", "nonnegative") and before and (in_prose or is_title):
            if words[0] == key:
                self._lrs_words[key] = number, len(words) == 1
            return False
        if words == ["hull"]:
            self._represent("v", number, is_stated=True)
        elif key == "linearity" or (key in _WITH_NUMBERS and not is_title):
            key = "linearity" if key in _LINEARITY else key
            if key in self.lists and [word for _, word in self.lists[key][1:]] != words[1:]:
                raise document.error(f"{key!r} occurs twice, with different lists", number)
            self._arguments = self.lists[key] = [(number, word) for word in words]
        elif key == "nonnegative" and before:
            self.nonnegative = True
        elif key == "nonnegative":
            self._arguments = self.lists[key] = [(number, word) for word in words]
        elif key == "strict_inequality":
            raise document.error("strict inequalities describe no closed set", number)
        elif before:
            self._title(number, " ".join(words))
            return False
        elif key == "begin":
            raise document.error("expected one matrix, found a second 'begin'", number)
        elif _is_number(key):
            raise document.error("expected an option after the matrix, found more numbers", number)
        elif _RUN_OPTIONS.fullmatch(key):
            self._arguments = []
        else:
            document.note("option", f"the unknown option {words[0][:40]!r} is skipped", number)
            return False
        return True

    def _title(self, number: int, text: str) -> None:
        if typo := re.search(r"(?<![a-z])linearity\S*+ [0-9]", text, re.IGNORECASE):
            raise self.document.error("expected the word 'linearity' alone, in lower case", number, typo[0])
        if re.search("V-representation", text, re.IGNORECASE):
            self._title_with_points = number

    def _represent(self, kind: str, number: int, is_stated: bool) -> None:
        """The last word counts in both programs, so a line of its own overrides a title's mention."""
        if self._is_stated and self.representation != kind:
            raise self.document.error("the file claims both representations", number)
        self.representation = kind
        self._is_stated |= is_stated
        self._lrs_words.pop("hull", None)
        self._cdd_words.pop("representation", None)

    def _comment(self, number: int, line: str) -> None:
        if line.split() == ["*", "UP", "TO", "SYMMETRY"]:
            raise self.document.error("this file lists one row of each orbit, and not the whole set", number)
        for match in re.finditer(rf"\s([HV])-representation|\s(?:{'|'.join(_LINEARITY)})\s++[0-9]", line):
            self._cdd_words["representation" if match[1] else "linearity"] = number, (match[1] or "").lower()

    def _report_disagreements(self) -> None:
        kind = self.representation or "h"
        if self._title_with_points and self.representation is None:
            cause = "V-representation is no word of its own here, so the rows are inequalities"
            self.document.note("kind", cause, self._title_with_points)
        for word, (number, is_last) in self._lrs_words.items():
            if kind == "v" or (word == "nonnegative" and self.nonnegative):
                continue
            cause = f"lrs takes the word {word!r} as an option wherever it stands, and cdd does not"
            if is_last:
                cause += "; give it a line of its own, or start this line with '*'"
                raise self.document.error(cause, number, word)
            self.document.note(word, f"{cause}; here it is part of a title", number)
        for word, (number, mentioned) in self._cdd_words.items():
            if mentioned != kind and word not in self.lists:
                self.document.note(
                    word, f"cdd would take the {word} from this comment; it is skipped", number
                )

    def indices(self, option: str, size: int) -> set[int]:
        """The list `option k i1 ... ik`, counted from 0."""
        if option not in self.lists:
            return set()
        (line, _), *words = self.lists[option]
        values = [
            self.document.count(word, f"a count or an index after {option!r}", at) for at, word in words
        ]
        if not values or values[0] != len(values) - 1:
            raise self.document.error(f"expected a count after {option!r}, then that many indices", line)
        for (at, word), value in zip(words[1:], values[1:], strict=True):
            if not 1 <= value <= size:
                raise self.document.error(f"expected an index from 1 to {size:,}, found {value}", at, word)
        return {value - 1 for value in values[1:]}

    def objective(self, names: tuple[str, ...]) -> Objective | None:
        senses = [sense for sense in ("maximize", "minimize") if sense in self.lists]
        if not senses:
            return None
        (line, _), *words = self.lists[senses[-1]]
        if len(senses) > 1:
            raise self.document.error("expected one objective, found 'maximize' and 'minimize'", line)
        values = [self.document.value(word, at) for at, word in words]
        if len(values) != len(names) + 1:
            cause = f"expected the constant and {len(names):,} coefficients, found {len(values):,} numbers"
            raise self.document.error(cause, line)
        coefficients = dict(zip(names, values[1:], strict=True))
        return Objective("maximize" if senses == ["maximize"] else "minimize", coefficients, values[0])

    def kept(self, names: tuple[str, ...]) -> tuple[str, ...]:
        """The variables that `project` and `eliminate` leave."""
        kept = self.indices("project", len(names)) if "project" in self.lists else set(range(len(names)))
        return tuple(names[index] for index in sorted(kept - self.indices("eliminate", len(names))))


def _starts_an_option(words: list[str], at: int, before: bool) -> bool:
    word = words[at]
    if word in ("H-representation", "V-representation", "hull", "nonnegative"):
        return before
    has_number = at + 1 < len(words) and _is_number(words[at + 1])
    if before:
        return word in _LINEARITY and has_number
    is_last = at + 1 == len(words)
    return (word in _WITH_NUMBERS and (has_number or is_last)) or bool(_RUN_OPTIONS.fullmatch(word))


def _is_number(word: str) -> bool:
    return word.lstrip("+-−.")[:1].isdigit()
