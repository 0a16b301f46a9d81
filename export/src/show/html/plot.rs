//! Draws measured runs against the certified bound, as SVG and as a table.

use dlpcf_kernel::Sort;

use super::escaped;
use crate::Summary;
use crate::data::Datum;
use crate::notation::Notation;
use crate::show::measure::{Point, Series};
use crate::show::valuation::written;

const WIDTH: f64 = 340.0;
const HEIGHT: f64 = 230.0;
const LEFT: f64 = 50.0;
const RIGHT: f64 = WIDTH - 14.0;
const TOP: f64 = 26.0;
const BOTTOM: f64 = HEIGHT - 42.0;

/// The scale is logarithmic if the last bound is this many times the middle one.
const STEEP: f64 = 50.0;

/// The characters of data in a table.
const LONGEST_CELL: usize = 120;

const LEGEND: &str = "<p class=\"legend\"><span class=\"bound\"></span> certified bound \
    <span class=\"run\"></span> measured run</p>";

/// `series` is absent if no input meets the conditions.
pub(super) fn figure(notation: &Notation, theorem: &Summary, series: Option<&[Series]>) -> String {
    let body = match series {
        _ if theorem.promise.is_none() => {
            note("It is not first-order, so there is no run to measure.")
        }
        None => note("No input that meets its conditions was found, so nothing was run."),
        Some([]) => note("Its runs or its bound take too long to evaluate here."),
        Some(series) if series.iter().all(|it| it.points.len() == 1) => {
            table(notation, theorem, series)
        }
        Some(series) => format!(
            "{LEGEND}<div class=\"plots\">\n{}</div>\n<details><summary>The figures</summary>{}</details>",
            String::from_iter(series.iter().map(svg)),
            table(notation, theorem, series)
        ),
    };
    let name = escaped(&notation.variable(Sort::Program, &theorem.name));
    format!("<figure>\n<figcaption><code>{name}</code></figcaption>\n{body}\n</figure>\n")
}

fn note(text: &str) -> String {
    format!("<p class=\"note\">{text}</p>")
}

fn table(notation: &Notation, theorem: &Summary, series: &[Series]) -> String {
    let measured = ["measured result", "certified result", "measured weight", "certified bound"];
    let params = theorem.params.iter().map(|name| escaped(&notation.variable(Sort::Index, name)));
    let titles = params.chain(measured.map(String::from));
    let mut html =
        format!("<table>\n<tr><th>{}</th></tr>\n", Vec::from_iter(titles).join("</th><th>"));
    let cell = |value: &Datum| escaped(&written(value, LONGEST_CELL));
    for Point { inputs, low, high, bound, run, .. } in series.iter().flat_map(|it| &it.points) {
        let range = if low == high { cell(low) } else { format!("{low} .. {high}") };
        let figures = [cell(&run.value), range, run.weight.to_string(), bound.to_string()];
        let cells: Vec<_> = inputs.iter().map(cell).chain(figures).collect();
        html += &format!("<tr><td>{}</td></tr>\n", cells.join("</td><td>"));
    }
    html + "</table>"
}

/// The vertical axis, from 0 or 1 up to a round number.
struct Scale {
    logarithmic: bool,
    /// In decades, if the scale is logarithmic.
    step: f64,
    ticks: u8,
}

impl Scale {
    fn over(points: &[Point]) -> Scale {
        let size =
            |point: &Point| approximately(&point.bound).max(approximately(&point.run.weight));
        let top = points.iter().map(size).fold(1.0, f64::max);
        let logarithmic = top > STEEP * size(&points[points.len() / 2]).max(20.0);
        let extent = if logarithmic { top.log10() } else { top };
        let decade = 10f64.powf((extent / 5.0).log10().floor()).max(1.0);
        let round = [1.0, 2.0, 5.0].map(|it| it * decade).into_iter().find(|it| it * 5.0 >= extent);
        let step = round.unwrap_or(10.0 * decade);
        let ticks = (1..5).find(|&ticks| f64::from(ticks) * step >= extent).unwrap_or(5);
        Scale { logarithmic, step, ticks }
    }

    fn y(&self, value: f64) -> f64 {
        let value = if self.logarithmic { value.max(1.0).log10() } else { value };
        BOTTOM - (BOTTOM - TOP) * value / (self.step * f64::from(self.ticks))
    }

    fn value(&self, tick: u8) -> f64 {
        let value = f64::from(tick) * self.step;
        if self.logarithmic { 10f64.powf(value) } else { value }
    }
}

fn svg(Series { axis, points }: &Series) -> String {
    let (scale, axis) = (Scale::over(points), escaped(axis));
    let (first, last) = (points[0].offset, points[points.len() - 1].offset);
    let x = |point: &Point| {
        LEFT + (RIGHT - LEFT) * f64::from(point.offset - first) / f64::from((last - first).max(1))
    };
    let unit =
        if scale.logarithmic { "substitution steps, log scale" } else { "substitution steps" };
    let mut svg = format!(
        "<svg viewBox=\"0 0 {WIDTH} {HEIGHT}\" role=\"img\" aria-label=\"Measured {unit} and their \
         certified bound, by {axis}\">\n<text x=\"2\" y=\"12\">{unit}</text>\n\
         <text x=\"{}\" y=\"{}\" text-anchor=\"middle\">{axis}</text>\n",
        (LEFT + RIGHT) / 2.0,
        HEIGHT - 6.0
    );
    for value in (0..=scale.ticks).map(|tick| scale.value(tick)) {
        let label = if value < 1e6 { format!("{value:.0}") } else { format!("{value:.1e}") };
        svg += &format!(
            "<path class=\"grid\" d=\"M{LEFT} {y:.1}H{RIGHT}\"/>\
             <text x=\"{}\" y=\"{y:.1}\" dy=\"4\" text-anchor=\"end\">{}</text>\n",
            LEFT - 8.0,
            label.replace(".0e", "e"),
            y = scale.y(value),
        );
    }
    let line =
        points.iter().map(|it| format!("{:.1},{:.1} ", x(it), scale.y(approximately(&it.bound))));
    svg +=
        &format!("<polyline class=\"bound\" points=\"{}\"/>\n", String::from_iter(line).trim_end());
    for (position, point) in points.iter().enumerate() {
        let (x, Point { label, bound, run, .. }) = (x(point), point);
        if position % points.len().div_ceil(5) == 0 {
            let label = label.to_string();
            let (cut, tail) = label.split_at(label.len().saturating_sub(7));
            let (y, dots) = (BOTTOM + 17.0, if cut.is_empty() { "" } else { "…" });
            svg +=
                &format!("<text x=\"{x:.1}\" y=\"{y}\" text-anchor=\"middle\">{dots}{tail}</text>");
        }
        svg += &format!(
            "<circle class=\"run\" cx=\"{x:.1}\" cy=\"{:.1}\" r=\"3.2\">\
             <title>measured {}, bound {bound}</title></circle>\n",
            scale.y(approximately(&run.weight)),
            run.weight
        );
    }
    svg + "</svg>\n"
}

/// A number too great to draw is drawn as 10^300.
fn approximately(number: &impl ToString) -> f64 {
    number.to_string().parse().map_or(1e300, |value: f64| value.min(1e300))
}
