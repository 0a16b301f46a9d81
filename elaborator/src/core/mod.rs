//! The core program: terms at one simple type each, with their free variables. Every stage that
//! needs types reads this.
//!
//! Summaries and their derivations take it in large steps: a whole application is one node, and so
//! is a call of an earlier definition on numbers. Runs take it [`stepwise`], as the machine does.

mod stepwise;

use std::cmp::Ordering;
use std::collections::BTreeSet;
use std::hash::{Hash, Hasher};
use std::rc::Rc;

use dlpcf_kernel::Op;
use num_bigint::BigUint;
use rustc_hash::FxHashMap;

pub(crate) use self::stepwise::{Binder, Block, Form, Site};
use crate::error::{Error, ErrorKind};
use crate::simple::{Source, Type, TypeId};
use crate::syntax::{DefId, Term, TermId, VarId, deeper};

/// Functions sort before numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Var {
    pub is_number: bool,
    pub name: Name,
    pub ty: TypeId,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Name {
    Bound(VarId),
    /// An argument that a term is applied to from outside.
    Input(usize),
}

/// A numeric term of this depth becomes a [`Unit::Piece`]. Work on one unit is quadratic in its depth.
const PIECE_DEPTH: usize = 100;

/// The depth at which a term that cannot become one is out of reach.
const MAX_DEPTH: usize = 2_000;

/// What is summarised and derived once, for all values of its numbers.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) enum Unit {
    Definition(DefId),
    /// Part of a deep term. Its free variables are all numbers, and are its parameters.
    Piece(Code),
}

impl From<DefId> for Unit {
    fn from(def: DefId) -> Unit {
        Unit::Definition(def)
    }
}

/// Nodes are shared, and equal only to themselves.
pub(crate) type Code = Rc<Node>;

pub(crate) struct Node {
    id: usize,
    /// See [`depth`].
    depth: usize,
    /// Itself and its operands, as a tree: see [`Site`].
    sites: usize,
    pub term: TermId,
    pub ty: TypeId,
    pub kind: Kind,
    pub parts: Vec<Code>,
    /// Sorted.
    pub free: Vec<Var>,
}

pub(crate) enum Kind {
    Var(Var),
    Nat(BigUint),
    /// So many in a row.
    Succ(usize),
    Pred(usize),
    /// An operator, by its head in the kernel's programs.
    Op(Op),
    Ifz,
    Lam(Var),
    /// With the `input` that it is applied to. Its part is its body applied to that.
    Fix {
        own: Var,
        input: Var,
    },
    /// A head and its arguments. In a `let`, the head is a function written on the spot. With
    /// no argument, it is a use of the definition that the head is the code of.
    App {
        is_let: bool,
    },
    /// An earlier definition on numbers with all its arguments, or a piece with its variables.
    Call(Unit),
    /// No term, but the code of a [`Tower`](crate::summaries::Tower).
    Tower {
        number: usize,
        input: Var,
        returns_number: bool,
    },
}

impl PartialEq for Node {
    fn eq(&self, other: &Node) -> bool {
        self.id == other.id
    }
}

impl Eq for Node {}

/// A node comes after its parts.
impl Ord for Node {
    fn cmp(&self, other: &Node) -> Ordering {
        self.id.cmp(&other.id)
    }
}

impl PartialOrd for Node {
    fn partial_cmp(&self, other: &Node) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Hash for Node {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.id.hash(state);
    }
}

impl Node {
    pub fn is_number(&self) -> bool {
        self.ty == TypeId::NAT
    }

    pub fn is_piece(&self) -> bool {
        matches!(self.kind, Kind::Call(Unit::Piece(_)))
    }

    pub fn is_function(&self) -> bool {
        matches!(self.kind, Kind::Lam(_) | Kind::Fix { .. })
    }

    /// The body of a function as it is written.
    pub fn body(&self) -> &Code {
        if let Kind::Fix { .. } = self.kind { &self.parts[0].parts[0] } else { &self.parts[0] }
    }

    /// The variables for the arguments that a function takes before it does any work.
    pub fn params(&self) -> Vec<Var> {
        if let Kind::Tower { input, .. } = self.kind {
            return vec![input];
        }
        let (mut node, mut params) = (self, Vec::new());
        while node.is_function() {
            if let Kind::Lam(param) = node.kind {
                params.push(param);
            } else if let Kind::Fix { input, .. } = node.kind
                && !node.body().is_function()
            {
                params.push(input);
            }
            node = node.body();
        }
        params
    }

    /// Whether a function returns a number once it has those.
    pub fn returns_number(&self) -> bool {
        if let Kind::Tower { returns_number, .. } = self.kind {
            returns_number
        } else if self.body().is_function() {
            self.body().returns_number()
        } else {
            self.parts[0].is_number()
        }
    }
}

/// The generics of the definition that holds a term. Those past the end are `Nat`.
type Instance = Rc<[TypeId]>;

