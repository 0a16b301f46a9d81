"""The class of a closed form, as its largest input `n` grows. No verdict depends on this."""

from collections.abc import Iterable
from typing import NamedTuple

from .limits import meter
from .terms import Term


class Growth(NamedTuple):
    """Within `2^O(n)` if exponential, and otherwise `O(n^degree · log^logs n)`."""

    exponential: bool
    degree: int
    logs: int


CONSTANT = Growth(False, 0, 0)
LOGARITHMIC = Growth(False, 0, 1)
LINEAR = Growth(False, 1, 0)
EXPONENTIAL = Growth(True, 0, 0)


def growth_class(index: Term, coded: Iterable[Term]) -> str | None:
    """`coded` are the variables that stand for data.

    A code is no measure of a value's size: that of a list doubles its digits with each item. So
    an index that depends on one has no class, unless it does so through a tag alone.
    """
    match _growth(index, dict.fromkeys(coded)):
        case None:
            return None
        case (True, _, _):
            return "exponential"
        case (_, degree, 0):
            names = ["constant", "linear", "quadratic", "cubic"]
            return names[degree] if degree < len(names) else f"polynomial of degree {degree}"
        case (_, 0, logs):
            return "logarithmic" if logs == 1 else "polylogarithmic"
        case (_, degree, logs):
            return f"{_raised('n', degree)} {_raised('log', logs)} n"


def _raised(base: str, exponent: int) -> str:
    return base if exponent == 1 else f"{base}^{exponent}"


def _growth(index: Term, memo: dict[Term, Growth | None]) -> Growth | None:
    if index.head == ":tag" and index.plain:
        return CONSTANT
    if index.head in ("sum", "forest", "call") or index.head[0] == ":":
        return None
    if index not in memo:
        meter.spend(1)
        parts = [growth for part in index.parts if (growth := _growth(part, memo))]
        memo[index] = _combine(index, parts) if len(parts) == len(index.parts) else None
    return memo[index]


def _combine(index: Term, parts: list[Growth]) -> Growth | None:
    match index.head, parts:
        case "num", _:
            return CONSTANT
        case "var", _:
            return LINEAR
        case "+" | "max", _:
            return max(parts)
        case "min", _:
            return min(parts)
        case "if", _:
            return max(parts[2:])
        case "%", _ if index.parts[1].value > 0:  # a numeral other than 0
            return CONSTANT
        case "-" | "/" | "%", _:
            return parts[0]
        case "log2", [operand]:
            return LINEAR if operand.exponential else min(operand, LOGARITHMIC)
        case "*", [i, j]:
            return _product(i.exponential or j.exponential, i.degree + j.degree, i.logs + j.logs)
        case "^", [base, _] if index.parts[1].head == "num":
            k = index.parts[1].value
            return _product(base.exponential, k * base.degree, k * base.logs)
        case "^", [base, exponent] if base == CONSTANT:
            return {CONSTANT: CONSTANT, LINEAR: EXPONENTIAL}.get(exponent)
    return None


def _product(exponential: bool, degree: int, logs: int) -> Growth | None:
    if exponential:
        return EXPONENTIAL
    return Growth(False, degree, logs) if max(degree, logs) < 2**32 else None
