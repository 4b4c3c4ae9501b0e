//! Keeps users' text as text, wherever it is shown.

use std::path::Path;

use serde::Serialize;

/// Whether a terminal would obey the character: a control, or a change of writing direction.
fn is_command(character: char) -> bool {
    character.is_control() || matches!(character, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

fn replace(text: &str, replacement: impl Fn(char) -> Option<String>) -> String {
    let mut result = String::with_capacity(text.len());
    for character in text.chars() {
        match replacement(character) {
            Some(replacement) => result += &replacement,
            None => result.push(character),
        }
    }
    result
}

/// A name or a cell: one line, with every control character spelled out.
pub fn plain(text: &str) -> String {
    replace(text, |c| is_command(c).then(|| c.escape_default().to_string()))
}

/// As [`plain`], but line breaks and tabs stay.
pub fn lines(text: &str) -> String {
    replace(text, |c| (is_command(c) && !matches!(c, '\n' | '\t')).then(|| c.escape_default().to_string()))
}

/// A line for each fact, after its label.
pub fn facts(facts: &[(&str, String)]) -> String {
    facts.iter().map(|(label, fact)| format!("{label:<10} {}", plain(fact))).collect::<Vec<_>>().join("\n")
}

/// JSON that is also safe on a terminal. The characters that serde leaves bare can only stand in strings.
pub fn json(value: &impl Serialize) -> serde_json::Result<String> {
    let text = serde_json::to_string(value)?;
    Ok(replace(&text, |c| is_command(c).then(|| format!("\\u{:04x}", u32::from(c)))))
}

/// A spreadsheet runs a cell that starts as a formula does, unless an apostrophe comes first.
pub fn spreadsheet(text: &str) -> String {
    let text = plain(text);
    if text.trim_start().starts_with(['=', '+', '-', '@']) { format!("'{text}") } else { text }
}

/// A path as one word of a command that the user may paste into a shell.
pub fn shell(path: &Path) -> String {
    let text = plain(&path.to_string_lossy());
    let is_bare = text.chars().all(|c| c.is_alphanumeric() || "/._-".contains(c));
    if is_bare { text } else { format!("'{}'", text.replace('\'', r"'\''")) }
}

pub fn markdown(text: &str) -> String {
    replace(&plain(text), |c| "\\`*_[]<>|&~$#".contains(c).then(|| format!("\\{c}")))
}

/// Text that pdfLaTeX sets with no package. A character that it has no glyph for is given by its number.
pub fn latex(text: &str) -> String {
    let escaped = replace(&plain(text), |c| {
        Some(match c {
            '#' | '$' | '%' | '&' | '_' | '{' | '}' => format!("\\{c}"),
            // After a row's `\\`, these would be read as its options.
            '[' | ']' | '*' => format!("{{{c}}}"),
            '\\' => "\\textbackslash{}".into(),
            '^' => "\\textasciicircum{}".into(),
            '~' => "\\textasciitilde{}".into(),
            '`' => "\\textasciigrave{}".into(),
            '"' => "\\texttt{\"}".into(),
            '<' | '>' | '|' => format!("${c}$"),
            '∀' => "$\\forall$".into(),
            '≠' => "$\\neq$".into(),
            '≤' => "$\\leq$".into(),
            '≥' => "$\\geq$".into(),
            '₁' => "$_1$".into(),
            '₂' => "$_2$".into(),
            '₃' => "$_3$".into(),
            ' '..='~' | '²' | '±' | 'µ' | '§' | '†' | '‡' | '–' | '—' | '…' => return None,
            'À'..='ÿ' if !"ÐðÞþ".contains(c) => return None,
            _ => format!("U+{:04X}", u32::from(c)),
        })
    });
    escaped.replace("--", "-{}-").replace("--", "-{}-")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_control_character_reaches_a_terminal() {
        let name = "a\u{1b}[2J\r\u{9b}\u{202e}\né";
        assert_eq!(plain(name), r"a\u{1b}[2J\r\u{9b}\u{202e}\né");
        assert_eq!(lines(name), "a\\u{1b}[2J\\r\\u{9b}\\u{202e}\né");
        let quoted = json(&name).unwrap();
        assert!(!quoted.contains(is_command));
        assert_eq!(serde_json::from_str::<String>(&quoted).unwrap(), name);
    }

    #[test]
    fn markup_and_formulas_stay_text() {
        assert_eq!(["=1+1", " @x", "\t-2", "a=b"].map(spreadsheet), ["'=1+1", "' @x", "\\t-2", "a=b"]);
        assert_eq!(["a/b.json", "it's $HOME"].map(Path::new).map(shell), ["a/b.json", r"'it'\''s $HOME'"]);
        assert_eq!(markdown("<b>|[x](y)"), r"\<b\>\|\[x\](y)");
        assert_eq!(latex(r"[\x_%]---∀é🙂"), r"{[}\textbackslash{}x\_\%{]}-{}-{}-$\forall$éU+1F642");
    }
}
