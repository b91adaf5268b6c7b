"""Seeded problem documents."""

from fractions import Fraction

FORMS = ["Ax-|x|=b", "Ax+|x|=b", "Ax-B|x|=b", "Ax+B|x|=b", "max(0,x)+Ax=b", "LCP"]


def in_form(form, matrix, rhs):
    """`matrix` is called once for A and once for B."""
    if form == "LCP":
        return {"M": matrix(), "q": rhs}
    return {"form": form, "A": matrix(), "b": rhs, **({"B": matrix()} if "B" in form else {})}


def degenerate(rng, largest=4):
    """Small entries, zero rows and zero right-hand sides: singular orthants are common."""
    n = rng.randint(1, largest)
    entries = rng.choice([range(-2, 3), (-1, 0, 1), (0, 0, 0, 1, -1, 2)])

    def matrix():
        return [[0] * n if rng.random() < 0.1 else rng.choices(entries, k=n) for _ in range(n)]

    rhs = [0] * n if rng.random() < 0.25 else rng.choices(entries, k=n)
    return in_form(rng.choice(FORMS), matrix, rhs)


def hard_for_floats(rng):
    n, kind = rng.randint(1, 4), rng.choice(["near", "scales", "rows", "hilbert"])
    rows = [Fraction(10) ** rng.randint(-400, 400) for _ in range(n)]

    def entry(i, j):
        small = rng.randint(-2, 2)
        return str(
            {
                "near": small + Fraction(rng.randint(-1, 1), 10**30),
                "scales": small * Fraction(10) ** rng.choice([-400, -30, 0, 0, 30, 400]),
                "rows": small * rows[i],
                "hilbert": Fraction(1, i + j + 40) + (i == j) * small,
            }[kind]
        )

    return in_form(
        rng.choice(FORMS),
        lambda: [[entry(i, j) for j in range(n)] for i in range(n)],
        [entry(i, n) for i in range(n)],
    )


def branching(rng, n):
    """No sufficient condition applies, and the search has real work to do."""
    return {
        "form": "Ax-B|x|=b",
        "A": [[rng.randint(-9, 9) for _ in range(n)] for _ in range(n)],
        "B": [[n // 2 * (i == j) for j in range(n)] for i in range(n)],
        "b": [rng.randint(-99, 99) for _ in range(n)],
    }


def tridiagonal(n, below, diagonal, above):
    entries = [[i, i, diagonal] for i in range(n)]
    entries += [e for i in range(n - 1) for e in ([i + 1, i, below], [i, i + 1, above])]
    return {"shape": [n, n], "entries": entries}
