"""The dialects of HTML and Markdown."""

from __future__ import annotations

import html
import re
from collections.abc import Sequence

from symrel.rendering.dialects import Dialect
from symrel.rendering.document import Inline, Mark, Reference
from symrel.rendering.printing.latex import LatexPrinter
from symrel.rendering.printing.plain import plain_text

# Markdown is read before the mathematics in it, so each of these would be taken for one of its marks.
_SAFE_IN_MARKDOWN = {
    r"\\[4pt]": r"\cr ",
    "\\\\": r"\cr ",
    r"\,": r"\thinspace ",
    r"\;": "~",
    r"\ ": "~",
    r"\{": r"\lbrace ",
    r"\}": r"\rbrace ",
}
_SAFE_IN_MARKDOWN |= {"*": r"\ast ", "<": r"\lt ", ">": r"\gt ", "|": r"\vert ", "}_": "} _ ", "](": "] ("}
_MARKS = re.compile("|".join(map(re.escape, _SAFE_IN_MARKDOWN)))


class Html(Dialect):
    def __init__(self) -> None:
        self._texts: list[str] = []
        self.printer = LatexPrinter(self._held_back)

    def _held_back(self, text: str) -> str:
        """Users' text goes around the converter, which does not escape it."""
        self._texts.append(text)
        return f"HELD{len(self._texts) - 1}BACK"

    def mathml(self, latex: str) -> str:
        from latex2mathml.converter import convert

        stacked = (
            latex.replace(r"\begin{aligned} &", r"\begin{array}{l}")
            .replace(r"\end{aligned}", r"\end{array}")
            .replace(r"&\quad", r"\quad")
        )
        markup = (
            convert(stacked.replace("<", r"\lt ").replace(">", r"\gt ").replace(r"\\[4pt]", "\\\\"))
            if latex.strip()
            else ""
        )
        # A bracket that is not marked to stretch would grow to the height of the whole line.
        markup = re.sub(r"<mo>(&#x000(?:28|29|5B|5D);|[][()])</mo>", r'<mo stretchy="false">\1</mo>', markup)
        markup = re.sub(r' xmlns="[^"]*"', "", markup)
        return re.sub(r"HELD(\d+)BACK", lambda held: html.escape("".join(self._texts[int(held[1]) :][:1])), markup)

    def words(self, words: Sequence[Inline]) -> str:
        # A browser would break the line between a formula and its full stop.
        return re.sub(r"(<math(?:(?!<math).)*?</math>[.,:;])", r'<span class="joined">\1</span>', super().words(words))

    def text(self, text: str) -> str:
        return html.escape(plain_text(text))

    def emphasis(self, text: str) -> str:
        return f"<em>{text}</em>"

    def mark(self, mark: Mark) -> str:
        return f'<strong style="color: #{mark.colour}">{self.text(mark.text)}</strong>'

    def inline(self, formula: str) -> str:
        return self.mathml(formula)

    def displayed(self, formula: str) -> str:
        return (
            self.mathml(formula)
            .replace('display="inline"', 'displaystyle="true"', 1)
            .replace("<mtable>", '<mtable displaystyle="true">')
        )

    def reference(self, reference: Reference) -> str:
        return f'<a href="#{reference.label}">({reference.number})</a>'


class Markdown(Dialect):
    """For GitHub and Jupyter."""

    def __init__(self) -> None:
        # Inside mathematics no escape is understood everywhere, so marks become their full-width twins.
        self.printer = LatexPrinter(
            lambda text: re.sub(r"[\\{}$%&#_^~*<>|`\[\]]", lambda c: chr(ord(c[0]) + 0xFEE0), plain_text(text))
        )

    def text(self, text: str) -> str:
        escaped = re.sub(
            r"[\\`*_\[\]|#~!]|^(?:[-+=]|\d+\.)(?=\s)",
            lambda mark: f"{mark[0][:-1]}\\{mark[0][-1]}",
            html.escape(plain_text(text), quote=False),
        )
        return escaped.replace("$", self.DOLLAR)

    DOLLAR = r"<span>\$</span>"

    def emphasis(self, text: str) -> str:
        return f"*{text}*"

    def mark(self, mark: Mark) -> str:
        return f"**{self.text(mark.text)}**"

    def displayed(self, formula: str) -> str:
        return _MARKS.sub(lambda mark: _SAFE_IN_MARKDOWN[mark[0]], formula)

    def inline(self, formula: str) -> str:
        return f"${self.displayed(formula).strip()}$"


class Pandoc(Markdown):
    """For Pandoc, which reads the mathematics first."""

    DOLLAR = r"\$"

    def displayed(self, formula: str) -> str:
        return formula.replace(r"\\[4pt]", "\\\\")
