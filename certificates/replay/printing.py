"""Terms as text, in the notation that docs/replay.md gives. No verdict depends on this."""

import re
from typing import NamedTuple

from .data import LIST, Constructor, DataType, Field, Make, Operation, Tag
from .operators import COMPARISONS, is_distance
from .spelling import Spelling, undotted
from .terms import BINDS_FROM, Term

LONGEST = 65_536
ATOM = 7
ITEMS = 9  # No strength, but the place of a list whose items go on a literal that is open.

# For each head: how tightly it binds, and its text. `{i:s}` is part i, in brackets if that binds
# less tightly than s, and `{}` is the name of the term's variable, symbol or constructor.
LAYOUTS = {
    "+": (3, "{0:3} + {1:4}"),
    "-": (3, "{0:3} - {1:4}"),
    "*": (4, "{0:4}*{1:5}"),
    "/": (4, "{0:4}/{1:5}"),
    "%": (4, "{0:4}%{1:5}"),
    "^": (5, "{0:7}^{1:5}"),
    "min": (ATOM, "min({0:0}, {1:0})"),
    "max": (ATOM, "max({0:0}, {1:0})"),
    "log2": (ATOM, "log2({0:0})"),
    "if": (0, "if {0:2} <= {1:2} then {2:0} else {3:0}"),
    "sum": (ATOM, "sum({} < {0:0}, {1:0})"),
    "forest": (ATOM, "forest({}, {0:0}, {1:0}, {2:0})"),
    ":pair": (ATOM, "({0:0}, {1:0})"),
    ":fst": (ATOM, "fst({0:0})"),
    ":snd": (ATOM, "snd({0:0})"),
    "nat": (ATOM, "Nat[{0:0}, {1:0}]"),
    "modal": (ATOM, "[{} < {0:0}].({1:0} -o {2:0})"),
    "<=": (0, "{0:2} <= {1:2}"),
    "=": (0, "{0:2} = {1:2}"),
    "subtype": (0, "{0:0} <: {1:0}"),
    "fun": (0, "fun {} -> {0:0}"),
    "fix": (0, "fix {} -> {0:0}"),
    "app": (6, "{0:6} {1:7}"),
    "succ": (6, "succ {0:7}"),
    "pred": (6, "pred {0:7}"),
    "ifz": (0, "ifz {0:0} then {1:0} else {2:0}"),
}
# In a program a product has spaces, or `f x*y` would look like `f (x*y)`.
OPERATORS = (
    LAYOUTS
    | {o: (4, f"{{0:4}} {o} {{1:5}}") for o in ("*", "/", "%")}
    | {o: (1, f"{{0:2}} {o} {{1:2}}") for o in COMPARISONS}
)
PIECE = re.compile(r"\{(\d+):(\d)\}|\{\}|[^{]+")


class Layout(NamedTuple):
    strength: int
    text: str
    parts: tuple[Term, ...] = ()
    name: str = ""


