"""Section 1.1: the meaning of each operator, as an index."""

from .data import BOOL, Make
from .terms import Term, make, num

COMPARISONS = ("<", "<=", "=", "<>", ">=", ">")
BINARY = ("+", "-", "*", "/", "%", "min", "max", ":pair", *COMPARISONS)


def meaning(program: Term, operands: list[Term]) -> Term:
    """`⟦o⟧` at these indices, where `o` is the operator at the root of the program."""
    if program.name not in COMPARISONS:
        return make(program.name, *operands, operation=program.operation)
    i, j = operands
    false, true = [make(":make", operation=Make(BOOL, c)) for c in BOOL.in_order]
    if program.name in ("=", "<>"):
        test = (i - j) + (j - i), num(0)
    else:
        test = (i, j) if program.name in ("<=", ">") else (j, i)
    branches = (true, false) if program.name in ("<=", ">=", "=") else (false, true)
    return make("if", *test, *branches)


def is_distance(index: Term) -> bool:
    """Whether it is `(I - J) + (J - I)`, which is 0 exactly where `I = J`."""
    if index.head != "+" or any(part.head != "-" for part in index.parts):
        return False
    there, back = index.parts
    return there.parts == back.parts[::-1]
