"""A relation in LaTeX, or pasted from a typeset page, rewritten as the plain text that the grammar reads.

Only what has one meaning is rewritten. A command that is not listed here is refused, never dropped.
"""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Collection

from exactfacet.arithmetic.numbers import VULGAR_FRACTIONS
from exactfacet.errors import InputError
from exactfacet.limits import MAX_PARENTHESES
from exactfacet.syntax.names import QUOTED
from exactfacet.syntax.scanning import DECIMAL, SUPERSCRIPTS, WORD, label_of
from exactfacet.syntax.subscripts import GREEK, typeset_variable

_OPERATORS = {
    **dict.fromkeys(("le", "leq", "leqq", "leqslant"), "<="),
    **dict.fromkeys(("ge", "geq", "geqq", "geqslant"), ">="),
    **dict.fromkeys(("ne", "neq"), "!="),
    **dict.fromkeys(("cdot", "times", "ast"), "*"),
    "lt": "<",
    "gt": ">",
    "div": "/",
}
_FRACTIONS = {"frac", "dfrac", "tfrac", "cfrac", "nicefrac", "sfrac"}
_FONTS = {
    "text",
    "textit",
    "textrm",
    "texttt",
    "mbox",
    "mathrm",
    "mathit",
    "mathtt",
    "mathsf",
    "operatorname",
}
_SIZES = {"left", "right"} | {size + side for size in ("big", "Big", "bigg", "Bigg") for side in ("", *"lr")}
_INVISIBLE = {",", "!", "displaystyle", "textstyle", "nonumber", "notag", "allowbreak"}
_THIN_GAPS = {";", ":", ">", " ", "enspace"}
_WIDE_GAPS = {"quad", "qquad", "hfill", "\\", "(", ")", "[", "]"}
_WITH_AN_ARGUMENT = {"begin", "end", "label", "tag", "hspace", "phantom", "hphantom"}
_LETTERS = {*GREEK, "ell", "varepsilon", "varphi", "vartheta"}
_ABBREVIATIONS = {"sum", "prod", "forall", "in", "dots", "ldots", "cdots", "dotsb", "vdots", "pm", "mp"}
_NOT_LINEAR = {"sqrt", "lfloor", "lceil", "lvert", "vert", "max", "min", "log", "ln", "exp", "binom", "infty"}
_COMMANDS = {*_OPERATORS, *_THIN_GAPS, *_WIDE_GAPS}.union(
    _FRACTIONS, _FONTS, _SIZES, _INVISIBLE, _WITH_AN_ARGUMENT, _LETTERS, _ABBREVIATIONS, _NOT_LINEAR
)
_COLUMN_SPECIFICATIONS = ("alignat", "alignedat", "array")
_SIGNS = {"∗": "*", "∙": "*", "⁄": "/", "∕": "/", "÷": "/", "—": "-", "\u2062": " ", "\u200b": " "}
# In text, `\textless{}` stands for `<`.
ESCAPES = {"backslash": "\\", "asciicircum": "^", "asciitilde": "~", "less": "<", "greater": ">", "bar": "|"}

_SUBSCRIPTS = "₀₁₂₃₄₅₆₇₈₉"
_SMALL = SUPERSCRIPTS + _SUBSCRIPTS + VULGAR_FRACTIONS
_TOKEN = re.compile(
    rf"(?P<quoted>{QUOTED})|(?P<command>\\(?:[A-Za-z]+|.))"
    rf"|(?P<vulgar>[0-9]*+[{VULGAR_FRACTIONS}])|(?P<number>{DECIMAL})|(?P<power>[{SUPERSCRIPTS}]+)"
    rf"|(?P<word>[^\W\d{_SMALL}](?:[^\W{_SMALL}]|[.#]|\\_)*+(?:\[[^\[\]]{{0,200}}\]|\([\w,.']*\))*+)"
    r"|(?P<space>\s+)|.",
    re.DOTALL,
)
_SUBSCRIPT = re.compile(
    rf"\s*_\s*(?:\{{([^{{}}]*)\}}|([0-9]+|[^\W_]))|([{_SUBSCRIPTS}]+(?:,[{_SUBSCRIPTS}]+)*)"
)
_SUBJECT_TO = re.compile(
    r"(?:[\s&$]|\\q?quad)*+\\[a-z]+\s*\{\s*(?:s\.\s*t\.?|subject to|such that):?\s*\}", re.I
)
_FINAL_PUNCTUATION = re.compile(
    r"[.,;](?=(?:[\s&$}]|\\[\\\])]|\\(?:label|tag|end)\*?\{[^{}]*\}|\\no[a-z]+)*+\Z)"
)
_UNSPACED = re.compile(r"\S{1,300}+(?!\S)")
_BRACE = re.compile(r"\\.|[{}]")

