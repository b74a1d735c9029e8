//! Labels in cells. One that would be taken for something else has an apostrophe before it.

use super::DateOrder;
use super::cell::{Meaning, is_summary};
use super::date::{Stamp, month};
use super::records::trimmed;
use crate::support::syntax::undoubled;

/// A spreadsheet takes what starts so for a formula or an error value. Some do so in full width too.
const FORMULA_STARTS: &str = "=+-@#\u{2212}\u{ff1d}\u{ff0b}\u{ff0d}\u{ff20}";
/// The letters that a number or a time may hold after its first digit.
const NUMBER_WORDS: [&str; 7] = ["e", "a", "p", "am", "pm", "t", "z"];

pub fn is_truth_value(label: &str) -> bool {
    ["true", "false"].iter().any(|word| word.eq_ignore_ascii_case(label))
}

/// Whether a spreadsheet or our reader would change a label, wherever it stands.
pub fn is_misread(label: &str) -> bool {
    let starts_with_letter = label.starts_with(char::is_alphabetic);
    let is_number_word = |word: &str| {
        word.is_empty()
            || month(word).is_some()
            || (!starts_with_letter && NUMBER_WORDS.iter().any(|w| w.eq_ignore_ascii_case(word)))
    };
    let could_be_number = label.contains(char::is_numeric)
        && !label.contains(['<', '>'])
        && label.split(|c: char| !c.is_alphabetic()).all(is_number_word);
    could_be_number
        || label.starts_with(|c| FORMULA_STARTS.contains(c))
        || trimmed(label) != label
        || matches!(Meaning::of(label), Meaning::Empty | Meaning::Number(..))
        || Stamp::of(label, DateOrder::Auto).is_some()
}

/// Whether an apostrophe before this text is ours: it is misread, at least in some places.
pub fn may_be_guarded(text: &str) -> bool {
    let bare = text.trim_start_matches('\'');
    is_misread(bare) || is_truth_value(bare) || is_summary(bare) || Meaning::of(bare).is_value()
}

/// The characters of a cell as a label.
pub fn characters(text: &str) -> impl Iterator<Item = char> + Clone {
    undoubled(text.strip_prefix('\'').filter(|rest| may_be_guarded(rest)).unwrap_or(text))
}
