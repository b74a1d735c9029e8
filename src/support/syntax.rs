//! The syntax of option strings: `key=value` pairs, where a value is a list of terms and a
//! term is a word with optional arguments, as in `k=10,edges(1,2)`.
//!
//! A wrapper puts what it knows of the data in front of its user's text, as `defaults(names=a,b)`.

use std::fmt;

use super::error::{Error, Result, ensure, error};
use super::limits::MAX_OPTION_BYTES;
use super::message::is_reserved;
use super::{memory, suggest};

const MAX_DEPTH: usize = 4;
const MAX_WORD_BYTES: usize = 1024;
const MAX_KEYS: usize = 64;

/// A word and its arguments, if it has parentheses.
#[derive(Debug)]
pub struct Term<'a> {
    /// As written, without the quotes round it.
    pub word: &'a str,
    pub args: Vec<Term<'a>>,
}

impl Term<'_> {
    /// Whether the word is `name`, in any letter case.
    pub fn is(&self, name: &str) -> bool {
        self.word.eq_ignore_ascii_case(name)
    }

    /// Whether the term is `name` without arguments.
    pub fn is_bare(&self, name: &str) -> bool {
        self.is(name) && self.args.is_empty()
    }

    /// The word as a name, in which a doubled quote stands for one.
    pub fn name(&self) -> Result<String> {
        memory::string(self.text()?.chars().map(|c| if is_reserved(c) { ' ' } else { c }))
    }

    /// As [`name`](Self::name), with any line breaks and other control characters.
    pub fn text(&self) -> Result<String> {
        if !self.args.is_empty() {
            return Err(self.unknown("double quotes round a name with parentheses"));
        }
        memory::string(undoubled(self.word))
    }

    /// The error for a term that is none of `valid`.
    pub fn unknown(&self, valid: &str) -> Error {
        error!(Option, "'{self}' is not valid; use {valid}")
    }

    /// The error for a term that is none of the words in `list`, which has ", " between them.
    pub fn none_of(&self, list: &str) -> Error {
        let words = list.split(", ").map(|entry| entry.split('(').next().unwrap_or(entry));
        self.unknown(&format!("one of: {list}{}", suggest::did_you_mean(self.word, words)))
    }

    /// The term as a finite number.
    pub fn number(&self) -> Result<f64> {
        let number = self.word.parse().ok().filter(|x: &f64| x.is_finite() && self.args.is_empty());
        number.ok_or_else(|| self.unknown("a finite number, with a decimal point"))
    }

    /// The term as a whole number; `1e3` and `4.0` count.
    pub fn count(&self) -> Result<usize> {
        let whole = self.number().ok().filter(|&x| x >= 0.0 && x.fract() == 0.0);
        whole.map(|x| x as usize).ok_or_else(|| self.unknown("a whole number, 0 or more"))
    }

    /// The arguments as finite numbers.
    pub fn numbers(&self) -> Result<Vec<f64>> {
        memory::try_collect(self.args.iter().map(Term::number))
    }

    /// The value that the word stands for in `choices`.
    pub fn choice<T: Copy>(&self, choices: &[(&str, T)]) -> Result<T> {
        let found = choices.iter().find(|(name, _)| self.is_bare(name));
        found.map(|&(_, value)| value).ok_or_else(|| {
            let names: Vec<_> = choices.iter().map(|&(name, _)| name).collect();
            self.none_of(&names.join(", "))
        })
    }
}

/// The characters of a text from between quotes, in which a doubled quote stands for one.
pub fn undoubled(text: &str) -> impl Iterator<Item = char> + Clone {
    let parts = text.split_inclusive("\"\"");
    parts.flat_map(|part| part[..part.len() - usize::from(part.ends_with("\"\""))].chars())
}

impl fmt::Display for Term<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const SHOWN: usize = 6;
        write!(f, "{:.MAX_WORD_BYTES$}", self.word)?;
        for (index, arg) in self.args.iter().take(SHOWN).enumerate() {
            write!(f, "{}{arg}", if index == 0 { '(' } else { ',' })?;
        }
        f.write_str(match self.args.len() {
            0 => "",
            1..=SHOWN => ")",
            _ => ",...)",
        })
    }
}

