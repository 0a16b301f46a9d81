//! A program against the public API of release 0.1.0. It must compile and pass as it stands, so
//! the API may grow but never change. It spells out types, literals and matches for that reason.

use std::collections::BTreeSet;
use std::error::Error as StdError;
use std::fmt::{Debug, Display};
use std::hash::Hash as StdHash;
use std::num::NonZeroUsize;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::str::FromStr;
use std::sync::Arc;

use dlpcf_elaborator as elaborator;
use dlpcf_export::archive::{Added, Archive, Key, Listing};
use dlpcf_export::text::DecodeError;
use dlpcf_export::{self as export, Bound, Certificate, ErrorKind, Format, Record, View};
use dlpcf_kernel::{
    self as kernel, Closing, Context, Equation, Event, Factor, Inference, Judgement, Kernel, Lemma,
    LemmaId, Limits, Op, Product, Proof, Rewrite, Rule, Scope, Sort, StepId, Symbol, Term,
};
use num_bigint::{BigInt, BigUint};

type Outcome = Result<(), Box<dyn StdError>>;

const SAMPLE: &[u8] = include_bytes!("release/files/sample.cert");
const ASSUMING: &[u8] = include_bytes!("release/files/assuming.cert");

/// Compiles only if each of the types has the traits.
macro_rules! have {
    ($($ty:ty),+ => $($traits:tt)+) => {
        const _: () = {
            const fn has<T: $($traits)+>() {}
            $(has::<$ty>();)+
        };
    };
}

have!(Term, Symbol, StepId, LemmaId => Copy + Debug + Ord + StdHash + Send + Sync);
have!(Sort, export::Hash => Copy + Debug + Eq + StdHash + Send + Sync);
have!(Op, Scope => Clone + Debug + Eq + StdHash + Send + Sync);
have!(Limits, Rewrite, Factor, DecodeError, export::Options, ErrorKind, export::Position, Format,
    Added, elaborator::Basis, elaborator::OmissionKind, elaborator::Machine
    => Copy + Debug + Eq + Send + Sync);
have!(Judgement, Rule, Equation, kernel::Promise, kernel::Error, Proof, Inference, Closing, Product,
    Lemma, Event, export::Summary, export::Promise, export::Assumption, export::Equation, Bound,
    export::Figures, export::Error, View, Key, Listing, elaborator::Error, elaborator::Location,
    elaborator::Theorem, elaborator::Run, elaborator::Process, elaborator::Typing
    => Clone + Debug + Eq + Send + Sync);
have!(Record, Archive, elaborator::Options, elaborator::Certified, elaborator::Omission,
    elaborator::Failure, elaborator::Refusal => Clone + Debug + Send + Sync);
