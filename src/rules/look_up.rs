//! One or two columns, the *keys*, fix another: a zone's borough, a route's distance.

use super::sample::{GAP, Variable};
use super::{Row, Rule, Sample, forgiven};
use crate::numeric::random::mix;
use crate::numeric::sort::{from_ordered_bits, ordered_bits};
use crate::support::codec::{Reader, Writer};
use crate::support::error::{Result, ensure};
use crate::support::matrix::Matrix;
use crate::support::memory;
use crate::support::message::{Col, Message, message};

/// The values that may be read for each row of the sample, with one key and again with two.
const BUDGET: usize = 1024;
/// The share of rows with a key of their own, which is that of new keys in further rows (Good 1953): for
/// labels, and for numbers and pairs, which repeat by accident too.
const NEW_LABELS: f64 = 0.5;
const NEW_NUMBERS: f64 = 0.1;
/// The rows that repeat a key, and their surprise in nats if the key did not matter.
const FEWEST_REPEATS: usize = 40;
const EVIDENCE: f64 = 30.0;
/// What an exception takes off the evidence.
const DIRTY_NATS: f64 = 15.0;
/// A number that falls into bands has this many rows for each on average.
const ROWS_PER_BAND: usize = 40;
const MOST_BANDS: usize = 32;
/// More would not stay in the cache.
const MOST_HINTS: usize = 1 << 16;
/// Along a number, a curve's values seldom come back this often. A date's weekdays do within three weeks.
const RETURNS: usize = 12;

pub struct LookUp {
    pub target: usize,
    pub keys: Vec<usize>,
    /// For each key and then the target, whether NaN is a value, and else a gap.
    blanks: [bool; 3],
    /// Whether the last key is a number, of which a new one between two that agree has their value.
    pub has_bands: bool,
    /// In ascending order, with the target's value for each.
    entries: Vec<[u64; 2]>,
    values: Vec<f64>,
    /// By a key's hash, the place of an entry that may be it, which mostly saves the search.
    hints: Vec<u32>,
}

/// A row with its group's usual value, and how many have that.
type Usual = (usize, usize);

/// Rows with equal keys.
struct Groups {
    /// Key and row, in ascending order.
    rows: Vec<(u64, u32)>,
}

impl Groups {
    fn new(sample: &Sample, keys: &[usize]) -> Result<Self> {
        let mut rows = memory::reserve(sample.rows)?;
        let mut last = None;
        let is_label = matches!(keys, [key] if sample.columns[*key].is_category);
        for row in (0..sample.rows).filter(|&row| is_label || !sample.is_copy[row]) {
            let ties = keys.iter().map(|&key| sample.columns[key].ties[row]);
            let key = ties.clone().fold(0, |all, tie| all << 32 | u64::from(tie));
            // In a series, a key that merely stays is no new evidence.
            let stays = sample.is_series && last.replace(key) == Some(key);
            rows.extend(
                (!stays && ties.into_iter().all(|tie| tie != GAP)).then_some((key, row as u32)),
            );
        }
        rows.sort_unstable();
        Ok(Self { rows })
    }

    fn each(&self) -> impl Iterator<Item = &[(u64, u32)]> {
        self.rows.chunk_by(|a, b| a.0 == b.0)
    }

    /// Whether keys repeat, with at most this share of the rows alone.
    fn repeat(&self, new: f64) -> bool {
        let single = self.each().filter(|group| group.len() == 1).count();
        self.rows.len() - self.each().count() >= FEWEST_REPEATS
            && single as f64 <= new * self.rows.len() as f64
    }

