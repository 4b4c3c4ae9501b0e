use comfy_table::{CellAlignment, TableComponent, presets};
use serde::{Serialize, Serializer};

use super::cell::Value;
use super::{Cell, Table};
use crate::error::{Error, Result};
use crate::output::text;

impl Table {
    fn headings(&self, escape: fn(&str) -> String) -> Vec<String> {
        self.columns.iter().map(|column| escape(&column.replace('_', " "))).collect()
    }

    fn shown_rows(
        &self,
        escape: fn(&str) -> String,
        (before_best, after_best): (&'static str, &'static str),
    ) -> impl Iterator<Item = Vec<String>> {
        let show = move |cell: &Cell| match escape(cell.shown()) {
            text if cell.best => format!("{before_best}{text}{after_best}"),
            text => text,
        };
        self.rows.iter().map(move |row| row.iter().map(show).collect())
    }

    /// For each column, `right` if it holds a number.
    fn alignments<T: Copy>(&self, left: T, right: T) -> Vec<T> {
        let numeric = |column: usize| self.rows.iter().any(|row| row[column].is_number());
        (0..self.columns.len()).map(|column| if numeric(column) { right } else { left }).collect()
    }

    /// The title, the body and the notes.
    fn framed(&self, body: String, paragraph: impl Fn(&str) -> String, gap: &str) -> String {
        let title = self.title.iter().map(|title| paragraph(title));
        let notes = self.notes.iter().map(|note| paragraph(note));
        title.chain([body]).chain(notes).collect::<Vec<_>>().join(gap)
    }

    pub(super) fn terminal(&self) -> String {
        let mut table = comfy_table::Table::new();
        table.load_preset(presets::NOTHING).set_header(self.headings(text::plain));
        table.set_style(TableComponent::HeaderLines, '─').remove_style(TableComponent::VerticalLines);
        table.remove_style(TableComponent::MiddleHeaderIntersections);
        table.add_rows(self.shown_rows(text::plain, ("*", "")));
        let alignments = self.alignments(CellAlignment::Left, CellAlignment::Right);
        for (column, alignment) in table.column_iter_mut().zip(alignments) {
            let gap = if column.index == 0 { 0 } else { 2 };
            column.set_padding((gap, 0)).set_cell_alignment(alignment);
        }
        self.framed(table.trim_fmt(), text::plain, "\n")
    }

    pub(super) fn markdown(&self) -> String {
        let rule = self.alignments("---", "---:").into_iter().map(String::from).collect();
        let rows = self.shown_rows(text::markdown, ("**", "**"));
        let rows = [self.headings(text::markdown), rule].into_iter().chain(rows);
        let lines: Vec<String> = rows.map(|row| format!("| {} |", row.join(" | "))).collect();
        self.framed(lines.join("\n"), text::markdown, "\n\n")
    }

    /// A `tabular` that needs no package.
    pub(super) fn latex(&self) -> String {
        let line = |row: Vec<String>| format!("{} \\\\\n", row.join(" & "));
        let body = format!(
            "\\noindent\\begin{{tabular}}{{{}}}\n\\hline\n{}\\hline\n{}\\hline\n\\end{{tabular}}",
            self.alignments("l", "r").concat(),
            line(self.headings(text::latex)),
            self.shown_rows(text::latex, ("\\textbf{", "}")).map(line).collect::<String>(),
        );
        self.framed(body, |paragraph| format!("\\noindent {}", text::latex(paragraph)), "\n\n")
    }

    pub(super) fn csv(&self) -> Result<String> {
        let field = |cell: &Cell| match &cell.value {
            Value::Missing => String::new(),
            Value::Flag(flag) => flag.to_string(),
            Value::Integer(integer) => integer.to_string(),
            Value::Real(real) => real.to_string(),
            Value::Text(words) => text::spreadsheet(words),
        };
        let mut writer = csv::Writer::from_writer(Vec::new());
        writer
            .write_record(self.columns.iter().map(|name| text::spreadsheet(name)))
            .map_err(Error::failed)?;
        for row in &self.rows {
            writer.write_record(row.iter().map(field)).map_err(Error::failed)?;
        }
        let bytes = writer.into_inner().map_err(Error::failed)?;
        Ok(String::from_utf8_lossy(&bytes).trim_end_matches('\n').to_owned())
    }

    pub(super) fn json(&self) -> Result<String> {
        text::json(self).map_err(Error::failed)
    }
}

/// An array of objects, with their keys in the order of the columns.
impl Serialize for Table {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        serializer.collect_seq(self.rows.iter().map(|row| Record(&self.columns, row)))
    }
}

struct Record<'a>(&'a [String], &'a [Cell]);

impl Serialize for Record<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().zip(self.1.iter().map(|cell| &cell.value)))
    }
}
