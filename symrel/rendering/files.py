"""Writes output so that an existing file is replaced only by a complete new one."""

from __future__ import annotations

import os
import shutil
from pathlib import Path

from symrel.errors import SymrelError


def write_whole(path: Path, data: bytes) -> None:
    target = Path(os.path.realpath(path))
    draft = target.with_name(f".symrel-{os.getpid()}.part")
    try:
        try:
            draft.write_bytes(data)
            if target.is_file():
                shutil.copymode(target, draft)
            os.replace(draft, target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise SymrelError(f"Cannot write {path}: {error.strerror}.") from None
