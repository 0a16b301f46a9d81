"""Gives the same mutants to the three checkers: `python3 mutants.py COUNT [SEED]`."""

import random
import re
import sys
import tempfile
from collections import Counter
from collections.abc import Iterator
from functools import cache
from pathlib import Path

from checkers import CONFORMANCE, DLPCF, REPLAY, ROOT, VERIFIED, outcome, reports

BATCH = 2000
# Low limits, so that a mutant that never ends takes little time. The units differ.
CHECKERS = [
    [*VERIFIED, "--max-work", "5000000"],
    [*DLPCF, "--max-work", "200000"],
    [*REPLAY, "--max-work", "30000"],
]


@cache
def originals() -> tuple[list[list[str]], list[float]]:
    """The tokens of each file, and its weight.

    A file is drawn in inverse proportion to its length. Few are accepted, so those count tenfold.
    """
    paths = [*CONFORMANCE.rglob("*.cert"), *(ROOT / "certificates").glob("*.cert")]
    files, weights = [], []
    for path in sorted(path for path in paths if path.parent.name not in ("limits", "file")):
        text = path.read_text("utf-8")
        tokens = re.findall(r"[()]|[^\s()]+", re.sub(r";.*|\(digest .*", "", text))
        files.append(tokens)
        weights.append((1 if "; expect: rejected" in text else 10) / len(tokens))
    return files, weights


def form_at(tokens: list[str], start: int) -> slice:
    depth = 0
    for end in range(start, len(tokens)):
        depth += (tokens[end] == "(") - (tokens[end] == ")")
        if depth == 0:
            break
    return slice(start, end + 1)


def mutate(rng: random.Random, tokens: list[str]) -> list[str]:
    """Drops or doubles a form, puts another in its place, or changes an atom to one of its kind."""

    def kind(position: int) -> tuple[bool, ...]:
        first = tokens[position][0]
        return tokens[position - 1] == "(", first == "(", first.isdigit(), first in "@~"

    starts = [position for position, token in enumerate(tokens) if token != ")"]
    at = rng.choice(starts)
    place, choice = form_at(tokens, at), rng.random()
    if choice < 0.1:
        new = []
    elif choice < 0.15:
        new = tokens[place] * 2
    elif choice < 0.6 and (number := re.fullmatch(r"([@~-]?)(\d+)", tokens[at])):
        new = [f"{number[1]}{abs(int(number[2]) + rng.choice([-1, 1]))}"]
    else:
        others = [p for p in starts if choice > 0.85 or kind(p) == kind(at)]
        new = tokens[form_at(tokens, rng.choice(others))]
    return tokens[: place.start] + new + tokens[place.stop :]


def mutants(rng: random.Random) -> Iterator[str]:
    """Each differs from its original. One in five has two changes."""
    files, weights = originals()
    while True:
        for original in rng.choices(files, weights, k=BATCH):
            tokens = mutate(rng, original)
            if rng.random() < 0.2:
                tokens = mutate(rng, tokens)
            if tokens != original:
                yield " ".join(tokens)


def compare(count: int, seed: int) -> Iterator[tuple[str, str]]:
    """Each mutant with its verdict: `undecided` if a checker met a limit and the others agree."""
    source = mutants(random.Random(seed))
    for start in range(0, count, BATCH):
        texts = [next(source) for _ in range(min(BATCH, count - start))]
        with tempfile.TemporaryDirectory() as folder:
            for number, text in enumerate(texts):
                Path(folder, f"{number:06}.cert").write_text(text, "utf-8")
            found = [reports(c, "--unsealed", "--allow-assumptions", folder) for c in CHECKERS]
        for text, *three in zip(texts, *found, strict=True):
            outcomes = {outcome(report) for report in three}
            if len(outcomes - {("undecided",)}) > 1:
                yield text, "different"
            else:
                yield text, three[0]["verdict"] if len(outcomes) == 1 else "undecided"


if __name__ == "__main__":
    count, seed = int(sys.argv[1]), int(sys.argv[2]) if sys.argv[2:] else 0
    tally: Counter[str] = Counter()
    for text, verdict in compare(count, seed):
        tally[verdict] += 1
        if verdict == "different":
            print("different:", text, flush=True)
        if tally.total() % (5 * BATCH) == 0 or tally.total() == count:
            print(tally.total(), dict(tally), flush=True)
    sys.exit(tally["different"] > 0)
