//! What an accepted theorem says, rendered from the kernel and never from the text of its file.

mod calls;
mod growth;
mod statement_hash;
mod summariser;
mod type_hash;
mod words;

use std::collections::HashSet;
use std::fmt;
use std::sync::Arc;

use dlpcf_kernel::LemmaId;
use num_bigint::BigUint;

pub(crate) use self::summariser::Summariser;
use crate::Hash;
use crate::data::Signature;
use crate::notation::name;

/// A theorem, with its terms as [`print`](crate::notation::print) gives them.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Summary {
    /// The name of the theorem.
    pub name: String,
    /// Its index variables. Those of a first-order theorem are the program's arguments.
    pub params: Vec<String>,
    /// The sorts of the arguments and of the result, unless all are numbers.
    pub signature: Option<Signature>,
    /// The conditions on the variables. Where one is false or undefined, the theorem says nothing.
    pub requires: Vec<String>,
    /// What it rests on without proof.
    pub assumptions: Vec<Arc<Assumption>>,
    /// The dℓPCF_V type of the program.
    pub ty: String,
    /// The bound on substitution steps.
    pub weight: String,
    /// For a closed form, a class that the weight stays within as the largest parameter grows, such
    /// as `quadratic` or `n log n`. Only parameters that are numbers count, and the class holds
    /// whatever the data is, unless it names what it holds in: `quadratic in length(xs) and n` is
    /// about the larger of those two.
    pub growth: Option<String>,
    /// What a first-order theorem promises about a run.
    pub promise: Option<Promise>,
    /// What is true of the result besides. The kernel's theorem has these as terms.
    pub ensures: Vec<String>,
    /// The variable that stands for the result in `ensures`, if that has any condition.
    pub result: Option<String>,
    /// The equation of each symbol that all of the above reach, nearest first.
    pub equations: Vec<Arc<Equation>>,
    /// The statement hash.
    pub statement: Hash,
}

impl Summary {
    /// What a report may call the bound on the weight: `wanted`, unless the theorem has that name or
    /// uses it. Then it is the first of `W`, `W1`, `W2`, … that is free.
    pub fn weight_name(&self, wanted: &str) -> String {
        let results = self.promise.iter().flat_map(|promise| [&promise.low, &promise.high]);
        let formulas =
            self.requires.iter().chain(&self.ensures).chain([&self.weight]).chain(results);
        let is_apart = |c: char| !c.is_ascii_alphanumeric() && !"_'.".contains(c);
        let symbols = self.equations.iter().map(|equation| &equation.name);
        let names = self.params.iter().chain([&self.name]).chain(symbols).map(String::as_str);
        let taken: HashSet<_> = formulas.flat_map(|it| it.split(is_apart)).chain(names).collect();
        let numbered = (1usize..).map(|number| format!("W{number}"));
        let mut candidates = [wanted.into(), "W".into()].into_iter().chain(numbered);
        candidates.find(|name| !taken.contains(name.as_str())).unwrap_or_default()
    }
}

/// A lemma that a certificate puts forward: for all `params` that meet `requires`, `shows` is true.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Proposition {
    /// The name of the lemma.
    pub name: String,
    /// The lemma, in the [kernel](crate::Certificate::kernel) of the certificate.
    pub lemma: LemmaId,
    /// Index variables.
    pub params: Vec<String>,
    /// Its hypotheses. Where one is false or undefined, the proposition says nothing.
    pub requires: Vec<String>,
    /// What it rests on without proof.
    pub assumptions: Vec<Arc<Assumption>>,
    /// Its conclusions.
    pub shows: Vec<String>,
    /// The equation of each symbol that all of the above reach, nearest first.
    pub equations: Vec<Arc<Equation>>,
    /// The statement hash.
    pub statement: Hash,
}

/// The result lies in `low..=high`, and a run has at most `size * (weight + 1)` steps.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Promise {
    /// The least result.
    pub low: String,
    /// The greatest result.
    pub high: String,
    /// Whether the two are the same term.
    pub exact: bool,
    /// The size of the program applied to its arguments.
    pub size: BigUint,
}

/// For all `variables`: if the hypotheses are true, so are the conclusions.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Assumption {
    /// Its name in the certificate.
    pub name: String,
    /// Index variables.
    pub variables: Vec<String>,
    /// Constraints.
    pub hypotheses: Vec<String>,
    /// Constraints.
    pub conclusions: Vec<String>,
}

/// `name(params) = body`, which is also how it displays.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Equation {
    /// The symbol.
    pub name: String,
    /// Index variables.
    pub params: Vec<String>,
    /// An index.
    pub body: String,
    /// The call `name(params)`, as the terms of the certificate print it.
    call: String,
}

impl fmt::Display for Assumption {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: ", name(&self.name))?;
        if !self.variables.is_empty() {
            write!(f, "for all {}: ", listed(&self.variables))?;
        }
        if !self.hypotheses.is_empty() {
            write!(f, "{} implies ", self.hypotheses.join(" and "))?;
        }
        match self.conclusions.is_empty() {
            true => f.write_str("nothing"),
            false => f.write_str(&self.conclusions.join(" and ")),
        }
    }
}

impl fmt::Display for Equation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} = {}", self.call, self.body)
    }
}

fn listed(variables: &[String]) -> String {
    Vec::from_iter(variables.iter().map(|variable| name(variable))).join(", ")
}
