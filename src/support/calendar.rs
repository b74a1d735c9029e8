//! The Gregorian calendar, with days and seconds counted from 1970 on the clock on the wall.

use std::fmt;
use std::ops::Range;

pub const DAY: i64 = 86_400;
/// The seconds of the years 1 to 9999, which are those with four digits.
pub const SECONDS: Range<f64> = -62_135_596_800.0..253_402_300_800.0;

fn month_lengths(year: i64) -> [i64; 12] {
    let is_leap = year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
    [31, 28 + i64::from(is_leap), 31, 30, 31, 30, 31, 31, 30, 31, 30, 31]
}

fn new_year(year: i64) -> i64 {
    let leap_days = |years: i64| years / 4 - years / 100 + years / 400;
    365 * (year - 1970) + leap_days(year - 1) - leap_days(1969)
}

/// The day of a date, if there is such a date.
pub fn day_of(year: i64, month: i64, day: i64) -> Option<i64> {
    let lengths = month_lengths(year);
    let (length, before) = lengths.get(..usize::try_from(month).ok()?)?.split_last()?;
    ((1..=9999).contains(&year) && (1..=*length).contains(&day))
        .then(|| new_year(year) + before.iter().sum::<i64>() + day - 1)
}

/// The year, month and day of the month.
fn date_of(day: i64) -> (i64, usize, i64) {
    let mut year = 1970 + day.div_euclid(if day < 0 { 366 } else { 365 });
    while new_year(year) > day {
        year -= 1;
    }
    while new_year(year + 1) <= day {
        year += 1;
    }
    let (lengths, mut month, mut rest) = (month_lengths(year), 0, day - new_year(year));
    while rest >= lengths[month] {
        (month, rest) = (month + 1, rest - lengths[month]);
    }
    (year, month + 1, rest + 1)
}

/// The decimals of 1 − x, from those of x, whose last is not 0.
fn complement(decimals: &str) -> String {
    let nines = |index| if index + 1 == decimals.len() { 10 } else { 9 };
    decimals
        .bytes()
        .enumerate()
        .map(|(i, digit)| (b'0' + nines(i) - (digit - b'0')) as char)
        .collect()
}

/// The double nearest to a whole second and the decimals that a clock shows after it.
pub fn with_decimals(second: i64, decimals: &str) -> Option<f64> {
    match decimals.trim_end_matches('0') {
        "" => Some(second as f64),
        decimals if second >= 0 => format!("{second}.{decimals}").parse().ok(),
        decimals => format!("-{}.{}", -1 - second, complement(decimals)).parse().ok(),
    }
}

/// The fewest decimals from which [`with_decimals`] gives this time back.
fn decimals_of(time: f64) -> String {
    if time.fract() == 0.0 {
        return String::new();
    }
    let text = time.to_string();
    let decimals = text.split_once('.').map_or("", |parts| parts.1);
    if time < 0.0 { complement(decimals) } else { decimals.into() }
}

/// The parts of ISO 8601's form that some times need.
#[derive(Clone, Copy, Default)]
pub struct Style {
    has_date: bool,
    has_clock: bool,
    decimals: usize,
}

impl Style {
    /// The shortest that shows each of these times, all within [`SECONDS`], exactly.
    pub fn of(times: impl Iterator<Item = f64>) -> Self {
        times.fold(Self::default(), |style, time| Self {
            has_date: style.has_date || !(0.0..DAY as f64).contains(&time),
            has_clock: style.has_clock || time % DAY as f64 != 0.0,
            decimals: style.decimals.max(decimals_of(time).len()),
        })
    }

    pub fn show(self, time: f64) -> impl fmt::Display {
        Shown(self, time)
    }
}

struct Shown(Style, f64);

impl fmt::Display for Shown {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self(Style { has_date, has_clock, decimals }, time) = *self;
        let second = time.floor() as i64;
        if has_date || !has_clock {
            let (year, month, day) = date_of(second.div_euclid(DAY));
            write!(f, "{year:04}-{month:02}-{day:02}{}", if has_clock { " " } else { "" })?;
        }
        if has_clock {
            let second = second.rem_euclid(DAY);
            write!(f, "{:02}:{:02}:{:02}", second / 3600, second / 60 % 60, second % 60)?;
        }
        if decimals > 0 { write!(f, ".{:0<decimals$}", decimals_of(time)) } else { Ok(()) }
    }
}
