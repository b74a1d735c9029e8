//! Tells what each column holds: numbers, labels or times. All of its cells decide, in any order.

use hashbrown::HashMap;

use super::cell::{Meaning, plain_number};
use super::date::{ORDERS, Stamp};
use super::heading::Body;
use super::records::Cell;
use super::{DateOrder, Decimal, label};
use crate::support::error::{Result, ensure, error};
use crate::support::message::opt;
use crate::support::{heapsort, memory};

/// Numbers with up to this many values may be grades, as 1 and 2 are beside "3+".
const FEW_NUMBERS: usize = 12;
/// A word that is rarer than one cell in this many is a slip, even if it comes twice.
const RAREST_GRADE: usize = 200;
/// Among numbers of many values, words are labels from one to this many, both in cells and in values.
const NUMBERS_PER_WORD: usize = 4;
/// Fewer different words than this, in a minority of the cells, may all be slips.
const FEWEST_WORDS: usize = 5;
/// An identifier has a new label in this share of its cells: a model could only copy those.
const NEW_LABELS: f64 = 0.9;
/// In fewer cells, the labels of a true category may well all differ.
const FEWEST_IDENTIFIED: usize = 20;

/// A shorter word that is no date may well be a label, as the season 2012-13 is.
const FULL_DATE_BYTES: usize = 8;

pub enum Content<'a> {
    Numbers,
    Labels(Labels<'a>),
    /// With the place of its order in [`ORDERS`], and whether its cells have dates.
    Times(usize, bool),
}

/// The cells of a column by what they look like.
#[derive(Clone, Default)]
pub struct Tally<'a> {
    pub numbers: usize,
    words: usize,
    has_empty: bool,
    /// The numbers of digits alone, those of them that start with a needless 0, and their lengths.
    digits: usize,
    padded: usize,
    lengths: u64,
    /// The words that are times, those of them with a date, and those in each of [`ORDERS`].
    times: usize,
    dates: usize,
    in_order: [usize; 3],
    /// The words that have a full date's form, but are none.
    impossible: usize,
    /// For each order, a cell and its line that the two others read differently.
    doubts: [Option<(&'a str, usize)>; 3],
}

impl<'a> Tally<'a> {
    #[inline]
    fn add(&mut self, text: &'a str, line: usize, order: DateOrder) {
        if !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit()) {
            (self.numbers, self.digits) = (self.numbers + 1, self.digits + 1);
            self.padded += usize::from(text.len() > 1 && text.starts_with('0'));
            self.lengths |= 1 << text.len().min(63);
        } else if plain_number(text, Decimal::Point).is_some() {
            self.numbers += 1;
        } else {
            match Meaning::of(text) {
                Meaning::Number(..) => self.numbers += 1,
                Meaning::Empty => self.has_empty = true,
                Meaning::Missing => {}
                Meaning::Text | Meaning::Time => self.add_word(text, line, order),
            }
        }
    }

    fn add_word(&mut self, text: &'a str, line: usize, order: DateOrder) {
        self.words += 1;
        let Some(stamp) = Stamp::of(text, order) else { return };
        if !stamp.is_possible() && !Stamp::is_possible_in_some_order(text) {
            self.impossible += usize::from(text.len() >= FULL_DATE_BYTES);
            return;
        }
        (self.times, self.dates) = (self.times + 1, self.dates + usize::from(stamp.has_date));
        for index in 0..ORDERS.len() {
            self.in_order[index] += usize::from(stamp.seconds[index].is_some());
            let others = stamp.seconds[(index + 1) % 3].zip(stamp.seconds[(index + 2) % 3]);
            if others.is_some_and(|(one, other)| one != other) {
                self.doubts[index].get_or_insert((text, line));
            }
        }
    }

    pub fn holds_times(&self) -> bool {
        self.times > 0 && 2 * (self.times + self.impossible) >= self.words + self.numbers
    }

    /// Whether its numbers are codes such as 007, whose zeros a number would lose.
    pub fn holds_codes(&self) -> bool {
        let is_usual = self.lengths.is_power_of_two() || 10 * self.padded >= self.digits;
        self.padded > 0 && self.digits == self.numbers && is_usual
    }

    /// Whether it has enough words for labels, if they turn out to be the right ones.
    pub fn may_hold_labels(&self) -> bool {
        self.words > 0 && (self.numbers == 0 || self.words >= 2.max(self.numbers / RAREST_GRADE))
    }

    /// The orders in which the most cells are dates.
    fn best_orders(&self) -> [bool; 3] {
        self.in_order.map(|count| Some(&count) == self.in_order.iter().max())
    }

    /// The order that its own cells show.
    pub fn shown_order(&self) -> Option<usize> {
        let best = self.best_orders();
        let mut orders = (0..ORDERS.len()).filter(|&index| best[index]);
        orders.next().filter(|_| self.holds_times() && orders.next().is_none())
    }

    /// As a column of times. `elsewhere` is the order that the file's other columns show.
    pub fn as_times(&self, elsewhere: Option<usize>) -> Result<Content<'a>> {
        let (best, has_date) = (self.best_orders(), 2 * self.dates >= self.times);
        if let Some(order) = elsewhere.filter(|&order| best[order]) {
            return Ok(Content::Times(order, has_date));
        }
        let open = |index: usize| best[(index + 1) % 3] && best[(index + 2) % 3];
        let doubt = (0..ORDERS.len()).rev().filter(|&i| open(i)).find_map(|i| self.doubts[i]);
        let Some((text, line)) = doubt else {
            return Ok(Content::Times(best.iter().position(|&is| is).unwrap_or(0), has_date));
        };
        let year =
            if best[2] { format!(", or {} if the year is", opt!("date=ymd")) } else { "".into() };
        Err(error!(
            Format,
            "'{text:.40}' on line {line} could be more than one date; pass {} if the day is first, or {} if the month is{year}",
            opt!("date=dmy"),
            opt!("date=mdy")
        ))
    }
}