pub(crate) struct Codes<'s> {
    pub source: &'s Source,
    /// For a stepwise program, the nodes and free variables so far.
    stepwise: Option<usize>,
    built: FxHashMap<(TermId, Instance), Code>,
    count: usize,
    /// The pieces that nobody has taken yet, each after those inside it.
    pub pieces: Vec<Code>,
}

impl<'s> Codes<'s> {
    pub fn new(source: &'s Source) -> Self {
        Codes { source, stepwise: None, built: FxHashMap::default(), count: 0, pieces: Vec::new() }
    }

    /// Gives each term a node of its own, and sets no piece apart.
    pub fn stepwise(source: &'s Source) -> Self {
        Codes { stepwise: Some(0), ..Codes::new(source) }
    }

    /// The term of `def`, with `Nat` for every type that is left open.
    pub fn definition(&mut self, def: DefId) -> Result<Code, Error> {
        self.code(self.source.definition(def).term, &Instance::default())
    }

    /// `head` applied to its first `count` inputs.
    pub fn applied(&mut self, head: Code, count: usize) -> Code {
        let (term, mut ty, mut parts) = (head.term, head.ty, vec![head]);
        for position in 0..count {
            let Type::Arrow(domain, codomain) = self.source.ty(ty) else { break };
            let input = variable(Name::Input(position), domain);
            parts.push(self.node(term, domain, Kind::Var(input), Vec::new()));
            ty = codomain;
        }
        self.node(term, ty, Kind::App { is_let: false }, parts)
    }

    /// For a function of type `ty` that holds `count` numbers.
    pub fn tower(&mut self, term: TermId, ty: TypeId, number: usize, count: usize) -> Code {
        let (domain, codomain) =
            if let Type::Arrow(from, to) = self.source.ty(ty) { (from, to) } else { (ty, ty) };
        let kind = Kind::Tower {
            number,
            input: variable(Name::Input(0), domain),
            returns_number: codomain == TypeId::NAT,
        };
        let free =
            (1..=count).map(|position| variable(Name::Input(position), TypeId::NAT)).collect();
        self.count += 1;
        Rc::new(Node {
            id: self.count,
            depth: 1,
            sites: 1,
            term,
            ty,
            kind,
            parts: Vec::new(),
            free,
        })
    }

    fn code(&mut self, id: TermId, instance: &Instance) -> Result<Code, Error> {
        let key = (id, instance.clone());
        if let Some(code) = self.built.get(&key) {
            return Ok(code.clone());
        }
        let mut code = deeper(|| self.build(id, instance))?;
        let has_function = code.free.iter().any(|var| !var.is_number);
        if let Some(size) = &mut self.stepwise {
            *size += 1 + code.free.len();
            if *size > stepwise::MAX_SIZE {
                return Err(stepwise::too_large());
            }
        } else if code.depth >= PIECE_DEPTH && code.is_number() && !has_function {
            code = self.set_apart(code);
        } else if code.depth > MAX_DEPTH && (has_function || code.params().len() > MAX_DEPTH) {
            let message = if has_function {
                "this is nested too deeply around the use of a function variable: \
                 move part of it into a definition of its own"
            } else {
                "this function takes too many arguments: split it into several definitions"
            };
            return Err(self.source.error(ErrorKind::Limit, self.source.span(id), message));
        }
        self.built.insert(key, code.clone());
        Ok(code)
    }

    fn set_apart(&mut self, piece: Code) -> Code {
        let (term, ty) = (piece.term, piece.ty);
        let parts = piece.free.iter().map(|&var| self.node(term, ty, Kind::Var(var), Vec::new()));
        let parts = parts.collect();
        self.pieces.push(piece.clone());
        self.node(term, ty, Kind::Call(Unit::Piece(piece)), parts)
    }

    fn build(&mut self, id: TermId, instance: &Instance) -> Result<Code, Error> {
        let source = self.source;
        let ty = source.instantiate(source.term_type(id), instance)?;
        let bound = |var| {
            source
                .instantiate(source.var_type(var), instance)
                .map(|ty| variable(Name::Bound(var), ty))
        };
        let stepwise = self.stepwise.is_some();
        let (kind, parts) = match *source.term(id) {
            Term::Var(var) => (Kind::Var(bound(var)?), Vec::new()),
            Term::Nat(ref value) => (Kind::Nat(value.clone()), Vec::new()),
            Term::Ifz(test, zero, positive) => (Kind::Ifz, vec![test, zero, positive]),
            Term::Op(ref op, ref operands) => (Kind::Op(op.clone()), operands.clone()),
            Term::Lam(var, body) => (Kind::Lam(bound(var)?), vec![body]),
            Term::Succ(operand) if stepwise => (Kind::Succ(1), vec![operand]),
            Term::Pred(operand) if stepwise => (Kind::Pred(1), vec![operand]),
            Term::Succ(_) | Term::Pred(_) => shift(source, id),
            Term::Fix(var, body) => {
                let body = self.code(body, instance)?;
                let call = self.applied(body, 1);
                let input = variable(Name::Input(0), call.parts[1].ty);
                return Ok(self.node(id, ty, Kind::Fix { own: bound(var)?, input }, vec![call]));
            }
            Term::App(function, argument) if stepwise => {
                let is_let = matches!(source.term(function), Term::Lam(..));
                (Kind::App { is_let }, vec![function, argument])
            }
            Term::Def(def) if stepwise => {
                return self.instance(id, def, instance).map(|head| self.applied(head, 0));
            }
            Term::App(..) | Term::Def(_) => return self.spine(id, ty, instance),
        };
        let parts = self.codes(&parts, instance)?;
        Ok(self.node(id, ty, kind, parts))
    }