    /// If they fix a column: each group's usual value, and the exceptions.
    /// Counts the values read against `budget`.
    fn fix(&self, column: &Variable, budget: &mut isize) -> Result<Option<(Vec<Usual>, usize)>> {
        let (mut usual, mut dirty, most) = (Vec::new(), 0, forgiven(self.rows.len()));
        let tie = |entry: &(u64, u32)| column.ties[entry.1 as usize];
        // One exception makes two neighbours differ at most. That tells early of most columns.
        let pairs = self.rows.windows(2).enumerate();
        let mut differing = pairs.filter(|(_, p)| {
            p[0].0 == p[1].0 && tie(&p[0]) != tie(&p[1]) && tie(&p[0]).max(tie(&p[1])) != GAP
        });
        let stop = differing.nth(2 * most).map(|pair| pair.0);
        *budget -= stop.unwrap_or(4 * self.rows.len()) as isize + 8;
        for group in self.each().take_while(|_| stop.is_none()) {
            let there = group.iter().filter(|entry| tie(entry) != GAP);
            let Some(own) = majority(there.clone(), |a, b| tie(a) == tie(b)) else { continue };
            let count = there.clone().filter(|entry| tie(entry) == tie(own)).count();
            dirty += there.count() - count;
            memory::push(&mut usual, (own.1 as usize, count))?;
        }
        let repeats: usize = usual.iter().map(|own| own.1 - 1).sum();
        Ok((repeats >= FEWEST_REPEATS && dirty <= forgiven(repeats)).then_some((usual, dirty)))
    }
}

/// The item that more than half are, if there is one: Boyer and Moore's vote.
fn majority<T: Copy>(items: impl Iterator<Item = T>, same: impl Fn(T, T) -> bool) -> Option<T> {
    let vote = |(lead, votes): (Option<T>, usize), item| match lead {
        Some(lead) if votes > 0 => {
            (Some(lead), if same(lead, item) { votes + 1 } else { votes - 1 })
        }
        _ => (Some(item), 1),
    };
    items.fold((None, 0), vote).0
}

/// The surprise of the repeats, were the target drawn given the column `known` alone.
fn evidence(sample: &Sample, usual: &[Usual], target: usize, known: Option<usize>) -> Result<f64> {
    let cell = |row: usize| {
        (known.map_or(0, |known| sample.columns[known].ties[row]), sample.columns[target].ties[row])
    };
    let mut cells = memory::collect(usual.iter().map(|&(row, count)| (cell(row), count)))?;
    cells.sort_unstable();
    let rows = |cells: &[((u32, u32), usize)]| cells.iter().map(|cell| cell.1).sum::<usize>();
    let mut nats = 0.0;
    for given in cells.chunk_by(|a, b| a.0.0 == b.0.0) {
        let all = rows(given) as f64;
        for same in given.chunk_by(|a, b| a.0 == b.0) {
            nats += (rows(same) - same.len()) as f64 * libm::log(all / rows(same) as f64);
        }
    }
    Ok(nats)
}

