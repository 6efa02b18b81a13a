"""Checks many files side by side, each in a process that can be stopped, so that one slow file holds up no other."""

from __future__ import annotations

import multiprocessing
import os
import time
from collections.abc import Callable, Sequence
from multiprocessing.connection import Connection, wait
from typing import Any

from symrel import progress
from symrel.checking.claims import CheckedFile
from symrel.checking.files import check_file
from symrel.checking.truth import Truth


def _work(path: str, truth: Truth | None, sender: Connection) -> None:
    progress.listeners.clear()
    sender.send(check_file(path, truth))


def check_files(
    paths: Sequence[str], truth: Truth | None, seconds: float, done: Callable[[], None] = lambda: None
) -> list[CheckedFile]:
    if len(paths) == 1 or "fork" not in multiprocessing.get_all_start_methods():
        return [check_file(path, truth) for path in paths]
    if truth:
        truth.solve_ahead()
    context = multiprocessing.get_context("fork")
    waiting = list(enumerate(paths))[::-1]
    running: dict[Any, tuple[int, Any, float]] = {}
    results: dict[int, CheckedFile] = {}
    try:
        while waiting or running:
            while waiting and len(running) < (os.cpu_count() or 1):
                position, path = waiting.pop()
                receiver, sender = context.Pipe(duplex=False)
                process = context.Process(target=_work, args=(path, truth, sender))
                process.start()
                sender.close()
                running[receiver] = position, process, time.monotonic() + seconds
            ready = wait(list(running), timeout=0.2)
            for receiver, (position, process, deadline) in list(running.items()):
                if receiver in ready or time.monotonic() > deadline:
                    results[position] = (
                        _collect(receiver, paths[position])
                        if receiver in ready
                        else CheckedFile(paths[position], problem=f"It took longer than {seconds:g} seconds.")
                    )
                    process.kill()
                    process.join()
                    running.pop(receiver)
                    receiver.close()
                    done()
    finally:
        for _, process, _ in running.values():
            process.kill()
    return [results[position] for position in range(len(paths))]


def _collect(receiver: Connection, path: str) -> CheckedFile:
    try:
        result: CheckedFile = receiver.recv()
    except EOFError:
        return CheckedFile(path, problem="The check of this file broke off.")
    return result
