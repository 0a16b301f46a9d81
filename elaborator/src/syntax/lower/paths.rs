//! The places inside the subject of a `match` that its patterns look at.

use std::collections::HashMap;
use std::sync::Arc;

use dlpcf_export::data::tuple_type;
use dlpcf_kernel::{Access, DataType, Op, Role};

use crate::syntax::arena_id;

arena_id! {
    /// A part of the subject, at any depth. It comes after the part that holds it.
    Path
}

impl Path {
    pub(super) const SUBJECT: Self = Self(0);
}

/// What the patterns at a path take its value to be.
#[derive(Clone, PartialEq, Eq)]
pub(super) enum Shape {
    Number,
    Tuple(usize),
    Data(Arc<DataType>),
}

/// One field of one constructor of the value at `parent`. A tuple has the constructor 0.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Step {
    pub(super) parent: Path,
    pub(super) constructor: usize,
    pub(super) field: usize,
}

#[derive(Default)]
pub(super) struct Paths {
    /// The last step of each path but the subject, in order.
    steps: Vec<Step>,
    known: HashMap<Step, Path>,
    shapes: HashMap<Path, Shape>,
}

impl Paths {
    /// The path that ends with `step`, whose parent must have a shape with fields.
    pub(super) fn extend(&mut self, step: Step) -> Path {
        *self.known.entry(step).or_insert_with(|| {
            self.steps.push(step);
            Path::new(self.steps.len())
        })
    }

    /// The path that ends with `step`, if a pattern looks there.
    pub(super) fn find(&self, step: Step) -> Option<Path> {
        self.known.get(&step).copied()
    }

    /// Records the shape of `path`, and says whether it agrees with the earlier patterns there.
    pub(super) fn agree(&mut self, path: Path, shape: &Shape) -> bool {
        self.shapes.entry(path).or_insert_with(|| shape.clone()) == shape
    }

    pub(super) fn shape(&self, path: Path) -> Option<&Shape> {
        self.shapes.get(&path)
    }

    /// For each path but the subject, its parent and the operation that leads from there to it.
    pub(super) fn steps(&self) -> impl Iterator<Item = (Path, Op)> {
        self.steps.iter().map(|&Step { parent, constructor, field }| {
            let read = |coding| Op::Data(Access(coding, Role::Field(constructor, field)));
            let projection = match self.shapes[&parent] {
                Shape::Tuple(2) if field == 0 => Op::Fst,
                Shape::Tuple(2) => Op::Snd,
                Shape::Tuple(parts) => read(tuple_type(parts)),
                Shape::Data(ref coding) => read(coding.clone()),
                Shape::Number => unreachable!("no pattern looks inside a number"),
            };
            (parent, projection)
        })
    }
}
