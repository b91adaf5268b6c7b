"""Whether a claim about a run fails for all data that round to the printed data."""

from typing import Any

from ..claims.rounding import Rounding
from ..errors import Undecided
from .case import Case
from .outcome import Rule, Ruling


def rule_for(key: str) -> Rule:
    def rule(case: Case, rounding: Rounding, stated: Any) -> Ruling:
        raise Undecided("runs are followed for the printed data only")

    return rule
