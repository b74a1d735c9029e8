//! What a fit warns of.

use std::f64::consts::FRAC_PI_2;

use super::elliptical::pairwise::Tied;
use super::{Family, Measure, Parameters, Ranks};
use crate::numeric::statistics::{Standardised, dot};
use crate::support::error::Result;
use crate::support::memory;
use crate::support::message::{Col, Message, message, opt};

fn tau(family: Family, parameters: &Parameters) -> Result<f64> {
    Ok(family.parametrisation.rank_correlation(Measure::Tau, parameters)?[0])
}

/// That there are too few rows for a matrix, or that θ misses the data's mean Kendall's tau.
pub fn overall(ranks: &Ranks, family: Family, parameters: &Parameters) -> Result<Option<Message>> {
    let (frame, rows) = (ranks.frame, ranks.rows());
    if frame.size() == 1 || !family.has("tau") {
        return Ok(None);
    } else if family.has("rho") {
        let count = frame.pair_count();
        return Ok((rows <= frame.size())
            .then(|| message!("{rows} rows are too few for a matrix of {count} correlations")));
    } else if ranks.is_coarse() {
        return Ok(None);
    }
    let (fitted, observed) = (tau(family, parameters)?, ranks.tau()?);
    let chance = 2.0 / ((rows + frame.window - 1) as f64).sqrt();
    Ok(((fitted - observed).abs() > chance.max(0.1)).then(|| {
        message!("the family does not suit the data: its Kendall's tau is {fitted:.2}, and theirs {observed:.2}")
    }))
}

/// That a family with one θ for all pairs is far off for one of them.
pub fn odd_pair(ranks: &Ranks, family: Family, parameters: &Parameters) -> Result<Option<Message>> {
    let columns = ranks.varying()?;
    if !family.has("theta") || columns.len() < if ranks.is_coarse() { 2 } else { 3 } {
        return Ok(None);
    }
    // Spearman's rho of some rows picks out the weakest and the strongest pair.
    let scores = memory::try_collect(columns.iter().map(|&index| {
        let some = ranks.coordinate(index).step_by(ranks.rows().div_ceil(2000));
        Standardised::new(&memory::collect(some.map(f64::from))?)
    }))?;
    let (mut ends, mut count) = ([(f64::INFINITY, 0, 1), (f64::NEG_INFINITY, 0, 1)], 0.0);
    for (a, b) in
        (0..columns.len().min(200)).flat_map(|a| (a + 1..columns.len()).map(move |b| (a, b)))
    {
        let found = (dot(scores[a].scores(), scores[b].scores()), a, b);
        ends[0] = if found.0 < ends[0].0 { found } else { ends[0] };
        ends[1] = if found.0 > ends[1].0 { found } else { ends[1] };
        count += 1.0;
    }
    let (fitted, tied) =
        (tau(family, parameters)?, ranks.is_coarse().then(|| Tied::new(ranks)).transpose()?);
    // The greatest of so many errors, each with the standard deviation 2/(3√n). Ties add to that.
    let chance =
        ((2.0 * libm::log(count)).sqrt() + 2.0) * 2.0 / (3.0 * (ranks.rows() as f64).sqrt());
    // Under ties a pair's tau is that of a Gaussian copula, which differs from a family's own unless
    // that is at independence.
    let limit = match tied {
        Some(_) => f64::max(2.0 * chance, if fitted.abs() < 0.02 { 0.1 } else { 0.35 }),
        None => chance.max(0.15),
    };
    for (_, a, b) in ends {
        let (a, b) = (columns[a], columns[b]);
        let observed = match &tied {
            Some(tied) => libm::asin(libm::tanh(tied.gaussian((a, b))?.1)) / FRAC_PI_2,
            None => ranks.pair_tau(a, b)?,
        };
        if (observed - fitted).abs() > limit {
            return Ok(Some(message!(
                "the family does not suit {}: its Kendall's tau is {fitted:.2}, and theirs {observed:.2}; {} and {} give each pair its own",
                ranks.frame.name(a, b),
                opt!("model=gaussian"),
                opt!("model=t")
            )));
        }
    }
    Ok(None)
}

/// That two columns are hardly ever observed together.
pub fn unpaired(ranks: &Ranks) -> Option<Message> {
    let rare = |&(a, b): &(usize, usize)| ranks.pair_rows(a, b).nth(2).is_none();
    let (a, b) = ranks.partial.then(|| ranks.frame.pairs().find(rare))??;
    let pair = ranks.frame.name(a, b);
    Some(message!(
        "{pair} are observed together fewer than 3 times, so their correlation is a guess"
    ))
}

/// That many of a column's missing values lie beyond all its observed ones.
pub fn unseen_ends(positions: &[Vec<f64>], rows: usize) -> Option<Message> {
    positions.iter().enumerate().find_map(|(column, positions)| {
        let (below, above) = (*positions.first()?, (rows - 1) as f64 - positions.last()?);
        let (share, side) = (below.max(above) / rows as f64, if below > above { "below" } else { "above" });
        (share > f64::max(0.01, 6.0 / positions.len() as f64)).then(|| {
            message!("about {:.0}% of column {} is missing and {side} all its observed values, so its marginal lacks that tail", 100.0 * share, Col(column))
        })
    })
}
