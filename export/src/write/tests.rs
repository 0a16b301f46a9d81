//! Tests of the writer.

use std::sync::Arc;

use dlpcf_kernel::{Judgement, Kernel, Limits, Op, Proof, Rule, Scope, Sort};

use super::{Record, write};

#[test]
fn the_identity_is_written_with_its_statement_first() -> Result<(), Box<dyn std::error::Error>> {
    let mut k = Kernel::new(Limits::default());
    let (n, a) = (k.variable(Sort::Index, "n")?, k.variable(Sort::Index, "a")?);
    let (x, zero, one) = (k.variable(Sort::Program, "x")?, k.numeral(0u8)?, k.numeral(1u8)?);
    let nat = k.make(Op::Nat, &[n, n])?;
    let scope = Arc::new(Scope { variables: vec![n, a], constraints: vec![k.less(a, one)?] });
    let context = Arc::new(vec![(x, nat)]);
    let ax =
        k.derive(Judgement { scope, context, weight: zero, program: x, ty: nat }, &Rule::Ax)?;
    let scope = Arc::new(Scope { variables: vec![n], constraints: vec![] });
    let inside = k.bind(Op::Sum, a, &[one, zero])?;
    let (weight, program) = (k.make(Op::Add, &[one, inside])?, k.bind(Op::Lam, x, &[x])?);
    let ty = k.bind(Op::Modal, a, &[one, nat, nat])?;
    let stated = Judgement { scope, context: Arc::default(), weight, program, ty };
    let lam = k.derive(stated, &Rule::Lam(ax, x))?;
    k.conclude("id", lam, &Proof::default())?;
    let records = [
        Record::Step(ax, Rule::Ax),
        Record::Step(lam, Rule::Lam(ax, x)),
        Record::Theorem("id".into(), lam, Proof::default()),
    ];
    insta::assert_snapshot!(write(&mut k, &records)?);
    Ok(())
}
