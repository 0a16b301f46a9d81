"""Section 6: theorems, with their conditions on the result and signatures, and propositions."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from .data import NatSort, Sort
from .failure import Rejected, require, require_same
from .forms import Form
from .judgements import Judgement, Step
from .limits import meter
from .proofs import Prover
from .terms import Substitution, Term, at_most, is_constraint, make, num, require_in_scope, subtype
from .theory import Lemma, Theory


@dataclass(frozen=True)
class Ensures:
    """Constraints that are true with the result for `r`."""

    r: Term
    conditions: list[Term]


@dataclass(frozen=True)
class Signature:
    arguments: list[Sort]
    result: Sort

    def is_all_nat(self) -> bool:
        return all(isinstance(sort, NatSort) for sort in [*self.arguments, self.result])


@dataclass(frozen=True)
class Theorem:
    name: str
    judgement: Judgement
    assumptions: list[Lemma]  # in the order of their records
    ensures: Ensures | None = None
    signature: Signature | None = None

    def result(self) -> Term | None:
        """The type `Nat[L, U]` of the result, if the theorem is first-order."""
        return _result(self.judgement)


@dataclass(frozen=True)
class Proposition:
    lemma: Lemma
    assumptions: list[Lemma]  # in the order of their records


def first_order(variables: Sequence[Term], result: Term) -> Term:
    for x in reversed(variables):
        result = make("modal", num(1), make("nat", x, x), result, name="a")
    return result


def _result(judgement: Judgement) -> Term | None:
    result = judgement.type
    while result.head == "modal":
        meter.spend(1)
        result = result.parts[2]
    if not result.loose and first_order(judgement.scope.variables, result) is judgement.type:
        return result
    return None


def _interval(judgement: Judgement, what: str) -> tuple[Term, ...]:
    result = _result(judgement)
    if result is None:
        raise Rejected(f"{what} needs a first-order type", judgement.type)
    return result.parts


def _in_order(assumptions: Iterable[Lemma]) -> list[Lemma]:
    ordered = sorted(set(assumptions), key=lambda lemma: lemma.number)
    meter.spend(len(ordered))
    return ordered


def prove_theorem(theory: Theory, title: str, step: Step, proof: Form) -> Theorem:
    judgement, prover = step.judgement, Prover(theory)
    require(not judgement.context, "the context of a theorem must be empty")
    goals = [subtype(judgement.type, judgement.type), at_most(judgement.weight, judgement.weight)]
    prover.prove(proof, goals, judgement.scope.variables, judgement.scope.constraints)
    return Theorem(title, judgement, _in_order(step.rests_on | prover.rests_on))


def prove_ensures(
    theory: Theory, theorem: Theorem, step: Step, ensures: Ensures, defined: Form, holds: Form
) -> Theorem:
    """Section 6.1. `step` gives the exact result, and `defined` makes a theorem of it."""
    scope = theorem.judgement.scope
    _interval(theorem.judgement, "`ensures`")
    require(ensures.r not in scope.checked_variables, "the variable must be new", ensures.r)
    for fact in ensures.conditions:
        require(is_constraint(fact), "`ensures` holds constraints alone", fact)
    require_in_scope(scope.checked_variables | {ensures.r}, *ensures.conditions)

    require(step.judgement.scope == scope, "the step of `ensures` must have the theorem's scope")
    require_same(step.judgement.program, theorem.judgement.program, "the program of `ensures`")
    exact = prove_theorem(theory, theorem.name, step, defined)
    low, high = _interval(exact.judgement, "the step of `ensures`")
    require(low is high, "the step of `ensures` must give one result", low, high)

    at, prover = Substitution({ensures.r: low}), Prover(theory)
    goals = [at.apply(fact) for fact in ensures.conditions]
    prover.prove(holds, goals, scope.variables, scope.constraints)
    assumptions = _in_order([*theorem.assumptions, *exact.assumptions, *prover.rests_on])
    return replace(theorem, assumptions=assumptions, ensures=ensures)


def with_signature(theorem: Theorem, signature: Signature) -> Theorem:
    """Section 6.2."""
    low, high = _interval(theorem.judgement, "a signature")
    count = len(theorem.judgement.scope.variables)
    require(len(signature.arguments) == count, "a signature needs a sort for each variable")
    if not isinstance(signature.result, NatSort):
        require(low is high, "a result that is not a `nat` cannot be an interval", low, high)
    return replace(theorem, signature=signature)


def put_forward(lemma: Lemma) -> Proposition:
    """Section 6.3."""
    require(bool(lemma.conclusions), "a proposition needs a conclusion")
    for fact in lemma.hypotheses + lemma.conclusions:
        require(is_constraint(fact), "a proposition holds constraints alone", fact)
    return Proposition(lemma, _in_order(lemma.rests_on))