pub fn search(sample: &Sample, found: &mut Vec<Rule>) -> Result<()> {
    let columns = &sample.columns;
    let repeats = |&column: &usize| {
        (2..=sample.rows.saturating_sub(FEWEST_REPEATS)).contains(&columns[column].counts.len())
    };
    let mut tied = memory::try_collect((0..columns.len()).filter(repeats).map(Ok))?;
    // Where two columns fix each other, the key is a category, or else the first.
    tied.sort_unstable_by_key(|&column| (!columns[column].is_category, column));
    let (mut keys, mut fixed) = (Vec::new(), Vec::new());
    let mut budget = (BUDGET * sample.rows) as isize;
    let mut try_keys = |keys: &[usize],
                        fixed: &mut Vec<(usize, usize)>,
                        budget: &mut isize|
     -> Result<bool> {
        let groups = Groups::new(sample, keys)?;
        let is_label = matches!(keys, [key] if columns[*key].is_category);
        *budget -= 4 * sample.rows as isize;
        if !groups.repeat(if is_label { NEW_LABELS } else { NEW_NUMBERS }) {
            return Ok(false);
        }
        for &target in
            tied.iter().filter(|&&target| columns[target].is_free && !keys.contains(&target))
        {
            if keys.len() > 1 && fixed.iter().any(|own| own.1 == target) {
                continue;
            }
            let Some((usual, dirty)) = groups.fix(&columns[target], budget)? else { continue };
            let mut least = evidence(sample, &usual, target, None)?;
            for &key in keys.iter().filter(|_| keys.len() > 1) {
                least = least.min(evidence(sample, &usual, target, Some(key))?);
            }
            // Beside a value that nearly all rows have, a rare one is no dirt.
            let others =
                sample.rows - columns[target].counts.iter().copied().max().unwrap_or(0) as usize;
            if least >= EVIDENCE + DIRTY_NATS * dirty as f64 && dirty <= 2 * forgiven(others) {
                memory::push(
                    found,
                    Rule::LookUp(LookUp::new(sample, target, keys, keys.len() == 1 && !is_label)?),
                )?;
                memory::push(fixed, (keys[0], target))?;
            }
        }
        Ok(true)
    };
    for &key in &tied {
        if budget > 0 && try_keys(&[key], &mut fixed, &mut budget)? {
            memory::push(&mut keys, key)?;
        }
    }
    let singles = memory::copy(&fixed)?;
    budget = (BUDGET * sample.rows) as isize;
    for (a, b) in (1..keys.len()).flat_map(|gap| (gap..keys.len()).map(move |b| (b - gap, b))) {
        let pair = [keys[a], keys[b]];
        if budget < 0 {
            break;
        } else if !singles.contains(&(pair[0], pair[1])) && !singles.contains(&(pair[1], pair[0])) {
            try_keys(&pair, &mut fixed, &mut budget)?;
        }
    }
    bands(sample, &tied, &singles, found)
}

/// A number fixes a column without repeating if each value of that column has one stretch of it: in all
/// rows, or within each group that another column makes.
fn bands(
    sample: &Sample,
    tied: &[usize],
    known: &[(usize, usize)],
    found: &mut Vec<Rule>,
) -> Result<()> {
    let (columns, mut budget) = (&sample.columns, (BUDGET * sample.rows / 8) as isize);
    let most = MOST_BANDS.min(sample.rows / ROWS_PER_BAND);
    let mut few = memory::copy(tied)?;
    few.retain(|&column| columns[column].counts.len() <= most);
    let is_key = |&&key: &&usize| columns[key].counts.len() > ROWS_PER_BAND && !few.is_empty();
    for &key in sample.numbers.iter().filter(is_key) {
        let mut rows = Groups::new(sample, &[key])?.rows;
        rows.retain(|entry| !sample.get(entry.1 as usize, key).is_nan());
        budget -= sample.rows as isize;
        for &target in few.iter().filter(|&&target| columns[target].is_free && target != key) {
            // A series that drifts has bands by accident, unless it crosses their edges often.
            let mut crossings = columns[target].ties.windows(2).filter(|pair| pair[0] != pair[1]);
            if known.contains(&(key, target))
                || sample.is_series && crossings.nth(FEWEST_REPEATS).is_none()
            {
                continue;
            }
            let groups = few.iter().copied().filter(|&group| group != target && group != key);
            for group in [None].into_iter().chain(groups.map(Some)) {
                if budget < 0 {
                    return Ok(());
                } else if is_banded(
                    &rows,
                    group.map(|group| &columns[group]),
                    &columns[target],
                    &mut budget,
                ) {
                    let keys = Vec::from_iter(group.into_iter().chain([key]));
                    memory::push(found, Rule::LookUp(LookUp::new(sample, target, &keys, true)?))?;
                    if group.is_none() {
                        break;
                    }
                }
            }
        }
    }
    Ok(())
}

