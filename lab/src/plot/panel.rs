//! One frame, with a line for each series on a logarithmic scale.

use maud::{Markup, html};

use super::CHARACTER;
use super::axis::{Axis, Label};
use super::style::Style;

pub const WIDTH: f64 = 380.0;
pub const HEIGHT: f64 = 330.0;
const LEFT: f64 = 64.0;
const RIGHT: f64 = WIDTH - 14.0;
const TOP: f64 = 20.0;
const BOTTOM: f64 = HEIGHT - 54.0;

pub struct Point {
    pub x: f64,
    pub y: f64,
    pub is_lower_bound: bool,
}

pub struct Panel {
    x: Axis,
    y: Axis,
    /// One for each series of the image, in the legend's order.
    pub lines: Vec<Vec<Point>>,
}

impl Panel {
    pub fn new(x: Axis, quantity: &str, lines: Vec<Vec<Point>>) -> Self {
        let numbers: Vec<f64> = lines.iter().flatten().map(|point| point.y).collect();
        Self { x, y: Axis::logarithmic(quantity.into(), &numbers), lines }
    }

    pub fn draw(&self, styles: &[Style]) -> Markup {
        let place = |point: &Point| (across(self.x.share(point.x)), up(self.y.share(point.y)));
        html! {
            (self.draw_y_axis())
            (self.draw_x_axis())
            rect x=(LEFT) y=(TOP) width=(RIGHT - LEFT) height=(BOTTOM - TOP) fill="none" stroke="black" {}
            @for (style, points) in styles.iter().zip(&self.lines) {
                (style.line(&points.iter().map(place).collect::<Vec<_>>()))
                @for point in points { (style.marker(place(point), point.is_lower_bound)) }
            }
        }
    }

    fn draw_y_axis(&self) -> Markup {
        html! {
            @for (share, label) in &self.y.ticks {
                @let y = up(*share);
                @if let Label::Minor = label {
                    path d={ "M" (LEFT) " " (y) "h-2.5" } stroke="black" stroke-width="0.6" {}
                } @else {
                    path d={ "M" (LEFT) " " (y) "H" (RIGHT) } stroke="#dddddd" {}
                    path d={ "M" (LEFT) " " (y) "h-5" } stroke="black" {}
                    text x=(LEFT - 8.0) y=(y + 4.0) text-anchor="end" { (written(label)) }
                }
            }
            text transform={ "translate(18 " (up(0.5)) ") rotate(-90)" } text-anchor="middle" { (self.y.title) }
        }
    }

    fn draw_x_axis(&self) -> Markup {
        let width = |label: &Label| if let Label::Text(text) = label { text.chars().count() } else { 0 };
        let needed =
            CHARACTER * self.x.ticks.iter().map(|tick| width(&tick.1)).max().unwrap_or(0) as f64 + 8.0;
        // A label is left out where it would touch the one before.
        let mut last = f64::NEG_INFINITY;
        let mut has_room = |x: f64| (x - last >= needed).then(|| last = x).is_some();
        html! {
            @for (share, label) in &self.x.ticks {
                @let x = across(*share);
                @if has_room(x) {
                    path d={ "M" (x) " " (BOTTOM) "v5" } stroke="black" {}
                    text x=(x.min(WIDTH - needed / 2.0)) y=(BOTTOM + 19.0) text-anchor="middle" { (written(label)) }
                } @else {
                    path d={ "M" (x) " " (BOTTOM) "v2.5" } stroke="black" stroke-width="0.6" {}
                }
            }
            text x=(across(0.5)) y=(BOTTOM + 39.0) text-anchor="middle" { (self.x.title) }
        }
    }
}

fn written(label: &Label) -> Markup {
    html! {
        @match label {
            Label::Text(text) => (text),
            Label::PowerOfTen(power) => { "10" tspan dy="-6" font-size="10" { (power.to_string().replace('-', "−")) } },
            Label::Minor => {},
        }
    }
}

fn across(share: f64) -> f64 {
    tenths(LEFT + share * (RIGHT - LEFT))
}

fn up(share: f64) -> f64 {
    tenths(BOTTOM - share * (BOTTOM - TOP))
}

fn tenths(length: f64) -> f64 {
    (length * 10.0).round() / 10.0
}
