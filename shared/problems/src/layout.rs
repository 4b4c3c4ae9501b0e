use serde::{Deserialize, Serialize};

use crate::Picture;
use crate::flatzinc::Outputs;

/// What the reported values of a solution mean to people. Stored with jobs, so names and fields never change.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Layout {
    /// The values in a row.
    List,
    /// The places, from 1, of the copies of the item 1, then of those of 2, and so on.
    Places { copies: usize },
    /// The cells of a square, row by row.
    Square,
    /// The column, from 1, of the one piece in each row.
    Board,
    /// The distances between marks, those from the first mark leading.
    Ruler { marks: usize },
    /// The home and away team of each period of each week.
    Tournament { periods: usize },
    /// The output variables of a FlatZinc file.
    FlatZinc(Outputs),
}

impl Layout {
    /// Draws the reported values of a solution. Values that do not fit the layout are drawn as a list.
    pub fn draw(&self, values: &[i64]) -> Picture {
        let picture = match *self {
            Self::List => None,
            Self::FlatZinc(ref outputs) => {
                Some(Picture::Text { text: outputs.assignments(values).trim_end().into() })
            }
            Self::Places { copies } => sequence(values, copies),
            Self::Square => square(values),
            Self::Board => indexes(values).map(|columns| Picture::Board { columns }),
            Self::Ruler { marks } => ruler(values, marks),
            Self::Tournament { periods } => tournament(values, periods),
        };
        picture.unwrap_or_else(|| Picture::Sequence { items: values.to_vec() })
    }
}

/// Turns places from 1 into indexes below their number.
fn indexes(places: &[i64]) -> Option<Vec<usize>> {
    let index = |&place: &i64| usize::try_from(place).ok()?.checked_sub(1).filter(|&i| i < places.len());
    places.iter().map(index).collect()
}

fn sequence(places: &[i64], copies: usize) -> Option<Picture> {
    let mut items = vec![0; places.len()];
    for (copy, index) in indexes(places)?.into_iter().enumerate() {
        items[index] = copy.checked_div(copies)? as i64 + 1;
    }
    Some(Picture::Sequence { items })
}

fn square(cells: &[i64]) -> Option<Picture> {
    let order = cells.len().isqrt();
    (order > 0 && order * order == cells.len()).then(|| Picture::Grid {
        rows: cells.chunks(order).map(|row| row.iter().map(i64::to_string).collect()).collect(),
        row_labels: Vec::new(),
        column_labels: Vec::new(),
    })
}

fn ruler(distances: &[i64], marks: usize) -> Option<Picture> {
    Some(Picture::Ruler { marks: [&[0], distances.get(..marks.checked_sub(1)?)?].concat() })
}

fn tournament(slots: &[i64], periods: usize) -> Option<Picture> {
    let games: Vec<String> = slots.chunks_exact(2).map(|game| format!("{} v {}", game[0], game[1])).collect();
    let weeks = games.len().checked_div(periods)?;
    let labels = |word: &str, count: usize| (1..=count).map(|number| format!("{word} {number}")).collect();
    (weeks > 0 && 2 * weeks * periods == slots.len()).then(|| Picture::Grid {
        rows: games.chunks(periods).map(<[String]>::to_vec).collect(),
        row_labels: labels("week", weeks),
        column_labels: labels("period", periods),
    })
}
