//! The paper's Tables 3 to 13, as data to compare with. No count here is ever shown as ours.

use birook_solver::{Formulation, Heuristic};

use crate::{LabError, Result};

pub const NUMBERS: std::ops::RangeInclusive<u8> = 3..=13;

pub struct PaperTable {
    pub number: u8,
    /// How many solutions to stop at; `None` for all.
    pub limit: Option<u64>,
    pub columns: Vec<Column>,
    pub rows: Vec<Row>,
}

pub struct Column {
    /// As the catalogue spells it.
    pub problem: &'static str,
    /// How many solutions the table's goal finds.
    pub solutions: u64,
}

pub struct Row {
    pub model: Formulation,
    pub heuristic: Heuristic,
    /// One for each column.
    pub figures: Vec<Figures>,
}

#[derive(Clone, Copy, Debug)]
pub struct Figures {
    /// Fails and seconds; `None` for the paper's dash, which means over an hour.
    pub paper: Option<(u64, f64)>,
    /// The fails that an independent solver counts under our rules, if it ran to the end.
    pub reference: Option<u64>,
}

pub fn all() -> Result<Vec<PaperTable>> {
    let mut tables: Vec<PaperTable> = Vec::new();
    for line in include_str!("figures.txt").lines().filter(|line| !line.is_empty() && !line.starts_with('#'))
    {
        let words: Vec<&str> = line.split(' ').collect();
        let read = match &words[..] {
            ["table", number, goal, columns @ ..] => {
                heading(number, goal, columns).map(|table| tables.push(table))
            }
            words => row(words).zip(tables.last_mut()).map(|(row, table)| table.rows.push(row)),
        };
        read.ok_or_else(|| LabError(format!("the built-in figures are damaged at {line:?}")))?;
    }
    Ok(tables)
}

fn heading(number: &str, goal: &str, columns: &[&'static str]) -> Option<PaperTable> {
    let column = |word: &&'static str| {
        let (problem, solutions) = word.split_once('=')?;
        Some(Column { problem, solutions: solutions.parse().ok()? })
    };
    let columns = columns.iter().map(column).collect::<Option<_>>()?;
    Some(PaperTable { number: number.parse().ok()?, limit: goal.parse().ok(), columns, rows: Vec::new() })
}

fn row(words: &[&str]) -> Option<Row> {
    let [model, heuristic, cells @ ..] = words else { return None };
    let figures = |cell: &&str| {
        let (paper, reference) = cell.split_once('=').unzip();
        let paper = match paper.unwrap_or(cell).split_once('/') {
            Some((fails, seconds)) => Some((fails.parse().ok()?, seconds.parse().ok()?)),
            None => None,
        };
        let reference = reference.map(str::parse).transpose().ok()?;
        Some(Figures { paper, reference: reference.or(paper.map(|(fails, _)| fails)) })
    };
    let figures = cells.iter().map(figures).collect::<Option<_>>()?;
    Some(Row { model: model.parse().ok()?, heuristic: heuristic.parse().ok()?, figures })
}

impl PaperTable {
    pub fn caption(&self) -> &'static str {
        match self.number {
            3 => "Langford's problem in static order, to the first solution",
            4 => "Langford's problem in static order, all solutions",
            5 => "Langford's problem, all solutions",
            6 => "QG3 quasigroups, all solutions",
            7 => "QG4 quasigroups, all solutions",
            8 => "Golomb rulers as permutations, all solutions",
            9 => "Sport scheduling with an even number of teams, to the first solution",
            10 => "Magic squares, to the second solution (the paper's caption says the first)",
            11 => "Golomb rulers as injections in static order, to the first solution",
            12 => "Golomb rulers as injections, to the first solution",
            _ => "Sport scheduling with an odd number of teams, to the first solution",
        }
    }

    /// Why a reference count of this table is not the paper's.
    pub fn reason(&self) -> Option<&'static str> {
        match self.number {
            6 | 7 => Some(
                "The paper does not say how sd2 orders values where a cell is in two permutations, and our \
                 rule comes within 2% of its counts.",
            ),
            9 | 13 => Some("The paper does not give its Sport model, so ours is another, with other counts."),
            _ => None,
        }
    }
}

impl Column {
    /// The paper's spelling, such as `L(3,9)`.
    pub fn heading(&self) -> String {
        let (name, sizes) = self.problem.split_once(':').unwrap_or((self.problem, ""));
        let name = match name {
            "langford" => "L".into(),
            "qg3" | "qg4" => name.to_uppercase(),
            _ => name[..1].to_uppercase() + &name[1..],
        };
        format!("{name}({sizes})")
    }
}

impl Row {
    /// The paper's spelling of the heuristic, such as `SD²(p+d)`.
    pub fn heuristic_symbol(&self) -> String {
        match self.heuristic.to_string().split_once('-') {
            Some((kind, views)) => {
                format!("{}({})", kind.to_uppercase().replace('2', "²"), views.replace("pd", "p+d"))
            }
            None => self.heuristic.to_string(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_table_is_whole_and_every_difference_has_a_reason() {
        let tables = all().unwrap();
        assert!(tables.iter().map(|table| table.number).eq(NUMBERS));
        let mut cells = 0;
        for table in &tables {
            for row in &table.rows {
                assert_eq!(row.figures.len(), table.columns.len());
                cells += row.figures.len();
                for figures in &row.figures {
                    let Some((paper, reference)) = figures.paper.zip(figures.reference) else { continue };
                    assert!(paper.0 == reference || table.reason().is_some());
                    if matches!(table.number, 6 | 7) {
                        assert!(paper.0.abs_diff(reference) * 50 < paper.0.max(1));
                    }
                }
            }
        }
        assert_eq!(cells, 516);
    }
}
