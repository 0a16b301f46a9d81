"""What the records of a file have established so far: its names, data types, symbols and lemmas."""

from dataclasses import dataclass, field
from typing import Generic, TypeVar

from .data import BOOL, LIST, DataType, tuples
from .failure import Rejected, require
from .limits import meter
from .terms import Term

T = TypeVar("T")


class Names(Generic[T]):
    """A name space. `entries` has the order of the records."""

    def __init__(self, what: str) -> None:
        self.what = what
        self.entries: dict[str, T] = {}

    def add(self, name: str, value: T) -> None:
        if name in self.entries:
            raise Rejected(f"`{name}` already names a {self.what}")
        meter.hold(400 + len(name))
        self.entries[name] = value

    def __getitem__(self, name: str) -> T:
        if name not in self.entries:
            raise Rejected(f"`{name}` is not an earlier {self.what}")
        return self.entries[name]


@dataclass(eq=False)
class Symbol:
    parameters: list[Term]
    body: Term = field(init=False)  # read once all the symbols of its record are declared
    total: bool = False


@dataclass(eq=False)
class Lemma:
    """A lemma or an assumption (section 4.5)."""

    name: str
    number: int  # of the lemmas and assumptions before it
    variables: list[Term]
    hypotheses: list[Term]
    conclusions: list[Term]
    measure: list[Term]
    rests_on: frozenset["Lemma"] = frozenset()


class Theory:
    def __init__(self) -> None:
        self.version = 1  # until the file has said
        self.data_types = Names[DataType]("data type")  # the declared ones
        self.tuple_types: dict[int, DataType] = {}
        self.labels = Names[tuple[str, Term]]("label")  # each with its sort
        self.symbols = Names[Symbol]("symbol")
        self.lemmas = Names[Lemma]("lemma or assumption")

    def require_version_2(self, head: str) -> None:
        """Section 7.4."""
        if self.version < 2:
            raise Rejected(f"`{head}` cannot stand here in a file of version 1")

    def data_type(self, name: str) -> DataType:
        return {"bool": BOOL, "list": LIST}.get(name) or self.data_types[name]

    def tuple_type(self, parts: int) -> DataType:
        require(3 <= parts < 2**32, "a tuple type has at least 3 parts, and fewer than 2^32")
        if parts not in self.tuple_types:
            meter.hold(1000)
            self.tuple_types[parts] = tuples(parts)
        return self.tuple_types[parts]
