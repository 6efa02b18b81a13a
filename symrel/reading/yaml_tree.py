"""YAML or JSON as a tree in which every scalar is text and every value remembers its line."""

from __future__ import annotations

import json
import re
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import yaml

from symrel import limits
from symrel.errors import SymrelError, excerpt, suggestion

_LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)


class Text(str):
    line: int | None = None
    file: str | None = None

    def part(self, text: str) -> Text:
        """A piece of this text, from the same place."""
        return placed(Text(text), self.line, self.file)


class Items(list[Any]):
    line: int | None = None
    file: str | None = None


class Entries(dict[Text, Any]):
    line: int | None = None
    file: str | None = None


def placed(value: Any, line: int | None, file: str | None) -> Any:
    value.line, value.file = line, file
    return value


def read_tree(text: str, file: str | None) -> Any:
    text = re.sub(r"(?m)^```\w*$", "", text)  # the fence of a block that was pasted from Markdown
    level = min(map(len, re.findall(r"(?m)^ +(?=\S)", text)), default=2)
    is_mixed = bool(re.search(r"(?m)^ +\S", text) and re.search(r"(?m)^ *\t\s*\S", text))
    text = re.sub(r"(?m)^[ \t]*\t[ \t]*", lambda indent: indent[0].expandtabs(level), text).replace("\t", " ")
    try:
        return _Builder(yaml.parse(_without_surrogates(text), Loader=_LOADER), file).document()
    except yaml.YAMLError as error:
        mark = getattr(error, "context_mark", None) or getattr(error, "problem_mark", None)
        problem = getattr(error, "problem", None) or getattr(error, "reason", "it cannot be parsed")
        if "block mapping" in (getattr(error, "context", None) or "") or "block collection" in str(error):
            mark = getattr(error, "problem_mark", mark)
        place = placed(Text(), mark.line + 1 if mark else None, file)
        if "nesting depth" in problem:
            raise SymrelError(f"The file is nested more than {limits.YAML_NESTING} deep.", at=place) from None
        fix = "Some lines are indented with tabs and some with spaces. Use one or the other." if is_mixed else None
        raise SymrelError(f"This is not valid YAML: {problem}.", fix or _likely_fix(problem), at=place) from None


def _without_surrogates(text: str) -> str:
    """JSON writes a character beyond U+FFFF as two escapes, which YAML refuses."""
    return re.sub(r"(?i)\\ud[89ab][0-9a-f]{2}\\ud[c-f][0-9a-f]{2}", lambda pair: json.loads(f'"{pair[0]}"'), text)


def _likely_fix(problem: str) -> str:
    if "escape" in problem or "hexdecimal" in problem:
        return "Put LaTeX in single quotes or none: inside double quotes a backslash starts an escape."
    if "mapping values" in problem:
        return "If the text holds a colon, put it in single quotes; otherwise check the indentation."
    return "Check the indentation, that each colon has a space after it, and that brackets and quotes are closed."


class _Builder:
    """Builds from events, so that nesting and aliases are counted before they can exhaust the stack or the memory."""

    def __init__(self, events: Iterable[Any], file: str | None) -> None:
        self.events: Iterator[Any] = iter(events)
        self.file = file
        self.anchors: dict[str, tuple[Any, int]] = {}
        self.count = 0
        self.aliases = 0

    def document(self) -> Any:
        trees = [
            self.value(next(self.events), 0) for event in self.events if isinstance(event, yaml.DocumentStartEvent)
        ]
        trees = [tree for tree in trees if tree != ""]
        if len(trees) > 1:
            raise SymrelError(
                "The file holds more than one YAML document.", "Remove the '---' between them.", at=trees[1]
            )
        return trees[0] if trees else placed(Text(), None, self.file)

    def value(self, event: Any, depth: int) -> Any:
        place = placed(Text(getattr(event, "value", "")), event.start_mark.line + 1, self.file)
        before, self.count = self.count, self.count + 1
        if depth > limits.YAML_NESTING:
            raise SymrelError(f"The file is nested more than {limits.YAML_NESTING} deep.", at=place)
        if isinstance(event, yaml.AliasEvent):
            return self.alias(str(event.anchor), place)
        result: Any = place
        if isinstance(event, yaml.SequenceStartEvent):
            result = placed(Items(self.children(depth)), place.line, self.file)
        elif isinstance(event, yaml.MappingStartEvent):
            result = placed(self.entries(self.children(depth)), place.line, self.file)
        if event.anchor:
            self.anchors[event.anchor] = result, self.count - before
        return result

    def children(self, depth: int) -> Iterator[Any]:
        while not isinstance(event := next(self.events), yaml.CollectionEndEvent):
            yield self.value(event, depth + 1)

    def alias(self, anchor: str, place: Text) -> Any:
        if anchor not in self.anchors:
            raise SymrelError(
                f"The alias *{anchor} has no anchor before it.", "If it is text, put it in quotes.", at=place
            )
        tree, size = self.anchors[anchor]
        self.count += size
        self.aliases += 1
        if self.count > limits.YAML_VALUES or self.aliases > limits.YAML_ALIASES:
            raise SymrelError(
                f"The aliases pass the limit of {limits.YAML_ALIASES:,} uses or {limits.YAML_VALUES:,} values.",
                at=place,
            )
        return tree

    def entries(self, children: Iterator[Any]) -> Entries:
        entries, inherited = Entries(), Entries()
        lines: dict[str, int | None] = {}
        for key, value in zip(children, children, strict=True):
            if not isinstance(key, Text):
                raise SymrelError(
                    "A key must be plain text.",
                    "If braces or brackets are part of a formula, put it in quotes.",
                    at=key,
                )
            if key == "<<" and isinstance(value, Entries):
                inherited.update(value)
            elif key in entries:
                fix = "Write it once, with the sum of the rates." if "->" in key else "Remove one of them."
                raise SymrelError(f"{excerpt(key)} is given twice (first on line {lines[key]}).", fix, at=key)
            else:
                entries[key], lines[key] = value, key.line
        return Entries(inherited | entries)


def fields(tree: Any, allowed: Iterable[str], what: str) -> dict[str, Any]:
    """The entries of a mapping under their proper keys, whatever the letter case. Empty entries are left out."""
    if not isinstance(tree, Mapping):
        raise SymrelError(f"{what} must be a mapping of keys to values.", "Write lines such as 'key: value'.", at=tree)
    proper = {key.lower(): key for key in allowed}
    found: dict[str, Any] = {}
    for key, value in tree.items():
        name = proper.get(re.sub(r"[\s-]+", "_", str(key).strip().lower()))
        if name is None:
            raise SymrelError(
                f"{what} has the unknown key {excerpt(key)}.", suggestion(str(key), proper.values(), "keys"), at=key
            )
        if name in found:
            raise SymrelError(f"'{name}' is given twice.", "Remove one of them.", at=key)
        found[name] = value
    return {name: value for name, value in found.items() if not (isinstance(value, str) and value in ("", "null", "~"))}
