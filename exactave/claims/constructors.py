"""Matrices and vectors in a claims file: bands, blocks, patterns, formulas, files."""

import hashlib
import math
import re
from collections.abc import Mapping
from functools import reduce
from operator import add
from pathlib import Path
from typing import Any

import numpy as np

from ..errors import InputError, at, quoted, refuse_unknown_keys
from ..exact import integers
from ..exact.int_matrix import IntMatrix
from ..exact.numbers import Exact
from ..exact.rational_matrix import RationalMatrix, identity
from ..exact.vector import Vector
from ..iterations.planted import Planted
from ..readers import assemble, raw
from ..readers.values import Reading, check_shape, read_number, read_square, read_vector
from ..safety import limits
from .formula import Formula

_MATRIX_KINDS = ("tridiag", "bands", "block_tridiag", "kron", "sum", "file")
_MATRIX_OPTIONS = ("size", "block_size", "times", "shift")
_VECTOR_KINDS = ("repeat", "formula", "file")


class Builder:
    """Builds the parts of one example. `variables` holds n, if it is known, and the parameters."""

    def __init__(
        self, folder: Path, variables: Mapping[str, Exact], reading: Reading, hashes: dict[str, str]
    ) -> None:
        self.folder, self.variables, self.reading = folder, dict(variables), reading
        self.hashes = hashes

    def scalar(self, value: Any) -> Exact:
        if isinstance(value, str):
            return Formula(value, self.variables).rational(self.variables)
        return read_number(value, self.reading)

    def matrix(self, key: str, spec: Any, size: int | None, depth: int = 0) -> RationalMatrix:
        if depth > limits.MAX_NESTING:
            raise limits.too_deep()
        if isinstance(spec, int | str) and size is not None:  # a multiple of the identity
            return identity(size, self.scalar(spec))
        if not isinstance(spec, dict) or spec.keys() & {"shape", "entries"}:
            return read_square(spec, self.reading)
        kind = _only_kind(spec, _MATRIX_KINDS, _MATRIX_OPTIONS)
        size = self._size(spec["size"]) if "size" in spec else size
        with at(kind):
            if kind == "file":
                matrix = read_square(self._file(key, spec[kind]), self.reading)
            elif kind in ("tridiag", "bands"):
                matrix = self._banded(spec[kind], kind, _known(size))
            else:
                matrix = self._composed(key, spec, kind, size, depth + 1)
        if size is not None and matrix.n != size and (kind != "file" or "size" in spec):
            raise InputError(f"the matrix is {matrix.n}×{matrix.n}, but its size should be {size}")
        return matrix.scaled(self.scalar(spec.get("times", 1))).shifted(
            self.scalar(spec.get("shift", 0))
        )

    def _size(self, value: Any) -> int:
        size = self.scalar(value)
        if size.denominator != 1 or size < 1:
            raise InputError("a size must be a positive whole number")
        check_shape(size.numerator, 1, 0)
        return size.numerator

    def _banded(self, bands: Any, kind: str, size: int) -> RationalMatrix:
        if kind == "tridiag":
            bands = dict(zip(("-1", "0", "1"), _items(bands, 3)))
        if not (
            isinstance(bands, dict)
            and bands
            and all(re.fullmatch(r"[-+]?\d{1,9}", offset, re.ASCII) for offset in bands)
        ):
            raise InputError('expected offsets and values, as in { "-1" = -2, "0" = 7, "1" = -2 }')
        if len(set(map(int, bands))) < len(bands):
            raise InputError("duplicate offset; remove one of the two")
        check_shape(size, size, size * len(bands))
        return reduce(add, (_band(size, int(k)).scaled(self.scalar(v)) for k, v in bands.items()))

    def _composed(
        self, key: str, spec: dict[str, Any], kind: str, size: int | None, depth: int
    ) -> RationalMatrix:
        if kind == "sum":
            return _sum([self.matrix(key, part, size, depth) for part in _items(spec[kind])])
        block = outer = None
        if "block_size" in spec:
            block = self._size(spec["block_size"])
            outer = None if size is None else size // block or 1
        elif size is not None and math.isqrt(size) ** 2 == size:
            block = outer = math.isqrt(size)
        elif kind == "block_tridiag":
            raise InputError(f"n = {_known(size)} is not a square number, so give block_size")
        if kind == "kron":
            left, right = _items(spec[kind], 2)
            return _kron(
                self.matrix(key, left, outer, depth), self.matrix(key, right, block, depth)
            )
        return _sum(
            [
                _kron(_band(_known(outer), offset), self.matrix(key, part, block, depth))
                for offset, part in zip((-1, 0, 1), _items(spec[kind], 3))
            ]
        )

    def vector(self, key: str, spec: Any, length: int) -> Vector:
        built = self.planted(key, spec, length).exact
        if built is None:
            raise InputError("the formula must be rational; only `planted` may be not")
        return built

    def planted(self, key: str, spec: Any, length: int) -> Planted:
        if isinstance(spec, int | str):
            spec = {"formula": spec} if isinstance(spec, str) else {"repeat": [spec]}
        if not isinstance(spec, dict) or spec.keys() & {"shape", "entries"}:
            return Planted(read_vector(spec, self.reading, length))
        kind = _only_kind(spec, _VECTOR_KINDS, ())
        value, variables = spec[kind], {**self.variables, "n": length}
        if kind == "file":
            return Planted(read_vector(self._file(key, value), self.reading, length))
        if kind == "repeat":
            pattern = Vector.of([self.scalar(entry) for entry in _items(value)])
            return Planted(Vector(np.resize(pattern.numerators, length), pattern.denominator))
        if not isinstance(value, str):
            raise InputError("a formula must be a string")
        return Planted.from_formula(Formula(value, [*variables, "i"]), variables, length)

    def _file(self, key: str, name: Any) -> Any:
        """A claims file may come from anyone, so it reaches only files in its own folder."""
        if not isinstance(name, str) or not name.isprintable():
            raise InputError("expected the name of a file")
        name = name.replace("{n}", str(self.variables.get("n", "{n}")))
        path = (self.folder / name.partition(":")[0]).resolve()
        if not path.is_relative_to(self.folder.resolve()):
            raise InputError(f"{quoted(name)} is outside the folder of the claims file")
        with at(name):
            self.hashes[name] = hashlib.sha256(raw.read_bytes(str(path))).hexdigest()
        chosen = Path(f"{path}:{name.partition(':')[2]}") if ":" in name else path
        return assemble.open_part(key, chosen, self.reading).value


