"""symrel plot"""

from __future__ import annotations

import argparse
from pathlib import Path

from symrel.api.plots import plots_for
from symrel.cli.common import assignments
from symrel.rendering.figures.pictures import save_plots


def run(arguments: argparse.Namespace) -> int:
    plots = plots_for(arguments.models, arguments.quantity or ["R"], assignments("--set", arguments.set))
    for output in arguments.output:
        save_plots(plots, Path(output))
    return 0
