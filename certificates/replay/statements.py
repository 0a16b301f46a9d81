"""Section 7.2: the `statement` and `proposition` forms, which must match what is proved.

The clauses of each are told apart at once, but their terms are read when the proof is accepted.
"""

from collections.abc import Sequence

from .declarations import read_sort
from .failure import require, require_same
from .forms import Form, Record, unexpected
from .grammar import Grammar, index_variable, name
from .terms import Term
from .theorems import Ensures, Proposition, Signature, Theorem, first_order
from .theory import Lemma, Theory


class Heading:
    """What both forms have: a name, `for`, `requires` and `assumes`."""

    def __init__(self, record: Record, title: Form, names: list[Form], clauses: list[Form]) -> None:
        self.record = record
        self.name = name(title)
        self.variables = [index_variable(form) for form in names]
        self.requires = _take_clause(clauses, "requires")
        self.assumes = [name(form) for form in _take_clause(clauses, "assumes")]
        if clauses:
            raise unexpected("(requires fact+) or (assumes NAME+), in that order", clauses[0])

    def check_heading(
        self, grammar: Grammar, variables: Sequence[Term], given: Sequence[Term], on: list[Lemma]
    ) -> None:
        require(self.variables == list(variables), "`for` must list these", *variables)
        require(grammar.facts(self.requires) == list(given), "`requires` must list these", *given)
        assumes = [assumption.name for assumption in on]
        require(self.assumes == assumes, f"`assumes` must list {', '.join(assumes) or 'nothing'}")


class Statement(Heading):
    def __init__(self, record: Record, theory: Theory) -> None:
        match record.form[1:]:
            case [title, ["for", *names], *clauses, ["weight", w], ["program", program]] if clauses:
                self.weight, self.program = w, program
            case _:
                raise unexpected("a statement with its clauses in order", record.form)
        self.signature_items = _take_clause(clauses, "signature")
        self.ensures_items = _take_clause(clauses, "ensures", at=-1)
        if self.signature_items:
            theory.require_version_2("signature")
        if self.ensures_items:
            theory.require_version_2("ensures")
        require(bool(clauses), "a statement needs `returns` or `type`")
        self.result = clauses.pop()
        super().__init__(record, title, names, clauses)

    def check(self, grammar: Grammar, theorem: Theorem) -> None:
        proved, scope = theorem.judgement, theorem.judgement.scope
        self.check_heading(grammar, scope.variables, scope.constraints, theorem.assumptions)
        require_same(self.type(grammar), proved.type, "the type")
        require(self.ensures(grammar) == theorem.ensures, "`ensures` must be as in the theorem")
        require_same(grammar.index(self.weight), proved.weight, "the weight")
        require_same(grammar.program(self.program), proved.program, "the program")

    def type(self, grammar: Grammar) -> Term:
        match self.result:
            case ["returns", *bounds] if len(bounds) in (1, 2):
                return first_order(self.variables, grammar.type(["nat", *bounds]))
            case ["type", form]:
                return grammar.type(form)
        raise unexpected("a result", self.result)

    def ensures(self, grammar: Grammar) -> Ensures | None:
        match self.ensures_items:
            case []:
                return None
            case [r, *facts] if facts:
                return Ensures(index_variable(r), grammar.facts(facts))
        raise unexpected("(ensures NAME fact+)", ["ensures", *self.ensures_items])

    def signature(self, theory: Theory) -> Signature | None:
        match self.signature_items:
            case []:
                return None
            case [list(arguments), result]:
                sorts = [read_sort(theory, form, {}) for form in arguments]
                return Signature(sorts, read_sort(theory, result, {}))
        raise unexpected("(signature (sort*) sort)", ["signature", *self.signature_items])


class StatedProposition(Heading):
    def __init__(self, record: Record, theory: Theory) -> None:
        theory.require_version_2("proposition")
        match record.form[1:]:
            case [title, ["for", *names], *clauses, ["shows", *shown]] if shown:
                self.shows = shown
            case _:
                raise unexpected("a proposition with its clauses in order", record.form)
        super().__init__(record, title, names, clauses)

    def check(self, grammar: Grammar, proposition: Proposition) -> None:
        lemma = proposition.lemma
        self.check_heading(grammar, lemma.variables, lemma.hypotheses, proposition.assumptions)
        shown = grammar.facts(self.shows)
        require(shown == lemma.conclusions, "`shows` must list these", *lemma.conclusions)


def _take_clause(clauses: list[Form], head: str, at: int = 0) -> list[Form]:
    """Removes the clause at this end and returns its items, if it has this head and any item."""
    match clauses[at] if clauses else None:
        case [first, *items] if first == head and items:
            del clauses[at]
            return items
    return []
