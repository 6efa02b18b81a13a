"""Splits users' text at $…$, and passes on only what is well-formed mathematics."""

from __future__ import annotations

import re
from dataclasses import dataclass

from symrel.formula.names import GREEK, GREEK_NAMES, SUBSCRIPTS, SUPERSCRIPTS
from symrel.formula.spelling import scripts_as_latex
from symrel.rendering.printing.latex_text import MATH_SIGNS

_SIGNS = {name: char for char, name in MATH_SIGNS.items()} | GREEK
_SIGNS |= {"leq": "≤", "geq": "≥", "neq": "≠", "rightarrow": "→", "prod": "∏", "dots": "…", "ldots": "…", "cdots": "⋯"}
_SIGNS |= {
    "varepsilon": "ε",
    "varphi": "φ",
    "vartheta": "ϑ",
    "sim": "∼",
    "propto": "∝",
    "cup": "∪",
    "cap": "∩",
    "mid": "|",
}
_SIGNS |= {"ast": "*", "star": "⋆", "prime": "′", "circ": "∘", "ell": "ℓ", "equiv": "≡", "quad": " ", "qquad": " "}
_SIGNS |= {name: name for name in ("exp", "ln", "log", "sin", "cos", "tan", "min", "max", "lim", "det", "Pr")}
_SIGNS |= {",": " ", ";": " ", " ": " ", "%": "%", "{": "{", "}": "}"}
_TEXTS = ("text", "mathrm", "operatorname")
_ARGUMENTS = {"frac": 2, "dfrac": 2, "tfrac": 2, "binom": 2, "sqrt": 1, "tilde": 1, "bar": 1, "hat": 1, "dot": 1}
_ARGUMENTS |= {"overline": 1, "mathbf": 1, "mathit": 1, "mathcal": 1}
COMMANDS = (*_SIGNS, *_ARGUMENTS, *_TEXTS)
_TOKEN = re.compile(
    rf"\\(?:{'|'.join(_TEXTS)})\s*\{{[A-Za-z0-9 .,/-]+\}}|\\(?:left|right)\s*(?:[][()|]|\\[{{}}])|\\[A-Za-z]+|\\.|\S",
    re.S,
)
# As in Pandoc, so that "$5 or $10" stays text.
_DOLLARS = re.compile(r"(?<!\\)\$\$([^$]+)\$\$|(?<!\\)\$(?=\S)([^$]*[^$\s\\])\$(?!\d)|\\\((.+?)\\\)")
DEEPEST = 20


@dataclass(frozen=True)
class UserMath:
    latex: str

    def plain(self) -> str:
        text = re.sub(r"\\[dt]?frac\{([^{}]*)\}\{([^{}]*)\}", r"(\1)/(\2)", self.latex).replace(r"\sqrt", "√")
        text = re.sub(
            r"\\([A-Za-z]+|.)",
            lambda name: _SIGNS.get(name[1], name[1] * ("frac" in name[1] or name[1] == "binom")),
            text,
        )
        text = _shrunk(_shrunk(text, "_", SUBSCRIPTS), r"\^", SUPERSCRIPTS)
        return (
            re.sub(r"\(([^\W]+)\)(?=/)|(?<=/)\((\w)\)|\{([^\W]*)\}", r"\1\2\3", text)
            .replace("{", "(")
            .replace("}", ")")
        )


def _shrunk(text: str, mark: str, small: dict[str, str]) -> str:
    chars = re.escape("".join(small))
    return re.sub(rf"{mark}(?:\{{([{chars}]+)\}}|([{chars}]))", lambda m: "".join(small[c] for c in m[1] or m[2]), text)


def split_text(text: str) -> list[str | UserMath]:
    parts: list[str | UserMath] = []
    position = 0
    for found in _DOLLARS.finditer(text):
        latex = _as_latex(" ".join((found[1] or found[2] or found[3]).split()))
        if latex and _is_mathematics(latex):
            parts += [text[position : found.start()], UserMath(latex)]
            position = found.end()
    return [part for part in (*parts, text[position:]) if part != ""]


def _as_latex(text: str) -> str:
    signs = {char: f"\\{name} " for char, name in (MATH_SIGNS | GREEK_NAMES).items()} | {"−": "-"}
    return "".join(signs.get(char, char) for char in scripts_as_latex(text)).strip()


def _is_mathematics(latex: str) -> bool:
    """Known commands with all their arguments, balanced groups, and no double script."""
    tokens = _TOKEN.findall(latex)[::-1]

    def atom(depth: int, as_argument: bool = False) -> bool:
        token = tokens.pop() if tokens else "}"
        if token == "{" or (token.startswith(r"\left") and token[-1] in "[]()|{}" and not as_argument):
            closer = "}" if token == "{" else r"\right"
            filled = bool(tokens) and tokens[-1] != "}"
            return (
                depth < DEEPEST and filled and sequence(depth + 1) and bool(tokens) and tokens.pop().startswith(closer)
            )
        if token[1:] in _ARGUMENTS and token[0] == "\\":
            return (
                not as_argument
                and tokens[-1:] != ["["]
                and all(atom(depth + 1, True) for _ in range(_ARGUMENTS[token[1:]]))
            )
        if token[0] == "\\":
            is_word = token[1:].isalpha() and _SIGNS.get(token[1:]) == token[1:]
            return (token[1:] in _SIGNS and not (as_argument and is_word)) or (
                token[1:].startswith(_TEXTS) and token.endswith("}")
            )
        return bool(re.fullmatch(r"[A-Za-z0-9+*-]" if as_argument else r"[A-Za-z0-9+\-*/=<>()\[\]|.,;:!]", token))

    def sequence(depth: int) -> bool:
        used = "_^"
        while tokens and not closes(tokens[-1]):
            if tokens[-1] in "_^'":
                mark = tokens.pop()
                if ("^" if mark == "'" else mark) in used or not (mark == "'" or atom(depth, True)):
                    return False
                used += "^" if mark == "'" and tokens[-1:] != ["'"] else mark
            elif atom(depth):
                used = ""
            else:
                return False
        return True

    def closes(token: str) -> bool:
        return token == "}" or (token.startswith(r"\right") and not token[1:].isalpha())

    return sequence(0) and not tokens