    fn codes(&mut self, ids: &[TermId], instance: &Instance) -> Result<Vec<Code>, Error> {
        ids.iter().map(|&id| self.code(id, instance)).collect()
    }

    /// The code of `def`, at the types of its use `id` in a definition that is at `outer`.
    fn instance(&mut self, id: TermId, def: DefId, outer: &Instance) -> Result<Code, Error> {
        let source = self.source;
        let generics = source.instantiation(id).iter();
        let generics = generics.map(|&generic| source.instantiate(generic, outer));
        let mut generics = generics.collect::<Result<Vec<_>, _>>()?;
        while generics.pop_if(|last| *last == TypeId::NAT).is_some() {}
        self.code(source.definition(def).term, &generics.into())
    }

    fn spine(&mut self, id: TermId, ty: TypeId, instance: &Instance) -> Result<Code, Error> {
        let (source, mut head, mut args) = (self.source, id, Vec::new());
        while let Term::App(function, argument) = *source.term(head) {
            args.push(argument);
            head = function;
        }
        args.reverse();
        let mut parts = self.codes(&args, instance)?;
        let function = if let Term::Def(def) = *source.term(head) {
            let on_numbers = ty == TypeId::NAT && parts.iter().all(|part| part.is_number());
            if on_numbers && source.arity(def) == Some(parts.len()) {
                return Ok(self.node(id, ty, Kind::Call(def.into()), parts));
            }
            self.instance(head, def, instance)?
        } else {
            self.code(head, instance)?
        };
        if parts.is_empty() {
            return Ok(function);
        }
        parts.insert(0, function);
        Ok(self.node(
            id,
            ty,
            Kind::App { is_let: matches!(source.term(head), Term::Lam(..)) },
            parts,
        ))
    }

    fn node(&mut self, term: TermId, ty: TypeId, kind: Kind, parts: Vec<Code>) -> Code {
        let mut free: BTreeSet<Var> = parts.iter().flat_map(|part| &part.free).copied().collect();
        match kind {
            Kind::Var(var) => drop(free.insert(var)),
            Kind::Lam(var) => drop(free.remove(&var)),
            Kind::Fix { own, input } => free.retain(|&var| var != own && var != input),
            Kind::Nat(_)
            | Kind::Succ(_)
            | Kind::Pred(_)
            | Kind::Op(_)
            | Kind::Ifz
            | Kind::App { .. }
            | Kind::Call(_)
            | Kind::Tower { .. } => {}
        }
        self.count += 1;
        let depth = depth(&kind, &parts);
        let operands = stepwise::operands(&kind, &parts).iter();
        let sites = operands.map(|part| part.sites).fold(1, usize::saturating_add);
        Rc::new(Node {
            id: self.count,
            depth,
            sites,
            term,
            ty,
            kind,
            parts,
            free: free.into_iter().collect(),
        })
    }
}

/// How deep the derivation of a node goes. A function is derived on its own unless it heads a `let`,
/// and applying one takes several times the work of anything else.
fn depth(kind: &Kind, parts: &[Code]) -> usize {
    let applies = matches!(kind, Kind::App { is_let: false });
    let inner = parts.iter().filter(|part| !(applies && part.is_function()));
    inner.map(|part| part.depth).max().unwrap_or(0) + if applies { 5 } else { 1 }
}

fn variable(name: Name, ty: TypeId) -> Var {
    Var { is_number: ty == TypeId::NAT, name, ty }
}

/// The run of `succ`, or of `pred`, that starts at `id`, and its operand.
fn shift(source: &Source, mut id: TermId) -> (Kind, Vec<TermId>) {
    let (up, mut count) = (matches!(source.term(id), Term::Succ(_)), 0);
    while let (Term::Succ(operand), true) | (Term::Pred(operand), false) = (source.term(id), up) {
        (id, count) = (*operand, count + 1);
    }
    (if up { Kind::Succ(count) } else { Kind::Pred(count) }, vec![id])
}
