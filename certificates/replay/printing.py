"""Terms in the notation of docs/language.md. No verdict depends on this."""

import re

from .terms import BINDS_FROM, Term

LONGEST = 65_536
ATOM = 4

# For each head: how tightly it binds, and its text. `{i:s}` is part i, in brackets if that binds
# less tightly than s, and `{}` is the name of the term's variable or symbol.
LAYOUTS = {
    "var": (ATOM, "{}"),
    "program-var": (ATOM, "{}"),
    "+": (1, "{0:1} + {1:2}"),
    "-": (1, "{0:1} - {1:2}"),
    "*": (2, "{0:2}*{1:3}"),
    "/": (2, "{0:2}/{1:3}"),
    "%": (2, "{0:2}%{1:3}"),
    "^": (3, "{0:4}^{1:3}"),
    "min": (ATOM, "min({0:0}, {1:0})"),
    "max": (ATOM, "max({0:0}, {1:0})"),
    "log2": (ATOM, "log2({0:0})"),
    "if": (0, "if {0:1} <= {1:1} then {2:0} else {3:0}"),
    "sum": (ATOM, "sum({} < {0:0}, {1:0})"),
    "forest": (ATOM, "forest({}, {0:0}, {1:0}, {2:0})"),
    "nat": (ATOM, "Nat[{0:0}, {1:0}]"),
    "modal": (ATOM, "[{} < {0:0}].({1:0} -o {2:0})"),
    "<=": (0, "{0:1} <= {1:1}"),
    "=": (0, "{0:1} = {1:1}"),
    "subtype": (0, "{0:0} <: {1:0}"),
    "fun": (0, "fun {} -> {0:0}"),
    "fix": (0, "fix {} -> {0:0}"),
    "app": (1, "{0:1} {1:4}"),
    "succ": (1, "succ {0:4}"),
    "pred": (1, "pred {0:4}"),
    "ifz": (0, "ifz {0:0} then {1:0} else {2:0}"),
}
PIECE = re.compile(r"\{(\d+):(\d)\}|\{\}|[^{]+")
PROGRAM_WORDS = frozenset(["else", "fix", "fun", "ifz", "pred", "succ", "then"])


def printed(name: str, *, in_program: bool = False) -> str:
    """A name, in quotes if it would read as a range, as a full stop or as a word of programs."""
    if ".." in name or name.endswith(".") or (in_program and name in PROGRAM_WORDS):
        return '"' + name.replace(".", "\\.") + '"'
    return name


def show(term: Term) -> str:
    """The text of a term, cut short once it has `LONGEST` characters."""
    printer = _Printer({variable.name for variable in term.free})
    complete = printer.write(term, 0)
    return "".join(printer.pieces) + ("" if complete else "... [cut short]")


class _Printer:
    def __init__(self, taken: set[str]) -> None:
        self.taken = taken  # the names of the free variables and of the binders around
        self.binders: list[str] = []
        self.pieces: list[str] = []
        self.length = 0

    def write(self, term: Term, needed: int) -> bool:
        """Writes a term, and tells whether there was room for all of it."""
        strength, layout, parts = self.layout(term)
        if term.head in BINDS_FROM:
            name = self.unused(term.name)
        else:
            name = printed(term.name, in_program=term.head == "program-var")
        for piece in PIECE.finditer(f"({layout})" if strength < needed else layout):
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

    def unused(self, hint: str) -> str:
        """A name for a bound variable. In the source language it can have no dot."""
        name = stem = hint.replace(".", "_")
        suffix = 0
        while name in self.taken or name in PROGRAM_WORDS:
            suffix += 1
            name = f"{stem}{suffix}"
        return name

    def layout(self, term: Term) -> tuple[int, str, tuple[Term, ...]]:
        match term.head, term.parts:
            case "num", _:
                return ATOM, str(term.value), ()
            case "bound", _:
                return ATOM, self.binders[-1 - term.value], ()
            case "call", parts:
                return ATOM, "{}(" + ", ".join(f"{{{i}:0}}" for i in range(len(parts))) + ")", parts
            case "nat", (low, high) if low is high:
                return ATOM, "Nat[{0:0}]", term.parts
            case "<=", (left, right) if left is right:
                return ATOM, "defined({0:0})", term.parts
            case "if", (left, right, *rest) if _is_numeral(right, 0) and _is_distance(left):
                strength, layout = LAYOUTS["if"]
                return strength, layout.replace("<=", "="), (*left.parts[0].parts, *rest)
            case "<=" | "if", (left, right, *rest) if _is_numeral(left, 1) and _is_distance(right):
                strength, layout = LAYOUTS[term.head]
                return strength, layout.replace("<=", "!="), (*right.parts[0].parts, *rest)
            case "<=" | "if", (left, *rest) if _is_strict(left):
                strength, layout = LAYOUTS[term.head]
                return strength, layout.replace("<=", "<"), (left.parts[0], *rest)
        return *LAYOUTS[term.head], term.parts


def _is_strict(left: Term) -> bool:
    """Whether `left ≤ J` is what some `I < J` stands for, with `I` not a numeral."""
    if left.head != "+":
        return False
    i, one = left.parts
    return i.head != "num" and _is_numeral(one, 1)


def _is_numeral(index: Term, value: int) -> bool:
    return (index.head, index.value) == ("num", value)


def _is_distance(index: Term) -> bool:
    """Whether it is `(I - J) + (J - I)`, which is 0 exactly where `I = J`."""
    if index.head != "+" or any(part.head != "-" for part in index.parts):
        return False
    there, back = index.parts
    return there.parts == back.parts[::-1]
