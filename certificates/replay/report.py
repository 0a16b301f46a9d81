"""What is said about a file: the JSON object of docs/commands.md, and the same as text."""

import re
from itertools import chain, count
from typing import NotRequired, TypedDict

from .certificate import Certificate
from .failure import Failure
from .forms import line_and_column
from .growth import growth_class
from .hashes import Hasher, called
from .limits import meter
from .printing import printed, show
from .terms import Term
from .theorems import Theorem
from .theory import Lemma, Theory

MOST_TERMS = 8  # in the report of a failure


class Summary(TypedDict):
    name: str
    params: list[str]
    requires: list[str]
    assumptions: list[str]
    low: NotRequired[str]
    high: NotRequired[str]
    size: NotRequired[str]
    weight: str
    growth: str | None
    type: str
    equations: list[str]
    statement: str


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
    theorems: list[Summary]
    error: NotRequired[Error]


def accepted(file: str, certificate: Certificate) -> Report:
    hasher = Hasher(certificate.theory)
    theorems = [_summary(t, certificate.theory, hasher.theorem(t)) for t in certificate.theorems]
    return Report(file=file, verdict="accepted", hash=certificate.hash, theorems=theorems)


def failed(file: str, failure: Failure, text: str) -> Report:
    terms = [show(term) for term in failure.terms[:MOST_TERMS]]
    error = Error(message=failure.message, rules=failure.rules[::-1], terms=terms)
    if failure.offset is not None:
        error["line"], error["column"] = map(str, line_and_column(text, failure.offset))
    if failure.record is not None:
        error["record"] = failure.record
    return Report(file=file, verdict=failure.verdict, hash=None, theorems=[], error=error)


def _summary(theorem: Theorem, theory: Theory, statement: str) -> Summary:
    judgement, scope = theorem.judgement, theorem.judgement.scope
    assumed = [fact for a in theorem.assumptions for fact in a.hypotheses + a.conclusions]
    summary = Summary(
        name=theorem.name,
        params=[variable.name for variable in scope.variables],
        requires=[_text(constraint) for constraint in scope.constraints],
        assumptions=[_assumption(assumption) for assumption in theorem.assumptions],
        weight=_text(judgement.weight),
        growth=growth_class(judgement.weight),
        type=_text(judgement.type),
        equations=_equations(
            theory, [judgement.type, judgement.weight, *scope.constraints, *assumed]
        ),
        statement=statement,
    )
    if result := theorem.result():
        summary["low"], summary["high"] = map(_text, result.parts)
        summary["size"] = str(2 * _nodes(judgement.program, {}) + 4 * len(scope.variables))
    return summary


def _text(term: Term) -> str:
    text = show(term)
    meter.spend(len(text) + len(term.free))
    meter.hold(64 + len(text))
    return text


def _assumption(lemma: Lemma) -> str:
    text = " and ".join(map(_text, lemma.conclusions)) or "nothing"
    if lemma.hypotheses:
        text = f"{' and '.join(map(_text, lemma.hypotheses))} implies {text}"
    if lemma.variables:
        text = f"for all {_names(lemma.variables)}: {text}"
    return f"{printed(lemma.name)}: {text}"


def _names(variables: list[Term]) -> str:
    text = ", ".join(printed(variable.name) for variable in variables)
    meter.hold(len(text))
    return text


def _equations(theory: Theory, terms: list[Term]) -> list[str]:
    """The equations of the symbols that the terms reach, nearest first."""
    queue = called(terms)
    seen, equations = set(queue), []
    for f in queue:
        symbol = theory.symbols[f]
        equations.append(f"{printed(f)}({_names(symbol.parameters)}) = {_text(symbol.body)}")
        new = [g for g in called([symbol.body]) if g not in seen]
        seen.update(new)
        queue.extend(new)
    return equations


def _nodes(program: Term, memo: dict[Term, int]) -> int:
    if program not in memo:
        memo[program] = meter.number(1 + sum([_nodes(part, memo) for part in program.parts]))
        meter.hold(memo[program].bit_length() // 8)
    return memo[program]


def _weight_name(theorem: Summary) -> str:
    """A name for the bound on the weight that a first-order theorem neither has nor uses."""
    formulas = [theorem["low"], theorem["high"], theorem["weight"], *theorem["requires"]]
    symbols = [equation.partition("(")[0] for equation in theorem["equations"]]
    words = re.findall(r"[\w'.]+", " ".join(formulas))
    taken = {theorem["name"], *theorem["params"], *symbols, *words}
    candidates = chain(["weight", "W"], (f"W{number}" for number in count(1)))
    return next(name for name in candidates if name not in taken)


def as_text(report: Report) -> str:
    if error := report.get("error"):
        place = f":{error['line']}:{error['column']}" if "line" in error else ""
        record = f"in {error['record']}: " if "record" in error else ""
        rules = f"rule {' > '.join(error['rules'])}: " if error["rules"] else ""
        first = f"{report['verdict']}: {report['file']}{place}: {record}{rules}{error['message']}"
        return "\n    ".join([first, *error["terms"]]) + "\n"
    lines = [f"{report['file']}: accepted", f"  hash       {report['hash']}", ""]
    for theorem in report["theorems"]:
        rows = [("ONLY IF", condition) for condition in theorem["requires"]]
        rows += [("ASSUMING", assumption) for assumption in theorem["assumptions"]]
        if "size" in theorem:
            low, high = theorem["low"], theorem["high"]
            rows.append(("returns", low if low == high else f"{low} .. {high}"))
        else:
            rows.append(("type", theorem["type"]))
        growth = f" ({theorem['growth']})" if theorem["growth"] else ""
        rows.append(("weight", f"at most {theorem['weight']} substitution steps{growth}"))
        if "size" in theorem:
            bound = _weight_name(theorem)
            note = "" if bound == "weight" else f", with {bound} for the bound above"
            rows.append(("steps", f"at most {theorem['size']}*({bound} + 1) in all{note}"))
        rows += [("where", equation) for equation in theorem["equations"]]
        rows.append(("statement", theorem["statement"]))
        name = printed(theorem["name"], in_program=True)
        lines.append(" ".join([name, *map(printed, theorem["params"])]))
        lines += [*[f"  {label:<10} {value}" for label, value in rows], ""]
    return "\n".join(lines) + "\n"
