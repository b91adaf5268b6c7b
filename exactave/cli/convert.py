"""`exactave convert`."""

from pathlib import Path
from typing import Any

import click

from ..safety.files import write_json
from . import options
from .output import Exit, say, show


@click.command()
@options.problem
@click.option("--x0", metavar="LIST", help="A start for GNM to include.")
@click.option(
    "-o",
    "--output",
    type=click.Path(path_type=Path, dir_okay=False),
    metavar="FILE",
    help="Write to FILE instead of standard output.",
)
@options.as_json
def convert(output: Path | None, as_json: bool, **given: Any) -> Exit:
    """Write any input as canonical problem JSON, which proofs_check reads."""
    source = options.read_input(given, output=output)
    for note in source.problem.notes:
        say(f"note: {note}")
    if output is None:
        show(source.problem, as_json=True)
    else:
        write_json(output, source.problem.to_json())
    return Exit.PROVED
