"""Section 8: the statement hash."""

from collections.abc import Iterable, Sequence

from .blake3 import blake3
from .limits import meter
from .terms import Term
from .theorems import Theorem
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
    """Hashes the theorems of one file."""

    def __init__(self, theory: Theory) -> None:
        self.symbols = theory.symbols
        self.blocks: dict[str, str] = {}  # block(f), for each f whose block is done
        self.unfinished: dict[str, int] = {}  # the stack of Tarjan's algorithm, with positions

    def theorem(self, theorem: Theorem) -> str:
        judgement, scope = theorem.judgement, theorem.judgement.scope
        terms = [*scope.constraints, judgement.program, judgement.type, judgement.weight]
        hashes = self._outside_blocks(scope.variables, terms)
        assumptions = sorted({self._assumption(assumption) for assumption in theorem.assumptions})
        return _hash("theorem", len(scope.variables), len(scope.constraints), *hashes, *assumptions)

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
            elif term.head != "call":
                memo[term] = _hash(term.head, *parts)
            elif term.name in self.blocks:
                memo[term] = _hash("call", term.name, self.blocks[term.name], *parts)
            else:
                memo[term] = _hash("self", term.name, *parts)
        return memo[term]
