//! What earlier columns predict of a body's normal score: a sum of a few terms, chosen stepwise.

use super::coding::BLANK;
use super::grow::Feature;
use super::tree::{Keys, class_of};
use crate::numeric::Column;
use crate::numeric::statistics::dot;
use crate::support::codec::{Reader, Writer};
use crate::support::error::{Result, ensure};
use crate::support::memory;

const MOST_TERMS: usize = 6;
/// A term must earn this many nats, which chance gives one column in 200.
const COST: f64 = 4.0;
/// The rounds in which the categories' effects and the slopes are fitted in turn.
const SWEEPS: usize = 3;
/// A number that the chosen ones leave less than this share of is no further help.
const COLLINEAR: f64 = 1e-6;
/// A row that is alone in its levels would else have a residual without bound.
const MOST_LEVERAGE: f64 = 0.6;
/// No effect on a score comes near this.
const GREATEST: f64 = 1e5;

/// A number has a slope, and an effect if it is blank. A category has an effect for each level.
pub struct Term {
    pub place: usize,
    is_category: bool,
    effects: Vec<f64>,
}

#[inline(always)]
fn of_number([slope, if_blank]: [f64; 2], key: f32) -> f64 {
    std::hint::select_unpredictable(key == BLANK, if_blank, slope * f64::from(key))
}

#[derive(Default)]
pub struct Regression {
    pub terms: Vec<Term>,
}

/// A number's score, or whether it is blank, less its mean and what the chosen ones explain.
struct Direction {
    feature: usize,
    effect: usize,
    values: Vec<f64>,
    size: f64,
    /// The multiple of each chosen direction that was taken out of it.
    taken: Vec<f64>,
}

/// A category's effects, and the weight that one row has in its level's.
struct Table {
    effects: Vec<f64>,
    weights: Vec<f64>,
}

impl Table {
    fn zeros(levels: usize) -> Result<Self> {
        Ok(Self { effects: memory::filled(levels, 0.0)?, weights: memory::filled(levels, 0.0)? })
    }
}

/// Each level's mean of `rest`, shrunk as a random effect is, and the nats that those earn on new rows.
fn effects(feature: &Feature, rows: &[u32], rest: &[f64]) -> Result<(Table, f64)> {
    let (mut sums, n) = (memory::filled(feature.levels, (0.0, 0.0))?, rows.len() as f64);
    for (&row, value) in rows.iter().zip(rest) {
        let (count, sum) = &mut sums[feature.keys[row as usize] as usize];
        (*count, *sum) = (*count + 1.0, *sum + value);
    }
    let seen = sums.iter().filter(|level| level.0 > 0.0);
    let (groups, total) = (seen.clone().count() as f64, dot(rest, rest));
    let between: f64 = seen.clone().map(|(count, sum)| sum * sum / count).sum();
    let within = ((total - between) / (n - groups)).max(1e-12);
    let size = n - seen.clone().map(|level| level.0 * level.0).sum::<f64>() / n;
    let spread = (between - (groups - 1.0) * within) / size;
    if groups < 2.0 || n < groups + 2.0 || spread <= 0.0 {
        return Ok((Table::zeros(feature.levels)?, 0.0));
    }
    let loss = |&(count, sum): &(f64, f64)| {
        let ratio = count * spread / within;
        libm::log1p(ratio) + sum * sum / count / within / (1.0 + ratio)
    };
    let own = n * libm::log(within) + (n - groups) + seen.map(loss).sum::<f64>();
    let weights = memory::collect(sums.iter().map(|level| 1.0 / (level.0 + within / spread)))?;
    let effects =
        memory::collect(sums.iter().zip(&weights).map(|(level, weight)| level.1 * weight))?;
    Ok((Table { effects, weights }, 0.5 * (n * libm::log(total / n) + n - own)))
}

fn add(values: &mut [f64], factor: f64, other: &[f64]) {
    values.iter_mut().zip(other).for_each(|(value, other)| *value += factor * other);
}

fn centre(values: &mut [f64]) {
    let mean = values.iter().sum::<f64>() / values.len() as f64;
    values.iter_mut().for_each(|value| *value -= mean);
}

