//! Terms with their names resolved and their patterns still in them: what types are inferred for.

use dlpcf_export::data::Sort;
use dlpcf_kernel::{Op, Relation};
use num_bigint::BigUint;

use super::limits::check_depth;
use super::{Constructor, DefId, Fault, Span, arena_id};

arena_id! {
    /// A node of a [`Tree`]. Its parts have smaller ids.
    TreeId
}

arena_id! {
    /// A node of a [`Pattern`].
    PatternId
}

arena_id! {
    /// A binder in the text. The copies that lowering makes of it share the id, and none lies inside another.
    VarId
}

pub(crate) enum Tree {
    Var(VarId),
    Def(DefId),
    Nat(BigUint),
    Lam(VarId, TreeId),
    Fix(VarId, TreeId),
    App(TreeId, TreeId),
    Succ(TreeId),
    Pred(TreeId),
    Ifz(TreeId, TreeId, TreeId),
    If(TreeId, TreeId, TreeId),
    Op(Operation, Vec<TreeId>),
    /// The subject is a `Var`, perhaps annotated, so each test can read it again at no weight.
    Match(TreeId, Vec<Case>),
    Annotated(TreeId, Box<Annotation>),
}

impl Tree {
    fn parts(&self) -> Vec<TreeId> {
        match *self {
            Tree::Var(_) | Tree::Def(_) | Tree::Nat(_) => Vec::new(),
            Tree::Lam(_, part)
            | Tree::Fix(_, part)
            | Tree::Succ(part)
            | Tree::Pred(part)
            | Tree::Annotated(part, _) => vec![part],
            Tree::App(function, argument) => vec![function, argument],
            Tree::Ifz(test, first, second) | Tree::If(test, first, second) => {
                vec![test, first, second]
            }
            Tree::Op(_, ref operands) => operands.clone(),
            Tree::Match(subject, ref cases) => {
                let arms = cases.iter().flat_map(|case| case.guard.into_iter().chain([case.body]));
                arms.chain([subject]).collect()
            }
        }
    }
}

#[derive(Clone)]
pub(crate) enum Operation {
    /// By its operation on indices.
    Arithmetic(Op),
    Compare(Relation),
    Fst,
    Snd,
    Tuple,
    Make(Constructor),
    /// A tag or a field, which only a step of a derivation can write.
    Access(dlpcf_kernel::Access),
}

pub(crate) struct Case {
    pub(crate) pattern: PatternId,
    pub(crate) guard: Option<TreeId>,
    pub(crate) body: TreeId,
}

pub(crate) enum Pattern {
    Any,
    Var(VarId),
    Nat(BigUint),
    /// With a pattern for each field.
    Make(Constructor, Vec<PatternId>),
    Tuple(Vec<PatternId>),
    /// The alternatives all bind the same variables.
    Or(Vec<PatternId>),
    As(PatternId, VarId),
    Annotated(PatternId, Box<Annotation>),
}

impl Pattern {
    pub(crate) fn parts(&self) -> &[PatternId] {
        match self {
            Pattern::Any | Pattern::Var(_) | Pattern::Nat(_) => &[],
            Pattern::Make(_, parts) | Pattern::Tuple(parts) | Pattern::Or(parts) => parts,
            Pattern::As(part, _) | Pattern::Annotated(part, _) => std::slice::from_ref(part),
        }
    }
}

/// A written type. Each `Sort::Parameter` is an unknown, which one `let` item shares.
pub(crate) enum Annotation {
    Sort(Sort),
    Arrow(Box<[Annotation; 2]>),
}

struct Node<T> {
    value: T,
    span: Span,
    depth: usize,
}

/// The arenas of trees, patterns and binders.
#[derive(Default)]
pub(crate) struct Trees {
    nodes: Vec<Node<Tree>>,
    patterns: Vec<Node<Pattern>>,
    var_names: Vec<String>,
    beyond_pcf: bool,
}

impl Trees {
    pub(crate) fn get(&self, id: TreeId) -> &Tree {
        &self.nodes[id.position()].value
    }

    pub(crate) fn span(&self, id: TreeId) -> Span {
        self.nodes[id.position()].span
    }

    pub(crate) fn pattern(&self, id: PatternId) -> &Pattern {
        &self.patterns[id.position()].value
    }

    pub(crate) fn pattern_span(&self, id: PatternId) -> Span {
        self.patterns[id.position()].span
    }

    pub(crate) fn var_name(&self, var: VarId) -> &str {
        &self.var_names[var.position()]
    }

    pub(crate) fn node_count(&self) -> usize {
        self.nodes.len()
    }

    pub(crate) fn var_count(&self) -> usize {
        self.var_names.len()
    }

    /// Whether no tree has an operator, data, a pattern or a written type.
    pub(crate) fn are_plain_pcf(&self) -> bool {
        !self.beyond_pcf
    }

    pub(super) fn new_var(&mut self, name: &str) -> VarId {
        self.var_names.push(name.to_owned());
        VarId::new(self.var_names.len() - 1)
    }

    pub(super) fn rename(&mut self, var: VarId, name: String) {
        self.var_names[var.position()] = name;
    }

    pub(super) fn add(&mut self, tree: Tree, span: Span) -> Result<TreeId, Fault> {
        self.beyond_pcf |=
            matches!(tree, Tree::If(..) | Tree::Op(..) | Tree::Match(..) | Tree::Annotated(..));
        let below = tree.parts().iter().map(|id| self.nodes[id.position()].depth).max();
        push(&mut self.nodes, tree, span, below).map(TreeId::new)
    }

    pub(super) fn add_pattern(&mut self, pattern: Pattern, span: Span) -> Result<PatternId, Fault> {
        let below = pattern.parts().iter().map(|id| self.patterns[id.position()].depth).max();
        push(&mut self.patterns, pattern, span, below).map(PatternId::new)
    }
}

/// Adds a node whose deepest part has the depth `below`, and gives its position.
fn push<T>(
    arena: &mut Vec<Node<T>>,
    value: T,
    span: Span,
    below: Option<usize>,
) -> Result<usize, Fault> {
    let depth = 1 + below.unwrap_or(0);
    check_depth(depth, span)?;
    arena.push(Node { value, span, depth });
    Ok(arena.len() - 1)
}
