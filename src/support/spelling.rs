//! How each language spells options.

use std::fmt::{self, Formatter};

/// Who reads a message. C stands for all who write option strings.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Language {
    C,
    R,
    Matlab,
}

impl Language {
    /// Its word for a missing value.
    pub fn missing(self) -> &'static str {
        if self == Self::R { "NA" } else { "NaN" }
    }
}

/// The values of an option, which commas part outside parentheses.
pub fn values(list: &str) -> impl Iterator<Item = &str> + Clone {
    let mut depth = 0;
    list.split(move |c: char| {
        depth += i32::from(c == '(') - i32::from(c == ')');
        c == ',' && depth == 0
    })
}

pub fn is_number(value: &str) -> bool {
    value.parse().is_ok_and(f64::is_finite)
}

/// Writes a piece of an option string as arguments. It allocates nothing, so that an error can be
/// spelled when memory has run out.
pub fn write_options(f: &mut Formatter, options: &str, language: Language) -> fmt::Result {
    if language == Language::C {
        return f.write_str(options);
    }
    let is_r = language == Language::R;
    for (index, option) in options.split(' ').enumerate() {
        let (key, list) = option.split_once('=').unwrap_or((option, ""));
        let (open, close) = match values(list).nth(1) {
            None => ("", ""),
            Some(_) if is_r => ("c(", ")"),
            Some(_) if values(list).all(is_number) => ("[", "]"),
            Some(_) => ("{", "}"),
        };
        f.write_str(if index > 0 { ", " } else { "" })?;
        if is_r { write!(f, "{key} = {open}") } else { write!(f, "'{key}', {open}") }?;
        for (index, value) in values(list).enumerate() {
            f.write_str(if index > 0 { ", " } else { "" })?;
            match value {
                "yes" => f.write_str(if is_r { "TRUE" } else { "true" }),
                "no" => f.write_str(if is_r { "FALSE" } else { "false" }),
                _ if is_number(value) => f.write_str(value),
                _ if is_r => write!(f, "\"{value}\""),
                _ => write!(f, "'{value}'"),
            }?;
        }
        f.write_str(close)?;
    }
    Ok(())
}
