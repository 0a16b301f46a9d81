//! Tests of the writer.

use std::sync::Arc;

use dlpcf_kernel::{
    Access, Closing, DataType, Ensures, Inference, Judgement, Kernel, Lemma, LemmaId, Limits, Op,
    Proof, Role, Rule, Scope, Sort, StepId, Term,
};

use super::{Record, write};
use crate::data::{self, Declaration, Signature, Types};
use crate::{ErrorKind, Options, check};

#[test]
fn the_identity_is_written_with_its_statement_first() -> Result<(), Box<dyn std::error::Error>> {
    let mut k = Kernel::new(Limits::default());
    let (n, a) = (k.variable(Sort::Index, "n")?, k.variable(Sort::Index, "a")?);
    let (x, zero, one) = (k.variable(Sort::Program, "x")?, k.numeral(0u8)?, k.numeral(1u8)?);
    let nat = k.make(Op::Nat, &[n, n])?;
    let scope = Arc::new(Scope { variables: vec![n, a], constraints: vec![k.less(a, one)?] });
    let context = Arc::new(vec![(x, nat)]);
    let ax =
        k.derive(Judgement { scope, context, weight: zero, program: x, ty: nat }, &Rule::Ax)?;
    let scope = Arc::new(Scope { variables: vec![n], constraints: vec![] });
    let inside = k.bind(Op::Sum, a, &[one, zero])?;
    let (weight, program) = (k.make(Op::Add, &[one, inside])?, k.bind(Op::Lam, x, &[x])?);
    let ty = k.bind(Op::Modal, a, &[one, nat, nat])?;
    let stated = Judgement { scope, context: Arc::default(), weight, program, ty };
    let lam = k.derive(stated, &Rule::Lam(ax, x))?;
    k.conclude("id", lam, &Proof::default())?;
    let records = [
        Record::Step(ax, Rule::Ax),
        Record::Step(lam, Rule::Lam(ax, x)),
        Record::Theorem("id".into(), lam, Proof::default()),
    ];
    insta::assert_snapshot!(write(&mut k, &records)?);
    Ok(())
}

/// A kernel with the theorem `seven`, and its records.
struct Seven {
    kernel: Kernel,
    step: StepId,
    records: Vec<Record>,
}

impl Seven {
    fn new() -> Seven {
        let mut kernel = Kernel::new(Limits::default());
        let [weight, seven] = [0u8, 7].map(|value| kernel.numeral(value).unwrap());
        let program = kernel.make(Op::Literal(7u8.into()), &[]).unwrap();
        let (ty, (scope, context)) =
            (kernel.make(Op::Nat, &[seven, seven]).unwrap(), Default::default());
        let step =
            kernel.derive(Judgement { scope, context, weight, program, ty }, &Rule::Num).unwrap();
        kernel.conclude("seven", step, &Proof::default()).unwrap();
        let theorem = Record::Theorem("seven".into(), step, Proof::default());
        Seven { kernel, step, records: vec![Record::Step(step, Rule::Num), theorem] }
    }

    /// Proves `1 ≤ index` by computation.
    fn positive(&mut self, index: Term) -> LemmaId {
        let one = self.kernel.numeral(1u8).unwrap();
        let conclusions = vec![self.kernel.make(Op::Le, &[one, index]).unwrap()];
        let lemma = Lemma { name: "positive".into(), conclusions, ..Lemma::default() };
        let proof = Proof::from(Closing::Compute(Vec::new()));
        let id = self.kernel.prove(lemma, &proof).unwrap();
        self.records.push(Record::Lemma(id, proof));
        id
    }

    /// A lemma about the second constructor of a type with these numbers of fields.
    fn about(&mut self, ty: &str, fields: &[usize]) -> LemmaId {
        let constructors = ["A", "B", "C"].map(String::from).into_iter().zip(fields.to_vec());
        let access = Access(DataType::new(ty, constructors.collect()).unwrap(), Role::Make(1));
        let made = self.kernel.make(Op::Data(access), &[]).unwrap();
        self.positive(made)
    }

