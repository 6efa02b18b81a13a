"""Runs a command, and turns whatever stops it into one message and an exit status."""

from __future__ import annotations

import argparse
import io
import math
import os
import sys
import warnings
from collections.abc import Sequence
from importlib import import_module

from symrel.cli.arguments import build_parser
from symrel.cli.supervisor import INTERRUPTED, REFUSED, clear_progress, supervised
from symrel.errors import SymrelError, SymrelWarning


def run(arguments: argparse.Namespace) -> int:
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", SymrelWarning)
        try:
            status: int = import_module(f"symrel.cli.{arguments.command}").run(arguments)
            sys.stdout.flush()
        except SymrelError as error:
            clear_progress()
            print(f"symrel: {error}", file=sys.stderr)
            status = REFUSED
        except KeyboardInterrupt:
            status = INTERRUPTED
        except BrokenPipeError:  # the reader, such as `head`, has all that it wants
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            status = 0
    clear_progress()
    for message in dict.fromkeys(
        str(warning.message) for warning in caught if issubclass(warning.category, SymrelWarning)
    ):
        print(f"symrel: warning: {message}", file=sys.stderr)
    return status


def _guarded(arguments: argparse.Namespace) -> int:
    try:
        return run(arguments)
    except (MemoryError, RecursionError):
        print("symrel: The work is too large: it ran out of memory, or nests too deeply.", file=sys.stderr)
    except Exception:
        import traceback

        traceback.print_exc()
        print("symrel: This is a fault in symrel, not in your input.", file=sys.stderr)
    return REFUSED


def main(argv: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    arguments = build_parser().parse_args(argv)
    # A class's files each have a time limit of their own, and a progress bar.
    is_class = len(getattr(arguments, "work", ())) > 1
    return supervised(
        lambda: _guarded(arguments),
        math.inf if is_class else arguments.timeout,
        getattr(arguments, "output", ()),
        is_class,
    )
