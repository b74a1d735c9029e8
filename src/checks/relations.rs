//! A rule that the data keeps, and generated rows do not.
//!
//! A few rows suggest rules, the generated rows tell whether they break one, and only then is the whole
//! sample read.

use crate::interface::Schema;
use crate::rules::{self, Role, Rule, Sample, TELLING};
use crate::support::error::Result;
use crate::support::matrix::Matrix;
use crate::support::memory;
use crate::support::message::Message;

const SAMPLED_ROWS: usize = 256;
/// The generated rows that must break a rule, so that their share is known at all.
const FEWEST_BREACHES: usize = 3;
/// Each row of the data that breaks a rule asks for this many more that the model would have broken.
const BREACHES_PER_DIRTY: f64 = 10.0;

/// A column's generated values, if they are to be compared with the data's.
type Made<'a> = &'a dyn Fn(usize) -> Option<&'a [f64]>;

pub struct Broken {
    pub relation: Message,
    /// Of the generated rows.
    pub share: f64,
    /// The rows of the data that break it too.
    pub dirty: usize,
}

/// The first such rule that is found.
pub fn broken<'a>(data: Matrix<'a>, schema: &Schema, made: Made<'a>) -> Result<Option<Broken>> {
    if data.dim() < 2 {
        return Ok(None);
    }
    let columns = memory::collect((0..data.dim()).map(|column| made(column).unwrap_or_default()))?;
    let role = |column: usize| match columns[column] {
        [first, others @ ..] if others.iter().any(|x| x.to_bits() != first.to_bits()) => Role::Any,
        _ => Role::Nothing,
    };
    let sample = Sample::new(data, schema, &role, SAMPLED_ROWS, false)?;
    // The share of the generated rows that break a rule, if the model would have broken it in many of the data's.
    let breaches = |rule: &Rule, dirty: usize| {
        let count = columns[rule.target()].len();
        let broken =
            (0..count).filter(|&row| rule.is_broken_by(&|column| columns[column][row])).count();
        let (share, needed) =
            (broken as f64 / count as f64, TELLING + BREACHES_PER_DIRTY * dirty as f64);
        (broken >= FEWEST_BREACHES && share * data.rows() as f64 >= needed).then_some(share)
    };
    // How many more values may be read, so that no data makes a fit much slower.
    let mut budget = (4 * data.rows() * data.dim() + (1 << 20)) as isize;
    for mut rule in rules::candidates(&sample)? {
        let width = rule.parents().len() + 1;
        budget -= (columns[rule.target()].len() * width) as isize;
        if breaches(&rule, 0).is_some() {
            budget -= (data.rows() * width) as isize;
            if let Some(dirty) = rule.confirm(data)?
                && let Some(share) = breaches(&rule, dirty)
            {
                return Ok(Some(Broken { relation: rule.worded(), share, dirty }));
            }
        }
        if budget < 0 {
            break;
        }
    }
    Ok(None)
}
