//! Series differ in shape and dashes as well as colour, so that a plot survives grey print.

use maud::{Markup, html};

/// Okabe and Ito's palette for colour-blind readers, less its yellow.
const COLOURS: [&str; 7] = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000"];
const DASHES: [&str; 4] = ["none", "6 3", "2 2", "8 3 2 3"];
/// A circle, a square, a diamond, and triangles that point up, down and left.
const SHAPES: [&str; 6] = [
    "m-3.5 0a3.5 3.5 0 1 0 7 0a3.5 3.5 0 1 0-7 0z",
    "m-3 -3h6v6h-6z",
    "m0 -4.5l4 4.5l-4 4.5l-4 -4.5z",
    "m0 -4.5l4 7.5h-8z",
    "m0 4.5l4 -7.5h-8z",
    "m-4.5 0l7.5 4v-8z",
];

/// The look of the series with this number.
#[derive(Clone, Copy)]
pub struct Style(pub usize);

impl Style {
    fn colour(self) -> &'static str {
        COLOURS[self.0 % COLOURS.len()]
    }

    pub fn line(self, places: &[(f64, f64)]) -> Markup {
        let points = crate::join(places.iter().map(|(x, y)| format!("{x},{y}")), " ");
        let dashes = DASHES[self.0 / COLOURS.len() % DASHES.len()];
        html! { polyline points=(points) fill="none" stroke=(self.colour()) stroke-width="1.4" stroke-dasharray=(dashes) {} }
    }

    pub fn marker(self, (x, y): (f64, f64), is_lower_bound: bool) -> Markup {
        let fill = if is_lower_bound { "white" } else { self.colour() };
        html! {
            @if is_lower_bound {
                path d={ "M" (x) " " (y) "v-15m-3 4l3 -4l3 4" } fill="none" stroke=(self.colour()) stroke-width="1.2" {}
            }
            path d={ "M" (x) " " (y) (SHAPES[self.0 % SHAPES.len()]) } fill=(fill) stroke=(self.colour()) {}
        }
    }
}
