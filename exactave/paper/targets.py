"""The built-in targets of `verify`."""

from pathlib import Path

PAPER = "Tang, Zheng, Chen, Yu and Han, On finite termination of the generalized Newton method"
EXAMPLES = ("ex1", "ex2", "ex3", "ex4", "ex5")
TARGETS = {
    "ex1": "the tridiagonal family and Table 1, n = 2000 to 10000",
    "ex2": "a 2×2 example under the first assumption, with ‖A⁻¹‖ = 1",
    "ex3": "a 2×2 example under the first assumption, with ‖A⁻¹‖ > 1",
    "ex4": "a 2×2 example under the second assumption, with ‖A⁻¹‖ = 1",
    "ex5": "a 2×2 example under the second assumption, with ‖A⁻¹‖ > 1",
    "remarks": "the five matrices of Remark 3.1, and the equivalent forms of Remark 2.1",
    "theorems": "each lemma, theorem and corollary",
    "all": "the whole paper",
}


def path_of(name: str) -> str:
    return str(Path(__file__).parent / f"{name}.toml")
