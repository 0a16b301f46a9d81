//! Drafts of typing rules and of proofs.

use dlpcf_kernel::{Closing, Factor, Inference, Product, Proof, Rewrite, Rule, Term};

use super::draft::{Draft, form};
use super::{MAX_NESTING, too_deep, unknown_form};
use crate::Error;

pub(super) fn rule(rule: &Rule) -> Result<Draft, Error> {
    Ok(match rule {
        Rule::Ax => form!("ax"),
        Rule::Num => form!("num"),
        Rule::Succ(premise) => form!("succ", premise),
        Rule::Pred(premise) => form!("pred", premise),
        Rule::Subs(premise, side) => form!("subs", premise, proof(side)?),
        Rule::Lam(body, x) => form!("lam", body, x),
        Rule::App(function, argument) => form!("app", function, argument),
        Rule::If(test, zero, positive) => form!("if", test, zero, positive),
        Rule::Fix(body, x, a, sides) => {
            form!("fix", body, x, a, proof(&sides[0])?, proof(&sides[1])?)
        }
        Rule::Reuse(premise, theta, side) => form!("reuse", premise, pairs(theta), proof(side)?),
        Rule::Op(operands) => form!(Draft::Added("op"); operands),
        _ => return Err(unknown_form()),
    })
}

/// `((NAME term) ...)`
pub(super) fn pairs(pairs: &[(Term, Term)]) -> Draft {
    Draft::list(pairs.iter().map(|(name, term)| form!(name, term)))
}

pub(super) fn proof(proof: &Proof) -> Result<Draft, Error> {
    nested(proof, 0)
}

fn nested(proof: &Proof, depth: usize) -> Result<Draft, Error> {
    if depth > MAX_NESTING {
        return Err(too_deep());
    }
    if proof.inferences.is_empty() {
        return closing(&proof.closing, depth + 1);
    }
    let mut items = vec![Draft::from("by")];
    for step in &proof.inferences {
        items.push(inference(step, depth + 2)?);
    }
    items.push(closing(&proof.closing, depth + 2)?);
    Ok(Draft::List(items))
}

/// Nested proofs come last in every form, so they are added in one place.
fn with_proofs(mut form: Draft, proofs: &[Proof], depth: usize) -> Result<Draft, Error> {
    if let Draft::List(items) = &mut form {
        for proof in proofs {
            items.push(nested(proof, depth)?);
        }
    }
    Ok(form)
}

fn inference(inference: &Inference, depth: usize) -> Result<Draft, Error> {
    let (form, proof) = inference_head(inference)?;
    with_proofs(form, proof.map_or(&[], std::slice::from_ref), depth)
}

fn inference_head(inference: &Inference) -> Result<(Draft, Option<&Proof>), Error> {
    Ok(match inference {
        Inference::Have(fact, proof) => (form!("have", fact), Some(proof)),
        Inference::Use(lemma, args, proof) => {
            (form!("use", Draft::Lemma(*lemma), Draft::list(args)), Some(proof))
        }
        Inference::Induct(level, args, proof) => {
            (form!("induct", level.to_string(), Draft::list(args)), Some(proof))
        }
        Inference::Rewrite(index, rules) => (form!("rewrite", index; rewrites(rules)), None),
        Inference::Unfold(index, rules) => {
            (form!("unfold", Draft::Unfolded(*index); rewrites(rules)), None)
        }
        Inference::Minus(index, proof) => (form!("minus", index), Some(proof)),
        Inference::Cutoff(index, proof) => (form!("cutoff", index), Some(proof)),
        Inference::Divide(index, proof) => (form!("divide", index), Some(proof)),
        Inference::Split(sum) => (form!("split", sum), None),
        Inference::Flatten(sum) => (form!("flatten", sum), None),
        Inference::Linear(sum) => (form!("linear", sum), None),
        Inference::Summand(sum, at, proof) => (form!("summand", sum, at), Some(proof)),
        Inference::Termwise(a, count, fact, proof) => {
            (form!("termwise", a, count, fact), Some(proof))
        }
        Inference::Parts(first, second) => (form!(Draft::Added("parts"), first, second), None),
        Inference::Whole(index, proof) => (form!(Draft::Added("whole"), index), Some(proof)),
        _ => return Err(unknown_form()),
    })
}

fn closing(closing: &Closing, depth: usize) -> Result<Draft, Error> {
    let (form, proofs) = closing_head(closing)?;
    with_proofs(form, proofs, depth)
}

fn closing_head(closing: &Closing) -> Result<(Draft, &[Proof]), Error> {
    Ok(match closing {
        Closing::Same(rules) if rules.is_empty() => ("_".into(), &[]),
        Closing::Same(rules) => (form!("same"; rewrites(rules)), &[]),
        Closing::Each(proofs) => (form!("each"), proofs),
        Closing::Cases(left, right, arms) => (form!("cases", left, right), &arms[..]),
        Closing::Arith(scale, products) => {
            let scale = (*scale != 1u8.into()).then(|| Draft::from(scale.to_string()));
            (form!("arith"; scale.into_iter().chain(products.iter().map(product))), &[])
        }
        Closing::Absurd(products) => (form!("absurd"; products.iter().map(product)), &[]),
        Closing::Both(proof) => (form!("both"), std::slice::from_ref(proof)),
        Closing::Nat(proof) => (form!("nat"), std::slice::from_ref(proof)),
        Closing::Modal(copy, proofs) => (form!("modal", copy), &proofs[..]),
        Closing::Compute(facts) => (form!("compute"; facts.iter().copied().map(known)), &[]),
        _ => return Err(unknown_form()),
    })
}

fn known(position: usize) -> Draft {
    format!("@{position}").into()
}

fn rewrites(rules: &[Rewrite]) -> impl Iterator<Item = Draft> {
    rules.iter().map(|rule| match *rule {
        Rewrite::Forward(position) => known(position),
        Rewrite::Backward(position) => format!("~{position}").into(),
    })
}

fn product(Product { coefficient, factors }: &Product) -> Draft {
    let factor = |factor: &Factor| match *factor {
        Factor::Known(position) => known(position),
        Factor::Index(index) => index.into(),
    };
    match factors[..] {
        [Factor::Known(position)] if *coefficient == 1.into() => known(position),
        _ => form!(coefficient.to_string(); factors.iter().map(factor)),
    }
}