# The shape of a text has a letter for each piece: `o` an operand, `n` a number, `r` a relation, `+` a sign,
# `*` another operator, `(` itself, and `_`, `&`, `~` a wide gap, a column mark and a thin gap.
_SHAPES = {
    **dict.fromkeys("<>=≤⩽≦≥⩾≧≠", "r"),
    **dict.fromkeys("+-−–‐‑", "+"),
    **dict.fromkeys("*/^×·⋅:", "*"),
    "(": "(",
}
_GAP = re.compile(r"(?<=[on])[_&~]++(?=[on+(])")


def has_latex(text: str) -> bool:
    """Whether the text holds a command of LaTeX's mathematics, rather than a remark after a backslash."""
    return any(name in _COMMANDS for name in re.findall(r"\\([A-Za-z]+|[\[(,;:!])", text))


class Typeset:
    r"""The plain form of a text, with the place in the text of each of its characters.

    >>> Typeset(r"$\frac{1}{2} x_{1} \le 10^{-3}$", ["x1"]).plain.split()
    ['(1/2)', '"x1"', '<=', '10^(-3)']
    """

    def __init__(self, text: str, variables: Collection[str] | None) -> None:
        self.original = text
        self.text = text if text.isascii() else "".join(map(_ordinary, text))
        self.variables = variables
        self.known: Collection[str] = variables or ()
        self.name: str | None = None
        self.places: list[int] = []
        self._pieces: list[str] = []
        self._shapes: list[tuple[str, int]] = []
        start = 0
        if subject_to := _SUBJECT_TO.match(text):
            start = subject_to.end()
        elif label := label_of(text, self.known):
            self.name, start = label
        stop = _FINAL_PUNCTUATION.search(self.text, start)
        if stop and text[: stop.end()].split()[-1] not in self.known:
            self.text = self.text[: stop.start()] + " " + self.text[stop.end() :]
        self._rewrite(start, len(text), 0)
        self._check_gaps()
        self.plain = "".join(self._pieces)
        self.is_unchanged = self.plain == text[start:]

    def error(self, cause: str, at: int) -> InputError:
        return InputError(cause, column=at + 1, excerpt=self.original)

    def placed(self, error: InputError) -> InputError:
        """An error in the plain form, with its caret under the text as it was written."""
        at = (error.column or 1) - 1
        return self.error(error.cause, self.places[at] if at < len(self.places) else len(self.original))

    def _put(self, piece: str, shape: str, at: int) -> None:
        self._pieces.append(piece)
        self.places += [at] * len(piece)
        if shape:
            self._shapes.append((shape, at))

    def _rewrite(self, at: int, end: int, depth: int) -> None:
        if depth > MAX_PARENTHESES:
            raise self.error(f"braces are nested past the limit of {MAX_PARENTHESES}", at)
        while at < end and (token := _TOKEN.match(self.text, at, end)):
            kind, word, after = token.lastgroup, token[0], token.end()
            if name := self._unusual_name(at, end, kind):
                self._put(name, "o", at)
                after = at + len(name)
            elif kind == "command":
                after = self._command(word[1:], at, after, end, depth)
            elif kind == "word":
                after = self._word(word, at, end)
            elif kind == "vulgar":
                top, bottom = unicodedata.normalize("NFKC", word[-1]).split("⁄")
                self._refuse_mixed_number(at)
                self._put(f"({word[:-1] or 0}+{top}/{bottom})", "n", at)
            elif kind == "power":
                self._put(f"^({unicodedata.normalize('NFKC', word)})", "n", at)
            elif word == "^" and self.text[after:end].lstrip().startswith("{"):
                first, last, after = self._argument(after, end)
                self._put("^", "*", at)
                self._bracketed(first, last, depth)
            elif word == "{":
                # Bare braces print nothing, so 2{x + y} is 2 x + y.
                first, last, after = self._argument(at, end)
                self._put(" ", "", at)
                self._rewrite(first, last, depth + 1)
                self._put(" ", "", last)
            elif word in "$&~":
                self._put(" ", word.replace("$", "_"), at)
            elif kind == "quoted":
                self._put(self.original[at:after], "o", at)
            else:
                self._put(word, {"number": "n", "space": ""}.get(kind or "", _SHAPES.get(word, "o")), at)
            at = after

    def _unusual_name(self, at: int, end: int, kind: str | None) -> str | None:
        """A variable such as `$1` or `a&b` that stands here. It is left for the grammar to judge."""
        if kind == "space":
            return None
        whole = None if self.text[at - 1 : at].strip() else _UNSPACED.match(self.original, at, end)
        word = None if kind == "number" else WORD.match(self.original, at, min(at + 300, end))
        return next((match[0] for match in (whole, word) if match and match[0] in self.known), None)

    def _command(self, name: str, at: int, after: int, end: int, depth: int) -> int:
        """Rewrite the command at `at`, and return the place after its arguments."""
        if name in _OPERATORS:
            self._put(f" {_OPERATORS[name]} ", _SHAPES[_OPERATORS[name][-1]], at)
        elif name in _FRACTIONS:
            return self._fraction(at, after, end, depth)
        elif name in _FONTS:
            first, last, after = self._argument(after, end)
            base = re.sub(r"\\text([a-z]+)\{\}|\\([#$%&_{}])", _unescaped, self.original[first:last])
            if base not in self.known and (base != base.strip() or not base):
                raise self.error("expected a variable, found words; remove them", at)
            return self._variable(base, at, after, end)
        elif name in _LETTERS:
            return self._variable(name.removeprefix("var"), at, after, end)
        elif name in _SIZES:
            if bracket := {"[": "(", "]": ")"}.get(self.text[after : after + 1]):
                self._put(bracket, _SHAPES.get(bracket, "o"), after)
                return after + 1
        elif name in _WITH_AN_ARGUMENT:
            first, last, after = self._argument(after + self.text.startswith("*", after), end)
            content = self.original[first:last].strip()
            if name == "begin" and content.rstrip("*") in _COLUMN_SPECIFICATIONS:
                after = self._argument(after, end)[2]
            if name in ("label", "tag"):
                self.name = self.name or (content if name == "label" else f"({content})")
            self._put(" ", "_" if name in ("begin", "end", "hspace") else "", at)
        elif name in _INVISIBLE or name in _THIN_GAPS or name in _WIDE_GAPS:
            self._put(" ", "" if name in _INVISIBLE else "~" if name in _THIN_GAPS else "_", at)
        elif name in _ABBREVIATIONS:
            raise self.error(f"\\{name} stands for several terms or relations; write them out", at)
        else:
            raise self.error(f"\\{name[:40]} is no part of a linear relation that can be read", at)
        return after

    def _argument(self, at: int, end: int) -> tuple[int, int, int]:
        """The start and end of a command's argument, and the place after it."""
        while at < end and self.text[at].isspace():
            at += 1
        if at < end and self.text[at].isalnum():
            return at, at + 1, at + 1
        if not self.text.startswith("{", at, end):
            raise self.error("expected an argument in braces", at)
        level = 0
        for brace in _BRACE.finditer(self.text, at, end):
            level += {"{": 1, "}": -1}.get(brace[0], 0)
            if not level:
                return at + 1, brace.start(), brace.end()
        raise self.error("this brace is never closed", at)

    def _bracketed(self, first: int, last: int, depth: int) -> None:
        self._put("(", "(", first)
        self._rewrite(first, last, depth + 1)
        self._put(")", "o", last)

    def _fraction(self, at: int, after: int, end: int, depth: int) -> int:
        top = self._argument(after, end)
        bottom = self._argument(top[2], end)
        digits = "/".join(self.text[first:last].strip() for first, last, _ in (top, bottom))
        if re.fullmatch(r"[0-9]+/[0-9]+", digits):
            self._refuse_mixed_number(at)
            self._put(f"({digits})", "n", at)
        else:
            self._put("(", "(", at)
            self._bracketed(top[0], top[1], depth)
            self._put("/", "*", at)
            self._bracketed(bottom[0], bottom[1], depth)
            self._put(")", "o", at)
        return bottom[2]

    def _refuse_mixed_number(self, at: int) -> None:
        if next((piece for piece in reversed(self._pieces) if not piece.isspace()), "").isdigit():
            raise self.error(
                "a fraction after a number may be added to it or multiplied; write '+' or '*'", at
            )

    def _word(self, word: str, at: int, end: int) -> int:
        after = at + len(word)
        name = word.replace("\\_", "_")
        if word.endswith("_") and _SUBSCRIPT.match(self.text, after - 1, end):
            return self._variable(name[:-1], at, after - 1, end)
        if _SUBSCRIPT.match(self.text, after, end) or name != word:
            return self._variable(name, at, after, end)
        if self.original[at:after] in self.known:
            word = self.original[at:after]
        elif self.variables is not None and word not in self.known:
            base, _, index = word.rpartition("_")
            if base and index:
                self._put_variable(base, index, at)
                return after
            if word in GREEK.values():
                return self._variable(word, at, after, end)
        self._put(word, "o", at)
        return after

    def _variable(self, base: str, at: int, after: int, end: int) -> int:
        subscript = _SUBSCRIPT.match(self.text, after, end)
        if subscript is None:
            self._put_variable(base, None, at)
            return after
        if subscript[3] and (self.variables is None or base + subscript[3] in self.known):
            self._put_variable(base + subscript[3], None, at)
        else:
            index = re.sub(r"\\[,;!]|\s", "", subscript[subscript.lastindex or 0])
            self._put_variable(base, unicodedata.normalize("NFKC", index), at)
        return subscript.end()

    def _put_variable(self, base: str, index: str | None, at: int) -> None:
        try:
            is_known = index is None and base in self.known
            name = base if is_known else typeset_variable(base, index, self.variables)
        except InputError as error:
            raise self.error(error.cause, at) from None
        self._put(' "' + name.replace('"', '""') + '"', "o", at)

    def _check_gaps(self) -> None:
        """Refuse a gap that may separate two relations, or a remark, but would be read as a product."""
        shape = "".join(char for char, _ in self._shapes)
        first, last = shape.find("r"), shape.rfind("r")
        for gap in _GAP.finditer(shape):
            # `alignat` separates a coefficient from its variable, but a lone number may count the rows.
            at = self._shapes[gap.start()][1]
            is_aligned = (
                gap[0] == "&" and gap.start() < first and (gap.start() > 1 or self.text[at + 1] != " ")
            )
            is_harmless = shape[gap.end()] == "+" or is_aligned or set(gap[0]) == {"~"}
            if first < gap.start() < last or not is_harmless:
                raise self.error("this gap has no operator; write one relation a line, and nothing else", at)


def _ordinary(char: str) -> str:
    """The character without its font, such as x for an italic x. It stays one, so offsets do not move."""
    plain = _SIGNS.get(char) or unicodedata.normalize("NFKC", char)
    is_raised = unicodedata.decomposition(char).startswith(("<super>", "<sub>", "<circle>"))
    return plain if len(plain) == 1 and not is_raised else char


def _unescaped(match: re.Match[str]) -> str:
    return match[2] or ESCAPES.get(match[1], match[0])
