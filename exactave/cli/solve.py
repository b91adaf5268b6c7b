"""`exactave solve`."""

from pathlib import Path
from typing import Any

import click

from ..errors import Interrupted
from . import options
from .output import Exit, progress_bar, show


@click.command()
@options.problem
@click.option("--all", "find_all", is_flag=True, help="Decide the whole solution set.")
@options.certificate
@options.time_limit
@click.option(
    "--workers",
    type=click.IntRange(min=1),
    default=1,
    metavar="N",
    help="Search in N local processes.",
)
@click.option("--scheduler", metavar="ADDRESS", help="Search on the Dask cluster at ADDRESS.")
@options.as_json
def solve(
    find_all: bool,
    certificate: Path | None,
    time_limit: float | None,
    workers: int,
    scheduler: str | None,
    as_json: bool,
    **given: Any,
) -> Exit:
    """Solve exactly, or prove that there is no solution."""
    from .. import api

    source = options.read_input(given, certificate)
    try:
        with progress_bar() as progress:
            result = api.solve(
                source.problem,
                all=find_all,
                time_limit=time_limit,
                workers=workers,
                scheduler=scheduler,
                progress=progress,
            )
        proved = result.complete or (result.status == "exists" and not find_all)
        code = Exit.PROVED if proved else Exit.UNDECIDED
    except Interrupted as stop:
        result, code = stop.result, Exit.INTERRUPTED
    show(result, as_json)
    source.save_certificate(certificate, lambda: result.certificate)
    return code
