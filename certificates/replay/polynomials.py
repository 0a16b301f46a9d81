"""The polynomials of section 4.4. Their memory is borrowed."""

from .limits import meter
from .terms import Term

Monomial = frozenset[tuple[Term, int]]  # unknowns, each with its exponent
Polynomial = dict[Monomial, int]  # no coefficient is 0


def constant(value: int) -> Polynomial:
    return {frozenset(): value} if value else {}


def _add_term(total: Polynomial, monomial: Monomial, coefficient: int) -> None:
    if monomial not in total:
        meter.borrow(48 + coefficient.bit_length() // 8)
    total[monomial] = meter.number(total.get(monomial, 0) + coefficient)
    if total[monomial] == 0:
        del total[monomial]


def add_to(total: Polynomial, scale: int, other: Polynomial) -> None:
    for monomial, coefficient in other.items():
        _add_term(total, monomial, scale * coefficient)


def multiply(left: Polynomial, right: Polynomial) -> Polynomial:
    product: Polynomial = {}
    for first, i in left.items():
        for second, j in right.items():
            meter.spend(1 + len(first) + len(second))
            exponents = dict(first)
            for unknown, exponent in second:
                exponents[unknown] = meter.number(exponents.get(unknown, 0) + exponent)
            monomial = frozenset(exponents.items())
            if monomial not in product:
                meter.borrow(200 + sum([100 + n.bit_length() // 8 for _, n in monomial]))
            _add_term(product, monomial, i * j)
    return product


def power(base: Polynomial, exponent: int) -> Polynomial:
    result = constant(1)
    for bit in f"{exponent:b}":
        meter.spend(1)
        result = multiply(result, result)
        if bit == "1":
            result = multiply(result, base)
    return result


class Expander:
    """Gives the polynomials of indices and constraints. The caller must not change them."""

    def __init__(self) -> None:
        self.memo: dict[Term, Polynomial] = {}

    def expand(self, term: Term) -> Polynomial:
        meter.spend(1)
        if term not in self.memo:
            meter.borrow(300)
            self.memo[term] = self._expand(term)
        return self.memo[term]

    def _expand(self, term: Term) -> Polynomial:
        match term.head, term.parts:
            case "num", _:
                return constant(term.value)
            case "+" | "<=" | "=", (left, right):
                total: Polynomial = {}
                add_to(total, 1 if term.head == "+" else -1, self.expand(left))
                add_to(total, 1, self.expand(right))
                return total
            case "*", (left, right):
                return multiply(self.expand(left), self.expand(right))
            case "^", (base, exponent) if exponent.head == "num":
                return power(self.expand(base), exponent.value)
        return {frozenset([(term, 1)]): 1}
