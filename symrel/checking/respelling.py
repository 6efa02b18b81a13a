"""Rewrites the field's idioms, such as FIT, E[T] or R²(t), into spellings that the formula parser reads."""

from __future__ import annotations

import re

GAP = r"(?:[\s&~]|\\q?quad|\\[,;:! ]|\\\\(?:\[[^\]]*\])?)"
_MEAN_LIFE = re.compile(r"(?:\\\w+\{E\}|(?<![\w\\])E)\s*(?:\\left)?[\[(]\s*T\s*(?:\\right)?[\])]")
_LIFE_EVENT = re.compile(
    r"(?:\\Pr|\\\w+\{Pr?\}|(?<![\w\\])Pr?)\s*(?:\\left)?(?:[\[(]|\\\{)\s*T\s*"
    r"(?:(?P<longer>>|≥|\\geq?\b)|<|≤|\\leq?\b)\s*(?P<time>t|[\d.]+)\s*(?:\\right)?(?:[\])]|\\\})"
)
_RAISED_FUNCTION = re.compile(
    r"(?P<name>(?<![A-Za-z])[PRFAUQ](?:_\w|_\{\w{1,12}\})?)(?P<power>\^[\dnk]|\^\{[\dnk-]{1,5}\}|[²³])(?P<argument>\([ts]\))"
)


def in_usual_spelling(text: str, is_plain: bool) -> str:
    text = re.sub(
        r"\\(?:SI|qty)\s*\{([^{}]*)\}\s*\{([^{}]*)\}", lambda q: rf"{q[1]} \text{{{q[2].replace(chr(92), ' ')}}}", text
    )
    text = re.sub(
        rf"(?<=\d){GAP}{{0,4}}(?:FITs?\b|\\(?:text|mathrm)\{{ ?FITs?\}})", r" \\times 10^{-9} \\text{per hour}", text
    )
    text = re.sub(r"(?:\.{3}|…)\s*\(\d+\)\s*$|[✓✔∎□]\s*$|\\(?:checkmark|qed(?:here)?)\s*$", "", text)
    text = _MEAN_LIFE.sub(" MTTF ", text)
    text = _LIFE_EVENT.sub(lambda event: f" {'R' if event['longer'] else 'F'}({event['time']})", text)
    text = _RAISED_FUNCTION.sub(r"\g<name>\g<argument>\g<power>", text)
    if is_plain:
        text = re.sub(r"(?<=\d)\s?x\s?(?=\d)", "*", re.sub(r"\bRs\b", "R_s", text))
        text = re.sub(r"(?<=\S)\s+(?:be|is|as|which|by|because|from)\s[A-Za-z ,.()\d]*$", "", text)
    return text
