//! Finds sums that a regression on a few rows misses: those of many neighbours, and those with a rest.

use super::regression::{NEARLY, Scale};
use super::sample::spread;
use super::{Form, Formula, Sample, TELLING, forgiven};
use crate::numeric::random::{Key, Purpose, uniform};
use crate::numeric::statistics::{dot, spaced};
use crate::support::error::Result;
use crate::support::memory;

const PROBES: usize = 64;
/// No more sums of neighbours than this are examined, nor any of more columns.
const MOST_EXAMINED: usize = 16;
const MOST_NEIGHBOURS: usize = 256;
/// A total's parts are sought this far from it, among so many columns for each 256 rows of the sample.
const REACH: usize = 24;
const MOST_TOTALS: usize = 48;
const MOST_PARTS: usize = 8;
/// A part takes this share off the spread of what is left, and in the end at most so much of the total's is.
const GAIN: f64 = 0.03;
const TIGHT: f64 = 0.5;
/// This share of the rests are equal: a fee, or nothing.
const HEAP: f64 = 0.2;

type Probes = [f64; PROBES];

/// Some rows of each column of numbers: complete ones, if there are enough.
fn probes(sample: &Sample) -> Result<Vec<Probes>> {
    let mut rows = memory::collect(0..sample.rows)?;
    rows.retain(|&row| sample.numbers.iter().all(|&column| !sample.get(row, column).is_nan()));
    if rows.len() < PROBES {
        rows = memory::collect(spaced(sample.rows, PROBES))?;
    }
    let rows: [usize; PROBES] = std::array::from_fn(|probe| rows[probe * rows.len() / PROBES]);
    memory::collect(sample.numbers.iter().map(|&column| rows.map(|row| sample.get(row, column))))
}

/// Neighbouring columns have a constant sum if the running sums at their ends move alike.
pub fn of_neighbours(sample: &Sample, found: &mut Vec<Formula>) -> Result<()> {
    let mut running = memory::reserve(sample.numbers.len() + 1)?;
    running.push([0.0; PROBES]);
    for probe in probes(sample)? {
        let last: Probes = running[running.len() - 1];
        let moved = probe.map(|x| x - probe[0]).map(|x| if x.is_nan() { 0.0 } else { x });
        running.push(std::array::from_fn(|row| last[row] + moved[row]));
    }
    let mut rng = Key { seed: 0, id: 0 }.rng(Purpose::Search, 0);
    let direction: Probes = std::array::from_fn(|_| uniform(&mut rng) - 0.5);
    let mut ends = memory::collect(running.iter().map(|sums| dot(sums, &direction)).enumerate())?;
    ends.sort_unstable_by(|a, b| a.1.total_cmp(&b.1).then(a.0.cmp(&b.0)));
    let spans = ends.windows(2).map(|pair| (pair[0].0.min(pair[1].0), pair[0].0.max(pair[1].0)));
    let is_constant = |&(start, end): &(usize, usize)| {
        let [first, last] = [start, end - 1].map(|place| &sample.columns[sample.numbers[place]]);
        let rounding = (first.step() * ((end - start) as f64).sqrt()).min(0.1 * first.range());
        let tolerance = rounding.max(NEARLY * first.range().min(last.range()));
        let apart =
            running[start].iter().zip(&running[end]).filter(|(a, b)| (*a - *b).abs() > tolerance);
        (2..=MOST_NEIGHBOURS).contains(&(end - start)) && apart.count() <= 2
    };
    for (start, end) in spans.filter(is_constant).take(MOST_EXAMINED) {
        let relation =
            memory::collect(sample.numbers[start..end].iter().map(|&column| (column, 1.0)))?;
        Scale { sample, is_log: false }.examine(&relation, found)?;
    }
    Ok(())
}

/// The mean distance from the mean, of the values that are there.
fn scatter(values: &Probes) -> f64 {
    let there = values.iter().filter(|x| !x.is_nan());
    let count = there.clone().count() as f64;
    let mean = there.clone().sum::<f64>() / count;
    there.map(|x| (x - mean).abs()).sum::<f64>() / count
}

