//! Cuts a derivation into parts that each fit a page. Lengths are in ems.

/// The width of a page, in the font of the trees.
const WIDTH: f64 = 86.0;

/// Less than half a page, so that a tree's side conditions and definitions stay near it.
const HEIGHT: f64 = 22.0;

/// The space that `bussproofs` leaves between premises, and at each end of a formula.
const GAP: f64 = 1.8;
const PADDING: f64 = 0.5;

/// A step, as the cutting sees it.
#[derive(Default)]
pub(super) struct Shape {
    pub premises: Vec<usize>,
    pub width: f64,
    pub height: f64,
    pub label: f64,
}

/// The extent of a tree, and the ends of its conclusion in that.
#[derive(Clone, Copy, Default)]
struct Extent {
    width: f64,
    height: f64,
    start: f64,
    end: f64,
}

/// The name of a part, where it is a premise.
const REFERENCE: Extent = Extent { width: 4.0, height: 1.5, start: 0.0, end: 4.0 };

/// Which steps start a part. Each step comes after its premises, and `roots` start one anyway.
pub(super) fn cut(shapes: &[Shape], roots: &[usize]) -> Vec<bool> {
    let (mut starts, mut used) = (vec![false; shapes.len()], vec![false; shapes.len()]);
    roots.iter().for_each(|&root| starts[root] = true);
    // A step that is used twice is shown once.
    for &premise in shapes.iter().flat_map(|shape| &shape.premises) {
        let again = std::mem::replace(&mut used[premise], true);
        starts[premise] |= again && !shapes[premise].premises.is_empty();
    }
    let mut extents: Vec<Extent> = Vec::new();
    for shape in shapes {
        let extent = loop {
            let above =
                shape.premises.iter().map(|&it| if starts[it] { REFERENCE } else { extents[it] });
            let extent = shape.under(&Vec::from_iter(above));
            let size = |&at: &usize| {
                if extent.width > WIDTH { extents[at].width } else { extents[at].height }
            };
            let inline = shape.premises.iter().copied().filter(|&premise| !starts[premise]);
            match inline.max_by(|a, b| size(a).total_cmp(&size(b))) {
                Some(largest) if extent.width > WIDTH || extent.height > HEIGHT => {
                    starts[largest] = true
                }
                _ => break extent,
            }
        };
        extents.push(extent);
    }
    starts
}

impl Shape {
    /// The conclusion is centred under the conclusions of the premises, not under their trees.
    fn under(&self, premises: &[Extent]) -> Extent {
        let mut row = premises.first().copied().unwrap_or_default();
        for next in premises.iter().skip(1) {
            row.end = row.width + GAP + next.end;
            row.width += GAP + next.width;
            row.height = row.height.max(next.height);
        }
        let (middle, half) = ((row.start + row.end) / 2.0, self.width / 2.0 + PADDING);
        let left = (middle - half).min(0.0);
        let right = row.width.max(row.end.max(middle + half) + self.label);
        let (start, end) = (middle - half - left, middle + half - left);
        Extent { width: right - left, height: row.height + self.height, start, end }
    }
}
