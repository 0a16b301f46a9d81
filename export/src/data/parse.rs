//! Reading a value at a sort, from the text that a source would have for it.

use super::literal::{self, Form};
use super::unfold::Unfolder;
use super::{Datum, Node, Sort, Types, list_type};

/// How many parts of a sort a message spells out.
const SPELT: usize = 40;

impl Datum {
    /// The value of `sort` that `text` writes. The message of an error names the type needed.
    pub fn parse(text: &str, sort: &Sort, types: &Types) -> Result<Datum, String> {
        let (mut unfolder, whole) = Unfolder::new(sort, types)?;
        let refuse = |cause: String| format!("a value of type `{sort}` is needed: {cause}");
        let (forms, outermost) = literal::read(text).map_err(refuse)?;
        let (mut nodes, mut pending) = (Vec::new(), vec![(outermost, whole)]);
        while let Some((at, closure)) = pending.pop() {
            let (node, fields) = open(&forms, at, closure.sort, types).map_err(|cause| {
                let needed = unfolder.spell(closure, &mut { SPELT });
                refuse(cause.unwrap_or_else(|| match at == outermost {
                    true => format!("this is {}", describe(&forms[at])),
                    false => format!("{} stands where `{needed}` belongs", describe(&forms[at])),
                }))
            })?;
            let constructor = if let Node::Make(_, at) = node { at } else { 0 };
            pending.extend(fields.into_iter().zip(unfolder.fields(closure, constructor)).rev());
            nodes.push(node);
        }
        Ok(Datum { nodes })
    }
}

/// The node that a form is at `sort`, and the forms of its fields. An error has a cause if there
/// is more to say than that the form is of another sort.
fn open(
    forms: &[Form],
    at: usize,
    sort: &Sort,
    types: &Types,
) -> Result<(Node, Vec<usize>), Option<String>> {
    Ok(match (&forms[at], sort, types.data_type(sort)) {
        (Form::Number(number), Sort::Nat, _) => (Node::Number(number.clone()), Vec::new()),
        (Form::Nil, Sort::List(_), _) => (Node::Make(list_type(), 0), Vec::new()),
        (Form::Cons(head, tail), Sort::List(_), _) => {
            (Node::Make(list_type(), 1), vec![*head, *tail])
        }
        (Form::Tuple(parts), Sort::Tuple(sorts), coding) if parts.len() == sorts.len() => {
            (coding.map_or(Node::Pair, |coding| Node::Make(coding, 0)), parts.clone())
        }
        (Form::Name(name, operand), Sort::Bool | Sort::Named(..), Some(coding)) => {
            let constructor = coding.constructors().iter().position(|it| it.0 == *name);
            let node = Node::Make(coding, constructor.ok_or(None)?);
            let fields = match operand.map(|it| &forms[it]) {
                Some(Form::Tuple(parts)) if node.arity() != 1 => parts.clone(),
                _ => Vec::from_iter(*operand),
            };
            let (needed, given) = (node.arity(), fields.len());
            if needed != given {
                let noun = if needed == 1 { "field" } else { "fields" };
                return Err(Some(format!("`{name}` has {needed} {noun}, and is given {given}")));
            }
            (node, fields)
        }
        _ => return Err(None),
    })
}

fn describe(form: &Form) -> String {
    match form {
        Form::Number(_) => "a number".into(),
        Form::Name(name, _) => format!("`{name}`"),
        Form::Tuple(parts) => format!("a tuple of {}", parts.len()),
        Form::Nil | Form::Cons(..) => "a list".into(),
    }
}
