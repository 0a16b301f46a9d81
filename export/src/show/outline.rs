//! A proof as rows: what is given, each fact with its number and its reason, and how each goal closes.

use dlpcf_kernel::{Closing, Factor, Inference, Product, Rewrite, Term};
use num_bigint::{BigInt, BigUint};

use super::argument::{Argument, Condition, Move};
use super::words::{Line, Row, Word, prose, sign, term};

/// The facts that a condition starts from, and its goals.
pub(super) fn claim(condition: &Condition) -> Vec<Row> {
    let mut outline = Outline::default();
    let given = condition.known.iter().chain(&condition.argument.given);
    given.for_each(|&fact| outline.fact(0, prose("given ").term(fact)));
    outline.goals(0, &condition.argument.goals);
    outline.rows
}

/// The proof of [`claim`], whose numbering it goes on with.
pub(super) fn proof(condition: &Condition) -> Vec<Row> {
    let known = condition.known.len() + usize::from(condition.argument.given.is_some());
    let mut outline = Outline { rows: Vec::new(), known };
    outline.body(0, &condition.argument);
    outline.rows
}

#[derive(Default)]
struct Outline {
    rows: Vec<Row>,
    /// The number of the next fact.
    known: usize,
}

impl Outline {
    fn row(&mut self, depth: usize, title: impl Into<String>, line: Line) {
        self.rows.push(Row { title: title.into(), line, depth });
    }

    fn fact(&mut self, depth: usize, line: Line) {
        self.row(depth, format!("@{}", self.known), line);
        self.known += 1;
    }

    fn goals(&mut self, depth: usize, goals: &[Term]) {
        goals.iter().for_each(|&goal| self.row(depth, "show", term(goal)));
    }

    /// A nested proof. `stated` are goals that the reader has just seen.
    fn nested(&mut self, depth: usize, argument: &Argument, stated: &[Term]) {
        let known = self.known;
        if let Some(fact) = argument.given {
            self.fact(depth, prose("suppose ").term(fact));
        }
        if argument.goals == stated {
            self.body(depth + usize::from(argument.given.is_some()), argument);
        } else if argument.is_split() {
            self.body(depth, argument);
        } else {
            self.goals(depth, &argument.goals);
            match self.rows.last_mut() {
                Some(last) if argument.goals.len() == 1 && is_bare(argument) => {
                    let reason = prose("  by ").then(closing(argument.closing));
                    last.line.0.extend(reason.0);
                }
                _ => self.body(depth + 1, argument),
            }
        }
        self.known = known;
    }

    fn body(&mut self, depth: usize, argument: &Argument) {
        for Move { inference, support, facts } in &argument.moves {
            let before = self.known;
            let reason = prose("  by ").then(reason(inference));
            for (position, &fact) in facts.iter().enumerate() {
                let is_last = position + 1 == facts.len();
                self.fact(
                    depth,
                    if is_last { term(fact).then(reason.clone()) } else { term(fact) },
                );
            }
            if let Some(support) = support.as_ref().filter(|support| !support.goals.is_empty()) {
                // The proof was checked before its facts were known.
                let after = std::mem::replace(&mut self.known, before);
                self.nested(depth + 1, support, facts);
                self.known = after;
            }
        }
        if !matches!(argument.closing, Closing::Each(_)) {
            self.row(depth, "by", closing(argument.closing));
        }
        for branch in &argument.branches {
            let is_case = matches!(argument.closing, Closing::Cases(..));
            self.nested(depth, branch, if is_case { &argument.goals } else { &[] });
        }
    }
}

fn is_bare(argument: &Argument) -> bool {
    argument.moves.is_empty() && argument.branches.is_empty()
}

fn reason(inference: &Inference) -> Line {
    let at = |line: Line, args: &[Term]| match args {
        [] => line,
        _ => line.prose(" at ").list(args),
    };
    match inference {
        Inference::Have(..) => prose("have"),
        Inference::Use(id, args, _) => at(prose("use ").word(Word::Lemma(*id)), args),
        Inference::Induct(_, args, _) => at(prose("induct"), args),
        Inference::Rewrite(_, rules) => rewriting("rewrite", rules),
        Inference::Unfold(_, rules) => rewriting("unfold", rules),
        Inference::Minus(..) => prose("minus"),
        Inference::Cutoff(..) => prose("cutoff"),
        Inference::Divide(..) => prose("divide"),
        Inference::Split(_) => prose("split"),
        Inference::Flatten(_) => prose("flatten"),
        Inference::Linear(_) => prose("linear"),
        Inference::Summand(..) => prose("summand"),
        Inference::Termwise(variable, ..) => prose("termwise, for a new ").term(*variable),
        Inference::Parts(..) => prose("parts"),
        Inference::Whole(..) => prose("whole"),
        _ => prose("another inference"),
    }
}

fn closing(closing: &Closing) -> Line {
    match closing {
        Closing::Same(rules) => rewriting("same", rules),
        Closing::Each(_) => prose("each"),
        Closing::Cases(..) => prose("cases"),
        Closing::Arith(scale, products) if *scale == BigUint::from(1u8) => {
            prose("arith").then(combination(products))
        }
        Closing::Arith(scale, products) => {
            prose(format!("arith, scaled by {scale}")).then(combination(products))
        }
        Closing::Absurd(products) => prose("absurd").then(combination(products)),
        Closing::Both(_) => prose("both"),
        Closing::Nat(_) => prose("nat"),
        Closing::Modal(variable, _) => prose("modal, for a new ").term(*variable),
        Closing::Compute(facts) => {
            prose(facts.iter().fold("compute".to_owned(), |text, n| format!("{text} @{n}")))
        }
        _ => prose("another closing"),
    }
}

fn rewriting(rule: &str, rules: &[Rewrite]) -> Line {
    let cited = rules.iter().map(|rule| match rule {
        Rewrite::Forward(n) => format!(" @{n}"),
        Rewrite::Backward(n) => format!(" ~{n}"),
    });
    prose(rule).prose(cited.collect::<String>())
}

/// `: 2*@0 + (-1)*@1*(m)`
fn combination(products: &[Product]) -> Line {
    let product = |Product { coefficient, factors }: &Product| {
        let number = match coefficient {
            one if *one == BigInt::from(1) && !factors.is_empty() => None,
            negative if *negative < BigInt::ZERO => Some(sign(format!("({negative})"))),
            other => Some(sign(other.to_string())),
        };
        let factors = factors.iter().map(|factor| match *factor {
            Factor::Known(n) => sign(format!("@{n}")),
            Factor::Index(index) => sign("(").term(index).sign(")"),
        });
        Line::default().joined(number.into_iter().chain(factors), &Word::Sign("*".into()))
    };
    let start = if products.is_empty() { Line::default() } else { prose(": ") };
    start.joined(products.iter().map(product), &Word::Sign(" + ".into()))
}
