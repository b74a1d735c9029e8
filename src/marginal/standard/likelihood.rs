//! Fitting a single law by maximum likelihood.

use super::counts;
use super::formula::{Distribution, Member};
use super::space::Space;
use crate::marginal::sample::Sample;
use crate::numeric::search::simplex;
use crate::numeric::simd::Simd;
use crate::support::error::{Result, ensure, error};

/// A density this many times that of the sample's middle half is a spike on one value.
const SPIKE: f64 = 1e6;

fn log_density(member: &Member, x: f64) -> f64 {
    match member {
        Member::Continuous(law) => law.log_pdf_anywhere(x),
        Member::Discrete(law) => law.log_pmf(x),
    }
}

/// Minus the mean logarithm of the density.
fn cost(member: &Member, sample: &Sample) -> f64 {
    match member {
        Member::Discrete(law) => -sample.mean_of(|x| law.log_pmf(x)),
        Member::Continuous(law) => match (law.support(), Simd::detect(true)) {
            ((low, high), _) if !(low <= sample.least() && sample.greatest() <= high) => {
                f64::INFINITY
            }
            (_, simd) => -sample.mean_of_columns(|values| law.log_pdfs(simd, values)),
        },
    }
}

fn is_regular(member: &Member) -> bool {
    !matches!(member, Member::Continuous(law) if !law.is_regular())
}

/// The fitted distribution and its AIC.
pub fn maximise(open: &Distribution, sample: &Sample) -> Result<(Distribution, f64)> {
    let space = Space::new(open, std::slice::from_ref(sample))?;
    let guess = space.guess.member()?;
    let at_guess = cost(&guess, sample);
    if !at_guess.is_finite()
        && let Some(x) = sample.values().find(|&x| !log_density(&guess, x).is_finite())
    {
        return Err(error!(Data, "it has no positive, finite density at {x:?}"));
    }
    let law = open.parts[0].law();
    let (fitted, cost) = if law.exact && open.open() == law.parameters.len() {
        (space.guess, at_guess)
    } else {
        let objective = |point: &[f64]| match space.at(point).member() {
            Ok(member) if is_regular(&member) || !is_regular(&guess) => cost(&member, sample),
            _ => f64::INFINITY,
        };
        let (point, cost) = simplex(vec![0.0; space.variables], objective);
        (space.at(&point), cost)
    };
    match fitted.member()? {
        Member::Discrete(law) => _ = counts::range(&*law)?,
        Member::Continuous(member) if law.is_flexible() => {
            let highest = libm::log(SPIKE) - libm::log(sample.half_width()?);
            let spike = sample.values().find(|&x| member.log_pdf_anywhere(x) > highest);
            ensure!(
                spike.is_none(),
                Data,
                "the likelihood grows without bound, as values heap up at {:?}",
                spike.unwrap_or_default()
            );
        }
        Member::Continuous(_) => {}
    }
    Ok((fitted, 2.0 * (sample.size() * cost + open.open() as f64)))
}
