//! Marginals in model files: a word, parameters, and any values.

use super::{Marginal, Observed, Rule, Standard};
use crate::support::codec::{Reader, Scale, Writer};
use crate::support::error::{Result, ensure, error};
use crate::support::{limits, memory};

impl Marginal {
    /// Writes the marginals of all columns.
    pub fn write_all(marginals: &[Self], out: &mut Writer) -> Result<()> {
        out.count(marginals.len())?;
        marginals.iter().try_for_each(|marginal| marginal.write(out))
    }

    /// As [`Self::write_all`], where the values that they were fitted to are estimates.
    pub fn write_all_estimated(marginals: &[Self], out: &mut Writer) -> Result<()> {
        out.count(marginals.len())?;
        marginals.iter().try_for_each(|own| out.estimated(own.scale(), |out| own.write(out)))
    }

    /// The scale of an estimate that has this column's units. The quartiles would often be tied.
    pub fn scale(&self) -> Scale {
        Scale::Absolute(0.5 * self.quantile(0.95) - 0.5 * self.quantile(0.05))
    }

    /// Reads the marginals of all columns; there is at least one.
    pub fn read_all(input: &mut Reader) -> Result<Vec<Self>> {
        let dim = input.count()?;
        limits::check_shape(dim, 1)?;
        let mut all = Vec::new();
        for column in 0..dim {
            let marginal = Self::read(input, all.last()).map_err(|e| e.in_column(column))?;
            memory::push(&mut all, marginal)?;
        }
        Ok(all)
    }

    fn write(&self, out: &mut Writer) -> Result<()> {
        let observed = match self {
            Self::Uniform => return out.word("none"),
            Self::Standard(law) => return law.write(out),
            Self::Observed(observed) => observed,
        };
        let (word, bounds) = match observed.rule() {
            Rule::Step => ("step", vec![]),
            Rule::Linear(bounds) => {
                ("linear", bounds.map_or(vec![], |(low, high)| vec![low, high]))
            }
            Rule::Pwl(low) => ("pwl", Vec::from_iter(low)),
        };
        out.word(word)?;
        out.f64s(&bounds)?;
        out.f64s(observed.sorted())
    }

    fn read(input: &mut Reader, previous: Option<&Self>) -> Result<Self> {
        let word = input.word()?;
        if word == "none" {
            return Ok(Self::Uniform);
        } else if let Some(law) = Standard::read(word, input, previous.and_then(Self::standard))? {
            return Ok(Self::Standard(law));
        }
        let rule = match (word, input.f64s()?.as_slice()) {
            ("step", []) => Rule::Step,
            ("linear", []) => Rule::Linear(None),
            ("linear", &[low, high]) => Rule::Linear(Some((low, high))),
            ("pwl", []) => Rule::Pwl(None),
            ("pwl", &[low]) => Rule::Pwl(Some(low)),
            _ => return Err(error!(Format, "the marginal '{word}' is unknown to this version")),
        };
        let sorted = input.f64s()?;
        limits::check_rows(sorted.len())?;
        ensure!(sorted.is_sorted(), Format, "its values are not in ascending order");
        Observed::new(&sorted, rule).map(Self::Observed)
    }
}
