//! Environments, as chains of bindings in one vector.
//!
//! A binding never changes and refers only to earlier ones. So one backward sweep finds those in
//! use and one forward sweep packs them, and nothing recurses along a chain, not even a drop.

use super::number::Number;
use crate::syntax::{TermId, VarId};

/// An environment: one more than the position of its innermost binding.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Env(u32);

impl Env {
    pub const EMPTY: Self = Self(0);

    fn new(position: usize) -> Self {
        Self(u32::try_from(position).expect("the limit on cells bounds the heap"))
    }

    fn position(self) -> usize {
        self.0 as usize
    }
}

/// A term in its environment. Numerals need none, and `Code` is never a `Nat` or a `Def`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Closure<'a> {
    Number(Number<'a>),
    Code(TermId, Env),
}

impl Closure<'_> {
    pub(super) fn env_mut(&mut self) -> Option<&mut Env> {
        match self {
            Self::Number(_) => None,
            Self::Code(_, env) => Some(env),
        }
    }
}

#[derive(Clone, Copy)]
struct Binding<'a> {
    var: VarId,
    value: Closure<'a>,
    outer: Env,
}

impl Binding<'_> {
    fn envs_mut(&mut self) -> impl Iterator<Item = &mut Env> {
        self.value.env_mut().into_iter().chain([&mut self.outer])
    }
}

pub(crate) struct Heap<'a>(Vec<Binding<'a>>);

impl<'a> Heap<'a> {
    pub(super) fn new() -> Self {
        Heap(Vec::new())
    }

    pub(super) fn len(&self) -> usize {
        self.0.len()
    }

    pub(super) fn bind(&mut self, outer: Env, var: VarId, value: Closure<'a>) -> Env {
        self.0.push(Binding { var, value, outer });
        Env::new(self.0.len())
    }

    pub fn lookup(&self, env: Env, var: VarId) -> Option<Closure<'a>> {
        self.chain(env).find(|binding| binding.var == var).map(|binding| binding.value)
    }

    /// The bindings of an environment, innermost first.
    fn chain(&self, env: Env) -> impl Iterator<Item = &Binding<'a>> {
        let innermost = |env: Env| self.0.get(env.position().checked_sub(1)?);
        std::iter::successors(innermost(env), move |binding| innermost(binding.outer))
    }

    /// Drops the bindings that no root reaches, and renumbers the roots.
    pub(super) fn collect(&mut self, roots: Vec<&mut Env>) {
        let mut used = vec![false; self.0.len() + 1];
        roots.iter().for_each(|root| used[root.position()] = true);
        for (position, binding) in self.0.iter_mut().enumerate().rev() {
            if used[position + 1] {
                binding.envs_mut().for_each(|env| used[env.position()] = true);
            }
        }
        let mut moved = vec![Env::EMPTY; used.len()];
        let mut kept = 0;
        for position in (0..self.0.len()).filter(|position| used[position + 1]) {
            let mut binding = self.0[position];
            binding.envs_mut().for_each(|env| *env = moved[env.position()]);
            self.0[kept] = binding;
            kept += 1;
            moved[position + 1] = Env::new(kept);
        }
        self.0.truncate(kept);
        roots.into_iter().for_each(|root| *root = moved[root.position()]);
    }
}