have!(kernel::Theorem, elaborator::Source => Debug + Send + Sync);
have!(Kernel => Send);
have!(Certificate => Debug + Send);
have!(Limits, Scope, Lemma, Proof, export::Options, Format, View, elaborator::Options => Default);
have!(kernel::Error, export::Error, DecodeError, elaborator::Error, elaborator::Refusal
    => StdError + 'static);
have!(export::Position, export::Assumption, export::Equation, elaborator::Location => Display);
have!(export::Hash, Format, Key => Display + FromStr<Err = export::Error>);
have!(Proof => From<Closing>);
have!(export::Error => From<kernel::Error>);
have!(elaborator::Refusal => From<elaborator::Error>);

/// Compiles only if each variant is built from these types.
macro_rules! variants {
    ($ty:ident: $($variant:ident $(($($field:ty),+))?),+) => {
        $(variants!(@ $ty $variant $($($field),+)?);)+
    };
    (@ $ty:ident $variant:ident) => { const _: $ty = $ty::$variant; };
    (@ $ty:ident $variant:ident $($field:ty),+) => { const _: fn($($field),+) -> $ty = $ty::$variant; };
}

type Two = Box<[Proof; 2]>;
type Pairs = Vec<(Term, Term)>;
type KernelError = kernel::Error;

variants!(Sort: Program, Index, Type, Constraint, Subtyping);
variants!(Op: Var(Sort, Arc<str>), Bound(Sort, usize), Literal(BigUint), Lam, Fix, App, Succ, Pred,
    Ifz, Numeral(BigUint), Add, Sub, Mul, Div, Mod, Pow, Min, Max, Log2, If, Sum, Forest,
    Call(Symbol), Nat, Modal, Le, Eq, Subtype);
variants!(Rule: Ax, Num, Succ(StepId), Pred(StepId), Subs(StepId, Proof), Lam(StepId, Term),
    App(StepId, StepId), If(StepId, StepId, StepId), Fix(StepId, Term, Term, Two),
    Reuse(StepId, Pairs, Proof));
variants!(Inference: Have(Term, Proof), Use(LemmaId, Vec<Term>, Proof),
    Induct(usize, Vec<Term>, Proof), Rewrite(Term, Vec<Rewrite>), Unfold(Term, Vec<Rewrite>),
    Minus(Term, Proof), Cutoff(Term, Proof), Divide(Term, Proof), Split(Term), Flatten(Term),
    Linear(Term), Summand(Term, Term, Proof), Termwise(Term, Term, Term, Proof));
variants!(Closing: Same(Vec<Rewrite>), Each(Vec<Proof>), Cases(Term, Term, Two),
    Arith(BigUint, Vec<Product>), Absurd(Vec<Product>), Both(Box<Proof>), Nat(Box<Proof>),
    Modal(Term, Two), Compute(Vec<usize>));
variants!(Event: Started(Option<Term>, Vec<Term>), Inferred(Vec<Term>));
variants!(KernelError: Undefined(Term), Limit(&'static str));
variants!(Record: Define(Vec<Symbol>), Assume(LemmaId), Lemma(LemmaId, Proof), Step(StepId, Rule),
    Theorem(String, StepId, Proof));
variants!(ErrorKind: Rejected, Usage, Limit);
variants!(Format: Text, Html, Latex, Smtlib, Canonical);
variants!(Added: New, Present, Restored);
variants!(DecodeError: Binary, TruncatedUtf16, Utf32);

// These enums are exhaustive, so a new variant would break a caller.
const _: fn(Rewrite) -> usize = |(Rewrite::Forward(at) | Rewrite::Backward(at))| at;
const _: fn(Factor) -> Result<usize, Term> = |factor| match factor {
    Factor::Known(at) => Ok(at),
    Factor::Index(term) => Err(term),
};

#[test]
fn terms_are_built_taken_apart_and_evaluated() -> Outcome {
    let mut limits = Limits::default();
    (limits.work, limits.memory, limits.depth, limits.bits) = (1u64 << 30, 1u64 << 30, 99, 99u64);
    assert!(limits.stack_bytes() > 0usize);
    let mut k = Kernel::new(limits);
    let (n, a) = (k.variable(Sort::Index, "n")?, k.variable(Sort::Index, "a")?);
    let (three, double) = (k.numeral(3u8)?, k.make(Op::Add, &[n, n])?);
    let twice: Symbol = k.declare("twice", 1usize)?;
    k.define(twice, Equation { params: vec![n], body: double })?;
    assert_eq!(
        (k.symbol("twice"), k.name(twice), k.is_total(twice)),
        (Some(twice), "twice", false)
    );
    assert_eq!(k.equation(twice).map(|Equation { params, body: _ }| params.len()), Some(1));

    let call = k.make(Op::Call(twice), &[a])?;
    let sum = k.bind(Op::Sum, a, &[n, call])?;
    assert_eq!((k.op(sum), k.sort(sum), k.free(sum)), (&Op::Sum, Sort::Index, &[n][..]));
    assert_eq!((k.hint(sum), Op::Sum.binds_from()), (Some(a), Some(1)));
    assert_eq!((k.open(sum, a)?.last(), k.strict_parts(double)), (Some(&call), &[n, n][..]));
    assert_eq!(export::notation::print(&k, sum), "sum(a < n, twice(a))");
    assert_eq!(export::notation::print_under(&k, k.parts(sum)[1], &["i"]), "twice(i)");

    k.refuel(1_000_000u64);
    assert_eq!(k.evaluate(sum, &[(n, BigUint::from(4u8))])?, BigUint::from(12u8));
    let (closed, less) = (k.substitute(sum, &[(n, three)])?, k.less(n, three)?);
    let defined = k.defined(closed)?;
    assert!(k.holds(defined, &[])? && !k.holds(less, &[(n, 3u8.into())])?);
    assert_eq!(k.unfolding(call)?, k.make(Op::Add, &[a, a])?);
    Ok(())
}

#[test]
fn another_front_end_writes_a_certificate() -> Outcome {
    let mut k = Kernel::new(Limits::default());
    let (n, zero, seven) = (k.variable(Sort::Index, "n")?, k.numeral(0u8)?, k.numeral(7u8)?);
    let (fact, weaker) = (k.make(Op::Le, &[seven, n])?, k.make(Op::Le, &[zero, n])?);
    let lemma = |name: &str, conclusion| Lemma {
        name: name.to_owned(),
        variables: vec![n],
        hypotheses: vec![fact],
        conclusions: vec![conclusion],
        measure: vec![],
    };
    let product = Product { coefficient: BigInt::from(1), factors: vec![Factor::Known(0)] };
    let proof = Proof { inferences: vec![], closing: Closing::Arith(1u8.into(), vec![product]) };
    let proved: LemmaId = k.prove(lemma("proved", weaker), &proof)?;
    let assumed: LemmaId = k.assume(lemma("assumed", fact))?;
    assert_eq!(k.lemma(assumed).name, "assumed");
    let events: Vec<Event> = k.transcribe(|k| k.prove(lemma("again", weaker), &proof).map(drop))?;
    assert!(matches!(events[0], Event::Started(..)));

    let scope = Arc::new(Scope { variables: vec![], constraints: vec![] });
    let context: Arc<Context> = Arc::new(Pairs::new());
    let (program, ty) = (k.make(Op::Literal(7u8.into()), &[])?, k.make(Op::Nat, &[seven, seven])?);
    let judgement = Judgement { scope, context, weight: zero, program, ty };
    let refused: kernel::Result<StepId> = k.derive(judgement.clone(), &Rule::Ax);
    let Err(kernel::Error::Rejected { rules, condition, terms, .. }) = refused else { panic!() };
    let (rules, _, _): (Vec<&'static str>, &'static str, Vec<Term>) = (rules, condition, terms);
    assert_eq!(rules, ["ax"]);

    let step = k.derive(judgement.clone(), &Rule::Num)?;
    assert_eq!(k.judgement(step), &judgement);
    let theorem: &kernel::Theorem = k.conclude("seven", step, &Proof::default())?;
    assert_eq!((theorem.name(), theorem.judgement()), ("seven", &judgement));
    assert_eq!(theorem.assumptions(), &[] as &[LemmaId]);
    let kernel::Promise { low, high, size, .. } = theorem.promise().unwrap().clone();
    assert_eq!((low, high, k.theorems().len()), (seven, seven, 1));

    let records = [
        Record::Lemma(proved, proof),
        Record::Step(step, Rule::Num),
        Record::Theorem("seven".into(), step, Proof::default()),
    ];
    let text: String = export::write(&mut k, &records)?;
    let certificate = export::check(text.as_bytes(), &Default::default())?;
    assert_eq!(certificate.theorems()[0].promise.as_ref().unwrap().size, size);
    Ok(())
}

#[test]
fn certificates_are_checked_evaluated_and_shown() -> Outcome {
    let mut options = export::Options::default();
    (options.limits, options.max_bytes, options.max_nesting) = (Limits::default(), 9999, 99);
    (options.allow_assumptions, options.unsealed) = (true, false);
    let mut certificate: Certificate = export::check(SAMPLE, &options)?;
    let hash: export::Hash =
        "ea600a631e226225759fca91178db237a6d51afff36972aea49051f92c64db89".parse()?;
    assert_eq!((certificate.hash(), certificate.kernel().theorems().len()), (hash, 3));

    let loose: export::Summary = certificate.theorem("loose").unwrap().clone();
    assert!(certificate.has_hash(loose.statement));
    let _: (String, Vec<String>, Vec<String>) = (loose.name, loose.params, loose.requires);
    let _: (String, String, Option<String>) = (loose.ty, loose.weight, loose.growth);
    let export::Promise { low, high, exact, size, .. } = loose.promise.unwrap();
    assert_eq!((&*low, &*high, exact, size), ("n", "2*n", false, BigUint::from(10u8)));
    let equations: Vec<Arc<export::Equation>> = loose.equations;
    let export::Equation { name, params, body, .. } = &*equations[0];
    assert_eq!(equations[0].to_string(), format!("{name}({}) = {body}", params.join(", ")));
    let assuming = export::check(ASSUMING, &options)?;
    let assumptions: &Vec<Arc<export::Assumption>> = &assuming.theorems()[0].assumptions;
    let export::Assumption { name, variables, hypotheses, conclusions, .. } = &*assumptions[0];
    assert_eq!([name, &variables[0], &hypotheses[0]], ["small", "n", "n <= 5"]);
    assert_eq!(conclusions, &["twice(n) <= 10"]);

    let mut at = |n: u8| match certificate.bound("loose", &[n.into()]).unwrap() {
        Bound::Applies(export::Figures { low, high, weight, steps, .. }) => {
            Ok([low, high, weight, steps])
        }
        Bound::Breaks(condition) => Err(condition),
    };
    assert_eq!(at(27), Ok([27u32, 54, 112, 1130].map(BigUint::from)));
    assert_eq!(at(0), Err("1 <= n".to_owned()));

    let mut view = View::default();
    (view.format, view.title, view.theorem) = ("text".parse()?, String::new(), Some("inc".into()));
    (view.depth, view.width, view.step, view.lemma) = (1usize, 80usize, None, None::<String>);
    let (_, shown): (Certificate, String) = export::show(SAMPLE, &options, &view)?;
    assert!(shown.contains("inc") && !shown.contains("loose"));

    let wrong = include_bytes!("release/files/wrong.draft");
    let error: export::Error = export::seal(wrong, &options).unwrap_err();
    let export::Position { line, column, .. } = error.position().unwrap();
    assert_eq!((error.kind(), line > 0usize, column > 0usize), (ErrorKind::Rejected, true, true));
    let _: (&str, Option<&str>) = (error.message(), error.record());
    let _: (&[&str], &[String]) = (error.rules(), error.terms());
    assert_eq!(export::text::decode(b"\xEF\xBB\xBFa"), Ok("a".to_owned()));
    assert_eq!(export::text::escape("a\nb"), "a\\u{a}b");
    Ok(())
}

#[test]
fn certificates_are_stored_and_found() -> Outcome {
    let (folder, options) = (tempfile::tempdir()?, export::Options::default());
    let archive = Archive::new(folder.path(), &options);
    let (certificate, added): (Certificate, Added) = archive.add(SAMPLE)?;
    let (stored, notes) = (archive.path(certificate.hash()), folder.path().join("notes"));
    export::write_atomically(&notes, b"notes")?;
    let Listing { files, others, digest, .. } = archive.listing()?;
    let _: export::Hash = digest;
    assert_eq!((added, &files, others), (Added::New, &vec![stored], vec![notes]));

    let key: Key = "inc".parse()?;
    assert!(key.matches(&certificate) && archive.candidates(&key)? == files);
    let (_, text) = archive.get(&key, NonZeroUsize::MIN, |_: &Path, _: &export::Error| panic!())?;
    assert_eq!(text, std::fs::read_to_string(&files[0])?);
    let mut hashes = Vec::new();
    let work = |file: &PathBuf| archive.check(file).map(|certificate| certificate.hash());
    export::in_order(&files, NonZeroUsize::MIN, &options, work, |_, hash| hashes.push(hash));
    assert_eq!(hashes, [Ok(certificate.hash())]);
    Ok(())
}

#[test]
fn sources_are_run_certified_and_audited() -> Outcome {
    use elaborator::{Basis, Certified, Machine, OmissionKind, Process, Refusal, Run, Source};

    let files = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/frozen/release/files");
    let (source, args) = (Source::load(files.join("twice.pcf"))?, [BigUint::from(1u8)]);
    let run: Run = source.run("dbl", &args, 1_000u64)?;
    let _: (u64, u64) = (run.weight, run.steps);
    assert_eq!(source.run_on(Machine::Cek, "dbl", &args, 1_000)?, run);
    assert_eq!(source.run_on(Machine::Krivine, "dbl", &args, 1_000)?.value, BigUint::from(2u8));
    assert_eq!(source.trace("dbl", &args, 1_000, |_| ControlFlow::Break(()))?, None);
    let visit = |process: &Process| {
        let Process { step, rule, substituted, text, closures, size, typing, .. } = process.clone();
        let _: (u64, Option<&'static str>, bool) = (step, rule, substituted);
        let _: (String, Vec<String>, BigUint) = (text, closures, size);
        let elaborator::Typing { ty, weight, closure_type, closure_weight, .. } = typing.unwrap();
        let _: (String, u64, String, u64) = (ty, weight, closure_type, closure_weight);
        ControlFlow::Continue(())
    };
    assert_eq!(source.trace_typed("dbl", &args, 1_000, visit)?, Some(run));

    let mut options = elaborator::Options::default();
    (options.only, options.exact, options.up_to) = (None::<String>, false, None::<u64>);
    (options.fuel, options.search) = (1_000u64, 300u64);
    let Certified { text, theorems, omissions, .. } = source.certify(&options)?;
    let names: BTreeSet<&str> = theorems.iter().map(|theorem| &*theorem.name).collect();
    assert_eq!((names, theorems[0].basis), (["dbl", "quadruple"].into(), Basis::Exact));
    assert!(![Basis::UpperBound, Basis::Claimed].contains(&theorems[1].basis));
    let elaborator::Omission { name, kind, error, .. } = &omissions[0];
    let _: (&elaborator::Error, OmissionKind) = (error, OmissionKind::OutOfReach);
    assert_eq!((&**name, *kind), ("twice", OmissionKind::TakesFunction));
    let mut certificate = export::check(text.as_bytes(), &Default::default())?;
    let () = source.audit(&mut certificate)?;

    let false_claim = Source::load(files.join("false.pcf"))?;
    let Refusal { error, failures, .. } =
        false_claim.certify_reporting(&options, &|_: &str| ()).unwrap_err();
    let elaborator::Failure { name, error: _, counterexample, .. } = failures[0].clone();
    assert_eq!((&*name, counterexample), ("dbl", Some(vec![BigUint::from(1u8)])));
    assert_eq!(error.kind(), elaborator::ErrorKind::Rejected);

    let error: elaborator::Error = Source::parse("a.pcf", "let f = g").unwrap_err();
    let place: &elaborator::Location = error.location().unwrap();
    assert_eq!((place.file(), place.line(), place.column()), ("a.pcf", 1usize, 9usize));
    assert!(error.message().contains('g'));
    Ok(())
}
