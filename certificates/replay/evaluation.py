"""The meaning of indices and facts (sections 2 and 3), as `compute` uses it (section 4.4)."""

from collections.abc import Callable

from .failure import Rejected, require
from .limits import meter
from .terms import Term, auxiliary, instance, make, num
from .theory import Theory

Valuation = dict[Term, int]


def _power(base: int, exponent: int) -> int:
    if base <= 1:
        return base if exponent else 1
    meter.allow_bits((base.bit_length() - 1) * exponent)  # at least half of the result's
    result: int = base**exponent
    return result


OPERATIONS: dict[str, Callable[[int, int], int]] = {
    "+": lambda i, j: i + j,
    "-": lambda i, j: max(i - j, 0),
    "*": lambda i, j: i * j,
    "/": lambda i, j: i // j if j else 0,
    "%": lambda i, j: i % j if j else i,
    "^": _power,
    "min": min,
    "max": max,
}


class Evaluator:
    """Evaluates for one `compute`, and borrows the memory for what it remembers."""

    def __init__(self, theory: Theory) -> None:
        self.theory = theory
        self.calls: dict[tuple[str, tuple[int, ...]], int | None] = {}  # None while under way
        self.bodies: dict[tuple[Term, Term], Term] = {}
        self.recent: dict[tuple[Term, tuple[int, ...]], int] = {}
        self.recent_size = 0

    def compute(self, constraints: list[Term], goals: list[Term]) -> None:
        self._enumerate(constraints, 0, goals, {})

    def _enumerate(self, listed: list[Term], at: int, goals: list[Term], values: Valuation) -> None:
        """Checks the goals under each extension of `values` that `listed[at:]` leaves."""
        meter.spend(1)
        if at == len(listed):
            for goal in goals:
                require(self._assigned(goal, values), "a variable has no bound", goal)
                require(self.holds(goal, values), "a goal evaluates to false", goal)
            return
        constraint = listed[at]
        left, right = constraint.parts
        strict = left.head == "+" and left.parts[1] is num(1)
        a = left.parts[0] if strict else left
        if constraint.head == "<=" and a.head == "var" and a not in values:
            require(self._assigned(right, values), "a variable has no bound", constraint)
            for value in range(self.value(right, values, 1) + (not strict)):
                values[a] = value
                self._enumerate(listed, at + 1, goals, values)
            values.pop(a, None)
        else:
            require(self._assigned(constraint, values), "a variable has no bound", constraint)
            if self.holds(constraint, values):
                self._enumerate(listed, at + 1, goals, values)

    @staticmethod
    def _assigned(term: Term, values: Valuation) -> bool:
        meter.spend(len(term.free))
        return term.free <= values.keys()

    def holds(self, fact: Term, values: Valuation) -> bool:
        left, right = fact.parts
        if fact.head == "subtype":
            return self._subtype(left, right, values)
        i, j = self.value(left, values, 1), self.value(right, values, 1)
        return i <= j if fact.head == "<=" else i == j

    def _subtype(self, left: Term, right: Term, values: Valuation) -> bool:
        if left.head == "nat":
            i, j, k, h = [self.value(part, values, 1) for part in left.parts + right.parts]
            return k <= i and j <= h
        i, j = self.value(left.parts[0], values, 1), self.value(right.parts[0], values, 1)
        if j > i:
            return False
        a, inner = self._enter(values)
        sigma, tau, sigma2, tau2 = [self._body(p, a) for p in left.parts[1:] + right.parts[1:]]
        for copy in range(j):
            inner[a] = copy
            if not (self._subtype(sigma2, sigma, inner) and self._subtype(tau, tau2, inner)):
                return False
        return True

    @staticmethod
    def _enter(values: Valuation) -> tuple[Term, Valuation]:
        """A variable to stand for a bound one, and a copy of `values` in which to assign it."""
        meter.spend(len(values))
        return auxiliary(str(len(values))), dict(values)

    def _body(self, body: Term, a: Term) -> Term:
        if (body, a) not in self.bodies:
            meter.borrow(150)
            self.bodies[body, a] = instance(body, a)
        return self.bodies[body, a]

    def value(self, index: Term, values: Valuation, depth: int) -> int:
        meter.spend(1 + len(index.free))
        if index.head == "num":
            return index.value
        if index.head == "var":
            return values[index]
        meter.reach(depth)
        key = index, tuple([values[variable] for variable in index.free])
        result = self.recent.get(key)
        if result is None:
            result = meter.number(self._value(index, values, depth + 1))
            self.recent[key] = result
            # A long loop must not fill the memory, so this memo starts again when it grows large.
            self.recent_size += _size(result, *key[1])
            if self.recent_size > meter.limits.memory // 4:
                self.recent.clear()
                self.recent_size = 0
        return result

    def _value(self, index: Term, values: Valuation, depth: int) -> int:
        strict = [self.value(part, values, depth) for part in index.strict_parts()]
        meter.allow_bits(max(strict, default=0).bit_length())
        match index.head:
            case "if":
                return self.value(index.parts[2 if strict[0] <= strict[1] else 3], values, depth)
            case "log2":
                return max(strict[0].bit_length() - 1, 0)
            case "call":
                return self._call(index.name, tuple(strict), depth)
            case "sum":
                a, inner = self._enter(values)
                summand, total = self._body(index.parts[1], a), 0
                for position in range(strict[0]):
                    inner[a] = position
                    total = meter.number(total + self.value(summand, inner, depth))
                return total
            case "forest":
                a, inner = self._enter(values)
                children, (start, pending), nodes = self._body(index.parts[2], a), strict, 0
                while pending > 0:
                    inner[a] = meter.number(start + nodes)
                    pending = meter.number(pending - 1 + self.value(children, inner, depth))
                    nodes += 1
                return nodes
        return OPERATIONS[index.head](*strict)

    def _call(self, name: str, arguments: tuple[int, ...], depth: int) -> int:
        key = name, arguments
        if key not in self.calls:
            symbol = self.theory.symbols[name]
            self.calls[key] = None
            meter.borrow(_size(*arguments))
            values = dict(zip(symbol.parameters, arguments, strict=True))
            self.calls[key] = value = self.value(symbol.body, values, depth)
            meter.borrow(value.bit_length() // 8)
        result = self.calls[key]
        if result is None:
            call = make("call", *[num(argument) for argument in arguments], name=name)
            raise Rejected("a call needs its own value, so it is undefined", call)
        return result


def _size(*numbers: int) -> int:
    """Charges the work of a memo's entry that holds these numbers, and estimates its bytes."""
    words = sum(map(int.bit_length, numbers)) // 64
    meter.spend(words)
    return 160 + 40 * len(numbers) + 8 * words
