"""The commands and their flags. Nothing heavy is imported here, so that --help is instant."""

from __future__ import annotations

import argparse
from typing import Any

from symrel import __version__

_FORMATS = ".pdf, .tex, .typ, .txt or .json"


def _command(commands: Any, name: str, summary: str, *examples: str) -> argparse.ArgumentParser:
    parser: argparse.ArgumentParser = commands.add_parser(
        name,
        help=summary,
        description=summary[0].upper() + summary[1:] + ".",
        epilog="example:\n" + "\n".join(f"  {example}" for example in examples),
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    return parser


def _add_output(parser: argparse.ArgumentParser, formats: str) -> None:
    group = parser.add_argument_group("output")
    group.add_argument(
        "-o", "--output", action="append", default=[], metavar="FILE", help=f"write {formats}; may be repeated"
    )
    group.add_argument(
        "--detail", choices=("brief", "lecture", "full"), default="lecture", help="how much working to show"
    )
    group.add_argument("--engine", choices=("auto", "tex", "typst"), default="auto", help="what makes the PDF")
    group.add_argument("--fragment", action="store_true", help=r"leave out the preamble of a .tex file, for \input")


def _add_model(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("model", metavar="MODEL", help="a model file, or the name of a bundled example")
    parser.add_argument("--set", action="append", default=[], metavar="NAME=FORMULA", help="give a symbol a value")
    parser.add_argument("--method", choices=("auto", "integrating-factor", "laplace"), default="auto")
    parser.add_argument("--digits", metavar="N", help="significant digits on the page (default 4)")
    parser.add_argument("--json", action="store_true", help="print the results as JSON")


def build_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="symrel",
        description="Worked, verified derivations for reliability engineering.",
        epilog="example: symrel derive load-sharing -o handout.pdf",
    )
    parser.add_argument("--version", action="version", version=f"symrel {__version__}")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND", required=True)

    derive = _command(
        commands, "derive", "derive a worked solution", "symrel derive load-sharing -q R --at 10 -o handout.pdf"
    )
    _add_model(derive)
    derive.add_argument(
        "-q", "--quantity", action="append", metavar="QUANTITY", help="what to find, such as R, MTTF or P:2"
    )
    derive.add_argument("--at", action="append", metavar="TIME", help="a time at which to evaluate")
    derive.add_argument("--numeric", action="store_true", help="put the numbers in from the start")
    derive.add_argument(
        "--assume", action="append", metavar="'A << B'", help="add the leading term under this assumption"
    )
    derive.add_argument(
        "--steady-state", choices=("balance", "determinants"), default="balance", help="how limits are found"
    )
    derive.add_argument("--sweep", action="append", default=[], metavar="NAME=A,B,C", help="tabulate over these values")
    derive.add_argument("--no-merge", action="store_true", help="do not merge states that behave alike")
    _add_output(derive, _FORMATS)

    solve = _command(
        commands,
        "solve",
        "find the value that meets a target",
        'symrel solve four-in-series "R(100) = 0.95" --for lambda',
    )
    _add_model(solve)
    solve.add_argument("target", metavar="TARGET", help="such as 'R(100) = 0.95', 'R(t) = 0.9' or 'MTTF = 5000'")
    solve.add_argument(
        "--for", dest="unknown", required=True, metavar="SYMBOL", help="the unknown: a symbol of the model, or t"
    )
    _add_output(solve, _FORMATS)

    check = _command(
        commands,
        "check",
        "check hand algebra line by line",
        "symrel check work.tex --model load-sharing",
        "symrel check class/*.md --model model.yaml -o marks.csv",
    )
    check.add_argument(
        "work", nargs="+", metavar="WORK", help="LaTeX, Markdown, a notebook, or text with one equation a line"
    )
    check.add_argument("--model", metavar="MODEL", help="the model that the working is about")
    check.add_argument("--set", action="append", default=[], metavar="NAME=FORMULA", help="give a symbol a value")
    check.add_argument("--all", action="store_true", help="list the correct lines too")
    check.add_argument("--json", action="store_true", help="print the verdicts as JSON")
    _add_output(check, "a marked-up .pdf or .html, a .csv with a row for each file, or .json")

    examples = _command(
        commands, "examples", "list the bundled examples, or print one", "symrel examples load-sharing > mine.yaml"
    )
    examples.add_argument("name", nargs="?", metavar="NAME")
    return parser
