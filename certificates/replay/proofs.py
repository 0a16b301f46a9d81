"""Sections 4.3 and 4.4: the inferences and the closings, each in a method of its name."""

import re
from collections.abc import Sequence

from .evaluation import Evaluator
from .failure import Failure, Rejected, require
from .forms import Form, unexpected
from .grammar import Grammar, atom, index_variable, integer, name, numeral
from .limits import meter
from .polynomials import Expander, Polynomial, add_to, constant, multiply
from .rewriting import Rewriter, Spreader, unfolding
from .state import State
from .terms import (
    Substitution,
    Term,
    at_most,
    auxiliary,
    bind,
    equal,
    instance,
    is_constraint,
    less,
    make,
    num,
    parts_of,
    subtype,
)
from .theory import Lemma, Theory

KNOWN = re.compile(r"@(0|[1-9][0-9]*)")
RULE = re.compile(r"[@~](0|[1-9][0-9]*)")


class Prover:
    """Checks the proofs of one record, and gathers the assumptions on which they rest."""

    def __init__(self, theory: Theory, lemma: Lemma | None = None) -> None:
        self.theory = theory
        self.grammar = Grammar(theory)
        self.state = State(theory)
        self.lemma = lemma  # the one being proved, for `induct`
        self.rests_on: set[Lemma] = set()

    def prove(
        self,
        proof: Form,
        goals: list[Term],
        variables: Sequence[Term] = (),
        facts: Sequence[Term] = (),
    ) -> None:
        """Checks a proof in the present state, extended for its sake by `variables` and `facts`."""
        steps = [proof]
        if isinstance(proof, list) and len(proof) >= 3 and proof[0] == "by":
            steps = proof[1:]
        meter.spend(len(steps) + len(goals))
        with self.state.nested():
            self.state.introduce(variables)
            self.state.append(facts)
            for number, step in enumerate(steps, 1):
                form: Form = ["same"] if step == "_" else step
                try:
                    if number < len(steps):
                        self.state.append(self.infer(form))
                    else:
                        self.close(form, goals)
                except Failure as failure:
                    if isinstance(form, list) and form and isinstance(form[0], str):
                        failure.rules.append(form[0])
                    raise

    def infer(self, form: Form) -> list[Term]:
        """Checks an inference, and returns the facts that it appends."""
        match form:
            case ["have", fact, proof]:
                return self.have(self.state.in_scope(self.grammar.fact(fact)), proof)
            case ["use", lemma, list(arguments), proof]:
                return self.use(self.theory.lemmas[name(lemma)], arguments, proof)
            case ["induct", k, list(arguments), proof]:
                return self.induct(numeral(k), arguments, proof)
            case ["rewrite", index, *rules]:
                return self.rewrite(self.index(index), self.rewriter(rules))
            case ["unfold", index, *rules]:
                return self.unfold(self.index(index), self.rewriter(rules))
            case ["minus", index, proof]:
                return self.minus(self.index(index), proof)
            case ["cutoff", index, proof]:
                return self.cutoff(self.index(index), proof)
            case ["divide", index, proof]:
                return self.divide(self.index(index), proof)
            case ["split", index]:
                return self.split(self.index(index))
            case ["flatten", index]:
                return self.flatten(self.index(index))
            case ["linear", index]:
                return self.linear(self.index(index))
            case ["summand", index, position, proof]:
                return self.summand(self.index(index), self.index(position), proof)
            case ["termwise", a, bound, fact, proof]:
                return self.termwise(index_variable(a), self.index(bound), fact, proof)
            case ["parts", i, j]:
                self.theory.require_version_2("parts")
                return self.parts(self.index(i), self.index(j))
            case ["whole", index, proof]:
                self.theory.require_version_2("whole")
                return self.whole(self.index(index), proof)
        raise unexpected("an inference", form)

    def close(self, form: Form, goals: list[Term]) -> None:
        match form:
            case ["same", *rules]:
                self.same(goals, self.rewriter(rules))
            case ["each", *proofs]:
                self.each(goals, proofs)
            case ["cases", i, j, first, second]:
                self.cases(goals, self.index(i), self.index(j), first, second)
            case ["arith", str(m), *products] if m[0] != "@":
                self.arith(goals, numeral(m), products)
            case ["arith", *products]:
                self.arith(goals, 1, products)
            case ["absurd", *products]:
                self.absurd(products)
            case ["both", proof]:
                self.both(goals, proof)
            case ["nat", proof]:
                self.nat(goals, proof)
            case ["modal", a, counts, arrows]:
                self.modal(goals, index_variable(a), counts, arrows)
            case ["compute", *listed]:
                self.compute(goals, listed)
            case _:
                raise unexpected("a closing", form)

    # The arguments of rules

    def index(self, form: Form) -> Term:
        return self.state.in_scope(self.grammar.index(form))

    def known(self, form: Form, pattern: re.Pattern[str] = KNOWN) -> Term:
        citation = atom(form, pattern, "the number of a known fact")
        constraint = self.state.constraint(numeral(citation[1:]))
        if citation[0] == "@":
            return constraint
        left, right = parts_of(constraint, "=", "an equation to read backwards")
        return equal(right, left)

    def rewriter(self, rules: list[Form]) -> Rewriter:
        return Rewriter([self.known(rule, RULE) for rule in rules])

    def arguments(self, lemma: Lemma, forms: list[Form]) -> Substitution:
        values = [self.index(form) for form in forms]
        require(len(values) == len(lemma.variables), "each variable needs one argument")
        self.state.require_defined(*values)
        return Substitution(dict(zip(lemma.variables, values, strict=True)))

    # Inferences

    def have(self, fact: Term, proof: Form) -> list[Term]:
        self.prove(proof, [fact])
        return [fact]

    def use(self, lemma: Lemma, arguments: list[Form], proof: Form) -> list[Term]:
        at = self.arguments(lemma, arguments)
        self.prove(proof, [at.apply(fact) for fact in lemma.hypotheses])
        meter.spend(len(lemma.rests_on))
        self.rests_on |= lemma.rests_on
        return [at.apply(fact) for fact in lemma.conclusions]

    def induct(self, k: int, arguments: list[Form], proof: Form) -> list[Term]:
        lemma = self.lemma
        if lemma is None or k >= len(lemma.measure):
            raise Rejected("the proof must belong to a lemma with a measure at that level")
        at = self.arguments(lemma, arguments)
        goals = [at.apply(fact) for fact in lemma.hypotheses]
        goals += [at_most(at.apply(m), m) for m in lemma.measure[:k]]
        goals.append(less(at.apply(lemma.measure[k]), lemma.measure[k]))
        self.prove(proof, goals)
        return [at.apply(fact) for fact in lemma.conclusions]

    def rewrite(self, index: Term, rules: Rewriter) -> list[Term]:
        result = rules.apply(index)
        self.state.require_one_defined(index, result)
        return [equal(index, result)]

    def unfold(self, index: Term, rules: Rewriter) -> list[Term]:
        result = rules.apply(unfolding(index, self.theory))
        if not self.state.evidently_defined(index):
            self.state.require_defined(result, *index.strict_parts())
        return [equal(index, result)]

    def minus(self, index: Term, proof: Form) -> list[Term]:
        i, j = parts_of(index, "-", "a difference")
        self.prove(proof, [at_most(j, i)])
        return [equal(index + j, i)]

    def cutoff(self, index: Term, proof: Form) -> list[Term]:
        i, j = parts_of(index, "-", "a difference")
        self.prove(proof, [at_most(i, j)])
        return [equal(index, num(0))]

    def divide(self, index: Term, proof: Form) -> list[Term]:
        i, j = parts_of(index, "/", "a quotient")
        self.state.require_defined(i)
        self.prove(proof, [at_most(num(1), j)])
        return [equal(j * index + i % j, i), less(i % j, j)]

    def split(self, whole: Term) -> list[Term]:
        bound, j = parts_of(whole, "sum", "a sum")
        k, rest = parts_of(bound, "+", "an addition as the bound")
        a = auxiliary(whole.name)
        result = whole.with_parts([k, j]) + bind("sum", a, rest, instance(j, k + a))
        self.state.require_one_defined(whole, result)
        return [equal(whole, result)]

    def flatten(self, whole: Term) -> list[Term]:
        bound, j = parts_of(whole, "sum", "a sum")
        i, length = parts_of(bound, "sum", "a sum as the bound")
        a, b = auxiliary("a"), auxiliary("b")
        row = bind("sum", b, instance(length, a), instance(j, bound.with_parts([a, length]) + b))
        result = bind("sum", a, i, row)
        self.state.require_one_defined(whole, result)
        return [equal(whole, result)]

    def linear(self, whole: Term) -> list[Term]:
        _, j = parts_of(whole, "sum", "a sum")
        d = Spreader(whole)
        result = d.apply(j)
        if not self.state.evidently_defined(result):
            self.state.require_defined(whole, *d.constants)
        return [equal(whole, result)]

    def summand(self, whole: Term, k: Term, proof: Form) -> list[Term]:
        i, j = parts_of(whole, "sum", "a sum")
        self.state.require_defined(whole)
        self.prove(proof, [less(k, i)])
        return [at_most(instance(j, k), whole)]

    def termwise(self, a: Term, i: Term, form: Form, proof: Form) -> list[Term]:
        self.state.require_defined(i)
        fact = self.grammar.fact(form)
        require(is_constraint(fact), "expected a constraint", fact)
        sums = self.state.in_scope(make(fact.head, *[bind("sum", a, i, j) for j in fact.parts]))
        self.prove(proof, [fact], [a], [less(a, i)])
        return [sums]

    def parts(self, i: Term, j: Term) -> list[Term]:
        self.state.require_defined(i, j)
        pair = make(":pair", i, j)
        return [equal(make(":fst", pair), i), equal(make(":snd", pair), j), less(i + j, pair)]

    def whole(self, i: Term, proof: Form) -> list[Term]:
        self.prove(proof, [at_most(num(1), i)])
        return [equal(make(":pair", make(":fst", i), make(":snd", i)), i)]

    # Closings

    def same(self, goals: list[Term], rules: Rewriter) -> None:
        for goal in goals:
            if goal not in self.state.known_set:
                t, u = goal.parts
                result = rules.apply(t)
                require(result is rules.apply(u), "the goal is unknown and its sides differ", goal)
                self.state.require_one_defined(t, u, result)

    def each(self, goals: list[Term], proofs: list[Form]) -> None:
        require(len(goals) == len(proofs), "each goal needs one proof", *goals)
        for goal, proof in zip(goals, proofs, strict=True):
            self.prove(proof, [goal])

    def cases(self, goals: list[Term], i: Term, j: Term, first: Form, second: Form) -> None:
        self.state.require_defined(i, j)
        self.prove(first, goals, facts=[at_most(i, j)])
        self.prove(second, goals, facts=[less(j, i)])

    def arith(self, goals: list[Term], m: int, products: list[Form]) -> None:
        goal = _only(goals)
        require(is_constraint(goal), "expected a constraint", goal)
        require(m >= 1, "the scale must be at least 1")
        self.state.require_defined(*goal.parts)
        expander = Expander()
        rest = constant(m - 1 if goal.head == "<=" else 0)
        add_to(rest, m, expander.expand(goal))
        all_null = self.subtract(rest, products, expander)
        if goal.head == "<=":
            require(_nonnegative(rest), "a negative coefficient is left", goal)
        else:
            require(all_null, "an equation must follow from null products", goal)
            require(not rest, "the polynomials differ", goal)

    def absurd(self, products: list[Form]) -> None:
        rest = constant(-1)
        self.subtract(rest, products, Expander())
        require(_nonnegative(rest), "a negative coefficient is left")

    def subtract(self, rest: Polynomial, products: list[Form], expander: Expander) -> bool:
        """Takes a combination from `rest`, and tells whether all its products are null."""
        all_null = True
        for form in products:
            match form:
                case str():
                    scale, factors = 1, [self.known(form)]
                case [first, *others]:
                    scale, factors = integer(first), [self.factor(other) for other in others]
                case _:
                    raise unexpected("a product", form)
            null = any(factor.head == "=" for factor in factors)
            require(null or scale >= 0, "only a null product may be negative", *factors)
            all_null &= null
            product = expander.expand(factors[0]) if factors else constant(1)
            for factor in factors[1:]:
                product = multiply(product, expander.expand(factor))
            add_to(rest, -scale, product)
        return all_null

    def factor(self, form: Form) -> Term:
        if isinstance(form, str) and form[0] == "@":
            return self.known(form)
        index = self.index(form)
        self.state.require_defined(index)
        return index

    def both(self, goals: list[Term], proof: Form) -> None:
        i, j = parts_of(_only(goals), "=", "an equation")
        self.prove(proof, [at_most(i, j), at_most(j, i)])

    def nat(self, goals: list[Term], proof: Form) -> None:
        left, right = parts_of(_only(goals), "subtype", "a subtyping")
        (i, j), (k, h) = parts_of(left, "nat", "an interval"), right.parts
        self.prove(proof, [at_most(k, i), at_most(j, h)])

    def modal(self, goals: list[Term], a: Term, counts: Form, arrows: Form) -> None:
        left, right = parts_of(_only(goals), "subtype", "a subtyping")
        i, j = parts_of(left, "modal", "a function type")[0], right.parts[0]
        self.prove(counts, [at_most(j, i)])
        sigma, tau, sigma2, tau2 = [instance(p, a) for p in left.parts[1:] + right.parts[1:]]
        self.prove(arrows, [subtype(sigma2, sigma), subtype(tau, tau2)], [a], [less(a, j)])

    def compute(self, goals: list[Term], listed: list[Form]) -> None:
        Evaluator(self.theory).compute([self.known(form) for form in listed], goals)


def _only(goals: list[Term]) -> Term:
    require(len(goals) == 1, "there must be exactly one goal", *goals)
    return goals[0]


def _nonnegative(polynomial: Polynomial) -> bool:
    return all(coefficient >= 0 for coefficient in polynomial.values())
