//! Dates and times of day as people write them, read as the clock on the wall.

use super::DateOrder;
use crate::support::calendar::{DAY, day_of, with_decimals};

const MONTHS: &str =
    "january february march april may june july august september october november december";
const WEEKDAYS: &str = "monday tuesday wednesday thursday friday saturday sunday";
/// A year of two digits from this one on is of the 1900s, as in POSIX's strptime.
const PIVOT: i64 = 69;
/// A year and a month alone could be any code, such as 1234-05, unless the year is among these.
const USUAL_YEARS: std::ops::Range<i64> = 1700..2200;

/// The orders that a date such as 01-02-03 may have.
pub const ORDERS: [DateOrder; 3] = [DateOrder::Dmy, DateOrder::Mdy, DateOrder::Ymd];

/// A cell that has the form of a date, a time of day or both.
#[derive(Clone, Copy)]
pub struct Stamp {
    /// Seconds since 1970 in each of [`ORDERS`]; `None` where there is no such time.
    pub seconds: [Option<f64>; 3],
    pub has_date: bool,
}

impl Stamp {
    pub fn of(text: &str, order: DateOrder) -> Option<Self> {
        let Some(colon) = text.find(':') else {
            let seconds = days(text, order)?.map(|day| Some((day? * DAY) as f64));
            return Some(Self { seconds, has_date: true });
        };
        let date = text[..colon].trim_end_matches(|c: char| c.is_ascii_digit());
        let (has_date, (clock, decimals, rest)) = (!date.is_empty(), clock(&text[date.len()..])?);
        // Without a date, 10:00-12:00 is a span.
        if !(rest.is_empty() || (has_date && is_zone(rest)) || rest == "Z") {
            return None;
        }
        let days = match date.strip_suffix(['T', 't', ' ', ',', '_']) {
            Some(date) => days(date, order)?,
            None if has_date => return None,
            None => [Some(0); 3],
        };
        Some(Self {
            seconds: days.map(|day| with_decimals(day? * DAY + clock?, decimals)),
            has_date,
        })
    }

    /// Whether some value of the option `date` makes a time of this text.
    pub fn is_possible_in_some_order(text: &str) -> bool {
        ORDERS.iter().any(|&order| Self::of(text, order).is_some_and(|stamp| stamp.is_possible()))
    }

    pub fn is_possible(&self) -> bool {
        self.seconds.iter().any(Option::is_some)
    }
}

/// The place, from 1, of a name or its first three or more letters among `names`.
fn place_among(names: &str, word: &str) -> Option<i64> {
    let starts = |name: &str| name.get(..word.len()).is_some_and(|s| s.eq_ignore_ascii_case(word));
    names.split(' ').position(starts).filter(|_| word.len() >= 3).map(|index| index as i64 + 1)
}

pub fn month(word: &str) -> Option<i64> {
    place_among(MONTHS, word)
}

/// The digits at the start of a text, and the rest.
fn digits(text: &str) -> (&str, &str) {
    text.split_at(text.bytes().take_while(u8::is_ascii_digit).count())
}

fn number(word: &str, lengths: &[usize]) -> Option<i64> {
    word.parse().ok().filter(|_| lengths.contains(&word.len()) && digits(word).1.is_empty())
}

/// The second of the day if there is such a one, its decimals, and the text that follows.
fn clock(text: &str) -> Option<(Option<i64>, &str, &str)> {
    let (hour, rest) = digits(text);
    let (minute, rest) = digits(rest.strip_prefix(':')?);
    let (second, decimals, rest) = match rest.strip_prefix(':').map(digits) {
        Some((second, rest)) => {
            let (decimals, rest) = rest.strip_prefix(['.', ',']).map_or(("", rest), digits);
            (number(second, &[2])?, decimals, rest)
        }
        None => (0, "", rest),
    };
    let (hour, minute, rest) = (number(hour, &[1, 2])?, number(minute, &[2])?, rest.trim_start());
    let half = [("am", 0), ("a.m.", 0), ("pm", 12), ("p.m.", 12)]
        .into_iter()
        .find(|(word, _)| rest.get(..word.len()).is_some_and(|s| s.eq_ignore_ascii_case(word)));
    let (hour, rest) = match half {
        Some((word, start)) => ((hour <= 12).then_some(hour % 12 + start), &rest[word.len()..]),
        None => (Some(hour), rest),
    };
    let total = hour.map(|hour| 3600 * hour + 60 * minute + second);
    Some((
        total.filter(|&total| total <= DAY && minute < 60 && second < 60),
        decimals,
        rest.trim_start(),
    ))
}