class Printer:
    """Prints the terms of one file."""

    def __init__(self, spelling: Spelling) -> None:
        self.spelling = spelling
        self.literals: dict[Term, bool] = {}  # kept, as many lists may share one long tail
        self.taken: set[str] = set()  # the names of the free variables and of the binders around
        self.binders: list[str] = []
        self.pieces: list[str] = []
        self.length = 0

    def show(self, term: Term) -> str:
        """The text of a term, cut short once it has `LONGEST` characters."""
        self.taken = {variable.name for variable in term.free}
        self.binders, self.pieces, self.length = [], [], 0
        complete = self.write(term, 0)
        return "".join(self.pieces) + ("" if complete else "... [cut short]")

    def write(self, term: Term, needed: int) -> bool:
        """Writes a term, and tells whether there was room for all of it."""
        strength, text, parts, name = _items(term) if needed == ITEMS else self.layout(term)
        for piece in PIECE.finditer(f"({text})" if strength < needed else text):
            if self.length >= LONGEST:
                return False
            if piece[1] is None:
                self.pieces.append(name if piece[0] == "{}" else piece[0])
                self.length += len(self.pieces[-1])
                continue
            position = int(piece[1])
            if term.binds(position):
                self.binders.append(name)
                self.taken.add(name)
            if not self.write(parts[position], int(piece[2])):
                return False
            if term.binds(position):
                self.taken.remove(self.binders.pop())
        return True

    def layout(self, term: Term) -> Layout:
        if term.operation:
            return self.on_data(term, term.operation)
        if term.head in BINDS_FROM:
            name = self.spelling.binder(term.name, self.taken)
            return Layout(*LAYOUTS[term.head], term.parts, name)
        match term.head, term.parts:
            case "num", _:
                return Layout(ATOM, str(term.value))
            case "bound", _:
                return Layout(ATOM, self.binders[-1 - term.value])
            case "var" | "program-var", _:
                return Layout(ATOM, self.spelling.name(term.name, in_program=term.head != "var"))
            case "call", parts:
                return Layout(ATOM, "{}" + _operands(parts), parts, self.spelling.name(term.name))
            case "op", parts:
                return Layout(*OPERATORS[term.name], parts)
            case "nat", (low, high) if low is high:
                return Layout(ATOM, "Nat[{0:0}]", term.parts)
            case "<=", (left, right) if left is right:
                return Layout(ATOM, "defined({0:0})", term.parts)
            case "<=" | "=" | "if", _:
                return self.comparison(term)
        return Layout(*LAYOUTS[term.head], term.parts)

    def comparison(self, term: Term) -> Layout:
        """A constraint or an `if`, with the abbreviations of its test put back."""
        strength, text = LAYOUTS[term.head]
        written = relation = "=" if term.head == "=" else "<="
        left, right, *branches = term.parts
        if term.head == "if" and _is_numeral(right, 0) and is_distance(left):
            relation, (left, right) = "=", left.parts[0].parts
        elif written == "<=" and _is_numeral(left, 1) and is_distance(right):
            relation, (left, right) = "!=", right.parts[0].parts
        elif written == "<=" and _is_strict(left):
            relation, left = "<", left.parts[0]
        if test := _constructor_test(left, relation, right):
            subject, type_, constructor = test
            if type_ is LIST:
                name = "_ :: _" if constructor.arity else "[]"
            else:
                name = self.spelling.constructor(type_, constructor)
            text = text.replace(f"{written} {{1:2}}", "is {}")
            return Layout(strength, text, (subject, subject, *branches), name)
        return Layout(strength, text.replace(written, relation), (left, right, *branches))

    def on_data(self, term: Term, operation: Operation) -> Layout:
        parts, type_ = term.parts, operation.type
        match operation:
            case Make() if type_ is LIST:
                if not parts:
                    return Layout(ATOM, "[]")
                if self.is_literal(term):
                    return Layout(ATOM, "[{0:0}{1:9}", parts)
                return Layout(2, "{0:3} :: {1:2}", parts)
            case Make() if type_.is_tuple:
                return Layout(ATOM, _operands(parts), parts)
            case Make(_, constructor):
                name = self.spelling.constructor(type_, constructor)
                return Layout(ATOM, "{}" + (_operands(parts) if parts else ""), parts, name)
            case Field(_, _, k) if type_ is LIST:
                name = ("head", "tail")[k]
            case Field(_, constructor, k):
                name = f"field({undotted(type_.name)}, {undotted(constructor.name)}, {k})"
            case Tag():
                name = f"tag({undotted(type_.name)})"
        return Layout(ATOM, "{}({0:0})", parts, name)

    def is_literal(self, term: Term) -> bool:
        """Whether it is a chain of `::` that ends in `[]`."""
        if not (isinstance(term.operation, Make) and term.operation.type is LIST):
            return False
        if term not in self.literals:
            self.literals[term] = not term.parts or self.is_literal(term.parts[1])
        return self.literals[term]


def _items(rest: Term) -> Layout:
    return Layout(ITEMS, "; {0:0}{1:9}" if rest.parts else "]", rest.parts)


def _operands(parts: tuple[Term, ...]) -> str:
    return "(" + ", ".join(f"{{{i}:0}}" for i in range(len(parts))) + ")"


def _constructor_test(
    left: Term, relation: str, right: Term
) -> tuple[Term, DataType, Constructor] | None:
    """Reads a comparison of a tag with a numeral, if it holds for exactly one constructor."""
    tag, numeral = (left, right) if right.head == "num" else (right, left)
    if not isinstance(tag.operation, Tag) or numeral.head != "num" or tag.operation.type.is_tuple:
        return None
    type_, k = tag.operation.type, numeral.value
    end = 0 if tag is left else type_.last_position
    if (relation == "=" and k <= type_.last_position) or (relation == "<=" and k == end):
        return tag.parts[0], type_, type_.in_order[k]
    return None


def _is_strict(left: Term) -> bool:
    """Whether `left ≤ J` is what some `I < J` stands for, with `I` not a numeral."""
    if left.head != "+":
        return False
    i, one = left.parts
    return i.head != "num" and _is_numeral(one, 1)


def _is_numeral(index: Term, value: int) -> bool:
    return (index.head, index.value) == ("num", value)
