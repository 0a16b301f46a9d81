"""Judgements (section 5), and the sums of their contexts (section 3)."""

from dataclasses import dataclass
from functools import cached_property

from .failure import require, require_same
from .limits import meter
from .terms import (
    Term,
    auxiliary,
    bind,
    instance,
    is_constraint,
    parts_of,
    require_in_scope,
    variable_set,
)
from .theory import Lemma

Context = dict[Term, Term]  # in the order of the file, which `subs` follows


@dataclass(frozen=True)
class Scope:
    variables: tuple[Term, ...] = ()
    constraints: tuple[Term, ...] = ()

    def extended(self, variables: list[Term], constraints: list[Term]) -> "Scope":
        meter.spend(len(self.variables) + len(self.constraints))
        return Scope((*self.variables, *variables), (*self.constraints, *constraints))

    @cached_property
    def checked_variables(self) -> frozenset[Term]:
        """The variables, once the conditions on a scope are checked."""
        variables = variable_set(self.variables)
        meter.hold(200 + 48 * len(variables))
        for fact in self.constraints:
            require(is_constraint(fact), "a scope holds constraints alone", fact)
        require_in_scope(variables, *self.constraints)
        return variables


@dataclass(frozen=True)
class Judgement:
    scope: Scope
    context: Context
    weight: Term
    program: Term
    type: Term

    def check_well_formed(self) -> None:
        variables = self.scope.checked_variables
        require_in_scope(variables, self.weight, self.type, *self.context.values())
        require_in_scope(frozenset(self.context), self.program)


@dataclass(frozen=True)
class Step:
    """A judgement that is derived."""

    judgement: Judgement
    rests_on: frozenset[Lemma]


def join(gamma: Context, delta: Context) -> Context:
    """`Γ ⊎ Δ`."""
    return gamma | {x: _join(gamma[x], delta[x]) if x in gamma else delta[x] for x in delta}


def _join(first: Term, second: Term) -> Term:
    if first.head == "nat":
        require_same(second, first, "the second summand")
        return first
    i, *arrow = first.parts
    j = parts_of(second, "modal", "a function type as the second summand")[0]
    require_same(second, _shifted(arrow, i, j), "the second summand")
    return first.with_parts([i + j, *arrow])


def check_sum(stated: Context, a: Term, i: Term, gamma: Context) -> None:
    """Checks that `stated` is `Σ(a < I) Γ`. It is well formed in a scope that lacks `a`."""
    require(stated.keys() == gamma.keys(), "the context must have the premise's variables")
    for x, summand in gamma.items():
        if summand.head == "nat":
            require_same(stated[x], summand, "a type in the context")
        else:
            count, *arrow = parts_of(stated[x], "modal", "a function type in the context")
            j = summand.parts[0]
            require_same(count, bind("sum", a, i, j), "a count in the context")
            earlier = count.with_parts([a, count.parts[1]])  # sum(d < a, J{d/a})
            require_same(summand, _shifted(arrow, earlier, j), "a type in the premise's context")


def _shifted(arrow: list[Term], offset: Term, count: Term) -> Term:
    """`[b < count]·A{offset + b/c}`, where `arrow` is `A` under the binder of `c`."""
    b = auxiliary("b")
    return bind("modal", b, count, *[instance(side, offset + b) for side in arrow])