/// Whether in these rows no value of `target` comes back within a group, and enough rows lie outside their
/// group's widest band.
fn is_banded(
    rows: &[(u64, u32)],
    group: Option<&Variable>,
    target: &Variable,
    budget: &mut isize,
) -> bool {
    // For each group: a bit for each value so far, the last value, its rows, and the most that any had.
    let (mut groups, mut count) = ([(0u64, GAP, 0, 0); MOST_BANDS], 0);
    for row in rows.iter().map(|entry| entry.1 as usize) {
        let (place, tie) = (group.map_or(0, |group| group.ties[row]), target.ties[row]);
        let Some((seen, last, run, widest)) = groups.get_mut(place as usize).filter(|_| tie != GAP)
        else {
            continue;
        };
        *budget -= 1;
        if tie != *last && *seen >> tie & 1 == 1 {
            return false;
        }
        *run = if tie == *last { *run + 1 } else { 1 };
        (*seen, *last, *widest, count) =
            (*seen | 1 << tie, tie, usize::max(*widest, *run), count + 1);
    }
    count - groups.iter().map(|own| own.3).sum::<usize>() >= ROWS_PER_BAND / 2
}

/// A word that sorts as the value does, with every NaN the same and last.
#[inline(always)]
fn word(value: f64) -> u64 {
    if value.is_nan() { u64::MAX } else { ordered_bits(value + 0.0) }
}

/// A key's place among a number of hints that is a power of 2.
#[inline(always)]
fn slot([a, b]: [u64; 2], count: usize) -> usize {
    mix(a ^ b.rotate_left(32)) as usize & (count - 1)
}

fn hints(entries: &[[u64; 2]]) -> Result<Vec<u32>> {
    let count = (16 * entries.len()).next_power_of_two().min(MOST_HINTS);
    let mut hints = memory::filled(count, 0)?;
    entries.iter().enumerate().for_each(|(place, &key)| hints[slot(key, count)] = place as u32);
    Ok(hints)
}

impl LookUp {
    fn new(sample: &Sample, target: usize, keys: &[usize], has_bands: bool) -> Result<Self> {
        let mut own = Self {
            target,
            keys: memory::copy(keys)?,
            blanks: [keys[0], keys[keys.len() - 1], target]
                .map(|column| sample.columns[column].has_blanks),
            has_bands,
            entries: Vec::new(),
            values: Vec::new(),
            hints: Vec::new(),
        };
        own.learn(sample.rows, &|row, column| sample.get(row, column))?;
        Ok(own)
    }

    pub(super) fn complete(&mut self, data: Matrix) -> Result<()> {
        self.learn(data.rows(), &|row, column| data.get(row, column))
    }

    fn learn(&mut self, count: usize, get: &dyn Fn(usize, usize) -> f64) -> Result<()> {
        let columns = [self.keys[0], self.keys[self.keys.len() - 1], self.target];
        let mut rows =
            memory::collect((0..count).map(|row| columns.map(|column| word(get(row, column)))))?;
        rows.retain(|row| {
            row.iter().zip(self.blanks).all(|(&own, is_value)| is_value || own != u64::MAX)
        });
        rows.sort_unstable();
        (self.entries, self.values) = (Vec::new(), Vec::new());
        for group in rows.chunk_by(|a, b| a[..2] == b[..2]) {
            let usual =
                group.chunk_by(|a, b| a == b).max_by_key(|run| run.len()).unwrap_or(group)[0];
            // Within a band, only its ends are needed.
            if let [.., a, b] = self.values[..]
                && self.is_band(self.entries[self.entries.len() - 2], [usual[0], usual[1]])
                && [word(a), word(b)] == [usual[2]; 2]
            {
                self.entries.pop();
                self.values.pop();
            }
            memory::push(&mut self.entries, [usual[0], usual[1]])?;
            memory::push(
                &mut self.values,
                if usual[2] == u64::MAX { f64::NAN } else { from_ordered_bits(usual[2]) },
            )?;
        }
        self.hints = hints(&self.entries)?;
        Ok(())
    }

    /// The target's value; none for a key that the data did not have.
    #[inline]
    pub fn value(&self, row: impl Fn(usize) -> f64) -> Option<f64> {
        let key = [word(row(self.keys[0])), word(row(self.keys[self.keys.len() - 1]))];
        let hint = self.hints[slot(key, self.hints.len())] as usize;
        if self.entries.get(hint) == Some(&key) {
            Some(self.values[hint])
        } else {
            self.search(key)
        }
    }

