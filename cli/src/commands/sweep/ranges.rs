//! Sizes given as ranges, such as `langford:3,9..12` or `sport:6..12/2`.

use crate::error::{Error, Result};

const MAX_PROBLEMS: usize = 1000;

/// The names that `text` stands for, with the last range varying fastest.
pub fn expand(text: &str) -> Result<Vec<String>> {
    let mut names = vec![String::new()];
    for piece in text.split_inclusive([':', '(', ',', ')']) {
        let size = piece.trim_end_matches([':', '(', ',', ')']);
        let sizes = if size.contains("..") { range(size, text)? } else { vec![size.to_owned()] };
        if names.len() * sizes.len() > MAX_PROBLEMS {
            return Err(Error::Input(format!("{text:?} is over {MAX_PROBLEMS} problems: narrow its ranges")));
        }
        let separator = &piece[size.len()..];
        names = names
            .iter()
            .flat_map(|name| sizes.iter().map(move |size| format!("{name}{size}{separator}")))
            .collect();
    }
    Ok(names)
}

fn range(range: &str, text: &str) -> Result<Vec<String>> {
    let number = |digits: &str| digits.trim().parse::<usize>().ok();
    let read = || {
        let (bounds, step) = range.split_once('/').unwrap_or((range, "1"));
        let (first, last) = bounds.split_once("..")?;
        let (first, last, step) = (number(first)?, number(last.trim_start_matches('='))?, number(step)?);
        let sizes =
            || (first..=last).step_by(step).take(MAX_PROBLEMS + 1).map(|size| size.to_string()).collect();
        (first <= last && step > 0).then(sizes)
    };
    read().ok_or_else(|| {
        Error::Input(format!(
            "cannot read the range {range:?} in {text:?}: write it upwards, with any step above 0, as in 9..12 or 6..12/2"
        ))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ranges_include_both_ends_and_combine() {
        assert_eq!(expand("L(2..3, 9 .. 10)").unwrap(), ["L(2,9)", "L(2,10)", "L(3,9)", "L(3,10)"]);
        assert_eq!(expand("sport:6..11/2").unwrap(), ["sport:6", "sport:8", "sport:10"]);
        assert_eq!(expand("golomb:7,25").unwrap(), ["golomb:7,25"]);
        for bad in ["queens:9..8", "queens:4..", "queens:4..9/0", "queens:1..99999999999", "l:1..99,1..99"] {
            assert!(expand(bad).is_err(), "{bad}");
        }
    }
}
