"""The result of `classify`, as JSON, as text and for a notebook."""

from ..certificates.envelope import Json
from ..conditions.classification import Classification
from ..exact import display
from ..exact.rational_matrix import RationalMatrix
from .json_values import about, exact
from .notebook import math_lines, math_text
from .terminal import finish

CONDITION_KEYS = (
    "z_matrix",
    "m_matrix",
    "singular_m_matrix",
    "dominant",
    "definite",
    "contraction",
    "unique_for_every_b",
)


YES_NO = {True: "yes", False: "no", None: "?"}


def as_json(result: Classification) -> Json:
    basis = result.left_null_space
    return {
        **{key: result.holds(key) for key in CONDITION_KEYS},
        "left_null_space": None if basis is None else list(map(exact, basis)),
        "v_dot_b": exact(result.v_dot_b),
        "inverse_norm_vs_one": result.inverse_norm_vs.get("1"),
        "inverse_norm_vs": result.inverse_norm_vs,
        "inverse_norm": result.inverse_norm,
        "inverse_norm_closed_form": result.inverse_norm_closed_form,
        "rho_abs_inverse": result.rho_abs_inverse,
        "reasons": {key: finding.reason for key, finding in result.findings.items()},
        "evidence": {
            key: {name: exact(value) for name, value in finding.evidence.items()}
            for key, finding in result.findings.items()
            if finding.evidence
        },
        "consequences": result.consequences,
        "undecided": result.undecided,
        **about(result.problem),
    }


def as_text(result: Classification) -> str:
    problem, titles = result.problem, result.problem.wording.titles
    lines = [f"{problem.form}, n = {problem.n:,}"]
    if problem.wording.symbols:
        lines.append(problem.wording.symbols)
        if "m_matrix" in result.findings:
            lines.append(f"In (a), (b), v and vᵀb, A and b stand for {problem.renaming}.")
    for key, finding in result.findings.items():
        lines += [f"{YES_NO[finding.holds]:4} {titles[key]}", f"       {finding.reason}"]
        lines += [
            f"       {name} = "
            + (
                display.matrix(value)
                if isinstance(value, RationalMatrix)
                else display.vector(value, decimals=False)
            )
            for name, value in finding.evidence.items()
        ]
    if values := quantities(result):
        lines += ["", *values]
    return finish([*lines, "", *result.consequences], problem.notes)


def quantities(result: Classification) -> list[str]:
    lines = []
    if (basis := result.left_null_space) is not None:
        shown = display.first_few([display.vector(v) for v in basis[:5]], 4)
        lines.append(f"N(Aᵀ - I) = span of {shown}" if basis else "N(Aᵀ - I) = {0}")
    if result.v_dot_b is not None:
        lines.append(f"vᵀb = {display.number(result.v_dot_b)}")
    if None in result.inverse_norm_vs.values():
        lines.append("A is singular, so ‖A⁻¹‖₂ and ρ(|A⁻¹|) do not exist.")
    elif result.inverse_norm_vs:
        values = dict.fromkeys([result.inverse_norm_closed_form, result.inverse_norm])
        if any(values):
            lines.append("‖A⁻¹‖₂" + "".join(_equals(value) for value in values if value))
        lines.append(
            "‖A⁻¹‖₂ "
            + ", ".join(
                f"{relation} {bound}" if len(relation or "") == 1 else f"undecided against {bound}"
                for bound, relation in result.inverse_norm_vs.items()
            )
        )
    if result.rho_abs_inverse is not None:
        lines.append(f"ρ(|A⁻¹|){_equals(result.rho_abs_inverse)}")
    return lines


def _equals(value: str) -> str:
    return f" ≈ {value[1:]}" if value[0] == "~" else f" = {value}"


def as_notebook(result: Classification) -> str:
    titles = result.problem.wording.titles
    rows = [
        [math_text(f"{YES_NO[finding.holds]}: {titles[key]}")]
        for key, finding in result.findings.items()
    ]
    return math_lines(
        rows + [[math_text(line)] for line in [*quantities(result), *result.consequences]]
    )
