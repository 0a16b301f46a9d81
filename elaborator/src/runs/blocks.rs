//! A program cut into blocks: the pieces that run straight through, once they are entered.
//!
//! A block is the body of a `fun` or a `fix`, a branch, or a top-level definition, at one simple
//! type. It is typed once, however many places lead to it and however often it runs.

use std::collections::BTreeSet;

use dlpcf_kernel::Op;
use num_bigint::BigUint;
use rustc_hash::FxHashMap;

use crate::error::{Error, ErrorKind};
use crate::simple::TypeId;
use crate::syntax::{DefId, Term, TermId, VarId, arena_id, deeper};
use crate::workbench::{Expr, Programs};

/// The nodes of all blocks together, each counted with the variables that its context may hold.
const MAX_SIZE: usize = 1_000_000;

arena_id! {
    /// A block. Those that it leads to have smaller ids.
    BlockId
}

/// Something for each of some variables, which are in order.
#[derive(Clone)]
pub(super) struct Bindings<T>(pub Vec<(VarId, T)>);

impl<T: Copy> Bindings<T> {
    /// For a variable that is among them.
    pub fn get(&self, var: VarId) -> T {
        self.0[self.0.partition_point(|&(other, _)| other < var)].1
    }

    pub fn map<U>(&self, mut change: impl FnMut(VarId, T) -> U) -> Bindings<U> {
        Bindings(self.0.iter().map(|&(var, item)| (var, change(var, item))).collect())
    }
}

/// A `fun` or a `fix`.
pub(super) struct Binder {
    pub var: VarId,
    pub recursive: bool,
    pub body: BlockId,
}

/// A number stands for the node at that position of the same block.
pub(super) enum Form<'s> {
    Var(VarId),
    Numeral(&'s BigUint),
    Succ(usize),
    Pred(usize),
    App(usize, usize),
    Ifz(usize, [BlockId; 2]),
    Function(Binder),
    Def(BlockId),
}

pub(super) struct Node<'s> {
    pub form: Form<'s>,
    pub program: Expr,
    pub ty: TypeId,
    /// The variables that it hands to the blocks that it leads to.
    pub captured: Bindings<TypeId>,
}

pub(super) struct Block<'s> {
    /// Its free variables, and the one that is bound if it is a body.
    pub variables: Bindings<TypeId>,
    /// In the order in which they get their values, so the whole term is the last.
    pub nodes: Vec<Node<'s>>,
}

impl Block<'_> {
    pub fn root(&self) -> usize {
        self.nodes.len() - 1
    }
}

pub(super) struct Blocks<'s> {
    pub programs: &'s Programs<'s>,
    blocks: Vec<Block<'s>>,
    known: FxHashMap<(TermId, Option<VarId>, Vec<TypeId>), BlockId>,
    size: usize,
}

/// A block under construction, with the types that the generics of its definition stand for.
struct Draft<'s, 'g> {
    generics: &'g [TypeId],
    variables: BTreeSet<VarId>,
    nodes: Vec<Node<'s>>,
}

impl<'s> std::ops::Index<BlockId> for Blocks<'s> {
    type Output = Block<'s>;

    fn index(&self, id: BlockId) -> &Block<'s> {
        &self.blocks[id.position()]
    }
}

impl<'s> Blocks<'s> {
    pub fn new(programs: &'s Programs<'s>) -> Self {
        Blocks { programs, blocks: Vec::new(), known: FxHashMap::default(), size: 0 }
    }

    pub fn len(&self) -> usize {
        self.blocks.len()
    }

    /// The block of a definition, with `Nat` for its generics.
    pub fn definition(&mut self, def: DefId) -> Result<BlockId, Error> {
        self.block(self.programs.source.definition(def).term, None, &[])
    }

    /// A block that applies a definition to numerals, which its type must allow.
    pub fn applied(&mut self, def: DefId, args: &'s [BigUint]) -> Result<BlockId, Error> {
        let callee = self.definition(def)?;
        let node = |form, program, ty| Node { form, program, ty, captured: Bindings(Vec::new()) };
        let Node { mut program, mut ty, .. } = self[callee].nodes[self[callee].root()];
        let mut nodes = vec![node(Form::Def(callee), program, ty)];
        for arg in args {
            let numeral = Expr::make(Op::Literal(arg.clone()), &[]);
            program = Expr::make(Op::App, &[program, numeral]);
            ty = self.programs.source.arrow(ty).map_or(ty, |[_, result]| result);
            let form = Form::App(nodes.len() - 1, nodes.len());
            nodes.extend([node(Form::Numeral(arg), numeral, TypeId::NAT), node(form, program, ty)]);
        }
        Ok(self.add(Block { variables: Bindings(Vec::new()), nodes }))
    }

