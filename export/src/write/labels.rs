//! Decides which terms get a label, and fills the holes of drafts accordingly.

use std::cmp::Reverse;
use std::collections::{HashMap, HashSet};

use dlpcf_kernel::{Op, Sort, Term};

use super::draft::Draft;
use super::misuse;
use super::spell::{Allowance, Speller};
use crate::Error;
use crate::form::Form;

/// A term that would nest this deep gets a label, even if it is used once.
const MAX_TERM_NESTING: usize = 24;

/// A numeral with fewer digits says more to a reader than its label would.
const LONG_NUMERAL: usize = 10;

/// Whether a label pays depends on the labels above it and below it, so the choice is refined.
const ROUNDS: usize = 3;

const DIGITS: &[u8] = b"abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789";

/// A distinct term of the file.
struct Node {
    term: Term,
    /// The positions of its parts, which come before it.
    parts: Vec<usize>,
    /// Whether its first part joins its list, as in `(+ I J K)`, unless that part has a label.
    joins_first: bool,
    own_bytes: usize,
    /// The head of its label's record, if it may have one.
    record: Option<&'static str>,
    /// How many holes of drafts it fills.
    holes: usize,
    /// How often it or its label is written, under the current choice.
    uses: usize,
    labelled: bool,
}

pub(super) struct Labels {
    /// For each term with a label, the head of the label's record and the label.
    names: HashMap<Term, (&'static str, String)>,
    /// The terms whose labels, and whose parts' labels, have had their records.
    introduced: HashSet<Term>,
}

impl Labels {
    pub(super) fn choose<'d>(
        speller: &mut Speller,
        drafts: impl Iterator<Item = &'d Draft>,
    ) -> Result<Labels, Error> {
        let mut nodes = graph(speller, drafts)?;
        decide(&mut nodes, |_, node| node.uses > 1);
        for _ in 0..ROUNDS {
            let label = label(nodes.iter().filter(|node| node.labelled).count()).len();
            let bytes = written_bytes(&nodes, label);
            decide(&mut nodes, |position, node| {
                let record = "(  )\n".len() + node.record.map_or(0, str::len) + label;
                let saved = bytes[position].saturating_sub(label).saturating_mul(node.uses);
                saved > bytes[position].saturating_add(record)
            });
        }
        limit_nesting(&mut nodes);
        nodes.retain(|node| node.labelled);
        nodes.sort_by_key(|node| Reverse(node.uses));
        let names = nodes.iter().enumerate();
        let names = names.filter_map(|(rank, node)| Some((node.term, (node.record?, label(rank)))));
        Ok(Labels { names: names.collect(), introduced: HashSet::new() })
    }

    /// Gives `emit` the records of the labels that `root` needs and that have had none.
    pub(super) fn introduce(
        &mut self,
        speller: &mut Speller,
        root: Term,
        mut emit: impl FnMut(Form),
    ) -> Result<(), Error> {
        for (term, _) in speller.shapes(root, |term| self.introduced.contains(&term))? {
            self.introduced.insert(term);
            if let Some((head, label)) = self.names.get(&term) {
                emit(Form::headed(head, [Form::atom(label), self.written_out(speller, term)?]));
            }
        }
        Ok(())
    }

    pub(super) fn fill(&self, speller: &mut Speller, draft: &Draft) -> Result<Form, Error> {
        match draft {
            Draft::Word(word) => Ok(Form::atom(word)),
            Draft::Added(head) => Ok(Form::atom(head)),
            Draft::List(items) => {
                let mut forms = Vec::with_capacity(items.len());
                for item in items {
                    forms.push(self.fill(speller, item)?);
                }
                Ok(Form::List(forms))
            }
            Draft::Term(term) | Draft::Unfolded(term) => match self.names.get(term) {
                Some((_, label)) => Ok(Form::atom(label)),
                None => self.written_out(speller, *term),
            },
            Draft::Lemma(_) | Draft::Step(_) => Err(misuse("an assumption has no record")),
        }
    }

