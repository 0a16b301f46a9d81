//! Reads the proofs of side conditions (spec, section 7.2).

use dlpcf_kernel::{Closing, Factor, Inference, Product, Proof, Rewrite};
use num_bigint::{BigInt, BigUint};

use super::Reader;
use super::fault::{Read, expected, misshapen};
use crate::form::{Form, is_numeral};

const INFERENCES: &[&str] = &[
    "(have fact proof)",
    "(use NAME (index*) proof)",
    "(induct NUMERAL (index*) proof)",
    "(rewrite index RULE*)",
    "(unfold index RULE*)",
    "(minus index proof)",
    "(cutoff index proof)",
    "(divide index proof)",
    "(split index)",
    "(flatten index)",
    "(linear index)",
    "(summand index index proof)",
    "(termwise NAME index fact proof)",
    "(parts index index)",
    "(whole index proof)",
];
const CLOSINGS: &[&str] =
    &["(cases index index proof proof)", "(both proof)", "(nat proof)", "(modal NAME proof proof)"];

impl Reader {
    pub(super) fn proof<'f>(&mut self, form: &'f Form) -> Read<'f, Proof> {
        match form.as_headed() {
            Some(("by", [inferences @ .., closing])) if !inferences.is_empty() => Ok(Proof {
                inferences: self.each(inferences, Reader::inference)?,
                closing: self.closing(closing)?,
            }),
            Some(("by", _)) => expected(form, "(by inference+ closing)"),
            _ => Ok(self.closing(form)?.into()),
        }
    }

    pub(super) fn two_proofs<'f>(&mut self, p: &'f Form, q: &'f Form) -> Read<'f, Box<[Proof; 2]>> {
        Ok(Box::new([self.proof(p)?, self.proof(q)?]))
    }

    fn inference<'f>(&mut self, form: &'f Form) -> Read<'f, Inference> {
        Ok(match form.as_headed().unwrap_or_default() {
            ("have", [fact, p]) => Inference::Have(self.fact(fact)?, self.proof(p)?),
            ("use", [lemma, args, p]) => {
                let lemma = self.lemmas.get(lemma)?;
                Inference::Use(lemma, self.items(args, Reader::index)?, self.proof(p)?)
            }
            ("induct", [level, args, p]) => {
                let level = position(level, "").map_or_else(|| expected(level, "a numeral"), Ok)?;
                Inference::Induct(level, self.items(args, Reader::index)?, self.proof(p)?)
            }
            ("rewrite", [i, rules @ ..]) => Inference::Rewrite(self.index(i)?, rewrites(rules)?),
            ("unfold", [i, rules @ ..]) => Inference::Unfold(self.index(i)?, rewrites(rules)?),
            ("minus", [i, p]) => Inference::Minus(self.index(i)?, self.proof(p)?),
            ("cutoff", [i, p]) => Inference::Cutoff(self.index(i)?, self.proof(p)?),
            ("divide", [i, p]) => Inference::Divide(self.index(i)?, self.proof(p)?),
            ("split", [sum]) => Inference::Split(self.index(sum)?),
            ("flatten", [sum]) => Inference::Flatten(self.index(sum)?),
            ("linear", [sum]) => Inference::Linear(self.index(sum)?),
            ("summand", [sum, k, p]) => {
                Inference::Summand(self.index(sum)?, self.index(k)?, self.proof(p)?)
            }
            ("termwise", [a, i, fact, p]) => {
                let (a, count) = (self.variable(a)?, self.index(i)?);
                Inference::Termwise(a, count, self.fact(fact)?, self.proof(p)?)
            }
            ("parts", [i, j]) => {
                self.added(form)?;
                Inference::Parts(self.index(i)?, self.index(j)?)
            }
            ("whole", [i, p]) => {
                self.added(form)?;
                Inference::Whole(self.index(i)?, self.proof(p)?)
            }
            _ => return misshapen(form, "an inference", INFERENCES),
        })
    }

    fn closing<'f>(&mut self, form: &'f Form) -> Read<'f, Closing> {
        if form.as_atom() == Some("_") {
            return Ok(Closing::Same(Vec::new()));
        }
        Ok(match form.as_headed().unwrap_or_default() {
            ("same", rules) => Closing::Same(rewrites(rules)?),
            ("each", proofs) => Closing::Each(self.each(proofs, Reader::proof)?),
            ("cases", [i, j, p, q]) => {
                Closing::Cases(self.index(i)?, self.index(j)?, self.two_proofs(p, q)?)
            }
            ("arith", [m @ Form::Atom(digits), products @ ..]) if is_numeral(digits) => {
                Closing::Arith(self.numeral(m, digits)?, self.each(products, Reader::product)?)
            }
            ("arith", products) => {
                Closing::Arith(BigUint::from(1u8), self.each(products, Reader::product)?)
            }
            ("absurd", products) => Closing::Absurd(self.each(products, Reader::product)?),
            ("both", [p]) => Closing::Both(Box::new(self.proof(p)?)),
            ("nat", [p]) => Closing::Nat(Box::new(self.proof(p)?)),
            ("modal", [a, p, q]) => Closing::Modal(self.variable(a)?, self.two_proofs(p, q)?),
            ("compute", facts) => Closing::Compute(facts.iter().map(known).collect::<Read<_>>()?),
            _ => return misshapen(form, "a closing", CLOSINGS),
        })
    }

    fn product<'f>(&mut self, form: &'f Form) -> Read<'f, Product> {
        match (position(form, "@"), form.as_list()) {
            (Some(fact), _) => {
                Ok(Product { coefficient: 1.into(), factors: vec![Factor::Known(fact)] })
            }
            (_, Some([coefficient, factors @ ..])) => Ok(Product {
                coefficient: self.integer(coefficient)?,
                factors: self.each(factors, Reader::factor)?,
            }),
            _ => expected(form, "@NUMERAL or (INTEGER factor*)"),
        }
    }

    fn integer<'f>(&mut self, form: &'f Form) -> Read<'f, BigInt> {
        let atom = form.as_atom().unwrap_or_default();
        match atom.strip_prefix('-') {
            None if is_numeral(atom) => Ok(self.numeral(form, atom)?.into()),
            Some(digits) if is_numeral(digits) && digits != "0" => {
                Ok(-BigInt::from(self.numeral(form, digits)?))
            }
            _ => expected(form, "an integer"),
        }
    }

    fn factor<'f>(&mut self, form: &'f Form) -> Read<'f, Factor> {
        match position(form, "@") {
            Some(fact) => Ok(Factor::Known(fact)),
            None => self.index(form).map(Factor::Index),
        }
    }
}

/// The numeral after `prefix`. No list is as long as a numeral that overflows, so the kernel
/// refuses that like any other position past the end.
pub(super) fn position(form: &Form, prefix: &str) -> Option<usize> {
    let digits = form.as_atom()?.strip_prefix(prefix).filter(|digits| is_numeral(digits))?;
    Some(digits.parse().unwrap_or(usize::MAX))
}

fn known(form: &Form) -> Read<'_, usize> {
    position(form, "@").map_or_else(|| expected(form, "@NUMERAL"), Ok)
}

fn rewrites(forms: &[Form]) -> Read<'_, Vec<Rewrite>> {
    let rewrite = |form| match (position(form, "@"), position(form, "~")) {
        (Some(fact), _) => Ok(Rewrite::Forward(fact)),
        (_, Some(fact)) => Ok(Rewrite::Backward(fact)),
        _ => expected(form, "@NUMERAL or ~NUMERAL"),
    };
    forms.iter().map(rewrite).collect()
}
