"""Claims files written from Python values."""

import json
from fractions import Fraction

from exactave import verify


def judged(folder, example, claims, **options):
    """The verdicts on one example, by the key of each claim."""
    path = folder / "claims.json"
    document = {"example": [{"id": "e", **example, "claims": claims}]}
    path.write_text(json.dumps(document, default=str), encoding="utf-8")
    return {claim.id.removeprefix("e."): claim for claim in verify(path, **options).claims}


def one(folder, example, key, stated, **options):
    return judged(folder, example, {key: stated}, **options)[key]


def printed(value, decimals):
    """The value rounded to so many decimals, as a table would print it."""
    units = round(Fraction(value) * 10**decimals)
    whole, rest = divmod(abs(units), 10**decimals)
    return f"{'-' if units < 0 else ''}{whole}.{rest:0{decimals}d}"