    /// Ensures `1 ≤ result`, by a lemma that comes after the theorem.
    fn ensure(&mut self) -> Record {
        let [one, seven] = [1u8, 7].map(|value| self.kernel.numeral(value).unwrap());
        let result = self.kernel.variable(Sort::Index, "result").unwrap();
        let conditions = vec![self.kernel.make(Op::Le, &[one, result]).unwrap()];
        let inferences = vec![Inference::Use(self.positive(seven), Vec::new(), Proof::default())];
        let proofs = Box::new([Proof::default(), Proof { inferences, ..Proof::default() }]);
        let ensures = Ensures { result, conditions };
        self.kernel.ensure(ensures.clone(), self.step, &proofs).unwrap();
        Record::Ensures(ensures, self.step, proofs)
    }

    fn write(&mut self, more: &[Record]) -> Result<String, crate::Error> {
        write(&mut self.kernel, &[&self.records[..], more].concat())
    }
}

/// `t` and `u` have two constants each, and `v` holds a `t`.
fn types() -> Record {
    let mut types = Types::default();
    let t = data::Sort::Named("t".into(), Vec::new());
    for (name, fields) in [("t", Vec::new()), ("u", Vec::new()), ("v", vec![t])] {
        let constructors = vec![("A".into(), Vec::new()), ("B".into(), fields)];
        let declaration = Declaration { name: name.into(), parameters: Vec::new(), constructors };
        types.declare(vec![declaration]).unwrap();
    }
    Record::Data(types)
}

fn returning(theorem: &str, ty: &str) -> Record {
    let result = data::Sort::Named(ty.into(), Vec::new());
    Record::Signature(theorem.into(), Signature { arguments: Vec::new(), result })
}

#[test]
fn what_is_not_needed_leaves_version_one_as_it_is() {
    let mut seven = Seven::new();
    let plain = seven.write(&[]).unwrap();
    seven.about("t", &[0, 0]);
    let numbers = Record::Signature("seven".into(), Signature::on_numbers(0));
    assert_eq!(seven.write(&[types(), numbers]), Ok(plain.clone()));
    assert!(plain.starts_with("(dlpcf 1)"));
}

#[test]
fn only_the_types_that_are_reached_are_declared() {
    let mut seven = Seven::new();
    let proposition = Record::Proposition(seven.about("u", &[0, 0]));
    for (record, names) in [(proposition, &["u"][..]), (returning("seven", "v"), &["t", "v"])] {
        let text = seven.write(&[record, types()]).unwrap();
        let certificate = check(text.as_bytes(), &Options::default()).unwrap();
        let declared = certificate.types().groups().iter().flatten().map(|it| &it.name);
        assert_eq!(Vec::from_iter(declared), names);
    }
}

#[test]
fn a_theorem_waits_for_the_lemmas_of_its_ensures() {
    let mut seven = Seven::new();
    let ensures = seven.ensure();
    let text = seven.write(&[ensures]).unwrap();
    assert_eq!(
        check(text.as_bytes(), &Options::default()).unwrap().theorems()[0].ensures,
        ["1 <= result"]
    );
}

#[test]
fn records_that_a_reader_would_take_otherwise_are_wrong_usage() {
    let mut seven = Seven::new();
    let [other, built_in] =
        ["t", "bool"].map(|ty| Record::Proposition(seven.about(ty, &[0, 0, 0])));
    let Record::Signature(name, mut unary) = returning("seven", "t") else { unreachable!() };
    unary.arguments.push(data::Sort::Nat);
    let ensures = seven.ensure();
    for (record, message) in [
        (other, "no record declares the type `t` as the terms have it"),
        (built_in, "no record declares the type `bool` as the terms have it"),
        (returning("seven", "w"), "the type `w` is not declared"),
        (returning("eight", "t"), "\"eight\" has a signature, and is no theorem"),
        (Record::Signature(name, unary), "seven: a signature must have a sort for each variable"),
        (ensures.clone(), "`ensures` needs a condition, and a theorem that has none"),
    ] {
        let error = seven.write(&[types(), ensures.clone(), record]).unwrap_err();
        assert_eq!((error.kind(), error.message()), (ErrorKind::Usage, message));
    }
    assert_eq!(
        seven.write(&[]).unwrap_err().message(),
        "the records must say what \"seven\" ensures"
    );
}
