"""The entry point: it maps each way of ending to an exit code."""

import os
import sys
import traceback
from typing import NoReturn

import click

from ..errors import InputError, Undecided
from .commands import commands
from .output import Exit, prepare_streams, say


def run(arguments: list[str] | None = None) -> int:
    """click exits 1 for usage errors and Ctrl-C, and Python for crashes: all look like verdicts."""
    try:
        with commands.make_context(
            "exactave", sys.argv[1:] if arguments is None else arguments
        ) as ctx:
            return commands.invoke(ctx)
    except click.exceptions.Exit as done:
        return done.exit_code
    except click.ClickException as error:
        error.show()
        return Exit.BAD_INPUT
    except InputError as error:
        say(f"error: {error}")
        return Exit.BAD_INPUT
    except Undecided as stop:
        say(f"undecided: {stop}")
        return Exit.UNDECIDED
    except MemoryError:
        say("undecided: out of memory")
        return Exit.UNDECIDED
    except KeyboardInterrupt:
        say("interrupted")
        return Exit.INTERRUPTED
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # for the flush at exit
        return Exit.BROKEN_PIPE
    except Exception:
        traceback.print_exc()
        say("internal error: this is a fault in exactave, and no verdict on your input")
        return Exit.FAULT


def main() -> NoReturn:
    prepare_streams()
    sys.exit(int(run()))
