"""Transformations of indices: rewriting (section 4.2), the unfoldings and `D` (section 4.3)."""

from .data import Field, Make, Operation, Tag
from .failure import Rejected
from .limits import meter
from .terms import Substitution, Term, at_most, instance, less, make, num
from .theory import Theory


class Rewriter:
    """`R`. A part that mentions a variable bound around it is in no fact, so it matches nothing."""

    def __init__(self, constraints: list[Term]) -> None:
        self.replacements: dict[Term, Term] = {}
        self.decisions: set[Term] = set()
        for constraint in constraints:
            if constraint.head == "=":
                self.replacements.setdefault(*constraint.parts)
            else:
                self.decisions.add(constraint)
        self.memo = dict(self.replacements)  # step 1

    def apply(self, term: Term) -> Term:
        if not (self.replacements or self.decisions):
            return term
        if term not in self.memo:
            self.memo[term] = self._rewrite(term) if term.parts else term
        return self.memo[term]

    def _rewrite(self, term: Term) -> Term:
        changed = term.with_parts([self.apply(part) for part in term.parts])  # step 2
        if term.head == "if":  # step 3
            for i, j in term.parts[:2], changed.parts[:2]:
                if at_most(i, j) in self.decisions:
                    return changed.parts[2]
                if less(j, i) in self.decisions:
                    return changed.parts[3]
        return self.replacements.get(changed, changed)  # step 4


def unfolding(index: Term, theory: Theory) -> Term:
    if index.operation:
        return _data_unfolding(index.operation, index.parts)
    zero, one = num(0), num(1)
    match index.head, index.parts:
        case "call", arguments:
            symbol = theory.symbols[index.name]
            meter.spend(len(arguments))
            values = dict(zip(symbol.parameters, arguments, strict=True))
            return Substitution(values).apply(symbol.body)
        case "min", (i, j):
            return make("if", i, j, i, j)
        case "max", (i, j):
            return make("if", i, j, j, i)
        case "log2", (i,):
            return make("if", i, one, zero, make("log2", i / num(2)) + one)
        case "/", (i, j):
            return make("if", j, zero, zero, make("if", j, i, (i - j) / j + one, zero))
        case "%", (i, j):
            return i - j * (i / j)
        case "^", (i, j):
            return make("if", j, zero, one, i * make("^", i, j - one))
        case "sum", (i, j):
            return make("if", i, zero, zero, index.with_parts([i - one, j]) + instance(j, i - one))
        case "forest", (i, j, k):
            f = index.with_parts([i, j - one, k])
            subtrees = index.with_parts([(i + f) + one, instance(k, i + f), k])
            return make("if", j, zero, zero, (f + one) + subtrees)
    raise Rejected("the index has no unfolding", index)


def _data_unfolding(operation: Operation, operands: tuple[Term, ...]) -> Term:
    """Section 2.2."""
    match operation:
        case Make(type_, constructor):
            if type_.is_zero(constructor):
                return num(0)
            before, after = type_.padding(constructor)
            *items, code = *map(num, before), *operands, *map(num, after)
            while items:
                code = make(":pair", items.pop(), code)
            return code
        case Field(type_, constructor, k):
            (j, last), rest = type_.item(constructor, k), operands[0]
            meter.reach(j)
            for _ in range(j):
                rest = make(":snd", rest)
            return rest if last else make(":fst", rest)
        case Tag(type_):
            i, position = operands[0], num(type_.last_position)
            if type_.tagged:
                position = make("min", make(":fst", i) + num(type_.z), position)
            return make("if", i, num(0), num(0), position)


class Spreader:
    """`D` for one sum. It works under the sum's binder, where `loose` means "mentions `a`"."""

    def __init__(self, whole: Term) -> None:
        self.whole = whole
        self.constants: list[Term] = []  # those taken out so far
        self.memo: dict[Term, Term] = {}

    def apply(self, summand: Term) -> Term:
        if summand not in self.memo:
            self.memo[summand] = self._spread(summand)
        return self.memo[summand]

    def _spread(self, summand: Term) -> Term:
        bound = self.whole.parts[0]
        match summand.head, summand.parts:
            case _ if not summand.loose:
                self.constants.append(summand)
                return bound * summand
            case "+", (j, k):
                return self.apply(j) + self.apply(k)
            case "*", (c, j) if not c.loose:
                self.constants.append(c)
                return c * self.apply(j)
        return self.whole.with_parts([bound, summand])
