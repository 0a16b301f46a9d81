"""What is said about a file: the JSON object of docs/commands.md.

A field that version 2 adds is there only if it has something to say.
"""

from typing import NotRequired, TypedDict

from .certificate import Certificate
from .data import NatSort, Sort
from .failure import Failure
from .forms import line_and_column
from .glossary import declaration_text, sort_text, symbols_reached, types_reached
from .growth import growth_class
from .hashes import Hasher
from .limits import meter
from .printing import Printer
from .spelling import Spelling
from .terms import Term
from .theorems import Proposition, Theorem
from .theory import Lemma, Theory

MOST_TERMS = 8  # in the report of a failure


class Summary(TypedDict):
    """What is said of a theorem and of a proposition alike."""

    name: str
    params: list[str]
    requires: list[str]
    assumptions: list[str]
    equations: list[str]
    data: NotRequired[list[str]]
    statement: str


class Sorts(TypedDict):
    params: list[str]
    result: str


class TheoremSummary(Summary):
    signature: NotRequired[Sorts]
    low: NotRequired[str]
    high: NotRequired[str]
    size: NotRequired[str]
    result: NotRequired[str]  # the variable that stands for it in `ensures`
    ensures: NotRequired[list[str]]
    weight: str
    growth: str | None
    type: str


class PropositionSummary(Summary):
    shows: list[str]


class Error(TypedDict):
    message: str
    line: NotRequired[str]
    column: NotRequired[str]
    record: NotRequired[str]
    rules: list[str]
    terms: list[str]


class Report(TypedDict):
    file: str
    verdict: str
    hash: str | None
    theorems: list[TheoremSummary]
    propositions: NotRequired[list[PropositionSummary]]
    error: NotRequired[Error]


def accepted(file: str, certificate: Certificate) -> Report:
    summariser = _Summariser(certificate.theory)
    theorems = [summariser.theorem(theorem) for theorem in certificate.theorems]
    report = Report(file=file, verdict="accepted", hash=certificate.hash, theorems=theorems)
    if certificate.propositions:
        report["propositions"] = [summariser.proposition(p) for p in certificate.propositions]
    return report


def failed(file: str, failure: Failure, text: str, theory: Theory) -> Report:
    printer = Printer(_spelling(theory))
    terms = [printer.show(term) for term in failure.terms[:MOST_TERMS]]
    error = Error(message=failure.message, rules=failure.rules[::-1], terms=terms)
    if failure.offset is not None:
        error["line"], error["column"] = map(str, line_and_column(text, failure.offset))
    if failure.record is not None:
        error["record"] = failure.record
    return Report(file=file, verdict=failure.verdict, hash=None, theorems=[], error=error)


def _spelling(theory: Theory) -> Spelling:
    return Spelling(theory.version, theory.data_types.entries.values())


class _Summariser:
    def __init__(self, theory: Theory) -> None:
        self.theory = theory
        self.hasher = Hasher(theory)
        self.spelling = _spelling(theory)
        self.printer = Printer(self.spelling)

    def theorem(self, theorem: Theorem) -> TheoremSummary:
        statement = self.hasher.theorem(theorem)
        judgement, scope = theorem.judgement, theorem.judgement.scope
        signature, ensures = theorem.signature, theorem.ensures
        sorts = [*signature.arguments, signature.result] if signature else []
        inputs = zip(scope.variables, sorts, strict=False)
        coded = [x for x, sort in inputs if not isinstance(sort, NatSort)]
        terms = [judgement.type, judgement.weight, *scope.constraints]
        terms += ensures.conditions if ensures else []
        summary = TheoremSummary(
            name=theorem.name,
            params=[variable.name for variable in scope.variables],
            requires=[self.text(constraint) for constraint in scope.constraints],
            assumptions=[self.assumption(assumption) for assumption in theorem.assumptions],
            weight=self.text(judgement.weight),
            growth=growth_class(judgement.weight, coded),
            type=self.text(judgement.type),
            equations=[],
            statement=statement,
        )
        self.explain(summary, terms + _assumed(theorem.assumptions), sorts)
        if result := theorem.result():
            summary["low"], summary["high"] = map(self.text, result.parts)
            summary["size"] = str(2 * _nodes(judgement.program, {}) + 4 * len(scope.variables))
        if signature and not signature.is_all_nat():
            *arguments, last = [_held(sort_text(sort)) for sort in sorts]
            summary["signature"] = Sorts(params=arguments, result=last)
        summary["ensures"] = [self.text(it) for it in ensures.conditions] if ensures else []
        if ensures:
            summary["result"] = ensures.r.name
        return summary

    def proposition(self, proposition: Proposition) -> PropositionSummary:
        lemma, assumptions = proposition.lemma, proposition.assumptions
        summary = PropositionSummary(
            name=lemma.name,
            params=[variable.name for variable in lemma.variables],
            requires=[self.text(hypothesis) for hypothesis in lemma.hypotheses],
            assumptions=[self.assumption(assumption) for assumption in assumptions],
            shows=[self.text(conclusion) for conclusion in lemma.conclusions],
            equations=[],
            statement=self.hasher.proposition(proposition),
        )
        self.explain(summary, lemma.conclusions + lemma.hypotheses + _assumed(assumptions), [])
        return summary

    def explain(self, summary: Summary, terms: list[Term], sorts: list[Sort]) -> None:
        """Adds the equations and the declarations that these reach."""
        bodies = []
        for f in symbols_reached(self.theory, terms):
            symbol = self.theory.symbols[f]
            call = f"{self.spelling.name(f)}({self.names(symbol.parameters)})"
            summary["equations"].append(f"{call} = {self.text(symbol.body)}")
            bodies.append(symbol.body)
        if self.theory.data_types.entries and (types := types_reached(terms + bodies, sorts)):
            summary["data"] = [_held(declaration_text(type_, self.spelling)) for type_ in types]

    def assumption(self, lemma: Lemma) -> str:
        text = " and ".join(map(self.text, lemma.conclusions)) or "nothing"
        if lemma.hypotheses:
            text = f"{' and '.join(map(self.text, lemma.hypotheses))} implies {text}"
        if lemma.variables:
            text = f"for all {self.names(lemma.variables)}: {text}"
        return f"{self.spelling.name(lemma.name)}: {text}"

    def names(self, variables: list[Term]) -> str:
        text = ", ".join(self.spelling.name(variable.name) for variable in variables)
        meter.hold(len(text))
        return text

    def text(self, term: Term) -> str:
        meter.spend(len(term.free))
        return _held(self.printer.show(term))


def _assumed(assumptions: list[Lemma]) -> list[Term]:
    return [fact for lemma in assumptions for fact in lemma.hypotheses + lemma.conclusions]


def _held(text: str) -> str:
    meter.spend(len(text))
    meter.hold(64 + len(text))
    return text


def _nodes(program: Term, memo: dict[Term, int]) -> int:
    if program not in memo:
        memo[program] = meter.number(1 + sum([_nodes(part, memo) for part in program.parts]))
        meter.hold(memo[program].bit_length() // 8)
    return memo[program]
