"""Sections 2.2, 4.3, 6.2 and 7.3: declarations, and the logic of pairs and data."""

from cases import DATA, Cases, draft_2, lemma

UNFOLDINGS = {
    "(:make unit Unit)": "0",
    "(:make bool false)": "0",
    "(:make bool true)": "(:pair 0 0)",
    "(:make list cons x y)": "(:pair x y)",
    "(:make 3 tuple x y 7)": "(:pair x (:pair y 7))",
    "(:make box Box x)": "(:pair x 0)",
    "(:make option Some x)": "(:pair x 0)",
    "(:make colour Red)": "0",
    "(:make colour Green)": "(:pair 0 0)",
    "(:make colour Blue)": "(:pair 1 0)",
    "(:make tree Node x 7 y)": "(:pair x (:pair 7 y))",
    "(:make expr Num x)": "(:pair 0 x)",
    "(:make expr Add x y)": "(:pair 1 (:pair x y))",
    "(:make expr Hole)": "(:pair 2 0)",
    "(:field list cons 0 x)": "(:fst x)",
    "(:field list cons 1 x)": "(:snd x)",
    "(:field 4 tuple 2 x)": "(:fst (:snd (:snd x)))",
    "(:field 4 tuple 3 x)": "(:snd (:snd (:snd x)))",
    "(:field box Box 0 x)": "(:fst x)",
    "(:field expr Num 0 x)": "(:snd x)",
    "(:field expr Add 0 x)": "(:fst (:snd x))",
    "(:field expr Add 1 x)": "(:snd (:snd x))",
    "(:tag unit x)": "(if x 0 0 0)",
    "(:tag 3 x)": "(if x 0 0 0)",
    "(:tag bool x)": "(if x 0 0 1)",
    "(:tag tree x)": "(if x 0 0 1)",
    "(:tag colour x)": "(if x 0 0 (min (+ (:fst x) 1) 2))",
    "(:tag expr x)": "(if x 0 0 (min (+ (:fst x) 0) 2))",
}


class Logic(Cases):
    def test_each_operation_has_its_unfolding_and_is_not_the_same_as_it(self) -> None:
        cases = UNFOLDINGS.items()
        self.accept([lemma(f"(= {i} {u})", f"(by (unfold {i}) _)") for i, u in cases])
        self.refuse([("sides differ", lemma(f"(= {i} {u})", "_")) for i, u in cases])

    def test_each_operation_has_the_value_of_its_unfolding(self) -> None:
        equations = " ".join(f"(= {i} {u})" for i, u in UNFOLDINGS.items())
        self.accept([lemma(equations, "(compute @0 @1)", "(<= x 150) (<= y 2)")])

    def test_what_has_no_unfolding_or_is_not_defined_is_not_unfolded(self) -> None:
        self.refuse(
            [
                ("no unfolding", lemma("", "(by (unfold (:pair x y)) _)")),
                ("no unfolding", lemma("", "(by (unfold (:fst x)) _)")),
                ("not evidently defined", lemma("", "(by (unfold (:make box Box (loop))) _)")),
                ("not evidently defined", lemma("", "(by (unfold (:tag unit (loop))) _)")),
            ]
        )

    def test_the_operands_of_pairs_and_data_are_strict(self) -> None:
        sides = "(:pair x (loop))", "(:snd (loop))", "(:make box Box (loop))", "(:tag unit (loop))"
        self.accept([lemma("(defined (loop))", "_", f"(<= 0 {side})") for side in sides])
        self.refuse([("evidently defined", lemma(f"(defined {side})", "_")) for side in sides])
        self.refuse([("its own value", lemma("(= (:fst (:pair 0 (loop))) 0)", "(compute)"))])

    def test_substitution_and_rewriting_keep_the_operation(self) -> None:
        proof, given = "(same @0)", "(= x y)"
        self.accept([lemma("(= (:field tree Node 1 x) (:field tree Node 1 y))", proof, given)])
        different = [
            "(:field tree Node 1 x) (:field tree Node 2 y)",
            "(:tag tree x) (:tag list y)",
            "(:make box Box x) (:make option Some y)",
            "(:make colour Red) (:make colour Blue)",
        ]
        self.refuse([("sides differ", lemma(f"(= {d})", proof, given)) for d in different])

    def test_parts_appends_three_facts_in_order(self) -> None:
        facts = "(= (:fst (:pair x y)) x)", "(= (:snd (:pair x y)) y)", "(< (+ x y) (:pair x y))"
        self.accept([lemma(f, f"(by (parts x y) (arith @{n}))") for n, f in enumerate(facts)])
        self.refuse(
            [
                ("sides differ", lemma("(= (:fst (:pair x y)) y)", "(by (parts x y) _)")),
                ("not evidently defined", lemma("", "(by (parts x (loop)) _)")),
                ("not evidently defined", lemma("", "(by (parts (loop) x) _)")),
                ("not in scope", lemma("", "(by (parts x z) _)")),
            ]
        )

    def test_whole_needs_a_positive_number(self) -> None:
        goal, proof = "(= (:pair (:fst x) (:snd x)) x)", "(by (whole x _) _)"
        self.accept([lemma(goal, proof, "(<= 1 x)")])
        self.refuse([("sides differ", lemma(goal, proof, "(<= 0 x)"))])

    def test_a_symbol_named_as_a_built_in_is_another_index(self) -> None:
        symbol = "(define (fst (x) 9) (pair (x y) 9))"
        self.accept([draft_2(symbol + "(lemma l () () ((= (fst (pair 0 0)) 9)) () (compute))")])
        wrong = "(lemma l () () ((= (fst (:pair 0 0)) 0)) () (by (parts 0 0) _))"
        self.refuse([("sides differ", draft_2(symbol + wrong))])


