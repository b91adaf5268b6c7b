"""The commands. Each returns its exit code."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from ..errors import InputError, Interrupted
from ..paper.targets import TARGETS, template
from ..safety.files import json_text, write_json
from ..version import __version__
from . import options
from .output import Exit, progress_bar, say, show


@click.group(context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100})
@click.version_option(__version__, prog_name="exactave")
def commands() -> None:
    """Exact, checkable answers about absolute value equations, Ax - |x| = b.

    Start with: exactave verify ex2

    PROBLEM is a file, - for standard input, or a built-in name (ex2 to ex5).

    Exit codes: 0 proved; 1 refuted or rejected, or GNM failed; 2 bad input; 3 undecided.
    """


@commands.command()
@click.argument("target", required=False)
@click.option(
    "--n", "sizes", multiple=True, metavar="N", help="Run other sizes, such as 7 or 7,6001."
)
@click.option(
    "--report",
    "reports",
    multiple=True,
    metavar="FILE",
    type=click.Path(path_type=Path, dir_okay=False),
    help="Write a report: FILE.md, FILE.tex or FILE.html.",
)
@click.option(
    "--certificates",
    type=click.Path(path_type=Path, file_okay=False),
    metavar="DIR",
    help="Write each problem and its certificate.",
)
@click.option("--template", "wants_template", is_flag=True, help="Print a commented claims file.")
@options.time_limit
@options.reading
@options.as_json
def verify(
    target: str | None,
    sizes: tuple[str, ...],
    reports: tuple[Path, ...],
    certificates: Path | None,
    wants_template: bool,
    as_json: bool,
    **given: Any,
) -> Exit:
    """Audit a paper's claims.

    TARGET is a claims file or a built-in name; without it, the built-in ones are listed. The time
    limit holds for each claim.
    """
    if wants_template:
        print(json_text({"template": template()}) if as_json else template().rstrip())
        return Exit.PROVED
    if target is None:
        if sizes or reports or certificates:
            raise click.UsageError("these options need a TARGET")
        listing = "\n".join(f"{name:9} {summary}" for name, summary in TARGETS.items())
        print(
            json_text({"targets": TARGETS})
            if as_json
            else f"{listing}\n\nOr give a claims file; --template prints one to start from."
        )
        return Exit.PROVED
    from .. import api
    from ..report.export import renderer

    typed = [size.strip() for text in sizes for size in text.split(",")]
    if not all(size.isascii() and size.isdigit() and len(size) < 20 for size in typed):
        raise InputError("--n: expected whole numbers, such as 7 or 7,6001")
    for path in reports:
        renderer(path)
    options.protect([target], *reports)
    with progress_bar() as progress:
        result = api.verify(target, n=list(map(int, typed)), progress=progress, **given)
    show(result, as_json)
    for path in reports:
        result.write_report(path)
    if certificates is not None:
        say(
            f"{result.write_certificates(certificates)} certificates are in {certificates}; "
            "re-check each with: python -m proofs_check NAME.problem.json NAME.certificate.json"
        )
    return Exit.REFUTED if "refuted" in result.counts else Exit.PROVED if result else Exit.UNDECIDED


@commands.command()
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


@commands.command()
@options.problem
@click.option(
    "--x0", metavar="LIST", help="The start, such as 1,-1. Default: the file's, else ones."
)
@click.option("--all-starts", is_flag=True, help="Try all 3^n sign patterns, and show the worst.")
@click.option(
    "--max-iterations",
    type=click.IntRange(min=0),
    metavar="K",
    help="Default: 1000, or 2n + 2 if that is more.",
)
@options.certificate
@options.time_limit
@options.as_json
def gnm(
    all_starts: bool,
    max_iterations: int | None,
    certificate: Path | None,
    time_limit: float | None,
    as_json: bool,
    **given: Any,
) -> Exit:
    """Run the generalized Newton method, and show every exact iterate."""
    from .. import api

    if all_starts and given["x0"] is not None:
        raise click.UsageError("give either --x0 or --all-starts, not both")
    source = options.read_input(given, certificate)
    result = api.gnm(
        source.problem, all_starts=all_starts, max_iterations=max_iterations, time_limit=time_limit
    )
    show(result, as_json)
    source.save_certificate(certificate, lambda: result.certificate)
    return {"solved": Exit.PROVED, "limit": Exit.UNDECIDED}.get(result.outcome, Exit.REFUTED)


@commands.command()
@options.problem
@click.option(
    "--norm-bound",
    "norm_bounds",
    multiple=True,
    metavar="C",
    help="Compare the 2-norm of the inverse with C too.",
)
@click.option(
    "--every-b",
    is_flag=True,
    help="Decide whether every b has exactly one solution, even if that takes 2^n steps.",
)
@options.time_limit
@options.as_json
def classify(
    norm_bounds: tuple[str, ...],
    every_b: bool,
    time_limit: float | None,
    as_json: bool,
    **given: Any,
) -> Exit:
    """Say which conditions the matrix meets, and what follows."""
    from .. import api

    problem = options.read_input(given).problem
    with progress_bar() as progress:
        result = api.classify(
            problem,
            norm_bounds=norm_bounds,
            every_b=every_b,
            time_limit=time_limit,
            progress=progress,
        )
    show(result, as_json)
    return Exit.UNDECIDED if result.undecided else Exit.PROVED


@commands.command()
@options.problem
@click.option("--x", "candidate", required=True, metavar="FILE_OR_LIST", help="The candidate.")
@click.option(
    "--tolerance",
    default="1e-6",
    show_default=True,
    metavar="T",
    help="The error allowed, relative to max(1, the solution's max norm).",
)
@options.certificate
@options.time_limit
@options.as_json
def certify(
    tolerance: str, certificate: Path | None, time_limit: float | None, as_json: bool, **given: Any
) -> Exit:
    """Judge an approximate solution from a floating-point solver."""
    from .. import api
    from ..readers.assemble import load_vector

    source = options.read_input(given, certificate)
    x = load_vector("x", given["candidate"], source.reading, source.problem.n)
    problem = replace(source.problem, notes=tuple(source.reading.notes))
    result = api.certify(problem, x=x, tolerance=tolerance, time_limit=time_limit)
    show(result, as_json)
    source.save_certificate(certificate, lambda: result.certificate)
    return Exit.PROVED if result else Exit.REFUTED if result.decided else Exit.UNDECIDED


@commands.command()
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
    source = options.read_input(given)
    options.protect(source.names, output)
    for note in source.problem.notes:
        say(f"note: {note}")
    if output is None:
        show(source.problem, as_json=True)
    else:
        write_json(output, source.problem.to_json())
    return Exit.PROVED
