"""The commands, one a module. Each returns its exit code."""

import click

from ..version import __version__
from .certify import certify
from .classify import classify
from .convert import convert
from .gnm import gnm
from .iterate import iterate
from .solve import solve
from .verify import verify


@click.group(
    commands=[verify, solve, gnm, iterate, classify, certify, convert],
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
@click.version_option(__version__, prog_name="exactave")
def commands() -> None:
    """Exact, checkable answers about absolute value equations, Ax - |x| = b.

    Start with: exactave verify ex2

    PROBLEM is a file, - for standard input, or a built-in name (ex2 to ex5).

    Exit codes: 0 proved; 1 refuted or rejected, or an iteration failed; 2 bad input; 3 undecided.
    """
