//! One table, in five formats.

mod cell;
mod render;

pub use self::cell::Cell;
use crate::error::Result;
use crate::output;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    #[default]
    Table,
    Csv,
    Json,
    Markdown,
    Latex,
}

impl Format {
    /// Whether a program reads it, and so wants one record a row and every column.
    pub fn is_data(self) -> bool {
        matches!(self, Self::Csv | Self::Json)
    }
}

#[derive(Clone, Debug, Default)]
pub struct Table {
    /// The CSV header and JSON keys. People see spaces for the underscores.
    columns: Vec<String>,
    rows: Vec<Vec<Cell>>,
    title: Option<String>,
    notes: Vec<String>,
}

impl Table {
    pub fn new(columns: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { columns: columns.into_iter().map(Into::into).collect(), ..Self::default() }
    }

    /// Adds a row; a short one ends in empty cells.
    pub fn row(&mut self, cells: impl IntoIterator<Item = Cell>) {
        let padded = cells.into_iter().chain(std::iter::repeat(Cell::default()));
        self.rows.push(padded.take(self.columns.len()).collect());
    }

    /// A line above the table, left out of CSV and JSON.
    pub fn title(&mut self, title: impl Into<String>) {
        self.title = Some(title.into());
    }

    /// A line below the table, left out of CSV and JSON.
    pub fn note(&mut self, note: impl Into<String>) {
        self.notes.push(note.into());
    }

    pub fn print(&self, format: Format) -> Result {
        output::line(self.render(format)?)
    }

    /// The table with no final line break. JSON is an array with an object for each row.
    pub fn render(&self, format: Format) -> Result<String> {
        Ok(match format {
            Format::Table => self.terminal(),
            Format::Csv => self.csv()?,
            Format::Json => self.json()?,
            Format::Markdown => self.markdown(),
            Format::Latex => self.latex(),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn rendered(format: Format) -> String {
        let mut table = Table::new(["name", "fails", "cpu_seconds"]);
        table.row(["=a|b_\u{1b}".into(), Cell::from(846_851u64).best(true), Cell::real(0.256, 1)]);
        table.row(["x,\"y".into(), Cell::from(-7i64).shown_as(">7")]);
        table.note("100% done");
        table.render(format).unwrap()
    }

    #[test]
    fn programs_get_bare_values() {
        assert_eq!(
            rendered(Format::Csv),
            "name,fails,cpu_seconds\n'=a|b_\\u{1b},846851,0.256\n\"x,\"\"y\",-7,"
        );
        assert_eq!(
            rendered(Format::Json),
            r#"[{"name":"=a|b_\u001b","fails":846851,"cpu_seconds":0.256},{"name":"x,\"y","fails":-7,"cpu_seconds":null}]"#
        );
    }

    #[test]
    fn people_get_marked_and_escaped_values() {
        let terminal = rendered(Format::Table);
        assert!(terminal.contains("=a|b_\\u{1b}  *846,851          0.3"), "{terminal}");
        assert!(rendered(Format::Markdown).contains(r"| =a\|b\_\\u{1b} | **846,851** | 0.3 |"));
        let latex = rendered(Format::Latex);
        assert!(latex.contains("{lrr}") && latex.contains(r"& \textbf{846,851} & 0.3 \\"), "{latex}");
        assert!(latex.contains(r"100\% done"));
    }
}
