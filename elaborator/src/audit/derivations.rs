//! Whether a theorem says what the written derivation of its name concludes.

use dlpcf_export::notation::print;
use dlpcf_kernel::{Judgement, Kernel, Term, Theorem};
use rustc_hash::FxHashMap;

use super::{Audit, UncheckedKind, shown};
use crate::drv::written_judgement;
use crate::error::{Error, ErrorKind, quote};
use crate::syntax::Derivation;
use crate::workbench::{Expr, Programs, with_kernel};

impl Audit<'_> {
    pub(super) fn derivations(&mut self) -> Result<(), Error> {
        let theorems: FxHashMap<_, _> =
            self.theirs.theorems().iter().map(|theorem| (theorem.name(), theorem)).collect();
        let programs = Programs::new(self.source);
        for derivation in self.source.all_derivations() {
            let (kind, reason) = match theorems.get(&*derivation.name) {
                _ if self.source.derivations().is_none() => {
                    (UncheckedKind::Derivation, "only a .drv file makes theorems of derivations")
                }
                None => (UncheckedKind::Derivation, "no theorem"),
                Some(theorem) => {
                    self.concludes(&programs, derivation, theorem)?;
                    (UncheckedKind::Proof, "only the conclusion of a derivation is compared")
                }
            };
            self.coverage.omit(kind, &derivation.name, reason);
        }
        Ok(())
    }

    fn concludes(
        &mut self,
        programs: &Programs,
        derivation: &Derivation,
        theorem: &Theorem,
    ) -> Result<(), Error> {
        let Some((last, &term)) = derivation.steps.iter().zip(&derivation.terms).next_back() else {
            return Ok(());
        };
        let source = self.source;
        let refuse = |cause: &str| {
            let name = quote(&derivation.name);
            let message =
                format!("theorem {name} is not the conclusion of its derivation: {cause}");
            Err(source.error(ErrorKind::Rejected, last.span, message))
        };
        if !last.context.is_empty() {
            return refuse("the last step must have an empty context");
        }
        let (written, _) = written_judgement(&self.translator, programs, last, term)?;
        let scope = dlpcf_kernel::Scope {
            variables: Expr::terms(&written.scope.variables()),
            constraints: Expr::terms(&written.scope.constraints()),
        };
        let ours = Judgement {
            scope: scope.into(),
            context: Default::default(),
            weight: written.weight.0,
            program: written.program.0,
            ty: written.ty.0,
        };
        match self.same_judgement(&ours, theorem.judgement()) {
            Ok(()) => Ok(()),
            Err(equations) => refuse(&format!(
                "the theorem has {}",
                equations.unwrap_or_else(|| {
                    let ours = with_kernel(|kernel| conclusion(kernel, &ours));
                    let theirs = conclusion(self.theirs, theorem.judgement());
                    format!("{theirs} where this has {ours}")
                })
            )),
        }
    }

    /// Conditions may come in any order. The error has two equations, if the difference is in those.
    fn same_judgement(
        &mut self,
        ours: &Judgement,
        theirs: &Judgement,
    ) -> Result<(), Option<String>> {
        let variables = [&ours.scope.variables[..], &theirs.scope.variables];
        if variables[0].len() != variables[1].len() {
            return Err(None);
        }
        let parts =
            [(ours.program, theirs.program), (ours.ty, theirs.ty), (ours.weight, theirs.weight)];
        self.compare(variables, &parts)
            .map_err(|it| it.symbols.map(|pair| self.equations(pair)))?;
        self.same_conditions(variables, &ours.scope.constraints, &theirs.scope.constraints)
            .map_err(|unmatched| unmatched.symbols().map(|pair| self.equations(pair)))
    }
}

/// `φ; Φ |-[W] t : τ`, less its empty lists. Each part is cut short alone, so that all of them show.
fn conclusion(kernel: &Kernel, judgement: &Judgement) -> String {
    let list = |terms: &[Term]| {
        let text = Vec::from_iter(terms.iter().map(|&term| print(kernel, term))).join(", ");
        shown(&text).trim_matches('`').to_owned()
    };
    let scope = [&judgement.scope.variables, &judgement.scope.constraints];
    let scope = Vec::from_iter(scope.into_iter().filter(|it| !it.is_empty()).map(|it| list(it)));
    let [weight, program, ty] =
        [judgement.weight, judgement.program, judgement.ty].map(|term| list(&[term]));
    format!("`{}`", format!("{} |-[{weight}] {program} : {ty}", scope.join("; ")).trim_start())
}