    fn written_out(&self, speller: &mut Speller, term: Term) -> Result<Form, Error> {
        let has_label = |part| self.names.contains_key(&part);
        let spelled = speller.spell(term, &has_label, &mut { Allowance::ANY })?;
        self.fill(speller, &spelled)
    }
}

/// The distinct terms in `drafts`, each after its parts.
fn graph<'d>(
    speller: &mut Speller,
    drafts: impl Iterator<Item = &'d Draft>,
) -> Result<Vec<Node>, Error> {
    let (mut nodes, mut positions) = (Vec::<Node>::new(), HashMap::new());
    for root in drafts.flat_map(Draft::terms) {
        for (term, shape) in speller.shapes(root, |term| positions.contains_key(&term))? {
            let own_bytes = shape.bytes();
            let record = match (speller.kernel.op(term), speller.kernel.sort(term)) {
                (Op::Var(..), _) => None,
                (Op::Numeral(_) | Op::Literal(_), _) if own_bytes < LONG_NUMERAL => None,
                (_, Sort::Index) => Some("index"),
                (_, Sort::Type) => Some("type"),
                (_, Sort::Program) => Some("program"),
                _ => None,
            };
            let parts = shape.terms().map(|part| positions[&part]).collect();
            let joins_first = shape.terms().next().is_some_and(|it| speller.continues(term, it));
            positions.insert(term, nodes.len());
            let (holes, uses, labelled) = Default::default();
            nodes.push(Node { term, parts, joins_first, own_bytes, record, holes, uses, labelled });
        }
        nodes[positions[&root]].holes += 1;
    }
    Ok(nodes)
}

/// Goes from wholes to parts, so that each choice sees how often its term is really written.
fn decide(nodes: &mut [Node], pays: impl Fn(usize, &Node) -> bool) {
    let mut uses: Vec<usize> = nodes.iter().map(|node| node.holes).collect();
    for (position, node) in nodes.iter_mut().enumerate().rev() {
        node.uses = uses[position];
        node.labelled = node.record.is_some() && pays(position, node);
        for &part in &node.parts {
            uses[part] = uses[part].saturating_add(if node.labelled { 1 } else { node.uses });
        }
    }
}

/// The length of each term when it is written out down to the labels of its parts.
fn written_bytes(nodes: &[Node], label: usize) -> Vec<usize> {
    let mut bytes = Vec::with_capacity(nodes.len());
    for node in nodes {
        let part = |&part: &usize| if nodes[part].labelled { label } else { bytes[part] };
        let total = node.parts.iter().map(part).fold(node.own_bytes, usize::saturating_add);
        // The joined part loses its brackets, its head and a space.
        let joined = node.joins_first && !nodes[node.parts[0]].labelled;
        bytes.push(if joined { total - (node.own_bytes - 1) } else { total });
    }
    bytes
}

fn limit_nesting(nodes: &mut [Node]) {
    let mut nesting = Vec::with_capacity(nodes.len());
    for node in nodes {
        let below = |(at, &part): (usize, &usize)| match nesting[part] {
            depth if at == 0 && node.joins_first && depth > 0 => depth,
            depth => depth + 1,
        };
        let depth: usize = node.parts.iter().enumerate().map(below).max().unwrap_or(0);
        node.labelled |= node.record.is_some() && depth >= MAX_TERM_NESTING;
        nesting.push(if node.labelled { 0 } else { depth });
    }
}

/// The labels in order of length: `$a`, …, `$9`, `$aa`, `$ab`, …
fn label(rank: usize) -> String {
    let shorter = (rank / DIGITS.len()).checked_sub(1);
    let mut label = shorter.map_or_else(|| "$".into(), label);
    label.push(DIGITS[rank % DIGITS.len()].into());
    label
}
