"""symrel derive"""

from __future__ import annotations

import argparse

from symrel.api.solution import derive
from symrel.cli.common import check_outputs, deliver, given_values


def run(arguments: argparse.Namespace) -> int:
    check_outputs(arguments, [arguments.model])
    solution = derive(
        arguments.model,
        *arguments.quantity or (),
        method=arguments.method,
        numeric=arguments.numeric,
        values=given_values(arguments),
        steady_state=arguments.steady_state,
        merge=not arguments.no_merge,
        assume=arguments.assume,
        times=arguments.at,
        digits=arguments.digits,
    )
    return deliver(solution, arguments)
