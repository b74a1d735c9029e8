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
