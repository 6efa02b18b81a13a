"""The programs that finish a document: the user's TeX, the Typst that comes with symrel, and Pandoc."""

from __future__ import annotations

import os
import re
import shutil
import subprocess
import tempfile
import warnings
from pathlib import Path

from symrel import progress
from symrel.errors import SymrelError, SymrelWarning
from symrel.rendering.glyphs import warn_of_missing

TEX_SECONDS = 120
# Each of these would find a meaning in users' text.
_UNWANTED_IN_PANDOC = (
    "raw_html",
    "raw_tex",
    "smart",
    "citations",
    "implicit_figures",
    "yaml_metadata_block",
    "fancy_lists",
    "example_lists",
    "superscript",
)


def has_tex() -> bool:
    return shutil.which("pdflatex") is not None


def run_tex(source: str) -> bytes:
    if not has_tex():
        raise SymrelError("pdflatex was not found.", "Install TeX Live, or use --engine typst.")
    progress.report("running pdflatex")
    command = ["pdflatex", "-no-shell-escape", "-interaction=nonstopmode", "-halt-on-error", "handout.tex"]
    with tempfile.TemporaryDirectory(prefix="symrel-") as name:
        folder = Path(name)
        (folder / "handout.tex").write_text(source, encoding="utf-8", errors="replace")
        # The first pass finds the equation numbers, and the second prints the references to them.
        for extra in (["-draftmode"], []):
            try:
                done = subprocess.run(
                    [command[0], *extra, *command[1:]],
                    cwd=folder,
                    env={**os.environ, "openin_any": "p", "openout_any": "p"},
                    stdin=subprocess.DEVNULL,
                    capture_output=True,
                    timeout=TEX_SECONDS,
                )
            except (OSError, subprocess.TimeoutExpired) as error:
                raise SymrelError(f"pdflatex did not run to its end: {error}.", "Use --engine typst.") from None
            if done.returncode:
                complaint = re.search(r"^! (.*)", done.stdout.decode(errors="replace"), re.M)
                raise SymrelError(
                    f"pdflatex failed: {complaint[1] if complaint else 'it gave no reason.'}", "Use --engine typst."
                )
        if not (folder / "handout.pdf").is_file():
            raise SymrelError("pdflatex wrote no PDF.", "Use --engine typst.")
        return (folder / "handout.pdf").read_bytes()


def run_typst(source: str, kind: str = "pdf") -> bytes:
    import typst

    progress.report("typesetting")
    warn_of_missing(source)

    # An empty root leaves the document no file to read.
    with tempfile.TemporaryDirectory(prefix="symrel-") as root:
        try:
            return bytes(
                typst.compile(
                    source.encode(errors="replace"), root=root, format=kind, ignore_system_fonts=True, ppi=200
                )
            )
        except typst.TypstError as error:
            raise SymrelError(f"Typst failed: {error}.") from None


def run_pandoc(markdown: str) -> bytes:
    try:
        import pypandoc

        program = pypandoc.get_pandoc_path()
    except (ImportError, OSError):
        program = shutil.which("pandoc")
    if program is None:
        raise SymrelError("Word output needs Pandoc.", "Install symrel with its extra: pip install '.[word]'.")
    reading = "-".join(("markdown", *_UNWANTED_IN_PANDOC))
    done = subprocess.run(
        [program, "--sandbox", "-f", reading, "-t", "docx", "-o", "-"],
        input=markdown.encode(errors="replace"),
        capture_output=True,
    )
    complaint = " ".join(done.stderr.decode(errors="replace").split())[:300]
    if done.returncode:
        raise SymrelError(f"Pandoc failed: {complaint}")
    if complaint:
        warnings.warn(f"Pandoc says: {complaint}", SymrelWarning, stacklevel=2)
    return done.stdout
