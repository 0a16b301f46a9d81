"""The meaning of indices and facts (sections 2 and 3), as `compute` uses it (section 4.4)."""

from collections.abc import Callable

from .failure import Rejected, require
from .limits import meter
from .operators import is_distance
from .terms import Term, auxiliary, instance, make, num
from .theory import Theory
from .values import Cell, Heap, Value, as_index, is_at_most, is_equal, number, parts, stored_bits

Valuation = dict[Term, Value]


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
}


class Evaluator:
    """Evaluates for one `compute`, and borrows the memory for what it remembers."""

    def __init__(self, theory: Theory) -> None:
        self.theory = theory
        self.heap = Heap()
        self.calls: dict[tuple[str, tuple[Value, ...]], Value | None] = {}  # None while under way
        self.bodies: dict[tuple[Term, Term], Term] = {}
        self.recent: dict[tuple[Term, tuple[Value, ...]], Value] = {}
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
            for value in range(number(self.value(right, values, 1)) + (not strict)):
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
        return self._related(fact.head, left, right, values, 1)

    def _related(self, head: str, left: Term, right: Term, values: Valuation, depth: int) -> bool:
        """Decides `left ≤ right` or `left = right`.

        `D ≤ 0` and `1 ≤ D` are how `=` and `<>` test two values (section 1.1). Those are compared
        by their parts, as the differences in `D` would need their numbers.
        """
        if is_distance(left) and right is num(0):
            return is_equal(*[self.value(part, values, depth) for part in left.parts[0].parts])
        if head == "<=" and is_distance(right) and left is num(1):
            return not self._related("<=", right, num(0), values, depth)
        i, j = self.value(left, values, depth), self.value(right, values, depth)
        return is_at_most(i, j) if head == "<=" else is_equal(i, j)

    def _subtype(self, left: Term, right: Term, values: Valuation) -> bool:
        if left.head == "nat":
            i, j, k, h = [self.value(part, values, 1) for part in left.parts + right.parts]
            return is_at_most(k, i) and is_at_most(j, h)
        i, j = self.value(left.parts[0], values, 1), self.value(right.parts[0], values, 1)
        if not is_at_most(j, i):
            return False
        a, inner = self._enter(values)
        sigma, tau, sigma2, tau2 = [self._body(p, a) for p in left.parts[1:] + right.parts[1:]]
        for copy in range(number(j)):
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

    def value(self, index: Term, values: Valuation, depth: int) -> Value:
        meter.spend(1 + len(index.free))
        if index.head == "num":
            return index.value
        if index.head == "var":
            return values[index]
        meter.reach(depth)
        key = index, tuple([values[variable] for variable in index.free])
        result = self.recent.get(key)
        if result is None:
            result = self.recent[key] = self._value(index, values, depth + 1)
            # A long loop must not fill the memory, so this memo starts again when it grows large.
            self.recent_size += _size(result, *key[1])
            if self.recent_size > meter.limits.memory // 4:
                self.recent.clear()
                self.recent_size = 0
        return result

    def _value(self, index: Term, values: Valuation, depth: int) -> Value:
        if index.head == "if":
            i, j, then, otherwise = index.parts
            branch = then if self._related("<=", i, j, values, depth) else otherwise
            return self.value(branch, values, depth)
        strict = [self.value(part, values, depth) for part in index.strict_parts()]
        if index.operation:
            return self.heap.apply(index.operation, strict)
        match index.head:
            case "call":
                return self._call(index.name, tuple(strict), depth)
            case ":pair":
                return self.heap.pair(*strict)
            case ":fst":
                return parts(strict[0])[0]
            case ":snd":
                return parts(strict[0])[1]
            case "min":
                return strict[0] if is_at_most(*strict) else strict[1]
            case "max":
                return strict[1] if is_at_most(*strict) else strict[0]
        numbers = [number(value) for value in strict]
        return meter.number(self._arithmetic(index, numbers, values, depth))

    def _arithmetic(self, index: Term, strict: list[int], values: Valuation, depth: int) -> int:
        meter.allow_bits(max(strict).bit_length())
        match index.head:
            case "log2":
                return max(strict[0].bit_length() - 1, 0)
            case "sum":
                a, inner = self._enter(values)
                summand, total = self._body(index.parts[1], a), 0
                for position in range(strict[0]):
                    inner[a] = position
                    total = meter.number(total + number(self.value(summand, inner, depth)))
                return total
            case "forest":
                a, inner = self._enter(values)
                children, (start, pending), nodes = self._body(index.parts[2], a), strict, 0
                while pending > 0:
                    inner[a] = meter.number(start + nodes)
                    pending = meter.number(pending - 1 + number(self.value(children, inner, depth)))
                    nodes += 1
                return nodes
        return OPERATIONS[index.head](*strict)

    def _call(self, name: str, arguments: tuple[Value, ...], depth: int) -> Value:
        key = name, arguments
        if key not in self.calls:
            symbol = self.theory.symbols[name]
            self.calls[key] = None
            meter.borrow(_size(*arguments))
            values = dict(zip(symbol.parameters, arguments, strict=True))
            self.calls[key] = value = self.value(symbol.body, values, depth)
            meter.borrow(stored_bits(value) // 8)
        result = self.calls[key]
        if result is None:
            memo: dict[Cell, Term] = {}
            call = make("call", *[as_index(argument, memo) for argument in arguments], name=name)
            raise Rejected("a call needs its own value, so it is undefined", call)
        return result


def _size(*numbers: Value) -> int:
    """Charges the work of a memo's entry that holds these numbers, and estimates its bytes."""
    words = sum(map(stored_bits, numbers)) // 64
    meter.spend(words)
    return 160 + 40 * len(numbers) + 8 * words