impl Regression {
    /// `scores` are for all rows, and the fit is to `rows`. Each of those also gets its leverage: the
    /// share of its prediction that is its own score, as in a level of few rows.
    pub fn fit(features: &[Feature], rows: &[u32], scores: &[f64]) -> Result<(Self, Vec<f64>)> {
        let (n, mut open) = (rows.len() as f64, Vec::new());
        let mut rest = memory::collect(rows.iter().map(|&row| scores[row as usize]))?;
        centre(&mut rest);
        for (feature, own) in features.iter().enumerate().filter(|(_, own)| own.levels == 0) {
            for effect in 0..2 {
                let unit = [1.0 - effect as f64, effect as f64];
                let mut values = memory::collect(
                    rows.iter().map(|&row| of_number(unit, own.keys[row as usize])),
                )?;
                centre(&mut values);
                let size = dot(&values, &values);
                if size > COLLINEAR {
                    memory::push(
                        &mut open,
                        Direction { feature, effect, values, size, taken: Vec::new() },
                    )?;
                }
            }
        }
        // The chosen directions with their coefficients, and the chosen categories with their effects.
        let (mut chosen, mut tables) =
            (Vec::<(Direction, f64)>::new(), Vec::<(usize, Table)>::new());
        for _ in 0..MOST_TERMS {
            let (total, mut best) = (dot(&rest, &rest), (COST, None));
            if total < 1e-12 * n || n < (2 * (chosen.len() + tables.len()) + 6) as f64 {
                break;
            }
            for (index, direction) in open.iter().enumerate() {
                let size = dot(&direction.values, &direction.values);
                let share = dot(&direction.values, &rest).powi(2) / (size * total);
                let gain = -0.5 * n * libm::log((1.0 - share).max(1e-12));
                if size > COLLINEAR * direction.size && gain > best.0 {
                    best = (gain, Some(Ok(index)));
                }
            }
            for (index, feature) in features.iter().enumerate() {
                if feature.levels > 0 && tables.iter().all(|table| table.0 != index) {
                    let gain = effects(feature, rows, &rest)?.1;
                    best = if gain > best.0 { (gain, Some(Err(index))) } else { best };
                }
            }
            match best.1 {
                None => break,
                Some(Err(feature)) => {
                    tables.push((feature, Table::zeros(features[feature].levels)?))
                }
                Some(Ok(index)) => {
                    let direction = open.remove(index);
                    let size = dot(&direction.values, &direction.values);
                    for other in &mut open {
                        let part = dot(&other.values, &direction.values) / size;
                        add(&mut other.values, -part, &direction.values);
                        other.taken.push(part);
                    }
                    chosen.push((Direction { size, ..direction }, 0.0));
                }
            }
            for _ in 0..if tables.is_empty() { 1 } else { SWEEPS } {
                for (feature, table) in &mut tables {
                    let level = |row: &u32| features[*feature].keys[*row as usize] as usize;
                    rest.iter_mut()
                        .zip(rows)
                        .for_each(|(value, row)| *value += table.effects[level(row)]);
                    centre(&mut rest);
                    *table = effects(&features[*feature], rows, &rest)?.0;
                    rest.iter_mut()
                        .zip(rows)
                        .for_each(|(value, row)| *value -= table.effects[level(row)]);
                }
                centre(&mut rest);
                for (direction, coefficient) in &mut chosen {
                    let more = dot(&direction.values, &rest) / direction.size;
                    add(&mut rest, -more, &direction.values);
                    *coefficient += more;
                }
            }
        }
        let leverages = memory::collect(rows.iter().map(|&row| {
            let own = |(feature, table): &(usize, Table)| {
                table.weights[features[*feature].keys[row as usize] as usize]
            };
            tables.iter().map(own).sum::<f64>().min(MOST_LEVERAGE)
        }))?;
        let category = |(feature, Table { effects, .. }): (usize, _)| Term {
            place: features[feature].place,
            is_category: true,
            effects,
        };
        let mut terms: Vec<_> = tables.into_iter().map(category).collect();
        // Back from Gram and Schmidt's directions to the columns themselves.
        while let Some((direction, coefficient)) = chosen.pop() {
            chosen
                .iter_mut()
                .zip(&direction.taken)
                .for_each(|(earlier, part)| earlier.1 -= part * coefficient);
            let mut effects = vec![0.0; 2];
            effects[direction.effect] = coefficient;
            terms.push(Term {
                place: features[direction.feature].place,
                is_category: false,
                effects,
            });
        }
        Ok((Self { terms }, leverages))
    }

    #[inline(always)]
    pub fn predict(&self, keys: &[Keys], count: usize, out: &mut Column) {
        out[..count].fill(0.0);
        for Term { place, is_category, effects } in &self.terms {
            let rows = out[..count].iter_mut().zip(&keys[*place]);
            match *is_category {
                true => rows.for_each(|(sum, &key)| *sum += effects[class_of(key)]),
                false => {
                    let effects = [effects[0], effects[1]];
                    rows.for_each(|(sum, &key)| *sum += of_number(effects, key));
                }
            }
        }
    }

    pub fn write(&self, out: &mut Writer) -> Result<()> {
        out.u32s(self.terms.iter().map(|term| term.place as u32))?;
        self.terms.iter().try_for_each(|term| out.f64s(&term.effects))
    }

    /// `levels` is as for a tree.
    pub fn read(input: &mut Reader, levels: &dyn Fn(usize) -> Option<usize>) -> Result<Self> {
        let terms = input.u32s()?.into_iter().map(|place| {
            let (levels, effects) = (levels(place as usize), input.f64s()?);
            let valid = levels.is_some_and(|n| effects.len() == if n > 0 { n } else { 2 })
                && effects.iter().all(|effect| effect.abs() < GREATEST);
            ensure!(valid, Format, "a term of a regression is not valid");
            Ok(Term { place: place as usize, is_category: levels != Some(0), effects })
        });
        Ok(Self { terms: memory::try_collect(terms)? })
    }
}
