"""Section 6: theorems, and the statements that must match them (section 7.2)."""

from collections.abc import Sequence
from dataclasses import dataclass

from .failure import require, require_same
from .forms import Form, Record, unexpected
from .grammar import Grammar, index_variable, name
from .judgements import Judgement, Step
from .limits import meter
from .proofs import Prover
from .terms import Term, at_most, make, num, subtype
from .theory import Lemma, Theory


@dataclass(frozen=True)
class Theorem:
    name: str
    judgement: Judgement
    assumptions: list[Lemma]  # in the order of their records

    def result(self) -> Term | None:
        """The type `Nat[L, U]` of the result, if the theorem is first-order."""
        variables, result = self.judgement.scope.variables, self.judgement.type
        while result.head == "modal":
            result = result.parts[2]
        if not result.loose and _first_order(variables, result) is self.judgement.type:
            return result
        return None


def _first_order(variables: Sequence[Term], result: Term) -> Term:
    for x in reversed(variables):
        result = make("modal", num(1), make("nat", x, x), result, name="a")
    return result


def prove_theorem(theory: Theory, title: str, step: Step, proof: Form) -> Theorem:
    judgement, prover = step.judgement, Prover(theory)
    require(not judgement.context, "the context of a theorem must be empty")
    goals = [subtype(judgement.type, judgement.type), at_most(judgement.weight, judgement.weight)]
    prover.prove(proof, goals, judgement.scope.variables, judgement.scope.constraints)
    assumptions = sorted(step.rests_on | prover.rests_on, key=lambda lemma: lemma.number)
    meter.spend(len(assumptions))
    return Theorem(title, judgement, assumptions)


class Statement:
    """Its clauses are told apart at once, but their terms are read when its theorem is reached."""

    def __init__(self, record: Record) -> None:
        self.record = record
        match record.form[1:]:
            case [title, ["for", *names], *optional, result, ["weight", w], ["program", program]]:
                self.name, self.weight, self.program = name(title), w, program
                self.variables = tuple(index_variable(form) for form in names)
            case _:
                raise unexpected("a statement with its clauses in order", record.form)
        self.result = result
        self.requires = _take_clause(optional, "requires")
        self.assumes = [name(form) for form in _take_clause(optional, "assumes")]
        if optional:
            raise unexpected("(requires fact+) or (assumes NAME+), in that order", optional[0])

    def check(self, grammar: Grammar, theorem: Theorem) -> None:
        proved, scope = theorem.judgement, theorem.judgement.scope
        require(self.variables == scope.variables, "`for` must list these", *scope.variables)
        requires = tuple(grammar.facts(self.requires))
        require(requires == scope.constraints, "`requires` must list these", *scope.constraints)
        assumes = [assumption.name for assumption in theorem.assumptions]
        require(self.assumes == assumes, f"`assumes` must list {', '.join(assumes) or 'nothing'}")
        require_same(self.type(grammar), proved.type, "the type")
        require_same(grammar.index(self.weight), proved.weight, "the weight")
        require_same(grammar.program(self.program), proved.program, "the program")

    def type(self, grammar: Grammar) -> Term:
        match self.result:
            case ["returns", *bounds] if len(bounds) in (1, 2):
                return _first_order(self.variables, grammar.type(["nat", *bounds]))
            case ["type", form]:
                return grammar.type(form)
        raise unexpected("a result", self.result)


def _take_clause(clauses: list[Form], head: str) -> list[Form]:
    """Removes the first clause and returns its items, if it has this head and any item."""
    match clauses:
        case [[first, *items], *_] if first == head and items:
            del clauses[0]
            return items
    return []
