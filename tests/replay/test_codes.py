"""`compute` on random terms over pairs, against plain numbers worked out here from section 2."""

import random
from collections.abc import Callable
from math import isqrt

from cases import DATA, Cases, draft_2, pair


def unpair(code: int) -> tuple[int, int]:
    if code == 0:
        return 0, 0
    total = isqrt(2 * code)
    while pair(total, 0) > code:
        total -= 1
    b = code - pair(total, 0)
    return total - b, b


# Each form, with `{0}` and `{1}` for its operands, and its value.
FORMS: dict[str, Callable[[int, int], int]] = {
    "(:pair {0} {1})": pair,
    "(:make list cons {0} {1})": pair,
    "(:make expr Add {0} {1})": lambda i, j: pair(1, pair(i, j)),
    "(:make option Some {0})": lambda i, _: pair(i, 0),
    "(:fst {0})": lambda i, _: unpair(i)[0],
    "(:snd {0})": lambda i, _: unpair(i)[1],
    "(:field tree Node 1 {0})": lambda i, _: unpair(unpair(i)[1])[0],
    "(:field expr Num 0 {0})": lambda i, _: unpair(i)[1],
    "(:tag colour {0})": lambda i, _: min(unpair(i)[0] + 1, 2) if i else 0,
    "(+ {0} {1})": lambda i, j: i + j,
    "(- {0} {1})": lambda i, j: max(i - j, 0),
    "(min {0} {1})": min,
    "(max {0} {1})": max,
    "(if {0} {1} 1 2)": lambda i, j: 1 if i <= j else 2,
    "(if (+ (- {0} {1}) (- {1} {0})) 0 1 2)": lambda i, j: 1 if i == j else 2,
}
LEAVES = [0, 1, 2, 2**31, 2**32, 2**64 - 1, 2**64, pair(2**64, 1), pair(pair(2**32, 0), 2)]


def random_term(rng: random.Random, depth: int) -> tuple[str, int]:
    """A term and its value. Some parts are written as their numbers, to mix the two forms."""
    if depth == 0:
        value = rng.choice(LEAVES)
        return str(value), value
    form, meaning = rng.choice(list(FORMS.items()))
    (first, i), (second, j) = random_term(rng, depth - 1), random_term(rng, rng.randrange(depth))
    if rng.random() < 0.2:
        second, j = str(i), i
    value = meaning(i, j)
    return str(value) if rng.random() < 0.1 else form.format(first, second), value


class Codes(Cases):
    def test_a_comparison_is_accepted_exactly_if_the_numbers_bear_it_out(self) -> None:
        rng, true, false = random.Random(5), [], []
        for _ in range(300):
            (left, i), (right, j) = random_term(rng, 4), random_term(rng, 3)
            true.append(f"(= {left} {i})")
            facts = {f"(<= {left} {right})": i <= j, f"(= {right} {left})": i == j}
            for fact, holds in facts.items():
                (true if holds else false).append(fact)

        def computed(goals: str) -> str:
            return draft_2(f"{DATA}(lemma l () () ({goals}) () (compute))")

        self.accept([computed(" ".join(true))])
        self.refuse([("evaluates to false", computed(goal)) for goal in false])
