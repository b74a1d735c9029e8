//! What a cell's text stands for.

use super::Decimal;
use super::records::trimmed;
use crate::support::syntax::undoubled;

const MISSING: [&str; 11] =
    ["NA", "N/A", "n/a", "#N/A", "#NV", "NaN", "nan", "NAN", "NULL", "null", "None"];
/// Marks that can only stand between groups of thousands.
const GROUP_MARKS: [char; 5] = ['\'', '\u{2019}', '\u{a0}', '\u{2009}', '\u{202f}'];

#[derive(Clone, Copy, PartialEq)]
pub enum Meaning {
    Empty,
    /// A word for a missing value.
    Missing,
    /// A number: what it is with a decimal point, and with a decimal comma. One may be `None`.
    Number(Option<f64>, Option<f64>),
    /// A date or a time of day, among a file's first rows under `text=convert`.
    Time,
    Text,
}

impl Meaning {
    pub fn of(text: &str) -> Self {
        match text {
            "" => Self::Empty,
            _ if Self::is_missing_word(text) => Self::Missing,
            _ => match (number(text, '.', ','), number(text, ',', '.')) {
                (None, None) => Self::Text,
                (point, comma) => Self::Number(point, comma),
            },
        }
    }

    pub fn is_missing_word(text: &str) -> bool {
        MISSING.contains(&text)
    }

    /// Whether it is a number or a time, or a word for a missing one.
    pub fn is_value(self) -> bool {
        matches!(self, Self::Missing | Self::Number(..) | Self::Time)
    }

    pub fn number(self) -> Option<f64> {
        if let Self::Number(point, comma) = self { point.or(comma) } else { None }
    }
}

/// The usual case, quickly: a finite number that means the same however `decimal` turns out.
#[inline]
pub fn plain_number(text: &str, decimal: Decimal) -> Option<f64> {
    let number = text.parse().ok().filter(|number: &f64| number.is_finite());
    number.filter(|_| decimal == Decimal::Point || !text.contains('.'))
}

/// The number in `text` if `decimal` is its decimal mark and `group` may separate thousands.
fn number(text: &str, decimal: char, group: char) -> Option<f64> {
    let mut plain = [0; 512];
    let unsigned = text.strip_prefix(['-', '+', '\u{2212}']).unwrap_or(text);
    let sign = if text.starts_with(['-', '\u{2212}']) { -1.0 } else { 1.0 };
    if ["inf", "infinity"].iter().any(|word| unsigned.eq_ignore_ascii_case(word)) {
        return Some(sign * f64::INFINITY);
    }
    if text.len() > plain.len()
        || !unsigned.starts_with(|c: char| c.is_ascii_digit() || c == decimal)
    {
        return None;
    }
    let is_mark = |c: char| c == group || GROUP_MARKS.contains(&c);
    let (whole, rest) = unsigned.split_at(
        unsigned.find(|c: char| !c.is_ascii_digit() && !is_mark(c)).unwrap_or(unsigned.len()),
    );
    let mut groups = whole.split(is_mark);
    let first = groups.next()?;
    let grouped =
        first.len() <= 3 && !first.starts_with('0') && groups.all(|group| group.len() == 3);
    if rest.contains(group)
        || rest == ","
        || (first != whole && (!grouped || rest.contains(char::is_alphabetic)))
    {
        return None;
    }
    let mut len = 0;
    for c in whole.chars().filter(char::is_ascii_digit).chain(rest.chars()) {
        plain[len] = match c {
            _ if c == decimal => b'.',
            // Fortran's exponent.
            'D' | 'd' if rest.contains(['+', '-']) => b'e',
            '\u{2212}' => b'-',
            _ => c.try_into().ok()?,
        };
        len += 1;
    }
    let number: f64 = str::from_utf8(&plain[..len]).ok()?.parse().ok()?;
    number.is_finite().then_some(sign * number)
}

/// Whether a last row that starts so is a summary of the others.
pub fn is_summary(text: &str) -> bool {
    ["total", "totals", "sum", "mean", "average"].iter().any(|word| text.eq_ignore_ascii_case(word))
}

/// Whether a text starts as a number does, like `1.5x` or `<3`.
pub fn resembles_number(text: &str) -> bool {
    text.trim_start_matches(['-', '+', '.', '<', '>', '~']).starts_with(char::is_numeric)
}

/// Whether a spreadsheet would take a name for a formula, a number, a date or a truth value, or
/// our reader for data. Such a name is written with an apostrophe before it.
pub fn needs_apostrophe(name: &str) -> bool {
    const MONTHS: [&str; 12] =
        ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"];
    let name = trimmed(name.trim_start_matches('\''));
    let is_date = MONTHS
        .iter()
        .any(|month| name.get(..3).is_some_and(|start| start.eq_ignore_ascii_case(month)))
        && name.ends_with(|c: char| c.is_ascii_digit());
    name.starts_with(|c| "=+-@.,#$(\u{2212}".contains(c))
        || resembles_number(name)
        || is_date
        || ["true", "false", "inf", "infinity"]
            .iter()
            .chain(&MISSING)
            .any(|word| word.eq_ignore_ascii_case(name))
}

/// The characters of a header cell as a name.
pub fn name(text: &str) -> impl Iterator<Item = char> + Clone {
    let text = trimmed(text);
    let text = text.strip_prefix('\'').filter(|rest| needs_apostrophe(rest)).unwrap_or(text);
    undoubled(text).take(1000).map(|c| if c == '\0' { ' ' } else { c })
}
