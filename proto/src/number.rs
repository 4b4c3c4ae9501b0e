//! Numbers as people read them.

const YEAR: f64 = 365.25 * 86_400.0;

/// `846,851`.
pub fn count(number: impl Into<i128>) -> String {
    let number = number.into();
    let digits = number.unsigned_abs().to_string();
    let mut text = String::from(if number < 0 { "-" } else { "" });
    for (index, digit) in digits.char_indices() {
        if index > 0 && (digits.len() - index).is_multiple_of(3) {
            text.push(',');
        }
        text.push(digit);
    }
    text
}

/// `1 worker`, `2,000 workers`.
pub fn counted(number: u64, noun: &str) -> String {
    format!("{} {noun}{}", count(number), if number == 1 { "" } else { "s" })
}

/// `0.31 s`, `4m 05s`, `3h 20m`, `12d 4h`.
pub fn duration(seconds: f64) -> String {
    let whole = seconds.round() as u64;
    match seconds {
        ..0.1 => format!("{seconds:.3} s"),
        ..10.0 => format!("{seconds:.2} s"),
        ..59.5 => format!("{seconds:.1} s"),
        ..3_599.5 => format!("{}m {:02}s", whole / 60, whole % 60),
        ..86_399.5 => format!("{}h {:02}m", whole / 3_600, whole / 60 % 60),
        ..YEAR => format!("{}d {}h", whole / 86_400, whole / 3_600 % 24),
        _ => format!("{} years", rough(seconds / YEAR)),
    }
}

/// `12 s`, `4 min`, `3.3 h`, `12 days`: for estimates.
pub fn rough_duration(seconds: f64) -> String {
    match seconds {
        ..99.5 => format!("{seconds:.0} s"),
        ..5_970.0 => format!("{:.0} min", seconds / 60.0),
        ..172_800.0 => format!("{} h", rough(seconds / 3_600.0)),
        ..YEAR => format!("{} days", rough(seconds / 86_400.0)),
        _ => duration(seconds),
    }
}

/// `950`, `3.4M`, `1.2e19`: for rates and estimates, whose last digits mean nothing.
pub fn rough(number: f64) -> String {
    match number {
        ..9.95 if number.fract() != 0.0 => format!("{number:.1}"),
        ..999.5 => format!("{number:.0}"),
        ..999.95e3 => format!("{:.1}k", number / 1e3),
        ..999.95e6 => format!("{:.1}M", number / 1e6),
        ..999.95e9 => format!("{:.1}G", number / 1e9),
        _ => format!("{number:.1e}"),
    }
}

/// `42.5%`. Rounds down, so that only the whole is 100%.
pub fn percent(share: f64) -> String {
    format!("{:.1}%", (share * 1000.0).floor() / 10.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_read_well_at_the_edges_of_their_units() {
        assert_eq!([0, 999, 1_000, -846_851].map(count), ["0", "999", "1,000", "-846,851"]);
        assert_eq!([0.31, 59.7, 3_599.9, 90_000.0].map(duration), ["0.31 s", "1m 00s", "1h 00m", "1d 1h"]);
        assert_eq!([999.6, 3.42e6, 1.2e19].map(rough), ["1.0k", "3.4M", "1.2e19"]);
        assert_eq!([0.99999, 1.0].map(percent), ["99.9%", "100.0%"]);
    }
}
