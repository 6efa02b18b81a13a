"""symrel templates"""

from __future__ import annotations

import argparse
from pathlib import Path

from symrel.rendering.templating import copy_templates


def run(arguments: argparse.Namespace) -> int:
    print(*copy_templates(Path(arguments.folder)), sep="\n")
    return 0
