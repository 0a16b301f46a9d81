"""Section 7.2: from forms to names, numbers and terms."""

import re

from .data import DataType, Field, Make, Operation, Tag
from .failure import Rejected, require
from .forms import Form, unexpected
from .limits import meter
from .operators import BINARY
from .terms import Term, at_most, bind, equal, less, make, num, subtype, var
from .theory import Theory

NUMERAL = re.compile(r"0|[1-9][0-9]*")
INTEGER = re.compile(r"0|-?[1-9][0-9]*")
NAME = re.compile(r"[A-Za-z_][A-Za-z0-9_'.]*")
LABEL = re.compile(r"\$[A-Za-z0-9_'.]+")
RESERVED = {"if", "then", "else", "and", "sum", "forest", "min", "max", "log2", "defined"}


def atom(form: Form, pattern: re.Pattern[str], what: str) -> str:
    if isinstance(form, str) and pattern.fullmatch(form):
        return form
    raise unexpected(what, form)


def name(form: Form) -> str:
    return atom(form, NAME, "a name")


def index_name(form: Form) -> str:
    """The name of an index variable or of a symbol."""
    text = name(form)
    if text in RESERVED:
        raise Rejected(f"`{text}` cannot name an index variable or a symbol")
    return text


def index_variable(form: Form) -> Term:
    return var(index_name(form))


def program_variable(form: Form) -> Term:
    return make("program-var", name=name(form))


def integer(form: Form) -> int:
    text = atom(form, INTEGER, "an integer")
    meter.allow_bits(3 * (len(text) - 2))  # at least this many, charged before converting
    return meter.number(int(text))


def numeral(form: Form) -> int:
    return integer(atom(form, NUMERAL, "a numeral"))


class Grammar:
    """Reads terms, with the labels, symbols and data types of the earlier records."""

    def __init__(self, theory: Theory) -> None:
        self.theory = theory

    def label(self, label: str, sort: str) -> Term:
        its_sort, term = self.theory.labels[label]
        if its_sort != sort:
            raise Rejected(f"`{label}` is of the sort {its_sort}, not {sort}")
        return term

    def index(self, form: Form) -> Term:
        match form:
            case str() if form[0] == "$":
                return self.label(form, "index")
            case str():
                return num(numeral(form)) if form[0].isdigit() else index_variable(form)
            case ["+" | "*" as head, first, *rest] if rest:
                term = self.index(first)
                for operand in rest:
                    term = make(head, term, self.index(operand))
                return term
            case (
                ["-" | "/" | "%" | "^" | "min" | "max" as head, _, _]
                | ["log2" as head, _]
                | ["if" as head, _, _, _, _]
            ):
                return make(head, *self.indices(form[1:]))
            case ["sum" as head, a, _, _] | ["forest" as head, a, _, _, _]:
                return bind(head, index_variable(a), *self.indices(form[2:]))
            case [str(head), *items] if head[0] == ":":
                operation, operands = self.on_data(head, items)
                return make(head, *self.indices(operands), operation=operation)
            case [str(f), *arguments] if NAME.fullmatch(f) and f not in RESERVED:
                arity = len(self.theory.symbols[f].parameters)
                require(len(arguments) == arity, "a call needs an argument for each parameter")
                return make("call", *self.indices(arguments), name=f)
        raise unexpected("an index", form)

    def indices(self, forms: list[Form]) -> list[Term]:
        return [self.index(form) for form in forms]

    def on_data(self, head: str, items: list[Form]) -> tuple[Operation | None, list[Form]]:
        """Reads a form whose head starts with `:`, up to its operands, which it returns unread."""
        self.theory.require_version_2(head)
        match head, items:
            case (":pair", [_, _]) | (":fst" | ":snd", [_]):
                return None, items
            case ":make", [t, c, *operands]:
                type_ = self.data_type(t)
                constructor = type_.constructor(name(c))
                require(len(operands) == constructor.arity, "each field needs one operand")
                return Make(type_, constructor), operands
            case ":field", [t, c, position, operand]:
                type_ = self.data_type(t)
                constructor, k = type_.constructor(name(c)), numeral(position)
                require(k < constructor.arity, "the constructor has no such field")
                return Field(type_, constructor, k), [operand]
            case ":tag", [t, operand]:
                return Tag(self.data_type(t)), [operand]
        raise unexpected("an operation on pairs or data", [head, *items])

    def data_type(self, form: Form) -> DataType:
        if isinstance(form, str) and form[0].isdigit():
            return self.theory.tuple_type(numeral(form))
        return self.theory.data_type(name(form))

    def type(self, form: Form) -> Term:
        match form:
            case str() if form[0] == "$":
                return self.label(form, "type")
            case ["nat", exact]:
                index = self.index(exact)
                return make("nat", index, index)
            case ["nat", low, high]:
                return make("nat", self.index(low), self.index(high))
            case ["modal", a, count, argument, result]:
                parts = self.index(count), self.type(argument), self.type(result)
                return bind("modal", index_variable(a), *parts)
        raise unexpected("a type", form)

    def fact(self, form: Form) -> Term:
        match form:
            case ["<=", left, right]:
                return at_most(self.index(left), self.index(right))
            case ["<", left, right]:
                return less(self.index(left), self.index(right))
            case ["=", left, right]:
                return equal(self.index(left), self.index(right))
            case ["defined", side]:
                index = self.index(side)
                return at_most(index, index)
            case ["subtype", left, right]:
                return subtype(self.type(left), self.type(right))
        raise unexpected("a fact", form)

    def facts(self, forms: list[Form]) -> list[Term]:
        return [self.fact(form) for form in forms]

    def program(self, form: Form) -> Term:
        match form:
            case str() if form[0] == "$":
                return self.label(form, "program")
            case str():
                return num(numeral(form)) if form[0].isdigit() else program_variable(form)
            case ["fun" | "fix" as head, x, body]:
                return bind(head, program_variable(x), self.program(body))
            case ["app", function, *arguments] if arguments:
                term = self.program(function)
                for argument in arguments:
                    term = make("app", term, self.program(argument))
                return term
            case ["succ" | "pred" as head, _] | ["ifz" as head, _, _, _]:
                return make(head, *[self.program(part) for part in form[1:]])
            case [str(head), *items] if head[0] == ":":
                operation, operands = self.on_data(head, items)
                parts = [self.program(operand) for operand in operands]
                return make("op", *parts, name=head, operation=operation)
            case [str(head), left, right] if head in BINARY:
                self.theory.require_version_2(head)
                return make("op", self.program(left), self.program(right), name=head)
        raise unexpected("a program", form)
