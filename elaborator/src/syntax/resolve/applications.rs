//! Resolves a row of atoms: a function, a constructor or a built-in function with its arguments.

use dlpcf_kernel::{Access, Op, Role};

use super::Resolver;
use crate::error::{counted, quote};
use crate::syntax::surface::{Connective, Expr, ExprId, Primitive};
use crate::syntax::{Constructor, Fault, Operation, Span, Tree, TreeId, Words};

/// A function that needs no definition.
#[derive(Clone, Copy)]
enum BuiltIn {
    Not,
    Fst,
    Snd,
    Min,
    Max,
}

impl BuiltIn {
    fn called(name: &str) -> Option<Self> {
        Some(match name {
            "not" => Self::Not,
            "fst" => Self::Fst,
            "snd" => Self::Snd,
            "min" => Self::Min,
            "max" => Self::Max,
            _ => return None,
        })
    }

    /// A name for each operand, for where it is a parameter.
    fn operands(self) -> &'static [&'static str] {
        match self {
            Self::Not => &["b"],
            Self::Fst | Self::Snd => &["v"],
            Self::Min | Self::Max => &["m", "n"],
        }
    }
}

impl<'r> Resolver<'r, '_> {
    pub(super) fn spine(
        &mut self,
        primitive: Option<Primitive>,
        mut atoms: &[ExprId],
        start: Span,
    ) -> Result<TreeId, Fault> {
        let mut tree = match primitive {
            Some(primitive) => {
                let (operand, end) = self.operand(&mut atoms)?;
                self.shift(primitive, operand, start.to(end))?
            }
            None => self.head(&mut atoms)?,
        };
        while !atoms.is_empty() {
            let (argument, end) = self.operand(&mut atoms)?;
            tree = self.trees.add(Tree::App(tree, argument), start.to(end))?;
        }
        Ok(tree)
    }

    /// Takes the first of `atoms`, and with it the operands of a constructor or a built-in function.
    fn head(&mut self, atoms: &mut &[ExprId]) -> Result<TreeId, Fault> {
        if let (Expr::Access(word), span) = self.expr(atoms[0]) {
            *atoms = &atoms[1..];
            return self.access(word, atoms, span);
        }
        let (&Expr::Name(name), span) = self.expr(atoms[0]) else {
            return Ok(self.operand(atoms)?.0);
        };
        if self.papers_shift(atoms).is_some() {
            return Ok(self.operand(atoms)?.0);
        }
        *atoms = &atoms[1..];
        if let Some(tree) = self.lookup(name) {
            self.trees.add(tree, span)
        } else if let Some(function) = BuiltIn::called(name) {
            self.built_in(function, atoms, span)
        } else if let Some(constructor) = self.data.constructor(name, self.globals) {
            self.constructed(name, constructor, std::mem::take(atoms), span)
        } else {
            Err(self.unknown(name, span))
        }
    }

    /// The tag or the field that `word` reads from the next atom.
    fn access(&mut self, word: &str, atoms: &mut &[ExprId], span: Span) -> Result<TreeId, Fault> {
        let types = self.data.types();
        let Some((sort, role)) = Words::new(types).access(word) else {
            return Err(Fault::rejected(span, format!("{} is no tag and no field", quote(word))));
        };
        let operation = match (types.data_type(&sort), role) {
            _ if atoms.is_empty() => {
                return Err(Fault::rejected(span, format!("{} needs an operand", quote(word))));
            }
            (Some(coding), _) => Operation::Access(Access(coding, role)),
            (None, Role::Field(_, 0)) => Operation::Fst,
            (None, Role::Field(..)) => Operation::Snd,
            (None, _) => return Err(Fault::rejected(span, "a pair has no tag")),
        };
        let (operand, end) = self.operand(atoms)?;
        self.trees.add(Tree::Op(operation, vec![operand]), span.to(end))
    }

    /// Takes the first of `atoms`, or the first two if they are the paper's `s(t)` or `p(t)`.
    fn operand(&mut self, atoms: &mut &[ExprId]) -> Result<(TreeId, Span), Fault> {
        if let Some((primitive, inner, span)) = self.papers_shift(atoms) {
            *atoms = &atoms[2..];
            let inner = self.term(inner)?;
            return Ok((self.shift(primitive, inner, span)?, span));
        }
        let first = atoms[0];
        *atoms = &atoms[1..];
        Ok((self.term(first)?, self.expr(first).1))
    }

    /// The parts of the `s(t)` or `p(t)` that `atoms` start with, if they do.
    fn papers_shift(&self, atoms: &[ExprId]) -> Option<(Primitive, ExprId, Span)> {
        match (self.expr(atoms[0]), self.expr(*atoms.get(1)?)) {
            ((&Expr::Name(name @ ("s" | "p")), start), (&Expr::Brackets(inner), end))
                if self.lookup(name).is_none() =>
            {
                let primitive = if name == "s" { Primitive::Succ } else { Primitive::Pred };
                Some((primitive, inner, start.to(end)))
            }
            _ => None,
        }
    }

    fn shift(
        &mut self,
        primitive: Primitive,
        operand: TreeId,
        span: Span,
    ) -> Result<TreeId, Fault> {
        let tree = match primitive {
            Primitive::Succ => Tree::Succ(operand),
            Primitive::Pred => Tree::Pred(operand),
        };
        self.trees.add(tree, span)
    }

    /// The operation on the next atoms. With too few of them, as in `map fst`, it is the function
    /// `fun v -> fst v`, and takes none.
    fn built_in(
        &mut self,
        function: BuiltIn,
        atoms: &mut &[ExprId],
        mut span: Span,
    ) -> Result<TreeId, Fault> {
        let (mut operands, mut vars) = (Vec::new(), Vec::new());
        let has_operands = self.count_operands(atoms) >= function.operands().len();
        for name in function.operands() {
            if has_operands {
                let (operand, end) = self.operand(atoms)?;
                operands.push(operand);
                span = span.to(end);
            } else {
                let var = self.naming.unnamed(self.trees, name);
                operands.push(self.trees.add(Tree::Var(var), span)?);
                vars.push(var);
            }
        }
        let tree = match function {
            BuiltIn::Not => {
                Tree::If(operands[0], self.truth(false, span)?, self.truth(true, span)?)
            }
            BuiltIn::Fst => Tree::Op(Operation::Fst, operands),
            BuiltIn::Snd => Tree::Op(Operation::Snd, operands),
            BuiltIn::Min => Tree::Op(Operation::Arithmetic(Op::Min), operands),
            BuiltIn::Max => Tree::Op(Operation::Arithmetic(Op::Max), operands),
        };
        let tree = self.trees.add(tree, span)?;
        vars.into_iter().try_rfold(tree, |body, var| self.trees.add(Tree::Lam(var, body), span))
    }

    fn count_operands(&self, atoms: &[ExprId]) -> usize {
        let shifts = (0..atoms.len()).filter(|&at| self.papers_shift(&atoms[at..]).is_some());
        atoms.len() - shifts.count()
    }

    /// `C`, `C field` or `C (field, ..)`, where `atoms` are all that follows `C`.
    fn constructed(
        &mut self,
        name: &str,
        constructor: Constructor,
        mut atoms: &[ExprId],
        start: Span,
    ) -> Result<TreeId, Fault> {
        let span = atoms.last().map_or(start, |&last| start.to(self.expr(last).1));
        let (arity, given) = (constructor.arity(), self.count_operands(atoms));
        let written = match atoms {
            [only] if arity > 1 => self.tuple_parts(*only),
            _ => None,
        };
        let fields = match written {
            Some(parts) if parts.len() == arity => self.terms(parts)?,
            Some(parts) => return Err(wrong_fields(name, arity, parts.len(), span)),
            None if arity == 0 && given == 0 => Vec::new(),
            None if arity == 1 && given == 1 => vec![self.operand(&mut atoms)?.0],
            None => return Err(wrong_fields(name, arity, given, span)),
        };
        self.make(constructor, fields, span)
    }

    /// The parts of a term that is written as a tuple.
    fn tuple_parts(&self, mut id: ExprId) -> Option<&'r [ExprId]> {
        loop {
            id = match self.expr(id).0 {
                Expr::Brackets(inner) => *inner,
                Expr::Spine(None, atoms) if atoms.len() == 1 => atoms[0],
                Expr::Joined(Connective::Comma, parts) => return Some(parts),
                _ => return None,
            };
        }
    }
}

/// That a constructor is not written with its fields, in a term or a pattern.
pub(super) fn wrong_fields(name: &str, arity: usize, given: usize, span: Span) -> Fault {
    let (name, fields) = (quote(name), counted(arity, "field"));
    let message = match arity {
        0 => format!("{name} has no fields"),
        _ if given == arity => {
            format!("the fields of {name} go in one pair of brackets, with commas")
        }
        _ => format!("{name} has {fields}, not {given}"),
    };
    Fault::rejected(span, message)
}
