use birook_solver::MAX_VALUE;

use super::{Fault, quote};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Token<'a> {
    Name(&'a str),
    Int(i64),
    Float,
    Text,
    Symbol(&'a str),
    End,
}

pub struct Lexer<'a> {
    rest: &'a str,
    /// The line of the token last read.
    pub line: usize,
}

impl Token<'_> {
    pub fn describe(self) -> String {
        match self {
            Self::Name(text) | Self::Symbol(text) => quote(text),
            Self::Int(number) => format!("`{number}`"),
            Self::Float => "a float".into(),
            Self::Text => "a string".into(),
            Self::End => "the end of the file".into(),
        }
    }
}

fn is_name_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_'
}

impl<'a> Lexer<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { rest: text, line: 1 }
    }

    pub fn read(&mut self) -> Result<Token<'a>, Fault> {
        let line_before = self.line;
        self.skip_blanks()?;
        match self.rest.as_bytes() {
            [] => {
                self.line = line_before;
                Ok(Token::End)
            }
            [b'0'..=b'9', ..] | [b'-' | b'+', b'0'..=b'9', ..] => self.number(),
            [first, ..] if is_name_byte(*first) => Ok(Token::Name(self.take(self.end_of(0, is_name_byte)))),
            [b'"', ..] => self.quoted(b'"').map(|_| Token::Text),
            [b'\'', ..] => self.quoted(b'\'').map(Token::Name),
            [b':', b':', ..] | [b'.', b'.', ..] => Ok(Token::Symbol(self.take(2))),
            _ => Ok(Token::Symbol(self.take(self.rest.ceil_char_boundary(1)))),
        }
    }

    fn fault(&self, cause: String) -> Fault {
        Fault { line: self.line, cause }
    }

    fn take(&mut self, length: usize) -> &'a str {
        let (taken, rest) = self.rest.split_at(length);
        self.rest = rest;
        taken
    }

    /// Where the run of `wanted` bytes from `start` ends.
    fn end_of(&self, start: usize, wanted: impl Fn(u8) -> bool) -> usize {
        start + self.rest.as_bytes()[start..].iter().take_while(|&&byte| wanted(byte)).count()
    }

    fn skip_blanks(&mut self) -> Result<(), Fault> {
        loop {
            let length = match self.rest.as_bytes() {
                [b' ' | b'\t' | b'\n' | 0x0C, ..] => 1,
                [b'%', ..] => self.rest.find('\n').unwrap_or(self.rest.len()),
                [b'/', b'*', ..] => {
                    4 + self.rest[2..].find("*/").ok_or_else(|| self.fault("a comment never ends".into()))?
                }
                // A no-break space, and the byte-order mark of a file that was joined on.
                [0xC2, 0xA0, ..] => 2,
                [0xEF, 0xBB, 0xBF, ..] => 3,
                _ => return Ok(()),
            };
            self.line += self.take(length).bytes().filter(|&byte| byte == b'\n').count();
        }
    }

    fn quoted(&mut self, mark: u8) -> Result<&'a str, Fault> {
        let mut end = 1;
        loop {
            match self.rest.as_bytes().get(end) {
                Some(&byte) if byte == mark => return Ok(self.take(end + 1)),
                Some(b'\\') if mark == b'"' => end += 2,
                Some(byte) if !byte.is_ascii_control() || *byte == b'\t' => end += 1,
                _ => return Err(self.fault(format!("the closing {} is missing", char::from(mark)))),
            }
        }
    }

    fn number(&mut self) -> Result<Token<'a>, Fault> {
        let mut end = self.end_of(1, |byte| byte.is_ascii_digit());
        if let [b'.', b'0'..=b'9', ..] | [b'e' | b'E', b'0'..=b'9' | b'+' | b'-', ..] =
            self.rest.as_bytes()[end..]
        {
            end = self.end_of(end + 1, |byte| byte.is_ascii_digit() || b"eE+-".contains(&byte));
            self.take(end);
            return Ok(Token::Float);
        }
        let text = self.take(self.end_of(end, is_name_byte));
        let unsigned = text.trim_start_matches(['-', '+']);
        let (digits, radix) = match unsigned.as_bytes() {
            [b'0', b'x', ..] => (&unsigned[2..], 16),
            [b'0', b'o', ..] => (&unsigned[2..], 8),
            _ => (unsigned, 10),
        };
        match i64::from_str_radix(digits, radix) {
            Ok(magnitude @ ..=MAX_VALUE) => {
                Ok(Token::Int(if text.starts_with('-') { -magnitude } else { magnitude }))
            }
            Err(error) if *error.kind() != std::num::IntErrorKind::PosOverflow => {
                Err(self.fault(format!("{} is not a number", quote(text))))
            }
            _ => Err(self.fault(format!("the number {} is beyond the limit of ±2^60", quote(text)))),
        }
    }
}
