"""A report as text, for a reader."""

import re
from itertools import chain, count

from .report import Error, Report, Summary, TheoremSummary
from .spelling import Spelling

Rows = list[tuple[str, str]]


def as_text(report: Report, version: int) -> str:
    if error := report.get("error"):
        return _failure(report, error)
    spelling = Spelling(version)
    lines = [f"{report['file']}: accepted", f"  hash       {report['hash']}", ""]
    for theorem in report["theorems"]:
        lines += _entry(_title(theorem, spelling), theorem, _promises(theorem, spelling))
    for proposition in report.get("propositions", []):
        shown = [("shows", conclusion) for conclusion in proposition["shows"]]
        lines += _entry(f"proposition {_title(proposition, spelling)}", proposition, shown)
    return "\n".join(lines) + "\n"


def _failure(report: Report, error: Error) -> str:
    place = f":{error['line']}:{error['column']}" if "line" in error else ""
    record = f"in {error['record']}: " if "record" in error else ""
    rules = f"rule {' > '.join(error['rules'])}: " if error["rules"] else ""
    first = f"{report['verdict']}: {report['file']}{place}: {record}{rules}{error['message']}"
    return "\n    ".join([first, *error["terms"]]) + "\n"


def _title(summary: Summary, spelling: Spelling) -> str:
    name = spelling.name(summary["name"], in_program=True)
    return " ".join([name, *map(spelling.name, summary["params"])])


def _entry(title: str, summary: Summary, promises: Rows) -> list[str]:
    rows = [("ONLY IF", condition) for condition in summary["requires"]]
    rows += [("ASSUMING", assumption) for assumption in summary["assumptions"]]
    rows += promises
    rows += [("where", equation) for equation in summary["equations"]]
    rows += [("data", declaration) for declaration in summary.get("data", [])]
    rows.append(("statement", summary["statement"]))
    return [title, *[f"  {label:<10} {value}" for label, value in rows], ""]


def _promises(theorem: TheoremSummary, spelling: Spelling) -> Rows:
    rows = []
    if signature := theorem.get("signature"):
        inputs = zip(theorem["params"], signature["params"], strict=True)
        sorts = [f"({spelling.name(x)} : {sort})" for x, sort in inputs]
        rows.append(("signature", " -> ".join([*sorts, signature["result"]])))
    if "size" in theorem:
        low, high = theorem["low"], theorem["high"]
        rows.append(("returns", low if low == high else f"{low} .. {high}"))
    else:
        rows.append(("type", theorem["type"]))
    for condition in theorem.get("ensures", []):
        rows.append(("ensures", f"for the result {spelling.name(theorem['result'])}: {condition}"))
    growth = f" ({theorem['growth']})" if theorem["growth"] else ""
    rows.append(("weight", f"at most {theorem['weight']} substitution steps{growth}"))
    if "size" in theorem:
        bound = _weight_name(theorem)
        note = "" if bound == "weight" else f", with {bound} for the bound above"
        rows.append(("steps", f"at most {theorem['size']}*({bound} + 1) in all{note}"))
    return rows


def _weight_name(theorem: TheoremSummary) -> str:
    """A name for the bound on the weight that a first-order theorem neither has nor uses."""
    formulas = [theorem["low"], theorem["high"], theorem["weight"], *theorem["requires"]]
    formulas += [theorem.get("result", ""), *theorem.get("ensures", []), *theorem.get("data", [])]
    symbols = [equation.partition("(")[0] for equation in theorem["equations"]]
    words = re.findall(r"[\w'.]+", " ".join(formulas))
    taken = {theorem["name"], *theorem["params"], *symbols, *words}
    candidates = chain(["weight", "W"], (f"W{number}" for number in count(1)))
    return next(name for name in candidates if name not in taken)
