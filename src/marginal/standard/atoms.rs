//! `discrete(value,probability,…)`: a distribution on listed values.

use std::fmt;

use super::counts::Counts;
use crate::support::codec::{Reader, Scale, Writer};
use crate::support::error::{Result, ensure, error};
use crate::support::limits::MAX_COUNT_VALUES;
use crate::support::memory;
use crate::support::text::short;

/// Probabilities typed to three decimals, as 0.333, may miss a sum of 1 by 0.001 and a rounding.
const SUM_TOLERANCE: f64 = 1.001e-3;

/// Values, each with its probability, in the order in which they were given.
#[derive(PartialEq)]
pub struct Atoms(Vec<[f64; 2]>);

impl Atoms {
    /// The probabilities must sum to 1, but for their rounding.
    pub fn new(pairs: &[(f64, f64)]) -> Result<Self> {
        ensure!(
            pairs.len() <= MAX_COUNT_VALUES,
            Limit,
            "discrete has more than the limit of {MAX_COUNT_VALUES} values"
        );
        for &(value, probability) in pairs {
            ensure!(value.is_finite(), Option, "discrete: a value is {value}");
            ensure!(
                (0.0..=1.0).contains(&probability),
                Option,
                "discrete: the probability of {value:?} must be from 0 to 1, not {probability:?}"
            );
        }
        let sum: f64 = pairs.iter().map(|pair| pair.1).sum();
        ensure!(
            (sum - 1.0).abs() < SUM_TOLERANCE,
            Option,
            "discrete: each value comes before its probability, and those must sum to 1, not {}",
            short(sum)
        );
        memory::collect(pairs.iter().map(|&(value, probability)| [value + 0.0, probability]))
            .map(Self)
    }

    /// A sample's values with their shares.
    pub fn fit(sorted: &[f64]) -> Result<Self> {
        let share = |run: &[f64]| Ok((run[0], run.len() as f64 / sorted.len() as f64));
        Self::new(&memory::try_collect(sorted.chunk_by(|a, b| a == b).map(share))?)
    }

    /// Pairs the numbers of an option or a file.
    pub fn pairs(numbers: &[f64]) -> Result<Vec<(f64, f64)>> {
        let (pairs, []) = numbers.as_chunks() else {
            return Err(error!(
                Option,
                "discrete is written discrete(value,probability,...), but has {} numbers",
                numbers.len()
            ));
        };
        memory::collect(pairs.iter().map(|&[value, probability]| (value, probability)))
    }

    pub fn numbers(&self) -> &[f64] {
        self.0.as_flattened()
    }

    pub fn table(&self) -> Result<Counts> {
        let mut atoms = memory::copy(&self.0)?;
        atoms.sort_unstable_by(|a, b| a[0].total_cmp(&b[0]));
        if let Some(pair) = atoms.windows(2).find(|pair| pair[0][0] == pair[1][0]) {
            return Err(error!(Option, "the value {:?} is listed twice", pair[0][0]));
        }
        atoms.retain(|atom| atom[1] > 0.0);
        let [values, masses] = [0, 1].map(|side| memory::collect(atoms.iter().map(|a| a[side])));
        Counts::listed(values?, masses?)
    }

    pub fn write(&self, out: &mut Writer) -> Result<()> {
        out.count(self.numbers().len())?;
        self.0.iter().try_for_each(|&[value, probability]| {
            out.f64(value)?;
            // A share of the sample, even where the values are estimates.
            out.estimated(Scale::Exact, |out| out.f64(probability))
        })
    }

    pub fn read(input: &mut Reader) -> Result<Self> {
        Self::new(&Self::pairs(&input.f64s()?)?)
    }
}

/// As the option spells it; a long list is cut short.
impl fmt::Display for Atoms {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const SHOWN: usize = 24;
        let shown: Vec<_> = self.numbers().iter().take(SHOWN).copied().map(short).collect();
        let more = if self.numbers().len() > SHOWN { ",..." } else { "" };
        write!(f, "discrete({}{more})", shown.join(","))
    }
}
