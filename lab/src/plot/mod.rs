//! The plots of a sweep, as one SVG image: fails and time against size, and a cactus plot.

mod axis;
mod panel;
mod style;

use maud::{Markup, html};

use self::axis::Axis;
use self::panel::{Panel, Point};
use self::style::Style;

const LEGEND_LINE: f64 = 20.0;
/// Roughly the width of a character at the image's font size.
const CHARACTER: f64 = 7.0;

/// One cell of a sweep.
pub struct Run {
    /// Such as `langford:3,12`. Problems with the same text before the colon share a panel.
    pub problem: String,
    /// Such as `c, sd-pd`. Runs with the same text share a line.
    pub series: String,
    pub fails: u64,
    pub seconds: f64,
    /// If not, its figures are only lower bounds.
    pub finished: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Fails,
    Time,
    Cactus,
}

/// A problem's family and sizes. Files, which have no sizes, are one family.
pub fn family_and_sizes(problem: &str) -> (&str, &str) {
    let is_sizes = |sizes: &str| sizes.split(',').all(|size| size.parse::<u32>().is_ok());
    problem.split_once(':').filter(|(_, sizes)| is_sizes(sizes)).unwrap_or(("", problem))
}

pub fn svg(runs: &[Run], kinds: &[Kind]) -> String {
    let series = distinct(runs.iter().map(|run| run.series.as_str()));
    let styles = Style::for_each(&series);
    let mut panels = Vec::new();
    for family in distinct(runs.iter().map(|run| family_and_sizes(&run.problem).0)) {
        let runs: Vec<&Run> = runs.iter().filter(|run| family_and_sizes(&run.problem).0 == family).collect();
        if kinds.contains(&Kind::Fails) {
            panels.push(against_size(&runs, &series, "fails", |run| run.fails as f64));
        }
        if kinds.contains(&Kind::Time) {
            panels.push(against_size(&runs, &series, "seconds", |run| run.seconds));
        }
    }
    if kinds.contains(&Kind::Cactus) {
        panels.push(cactus(runs, &series));
    }
    let across = if panels.len() == 3 { 3 } else { panels.len().clamp(1, 2) };
    let width = across as f64 * panel::WIDTH;
    let legend_top = panels.len().div_ceil(across) as f64 * panel::HEIGHT;
    let has_bounds =
        panels.iter().flat_map(|panel| panel.lines.iter().flatten()).any(|point| point.is_lower_bound);
    let (legend, legend_height) = legend(&series, &styles, has_bounds, width);
    let height = legend_top + legend_height;
    let image = html! {
        svg xmlns="http://www.w3.org/2000/svg" width=(width) height=(height) viewBox={ "0 0 " (width) " " (height) }
            font-family="Helvetica, Arial, DejaVu Sans, sans-serif" font-size="13" {
            title { "birook sweep" }
            rect width="100%" height="100%" fill="white" {}
            @for (nth, panel) in panels.iter().enumerate() {
                (moved((nth % across) as f64 * panel::WIDTH, (nth / across) as f64 * panel::HEIGHT, panel.draw(&styles)))
            }
            (moved(0.0, legend_top, legend))
        }
    };
    // XML has no way to write these characters.
    image.into_string().replace(|c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}'), "\u{fffd}")
        + "\n"
}

fn against_size(runs: &[&Run], series: &[&str], quantity: &str, measure: fn(&Run) -> f64) -> Panel {
    let problems = distinct(runs.iter().map(|run| run.problem.as_str()));
    let (x, places) = size_axis(&problems);
    let line = |name: &&str| {
        let point = |(problem, &x): (&&str, &f64)| {
            let run = runs.iter().find(|run| run.series == *name && run.problem == *problem)?;
            Some(Point { x, y: measure(run), is_lower_bound: !run.finished })
        };
        let mut points: Vec<Point> = problems.iter().zip(&places).filter_map(point).collect();
        points.sort_by(|a, b| a.x.total_cmp(&b.x));
        points
    };
    Panel::new(x, quantity, series.iter().map(line).collect())
}

/// The axis, and each problem's place on it: its size if just one of the sizes varies, and otherwise its turn.
fn size_axis(problems: &[&str]) -> (Axis, Vec<f64>) {
    let (families, labels): (Vec<&str>, Vec<&str>) =
        problems.iter().map(|problem| family_and_sizes(problem)).unzip();
    let sizes: Vec<Vec<&str>> = labels.iter().map(|label| label.split(',').collect()).collect();
    let (family, mut pattern) = (families[0], sizes[0].clone());
    let varying: Vec<usize> =
        (0..pattern.len()).filter(|&nth| sizes.iter().any(|of| of.get(nth) != Some(&pattern[nth]))).collect();
    match varying[..] {
        [nth] if !family.is_empty() && sizes.iter().all(|of| of.len() == pattern.len()) => {
            pattern[nth] = "n";
            let places: Vec<f64> = sizes.iter().map(|of| of[nth].parse().unwrap_or(0.0)).collect();
            let ticks = places.iter().map(|&place| (place, place.to_string())).collect();
            (Axis::linear(format!("n, in {family}:{}", pattern.join(",")), ticks), places)
        }
        _ => {
            let places: Vec<f64> = (0..problems.len()).map(|turn| turn as f64).collect();
            let ticks = places.iter().zip(labels).map(|(&place, label)| (place, shortened(label))).collect();
            (Axis::linear(if family.is_empty() { "file" } else { family }.into(), ticks), places)
        }
    }
}

