"""One example at one size, and the results that its claims share."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, TypeVar

import proofs_check
from proofs_check.problem import Problem as CheckedProblem

from .. import certificates
from ..conditions.findings import Conditions
from ..errors import InputError, Undecided
from ..forms.problem import Problem
from ..iterations import newton, planted_newton
from ..iterations.planted import PRECISIONS, Planted
from ..iterations.trace import StoppingRule, Trace
from ..safety.budget import unless_undecided
from ..solver import strategy
from ..solver.answer import Answer
from .record import CERTIFICATE, INTERVAL, Evidence

T = TypeVar("T")

_MAX_EXACT_PLANTED = 300  # beyond it, exact iterates have thousands of digits an entry


@dataclass
class Case:
    id: str
    problem: Problem  # without b, if the planted solution is irrational
    planted: Planted | None = None
    rule: StoppingRule | None = None
    stated: dict[str, Any] = field(default_factory=dict)
    evidence: dict[str, Evidence] = field(default_factory=dict)
    notes: set[str] = field(default_factory=set)
    _results: dict[str, Any] = field(default_factory=dict)

    @cached_property
    def conditions(self) -> Conditions:
        return Conditions(self.problem)

    @property
    def is_irrational(self) -> bool:
        if self.planted is None or self.planted.exact is not None:
            return False
        self.planted.enclosure(PRECISIONS[0])  # raises unless every entry is defined
        return True

    @property
    def finished_trace(self) -> Trace | None:
        trace = self._results.get("trace")
        return trace if isinstance(trace, Trace) else None

    def _once(self, name: str, compute: Callable[[], T]) -> T:
        """Remembers a limit too, so that each later claim does not wait for it again."""
        if name not in self._results:
            try:
                self._results[name] = compute()
            except Undecided as stop:
                self._results[name] = stop
        if isinstance(self._results[name], Undecided):
            raise self._results[name]
        return self._results[name]

    def require_rhs(self) -> None:
        if self.problem.b is None and self.planted is None:
            raise InputError("this claim needs a right-hand side: b, q or planted")

    def answer(self, find_all: bool = True) -> Answer:
        self.require_rhs()
        if self.is_irrational:
            raise Undecided("b is irrational, and no condition on the matrix decides this")
        answer = self._once("first", lambda: strategy.solve(self.problem))
        if find_all and answer.proof is None and not answer.stopped_by:
            answer = self._once("all", lambda: strategy.solve(self.problem, find_all=True))
        return answer.unless_interrupted()

    def certified(self, answer: Answer, name: str = "solve") -> str:
        name = name if answer.proof is not None or name != "solve" else "exists"
        return self.check(name, lambda: certificates.for_answer(self.problem, answer))

    def certified_assumption(self, singular: bool) -> str:
        """That (b) holds, if `singular`; otherwise whether (a) does."""
        paper = self.conditions.assumptions
        return self.check(
            "singular_m_matrix" if singular else "m_matrix",
            lambda: certificates.for_facts(
                self.problem, [certificates.assumption_fact(paper, singular)]
            ),
        )

    def trace(self) -> Trace:
        self.require_rhs()
        return self._once("trace", self._run)

    def _run(self) -> Trace:
        system, planted = self.problem.system, self.planted
        if planted is not None and planted.exact is None:
            return planted_newton.run(system, planted, self.problem.start)
        if planted is not None and system.n > _MAX_EXACT_PLANTED and "iterates" not in self.stated:
            trace = unless_undecided(
                lambda: planted_newton.run(system, planted, self.problem.start)
            )
            if trace is not None:
                return trace
        return Trace.of(
            system, newton.run(system, self.problem.start), planted.exact if planted else None
        )

    def run_basis(self) -> str:
        run = self.trace().run
        if run is None:
            return INTERVAL
        return self.check("gnm", lambda: certificates.for_run(self.problem, run))

    @cached_property
    def _as_checked(self) -> CheckedProblem:
        return CheckedProblem(replace(self.problem, x0=None).to_json())

    def check(self, name: str, build: Callable[[], dict[str, Any] | None]) -> str:
        """Have proofs_check accept the evidence. Without that, no verdict is given."""
        if name not in self.evidence:
            certificate = build()
            assert certificate is not None
            try:
                proofs_check.check(self._as_checked, certificate)
            except proofs_check.Rejected as error:
                raise Undecided(
                    f"proofs_check rejected the evidence ({error}); this is a fault in exactave"
                ) from None
            self.evidence[name] = Evidence(f"{self.id}.{name}", self.problem, certificate)
        return CERTIFICATE
