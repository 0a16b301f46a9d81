"""Section 7.2: the records, and the file as a whole."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from .blake3 import blake3
from .declarations import declare
from .failure import Failure, Rejected, require
from .forms import Form, Record, records, unexpected
from .grammar import (
    LABEL,
    NAME,
    Grammar,
    atom,
    index_name,
    index_variable,
    name,
    numeral,
    program_variable,
)
from .judgements import Context, Judgement, Scope, Step
from .limits import meter
from .proofs import Prover
from .rules import Derivation
from .statements import StatedProposition, Statement
from .terms import Term, is_constraint, require_in_scope, variable_set
from .theorems import (
    Ensures,
    Proposition,
    Theorem,
    prove_ensures,
    prove_theorem,
    put_forward,
    with_signature,
)
from .theory import Lemma, Names, Symbol, Theory


@dataclass(frozen=True)
class Certificate:
    """A file that is accepted."""

    hash: str
    theory: Theory
    theorems: list[Theorem]
    propositions: list[Proposition]


class Checker:
    """Checks one file."""

    def __init__(self, *, allow_assumptions: bool, unsealed: bool) -> None:
        self.allow_assumptions = allow_assumptions
        self.unsealed = unsealed
        self.theory = Theory()
        self.grammar = Grammar(self.theory)
        self.statements = Names[Statement]("statement")
        self.stated_propositions = Names[StatedProposition]("proposition")
        self.propositions: dict[str, Proposition] = {}
        self.scopes = Names[Scope]("scope")
        self.contexts = Names[list[tuple[Term, Term]]]("context")
        self.steps = Names[Step]("step")
        self.theorems = Names[Theorem]("theorem")

    def check(self, text: str) -> Certificate:
        stream = records(text)
        record = next(stream, None)
        if record is None or record.form not in (["dlpcf", "1"], ["dlpcf", "2"]):
            raise Rejected("this is not a certificate that starts with `(dlpcf 1)` or `(dlpcf 2)`")
        self.theory.version = numeral(record.form[1])
        canonical = [record.canonical]

        while (record := next(stream, None)) and record.form[:1] == ["statement"]:
            with _inside(record):
                statement = Statement(record, self.theory)
                self.statements.add(statement.name, statement)
            canonical.append(record.canonical)
        require(bool(self.statements.entries), "a statement must follow the version")

        while record and record.form[:1] == ["proposition"]:
            with _inside(record):
                stated = StatedProposition(record, self.theory)
                self.stated_propositions.add(stated.name, stated)
            canonical.append(record.canonical)
            record = next(stream, None)

        borrowed = meter.borrowed
        while record and record.form[:1] != ["digest"]:
            require(record.form[:1] != ["statement"], "statements must come before all records")
            if self.theory.version >= 2:
                misplaced = record.form[:1] == ["proposition"]
                require(not misplaced, "propositions must come before all records")
            with _inside(record):
                self.record(record.form)
            canonical.append(record.canonical)
            meter.borrowed = borrowed
            record = next(stream, None)

        for title, statement in self.statements.entries.items():
            with _inside(statement.record):
                require(title in self.theorems.entries, "no theorem proves it")
        for title, stated in self.stated_propositions.entries.items():
            with _inside(stated.record):
                require(title in self.propositions, "no lemma proves it")
        require(next(stream, None) is None, "nothing may follow the digest")
        hash_ = blake3("".join(canonical).encode())
        self.digest(record, hash_)
        theorems = list(self.theorems.entries.values())
        return Certificate(hash_, self.theory, theorems, list(self.propositions.values()))

    def digest(self, record: Record | None, hash_: str) -> None:
        match record.form if record else None:
            case None:
                require(self.unsealed, "the file ends with no digest")
            case ["digest", str(digest)]:
                right = digest == f"blake3:{hash_}"
                require(right or self.unsealed, f"the digest is wrong: the hash is {hash_}")
            case form:
                raise unexpected("(digest blake3:HEX)", form)

    def record(self, form: list[Form]) -> None:
        grammar = self.grammar
        match form:
            case ["index" | "type" | "program" as sort, label, body]:
                read = {"index": grammar.index, "type": grammar.type, "program": grammar.program}
                self.theory.labels.add(atom(label, LABEL, "a label"), (sort, read[sort](body)))
            case ["data", *declarations] if declarations:
                self.theory.require_version_2("data")
                declare(self.theory, declarations)
            case ["define", *equations] if equations:
                self.define(equations)
            case ["assume", title, list(names), list(given), list(shown)]:
                self.assume(self.claim(title, names, given, shown, []))
            case ["lemma", title, list(names), list(given), list(shown), list(measure), proof]:
                self.lemma(self.claim(title, names, given, shown, measure), proof)
            case ["scope", title, outer, list(names), *facts]:
                variables = [index_variable(variable) for variable in names]
                scope = self.scope(outer).extended(variables, grammar.facts(facts))
                meter.hold(8 * (len(scope.variables) + len(scope.constraints)))
                self.scopes.add(name(title), scope)
            case ["context", title, *entries]:
                self.contexts.add(name(title), self.entries(entries))
            case ["step", title, [scope_form, context, weight, program, type_], rule]:
                terms = grammar.index(weight), grammar.program(program), grammar.type(type_)
                stated = Judgement(self.scope(scope_form), self.context(context), *terms)
                self.steps.add(name(title), Derivation(self.theory, self.steps, stated).check(rule))
            case ["theorem", title, step, proof]:
                self.theorem(prove_theorem(self.theory, name(title), self.steps[name(step)], proof))
            case ["theorem", title, step, proof, ["ensures", *items]]:
                theorem = prove_theorem(self.theory, name(title), self.steps[name(step)], proof)
                self.theorem(self.ensures(theorem, items))
            case _:
                raise unexpected("a record", form)

    def define(self, equations: list[Form]) -> None:
        bodies = []
        for equation in equations:
            match equation:
                case [f, list(parameters), body]:
                    symbol = Symbol([index_variable(parameter) for parameter in parameters])
                    self.theory.symbols.add(index_name(f), symbol)
                    bodies.append((symbol, body))
                case _:
                    raise unexpected("(NAME (NAME*) index)", equation)
        for symbol, body in bodies:
            symbol.body = self.grammar.index(body)
            require_in_scope(variable_set(symbol.parameters), symbol.body)

    def claim(
        self, title: Form, names: list[Form], given: list[Form], shown: list[Form], by: list[Form]
    ) -> Lemma:
        """Reads what a lemma or an assumption says. `by` is its measure."""
        variables = [index_variable(variable) for variable in names]
        hypotheses, conclusions = self.grammar.facts(given), self.grammar.facts(shown)
        measure = self.grammar.indices(by)
        require_in_scope(variable_set(variables), *hypotheses, *conclusions, *measure)
        number = len(self.theory.lemmas.entries)
        return Lemma(name(title), number, variables, hypotheses, conclusions, measure)

    def assume(self, assumption: Lemma) -> None:
        for fact in assumption.hypotheses + assumption.conclusions:
            require(is_constraint(fact), "an assumption holds constraints alone", fact)
        assumption.rests_on = frozenset([assumption])
        self.theory.lemmas.add(assumption.name, assumption)

    def lemma(self, lemma: Lemma, proof: Form) -> None:
        prover = Prover(self.theory, lemma)
        prover.prove(proof, lemma.conclusions, lemma.variables, lemma.hypotheses)
        lemma.rests_on = frozenset(prover.rests_on)
        meter.hold(200 + 48 * len(lemma.rests_on))
        self.theory.lemmas.add(lemma.name, lemma)
        if not lemma.hypotheses and not lemma.rests_on:  # section 4.1
            for side in {side for fact in lemma.conclusions for side in fact.parts}:
                meter.spend(len(side.parts))
                variables = {part for part in side.parts if part.head == "var"}
                if side.head == "call" and len(variables) == len(side.parts):
                    self.theory.symbols[side.name].total = True
        if stated := self.stated_propositions.entries.get(lemma.name):
            with _inside(stated.record):
                proposition = self.propositions[lemma.name] = put_forward(lemma)
                stated.check(self.grammar, proposition)
            self.admit(proposition.assumptions)

    def scope(self, form: Form) -> Scope:
        return Scope() if form == [] else self.scopes[name(form)]

    def entries(self, forms: list[Form]) -> list[tuple[Term, Term]]:
        entries = []
        for form in forms:
            if not isinstance(form, list) or len(form) != 2:
                raise unexpected("(NAME type)", form)
            entries.append((program_variable(form[0]), self.grammar.type(form[1])))
        return entries

    def context(self, form: Form) -> Context:
        entries = self.entries(form) if isinstance(form, list) else self.contexts[name(form)]
        variable_set([x for x, _ in entries])
        meter.hold(200 + 40 * len(entries))
        return dict(entries)

    def ensures(self, theorem: Theorem, items: list[Form]) -> Theorem:
        match items:
            case [step, r, list(facts), defined, holds] if facts:
                self.theory.require_version_2("ensures")
                exact = self.steps[name(step)]
                ensures = Ensures(index_variable(r), self.grammar.facts(facts))
                return prove_ensures(self.theory, theorem, exact, ensures, defined, holds)
        raise unexpected("(ensures NAME NAME (fact+) proof proof)", ["ensures", *items])

    def theorem(self, theorem: Theorem) -> None:
        statement = self.statements[theorem.name]
        self.theorems.add(theorem.name, theorem)
        with _inside(statement.record):
            statement.check(self.grammar, theorem)
            if signature := statement.signature(self.theory):
                self.theorems.entries[theorem.name] = with_signature(theorem, signature)
        self.admit(theorem.assumptions)

    def admit(self, assumptions: list[Lemma]) -> None:
        """Section 7.5."""
        if assumptions and not self.allow_assumptions:
            names = ", ".join(assumption.name for assumption in assumptions)
            raise Rejected(f"it assumes {names} with no proof; --allow-assumptions accepts that")


@contextmanager
def _inside(record: Record) -> Iterator[None]:
    """Puts a failure down to this record, unless it has a place already."""
    try:
        yield
    except Failure as failure:
        if failure.offset is None:
            failure.offset = record.offset
            match record.form:
                case [str(kind), str(title), *_] | [
                    "define" | "data" as kind,
                    [str(title), *_],
                    *_,
                ]:
                    if NAME.fullmatch(title) or LABEL.fullmatch(title):
                        failure.record = f"{kind} {title}"
        raise
