"""Sections 1.1 and 5: the rule `op`."""

from cases import DATA, Cases, draft_2

TRUE, FALSE, D = "(:make bool true)", "(:make bool false)", "(+ (- i j) (- j i))"
MEANINGS = {
    **{o: f"({o} i j)" for o in ("+", "-", "*", "/", "%", "min", "max", ":pair")},
    ":make list cons": "(:make list cons i j)",
    "<=": f"(if i j {TRUE} {FALSE})",
    ">": f"(if i j {FALSE} {TRUE})",
    ">=": f"(if j i {TRUE} {FALSE})",
    "<": f"(if j i {FALSE} {TRUE})",
    "=": f"(if {D} 0 {TRUE} {FALSE})",
    "<>": f"(if {D} 0 {FALSE} {TRUE})",
}
X, XY = "((x (nat i)))", "((x (nat i)) (y (nat j)))"
F = "((f (modal a {} (nat 0) (nat 0))))"
PREMISES = f"""{DATA} (scope s () (i j)) (scope other () (j i))
    (step five (s () 0 5 (nat 5)) (num))
    (step x (s {X} 0 x (nat i)) (ax))
    (step y (s ((y (nat j))) 0 y (nat j)) (ax))
    (step clash (s ((x (nat j))) 0 x (nat j)) (ax))
    (step moved (other ((y (nat j))) 0 y (nat j)) (ax))
    (step wide (s ((y (nat j (+ j 0)))) 0 y (nat j (+ j 0))) (ax))
    (step f (s {F.format(1)} 0 f (modal a 1 (nat 0) (nat 0))) (ax))
    (step w1 (s {F.format(1)} 1 5 (nat 5)) (subs five (each _ (arith))))"""


def step(context: str, weight: str, program: str, result: str, premises: str) -> str:
    conclusion = f"(step it (s {context} {weight} {program} (nat {result})) (op {premises}))"
    return draft_2(PREMISES + conclusion)


class Operators(Cases):
    def test_each_binary_operator_has_its_meaning_and_no_other(self) -> None:
        def binary(operator: str, meaning: str) -> str:
            return step(XY, "(+ 0 0)", f"({operator} x y)", meaning, "x y")

        self.accept([binary(o, meaning) for o, meaning in MEANINGS.items()])
        wrong = [binary(o, MEANINGS[other]) for o in MEANINGS for other in MEANINGS if o != other]
        self.refuse([("the type is not", text) for text in wrong])

    def test_one_operand_gives_the_premises_context_and_weight(self) -> None:
        unary = ":fst", ":snd", ":tag tree", ":field tree Node 2", ":make option Some"
        self.accept([step(X, "0", f"({o} x)", f"({o} i)", "x") for o in unary])
        self.refuse(
            [
                ("the weight", step(X, "(+ 0 0)", "(:fst x)", "(:fst i)", "x")),
                ("other variables", step(XY, "0", "(:fst x)", "(:fst i)", "x")),
                ("the type", step(X, "0", "(:field tree Node 2 x)", "(:field tree Node 1 i)", "x")),
            ]
        )

    def test_no_operand_gives_any_context_and_no_weight(self) -> None:
        self.accept([step(context, "0", TRUE, TRUE, "") for context in ("()", XY)])
        self.refuse(
            [
                ("the weight", step("()", "1", TRUE, TRUE, "")),
                ("the type", step("()", "0", TRUE, "1", "")),
                ("one premise", step("()", "0", TRUE, TRUE, "five")),
            ]
        )

    def test_contexts_and_weights_add_up_from_the_left(self) -> None:
        def triple(count: str, weight: str) -> str:
            term = "(:make 3 tuple 5 5 5)"
            return step(F.format(count), weight, term, term, "w1 w1 w1")

        left, right = "(+ (+ 1 1) 1)", "(+ 1 (+ 1 1))"
        self.accept([triple(left, left)])
        self.refuse(
            [
                ("the weight", triple(left, right)),
                ("a type in the context", triple(right, left)),
                ("a type in the context", triple("1", left)),
            ]
        )

    def test_near_misses(self) -> None:
        wide = "((x (nat i)) (y (nat j (+ j 0))))"
        self.refuse(
            [
                ("one premise", step(XY, "0", "(+ x y)", "(+ i j)", "x")),
                ("the program", step(XY, "(+ 0 0)", "(+ x y)", "(+ j i)", "y x")),
                ("an operator", step(X, "0", "(succ x)", "(+ i 1)", "x")),
                ("scope", step(XY, "(+ 0 0)", "(+ x y)", "(+ i j)", "x moved")),
                ("two ends", step(wide, "(+ 0 0)", "(+ x y)", "(+ i j)", "x wide")),
                ("second summand", step(X, "(+ 0 0)", "(+ x x)", "(+ i j)", "x clash")),
                ("an interval", step(F.format(1), "0", "(:fst f)", "0", "f")),
                ("a program", step(X, "0", "(+ x x x)", "0", "x x x")),
                ("a program", step(X, "0", "(^ x x)", "0", "x x")),
                ("a program", step(X, "0", "(log2 x)", "0", "x")),
            ]
        )
