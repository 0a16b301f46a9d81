//! Moves the positions that a proof cites, after facts before it have been left out.

use dlpcf_kernel::{Closing, Factor, Inference, Proof, Rewrite};

type Place<'a> = &'a dyn Fn(usize) -> usize;

pub(super) fn renumber(proof: &mut Proof, place: Place) {
    for inference in &mut proof.inferences {
        match inference {
            Inference::Rewrite(_, cited) | Inference::Unfold(_, cited) => rules(cited, place),
            Inference::Have(_, inner)
            | Inference::Use(_, _, inner)
            | Inference::Induct(_, _, inner)
            | Inference::Minus(_, inner)
            | Inference::Cutoff(_, inner)
            | Inference::Divide(_, inner)
            | Inference::Whole(_, inner)
            | Inference::Summand(_, _, inner)
            | Inference::Termwise(_, _, _, inner) => renumber(inner, place),
            _ => {}
        }
    }
    match &mut proof.closing {
        Closing::Same(cited) => rules(cited, place),
        Closing::Each(inner) => inner.iter_mut().for_each(|inner| renumber(inner, place)),
        Closing::Cases(_, _, inner) | Closing::Modal(_, inner) => {
            inner.iter_mut().for_each(|inner| renumber(inner, place));
        }
        Closing::Both(inner) | Closing::Nat(inner) => renumber(inner, place),
        Closing::Arith(_, products) | Closing::Absurd(products) => {
            for factor in products.iter_mut().flat_map(|product| &mut product.factors) {
                if let Factor::Known(cited) = factor {
                    *cited = place(*cited);
                }
            }
        }
        Closing::Compute(cited) => cited.iter_mut().for_each(|cited| *cited = place(*cited)),
        _ => {}
    }
}

fn rules(rules: &mut [Rewrite], place: Place) {
    for Rewrite::Forward(cited) | Rewrite::Backward(cited) in rules {
        *cited = place(*cited);
    }
}