class Grammar(Cases):
    def test_an_operation_needs_its_type_constructor_field_and_operands(self) -> None:
        good = ["(:tag 4294967295 0)", "(:field 4294967295 tuple 4294967294 0)", "(:make list nil)"]
        bad = [
            ("one operand", "(:make list cons 0)"),
            ("one operand", "(:make 3 tuple 0 0 0 0)"),
            ("not a constructor", "(:make list Leaf)"),
            ("not a constructor", "(:field 3 pair 0 0)"),
            ("no such field", "(:field list cons 2 0)"),
            ("no such field", "(:field tree Leaf 0 0)"),
            ("not an earlier data type", "(:tag nat 0)"),
            ("not an earlier data type", "(:tag tuple 0)"),
            ("at least 3 parts", "(:make 2 tuple 0 0)"),
            ("at least 3 parts", "(:tag 4294967296 0)"),
            ("a numeral", "(:tag 03 0)"),
            ("an operation", "(:pair 0 0 0)"),
            ("an operation", "(:fst)"),
            ("an operation", "(:tag list 0 0)"),
            ("an operation", "(:third 0)"),
        ]
        for sort in "index", "program":
            self.accept([draft_2(f"{DATA}({sort} $a {form})") for form in good])
            self.refuse([(why, draft_2(f"{DATA}({sort} $a {form})")) for why, form in bad])
        self.refuse([("not an earlier", draft_2(f"(index $a (:tag tree 0)){DATA}"))])

    def test_declarations(self) -> None:
        good = [
            "(t () (C)) (u () (C))",
            "(t (a b) (nil) (cons (* a b (list bool)) (u a))) (u (a) (U (t a a)))",
            "(t (u) (C u))) (data (u () (C))",
        ]
        self.accept([draft_2(f"(data {types})") for types in good])
        reserved = "nat", "bool", "list", "tuple"
        bad = [
            ("a record", ""),
            ("expected (NAME (NAME*)", "(t ())"),
            ("expected (NAME sort*)", "(t () C)"),
            ("already names a data type", "(t () (C)) (t () (D))"),
            ("already names a data type", "(t () (C))) (data (t () (C))"),
            ("already names a constructor", "(t () (C) (C nat))"),
            ("must be distinct", "(t (a a) (C))"),
            ("the name of a type", "(t (u) (C)) (u () (C))"),
            ("the name of a type", "(u () (C))) (data (t (u) (C))"),
            ("not an earlier data type", "(t () (C) (D u))) (data (u () (C))"),
            ("not an earlier data type", "(t (a) (C)) (u () (C a))"),
            ("not an earlier data type", "(t (a) (C (a nat)))"),
            ("one sort for each", "(t (a) (C) (D t))"),
            ("one sort for each", "(t () (C list))"),
            ("one sort for each", "(t () (C (list nat nat)))"),
            ("one sort for each", "(t () (C (bool nat)))"),
            ("a sort", "(t () (C (* nat)))"),
            ("a sort", "(t () (C (bool)))"),
            *[("cannot name", f"({word} () (C))") for word in reserved],
            *[("cannot name", f"(t ({word}) (C))") for word in reserved],
        ]
        self.refuse([(why, draft_2(f"(data {types})")) for why, types in bad])

    def test_groundedness(self) -> None:
        second = "(second (a b) (Second b) (Other a))"
        good = [
            "(t () (Stop) (Go t))",
            "(t () (Rose nat (list t)))",
            "(t () (C (option t)))",
            "(t () (C u)) (u () (Stop) (Go t))",
            "(t () (C (box u) (* u u))) (u () (Stop))",
            f"(t () (C (second t nat))) {second}",
            "(t (a) (Flat a) (Nested (t (* a a))))",
        ]
        bad = [
            "(t () (Go t) (Stop))",
            "(t () (C (* nat t)))",
            "(t () (C (box t)))",
            "(t () (C (box (box t))))",
            "(t () (C u)) (u () (Go t) (Stop))",
            f"(t () (C (second nat t))) {second}",
            "(t () (C (wrap t))) (wrap (a) (Wrap (box a)))",
            "(fine () (Stop) (Go t)) (t () (C t))",
        ]
        self.accept([draft_2(f"{DATA}(data {types})") for types in good])
        self.refuse([("not grounded", draft_2(f"{DATA}(data {types})")) for types in bad])
