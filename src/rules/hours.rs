//! The weekdays and hours that a column of times keeps. *Open time* is time with the rest taken out.

use super::{Grid, TELLING, forgiven};
use crate::support::codec::{Reader, Writer};
use crate::support::error::{Result, ensure};
use crate::support::memory;

/// Hours are kept by the half hour, which is called a slot.
const SLOT: f64 = 1800.0;
const SLOTS: usize = 48;
const DAY: f64 = 86_400.0;
const WEEK: usize = 7 * SLOTS;
/// Time 0 is on the first of these.
const DAYS: [&str; 7] = ["Thu", "Fri", "Sat", "Sun", "Mon", "Tue", "Wed"];
const MONDAY: usize = 4;
/// A slot or a weekday with less than this share of the busiest one's times has dirty rows alone.
const IDLE: f64 = 0.01;
/// Dates that nearly all occur show a closed weekday once it has passed twice.
const COVERED: f64 = 0.9;
const FEWEST_DAYS: f64 = 14.0;
/// Beyond this, a double no longer has seconds.
const LATEST: f64 = 1e15;

pub struct Hours {
    /// A bit for each weekday and each slot of a day that is open.
    days: u64,
    slots: u64,
    /// The open slots of a week, and for each slot how many of those come before it.
    open: Vec<u16>,
    before: Vec<u16>,
}

impl Hours {
    fn new(days: u64, slots: u64) -> Result<Self> {
        let (mut open, mut before) = (memory::reserve(WEEK)?, memory::reserve(WEEK + 1)?);
        for slot in 0..WEEK {
            before.push(open.len() as u16);
            open.extend(
                (days >> (slot / SLOTS) & slots >> (slot % SLOTS) & 1 == 1).then_some(slot as u16),
            );
        }
        before.push(open.len() as u16);
        ensure!(!open.is_empty(), Format, "a column of times has no open hours");
        Ok(Self { days, slots, open, before })
    }

    /// Those that a column's times clearly keep, if they are not all.
    pub fn find(
        times: impl ExactSizeIterator<Item = f64>,
        grid: Option<Grid>,
    ) -> Result<Option<Self>> {
        let mut times = super::sample::ascending(times)?;
        times.dedup();
        if times.len() < 2 || times[times.len() - 1].max(-times[0]) > LATEST {
            return Ok(None);
        }
        let step = grid.map_or(0.0, Grid::step);
        let (days, slots) = (open_days(&times, step), open_slots(&times, step));
        let is_always = days.count_ones() == 7 && slots.count_ones() as usize == SLOTS;
        if is_always || days == 0 || slots == 0 {
            return Ok(None);
        }
        let hours = Self::new(days, slots)?;
        let closed = times.iter().filter(|&&time| hours.is_closed(time)).count();
        Ok((closed <= forgiven(times.len())).then_some(hours))
    }

    /// The week, the slot in it, and the seconds in that.
    fn split(time: f64, slots: usize) -> (f64, usize, f64) {
        let slot = (time / SLOT).floor();
        let week = (slot / slots as f64).floor();
        (week, ((slot - week * slots as f64) as usize).min(slots - 1), time - slot * SLOT)
    }

    pub fn is_closed(&self, time: f64) -> bool {
        let slot = Self::split(time, WEEK).1;
        !time.is_nan() && self.before[slot] == self.before[slot + 1]
    }

    /// A closed time counts as the next opening.
    pub fn to_open_time(&self, time: f64) -> f64 {
        let (week, slot, seconds) = Self::split(time, WEEK);
        let slots = week * self.open.len() as f64 + f64::from(self.before[slot]);
        if time.abs() <= LATEST {
            slots * SLOT + if self.is_closed(time) { 0.0 } else { seconds }
        } else {
            time
        }
    }

    /// The inverse, on any grid that the column has.
    pub fn to_time(&self, open_time: f64, grid: Option<Grid>) -> f64 {
        let (week, slot, seconds) = Self::split(open_time, self.open.len());
        let time = (week * WEEK as f64 + f64::from(self.open[slot])) * SLOT + seconds;
        match grid {
            _ if open_time.abs() > LATEST => open_time,
            Some(grid) if !self.is_closed(grid.round(time)) => grid.round(time),
            Some(grid) if !self.is_closed(grid.round_down(time)) => grid.round_down(time),
            Some(grid) => grid.round_up(time),
            None => time,
        }
    }

    /// The shifts by which a time may be moved into open hours, the least first. They keep it on its grid.
    pub fn shifts(grid: Option<Grid>) -> impl Iterator<Item = f64> {
        let unit = grid.map_or(SLOT, |grid| grid.step() * (SLOT / grid.step()).ceil());
        (1..=WEEK / 2).flat_map(move |count| [-unit, unit].map(|unit| unit * count as f64))
    }

