//! Solutions in the text form that MiniZinc reads back.

use std::fmt::Write;

use serde::{Deserialize, Serialize};

/// Starts each comment line that carries the output model. So one file holds all that a job needs.
const OUTPUT_MODEL_MARK: &str = "%ozn ";

/// What a FlatZinc file prints. The items take the reported values in order.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Outputs {
    pub items: Vec<Output>,
    /// The `.ozn` text with which `minizinc` turns the items into the model's own output.
    pub output_model: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Output {
    pub name: String,
    /// The index range of each dimension; none for a single variable.
    pub dimensions: Vec<(i64, i64)>,
    pub boolean: bool,
}

impl Output {
    /// The number of values.
    pub(super) fn size(&self) -> usize {
        let length =
            |&(first, last): &(i64, i64)| last.saturating_sub(first).saturating_add(1).max(0) as usize;
        self.dimensions.iter().map(length).fold(1, usize::saturating_mul)
    }
}

impl Outputs {
    /// One line `name = value;` for each item.
    pub fn assignments(&self, reported: &[i64]) -> String {
        let mut values = reported.iter();
        let mut text = String::new();
        for item in &self.items {
            let show = |&value: &i64| if item.boolean { (value != 0).to_string() } else { value.to_string() };
            let shown = values.by_ref().take(item.size()).map(show).collect::<Vec<_>>().join(", ");
            let ranges: Vec<_> =
                item.dimensions.iter().map(|(first, last)| format!("{first}..{last}")).collect();
            // Writing to a string cannot fail.
            let _ = match ranges.len() {
                0 => writeln!(text, "{} = {shown};", item.name),
                rank => writeln!(text, "{} = array{rank}d({}, [{shown}]);", item.name, ranges.join(", ")),
            };
        }
        text
    }
}

/// Appends the `.ozn` text to its FlatZinc as comments, where [`read`](super::read) finds it.
pub fn attach_output_model(flatzinc: &mut Vec<u8>, output_model: &str) {
    for line in output_model.split('\n') {
        flatzinc.extend(format!("\n{OUTPUT_MODEL_MARK}{line}").bytes());
    }
}

pub(super) fn attached_output_model(text: &str) -> Option<String> {
    let lines: Vec<_> = text.lines().filter_map(|line| line.strip_prefix(OUTPUT_MODEL_MARK)).collect();
    (!lines.is_empty()).then(|| lines.join("\n"))
}