struct Pair<'a> {
    key: &'a str,
    terms: Vec<Term<'a>>,
    /// It stood in `defaults(...)`, so a later pair with its key takes its place.
    is_default: bool,
}

/// The pairs of an option string. It remembers the keys asked for, which are the valid ones.
pub struct Pairs<'a> {
    given: Vec<Pair<'a>>,
    asked: Vec<&'static str>,
}

impl<'a> Pairs<'a> {
    pub fn parse(text: &'a str) -> Result<Self> {
        ensure!(
            text.len() <= MAX_OPTION_BYTES,
            Limit,
            "the option string is longer than the limit of {MAX_OPTION_BYTES} bytes"
        );
        Self::of_any_length(text)
    }

    pub fn of_any_length(text: &'a str) -> Result<Self> {
        let mut scanner = Scanner { text, rest: text.trim_start() };
        let mut pairs = Self { given: Vec::new(), asked: Vec::new() };
        while let Some(inside) = scanner.rest.strip_prefix("defaults(") {
            scanner.rest = inside.trim_start();
            while !scanner.rest.starts_with(')') {
                pairs.scan(&mut scanner, true)?;
            }
            // Places count from the start of the user's own text.
            let own = &scanner.rest[1..];
            scanner = Scanner { text: own, rest: own.trim_start() };
        }
        while !scanner.rest.is_empty() {
            pairs.scan(&mut scanner, false)?;
        }
        Ok(pairs)
    }

    fn scan(&mut self, scanner: &mut Scanner<'a>, is_default: bool) -> Result<()> {
        let key =
            scanner.word(if is_default { "a key or ')'" } else { "a key" }, MAX_WORD_BYTES)?;
        if !scanner.eat('=') {
            return Err(scanner.expected(&format!("'=' after '{key}'")));
        }
        self.drop_default(key);
        ensure!(self.place(key).is_none(), Option, "option {key} is given twice");
        ensure!(self.given.len() < MAX_KEYS, Limit, "there are more than {MAX_KEYS} options");
        let terms = scanner
            .list(0, key.eq_ignore_ascii_case("types"))
            .map_err(|e| e.at(format_args!("option {key}")))?;
        self.given.push(Pair { key, terms, is_default });
        Ok(())
    }

    fn place(&self, key: &str) -> Option<usize> {
        self.given.iter().position(|pair| pair.key.eq_ignore_ascii_case(key))
    }

    /// Forgets the value under `key` if it is only a default.
    pub fn drop_default(&mut self, key: &str) {
        self.given.retain(|pair| !(pair.is_default && pair.key.eq_ignore_ascii_case(key)));
    }

