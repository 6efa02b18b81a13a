"""symrel solve"""

from __future__ import annotations

import argparse

from symrel.api.solution import solve
from symrel.cli.common import assignments, check_outputs, deliver


def run(arguments: argparse.Namespace) -> int:
    check_outputs(arguments, [arguments.model])
    solution = solve(
        arguments.model,
        arguments.target,
        arguments.unknown,
        method=arguments.method,
        values=assignments("--set", arguments.set),
        digits=arguments.digits,
    )
    return deliver(solution, arguments)