/// For each series, how many problems it solves if each may take a given time.
fn cactus(runs: &[Run], series: &[&str]) -> Panel {
    let line = |name: &&str| {
        let solved = runs.iter().filter(|run| run.series == *name && run.finished);
        let mut seconds: Vec<f64> = solved.map(|run| run.seconds).collect();
        seconds.sort_by(f64::total_cmp);
        (1..).zip(seconds).map(|(count, y)| Point { x: f64::from(count), y, is_lower_bound: false }).collect()
    };
    let problems = distinct(runs.iter().map(|run| run.problem.as_str())).len();
    let ticks = (1..=problems).map(|count| (count as f64, count.to_string())).collect();
    Panel::new(
        Axis::linear("problems solved".into(), ticks),
        "seconds allowed for each",
        series.iter().map(line).collect(),
    )
}

/// The legend and its height. Each model has a row, if there is room.
fn legend(series: &[&str], styles: &[Style], has_bounds: bool, width: f64) -> (Markup, f64) {
    let longest = series.iter().map(|name| name.chars().count()).max().unwrap_or(0);
    let column = 56.0 + CHARACTER * longest as f64;
    let across = ((width / column) as usize).min(Style::run_length(styles)).max(1);
    let down = series.len().div_ceil(across);
    let left = ((width - across as f64 * column) / 2.0).max(0.0) + 8.0;
    let line = |nth: usize| (nth as f64 + 0.5) * LEGEND_LINE;
    let markup = html! {
        @for (nth, name) in series.iter().enumerate() {
            (moved(left + (nth % across) as f64 * column, line(nth / across), html! {
                (styles[nth].line(&[(0.0, 0.0), (34.0, 0.0)]))
                (styles[nth].marker((17.0, 0.0), false))
                text x="40" y="4" { (name) }
            }))
        }
        @if has_bounds {
            text x=(width / 2.0) y=(line(down) + 4.0) text-anchor="middle" font-size="12" {
                "A hollow mark with an arrow is a lower bound: the run was stopped."
            }
        }
    };
    (markup, line(down + usize::from(has_bounds)))
}

fn moved(x: f64, y: f64, content: Markup) -> Markup {
    html! { g transform=(format!("translate({x:.1} {y:.1})")) { (content) } }
}

/// Keeps the end of a long name, which is where files differ.
fn shortened(label: &str) -> String {
    const LONGEST: usize = 14;
    match label.char_indices().rev().nth(LONGEST - 1) {
        Some((start, _)) if start > 0 => format!("…{}", &label[start..]),
        _ => label.into(),
    }
}

fn distinct<'a>(names: impl Iterator<Item = &'a str>) -> Vec<&'a str> {
    let mut seen = std::collections::HashSet::new();
    names.filter(|name| seen.insert(*name)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    const ALL: [Kind; 3] = [Kind::Fails, Kind::Time, Kind::Cactus];

    fn run(problem: &str, fails: u64, finished: bool) -> Run {
        Run {
            problem: problem.into(),
            series: "c, sd-p".into(),
            fails,
            seconds: fails as f64 / 1e6,
            finished,
        }
    }

    #[test]
    fn names_stay_text() {
        let image = svg(&[run("<b>&\u{1b}.fzn", 5, true)], &ALL);
        assert!(image.contains("&lt;b&gt;&amp;\u{fffd}.fzn") && !image.contains("<b>"));
    }

    #[test]
    fn odd_figures_give_finite_coordinates() {
        let cases = [
            vec![],
            vec![run("queens:1", 0, true)],
            vec![run("queens:4", 0, false), run("queens:9", u64::MAX, false)],
        ];
        for runs in cases {
            let image = svg(&runs, &ALL);
            assert!(!image.contains("NaN") && !image.contains("inf"), "{image}");
            assert_eq!(image.contains("lower bound"), runs.iter().any(|run| !run.finished));
        }
    }

    #[test]
    fn no_two_series_look_alike() {
        for (models, heuristics) in [(1, 7), (2, 6), (4, 10), (11, 1), (11, 7)] {
            let names: Vec<String> =
                (0..models * heuristics).map(|n| format!("{}, {}", n / heuristics, n % heuristics)).collect();
            let styles = Style::for_each(&names.iter().map(String::as_str).collect::<Vec<_>>());
            let look = |style: &Style| {
                style.line(&[]).into_string() + &style.marker((0.0, 0.0), false).into_string()
            };
            assert_eq!(styles.iter().map(look).collect::<std::collections::HashSet<_>>().len(), names.len());
        }
    }

    #[test]
    fn the_size_is_the_number_that_varies() {
        let (axis, places) = size_axis(&["langford:3,9", "langford:3,12"]);
        assert_eq!((axis.title.as_str(), places), ("n, in langford:3,n", vec![9.0, 12.0]));
        let (axis, places) = size_axis(&["golomb:7,25", "golomb:8,34"]);
        assert_eq!((axis.title.as_str(), places), ("golomb", vec![0.0, 1.0]));
    }
}
