"""Runs a command, and turns whatever stops it into one message and an exit status."""

from __future__ import annotations

import argparse
import io
import os
import sys
import warnings
from collections.abc import Sequence
from importlib import import_module

from symrel.cli.arguments import build_parser
from symrel.errors import SymrelError, SymrelWarning

REFUSED = 2
INTERRUPTED = 130


def run(arguments: argparse.Namespace) -> int:
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", SymrelWarning)
        try:
            status: int = import_module(f"symrel.cli.{arguments.command}").run(arguments)
            sys.stdout.flush()
        except SymrelError as error:
            print(f"symrel: {error}", file=sys.stderr)
            status = REFUSED
        except KeyboardInterrupt:
            status = INTERRUPTED
        except BrokenPipeError:  # the reader, such as `head`, has all that it wants
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            status = 0
    for message in dict.fromkeys(
        str(warning.message) for warning in caught if issubclass(warning.category, SymrelWarning)
    ):
        print(f"symrel: warning: {message}", file=sys.stderr)
    return status


def main(argv: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    return run(build_parser().parse_args(argv))
