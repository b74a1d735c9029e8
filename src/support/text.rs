//! Small helpers for descriptions and messages.

use std::fmt::Display;

/// The items with commas between them; a long list is cut short.
pub fn listed<T: Display>(items: impl ExactSizeIterator<Item = T>) -> String {
    const SHOWN: usize = 12;
    let count = items.len();
    let mut words: Vec<_> = items.take(SHOWN).map(|item| item.to_string()).collect();
    if count > SHOWN {
        words.push(format!("and {} more", count - SHOWN));
    }
    words.join(", ")
}

/// A number with five significant digits, or five decimals if it is small but not tiny.
pub fn rounded(value: f64) -> String {
    match value.abs() {
        0.0 => "0".into(),
        size if (1e-3..1e7).contains(&size) => {
            let whole_digits =
                [1.0, 10.0, 100.0, 1e3, 1e4].iter().filter(|&&power| size >= power).count();
            format!("{value:.0$}", 5 - whole_digits)
        }
        _ => format!("{value:.2e}"),
    }
}

/// A number to `digits` significant digits, without trailing zeros.
pub fn to_digits(value: f64, digits: usize) -> String {
    let rounded = format!("{value:.0$e}", digits - 1).parse().unwrap_or(value);
    format!("{:?}", rounded + 0.0).trim_end_matches(".0").into()
}

/// A parameter as descriptions show it.
pub fn short(value: f64) -> String {
    to_digits(value, 7)
}

/// A value of the data: a whole number in full, and any other to 12 digits, which hides rounding.
pub fn exact_or_short(value: f64) -> String {
    to_digits(value, if value.fract() == 0.0 { 17 } else { 12 })
}
