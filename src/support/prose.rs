//! Finds the parts of a finished text by its wording, which is a guess. It serves the warnings in
//! files of formats 1 and 2, and the callers of `copula_respell`. Nothing else parses prose.

use super::message::{Message, Part};
use super::spelling::{is_number, values};

/// A ranking has commas between its entries, and each can be passed on as it stands.
const RANKING: &str = "  model=auto ranked";

impl Message {
    /// From a text that calls columns by their numbers.
    pub fn from_prose(text: &str) -> Self {
        let message = with_options(text);
        let parts = message.parts().map(|part| match part {
            Part::Text(text) => with_columns(text),
            other => other.to_string(),
        });
        parts.collect::<String>().into()
    }
}

/// Marks the options and the missing values.
pub fn with_options(text: &str) -> Message {
    let mut out = String::new();
    for line in text.split_inclusive('\n') {
        // The options that follow one another, each with its space.
        let (mut run, mut is_quoted) = (String::new(), false);
        let flush = |run: &mut String, out: &mut String| {
            if let Some(options) = std::mem::take(run).strip_suffix(' ') {
                *out += &format!("{} ", Part::Options(options));
            }
        };
        for word in line.split_inclusive(' ') {
            let option = option(word).filter(|_| !is_quoted && !line.starts_with(RANKING));
            is_quoted ^= word.matches('"').count() % 2 == 1;
            match option {
                Some((_, " ")) => run += word,
                Some((last, rest)) => {
                    out += &format!("{}{rest}", Part::Options(&(std::mem::take(&mut run) + last)));
                }
                None => {
                    flush(&mut run, &mut out);
                    out += word;
                }
            }
        }
        flush(&mut run, &mut out);
    }
    out.replace(" is NaN", &format!(" is {}", Part::Missing)).into()
}

/// A word that is an option, and the punctuation after it. A file's name is none of this shape.
fn option(word: &str) -> Option<(&str, &str)> {
    let body = word.trim_end_matches([' ', '\n', ',', ';', ':', '.']);
    let (key, list) = body.split_once('=')?;
    let is_word = |word: &str| {
        !word.is_empty()
            && word.chars().all(|c| c.is_ascii_lowercase() || c.is_ascii_digit() || c == '_')
    };
    let is_value = |value: &str| is_number(value) || value.split('(').next().is_some_and(is_word);
    let is_closed = list.matches('(').count() == list.matches(')').count();
    (is_word(key) && is_closed && values(list).all(is_value)).then(|| word.split_at(body.len()))
}

/// Marks the numbers in "column 2", "columns 1 and 2" and "columns 1, 2, 3".
fn with_columns(mut rest: &str) -> String {
    let mut out = String::new();
    while let Some(start) = rest.find("column") {
        let is_list = rest[start..].starts_with("columns");
        let (before, after) = rest.split_at(start + "column".len() + usize::from(is_list));
        out += before;
        rest = after;
        let mut joints: &[&str] = &[" "];
        while let Some((joint, column, after)) = next_number(rest, joints) {
            out += &format!("{joint}{}", Part::Column(column as usize));
            rest = after;
            joints = if is_list && joint != " and " { &[", ", " and "] } else { &[] };
        }
    }
    out + rest
}

/// One of `joints` and a column's number at the start of `text`, and what follows them.
fn next_number<'a>(text: &'a str, joints: &[&'a str]) -> Option<(&'a str, u32, &'a str)> {
    let (joint, text) =
        joints.iter().find_map(|&joint| Some((joint, text.strip_prefix(joint)?)))?;
    let after = text.trim_start_matches(|c: char| c.is_ascii_digit());
    let column = text[..text.len() - after.len()].parse::<u32>().ok()?.checked_sub(1)?;
    Some((joint, column, after))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::support::spelling::Language;

    fn respell(text: &str, language: Language) -> String {
        with_options(text).spelled(language).to_string()
    }

    #[test]
    fn columns_are_found() {
        let text = "columns 1, 2 and 3 of 4, column 2 and 5, column 0";
        let message = Message::from_prose(text);
        let columns: Vec<_> = message.parts().filter(|p| matches!(p, Part::Column(_))).collect();
        assert_eq!(columns, [0, 1, 2, 1].map(Part::Column));
        assert_eq!(message.plain(), text);
    }

    #[test]
    fn options_become_arguments() {
        for (text, r, matlab) in [
            ("pass missing=drop to", "pass missing = \"drop\" to", "pass 'missing', 'drop' to"),
            (
                "use period=24,365.25. Also",
                "use period = c(24, 365.25). Also",
                "use 'period', [24, 365.25]. Also",
            ),
            (
                "header=yes skip=2, or",
                "header = TRUE, skip = 2, or",
                "'header', true, 'skip', 2, or",
            ),
            ("k=edges(1,2),auto", "k = c(\"edges(1,2)\", \"auto\")", "'k', {'edges(1,2)', 'auto'}"),
        ] {
            assert_eq!([Language::R, Language::Matlab].map(|to| respell(text, to)), [r, matlab]);
        }
    }

    #[test]
    fn other_text_stays() {
        for text in [
            "year=2020/a.csv: cannot open it",
            "k=3.model: it is empty",
            "'a=b' is not a number",
            "column \"if x=1 then\" is",
            "before 'window=' = é=",
            "  model=auto ranked by misfit: gaussian window=2 0.1, multiscale 2\n",
        ] {
            assert_eq!(respell(text, Language::R), text);
        }
    }
}
