"""The bundled model files."""

from __future__ import annotations

from pathlib import Path

_FOLDER = Path(__file__).parent


def example_names() -> list[str]:
    return sorted(path.stem for path in _FOLDER.glob("*.yaml"))


def example_path(name: str) -> Path:
    return _FOLDER / f"{name}.yaml"
