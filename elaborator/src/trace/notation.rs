//! Writes processes as `⟨t; ξ⟩ ⋆ π`.
//!
//! As trees, environments can be exponential in the run. So a function inside one is written once,
//! under a name, and an environment shows only the variables that its term mentions.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::walk::Walk;
use crate::error::applied;
use crate::machine::{Closure, Env, Frame, State};
use crate::simple::Source;
use crate::syntax::{Term, TermId, VarId, deeper};

/// The frames that are shown. Each of the others was, when it was on top.
const FRAMES: usize = 6;

/// Roughly the bytes of a term that are shown.
const TERM_BYTES: usize = 400;

/// Where a term stands, which decides whether it needs brackets.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Place {
    Alone,
    Function,
    Argument,
}

/// A term in writing, with the free variables that it shows.
struct Writer<'a> {
    source: &'a Source,
    text: String,
    bound: Vec<VarId>,
    free: BTreeSet<VarId>,
}

#[derive(Default)]
pub(super) struct Notation {
    names: FxHashMap<(TermId, Env), usize>,
    /// In the order of their names.
    named: Vec<(TermId, Env)>,
}

impl Notation {
    /// The process, and the equations of the names that are new.
    pub fn process(&mut self, walk: &Walk) -> (String, Vec<String>) {
        let (state, mut next) = (&walk.state, self.named.len());
        let mut text = if walk.applied.is_empty() {
            self.closure(state, walk.focus)
        } else {
            format!("⟨{}; ∅⟩", applied(&state.source.definition(walk.def).name, walk.applied))
        };
        text += " ⋆ ";
        let (hidden, shown) = walk.stack().split_at(walk.stack().len().saturating_sub(FRAMES));
        for &frame in shown.iter().rev() {
            text += &match frame {
                Frame::Arg(closure) => format!("arg({}, ", self.closure(state, closure)),
                Frame::Fun(closure) => format!("fun({}, ", self.closure(state, closure)),
                Frame::Fork(zero, other, env) => {
                    format!("fork({}, ", self.terms(state, &[zero, other], env).join(", "))
                }
                Frame::Succ => "s(".into(),
                Frame::Pred => "p(".into(),
            };
        }
        text +=
            &if hidden.is_empty() { "◇".into() } else { format!("… {} more", hidden.len()) };
        let mut equations = Vec::new();
        while let Some(&(term, env)) = self.named.get(next) {
            next += 1;
            equations.push(format!("#{next} = {}", self.closure(state, Closure::Code(term, env))));
        }
        (text + &")".repeat(shown.len()), equations)
    }

    fn closure(&mut self, state: &State, closure: Closure) -> String {
        match closure {
            Closure::Number(number) => number.value().to_string(),
            Closure::Code(term, env) => format!("⟨{}⟩", self.terms(state, &[term], env).join("; ")),
        }
    }

    /// Each of `terms`, and then their environment.
    fn terms(&mut self, state: &State, terms: &[TermId], env: Env) -> Vec<String> {
        let (text, bound, free) = Default::default();
        let mut writer = Writer { source: state.source, text, bound, free };
        let mut texts: Vec<_> = terms.iter().map(|&term| writer.whole(term)).collect();
        let binding = |var| {
            let value = match state.heap.lookup(env, var)? {
                Closure::Number(number) => number.value().to_string(),
                Closure::Code(term, env) => format!("#{}", self.name(term, env)),
            };
            Some(format!("{} ↦ {value}", state.source.var_name(var)))
        };
        let bindings: Vec<_> = writer.free.into_iter().filter_map(binding).collect();
        texts.push(if bindings.is_empty() {
            "∅".into()
        } else {
            format!("{{{}}}", bindings.join(", "))
        });
        texts
    }

    fn name(&mut self, term: TermId, env: Env) -> usize {
        *self.names.entry((term, env)).or_insert_with(|| {
            self.named.push((term, env));
            self.named.len()
        })
    }
}

impl Writer<'_> {
    fn whole(&mut self, term: TermId) -> String {
        self.bound.clear();
        let ending = if self.term(term, Place::Alone).is_some() { "" } else { "…" };
        std::mem::take(&mut self.text) + ending
    }

    /// `None` if the text has grown too long.
    fn term(&mut self, id: TermId, place: Place) -> Option<()> {
        if self.text.len() > TERM_BYTES {
            return None;
        }
        let term = self.source.term(id);
        let bracketed = match term {
            Term::Lam(..) | Term::Fix(..) | Term::Ifz(..) => place > Place::Alone,
            Term::App(..) => place > Place::Function,
            _ => false,
        };
        self.text.extend(bracketed.then_some('('));
        match *term {
            Term::Var(var) => {
                self.free.extend(Some(var).filter(|var| !self.bound.contains(var)));
                self.text += self.source.var_name(var);
            }
            Term::Nat(ref numeral) => self.text += &numeral.to_string(),
            Term::Def(def) => self.text += &self.source.definition(def).name,
            Term::Lam(var, body) | Term::Fix(var, body) => {
                let binder = if matches!(term, Term::Lam(..)) { "λ" } else { "fix " };
                self.bound.push(var);
                self.after(
                    &format!("{binder}{}. ", self.source.var_name(var)),
                    body,
                    Place::Alone,
                )?;
                self.bound.pop();
            }
            Term::App(function, argument) => {
                self.after("", function, Place::Function)?;
                self.after(" ", argument, Place::Argument)?;
            }
            Term::Succ(operand) | Term::Pred(operand) => {
                let opening = if matches!(term, Term::Succ(_)) { "s(" } else { "p(" };
                self.after(opening, operand, Place::Alone)?;
                self.text.push(')');
            }
            Term::Op(..) => unreachable!("PENDING"),
            Term::Ifz(test, zero, other) => {
                for (word, part) in [("ifz ", test), (" then ", zero), (" else ", other)] {
                    self.after(word, part, Place::Alone)?;
                }
            }
        }
        self.text.extend(bracketed.then_some(')'));
        Some(())
    }

    fn after(&mut self, words: &str, term: TermId, place: Place) -> Option<()> {
        self.text += words;
        deeper(|| self.term(term, place))
    }
}
