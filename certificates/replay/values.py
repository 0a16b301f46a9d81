"""Naturals, of which the large pairs are kept as shared cells (section 2.1)."""

from __future__ import annotations

from math import isqrt

from .data import Field, Make, Operation, Tag
from .limits import meter
from .terms import Term, make, num

WORD = 64  # A pair of at most this many bits is kept as its number, so no cell is that small.


class Cell:
    """A pair. The same natural may also occur as an `int`, so `is` proves equality alone."""

    __slots__ = ("bits", "fst", "number", "snd")

    def __init__(self, fst: Value, snd: Value) -> None:
        self.fst, self.snd = fst, snd
        self.number: int | None = None  # once arithmetic has asked for it
        # Its number has at least this many bits, since pair(a, b) > max(a, b)²/2. The estimate
        # doubles with each level, so it is cut off where no number could be stored.
        self.bits: int = min(max(2 * max(_bits(fst), _bits(snd)) - 2, WORD + 1), 2**62)


Value = int | Cell


def _bits(value: Value) -> int:
    return value.bits if isinstance(value, Cell) else value.bit_length()


def stored_bits(value: Value) -> int:
    """What it takes to hash or to copy the value. A cell is handled by reference."""
    return 0 if isinstance(value, Cell) else value.bit_length()


def _cantor(a: int, b: int) -> int:
    return (a + b) * (a + b + 1) // 2 + b + 1


def number(value: Value) -> int:
    if isinstance(value, int):
        return value
    if value.number is None:
        meter.allow_bits(value.bits)  # first, so that a deep pair is refused before any descent
        value.number = meter.number(_cantor(number(value.fst), number(value.snd)))
        meter.borrow(value.number.bit_length() // 8)
    return value.number


def parts(value: Value) -> tuple[Value, Value]:
    """`fst` and `snd`."""
    if isinstance(value, Cell):
        return value.fst, value.snd
    if value == 0:
        return 0, 0
    meter.spend(1 + (value.bit_length() // WORD) ** 2 // 16)  # a root takes long divisions
    total = (isqrt(8 * value - 7) - 1) // 2
    b = value - 1 - total * (total + 1) // 2
    return total - b, b


def is_equal(left: Value, right: Value) -> bool:
    """Compares cells by their parts, and each two cells once."""
    pending, seen = [(left, right)], set()
    while pending:
        a, b = pending.pop()
        meter.spend(1 + (stored_bits(a) + stored_bits(b)) // WORD)
        if isinstance(a, int) or isinstance(b, int):
            if _surely_below(a, b) or _surely_below(b, a) or number(a) != number(b):
                return False
        elif a is not b and (a, b) not in seen:
            seen.add((a, b))
            meter.fit(200 * len(seen))
            pending += [(a.snd, b.snd), (a.fst, b.fst)]
    return True


def is_at_most(left: Value, right: Value) -> bool:
    if _surely_below(left, right):
        return True
    if _surely_below(right, left):
        return False
    if isinstance(left, Cell) and isinstance(right, Cell) and is_equal(left, right):
        return True
    i, j = number(left), number(right)
    meter.spend(i.bit_length() // WORD)
    return i <= j


def _surely_below(left: Value, right: Value) -> bool:
    return isinstance(left, int) and left.bit_length() < _bits(right)


def as_index(value: Value, memo: dict[Cell, Term]) -> Term:
    if isinstance(value, int):
        return num(value)
    if value not in memo:
        memo[value] = make(":pair", as_index(value.fst, memo), as_index(value.snd, memo))
    return memo[value]


class Heap:
    """Makes one cell for given parts, so that a memo knows a list that is built twice."""

    def __init__(self) -> None:
        self.cells: dict[tuple[Value, Value], Cell] = {}

    def pair(self, a: Value, b: Value) -> Value:
        bits = stored_bits(a) + stored_bits(b)
        meter.spend(1 + bits // WORD)
        if isinstance(a, int) and isinstance(b, int) and bits <= 2 * WORD:
            code = _cantor(a, b)
            if code.bit_length() <= WORD:
                return code
        if (a, b) not in self.cells:
            meter.borrow(300 + bits // 8)
            self.cells[a, b] = Cell(a, b)
        return self.cells[a, b]

    def apply(self, operation: Operation, operands: list[Value]) -> Value:
        """The value of the operation's unfolding (section 2.2)."""
        match operation:
            case Make(type_, constructor):
                if type_.is_zero(constructor):
                    return 0
                before, after = type_.padding(constructor)
                items: list[Value] = [*before, *operands, *after]
                code = items.pop()
                while items:
                    code = self.pair(items.pop(), code)
                return code
            case Field(type_, constructor, k):
                (j, last), rest = type_.item(constructor, k), operands[0]
                while j > 0 and rest != 0:
                    meter.spend(1)
                    j, rest = j - 1, parts(rest)[1]
                return rest if last else parts(rest)[0]
            case Tag(type_):
                if operands[0] == 0:
                    return 0
                if type_.tagged:
                    item = parts(operands[0])[0]
                    if isinstance(item, int):  # a cell is above every position
                        return min(item + type_.z, type_.last_position)
                return type_.last_position
