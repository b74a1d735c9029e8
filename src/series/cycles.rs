//! Finding the cycles of a series: lines that stand out of its periodogram.

use super::clock::Periods;
use crate::numeric::fourier::{periodogram, power};
use crate::numeric::solve::minimum;
use crate::numeric::statistics::{centred, dot};
use crate::support::error::Result;
use crate::support::heapsort;
use crate::support::memory;

/// A periodogram takes this many values. Longer cycles are sought in sums of [`STRIDE`] times as
/// many rows each time.
const SPAN: usize = 1 << 13;
const STRIDE: usize = 32;
/// A stride takes the periods from this many of its steps on: sums hardly damp so long a wave.
/// Its range overlaps the last one's by a factor, so that no line falls between the two.
const LEAST_STEPS: usize = 16;
const OVERLAP: f64 = 1.05;
/// A line must hold this share of the variance, and come round this often.
const LEAST_SHARE: f64 = 0.01;
const LEAST_TURNS: f64 = 4.5;
/// A wave of share s has the power s·n²/2 times the variance. Between two of the periodogram's
/// frequencies, which are half a turn apart, it still shows 0.8 of that.
const LEAST_POWER: f64 = 0.4 * LEAST_SHARE;
/// The probability that a series without a cycle shows one.
const FALSE_ALARM: f64 = 0.002;
/// Above this autocorrelation at lag 1 a series may have a trend, and its differences are searched
/// too. A peak of theirs needs this many times the mean power.
const PERSISTENT: f64 = 0.7;
const LEAST_POWER_OF_STEPS: f64 = 4.0;
/// A peak is held against up to this many frequencies on each side: enough for a steady median.
const NEIGHBOURS: usize = 24;
/// The peaks of one stride that are refined, each at the cost of a search.
const MOST_PEAKS: usize = 6;
/// Two frequencies are of one line if they differ by less than this share, as the side bands of a
/// cycle whose height varies do, or by fewer turns in all the rows, which covers two side lobes.
const SIDE_BANDS: f64 = 0.03;
const SIDE_LOBES: f64 = 2.7;
/// A frequency is refined on up to this many values, which bounds the time.
const MOST_REFINED: usize = 16 * SPAN;
/// The Cramér-Rao bound on a frequency is about this many turns in all the rows, over the root of the
/// peak's height. Other lines leak into this one, which sets a floor.
const ERROR_TURNS: f64 = 0.4;
const LEAST_ERROR_TURNS: f64 = 0.004;
/// A usual period within so many standard errors is taken for the true one, and a line within so
/// many of a multiple for a harmonic. A true one is further off less than once in 2000 times.
const USUAL_ERRORS: f64 = 3.5;
const HARMONIC_ERRORS: f64 = 4.0;
/// Periods below this are usually whole numbers, and those above it may be years. From
/// [`HUNDREDS`] on, whole hundreds are within about a twentieth of any.
const LONG: f64 = 100.0;
const HUNDREDS: f64 = 900.0;
/// A cycle whose shape changes moves its line. A whole number that drifts by under this share of a
/// turn in all the rows is still the likelier.
const DRIFT: f64 = 0.2;
/// The strongest line of a cycle is among its first few harmonics, as a day is a week's seventh.
/// A sharp cycle has many more, which are no cycles of their own.
const STRONGEST_HARMONIC: f64 = 8.0;
const LAST_HARMONIC: f64 = 48.0;
/// A year in days, weeks, hours and half hours, and one of 365 days in hours.
const YEARS: [f64; 5] = [365.25, 52.18, 8766.0, 17532.0, 8760.0];
/// A year that does not stand out must come round nearly twice, or it could be a trend, and hold
/// more of the variance than a line.
const YEAR_TURNS: f64 = 1.9;
const YEAR_SHARE: f64 = 0.05;
/// A period within this share of a day or a year is that.
const SAME_PERIOD: f64 = 0.01;

/// A wave in a series.
#[derive(Clone, Copy)]
pub struct Line {
    pub period: f64,
    /// Of the variance.
    pub share: f64,
    /// The rows that it was measured on.
    pub rows: usize,
    /// The standard error of its frequency.
    error: f64,
}

