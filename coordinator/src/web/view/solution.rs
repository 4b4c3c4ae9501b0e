//! A solution drawn as a sequence, a grid, a board or a ruler, or as a file's own text.

use birook_problems::Picture;
use birook_proto::number::count;
use maud::{Markup, html};

/// A file's solution may have a million values.
const CELLS_SHOWN: usize = 1000;
const BYTES_SHOWN: usize = 8000;
const TINTS: i64 = 8;

pub fn render(picture: &Picture) -> Markup {
    match picture {
        Picture::Sequence { items } => sequence(items),
        Picture::Grid { rows, row_labels, column_labels } => grid(rows, row_labels, column_labels),
        Picture::Board { columns } => board(columns),
        Picture::Ruler { marks } => ruler(marks),
        Picture::Text { text } => lines(text),
    }
}

/// Equal values share a tint, which shows a Langford sequence's pairs and a Latin square's pattern.
fn tint(value: i64) -> String {
    format!("tint{}", value.rem_euclid(TINTS))
}

fn omitted(hidden: usize, what: &str) -> Markup {
    html! {
        @if hidden > 0 { p.muted { (count(hidden as u64)) " more " (what) ": " code { "birook status" } " prints all." } }
    }
}

fn sequence(items: &[i64]) -> Markup {
    html! {
        ol.sequence { @for &item in items.iter().take(CELLS_SHOWN) { li class=(tint(item)) { (item) } } }
        (omitted(items.len().saturating_sub(CELLS_SHOWN), "values"))
    }
}

fn lines(text: &str) -> Markup {
    let (shown, hidden) = text.split_at(text.floor_char_boundary(BYTES_SHOWN));
    html! { pre { (shown) } (omitted(hidden.chars().count(), "characters")) }
}

fn grid(rows: &[Vec<String>], row_labels: &[String], column_labels: &[String]) -> Markup {
    let shown = CELLS_SHOWN.div_ceil(rows.first().map_or(1, |row| row.len().max(1)));
    html! {
        table.grid { tbody {
            @if !column_labels.is_empty() {
                tr { @if !row_labels.is_empty() { th {} } @for label in column_labels { th { (label) } } }
            }
            @for (index, row) in rows.iter().enumerate().take(shown) {
                tr {
                    @if let Some(label) = row_labels.get(index) { th { (label) } }
                    @for cell in row { td class=[cell.parse().ok().map(tint)] { (cell) } }
                }
            }
        } }
        (omitted(rows.len().saturating_sub(shown), "rows"))
    }
}

fn board(columns: &[usize]) -> Markup {
    let side = columns.len();
    html! {
        svg.board viewBox={ "0 0 " (side) " " (side) } width=((24 * side).clamp(120, 480)) role="img"
            aria-label="The piece in each row of the board" {
            pattern #squares width="2" height="2" patternUnits="userSpaceOnUse" {
                path d="M1 0h1v1H1zM0 1h1v1H0z" {}
            }
            rect width=(side) height=(side) fill="url(#squares)" {}
            @for (row, column) in columns.iter().enumerate() {
                circle cx={ (column) ".5" } cy={ (row) ".5" } r="0.34" {
                    title { "row " (row + 1) ", column " (column + 1) }
                }
            }
        }
    }
}

fn ruler(marks: &[i64]) -> Markup {
    let length = marks.last().map_or(1.0, |&last| last.max(1) as f64);
    let place = |mark: i64| format!("{:.2}%", 3.0 + 94.0 * mark as f64 / length);
    html! {
        svg.ruler role="img" aria-label="The marks of the ruler" {
            rect x="3%" y="34" width="94%" height="14" {}
            @for (index, &mark) in marks.iter().enumerate() {
                // Neighbours may be one unit apart, so their numbers take turns above and below.
                @let (from, to, baseline) = if index % 2 == 0 { (24, 48, 19) } else { (34, 58, 72) };
                line x1=(place(mark)) x2=(place(mark)) y1=(from) y2=(to) {}
                text x=(place(mark)) y=(baseline) { (mark) }
            }
        }
    }
}