/// A column is a sum of several others plus a rest that is never negative, and often the same. The parts
/// are taken off one by one, each time the one that leaves the least.
pub fn with_rests(sample: &Sample, found: &mut Vec<Formula>) -> Result<()> {
    let (probes, numbers) = (probes(sample)?, &sample.numbers);
    let totals = (0..numbers.len()).filter(|&place| sample.columns[numbers[place]].is_free);
    for total in totals.take(MOST_TOTALS * sample.rows.div_ceil(256)) {
        let (target, mut left, mut terms) = (numbers[total], probes[total], Vec::new());
        let (whole, error) = (scatter(&left), 1e-14 * sample.columns[target].size());
        while terms.len() < MOST_PARTS {
            let near = total.saturating_sub(REACH)..numbers.len().min(total + REACH + 1);
            let parts =
                near.filter(|&part| part != total && !terms.contains(&(numbers[part], 1.0)));
            let options = parts.filter_map(|part| {
                let mut below =
                    left.iter().zip(&probes[part]).filter(|(left, x)| **left - **x < -error);
                below.nth(1).is_none().then_some(())?;
                let less: Probes = std::array::from_fn(|row| left[row] - probes[part][row]);
                Some((scatter(&less), part, less)).filter(|option| !option.0.is_nan())
            });
            match options.min_by(|a, b| a.0.total_cmp(&b.0)) {
                Some((own, part, less))
                    if own < (1.0 - GAIN) * scatter(&left) && scatter(&left) > error =>
                {
                    left = less;
                    terms.push((numbers[part], 1.0));
                }
                _ => break,
            }
        }
        if !terms.is_empty() && scatter(&left) <= TIGHT * whole {
            add_rare_parts(sample, target, &mut terms, near_columns(numbers, total))?;
            if terms.len() > 1
                && !found.iter().any(|known| known.target == target && known.form != Form::Rest)
            {
                let formula = with_rest(sample, Formula::new(sample, target, &terms, false)?)?;
                formula.map_or(Ok(()), |formula| memory::push(found, formula))?;
            }
        }
    }
    Ok(())
}

fn near_columns(numbers: &[usize], place: usize) -> &[usize] {
    &numbers[place.saturating_sub(REACH)..numbers.len().min(place + REACH + 1)]
}

/// A part that is mostly 0, such as a toll, shows in the whole sample alone.
fn add_rare_parts(
    sample: &Sample,
    target: usize,
    terms: &mut Vec<(usize, f64)>,
    near: &[usize],
) -> Result<()> {
    for &column in near.iter().filter(|&&column| column != target) {
        let own = &sample.columns[column];
        if own.median() != 0.0 || terms.len() == MOST_PARTS || terms.contains(&(column, 1.0)) {
            continue;
        }
        let without = Formula::new(sample, target, terms, false)?.sorted_rests(sample)?;
        terms.push((column, 1.0));
        let with = Formula::new(sample, target, terms, false)?.sorted_rests(sample)?;
        let holds = with.get(forgiven(with.len())).is_some_and(|&rest| rest >= 0.0);
        if !holds || spread(&with) >= (1.0 - GAIN) * spread(&without) {
            terms.pop();
        }
    }
    Ok(())
}

/// The sum with its rest, if the whole sample bears it out.
fn with_rest(sample: &Sample, formula: Formula) -> Result<Option<Formula>> {
    let rests = formula.sorted_rests(sample)?;
    let Some(heap) = rests.chunk_by(|a, b| a == b).max_by_key(|run| run.len()) else {
        return Ok(None);
    };
    let rows =
        (0..sample.rows).filter(|&row| formula.rest(&|column| sample.get(row, column)) == heap[0]);
    let mut holds = rests[forgiven(rests.len())] >= 0.0
        && heap.len() as f64 >= HEAP * rests.len() as f64
        && spread(&rests) <= TIGHT * spread(&sample.columns[formula.target].sorted)
        && sample.distinct([formula.target].into_iter(), rows.clone())? as f64 >= TELLING;
    for &column in &formula.parents {
        holds = holds && sample.distinct([column].into_iter(), rows.clone())? > 1;
    }
    let (is_exact, formula) =
        (rests.len() - heap.len() <= forgiven(rests.len()), formula.with_constant(heap[0]));
    Ok(holds.then_some(match is_exact {
        true => formula,
        false => Formula { form: Form::Rest, rests: [0.0, f64::MAX], ..formula },
    }))
}
