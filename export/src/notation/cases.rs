//! Recovers a `match` from a tree of tests on the tag of one value.
//!
//! A tag lies between 0 and the last position, so each test splits a range of constructors, and each
//! leaf is reached by exactly the constructors of its range. In a program the value is a variable
//! or a field of one, which has no weight however often it is read.

use std::collections::HashMap;
use std::iter::once;
use std::ops::Range;
use std::sync::Arc;

use dlpcf_kernel::{Access, DataType, Kernel, Op, Relation, Role, Sort, Term};

use super::patterns::{Header, MOST_FIELDS};
use super::printer::{Level, Piece, Printer, Token, word};
use super::truths::zero_test;
use super::vocabulary::{Kind, kind, operation};

/// A `_` stands for no more leaves than this, so that a short text cannot hide much work.
const MOST_LEAVES_UNSEEN: usize = 256;

/// A choice between the constructors of `value` before position `split`, and the others.
pub(super) struct TagTest<'k> {
    pub coding: &'k Arc<DataType>,
    pub value: Term,
    pub split: usize,
    earlier: Term,
    later: Term,
}

/// Reads `ifz tag(v) > i` in a program, and `if tag(v) <= i` or `if i <= tag(v)` in an index.
pub(super) fn tag_test(kernel: &Kernel, term: Term) -> Option<TagTest<'_>> {
    let number = |term| match kernel.op(term) {
        Op::Numeral(value) | Op::Literal(value) => u32::try_from(value).ok().map(|it| it as usize),
        _ => None,
    };
    let (tag, split, earlier, later) = match (kernel.op(term), kernel.parts(term)) {
        (Op::Ifz, &[test, earlier, later]) => match (kernel.op(test), kernel.parts(test)) {
            (Op::Compare(Relation::Greater), &[tag, i]) => (tag, number(i)? + 1, earlier, later),
            _ => return None,
        },
        (Op::If, &[left, right, yes, no]) => match number(right) {
            Some(i) => (left, i + 1, yes, no),
            None => (right, number(left)?, no, yes),
        },
        _ => return None,
    };
    let Op::Data(Access(coding, Role::Tag)) = operation(kernel.op(tag)) else { return None };
    let test = TagTest { coding, value: kernel.parts(tag)[0], split, earlier, later };
    (1..coding.constructors().len()).contains(&split).then_some(test)
}

/// One case of a `match`.
pub(super) struct Case {
    coding: Arc<DataType>,
    value: Term,
    /// The constructors that reach it, or none for `_`.
    ranges: Vec<Range<usize>>,
    body: Term,
    level: Level,
}

/// A body, with the constructors that reach it.
type Leaf = (Vec<Range<usize>>, Term);

fn matching(coding: &Arc<DataType>, value: Term, leaves: Vec<Leaf>) -> Vec<Piece> {
    let mut pieces = vec![word("match "), Piece::Term(value, Level::Or)];
    let last = leaves.len() - 1;
    for (at, (ranges, body)) in leaves.into_iter().enumerate() {
        let level = if at == last { Level::Cases } else { Level::Open };
        let case = Case { coding: coding.clone(), value, ranges, body, level };
        pieces.extend([word(if at == 0 { " with " } else { " | " }), Piece::Case(case)]);
    }
    pieces
}

impl Printer<'_> {
    /// `match value with ..`, if `term` is a test of a tag, or an index that tests a truth value.
    pub(super) fn cases(&mut self, term: Term) -> Option<Vec<Piece>> {
        if let Some([value, no, yes]) = zero_test(self.kernel, term)
            && self.tests_truth(term, value)
        {
            let leaves =
                [(0, no), (1, yes)].map(|(at, body)| (Vec::from_iter(once(at..at + 1)), body));
            return Some(matching(&DataType::boolean(), value, leaves.into()));
        }
        let TagTest { coding, value, .. } = tag_test(self.kernel, term)?;
        if self.kernel.sort(term) == Sort::Program && !self.is_path(value) {
            return None;
        }
        let mut leaves = self.leaves(term, coding, value);
        let count = |ranges: &[Range<usize>]| ranges.iter().map(Range::len).sum::<usize>();
        let widest = (0..leaves.len()).max_by_key(|&at| count(&leaves[at].0))?;
        let ranges = &leaves[widest].0;
        if count(ranges) > 1 && ranges.len() <= MOST_LEAVES_UNSEEN {
            let (_, body) = leaves.remove(widest);
            leaves.push((Vec::new(), body));
        }
        Some(matching(coding, value, leaves))
    }

    /// The distinct leaves of the tree at `root`, each with the constructors that reach it.
    fn leaves(&mut self, root: Term, coding: &Arc<DataType>, value: Term) -> Vec<Leaf> {
        let (mut leaves, mut positions) = (Vec::new(), HashMap::new());
        let mut pending = vec![(root, 0..coding.constructors().len())];
        while let Some((term, range)) = pending.pop() {
            self.looked_ahead += 1;
            match tag_test(self.kernel, term) {
                Some(TagTest { coding: of, value: tested, split, earlier, later })
                    if (of, tested) == (coding, value)
                        && (range.start + 1..range.end).contains(&split) =>
                {
                    pending.extend([(later, split..range.end), (earlier, range.start..split)]);
                }
                _ => {
                    let at = *positions.entry(term).or_insert_with(|| {
                        leaves.push((Vec::new(), term));
                        leaves.len() - 1
                    });
                    leaves[at].0.push(range);
                }
            }
        }
        leaves
    }

    /// A pattern for these constructors that names no field.
    pub(super) fn alternatives(
        &self,
        coding: &DataType,
        constructors: impl IntoIterator<Item = usize>,
    ) -> String {
        let bare = |at: usize| match (kind(coding), coding.constructors()[at].1) {
            (Kind::List, 0) => "[]".into(),
            (Kind::List, _) => "_ :: _".into(),
            (_, 0) => self.constructor(coding, at),
            _ => self.constructor(coding, at) + " _",
        };
        Vec::from_iter(constructors.into_iter().map(bare)).join(" | ")
    }

    /// `pattern -> body`
    pub(super) fn case(&mut self, Case { coding, value, ranges, body, level }: Case) -> Vec<Piece> {
        let constructors = Vec::from_iter(ranges.into_iter().flatten());
        let fields = |at: usize| coding.constructors()[at].1;
        let (pattern, leave) = match constructors[..] {
            [] => (word("_"), None),
            [at] if (1..=MOST_FIELDS).contains(&fields(at)) => {
                let pattern = self.enter_case(value, &coding, at);
                (Piece::Header(Header::Case(pattern)), Some(Piece::LeaveCase))
            }
            _ => (word(self.alternatives(&coding, constructors)), None),
        };
        let case = [Piece::Token(Token::Open), pattern, word(" -> "), Piece::Term(body, level)];
        case.into_iter().chain([Piece::Token(Token::Close)]).chain(leave).collect()
    }
}
