//! One cell of a table, and how our run of it compares.

use birook_client::Report;
use birook_lab::tables::{Column, Figures, PaperTable, Row};

pub struct Entry<'a> {
    pub table: &'a PaperTable,
    pub row: &'a Row,
    pub column: &'a Column,
    pub figures: Figures,
    pub report: Option<Report>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// The paper's count.
    Same,
    /// The reference count, which for a known reason is not the paper's.
    Differs,
    /// A count where the paper has a dash.
    New,
    /// Not the reference count: a fault of ours.
    Unexpected,
    Unfinished,
    NotRun,
}

impl<'a> Entry<'a> {
    /// The cells of a table, row by row, none of them run.
    pub fn all_of(table: &'a PaperTable) -> Vec<Self> {
        let cells = |row: &'a Row| {
            let figures = table.columns.iter().zip(&row.figures);
            figures.map(move |(column, &figures)| Self { table, row, column, figures, report: None })
        };
        table.rows.iter().flat_map(cells).collect()
    }

    /// `None` if there is no reference count, or no final count of ours.
    pub fn matches_reference(&self) -> Option<bool> {
        let ours = &self.report.as_ref().filter(|report| report.complete)?.statistics;
        Some((ours.fails, ours.solutions) == (self.figures.reference?, self.column.solutions))
    }

    pub fn verdict(&self) -> Verdict {
        match (&self.report, self.figures.paper) {
            (None, _) => Verdict::NotRun,
            (Some(report), _) if !report.complete => Verdict::Unfinished,
            _ if self.matches_reference() == Some(false) => Verdict::Unexpected,
            (_, None) => Verdict::New,
            (Some(report), Some((fails, _))) if report.statistics.fails == fails => Verdict::Same,
            _ => Verdict::Differs,
        }
    }

    /// Why the cell does not show the paper's count.
    pub fn reason(&self) -> Option<&'static str> {
        match self.verdict() {
            Verdict::Same => None,
            Verdict::Differs => self.table.reason(),
            Verdict::New => Some("The paper's run did not end within an hour."),
            Verdict::Unexpected => {
                Some("Not the reference count of fails and solutions, for no known reason.")
            }
            Verdict::Unfinished => Some("Unfinished: the count so far, when the run was stopped."),
            Verdict::NotRun if self.figures.reference.is_none() => {
                Some("The paper gave up after an hour, and this may take as long; --dashes runs it.")
            }
            Verdict::NotRun => Some("Above --max-fails, or not reached."),
        }
    }
}

impl Verdict {
    pub fn name(self) -> &'static str {
        ["same", "differs", "new", "unexpected", "unfinished", "not-run"][self as usize]
    }

    /// What stands before the count.
    pub fn mark(self) -> &'static str {
        ["", "†", "‡", "!", ">", "not run"][self as usize]
    }
}
