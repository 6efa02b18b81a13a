"""Makes a document in the format that a file name asks for."""

from __future__ import annotations

import math
import warnings
from collections.abc import Callable
from pathlib import Path

from symrel.errors import SymrelError, SymrelWarning
from symrel.rendering import engines
from symrel.rendering.composing import Composer
from symrel.rendering.document import Document
from symrel.rendering.files import write_whole
from symrel.rendering.printing.latex_text import MissingInLatex
from symrel.rendering.style import Style
from symrel.rendering.templating import render

# Formulas are broken for the width of each format, so a document is composed anew for each.
Source = Callable[[Composer], Document]


def as_text(source: Source, style: Style) -> str:
    return render("handout.txt", document=source(Composer(style, math.inf)), style=style)


def as_latex(source: Source, style: Style) -> str:
    return render("handout.tex", document=source(Composer(style, style.room)), style=style)


def as_typst(source: Source, style: Style) -> str:
    return render("handout.typ", document=source(Composer(style, style.room)), style=style)


def as_pdf(source: Source, style: Style) -> bytes:
    if style.fragment:
        raise SymrelError("A fragment is not a whole document, so it cannot become a PDF.", "Write it to a .tex file.")
    if style.engine == "tex":
        return engines.run_tex(as_latex(source, style))
    if style.engine == "auto" and engines.has_tex():
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("error", MissingInLatex)
                return engines.run_tex(as_latex(source, style))
        except MissingInLatex:
            pass  # Typst's fonts cover more scripts
        except SymrelError as error:
            warnings.warn(f"{error.cause} The PDF was made with Typst instead.", SymrelWarning, stacklevel=2)
    return engines.run_typst(as_typst(source, style))


WRITERS: dict[str, Callable[[Source, Style], str | bytes]] = {
    ".pdf": as_pdf,
    ".tex": as_latex,
    ".typ": as_typst,
    ".txt": as_text,
}


def check_target(path: Path, suffixes: tuple[str, ...] = ()) -> None:
    known = (*WRITERS, *suffixes)
    if path.suffix.lower() not in known:
        raise SymrelError(f"Cannot tell a format from the name {path}.", f"End it in one of {', '.join(known)}.")
    if not path.parent.is_dir():
        raise SymrelError(f"Cannot write {path}: the folder {path.parent} does not exist.")


def save(source: Source, path: Path, style: Style) -> None:
    check_target(path)
    content = WRITERS[path.suffix.lower()](source, style)
    write_whole(path, content.encode() if isinstance(content, str) else content)
