use serde::Serialize;

use crate::output::number;

/// One entry of a table. People see it rounded, grouped and marked; CSV and JSON get the bare value.
#[derive(Clone, Debug, Default)]
pub struct Cell {
    pub(super) value: Value,
    shown: String,
    pub(super) best: bool,
}

#[derive(Clone, Debug, Default, Serialize)]
#[serde(untagged)]
pub(super) enum Value {
    #[default]
    Missing,
    Flag(bool),
    Integer(i128),
    Real(f64),
    Text(String),
}

impl Cell {
    fn new(value: Value, shown: String) -> Self {
        Self { value, shown, best: false }
    }

    /// A number that people see with so many decimals.
    pub fn real(number: f64, decimals: usize) -> Self {
        Self::new(Value::Real(number), format!("{number:.decimals$}"))
    }

    /// Seconds, which people see in a fitting unit.
    pub fn duration(seconds: f64) -> Self {
        Self::new(Value::Real(seconds), number::duration(seconds))
    }

    /// Replaces what people see, for instance by `>1,200` for an unfinished count.
    pub fn shown_as(self, shown: impl Into<String>) -> Self {
        Self { shown: shown.into(), ..self }
    }

    /// Marks the cell as the best of its group: with a star on a terminal, otherwise in bold.
    pub fn best(self, best: bool) -> Self {
        Self { best, ..self }
    }

    /// What people see, not yet escaped.
    pub fn shown(&self) -> &str {
        &self.shown
    }

    pub(super) fn is_number(&self) -> bool {
        matches!(self.value, Value::Integer(_) | Value::Real(_))
    }
}

impl From<String> for Cell {
    fn from(text: String) -> Self {
        Self::new(Value::Text(text.clone()), text)
    }
}

impl From<&str> for Cell {
    fn from(text: &str) -> Self {
        text.to_owned().into()
    }
}

impl From<bool> for Cell {
    fn from(flag: bool) -> Self {
        Self::new(Value::Flag(flag), if flag { "yes" } else { "no" }.into())
    }
}

impl From<&serde_json::Value> for Cell {
    fn from(value: &serde_json::Value) -> Self {
        match value {
            serde_json::Value::Null => Self::default(),
            serde_json::Value::Bool(flag) => (*flag).into(),
            serde_json::Value::String(text) => text.as_str().into(),
            serde_json::Value::Number(number) => match number.as_i128() {
                Some(integer) => integer.into(),
                None => Self::real(number.as_f64().unwrap_or_default(), 2),
            },
            nested => nested.to_string().into(),
        }
    }
}

macro_rules! integer_cells {
    ($($type:ty),*) => {$(
        impl From<$type> for Cell {
            fn from(integer: $type) -> Self {
                Self::new(Value::Integer(integer as i128), number::count(integer as i128))
            }
        }
    )*};
}

integer_cells!(u32, u64, usize, i64, i128);

impl<T: Into<Cell>> From<Option<T>> for Cell {
    fn from(value: Option<T>) -> Self {
        value.map(Into::into).unwrap_or_default()
    }
}
