"""All conditions at once, cheapest first, and what follows from them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from fractions import Fraction

from ..errors import Undecided
from ..exact.numbers import Exact, exact_text, relation, sign
from ..exact.vector import Vector
from ..forms.problem import Problem
from ..safety.budget import unless_undecided
from .findings import ON_STANDARD_FORM, SUFFICIENT, Conditions, Finding, implied_by

THRESHOLDS: tuple[Exact, ...] = (1, Fraction(1, 3), Fraction(1, 4))
UNDECIDED = "undecided"
_SIDE_SECONDS = 10  # for each condition that is not one of the four main keys
_ALWAYS_EVERY_B = 10  # up to this n, all minors take a few milliseconds


@dataclass
class Classification:
    problem: Problem
    findings: dict[str, Finding] = field(default_factory=dict)  # those that have a meaning here
    left_null_space: list[Vector] | None = None
    v_dot_b: Exact | None = None
    inverse_norm_vs: dict[str, str | None] = field(default_factory=dict)  # None: A is singular
    inverse_norm: str | None = None
    inverse_norm_closed_form: str | None = None
    rho_abs_inverse: str | None = None
    consequences: list[str] = field(default_factory=list)
    undecided: list[str] = field(default_factory=list)  # of what was asked for

    def holds(self, key: str) -> bool | None:
        return self.findings[key].holds if key in self.findings else None


def classify(
    problem: Problem,
    bounds: Sequence[Exact] = (),
    every_b: bool = False,
    progress: Callable[[float], None] = lambda _: None,
) -> Classification:
    conditions, result = Conditions(problem), Classification(problem)

    def decide(key: str, finding: Callable[[], Finding], asked: bool) -> None:
        found = unless_undecided(finding, None if asked else _SIDE_SECONDS)
        result.findings[key] = found or Finding(None, "not decided within the limits")
        if found is None and asked:
            result.undecided.append(key)

    decide("z_matrix", conditions.z_matrix, asked=True)
    if problem.has_standard_form:
        for key in ON_STANDARD_FORM:
            decide(key, getattr(conditions, key), asked=True)
        paper = conditions.assumptions
        result.left_null_space = unless_undecided(lambda: paper.left_null_space)
        if result.left_null_space is None:
            result.undecided.append("left_null_space")
        if result.holds("singular_m_matrix") and problem.b is not None:
            result.v_dot_b = paper.dot_b(paper.witness)
    if problem.formulation.is_equation:
        _compare_norm(conditions, result, bounds)
    for key in SUFFICIENT:
        decide(key, getattr(conditions, key), asked=False)
    if every_b or problem.system.n <= _ALWAYS_EVERY_B:
        decide("unique_for_every_b", lambda: conditions.unique_for_every_b(progress), every_b)
    elif implying := [key for key in ("m_matrix", *SUFFICIENT) if result.holds(key)]:
        result.findings["unique_for_every_b"] = implied_by(implying[0])
    elif result.holds("singular_m_matrix"):
        result.findings["unique_for_every_b"] = Finding(False, "a b with vᵀb > 0 has no solution")
    else:
        result.findings["unique_for_every_b"] = Finding(
            None, "not tried, as it may take 2^n steps; --every-b asks for it"
        )
    if result.inverse_norm_vs.get("1") not in (None, UNDECIDED):
        result.inverse_norm = unless_undecided(conditions.norm.digits, _SIDE_SECONDS)
        result.inverse_norm_closed_form = unless_undecided(conditions.norm.closed_form)
        result.rho_abs_inverse = unless_undecided(conditions.radius.digits, _SIDE_SECONDS)
    result.consequences = _consequences(result)
    return result


def _compare_norm(conditions: Conditions, result: Classification, asked: Sequence[Exact]) -> None:
    for bound in (*THRESHOLDS, *asked):
        key = exact_text(bound)
        try:
            result.inverse_norm_vs[key] = (
                relation(conditions.norm.compare(bound)) if conditions.norm.exists else None
            )
        except Undecided:
            result.inverse_norm_vs[key] = UNDECIDED
            if bound == 1 or bound in asked:
                result.undecided.append(f"inverse_norm_vs {key}")


def _consequences(result: Classification) -> list[str]:
    problem, said = result.problem, []
    rhs = problem.formulation.rhs_key
    bound = f"at most 2n + 2 = {2 * problem.system.n + 2} iterations"
    # The paper's statements are about A x - |x| = b; the other orientation holds them for -x.
    mirrored = problem.system.orientation < 0
    below, above, side = (">", "<", "negative") if mirrored else ("<", ">", "positive")
    if result.holds("unique_for_every_b"):
        said.append(
            f"There is exactly one solution for every {rhs}, and GNM never meets a singular matrix."
        )
    elif result.holds("unique_for_every_b") is False and not result.holds("singular_m_matrix"):
        said.append(f"Some {rhs} has more than one solution; `solve --all` decides a given {rhs}.")
    if result.holds("m_matrix"):
        said.append(f"GNM reaches the solution from any start in {bound}.")
    elif result.holds("singular_m_matrix"):
        cases = {
            -1: f"vᵀb {below} 0: there is exactly one solution, and GNM reaches it in {bound} "
            f"from any start that is not all {side}.",
            0: "vᵀb = 0: the solutions form a ray.",
            1: f"vᵀb {above} 0: there is no solution.",
        }
        if result.v_dot_b is None:
            said += [f"If {case}" for case in cases.values()]
        else:
            said.append(f"Here {cases[problem.system.orientation * sign(result.v_dot_b)]}")
    elif problem.is_plain and result.inverse_norm_vs.get("1/3") == "<":
        said.append("‖A⁻¹‖₂ < 1/3, so GNM converges from any start.")
    else:
        said.append("None of the conditions proved here guarantees that GNM terminates.")
    return said
