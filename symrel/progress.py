"""Lets long work say what it is doing. Nothing listens, unless the command line has started the work."""

from __future__ import annotations

from collections.abc import Callable

listeners: list[Callable[[str, bool], None]] = []


def report(activity: str, fresh_time: bool = False) -> None:
    """With `fresh_time`, a separate piece of work begins, which gets the whole time limit for itself."""
    for listener in listeners:
        listener(activity, fresh_time)