    /// Takes the list under `key`, which is empty when the key is absent.
    pub fn list<T>(
        &mut self,
        key: &'static str,
        read: impl Fn(&Term<'a>) -> Result<T>,
    ) -> Result<Vec<T>> {
        self.asked.push(key);
        let terms = self.place(key).map(|place| self.given.remove(place).terms).unwrap_or_default();
        memory::try_collect(terms.iter().map(read)).map_err(|e| e.at(format_args!("option {key}")))
    }

    /// Takes the single value under `key`.
    pub fn one<T>(
        &mut self,
        key: &'static str,
        read: impl Fn(&Term<'a>) -> Result<T>,
    ) -> Result<Option<T>> {
        let mut values = self.list(key, read)?;
        let count = values.len();
        ensure!(count <= 1, Option, "option {key} takes one value, not a list of {count}");
        Ok(values.pop())
    }

    /// Takes one of `choices` under `key`; the first is the default.
    pub fn choice<T: Copy>(&mut self, key: &'static str, choices: &[(&str, T)]) -> Result<T> {
        Ok(self.one(key, |term| term.choice(choices))?.unwrap_or(choices[0].1))
    }

    /// Fails if a key is left that nobody asked for. `user` names who reads the options.
    pub fn finish(self, user: &str) -> Result<()> {
        let Some(Pair { key, .. }) = self.given.first() else { return Ok(()) };
        let valid = if self.asked.is_empty() { "none".into() } else { self.asked.join(", ") };
        let mut hint = suggest::did_you_mean(key, self.asked.iter().copied());
        if let ("", Some(ours @ ("nu" | "theta" | "rho" | "rotate"))) =
            (hint.as_str(), suggest::synonyms(key).next())
        {
            hint = format!(". Did you mean '{ours}', with a model that takes it?");
        }
        Err(error!(Option, "'{key}' is not an option of {user}; valid keys: {valid}{hint}"))
    }
}

/// The word that stands for `value` in a complete list of choices.
pub fn word_for<T: PartialEq>(choices: &[(&'static str, T)], value: T) -> &'static str {
    choices.iter().find(|(_, choice)| *choice == value).map_or("?", |&(word, _)| word)
}

/// A column's entry in a list that has none (the default), one for all, or one for each.
pub fn per_column<'a, T>(
    key: &str,
    list: &'a [T],
    default: &'a T,
    dim: usize,
) -> Result<Vec<&'a T>> {
    let count = list.len();
    ensure!(
        count <= 1 || count == dim,
        Option,
        "option {key} has {count} entries for {dim} columns; give one for all, or one for each"
    );
    memory::collect((0..dim).map(|column| list.get(column).or(list.first()).unwrap_or(default)))
}

/// Reads tokens off `rest`, which never starts with white space.
struct Scanner<'a> {
    text: &'a str,
    rest: &'a str,
}

impl<'a> Scanner<'a> {
    fn expected(&self, what: &str) -> Error {
        let place = self.text[..self.text.len() - self.rest.len()].chars().count() + 1;
        let found = self.rest.chars().next().map_or("the end".into(), |c| format!("'{c}'"));
        error!(Option, "expected {what} at character {place} of the options, found {found}")
    }

    fn eat(&mut self, mark: char) -> bool {
        self.rest.strip_prefix(mark).map(|rest| self.rest = rest.trim_start()).is_some()
    }

    /// A run of ordinary characters, or any text between double quotes, with its own doubled.
    fn word(&mut self, what: &str, most_bytes: usize) -> Result<&'a str> {
        let (word, rest) = if let Some(quoted) = self.rest.strip_prefix('"') {
            let mut end = 0;
            loop {
                end += quoted[end..]
                    .find('"')
                    .ok_or_else(|| self.expected("a quote that is closed"))?;
                if !quoted[end + 1..].starts_with('"') {
                    break (&quoted[..end], &quoted[end + 1..]);
                }
                end += 2;
            }
        } else {
            let ends = |c: char| c.is_whitespace() || "=,()\"".contains(c);
            match self.rest.find(ends).unwrap_or(self.rest.len()) {
                0 => return Err(self.expected(what)),
                end => self.rest.split_at(end),
            }
        };
        if word.len() > most_bytes {
            return Err(self.expected(&format!("a word of at most {most_bytes} bytes")));
        }
        self.rest = rest.trim_start();
        Ok(word)
    }

    /// Where the arguments are labels, those in quotes may have any length.
    fn list(&mut self, depth: usize, has_labels: bool) -> Result<Vec<Term<'a>>> {
        ensure!(depth <= MAX_DEPTH, Option, "parentheses nest deeper than {MAX_DEPTH}");
        let mut terms = Vec::new();
        loop {
            let is_label = has_labels && depth == 1 && self.rest.starts_with('"');
            let word = self.word("a value", if is_label { usize::MAX } else { MAX_WORD_BYTES })?;
            ensure!(
                depth == 0 || !self.rest.starts_with('='),
                Option,
                "arguments go by position, without names such as '{word:.80}='"
            );
            ensure!(
                !self.rest.starts_with('='),
                Option,
                "a value is missing before '{word}=', or a space: commas are for lists"
            );
            let mut args = Vec::new();
            if self.eat('(') {
                args = self.list(depth + 1, has_labels)?;
                if !self.eat(')') {
                    return Err(self.expected("',' or ')'"));
                }
            }
            memory::push(&mut terms, Term { word, args })?;
            if !self.eat(',') {
                return Ok(terms);
            }
        }
    }
}
