//! Writes processes as `⟨t; ξ⟩ ⋆ π`.
//!
//! As trees, environments can be exponential in the run. So a function inside one is written once,
//! under a name, and an environment shows only the variables that its term mentions.

use rustc_hash::FxHashMap;

use super::terms::{Operand, Writer, value};
use super::walk::Walk;
use crate::machine::{Closure, Env, Frame, Number, call, variable};
use crate::syntax::{Term, TermId};

/// The frames that are shown. Each of the others was, when it was on top.
const FRAMES: usize = 6;

#[derive(Default)]
pub(super) struct Notation {
    names: FxHashMap<(TermId, Env), usize>,
    /// In the order of their names.
    named: Vec<(TermId, Env)>,
}

impl Notation {
    /// The process, and the equations of the names that are new.
    pub fn process(&mut self, walk: &Walk) -> (String, Vec<String>) {
        let mut next = self.named.len();
        let args: Vec<_> = walk.applied().map(|arg| self.closure(walk, arg)).collect();
        let mut text = if args.is_empty() {
            self.closure(walk, walk.state.focus)
        } else {
            format!("⟨{}; ∅⟩", call(&walk.source.definition(walk.def).name, args))
        };
        text += " ⋆ ";
        let (hidden, shown) = walk.stack().split_at(walk.stack().len().saturating_sub(FRAMES));
        let mut operands = &walk.state.operands[..];
        for &frame in shown.iter().rev() {
            text += &match frame {
                Frame::Arg(closure) => format!("arg({}, ", self.closure(walk, closure)),
                Frame::Fun(closure) => format!("fun({}, ", self.closure(walk, closure)),
                Frame::Fork(zero, other, env) => {
                    let mut writer = Writer::new(walk.source);
                    let [zero, other] = [zero, other].map(|term| writer.whole(term));
                    format!("fork({zero}, {other}, {}, ", self.environment(walk, writer, env))
                }
                Frame::Succ => "s(".into(),
                Frame::Pred => "p(".into(),
                Frame::Op(term, env, done) => {
                    let (below, own) = operands.split_at(operands.len() - done);
                    operands = below;
                    format!("op({}, ", self.operation(walk, term, env, own))
                }
            };
        }
        text +=
            &if hidden.is_empty() { "◇".into() } else { format!("… {} more", hidden.len()) };
        let mut equations = Vec::new();
        while let Some(&(term, env)) = self.named.get(next) {
            next += 1;
            equations.push(format!("#{next} = {}", self.closure(walk, Closure::Code(term, env))));
        }
        (text + &")".repeat(shown.len()), equations)
    }

    fn closure(&mut self, walk: &Walk, closure: Closure) -> String {
        match closure {
            Closure::Number(number) => value(&walk.state.heap, number),
            Closure::Code(term, env) => {
                let mut writer = Writer::new(walk.source);
                let term = writer.whole(term);
                format!("⟨{term}; {}⟩", self.environment(walk, writer, env))
            }
        }
    }

    /// An operator with the values that it has, a hole, and the terms that wait; and the
    /// environment of those, if there are any.
    fn operation(&mut self, walk: &Walk, term: TermId, env: Env, values: &[Number]) -> String {
        let Term::Op(head, terms) = walk.source.term(term) else {
            unreachable!("only an operator pushes this frame")
        };
        let texts = values.iter().map(|&it| value(&walk.state.heap, it)).chain(["□".into()]);
        let waiting = &terms[values.len() + 1..];
        let operands = texts.map(Operand::Text).chain(waiting.iter().copied().map(Operand::Term));
        let mut writer = Writer::new(walk.source);
        let text = writer.whole_operation(head, &operands.collect::<Vec<_>>());
        match waiting {
            [] => text,
            [..] => format!("{text}, {}", self.environment(walk, writer, env)),
        }
    }

    /// The part of `env` that the terms of `writer` mention.
    fn environment(&mut self, walk: &Walk, writer: Writer, env: Env) -> String {
        let binding = |var| {
            let value = match walk.state.heap.lookup(env, variable(var))? {
                Closure::Number(number) => value(&walk.state.heap, number),
                Closure::Code(term, env) => format!("#{}", self.name(term, env)),
            };
            Some(format!("{} ↦ {value}", walk.source.var_name(var)))
        };
        let bindings: Vec<_> = writer.free.into_iter().filter_map(binding).collect();
        if bindings.is_empty() { "∅".into() } else { format!("{{{}}}", bindings.join(", ")) }
    }

    fn name(&mut self, term: TermId, env: Env) -> usize {
        *self.names.entry((term, env)).or_insert_with(|| {
            self.named.push((term, env));
            self.named.len()
        })
    }
}
