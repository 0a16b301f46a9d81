"""Section 5: the typing rules, each in a method of its name."""

from .failure import Failure, Rejected, require, require_same
from .forms import Form, unexpected
from .grammar import index_variable, name, program_variable
from .judgements import Context, Judgement, Scope, Step, check_sum, join
from .limits import meter
from .operators import meaning
from .proofs import Prover
from .terms import (
    Substitution,
    Term,
    at_most,
    bind,
    instance,
    less,
    make,
    num,
    parts_of,
    require_in_scope,
    substitute,
    subtype,
    variable_set,
)
from .theory import Names, Theory


class Derivation:
    """Checks that one rule derives the judgement that a step states."""

    def __init__(self, theory: Theory, steps: Names[Step], stated: Judgement) -> None:
        self.steps = steps
        self.stated = stated
        self.scope = stated.scope
        self.prover = Prover(theory)

    def check(self, rule: Form) -> Step:
        try:
            self.stated.check_well_formed()
            self.apply(rule)
        except Failure as failure:
            if isinstance(rule, list) and rule and isinstance(rule[0], str):
                failure.rules.append(rule[0])
            raise
        meter.hold(200 + 48 * len(self.prover.rests_on))
        return Step(self.stated, frozenset(self.prover.rests_on))

    def apply(self, rule: Form) -> None:
        match rule:
            case ["ax"]:
                self.ax()
            case ["num"]:
                self.num()
            case ["succ", premise]:
                self.succ(self.premise(premise))
            case ["pred", premise]:
                self.pred(self.premise(premise))
            case ["op", *premises]:
                self.prover.theory.require_version_2("op")
                self.op([self.premise(premise) for premise in premises])
            case ["subs", premise, proof]:
                self.subs(self.premise(premise), proof)
            case ["lam", premise, x]:
                self.lam(self.premise(premise), program_variable(x))
            case ["app", function, argument]:
                self.app(self.premise(function), self.premise(argument))
            case ["if", test, zero, other]:
                self.if_(self.premise(test), self.premise(zero), self.premise(other))
            case ["fix", body, x, a, nodes, calls]:
                self.fix(self.premise(body), program_variable(x), index_variable(a), nodes, calls)
            case ["reuse", premise, list(pairs), proof]:
                self.reuse(self.premise(premise), self.substitution(pairs), proof)
            case _:
                raise unexpected("a rule", rule)

    # What the rules share

    def premise(self, form: Form) -> Judgement:
        step = self.steps[name(form)]
        scope, context = step.judgement.scope, step.judgement.context
        meter.spend(len(scope.variables + scope.constraints) + len(context) + len(step.rests_on))
        self.prover.rests_on |= step.rests_on
        return step.judgement

    def substitution(self, pairs: list[Form]) -> list[tuple[Term, Term]]:
        theta = []
        for pair in pairs:
            if not isinstance(pair, list) or len(pair) != 2:
                raise unexpected("(NAME index)", pair)
            theta.append((index_variable(pair[0]), self.prover.grammar.index(pair[1])))
        return theta

    def entails(self, scope: Scope, goals: list[Term], proof: Form) -> None:
        self.prover.prove(proof, goals, scope.variables, scope.constraints)

    def concludes(self, weight: Term, program: Term, type_: Term) -> None:
        require_same(self.stated.program, program, "the program")
        require_same(self.stated.type, type_, "the type")
        require_same(self.stated.weight, weight, "the weight")

    def under_binder(self, premise: Judgement, x: Term) -> tuple[Term, Term, Term, Context]:
        """Reads `φ, a; Φ, a < I; Γ, x : σ` as `a`, `I`, `σ` and `Γ`."""
        inner = premise.scope
        require(bool(inner.variables and inner.constraints), "the premise needs a bounded variable")
        a, i = inner.variables[-1], inner.constraints[-1].parts[1]
        _require_scope(premise, self.scope.extended([a], [less(a, i)]))
        require_in_scope(self.scope.checked_variables, i)
        gamma = dict(premise.context)
        sigma = _type_in(gamma, x)
        del gamma[x]
        return a, i, sigma, gamma

    # The rules

    def ax(self) -> None:
        x = self.stated.program
        self.concludes(num(0), x, _type_in(self.stated.context, x))

    def num(self) -> None:
        n = self.stated.program
        require(n.head == "num", "expected a numeral", n)
        self.concludes(num(0), n, make("nat", n, n))

    def succ(self, premise: Judgement) -> None:
        _require_scope(premise, self.scope)
        _require_context(self.stated, premise.context)
        i, j = parts_of(premise.type, "nat", "an interval")
        type_ = make("nat", i + num(1), j + num(1))
        self.concludes(premise.weight, make("succ", premise.program), type_)

    def pred(self, premise: Judgement) -> None:
        _require_scope(premise, self.scope)
        _require_context(self.stated, premise.context)
        i, j = parts_of(premise.type, "nat", "an interval")
        type_ = make("nat", i - num(1), j - num(1))
        self.concludes(premise.weight, make("pred", premise.program), type_)

    def op(self, premises: list[Judgement]) -> None:
        program = self.stated.program
        operands = parts_of(program, "op", "an operator")
        require(len(premises) == len(operands), "each operand needs one premise")
        values = []
        for premise in premises:
            _require_scope(premise, self.scope)
            low, high = parts_of(premise.type, "nat", "an interval")
            require(
                low is high, "the two ends of an operand's interval must be the same", low, high
            )
            values.append(low)
        weight = num(0)
        if premises:  # With none, the context is any.
            context, weight = premises[0].context, premises[0].weight
            for premise in premises[1:]:
                meter.spend(len(context))
                context, weight = join(context, premise.context), weight + premise.weight
            _require_context(self.stated, context)
        result = meaning(program, values)
        derived = program.with_parts([premise.program for premise in premises])
        self.concludes(weight, derived, make("nat", result, result))

    def subs(self, premise: Judgement, proof: Form) -> None:
        _require_scope(premise, self.scope)
        require_same(self.stated.program, premise.program, "the program")
        delta = self.stated.context
        goals = [subtype(_type_in(delta, x), sigma) for x, sigma in premise.context.items()]
        goals.append(subtype(premise.type, self.stated.type))
        goals.append(at_most(premise.weight, self.stated.weight))
        self.entails(self.scope, goals, proof)

    def lam(self, premise: Judgement, x: Term) -> None:
        a, i, sigma, gamma = self.under_binder(premise, x)
        self.concludes(
            i + bind("sum", a, i, premise.weight),
            bind("fun", x, premise.program),
            bind("modal", a, i, sigma, premise.type),
        )
        check_sum(self.stated.context, a, i, gamma)

    def app(self, function: Judgement, argument: Judgement) -> None:
        _require_scope(function, self.scope)
        _require_scope(argument, self.scope)
        sigma, tau = _only_copy(function.type)
        require_same(argument.type, sigma, "the argument's type")
        _require_context(self.stated, join(function.context, argument.context))
        program = make("app", function.program, argument.program)
        self.concludes(function.weight + argument.weight, program, tau)

    def if_(self, test: Judgement, zero: Judgement, other: Judgement) -> None:
        j, k = parts_of(test.type, "nat", "an interval")
        _require_scope(test, self.scope)
        _require_scope(zero, self.scope.extended([], [at_most(j, num(0))]))
        _require_scope(other, self.scope.extended([], [at_most(num(1), k)]))
        _require_context(other, zero.context)
        require_same(other.weight, zero.weight, "the second branch's weight")
        require_same(other.type, zero.type, "the second branch's type")
        _require_context(self.stated, join(test.context, zero.context))
        program = make("ifz", test.program, zero.program, other.program)
        self.concludes(test.weight + zero.weight, program, zero.type)

    def fix(self, premise: Judgement, x: Term, a: Term, nodes: Form, calls: Form) -> None:
        b, h, own_type, gamma = self.under_binder(premise, x)
        require(a not in premise.scope.variables, "the variable must be new", a)
        i, sigma, tau = parts_of(own_type, "modal", "a function type for the fixpoint's variable")
        k = parts_of(self.stated.type, "modal", "a function type")[0]
        arrow = _only_copy(premise.type)  # B{0/c}

        def forest(start: Term, trees: Term) -> Term:
            return bind("forest", b, start, trees, i)

        root = forest(num(0), a)
        self.concludes(
            h + bind("sum", b, h, premise.weight),
            bind("fix", x, premise.program),
            bind("modal", a, k, *[substitute(side, b, root) for side in arrow]),
        )
        check_sum(self.stated.context, b, h, gamma)
        self.entails(self.scope, [at_most(forest(num(0), k), h)], nodes)
        child = (b + num(1)) + forest(b + num(1), a)
        sigma2, tau2 = [substitute(side, b, child) for side in arrow]
        goals = [subtype(instance(sigma, a), sigma2), subtype(tau2, instance(tau, a))]
        self.entails(premise.scope.extended([a], [less(a, i)]), goals, calls)

    def reuse(self, premise: Judgement, pairs: list[tuple[Term, Term]], proof: Form) -> None:
        psi, phi = premise.scope.checked_variables, self.scope.checked_variables
        replaced, values = variable_set([a for a, _ in pairs]), [value for _, value in pairs]
        require(replaced <= psi, "a replaced variable must be in the premise's scope")
        require(psi - replaced <= phi, "a variable that is kept must be in scope")
        require_in_scope(phi, *values)
        theta = Substitution(dict(pairs))
        for x, sigma in premise.context.items():
            stated = _type_in(self.stated.context, x)
            require_same(stated, theta.apply(sigma), "a type in the context")
        self.concludes(theta.apply(premise.weight), premise.program, theta.apply(premise.type))
        goals = [at_most(value, value) for value in values]
        goals += [theta.apply(constraint) for constraint in premise.scope.constraints]
        self.entails(self.scope, goals, proof)


def _require_scope(premise: Judgement, scope: Scope) -> None:
    require(premise.scope == scope, "a premise's scope is not the one required")


def _require_context(judgement: Judgement, context: Context) -> None:
    require(
        judgement.context.keys() == context.keys(), "a context has other variables than required"
    )
    for x, sigma in context.items():
        require_same(judgement.context[x], sigma, "a type in the context")


def _type_in(context: Context, x: Term) -> Term:
    if x not in context:
        raise Rejected("expected a variable of the context", x)
    return context[x]


def _only_copy(type_: Term) -> list[Term]:
    """The two sides of `A{0/a}`, for the type `[a < 1]·A`."""
    count, *arrow = parts_of(type_, "modal", "a function type")
    require_same(count, num(1), "the function's count")
    return [instance(side, num(0)) for side in arrow]