/// Calls `visit` with the place in `columns`, the cell and the line. Reading reports short rows.
fn each_cell<'a>(
    body: &Body<'a>,
    columns: &[usize],
    mut visit: impl FnMut(usize, Cell<'a>, usize) -> Result<()>,
) -> Result<()> {
    let (mut records, mut cells) = (body.records.clone(), Vec::new());
    while !columns.is_empty()
        && let Some(line) = records.next(&mut cells)?
    {
        for (place, column) in columns.iter().enumerate() {
            cells.get(body.offset + column).map_or(Ok(()), |&cell| visit(place, cell, line))?;
        }
    }
    Ok(())
}

pub fn tallies<'a>(body: &Body<'a>, columns: &[usize], order: DateOrder) -> Result<Vec<Tally<'a>>> {
    let mut tallies = memory::filled(columns.len(), Tally::default())?;
    each_cell(body, columns, |place, cell, line| {
        tallies[place].add(cell.text, line, order);
        Ok(())
    })?;
    Ok(tallies)
}

/// The different cells of a column that may hold labels.
pub struct Labels<'a> {
    /// By a cell's text, its code, once [`Self::sorted`] has given those.
    codes: HashMap<&'a str, usize>,
    cells: usize,
    /// Whether NA and the like are labels here even without quotes.
    has_no_missing_word: bool,
}

impl<'a> Labels<'a> {
    /// A column that marks its blanks by empty cells needs no word for them. `is_asked`: the user
    /// has said that it holds labels.
    pub fn new(tally: &Tally, is_asked: bool) -> Self {
        Self { codes: HashMap::new(), cells: 0, has_no_missing_word: is_asked || tally.has_empty }
    }

    /// Fills in the labels of each of `columns`.
    pub fn gather(all: &mut [Self], body: &Body<'a>, columns: &[usize]) -> Result<()> {
        each_cell(body, columns, |place, cell, line| {
            let own = &mut all[place];
            if own.is_blank(cell) {
                return Ok(());
            }
            own.cells += 1;
            if !own.codes.contains_key(cell.text) {
                ensure!(!cell.text.contains('\0'), Format, "line {line}: a cell holds a NUL");
                let count = own.codes.len() + 1;
                own.codes.try_reserve(1).map_err(|_| memory::refused::<(&str, usize)>(count))?;
                memory::headroom()?;
                own.codes.insert(cell.text, 0);
            }
            Ok(())
        })
    }

    /// "None" is an answer like any other, and R quotes the text "NA" but not a missing value.
    fn is_blank(&self, cell: Cell) -> bool {
        let may_be_missing = !(self.has_no_missing_word || cell.quoted || cell.text == "None");
        cell.text.is_empty() || (may_be_missing && Meaning::is_missing_word(cell.text))
    }

    /// Whether the column's words are labels, and not slips among its numbers.
    pub fn outweigh_numbers(&self, tally: &Tally) -> bool {
        let count = |wanted: fn(Meaning) -> bool| {
            self.codes.keys().filter(|text| wanted(Meaning::of(text))).count()
        };
        let (words, numbers) = (count(|m| m == Meaning::Text), count(|m| m.number().is_some()));
        let are_grades = numbers <= FEW_NUMBERS && tally.words > words;
        let are_many = NUMBERS_PER_WORD * tally.words >= tally.numbers
            && NUMBERS_PER_WORD * words >= numbers
            && (tally.words >= tally.numbers || words >= FEWEST_WORDS);
        are_grades || are_many
    }

    pub fn identify_rows(&self) -> bool {
        self.cells >= FEWEST_IDENTIFIED && self.codes.len() as f64 >= NEW_LABELS * self.cells as f64
    }

    /// Gives the codes, in the order of the labels' bytes, and returns the labels.
    pub fn sorted(&mut self) -> Result<Vec<String>> {
        let entries = self.codes.iter_mut();
        let mut entries = memory::try_collect(
            entries.map(|(text, code)| Ok((memory::string(label::characters(text))?, code))),
        )?;
        heapsort::sort_by(&mut entries, |a, b| a.0.cmp(&b.0));
        let mut labels = memory::reserve(entries.len())?;
        for (label, code) in entries {
            if labels.last() != Some(&label) {
                labels.push(label);
            }
            *code = labels.len();
        }
        Ok(labels)
    }

    pub fn code(&self, cell: Cell) -> f64 {
        let code = self.codes.get(cell.text).filter(|_| !self.is_blank(cell));
        code.map_or(f64::NAN, |&code| code as f64)
    }
}