    fn add(&mut self, block: Block<'s>) -> BlockId {
        self.blocks.push(block);
        BlockId::new(self.blocks.len() - 1)
    }

    fn block(
        &mut self,
        term: TermId,
        bound: Option<VarId>,
        generics: &[TypeId],
    ) -> Result<BlockId, Error> {
        let key = (term, bound, generics.to_vec());
        if let Some(&known) = self.known.get(&key) {
            return Ok(known);
        }
        let variables = bound.into_iter().collect();
        let mut draft = Draft { generics, variables, nodes: Vec::new() };
        self.node(term, &mut draft)?;
        let variables = self.typed(draft.variables, generics)?;
        let id = self.add(Block { variables, nodes: draft.nodes });
        self.known.insert(key, id);
        Ok(id)
    }

    /// Adds the nodes of `term`, and gives the position of the last.
    fn node(&mut self, term: TermId, draft: &mut Draft<'s, '_>) -> Result<usize, Error> {
        let source = self.programs.source;
        let form = deeper(|| self.form(term, draft))?;
        let inside = |block: BlockId| self[block].variables.0.iter().map(|&(var, _)| var);
        let captured: BTreeSet<_> = match &form {
            Form::Ifz(_, branches) => branches.iter().copied().flat_map(inside).collect(),
            Form::Function(binder) => inside(binder.body).filter(|&v| v != binder.var).collect(),
            _ => BTreeSet::new(),
        };
        draft.variables.extend(&captured);
        self.size += 1 + draft.variables.len();
        if self.size > MAX_SIZE {
            let message = format!(
                "at all the types at which its parts are used, the program passes the limit of \
                 {MAX_SIZE} nodes and variables for a derivation from runs"
            );
            return Err(Error::new(ErrorKind::Limit, message));
        }
        draft.nodes.push(Node {
            form,
            program: self.programs.term(term),
            ty: source.instantiate(source.term_type(term), draft.generics)?,
            captured: self.typed(captured, draft.generics)?,
        });
        Ok(draft.nodes.len() - 1)
    }

    fn form(&mut self, id: TermId, draft: &mut Draft<'s, '_>) -> Result<Form<'s>, Error> {
        let (source, generics) = (self.programs.source, draft.generics);
        let term = source.term(id);
        Ok(match *term {
            Term::Var(var) => {
                draft.variables.insert(var);
                Form::Var(var)
            }
            Term::Nat(ref numeral) => Form::Numeral(numeral),
            Term::Succ(operand) => Form::Succ(self.node(operand, draft)?),
            Term::Pred(operand) => Form::Pred(self.node(operand, draft)?),
            Term::App(function, argument) => {
                Form::App(self.node(function, draft)?, self.node(argument, draft)?)
            }
            Term::Op(..) => unreachable!("PENDING"),
            Term::Ifz(test, zero, other) => Form::Ifz(
                self.node(test, draft)?,
                [self.block(zero, None, generics)?, self.block(other, None, generics)?],
            ),
            Term::Lam(var, body) | Term::Fix(var, body) => Form::Function(Binder {
                var,
                recursive: matches!(term, Term::Fix(..)),
                body: self.block(body, Some(var), generics)?,
            }),
            Term::Def(def) => {
                let own = source.instantiation(id).iter();
                let own = own.map(|&ty| source.instantiate(ty, generics));
                let own = own.collect::<Result<Vec<_>, _>>()?;
                Form::Def(self.block(source.definition(def).term, None, &own)?)
            }
        })
    }

    fn typed(&self, vars: BTreeSet<VarId>, generics: &[TypeId]) -> Result<Bindings<TypeId>, Error> {
        let source = self.programs.source;
        let typed = |var| Ok((var, source.instantiate(source.var_type(var), generics)?));
        vars.into_iter().map(typed).collect::<Result<_, _>>().map(Bindings)
    }
}
