//! Nodes a second over time.

use birook_proto::number::{rough, rough_duration};
use maud::{Markup, html};

use crate::web::history::{History, Series};

const WIDTH: f64 = 600.0;
const HEIGHT: f64 = 100.0;
/// The axis grows in steps of this many points, so that a young coordinator's chart is not a sliver.
const STEP: usize = 30;

pub fn render(history: &History) -> Markup {
    html! {
        h2 { "Nodes a second" }
        (chart(&history.recent))
        // Until then it would only repeat the first chart.
        @if history.day.points.len() > 2 { (chart(&history.day)) }
    }
}

fn chart(series: &Series) -> Markup {
    let peak = series.points.iter().copied().fold(0.0, f64::max);
    let slots = series.points.len().max(1).next_multiple_of(STEP);
    let span = rough_duration(slots as f64 * series.seconds_a_point());
    if peak < 1.0 {
        return html! { p.empty { "Nothing was searched in the last " (span) "." } };
    }
    let top = round_up(peak);
    let x = |age: usize| WIDTH * (1.0 - age as f64 / (slots - 1) as f64);
    let point = |(age, rate): (usize, &f64)| format!("{:.1},{:.1} ", x(age), HEIGHT * (1.0 - rate / top));
    let line: String = series.points.iter().rev().enumerate().map(point).collect();
    let area = format!("{line}{:.1},{HEIGHT} {WIDTH},{HEIGHT}", x(series.points.len() - 1));
    html! {
        div.chart role="img" aria-label={ "At most " (rough(peak)) " nodes a second in the last " (span) } {
            div.y { @for tick in [top, top / 2.0] { span { (rough(tick).replace(".0", "")) } } span { "0" } }
            svg viewBox={ "0 0 " (WIDTH) " " (HEIGHT) } preserveAspectRatio="none" {
                path.rule d={ "M0 0H" (WIDTH) "M0 " (HEIGHT / 2.0) "H" (WIDTH) "M0 " (HEIGHT) "H" (WIDTH) } {}
                polygon points=(area) {}
                polyline points=(line) {}
            }
            div.x { span { (span) " ago" } span { "now" } }
        }
    }
}

/// A round number that is at least `value`, and has a round half.
fn round_up(value: f64) -> f64 {
    let unit = 10f64.powf(value.log10().floor());
    unit * [1.0, 2.0, 3.0, 4.0, 6.0, 8.0].into_iter().find(|step| step * unit >= value).unwrap_or(10.0)
}
