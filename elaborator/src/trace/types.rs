//! The closed types of a typed trace: those of values, and how they are written.

use rustc_hash::FxHashMap;

use super::rules::{require, require_below};
use super::terms::value;
use crate::error::Error;
use crate::machine::{Heap, Number};
use crate::runs::{Held, Replay, count};
use crate::syntax::deeper;
use crate::workbench::{Expr, View};

/// Roughly the bytes of a type that are shown.
const TYPE_BYTES: usize = 200;

/// The numbers of one heap as indices, in which data has its constructors.
#[derive(Default)]
pub(super) struct Indices(FxHashMap<Number, Expr>);

impl Indices {
    pub fn of(&mut self, heap: &Heap, number: Number) -> Expr {
        if let Some(&known) = self.0.get(&number) {
            return known;
        }
        let shape = heap.shape(number);
        let fields = shape.fields.into_iter().map(|field| deeper(|| self.of(heap, field)));
        let index = Expr::make(shape.node.op(), &fields.collect::<Vec<_>>());
        self.0.insert(number, index);
        index
    }
}

/// Writes a type with its indices evaluated, and a function as the list of its copies.
///
/// The kernel evaluates data to bare pairs. So the text comes from the recorded value, which has
/// its constructors, once the kernel has found that the type says the same.
pub(super) struct Speller<'a, 's> {
    pub replay: &'a Replay<'s>,
    /// For the heap of the replay.
    pub indices: &'a mut Indices,
    pub text: String,
}

impl Speller<'_, '_> {
    pub fn whole(mut self, ty: Expr, held: Held) -> Result<String, Error> {
        let ending = if self.spell(ty, held)? { "" } else { "…" };
        Ok(self.text + ending)
    }

    /// Gives `false` if the text has grown too long.
    fn spell(&mut self, ty: Expr, held: Held) -> Result<bool, Error> {
        const CONDITION: &str = "a type must be that of the recorded value";
        if self.text.len() > TYPE_BYTES {
            return Ok(false);
        }
        let uses = match held {
            Held::Uses(uses) => uses,
            Held::Number(number) => {
                let exact = self.indices.of(self.replay.heap(), number).nat();
                require_below(ty, exact, CONDITION)?;
                require_below(exact, ty, CONDITION)?;
                self.text += &format!("Nat[{}]", value(self.replay.heap(), number));
                return Ok(true);
            }
        };
        let calls = self.replay.calls(uses);
        require(matches!(ty.view(), View::Modal(it) if count(it) == calls.len()), CONDITION)?;
        self.text.push('[');
        for (copy, [argument, result]) in calls.enumerate() {
            let parts = ty.open(copy.into());
            self.text += if copy == 0 { "" } else { ", " };
            if !self.spell(parts[1], argument)? {
                return Ok(false);
            }
            self.text += " ⊸ ";
            if !self.spell(parts[2], result)? {
                return Ok(false);
            }
        }
        self.text.push(']');
        Ok(true)
    }
}