/// The share of centred values' variance that a wave of this period explains.
pub fn share(values: &[f64], period: f64) -> f64 {
    let sides = if period == 2.0 { 1.0 } else { 2.0 };
    sides * power(values, 1.0 / period) / (values.len() as f64 * dot(values, values))
}

/// The lines of centred values.
pub fn lines(values: &[f64]) -> Result<Vec<Line>> {
    let (mut found, mut sums, mut stride) = (Vec::<Line>::new(), Vec::new(), 1);
    let variance = dot(values, values) / values.len() as f64;
    while variance > 0.0 && values.len() / stride >= LEAST_STEPS {
        let series = if stride == 1 { values } else { &sums };
        let least_power = |len: usize| LEAST_POWER * variance * (len * stride).pow(2) as f64;
        let first = &series[..series.len().min(SPAN)];
        let mut candidates = peaks(first, least_power)?;
        if candidates.is_empty() && dot(first, &first[1..]) > PERSISTENT * dot(first, first) {
            // A trend leaks into all frequencies, and its differences do not.
            let steps = centred(first.windows(2).map(|pair| pair[1] - pair[0]))?;
            candidates = peaks(&steps, |_| LEAST_POWER_OF_STEPS * dot(&steps, &steps))?;
        }
        for (frequency, height) in candidates {
            let is_own = (stride == 1 || frequency < OVERLAP / LEAST_STEPS as f64)
                && (series.len() <= SPAN || frequency * (LEAST_STEPS * STRIDE) as f64 > 1.0);
            if is_own {
                let (period, len, error) = refined(series, frequency, height, stride);
                let rows = len * stride;
                let line = Line { period, share: share(&values[..rows], period), rows, error };
                let known = found.iter().any(|other| {
                    (1.0 / other.period - 1.0 / period).abs()
                        < (SIDE_BANDS / period).max(SIDE_LOBES / rows as f64)
                });
                if line.share >= LEAST_SHARE && !known {
                    found.push(line);
                }
            }
        }
        if series.len() <= SPAN {
            break;
        }
        sums = memory::collect(series.chunks_exact(STRIDE).map(|part| part.iter().sum()))?;
        stride *= STRIDE;
    }
    Ok(found)
}

/// The frequencies at which the periodogram stands out, each with its height over its neighbours'
/// median. The highest come first.
fn peaks(values: &[f64], least_power: impl Fn(usize) -> f64) -> Result<Vec<(f64, f64)>> {
    let (len, size) = (values.len(), (2 * values.len()).next_power_of_two());
    let (powers, least) = (periodogram(values, size)?, least_power(len));
    // Frequencies this many entries apart are nearly independent.
    let spacing = size as f64 / len as f64;
    let at = |place: f64| powers[place.min(size as f64 - place).round() as usize];
    let mut peaks = Vec::new();
    for (index, &power) in powers.iter().enumerate().skip((LEAST_TURNS * spacing) as usize) {
        let (place, turns) = (index as f64, index as f64 / spacing);
        if power < least || at(place - 1.0) >= at(place) || at(place + 1.0) > at(place) {
            continue;
        }
        // As many neighbours on each side, so that a sloping spectrum does not bias their median.
        let reach = (turns.round() as usize - 1).min(NEIGHBOURS);
        let mut near: Vec<_> = (1..=reach)
            .flat_map(|step| [-1.0, 1.0].map(|side| at(place + side * step as f64 * spacing)))
            .collect();
        let height = power / *near.select_nth_unstable_by(reach, f64::total_cmp).1;
        // The probability that an exponential value is so far above an order statistic of others.
        let p_value: f64 =
            (reach..=2 * reach).map(|count| count as f64 / (count as f64 + height)).product();
        if p_value * 2.0 * turns * libm::log(len as f64) < FALSE_ALARM {
            memory::push(&mut peaks, (place / size as f64, height, power))?;
        }
    }
    heapsort::sort_by(&mut peaks, |a, b| b.2.total_cmp(&a.2).then(a.0.total_cmp(&b.0)));
    Ok(peaks.iter().take(MOST_PEAKS).map(|peak| (peak.0, peak.1)).collect())
}

