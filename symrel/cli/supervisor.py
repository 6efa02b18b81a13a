"""Runs a command in a child process, which the time limit and Ctrl-C can stop even inside a long native call."""

from __future__ import annotations

import contextlib
import math
import os
import select
import signal
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NoReturn

from symrel import limits, progress

REFUSED = 2
INTERRUPTED = 130
QUIET_SECONDS = 1
# Where lines cannot be redrawn, a new one comes no more often than this.
SECONDS_BETWEEN_LINES = 5
_ADVICE = (
    "Ask for fewer quantities, give values and add --numeric, or ask for MTTF or a steady state, which need no roots."
)


def _out_of_time(seconds: float, activity: str) -> int:
    print(
        f"symrel: Stopped after {seconds:g} seconds while {activity}. {_ADVICE} --timeout allows longer.",
        file=sys.stderr,
    )
    return REFUSED


def supervised(work: Callable[[], int], seconds: float, outputs: Sequence[str], quiet: bool = False) -> int:
    """`seconds` may be infinite. With `quiet`, the work shows its own progress."""
    if not hasattr(os, "fork"):
        return _with_watchdog(work, seconds)
    reading, writing = os.pipe()
    with tempfile.TemporaryDirectory(prefix="symrel-") as scratch:
        if (child := os.fork()) == 0:
            os.close(reading)
            _run_child(work, seconds, writing, scratch)
        os.close(writing)
        with contextlib.suppress(OSError):
            os.setpgid(child, child)
        signal.signal(signal.SIGTERM, signal.default_int_handler)
        try:
            return _watch(child, reading, seconds, quiet)
        except KeyboardInterrupt:
            return INTERRUPTED
        finally:
            with contextlib.suppress(OSError):
                os.killpg(child, signal.SIGKILL)
                os.waitpid(child, 0)
            for output in outputs:
                with contextlib.suppress(OSError, ValueError):
                    (Path(output).parent / f".symrel-{child}.part").unlink()


def _run_child(work: Callable[[], int], seconds: float, pipe: int, scratch: str) -> NoReturn:
    import resource

    def tell(activity: str, fresh_time: bool) -> None:
        os.write(pipe, f"{int(fresh_time)}{activity}\n".encode(errors="replace"))
        if fresh_time and seconds < 1e6:
            signal.alarm(math.ceil(seconds) + 5)  # ends the child even if its parent has been killed

    status = REFUSED
    try:
        os.setpgid(0, 0)
        tempfile.tempdir = scratch
        with contextlib.suppress(OSError, ValueError):  # a lower cap is in force already
            resource.setrlimit(resource.RLIMIT_DATA, (limits.MEMORY_BYTES, limits.MEMORY_BYTES))
        progress.listeners.append(tell)
        progress.report("reading the input", fresh_time=True)
        status = work()
        sys.stdout.flush()
        sys.stderr.flush()
    finally:
        os._exit(status)


def _watch(child: int, pipe: int, seconds: float, quiet: bool) -> int:
    began = renewed = time.monotonic()
    activity, shown_at, redraws = "starting", None, sys.stderr.isatty()
    while True:
        if select.select([pipe], [], [], 0.1)[0]:
            if not (news := os.read(pipe, 65536)):
                break
            for line in news.decode(errors="replace").splitlines():
                activity, renewed = line[1:], time.monotonic() if line[0] == "1" else renewed
        now = time.monotonic()
        if now - renewed > seconds:
            print("\r\x1b[K" * redraws, end="", file=sys.stderr)
            return _out_of_time(seconds, activity)
        if (
            activity
            and not quiet
            and now - began > QUIET_SECONDS
            and (redraws or now - (shown_at or -math.inf) > SECONDS_BETWEEN_LINES)
        ):
            # The cursor goes back to the start, so that whatever the command prints next covers the line.
            line = f"symrel: {activity} ({now - began:.0f} s)"
            print(f"\x1b[K{line}\r" if redraws else f"{line}\n", end="", file=sys.stderr, flush=True)
            shown_at = now
    status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
    if status < 0:
        print(
            f"symrel: The work broke off while {activity}, most likely for lack of memory. {_ADVICE}", file=sys.stderr
        )
    return REFUSED if status < 0 else status


def clear_progress() -> None:
    """Call before printing, to stop the progress line and wipe it."""
    progress.report("")
    if progress.listeners and sys.stderr.isatty():
        print("\x1b[K", end="", file=sys.stderr, flush=True)


def _with_watchdog(work: Callable[[], int], seconds: float) -> int:
    """Without fork, a thread keeps the time. It has to wait for a native call to return."""
    watchdog = threading.Timer(min(seconds, threading.TIMEOUT_MAX), lambda: os._exit(_out_of_time(seconds, "working")))
    watchdog.daemon = True
    watchdog.start()
    try:
        return work()
    finally:
        watchdog.cancel()