    fn search(&self, key: [u64; 2]) -> Option<f64> {
        let joined = |[a, b]: [u64; 2]| u128::from(a) << 64 | u128::from(b);
        let place = self.entries.partition_point(|&entry| joined(entry) < joined(key));
        if self.entries.get(place) == Some(&key) {
            return Some(self.values[place]);
        }
        // Between two entries that agree, or beyond two at the group's end.
        let is_near =
            |place: usize| self.entries.get(place).is_some_and(|&entry| self.is_band(key, entry));
        let first = match (is_near(place.wrapping_sub(1)), is_near(place)) {
            (true, true) => place - 1,
            (true, false) => place.checked_sub(2)?,
            (false, _) => place,
        };
        let is_within = key[1] != u64::MAX && is_near(first) && is_near(first + 1);
        (is_within && word(self.values[first]) == word(self.values[first + 1]))
            .then(|| self.values[first])
    }

    /// Whether the second of two keys is a number, in the group of the first.
    fn is_band(&self, low: [u64; 2], high: [u64; 2]) -> bool {
        self.has_bands && high[1] != u64::MAX && (self.keys.len() == 1 || low[0] == high[0])
    }

    /// A key that is a number but serves as a label: its neighbours' values tell little of its own.
    pub fn scattered_key(&self) -> Result<Option<usize>> {
        let mut runs = memory::collect(self.values.iter().map(|&value| word(value)))?;
        runs.dedup();
        runs.sort_unstable();
        let returns = runs.windows(2).filter(|pair| pair[0] == pair[1]).count();
        Ok((self.has_bands && self.keys.len() == 1 && returns >= RETURNS).then_some(self.keys[0]))
    }

    /// The keys that it knows, the first twice if there is no second, each with the target's value.
    pub fn entries(&self) -> impl ExactSizeIterator<Item = ([f64; 2], f64)> + Clone {
        self.entries
            .iter()
            .map(|entry| entry.map(from_ordered_bits))
            .zip(self.values.iter().copied())
    }

    pub(super) fn is_broken_by(&self, row: Row) -> bool {
        let own = row(self.target);
        (self.blanks[2] || !own.is_nan())
            && self.value(row).is_some_and(|value| word(value) != word(own))
    }

    pub(super) fn worded(&self) -> Message {
        let (target, first) = (Col(self.target), Col(self.keys[0]));
        match self.keys.get(1) {
            Some(&second) => message!("columns {first} and {} fix column {target}", Col(second)),
            None => message!("column {first} fixes column {target}"),
        }
    }

    pub(super) fn write(&self, out: &mut Writer) -> Result<()> {
        let [a, b, c] = self.blanks;
        out.u32s([a, b, c, self.has_bands].into_iter().map(u32::from))?;
        out.count(self.entries.len())?;
        let mut words =
            self.entries.iter().zip(&self.values).flat_map(|(&[a, b], &value)| [a, b, word(value)]);
        words.try_for_each(|word| out.u64(word))
    }

    pub(super) fn read(input: &mut Reader, target: usize, keys: Vec<usize>) -> Result<Self> {
        let (flags, mut entries, mut values) = (input.u32s()?, Vec::new(), Vec::new());
        for _ in 0..input.count()? {
            memory::push(&mut entries, [input.u64()?, input.u64()?])?;
            memory::push(&mut values, from_ordered_bits(input.u64()?))?;
        }
        let is_value = |x: &f64| x.is_finite() || x.is_nan() && flags.get(2) == Some(&1);
        let is_valid =
            flags.len() == 4 && entries.is_sorted_by(|a, b| a < b) && values.iter().all(is_value);
        ensure!(is_valid, Format, "a look-up is not valid");
        let blanks = [0, 1, 2].map(|place| flags[place] != 0);
        let hints = hints(&entries)?;
        Ok(Self { target, keys, blanks, has_bands: flags[3] != 0, entries, values, hints })
    }
}
