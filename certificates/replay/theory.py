"""What the records of a file have established so far: its names, symbols and lemmas."""

from dataclasses import dataclass, field
from typing import Generic, TypeVar

from .failure import Rejected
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
        self.labels = Names[tuple[str, Term]]("label")  # each with its sort
        self.symbols = Names[Symbol]("symbol")
        self.lemmas = Names[Lemma]("lemma or assumption")
