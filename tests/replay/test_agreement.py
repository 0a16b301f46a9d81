"""The two checkers on the same files: those of the project, and random ones."""

import json
import random
import re
import unittest

from support import (
    CONFORMANCE,
    DATA,
    DLPCF,
    REPLAY,
    ROOT,
    Report,
    check_drafts,
    draft,
    draft_with_weight,
    reports,
)

ARITIES = dict.fromkeys(["+", "-", "*", "/", "%", "^", "min", "max"], 2) | {"log2": 1, "if": 4}
OPEN_ARITIES = ARITIES | {"sum": 2, "forest": 3, "f": 1, "g": 2, "h": 0}


def random_index(rng: random.Random, names: list[str], depth: int, heads: dict[str, int]) -> str:
    if depth == 0 or rng.random() < 0.15:
        return rng.choice([*names, *names, "0", "1", "2", "3"])
    head = rng.choice(list(heads))
    bound = [rng.choice(["a", "b", "n"])] if head in ("sum", "forest") else []
    parts = [
        random_index(rng, names + bound * (position == heads[head] - 1), depth - 1, heads)
        for position in range(heads[head])
    ]
    return f"({' '.join([head, *bound, *parts])})"


def mutant(rng: random.Random, text: str) -> str:
    """The certificate with one atom dropped, doubled, or changed to another of its kind."""
    tokens = re.findall(r"[()]|[^\s()]+", re.sub(r";.*|\(digest .*", "", text))
    atoms = [position for position, token in enumerate(tokens) if token not in "()"]

    def kind(position: int) -> tuple[bool, bool, bool]:
        first = tokens[position][0]
        return tokens[position - 1] == "(", first.isdigit(), first in "@~"

    at = rng.choice(atoms)
    others = [tokens[position] for position in atoms if kind(position) == kind(at)]
    tokens[at] = rng.choice(["", f"{tokens[at]} {tokens[at]}", *rng.choices(others, k=6)])
    return " ".join(tokens)


def specified(report: Report) -> list[object]:
    """What spec.md settles about an accepted file. The notation for data is no part of that."""
    fields = "name", "params", "size", "statement"
    return [report["hash"], *[[t.get(field) for field in fields] for t in report["theorems"]]]


class Agreement(unittest.TestCase):
    maxDiff = None

    def assert_same_promises(self, ours: Report, theirs: Report) -> None:
        """Every field is equal, but for the names of bound variables, which nothing specifies."""
        texts = [json.dumps(report, sort_keys=True, indent=1) for report in (ours, theirs)]
        name = r"[A-Za-z_][\w'.]*"
        binders = rf"(?:\[|sum\()({name}) <|forest\(({name}),"
        bound = {a or b for a, b in re.findall(binders, "".join(texts))}
        blind = [re.sub(name, lambda m: "_" if m[0] in bound else m[0], text) for text in texts]
        self.assertEqual(*blind)

    def test_the_certificates_of_the_project_are_accepted_with_the_same_promises(self) -> None:
        files = sorted([*(ROOT / "certificates").rglob("*.cert"), *DATA.glob("*.cert")])
        files += sorted(CONFORMANCE.rglob("valid*.cert"))
        ours, theirs = [reports(c, "--allow-assumptions", *files) for c in (REPLAY, DLPCF)]
        self.assertGreater(len(files), 50)
        for file, one, other in zip(files, ours, theirs, strict=True):
            with self.subTest(file=str(file.relative_to(ROOT))):
                self.assertEqual(one["verdict"], "accepted", one.get("error"))
                self.assertEqual(specified(one), specified(other))
                if not re.search(rb"^\(dlpcf 2\)", file.read_bytes(), re.MULTILINE):
                    self.assert_same_promises(one, other)

    def test_random_weights_have_the_same_text_class_equations_and_hash(self) -> None:
        rng, drafts = random.Random(1), []
        for heads in [ARITIES, OPEN_ARITIES] * 200:
            f, g, h = [random_index(rng, v, 2, OPEN_ARITIES) for v in (["n"], ["a", "b"], [])]
            symbols = f"(define (g (a b) {g}) (h () {h}) (f (n) {f}))"
            drafts.append(draft_with_weight(random_index(rng, ["m", "n"], 3, heads), symbols))
        ours, theirs = check_drafts(REPLAY, drafts), check_drafts(DLPCF, drafts)
        for text, one, other in zip(drafts, ours, theirs, strict=True):
            with self.subTest(draft=text):
                self.assertEqual(one["verdict"], "accepted", one.get("error"))
                self.assertEqual(one, other)

    def assert_same_verdicts(self, drafts: list[str]) -> None:
        """Where both reach a verdict it is the same, and each verdict is well represented."""
        flags = "--allow-assumptions", "--max-work", "100000"
        ours, theirs = check_drafts(REPLAY, drafts, *flags), check_drafts(DLPCF, drafts, *flags)
        verdicts = []
        for text, one, other in zip(drafts, ours, theirs, strict=True):
            if "undecided" not in (one["verdict"], other["verdict"]):
                verdicts.append(one["verdict"])
                with self.subTest(draft=text):
                    self.assertEqual(one["verdict"], other["verdict"], (one, other))
                    self.assertEqual(one["hash"], other["hash"])
        self.assertGreater(verdicts.count("accepted"), len(drafts) // 10)
        self.assertGreater(verdicts.count("rejected"), len(drafts) // 10)

    def test_random_computations_have_the_same_verdict(self) -> None:
        rng, drafts = random.Random(2), []
        symbols = "(define (f (n) (if n 0 1 (f (- n 1)))) (g (a b) (+ a (* 2 b))) (h () (h)))"
        for _ in range(500):
            i, j = [random_index(rng, ["m", "n"], 3, OPEN_ARITIES) for _ in range(2)]
            lemma = f"(lemma l (m n) ((<= n 2) (< m n)) ((<= {i} {j})) () (compute @0 @1))"
            drafts.append(draft(symbols + lemma))
        self.assert_same_verdicts(drafts)

    def test_mutants_of_accepted_certificates_have_the_same_verdict(self) -> None:
        rng = random.Random(3)
        texts = [file.read_text("utf-8") for file in sorted(CONFORMANCE.rglob("valid*.cert"))]
        self.assert_same_verdicts([mutant(rng, rng.choice(texts)) for _ in range(2000)])
