//! Series differ in shape and dashes as well as colour, so that a plot survives grey print.

use maud::{Markup, html};

use super::distinct;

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

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Style {
    /// Picks the colour and the shape.
    mark: usize,
    dashes: usize,
}

impl Style {
    /// A style for each series. Where both vary, the dashes show the model, and the mark the heuristic.
    pub fn for_each(series: &[&str]) -> Vec<Self> {
        let parts = || series.iter().map(|name| name.split_once(", ").unwrap_or((name, "")));
        let (models, heuristics) =
            (distinct(parts().map(|part| part.0)), distinct(parts().map(|part| part.1)));
        if heuristics.len() == 1 || !(2..=DASHES.len()).contains(&models.len()) {
            return (0..series.len()).map(|mark| Self { mark, dashes: mark / COLOURS.len() }).collect();
        }
        let place = |names: &[&str], name| names.iter().position(|known| *known == name).unwrap_or(0);
        let style =
            |(model, heuristic)| Self { mark: place(&heuristics, heuristic), dashes: place(&models, model) };
        parts().map(style).collect()
    }

    /// How many styles at the start of `styles` have the same dashes.
    pub fn run_length(styles: &[Self]) -> usize {
        styles.iter().take_while(|style| style.dashes == styles[0].dashes).count()
    }

    fn colour(self) -> &'static str {
        COLOURS[self.mark % COLOURS.len()]
    }

    pub fn line(self, places: &[(f64, f64)]) -> Markup {
        let points = crate::join(places.iter().map(|(x, y)| format!("{x},{y}")), " ");
        let dashes = DASHES[self.dashes % DASHES.len()];
        html! { polyline points=(points) fill="none" stroke=(self.colour()) stroke-width="1.4" stroke-dasharray=(dashes) {} }
    }

    pub fn marker(self, (x, y): (f64, f64), is_lower_bound: bool) -> Markup {
        let fill = if is_lower_bound { "white" } else { self.colour() };
        html! {
            @if is_lower_bound {
                path d={ "M" (x) " " (y) "v-15m-3 4l3 -4l3 4" } fill="none" stroke=(self.colour()) stroke-width="1.2" {}
            }
            path d={ "M" (x) " " (y) (SHAPES[self.mark % SHAPES.len()]) } fill=(fill) stroke=(self.colour()) {}
        }
    }
}
