"""Runs the Jinja templates."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import jinja2

from symrel.rendering import terminal
from symrel.rendering.dialects import Dialect, Latex, Plain, Typst
from symrel.rendering.figures.shapes import Point

_PACKAGE = Path(__file__).resolve().parent.parent
# A wheel carries the templates inside the package; a checkout keeps them beside it.
BUNDLED = _PACKAGE / "templates" if (_PACKAGE / "templates").is_dir() else _PACKAGE.parent / "templates"
DIALECTS: dict[str, Callable[[], Dialect]] = {".tex": Latex, ".typ": Typst, ".txt": Plain}


def _coordinates(point: Point) -> str:
    return f"{round(point.real, 2) + 0:g},{round(point.imag, 2) + 0:g}"


@cache
def _environment(suffix: str) -> jinja2.Environment:
    # TeX is full of braces and percent signs, so the usual delimiters would be read into it.
    environment = jinja2.Environment(
        "<%",
        "%>",
        "<<",
        ">>",
        "<#",
        "#>",
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
        undefined=jinja2.StrictUndefined,
        loader=jinja2.FileSystemLoader(BUNDLED),
    )
    dialect = DIALECTS[suffix]()
    environment.filters |= {"words": dialect.words, "left": dialect.left, "right": dialect.right, "xy": _coordinates}
    environment.filters |= {
        "wrapped": terminal.wrapped,
        "formula_lines": terminal.formula_lines,
        "table_lines": terminal.table_lines,
    }
    return environment


def render(name: str, **context: Any) -> str:
    """`name` is that of a template without its .j2, such as handout.tex."""
    return _environment(Path(name).suffix).get_template(f"{name}.j2").render(**context)
