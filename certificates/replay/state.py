"""The state of a proof (section 4), and what is evidently defined in it (section 4.1)."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from .failure import Rejected, require
from .limits import meter
from .terms import Term, is_constraint
from .theory import Theory


class State:
    """The dictionaries serve as sets whose latest members can be taken out again."""

    def __init__(self, theory: Theory) -> None:
        self.theory = theory
        self.variables: dict[Term, None] = {}
        self.known: list[Term] = []
        self.known_set: dict[Term, None] = {}
        # Evidently defined terms. With an index, it has each strict part that is not plain.
        self.defined: dict[Term, None] = {}

    @contextmanager
    def nested(self) -> Iterator[None]:
        """What is added inside ends with the block. A failure ends the whole check instead."""
        sets = self.variables, self.known_set, self.defined
        sizes, count, borrowed = [len(s) for s in sets], len(self.known), meter.borrowed
        yield
        del self.known[count:]
        meter.borrowed = borrowed
        for members, size in zip(sets, sizes, strict=True):
            while len(members) > size:
                members.popitem()

    def introduce(self, variables: Sequence[Term]) -> None:
        meter.spend(len(variables))
        for variable in variables:
            require(variable not in self.variables, "the variable must be new", variable)
            self.variables[variable] = None

    def in_scope(self, term: Term) -> Term:
        meter.spend(len(term.free))
        require(term.free <= self.variables.keys(), "a variable is not in scope", term)
        return term

    def append(self, facts: Sequence[Term]) -> None:
        meter.spend(len(facts))
        meter.borrow(64 * len(facts))
        for fact in facts:
            self.known.append(fact)
            self.known_set[fact] = None
            left, right = fact.parts
            if is_constraint(fact):  # case 1
                self._note_defined(left)
                self._note_defined(right)
            elif left is right:  # case 2
                self.defined[left] = None

    def _note_defined(self, index: Term) -> None:
        if not index.plain and index not in self.defined:
            meter.spend(1 + len(index.parts))
            self.defined[index] = None
            for part in index.strict_parts():
                self._note_defined(part)

    def constraint(self, position: int) -> Term:
        require(position < len(self.known), "a cited fact is not known here")
        fact = self.known[position]
        require(is_constraint(fact), "a cited fact must be a constraint", fact)
        return fact

    def evidently_defined(self, term: Term) -> bool:
        """A part that mentions a variable bound around it is in no fact, so 1 and 2 miss it."""
        if term.plain or term in self.defined:  # case 3, or what is noted already
            return True
        meter.spend(1 + len(term.parts))
        if term.head == "forest":
            return False
        if term.head == "call" and not self.theory.symbols[term.name].total:
            return False
        for part in term.parts:  # case 4
            if not self.evidently_defined(part):
                return False
        self.defined[term] = None
        return True

    def require_defined(self, *terms: Term) -> None:
        for term in terms:
            require(self.evidently_defined(term), "a term is not evidently defined", term)

    def require_one_defined(self, *terms: Term) -> None:
        if not any(self.evidently_defined(term) for term in terms):
            raise Rejected("none of these terms is evidently defined", *dict.fromkeys(terms))
