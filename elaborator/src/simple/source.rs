//! A program together with its types: all that later stages see of the front end.

use std::fmt;
use std::path::Path;
use std::sync::{Mutex, MutexGuard, PoisonError};

use dlpcf_export::data::{self, Signature};
use rustc_hash::FxHashSet;

use super::infer::{Typing, infer};
use super::types::Types;
use super::{Type, TypeId};
use crate::error::{Error, ErrorKind, Warning, quote};
use crate::syntax::{
    self, Claim, DefId, Definition, Fault, Group, Index, IndexFunction, IndexId, Lemma, Lowered,
    Program, Span, Term, TermId, VarId,
};

/// A source file with its imports, parsed and well typed.
// Every `TypeId` that it gives out is erased: it has `Nat` for all data.
pub struct Source {
    program: Program,
    typing: Typing,
    lowered: Lowered,
    /// Instantiation adds types through a shared reference. Ids already given out stay valid.
    types: Mutex<Types>,
}

impl Source {
    /// Reads the file at `path`, and the files that it imports.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::typed(syntax::load(path.as_ref())?)
    }

    /// Reads `text` as if it were the file `name`: messages use that name, and imports are relative to it.
    pub fn parse(name: &str, text: &str) -> Result<Self, Error> {
        Self::typed(syntax::parse(Path::new(name), text.as_bytes())?)
    }

    /// The path of each file that was imported, directly or not.
    pub fn imports(&self) -> impl Iterator<Item = &Path> {
        self.program.files.imports()
    }

    /// What is allowed but is likely a mistake: the first 100 cases that no value reaches.
    pub fn warnings(&self) -> impl Iterator<Item = Warning> {
        self.lowered.unreached.iter().map(|&span| {
            let message = "this case is never reached: those before it match all that it does";
            Warning::new(message, self.program.files.locate(span))
        })
    }

    fn typed(mut program: Program) -> Result<Self, Error> {
        // A source in plain PCF has no way to write a type, and reads them as the paper has them.
        let mut types = Types::new(if program.trees.are_plain_pcf() { "Nat" } else { "nat" });
        let typing = infer(&program, &mut types).map_err(|fault| program.files.error(fault))?;
        let lowered = syntax::lower(&mut program).map_err(|fault| program.files.error(fault))?;
        Ok(Self { program, typing, lowered, types: Mutex::new(types) })
    }

    pub(crate) fn lowered(&self) -> &Lowered {
        &self.lowered
    }

    pub(crate) fn term(&self, id: TermId) -> &Term {
        self.lowered.terms.get(id)
    }

    /// The term that `id` stands for, which is not a `Def`.
    pub(crate) fn unfold(&self, id: TermId) -> TermId {
        self.lowered.unfold(id)
    }

    pub(crate) fn span(&self, id: TermId) -> Span {
        self.lowered.terms.span(id)
    }

    pub(crate) fn var_name(&self, var: VarId) -> &str {
        self.program.trees.var_name(var)
    }

    pub(crate) fn definition(&self, def: DefId) -> &Definition {
        &self.lowered.definitions[def.position()]
    }

    /// All definitions, each after those that it uses.
    pub(crate) fn definitions(&self) -> impl DoubleEndedIterator<Item = (DefId, &Definition)> {
        self.lowered
            .definitions
            .iter()
            .enumerate()
            .map(|(position, definition)| (DefId::new(position), definition))
    }

    /// The `let` items, each after those that it uses.
    pub(crate) fn groups(&self) -> &[Group] {
        &self.lowered.groups
    }

    /// The node as written, of which `id` is a copy; or `id` itself.
    pub(crate) fn origin(&self, id: TermId) -> TermId {
        self.lowered.terms.origin(id)
    }

    /// What `name` means at the end of the file. If nothing, that is a usage error.
    pub(crate) fn lookup(&self, name: &str) -> Result<DefId, Error> {
        self.program.lookup(name).ok_or_else(|| {
            let file = dlpcf_export::text::escape(self.program.files.root_name());
            Error::new(ErrorKind::Usage, format!("{file} does not define {}", quote(name)))
        })
    }

    /// `defs`, and the definitions that they use.
    pub(crate) fn used_by(&self, defs: &[DefId]) -> FxHashSet<DefId> {
        let mut used: FxHashSet<_> = defs.iter().copied().collect();
        for group in self.groups().iter().rev() {
            if group.iter().any(|(def, _)| used.contains(def)) {
                let mut pending: Vec<_> = group.iter().map(|&(_, term)| term).collect();
                while let Some(term) = pending.pop().map(|id| self.term(id)) {
                    used.extend(if let Term::Def(def) = *term { Some(def) } else { None });
                    pending.extend(term.parts());
                }
            }
        }
        used
    }

    /// Whether the recurrences of a definition are needed, by `defs` or by a dotted name.
    pub(crate) fn needed_with(&self, defs: &[DefId]) -> impl Fn(DefId) -> bool + use<> {
        let names = self.program.indices.inferred().filter_map(|name| name.split('.').next());
        let mentioned = names.filter_map(|name| self.program.lookup(name));
        let needed = self.used_by(&Vec::from_iter(mentioned.chain(defs.iter().copied())));
        move |def| needed.contains(&def)
    }

    pub(crate) fn index(&self, id: IndexId) -> &Index {
        self.program.indices.get(id)
    }

    pub(crate) fn index_span(&self, id: IndexId) -> Span {
        self.program.indices.span(id)
    }

    pub(crate) fn condition_span(&self, condition: syntax::Condition) -> Span {
        match condition {
            syntax::Condition::Compare(comparison) => comparison.span,
            syntax::Condition::Defined(index) => self.index_span(index),
        }
    }

    /// The `index` items, each at the position of its `FunctionId`.
    pub(crate) fn functions(&self) -> &[IndexFunction] {
        &self.program.functions
    }

    pub(crate) fn claims(&self) -> &[Claim] {
        &self.program.claims
    }

    pub(crate) fn lemmas(&self) -> &[Lemma] {
        &self.program.lemmas
    }

    /// The `derivation` items, if the root file is a `.drv`.
    pub(crate) fn derivations(&self) -> Option<&[syntax::Derivation]> {
        self.program.by_hand.then_some(&self.program.derivations)
    }

    /// The `derivation` items, whatever the root file is. A `.pcf` file may import some.
    pub(crate) fn all_derivations(&self) -> &[syntax::Derivation] {
        &self.program.derivations
    }

    #[cfg(test)]
    pub(crate) fn text(&self, span: Span) -> &str {
        self.program.files.text(span)
    }

    pub(crate) fn error(&self, kind: ErrorKind, span: Span, message: impl Into<String>) -> Error {
        self.program.files.error(Fault { kind, span, message: message.into() })
    }

    pub(crate) fn ty(&self, id: TypeId) -> Type {
        self.types().get(id)
    }

    /// The domain and the codomain of a function type.
    pub(crate) fn arrow(&self, id: TypeId) -> Option<[TypeId; 2]> {
        if let Type::Arrow(from, to) = self.ty(id) { Some([from, to]) } else { None }
    }

    #[cfg(test)]
    pub(crate) fn def_type(&self, def: DefId) -> TypeId {
        self.types().erased(self.typing.schemes[def.position()].ty)
    }

    /// The type of `def` with its data, for messages. A long type is cut short.
    pub(crate) fn show_def_type(&self, def: DefId) -> String {
        self.types().show(self.typing.schemes[def.position()].ty)
    }

    /// The sorts of what `def` takes and returns, if it has an [`arity`](Self::arity). A type that
    /// inference leaves open is `nat`.
    pub(crate) fn signature(&self, def: DefId) -> Option<Signature> {
        self.types().signature(self.typing.schemes[def.position()].ty, |_| data::Sort::Nat)
    }

    /// The [`signature`](Self::signature) of `def`, with a parameter for each type that is left open.
    pub(crate) fn scheme(&self, def: DefId) -> Option<Signature> {
        self.types().signature(self.typing.schemes[def.position()].ty, data::Sort::Parameter)
    }

    /// The types that the source declares, with `option` if it uses that.
    pub(crate) fn data_types(&self) -> &data::Types {
        self.program.data.types()
    }

    /// How many generics `def` has. The members of a `let rec .. and ..` share theirs.
    #[cfg(test)]
    pub(crate) fn generics(&self, def: DefId) -> usize {
        self.typing.schemes[def.position()].generics.len()
    }

    /// The number of arguments, if the type is `Nat -> .. -> Nat` once its generics are `Nat`.
    pub(crate) fn arity(&self, def: DefId) -> Option<usize> {
        self.typing.schemes[def.position()].arity
    }

    /// In terms of the generics of the definition that holds the node.
    pub(crate) fn term_type(&self, id: TermId) -> TypeId {
        self.lowered.terms.tree(id).map_or(TypeId::NAT, |tree| self.typing.trees[tree.position()])
    }

    /// In terms of the generics of the definition that holds the binder.
    pub(crate) fn var_type(&self, var: VarId) -> TypeId {
        self.typing.vars[var.position()]
    }

    /// At a `Def` node, the type of each generic of the callee, in terms of those of the caller.
    pub(crate) fn instantiation(&self, id: TermId) -> &[TypeId] {
        let instance =
            self.lowered.terms.tree(id).and_then(|tree| self.typing.instances.get(&tree));
        instance.map_or(&[], Vec::as_slice)
    }

    /// `ty` with `Generic(i)` replaced by `args[i]`, or by `Nat` past the end of `args`.
    pub(crate) fn instantiate(&self, ty: TypeId, args: &[TypeId]) -> Result<TypeId, Error> {
        self.types()
            .instantiate(ty, args)
            .map_err(|large| Error::new(ErrorKind::Limit, large.message()))
    }

    #[cfg(test)]
    pub(crate) fn show_type(&self, ty: TypeId) -> String {
        self.types().show(ty)
    }

    fn types(&self) -> MutexGuard<'_, Types> {
        self.types.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl fmt::Debug for Source {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Source")
            .field("name", &self.program.files.root_name())
            .finish_non_exhaustive()
    }
}
