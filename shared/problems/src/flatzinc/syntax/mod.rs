//! FlatZinc text as statements, with names resolved.
//!
//! The published parsers do not suit files from other people: the errors of `flatzinc-serde` 0.6 have no
//! line, `fzn-rs` 0.1 panics on an integer that overflows, and `flatzinc` 0.3 recurses without a limit.

mod encoding;
mod expression;
mod lexer;
mod parser;

pub use self::encoding::decode;
pub use self::expression::{Call, Expr};
pub use self::parser::{Declaration, Goal, Kind, Parser, Statement};

/// What is wrong on a line.
pub struct Fault {
    pub line: usize,
    pub cause: String,
}

/// Text from the file, made short and harmless enough for a message.
pub fn quote(text: &str) -> String {
    const SHOWN: usize = 60;
    let shown: String = text.chars().take(SHOWN).flat_map(char::escape_debug).collect();
    format!("`{shown}{}`", if text.chars().nth(SHOWN).is_some() { "..." } else { "" })
}
