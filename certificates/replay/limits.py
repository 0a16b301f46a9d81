"""Section 9: the limits, and the meter that holds a check to them."""

from dataclasses import dataclass

from .failure import Undecided


@dataclass(frozen=True)
class Limits:
    bytes: int = 268_435_456
    nesting: int = 2_000
    depth: int = 200_000
    bits: int = 1_048_576
    work: int = 200_000_000
    memory: int = 536_870_912


class Meter:
    """Counts work, and estimates memory: `held` to the end of the file, `borrowed` for a while."""

    def __init__(self) -> None:
        self.start(Limits())

    def start(self, limits: Limits) -> None:
        self.limits = limits
        self.work = 0
        self.held = 0
        self.borrowed = 0

    def spend(self, work: int) -> None:
        self.work += work
        if self.work > self.limits.work:
            raise Undecided("work")

    def hold(self, size: int) -> None:
        self.held += size
        if self.held + self.borrowed > self.limits.memory:
            raise Undecided("memory")

    def borrow(self, size: int) -> None:
        """Charges memory that the caller gives back by restoring `borrowed`."""
        self.borrowed += size
        if self.held + self.borrowed > self.limits.memory:
            raise Undecided("memory")

    def fit(self, size: int) -> None:
        """Checks that there is room for something that is dropped before anything else is made."""
        if self.held + self.borrowed + size > self.limits.memory:
            raise Undecided("memory")

    def reach(self, depth: int) -> None:
        if depth > self.limits.depth:
            raise Undecided("depth")

    def allow_bits(self, bits: int) -> None:
        """Charges for making a number of this size. Past a few words the cost is quadratic."""
        if bits > self.limits.bits:
            raise Undecided("bits")
        words = bits // 64
        self.spend(1 + words + words * words // 256)

    def number(self, value: int) -> int:
        self.allow_bits(value.bit_length())
        return value


# One file is checked at a time, so all modules share one meter.
meter = Meter()