/// Whether a text is a time zone, such as Z, CET, +01:00, UTC+1 or -0500 EST.
fn is_zone(text: &str) -> bool {
    text == "z"
        || text.split_whitespace().all(|word| {
            let offset = word.trim_start_matches(|c: char| c.is_ascii_uppercase());
            let is_offset =
                |text: &str| text.split(':').all(|part| number(part, &[1, 2, 4]).is_some());
            word.len() - offset.len() <= 5
                && (offset.is_empty() || offset.strip_prefix(['+', '-']).is_some_and(is_offset))
        })
}

/// The day of a date in each of [`ORDERS`], or `None` if the text has no date's form.
fn days(text: &str, order: DateOrder) -> Option<[Option<i64>; 3]> {
    let is_mark = |c: char| c.is_whitespace() || "./-,".contains(c);
    let mut words = text.split(is_mark).filter(|word| !word.is_empty()).peekable();
    words.next_if(|word| place_among(WEEKDAYS, word).is_some());
    let (first, second, third) = (words.next()?, words.next()?, words.next());
    if words.next().is_some() || text.starts_with(is_mark) {
        return None;
    }
    let (short, full_year) = (|word| number(word, &[1, 2]), |word| number(word, &[4]));
    let year = |word| {
        full_year(word).or(number(word, &[2]).map(|y| y + if y < PIVOT { 2000 } else { 1900 }))
    };
    let day = |word: &str| {
        let (day, ending) = digits(word);
        number(day, &[1, 2]).filter(|_| ["", "st", "nd", "rd", "th"].contains(&ending))
    };
    let sure = |year, month, day| Some([day_of(year, month, day); 3]);
    let Some(third) = third else {
        let (year, word) =
            full_year(first).zip(Some(second)).or(full_year(second).zip(Some(first)))?;
        let by_number = number(word, &[2]).filter(|_| text.contains(['-', '/']));
        return sure(year, month(word).or(by_number)?, 1).filter(|_| USUAL_YEARS.contains(&year));
    };
    match (full_year(first), month(first), month(second)) {
        (Some(year), _, Some(month)) => return sure(year, month, day(third)?),
        (_, Some(month), _) => return sure(year(third)?, month, day(second)?),
        (_, _, Some(month)) if order == DateOrder::Ymd && third.len() <= 2 => {
            return sure(year(first)?, month, day(third)?);
        }
        (_, _, Some(month)) => return sure(year(third)?, month, day(first)?),
        _ => {}
    }
    let mark = ['-', '/', '.'].into_iter().find(|&mark| text.matches(mark).count() >= 2)?;
    if let Some(year) = full_year(first) {
        return sure(year, short(second)?, short(third)?);
    }
    let (a, b, last) = (short(first)?, short(second)?, year(third)?);
    let year_first = year(first).zip(short(third)).and_then(|(year, day)| day_of(year, b, day));
    let all = [day_of(last, b, a), day_of(last, a, b), year_first];
    Some(match (ORDERS.iter().position(|&known| known == order), mark) {
        (Some(index), _) => [all[index]; 3],
        // By custom, dots have the day first, and slashes the year last.
        (None, '.') => [all[0]; 3],
        (None, '/') => [all[0], all[1], None],
        (None, _) => all,
    })
}
