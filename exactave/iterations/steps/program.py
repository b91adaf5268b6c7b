"""A method checked against one problem: its names resolved, and its steps typed and ordered."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from itertools import combinations
from typing import NamedTuple

from ...errors import InputError, at, quoted, unknown
from ...forms.problem import Problem
from .method import Assignment, Method
from .syntax import CALL, NAME, NUMERAL, Syntax, mistake, parse_expression
from .terms import MATRIX, NUMBER, VECTOR, Term, Terms
from .vocabulary import DEFINED, definitions, family_of, own_names

_MAX_OPEN_STARTS = 6
_ARITIES = {
    **dict.fromkeys(("abs", "sign", "sqrt", "exp", "log", "sin", "cos"), (1,)),
    **dict.fromkeys(("diag", "transpose", "inv", *DEFINED), (1,)),
    **dict.fromkeys(("max", "min", "solve", "dot"), (2,)),
    "norm": (1, 2),
}
_ENTRYWISE = {"+": "add", "-": "subtract", ".*": "multiply", "max": "maximum", "min": "minimum"}

Code = tuple[Term, ...]  # each term after its arguments; the last one is the result


class Instruction(NamedTuple):
    place: str
    name: str
    code: Code


@dataclass(frozen=True)
class Program:
    start: tuple[Instruction, ...]
    steps: tuple[Instruction, ...]
    residual: Code
    unknown: str  # the name that is tested: x, or an LCP's z
    carried: tuple[str, ...]  # what a pass takes over from the one before
    reads: frozenset[str]  # the names whose values come from outside
    counts_passes: bool  # whether the steps read the built-in k
    lacks_first_z: bool  # z is made from x by the steps, but not by the start


def compile_method(method: Method, problem: Problem, parameters: Collection[str]) -> Program:
    """Raises InputError, which names the step, the column and the cause."""
    if (family := family_of(problem)) not in method.suits:
        raise InputError(f"this method is for {' and '.join(method.suits)}, not for {family}")
    for name in own_names(problem).keys() & parameters:
        raise InputError(f"a parameter cannot be called {name}, which is part of the problem")
    try:
        return _Compiler(problem, parameters).program(method, ())
    except InputError as error:
        # A number in `start` is a constant vector or a number, as the steps then assign it.
        assigned = {step.name for step in method.steps} - {"x"}
        names = [value.name for value in method.start if value.name in assigned]
        for count in range(1, len(names) + 1):
            for switched in combinations(names[:_MAX_OPEN_STARTS], count):
                try:
                    return _Compiler(problem, parameters).program(method, switched)
                except InputError:
                    continue
        raise error


class _Compiler:
    def __init__(self, problem: Problem, parameters: Collection[str]) -> None:
        self.problem, self.terms = problem, Terms()
        self.own, self.definitions = own_names(problem), definitions(problem)
        self.kinds = {
            **dict.fromkeys("IDLU", MATRIX),
            **dict.fromkeys(("n", "k", "pi", *parameters), NUMBER),
            **self.own,
            "x": VECTOR,
        }
        self.parameters = set(parameters)
        self.later: set[str] = set()  # names that only a later step assigns
        self.read_first: set[str] = set()  # names that were read before they were assigned
        self.assigned: set[str] = set()

    def program(self, method: Method, switched: Collection[str]) -> Program:
        if "x" in self.parameters:
            raise InputError("a parameter cannot be called x, which is the iterate")
        self.later = {step.name for step in method.steps}
        may_assign_z = self.problem.wording.unknown == "z"
        self.unknown = "z" if may_assign_z and "z" in self.later else "x"
        start = [
            self._instruction(value, value.is_plain_number != (value.name in switched))
            for value in method.start
        ]
        is_unstarted = self.unknown == "z" and "z" not in self.assigned
        if is_unstarted:
            start.append(self._instruction(Assignment("z", "z", parse_expression("x"), "x")))
        started, before, outside = self.assigned, dict(self.kinds), self.read_first
        self.assigned, self.read_first = set(), set()
        steps = tuple(map(self._instruction, method.steps))
        if self.unknown not in self.later:
            names = "x or z" if may_assign_z else "x"
            raise InputError(f"no step assigns {names}, so nothing iterates")
        carried = sorted(self.read_first & self.assigned)
        for name in carried:
            if self.kinds[name] != before[name]:
                last = [step for step in method.steps if step.name == name][-1]
                raise InputError(
                    f"{last.place}, {quoted(last.text)}: it makes {name} {self.kinds[name]}, "
                    f"but each pass reads {name} as {before[name]}"
                )
        fixed = started | self.assigned | self.parameters
        return Program(
            tuple(start),
            steps,
            _ordered(self._defined("residual", self.terms.read(self.unknown, VECTOR))),
            self.unknown,
            tuple(carried),
            frozenset(outside | (self.read_first - started)),
            "k" in self.read_first - fixed,
            is_unstarted and "x" in self.later,
        )

    def _instruction(self, assignment: Assignment, as_vector: bool = False) -> Instruction:
        name = assignment.name
        with at(f"{assignment.place}, {quoted(assignment.text)}"):
            if name in self.own:
                raise InputError(f"{name} is part of the problem, and cannot be assigned")
            term = self._term(assignment.tree, None)
            is_iterate = name in ("x", self.unknown)
            if term.kind == NUMBER and (as_vector or is_iterate):
                term = self.terms.filled(term)
            if is_iterate and term.kind != VECTOR:
                raise InputError(f"{name} must be a vector, but this is {term.kind}")
            code = _ordered(term)
        self.kinds[name] = term.kind
        self.assigned.add(name)
        return Instruction(assignment.place, name, code)

    def _defined(self, name: str, argument: Term) -> Term:
        if name not in self.definitions:
            raise InputError(f"{name} is not defined for the form {self.problem.form}")
        if argument.kind != VECTOR:
            raise InputError(f"{name} takes a vector, not {argument.kind}")
        return self._term(parse_expression(self.definitions[name]), {"v": argument})

    def _term(self, tree: Syntax, local: Mapping[str, Term] | None) -> Term:
        """`local` is set inside a definition, whose names the method cannot hide."""
        if tree.sort == NUMERAL:
            return self.terms.number(tree.literal() or 0)
        if tree.sort == NAME and local is not None:
            return local.get(tree.text) or self.terms.read(tree.text, self.own[tree.text])
        parts = tree.arguments[:1] if (tree.sort, tree.text) == (CALL, "norm") else tree.arguments
        if tree.sort == CALL:
            self._check_call(tree)
        arguments = [self._term(part, local) for part in parts]
        try:
            if tree.sort == NAME:
                return self._name(tree.text)
            if tree.text == "project" and self.problem.has_bounds:
                return self._projected(arguments[0], local)
            return self._applied(tree, arguments)
        except InputError as error:
            raise mistake(tree.column, error) from None

    def _projected(self, argument: Term, local: Mapping[str, Term] | None) -> Term:
        """Friction bounds are taken at the present iterate."""
        if argument.kind != VECTOR:
            raise InputError(f"project takes a vector, not {argument.kind}")
        iterate = self.unknown if self.unknown in self.kinds else "x"
        where = self._name(iterate) if local is None else local["v"]
        return self.terms.make("project", VECTOR, argument, where)

    def _name(self, name: str) -> Term:
        if name not in self.kinds and name in self.later:
            raise InputError(f"{name} has no value yet; give it one in start")
        if name not in self.kinds and name in _ARITIES:
            raise InputError(f"{name} is a function, and needs its arguments in brackets")
        if name not in self.kinds:
            near = [known for known in self.kinds if known.lower() == name.lower()]
            hint = f"did you mean {near[0]!r}? Or " if near else ""
            raise InputError(
                f"unknown name {quoted(name)}; {hint}give it a value as a parameter "
                f"(known: {', '.join(self.kinds)})"
            )
        if name not in self.assigned:
            self.read_first.add(name)
        return self.terms.read(name, self.kinds[name])

    def _check_call(self, tree: Syntax) -> None:
        name, count = tree.text, len(tree.arguments)
        if name not in _ARITIES and name in self.kinds:
            raise mistake(tree.column, f"{name} is not a function; a product needs *")
        if name not in _ARITIES:
            raise mistake(tree.column, unknown("function", name, _ARITIES))
        if count not in _ARITIES[name]:
            wanted = " or ".join(map(str, _ARITIES[name]))
            noun = "argument" if wanted == "1" else "arguments"
            raise mistake(tree.column, f"{name} takes {wanted} {noun}, not {count}")

    def _applied(self, tree: Syntax, arguments: list[Term]) -> Term:
        terms, name, a, b = self.terms, tree.text, arguments[0], arguments[-1]
        if (name, len(arguments)) == ("-", 1):
            return terms.each("negate", a)
        if name in _ENTRYWISE:
            return terms.entrywise(_ENTRYWISE[name], a, b)
        if name in ("/", "./"):
            return terms.over(a, b, entrywise=name == "./")
        if name in ("^", ".^"):
            return terms.power(a, b, tree.arguments[1].literal(), entrywise=name == ".^")
        if name in ("abs", "sign"):
            return terms.each("absolute" if name == "abs" else "sign", a)
        if name == "norm":
            which = tree.arguments[1].text.lower() if len(tree.arguments) > 1 else "2"
            if which not in ("1", "2", "inf"):
                raise InputError("the second argument of norm is 1, 2 or inf")
            return terms.norm(a, which)
        if name in DEFINED:
            return self._defined(name, a)
        makers: dict[str, Callable[..., Term]] = {
            "*": terms.times,
            "solve": terms.solve,
            "dot": terms.dot,
            "diag": terms.diag,
            "transpose": terms.transpose,
            "inv": terms.inverse,
        }
        return makers[name](*arguments) if name in makers else terms.function(name, a)


def _ordered(result: Term) -> Code:
    done: dict[Term, None] = {}
    pending = [result]
    while pending:
        waiting = [term for term in pending[-1].arguments if term not in done]
        if waiting:
            pending += reversed(waiting)
        else:
            done[pending.pop()] = None
    return tuple(done)