/// A peak's period in rows, the values that it was measured on, and the error of its frequency.
/// A year or a round number takes its place if it is within that error.
fn refined(series: &[f64], mut frequency: f64, height: f64, stride: usize) -> (f64, usize, f64) {
    let first = series.len().min(SPAN);
    let mut len = first;
    loop {
        let reach = 0.5 / len as f64;
        let lost = |shift: f64| -power(&series[..len], frequency + shift * reach);
        frequency += reach * minimum((-1.0, 1.0), 4, 1e-3, lost);
        if len == series.len().min(MOST_REFINED) {
            break;
        }
        len = series.len().min(4 * len);
    }
    let cycles = (ERROR_TURNS / (height * len as f64 / first as f64).sqrt()).max(LEAST_ERROR_TURNS);
    let (period, error) = (stride as f64 / frequency.min(0.5), cycles / (len * stride) as f64);
    let miss = |other: &f64| (1.0 / other - 1.0 / period).abs();
    let year = YEARS.into_iter().min_by(|a, b| miss(a).total_cmp(&miss(b)));
    let rounded = [1.0, 10.0, 100.0, 1e3, 1e4].map(|unit| (period * unit).round() / unit);
    let coarse = [1000.0, 100.0]
        .map(|unit| (period / unit).round() * unit)
        .into_iter()
        .filter(|_| period > HUNDREDS);
    let usual = year.filter(|_| period > LONG).into_iter().chain(coarse).chain(rounded);
    let is_near = |other: &f64| {
        miss(other) <= USUAL_ERRORS * error
            || *other == rounded[0]
                && miss(other) * ((len * stride) as f64) < DRIFT
                && period < LONG
    };
    let chosen = usual.into_iter().find(is_near).unwrap_or(period);
    (chosen, len, error.max(miss(&chosen) / USUAL_ERRORS))
}

/// The one or two cycles of which the strongest lines are harmonics.
pub fn periods(lines: &[Line]) -> Result<Periods> {
    let is_harmonic = |line: &Line, of: &Line, most: f64| {
        let order = (of.period / line.period).round();
        let slack = HARMONIC_ERRORS * (line.error + order * of.error) + SIDE_BANDS / of.period;
        (1.0..=most).contains(&order) && (1.0 / line.period - order / of.period).abs() <= slack
    };
    let (mut left, mut periods) = (memory::copy(lines)?, Vec::new());
    while let Some(&strongest) = left.iter().max_by(|a, b| a.share.total_cmp(&b.share)) {
        let bases = left.iter().filter(|base| is_harmonic(&strongest, base, STRONGEST_HARMONIC));
        let base = *bases.max_by(|a, b| a.period.total_cmp(&b.period)).unwrap_or(&strongest);
        // The strongest line gives the more exact period.
        let period = strongest.period * (base.period / strongest.period).round();
        periods.push(period);
        left.retain(|line| {
            !is_harmonic(line, &Line { period, ..base }, LAST_HARMONIC)
                && line.period != base.period
                && line.period != strongest.period
        });
    }
    Periods::new(&periods[..periods.len().min(2)])
}

/// The lines of several centred columns. Data with a daily cycle in hours is also tried for a
/// yearly one, which it seldom holds often enough to stand out.
pub fn lines_of(
    columns: impl Iterator<Item = Result<Vec<f64>>> + Clone,
) -> Result<Vec<(usize, Line)>> {
    let mut all = Vec::new();
    for (index, column) in columns.clone().enumerate() {
        all.extend(lines(&column?)?.into_iter().map(|line| (index, line)));
    }
    let year = YEARS[2];
    let has =
        |period: f64| all.iter().any(|(_, line)| (line.period / period - 1.0).abs() < SAME_PERIOD);
    if has(24.0) && !has(year) {
        for (index, column) in columns.enumerate() {
            let column = column?;
            let (rows, share) = (column.len(), share(&column, year));
            if rows as f64 >= YEAR_TURNS * year && share >= YEAR_SHARE {
                all.push((index, Line { period: year, share, rows, error: 0.0 }));
            }
        }
    }
    Ok(all)
}
