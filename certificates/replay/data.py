"""Data types, the layout of their codes (section 2.2), and sorts (section 6.2)."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property

from .failure import Rejected


@dataclass(frozen=True, eq=False)
class Constructor:
    name: str
    position: int
    arity: int
    sorts: tuple[Sort, ...] = ()  # of its fields, in a declared type


@dataclass(eq=False)
class DataType:
    """The name of the tuples of `n` parts is the numeral `n`."""

    name: str
    parameters: list[str]
    constructors: dict[str, Constructor] = field(default_factory=dict)  # in order
    record: list[DataType] | None = None  # the types declared with it; None if it is built in
    needs: frozenset[int] | None = None  # positions of parameters; None until it is found grounded

    def constructor(self, name: str) -> Constructor:
        if name not in self.constructors:
            raise Rejected(f"`{name}` is not a constructor of `{self.name}`")
        return self.constructors[name]

    @cached_property
    def in_order(self) -> list[Constructor]:
        return list(self.constructors.values())

    @property
    def is_tuple(self) -> bool:
        return self.name[0].isdigit()

    @property
    def z(self) -> int:
        return int(self.in_order[0].arity == 0)

    @property
    def last_position(self) -> int:
        return len(self.constructors) - 1

    @property
    def tagged(self) -> bool:
        return len(self.constructors) - self.z >= 2

    def is_zero(self, constructor: Constructor) -> bool:
        """Whether the constructor's code is 0, so that it has no items."""
        return constructor.position < self.z

    def padding(self, constructor: Constructor) -> tuple[list[int], list[int]]:
        """The items that stand before the constructor's fields, and those that stand after."""
        before = [constructor.position - self.z] if self.tagged else []
        return before, [0] * max(2 - len(before) - constructor.arity, 0)

    def item(self, constructor: Constructor, k: int) -> tuple[int, bool]:
        """Which item field `k` is, and whether that is the last item."""
        before, after = self.padding(constructor)
        return len(before) + k, k == constructor.arity - 1 and not after


@dataclass(frozen=True)
class Make:
    type: DataType
    constructor: Constructor


@dataclass(frozen=True)
class Field:
    type: DataType
    constructor: Constructor
    k: int


@dataclass(frozen=True)
class Tag:
    type: DataType


Operation = Make | Field | Tag


@dataclass(frozen=True)
class NatSort:
    pass


@dataclass(frozen=True)
class ParameterSort:
    position: int


@dataclass(frozen=True, eq=False)
class TupleSort:
    parts: list[Sort]


@dataclass(frozen=True, eq=False)
class DataSort:
    type: DataType
    arguments: list[Sort]


Sort = NatSort | ParameterSort | TupleSort | DataSort


def _built_in(name: str, parameters: list[str], **arities: int) -> DataType:
    constructors = {c: Constructor(c, i, n) for i, (c, n) in enumerate(arities.items())}
    return DataType(name, parameters, constructors, needs=frozenset())


BOOL = _built_in("bool", [], false=0, true=0)
LIST = _built_in("list", ["a"], nil=0, cons=2)


def tuples(parts: int) -> DataType:
    return _built_in(str(parts), [], tuple=parts)
