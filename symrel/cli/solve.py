"""symrel solve"""

from __future__ import annotations

import argparse

from symrel.api.solution import solve
from symrel.cli.common import check_outputs, deliver, given_values


def run(arguments: argparse.Namespace) -> int:
    check_outputs(arguments, [arguments.model])
    solution = solve(
        arguments.model,
        arguments.target,
        arguments.unknown,
        method=arguments.method,
        values=given_values(arguments),
        digits=arguments.digits,
    )
    return deliver(solution, arguments)
