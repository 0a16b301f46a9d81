"""Programs, indices, types and facts (sections 1 to 3), with binding and substitution.

Each term is built once, and a bound variable is the number of binders between it and its own. So
two terms are "the same" exactly when they are one object. Every walk over a term keeps a memo, and
so costs the size of the shared graph, not of the tree.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from .data import Operation
from .failure import require
from .limits import meter

# For each binder, the first of its parts in which it binds. It binds in all the later ones.
BINDS_FROM = {"sum": 1, "forest": 2, "modal": 1, "fun": 0, "fix": 0}
# How many of the parts are strict, where not all are.
STRICT = {"if": 2, "forest": 2, "sum": 1}


class Term:
    """A node. Its head is that of section 7.2, or `var`, `program-var`, `bound`, `num` or `call`.

    `name` is that of a free variable or of a symbol. On a binder it serves only for printing.
    `value` is that of a numeral or of a bound variable. An operator of programs has the head `op`,
    and the head of section 7.2 as its `name`. `operation` says which `:make`, `:field` or `:tag`.
    """

    __slots__ = (
        "depth",
        "free",
        "head",
        "loose",
        "name",
        "operation",
        "parts",
        "plain",
        "skeleton",
        "value",
    )

    def __init__(
        self, head: str, parts: tuple[Term, ...], name: str, value: int, operation: Operation | None
    ) -> None:
        self.head, self.parts, self.name, self.value = head, parts, name, value
        self.operation = operation
        self.depth: int = 1
        self.free: frozenset[Term] = frozenset([self] if head in ("var", "program-var") else [])
        # How many binders around the term it needs for its bound variables.
        self.loose: int = value + 1 if head == "bound" else 0
        # Whether it has neither a call nor a forest, and so is always defined.
        self.plain: bool = head not in ("call", "forest")
        # A number that two types share when they have one skeleton.
        self.skeleton: int = 0
        if head == "modal":
            arrow = parts[1].skeleton, parts[2].skeleton
            self.skeleton = _skeletons.setdefault(arrow, len(_skeletons) + 1)
        inherited = self.free
        for position, part in enumerate(parts):
            self.depth = max(self.depth, part.depth + 1)
            self.loose = max(self.loose, part.loose - self.binds(position))
            self.plain &= part.plain
            meter.spend(1 + len(self.free) + len(part.free))
            if self.free <= part.free:
                self.free = inherited = part.free
            elif not part.free <= self.free:
                self.free |= part.free
        meter.reach(self.depth)
        own_set = 0 if self.free is inherited else 200 + 48 * len(self.free)
        meter.hold(
            (480 if operation else 336)
            + 8 * len(parts)
            + len(name)
            + value.bit_length() // 8
            + own_set
        )

    def binds(self, position: int) -> bool:
        return position >= BINDS_FROM.get(self.head, position + 1)

    def strict_parts(self) -> tuple[Term, ...]:
        return self.parts[: STRICT.get(self.head)]

    def with_parts(self, parts: Sequence[Term]) -> Term:
        return make(self.head, *parts, name=self.name, operation=self.operation)

    # These build terms, and do no arithmetic.

    def __add__(self, other: Term) -> Term:
        return make("+", self, other)

    def __sub__(self, other: Term) -> Term:
        return make("-", self, other)

    def __mul__(self, other: Term) -> Term:
        return make("*", self, other)

    def __truediv__(self, other: Term) -> Term:
        return make("/", self, other)

    def __mod__(self, other: Term) -> Term:
        return make("%", self, other)


_terms: dict[tuple[str, tuple[Term, ...], str, int, Operation | None], Term] = {}
_skeletons: dict[tuple[int, int], int] = {}


def forget_terms() -> None:
    """Starts afresh for the next file. No earlier term may be used after this."""
    _terms.clear()
    _skeletons.clear()


def make(
    head: str, *parts: Term, name: str = "", value: int = 0, operation: Operation | None = None
) -> Term:
    meter.spend(1 + len(parts))
    key = head, parts, "" if head in BINDS_FROM else name, value, operation
    term = _terms.get(key)
    if term is None:
        term = _terms[key] = Term(head, parts, name, value, operation)
    return term


def num(value: int) -> Term:
    return make("num", value=meter.number(value))


def var(name: str) -> Term:
    return make("var", name=name)


def auxiliary(name: str) -> Term:
    """An index variable that no file can name. Whoever uses one binds it again before returning."""
    return var("#" + name)


def at_most(left: Term, right: Term) -> Term:
    return make("<=", left, right)


def less(left: Term, right: Term) -> Term:
    return at_most(num(left.value + 1) if left.head == "num" else left + num(1), right)


def equal(left: Term, right: Term) -> Term:
    return make("=", left, right)


def subtype(left: Term, right: Term) -> Term:
    require(left.skeleton == right.skeleton, "subtyping needs one skeleton", left, right)
    return make("subtype", left, right)


def is_constraint(fact: Term) -> bool:
    return fact.head in ("<=", "=")


def bind(head: str, variable: Term, *parts: Term) -> Term:
    """Builds a binder, which captures `variable` in the parts where it binds."""
    first = BINDS_FROM[head]
    memo: dict[tuple[Term, int], Term] = {}
    bodies = [_capture(part, variable, 0, memo) for part in parts[first:]]
    return make(head, *parts[:first], *bodies, name=variable.name.removeprefix("#"))


def _capture(term: Term, variable: Term, depth: int, memo: dict[tuple[Term, int], Term]) -> Term:
    if variable not in term.free:
        return term
    if term is variable:
        return make("bound", value=depth)
    if (term, depth) not in memo:
        memo[term, depth] = term.with_parts(
            [_capture(p, variable, depth + term.binds(i), memo) for i, p in enumerate(term.parts)]
        )
    return memo[term, depth]


def instance(body: Term, value: Term) -> Term:
    """A part in which a binder binds, with `value` for the binder's variable."""
    return _instance(body, value, 0, {})


def _instance(term: Term, value: Term, depth: int, memo: dict[Term, Term]) -> Term:
    # The binder has no binder around it, so a part that gets past this test does at one depth only.
    if term.loose <= depth:
        return term
    if term.head == "bound":
        return value
    if term not in memo:
        memo[term] = term.with_parts(
            [_instance(p, value, depth + term.binds(i), memo) for i, p in enumerate(term.parts)]
        )
    return memo[term]


class Substitution:
    """A simultaneous substitution for free variables. Bound ones have no names to be captured."""

    def __init__(self, values: Mapping[Term, Term]) -> None:
        self.variables = frozenset(values)
        self.memo = dict(values)

    def apply(self, term: Term) -> Term:
        if term not in self.memo:
            meter.spend(1 + min(len(self.variables), len(term.free)))
            if self.variables.isdisjoint(term.free):
                return term
            self.memo[term] = term.with_parts([self.apply(part) for part in term.parts])
        return self.memo[term]


def substitute(term: Term, variable: Term, value: Term) -> Term:
    return Substitution({variable: value}).apply(term)


def parts_of(term: Term, head: str, what: str) -> tuple[Term, ...]:
    require(term.head == head, f"expected {what}", term)
    return term.parts


def variable_set(variables: Sequence[Term]) -> frozenset[Term]:
    meter.spend(len(variables))
    result = frozenset(variables)
    require(len(result) == len(variables), "the variables must be distinct")
    return result


def require_in_scope(scope: frozenset[Term], *terms: Term) -> None:
    for term in terms:
        meter.spend(1 + len(term.free))
        require(term.free <= scope, "a variable is not in scope", term)