def _only_kind(spec: dict[str, Any], kinds: tuple[str, ...], options: tuple[str, ...]) -> str:
    refuse_unknown_keys(spec, (*kinds, *options))
    found = [kind for kind in kinds if kind in spec]
    if len(found) != 1:
        raise InputError(f"give exactly one of: {', '.join(kinds)}")
    return found[0]


def _items(value: Any, length: int | None = None) -> list[Any]:
    if not isinstance(value, list) or not value or length not in (None, len(value)):
        raise InputError(f"expected a list of {length or 'one or more'} items")
    return value


def _known(size: int | None) -> int:
    if size is None:
        raise InputError("its size is not known; give n, a table, or size")
    return size


def _band(size: int, offset: int) -> RationalMatrix:
    rows = np.arange(max(0, -offset), min(size, size - offset))
    return RationalMatrix.whole(
        IntMatrix((size, size), rows, rows + offset, integers.ones(len(rows)))
    )


def _sum(parts: list[RationalMatrix]) -> RationalMatrix:
    if len({part.n for part in parts}) > 1:
        raise InputError("the parts have different sizes")
    return reduce(add, parts)


def _kron(left: RationalMatrix, right: RationalMatrix) -> RationalMatrix:
    check_shape(left.n * right.n, 1, len(left.numerators.values) * len(right.numerators.values))
    return left.kron(right)