    /// Such as "Mon, Tue, Wed, 09:00 to 17:30".
    pub fn worded(&self) -> String {
        let days = (MONDAY..MONDAY + 7).map(|day| day % 7).filter(|day| self.days >> day & 1 == 1);
        let mut words = Vec::from_iter(days.map(|day| DAYS[day].to_string()));
        words.truncate(words.len() % 7);
        let clock = |slot: usize| format!("{:02}:{:02}", slot / 2, slot % 2 * 30);
        let is_open = |slot: usize| slot < SLOTS && self.slots >> slot & 1 == 1;
        for start in (0..SLOTS).filter(|&slot| is_open(slot) && (slot == 0 || !is_open(slot - 1))) {
            let end = (start..).find(|&slot| !is_open(slot)).unwrap_or(SLOTS);
            words.extend(
                (end - start < SLOTS).then(|| format!("{} to {}", clock(start), clock(end))),
            );
        }
        words.join(", ")
    }

    pub fn write(hours: Option<&Self>, out: &mut Writer) -> Result<()> {
        out.u64(hours.map_or(0, |own| own.days << SLOTS | own.slots))
    }

    pub fn read(input: &mut Reader) -> Result<Option<Self>> {
        let bits = input.u64()?;
        (bits != 0).then(|| Self::new(bits >> SLOTS, bits & ((1 << SLOTS) - 1))).transpose()
    }
}

/// A bit for each count that is more than dirt.
fn busy(counts: &[f64]) -> u64 {
    let least = IDLE * counts.iter().copied().fold(0.0, f64::max);
    counts.iter().enumerate().map(|(place, &count)| u64::from(count > least) << place).sum()
}

/// Times of one date may have one cause, so it is the dates that count.
fn open_days(times: &[f64], step: f64) -> u64 {
    let date = |time: &f64| (time / DAY).floor();
    let weekday = |date: f64| date.rem_euclid(7.0) as usize;
    let (mut counts, mut dates) = ([0.0; 7], 0.0);
    for run in times.chunk_by(|a, b| date(a) == date(b)) {
        counts[weekday(date(&run[0]))] += run.len() as f64;
        dates += 1.0;
    }
    let (open, span) = (busy(&counts), date(&times[times.len() - 1]) - date(&times[0]) + 1.0);
    let share = f64::from(open.count_ones()) / 7.0;
    let is_covered = span >= FEWEST_DAYS && dates >= COVERED * share * span;
    let is_clear =
        -libm::log(share) * if is_covered { times.len() as f64 } else { dates } >= TELLING;
    if is_clear && step <= DAY { open } else { (1 << 7) - 1 }
}

/// An empty stretch of the day is closed if, at the rate of the hours round it, it would have had many
/// times. So the thin hours of a night stay open.
fn open_slots(times: &[f64], step: f64) -> u64 {
    const ROUND: usize = 4;
    let (all, mut counts) = ((1 << SLOTS) - 1, [0.0; SLOTS]);
    if step >= DAY || times[times.len() - 1] - times[0] < DAY {
        return all;
    }
    // A time on a coarse grid stands for the whole step that it starts.
    let width = (step / SLOT).ceil().max(1.0) as usize;
    let mut is_entered = [step >= SLOT; SLOTS];
    for time in times {
        let (_, first, seconds) = Hours::split(*time, SLOTS);
        (first..first + width).for_each(|slot| counts[slot % SLOTS] += 1.0 / width as f64);
        is_entered[first] |= seconds > 0.0;
    }
    // A few times on the stroke of closing do not open the slot that starts then.
    for (slot, count) in counts.iter_mut().enumerate() {
        let is_closing = !is_entered[slot] && is_entered[(slot + SLOTS - 1) % SLOTS];
        if is_closing && *count <= forgiven(times.len()) as f64 {
            *count = 0.0;
        }
    }
    let (used, mut open) = (busy(&counts), all);
    let is_used = |slot: usize| used >> (slot % SLOTS) & 1 == 1;
    for start in (SLOTS..2 * SLOTS).filter(|&slot| !is_used(slot) && is_used(slot - 1)) {
        let end = (start..).find(|&slot| is_used(slot)).unwrap_or(start);
        let round = (start - ROUND..start).chain(end..end + ROUND).map(|slot| counts[slot % SLOTS]);
        let (near, length) = (round.sum::<f64>(), (end - start) as f64);
        // The chance that all of these times miss the stretch, and its length against theirs.
        if near * libm::log(1.0 + length / (2 * ROUND) as f64) >= TELLING {
            (start..end).for_each(|slot| open &= !(1 << (slot % SLOTS)));
        }
    }
    open
}
