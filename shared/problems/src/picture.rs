use std::fmt;

use serde::Serialize;

/// Larger boards and longer rulers would wrap in a terminal, so their text is only the numbers.
const WIDEST_BOARD: usize = 50;
const LONGEST_RULER: i64 = 100;

/// A solution as plain data to draw. `Display` draws it as text, with no final newline.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub enum Picture {
    Sequence {
        items: Vec<i64>,
    },
    /// Either list of labels may be empty.
    Grid {
        rows: Vec<Vec<String>>,
        row_labels: Vec<String>,
        column_labels: Vec<String>,
    },
    /// A square board: the column, from 0, of the one piece in each row.
    Board {
        columns: Vec<usize>,
    },
    /// Ascending from 0.
    Ruler {
        marks: Vec<i64>,
    },
    /// Lines that hold names from a user's file.
    Text {
        text: String,
    },
}

impl fmt::Display for Picture {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let lines = match self {
            Self::Sequence { items } => vec![spaced(items)],
            Self::Grid { rows, row_labels, column_labels } => grid(rows, row_labels, column_labels),
            Self::Board { columns } => board(columns),
            Self::Ruler { marks } => ruler(marks),
            Self::Text { text } => vec![text.clone()],
        };
        f.write_str(&lines.join("\n"))
    }
}

fn spaced(items: impl IntoIterator<Item = impl ToString>) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(" ")
}

fn grid(rows: &[Vec<String>], row_labels: &[String], column_labels: &[String]) -> Vec<String> {
    let gap = usize::from(!column_labels.is_empty());
    let width = rows.iter().flatten().chain(column_labels).map(String::len).max().unwrap_or(0) + gap;
    let margin = row_labels.iter().map(|label| label.len() + 1).max().unwrap_or(0);
    let line = |label: Option<&String>, cells: &[String]| {
        let cells = spaced(cells.iter().map(|cell| format!("{cell:>width$}")));
        format!("{:margin$}{cells}", label.map_or("", String::as_str))
    };
    let header = (!column_labels.is_empty()).then(|| line(None, column_labels));
    let body = rows.iter().enumerate().map(|(index, row)| line(row_labels.get(index), row));
    header.into_iter().chain(body).collect()
}

fn board(columns: &[usize]) -> Vec<String> {
    if columns.len() > WIDEST_BOARD {
        return vec![spaced(columns.iter().map(|column| column + 1))];
    }
    let row =
        |&piece: &usize| spaced((0..columns.len()).map(|column| if column == piece { '#' } else { '.' }));
    columns.iter().map(row).collect()
}

fn ruler(marks: &[i64]) -> Vec<String> {
    let tick = |place| if marks.contains(&place) { '|' } else { '-' };
    let drawn =
        marks.last().filter(|&&length| length <= LONGEST_RULER).map(|&last| (0..=last).map(tick).collect());
    [spaced(marks)].into_iter().chain(drawn).collect()
}
