"""Section 8: the statement hash."""

from collections.abc import Iterable, Sequence

from .blake3 import blake3
from .data import (
    DataSort,
    DataType,
    Field,
    Make,
    NatSort,
    Operation,
    ParameterSort,
    Sort,
    Tag,
    TupleSort,
)
from .limits import meter
from .terms import Term
from .theorems import Proposition, Theorem
from .theory import Lemma, Theory


def _hash(*words: str | int) -> str:
    """`#(w₁ … wₙ)`."""
    text = " ".join(["dlpcf-statement", *map(str, words)])
    meter.spend(len(text))
    return blake3(text.encode())


def called(terms: Iterable[Term]) -> list[str]:
    """The symbols that the terms call directly, from left to right."""
    names: dict[str, None] = {}
    seen: set[Term] = set()
    pending = list(terms)[::-1]
    while pending:
        term = pending.pop()
        meter.spend(1)
        if not term.plain and term not in seen:
            seen.add(term)
            pending += term.parts[::-1]
            if term.head == "call":
                names[term.name] = None
    return list(names)


class Hasher:
    """Hashes the theorems and propositions of one file."""

    def __init__(self, theory: Theory) -> None:
        self.symbols = theory.symbols
        self.blocks: dict[str, str] = {}  # block(f), for each f whose block is done
        self.unfinished: dict[str, int] = {}  # the stack of Tarjan's algorithm, with positions
        self.data_types: dict[DataType, str] = {}  # H(T), for each T whose record is done

    def theorem(self, theorem: Theorem) -> str:
        judgement, scope = theorem.judgement, theorem.judgement.scope
        terms = [*scope.constraints, judgement.program, judgement.type, judgement.weight]
        hashes = self._outside_blocks(scope.variables, terms)
        hashes += self._assumptions(theorem.assumptions)
        b = _hash("theorem", len(scope.variables), len(scope.constraints), *hashes)
        if ensures := theorem.ensures:
            variables = [*scope.variables, ensures.r]
            b = _hash("ensures", b, *self._outside_blocks(variables, ensures.conditions))
        if (signature := theorem.signature) and not signature.is_all_nat():
            b = _hash("signature", b, *self._sorts([*signature.arguments, signature.result], None))
        return b

    def proposition(self, proposition: Proposition) -> str:
        lemma = proposition.lemma
        counts = len(lemma.variables), len(lemma.hypotheses), len(lemma.conclusions)
        hashes = self._outside_blocks(lemma.variables, lemma.hypotheses + lemma.conclusions)
        return _hash("proposition", *counts, *hashes, *self._assumptions(proposition.assumptions))

    def _assumptions(self, assumptions: list[Lemma]) -> list[str]:
        return sorted({self._assumption(assumption) for assumption in assumptions})

    def _assumption(self, lemma: Lemma) -> str:
        hashes = self._outside_blocks(lemma.variables, lemma.hypotheses + lemma.conclusions)
        return _hash("assume", len(lemma.variables), len(lemma.hypotheses), *hashes)

    def _outside_blocks(self, variables: Sequence[Term], terms: list[Term]) -> list[str]:
        for f in called(terms):
            if f not in self.blocks:
                self._visit(f)
        return self._terms(variables, terms)

    def _visit(self, f: str) -> int:
        """Hashes the blocks that `f` reaches, callees first, but for those still on the stack.

        Returns the lowest position on the stack that `f` reaches.
        """
        lowest = position = self.unfinished[f] = len(self.unfinished)
        for g in called([self.symbols[f].body]):
            if g in self.unfinished:
                lowest = min(lowest, self.unfinished[g])
            elif g not in self.blocks:
                lowest = min(lowest, self._visit(g))
        if lowest == position:
            members = [self.unfinished.popitem()[0] for _ in range(position, len(self.unfinished))]
            words: list[str | int] = []
            for member in sorted(members):
                parameters, body = self.symbols[member].parameters, self.symbols[member].body
                words += [member, len(parameters), *self._terms(parameters, [body])]
            self.blocks |= dict.fromkeys(members, _hash("block", *words))
        return lowest

    def _terms(self, variables: Sequence[Term], terms: list[Term]) -> list[str]:
        memo = {variable: _hash("var", k) for k, variable in enumerate(variables)}
        return [self._term(term, memo) for term in terms]

    def _term(self, term: Term, memo: dict[Term, str]) -> str:
        """`h`. A symbol whose block is not done belongs to the block that is being hashed."""
        if term not in memo:
            parts = [self._term(part, memo) for part in term.parts]
            if term.head in ("bound", "num"):
                memo[term] = _hash(term.head, meter.number(term.value))
            elif term.operation:
                memo[term] = _hash(*self._operation(term.operation), *parts)
            elif term.head == "op":
                memo[term] = _hash(term.name, *parts)
            elif term.head != "call":
                memo[term] = _hash(term.head, *parts)
            elif term.name in self.blocks:
                memo[term] = _hash("call", term.name, self.blocks[term.name], *parts)
            else:
                memo[term] = _hash("self", term.name, *parts)
        return memo[term]

    def _operation(self, operation: Operation) -> list[str | int]:
        match operation:
            case Make(type_, constructor):
                return [":make", self._data_type(type_), constructor.name]
            case Field(type_, constructor, k):
                return [":field", self._data_type(type_), constructor.name, k]
            case Tag(type_):
                return [":tag", self._data_type(type_)]

    def _data_type(self, type_: DataType) -> str:
        """`H`."""
        if type_.record is None:
            return type_.name
        if type_ not in self.data_types:
            members = sorted(type_.record, key=lambda member: member.name)
            record = _hash("record", *[self._declaration(member) for member in members])
            self.data_types |= {member: _hash("data", member.name, record) for member in members}
        return self.data_types[type_]

    def _declaration(self, type_: DataType) -> str:
        constructors = [
            _hash("constructor", c.name, *self._sorts(c.sorts, type_.record))
            for c in type_.in_order
        ]
        return _hash("type", type_.name, len(type_.parameters), *constructors)

    def _sorts(self, sorts: Sequence[Sort], record: list[DataType] | None) -> list[str]:
        return [self._sort(sort, record) for sort in sorts]

    def _sort(self, sort: Sort, record: list[DataType] | None) -> str:
        """`s`. `record` is the one that is being hashed, if any."""
        match sort:
            case NatSort():
                return _hash("sort", "nat")
            case ParameterSort(k):
                return _hash("parameter", k)
            case TupleSort(parts):
                return _hash("sort", "*", *self._sorts(parts, record))
            case DataSort(type_, arguments):
                hashes = self._sorts(arguments, record)
                if record is not None and type_.record is record:
                    return _hash("self", type_.name, *hashes)
                return _hash("sort", self._data_type(type_), *hashes)
