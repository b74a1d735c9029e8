//! The options of `model=bmap`.

use crate::kinds::Cells;
use crate::support::error::{Result, ensure};
use crate::support::message::opt;
use crate::support::syntax::{Pairs, Term};

/// How to fit or make a batch Markovian arrival process.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct BmapOptions {
    /// The order of the matrices. Without it, it follows from the values or is chosen for the data.
    pub states: Option<usize>,
    /// The size of an arrival of D1, D2 and so on; 1, 2, … without an entry. In a fit each size
    /// of the data is in the class of the nearest of these.
    pub sizes: Vec<f64>,
    /// For fitting: the classes of the sizes.
    pub k: Cells,
}

impl BmapOptions {
    pub(crate) fn parse(pairs: &mut Pairs, from_data: bool) -> Result<Self> {
        // It is always a series, but that may be said as for the others.
        pairs.one("window", |term| match term.count()? {
            0 | 1 => Err(term.unknown(&format!("2 or more: {} is a series", opt!("model=bmap")))),
            _ => Ok(()),
        })?;
        let states = pairs.one("states", |term| match term.is_bare("auto") {
            true => Ok(None),
            false => term.count().map(Some).map_err(|_| term.unknown("auto, or a count")),
        })?;
        let mut k = if from_data { pairs.list("k", classes)? } else { Vec::new() };
        ensure!(
            matches!(k[..], [] | [_] | [Cells::Auto | Cells::Count(1), _]),
            Option,
            "option k: {} has classes of sizes only, so give one entry, such as {}",
            opt!("model=bmap"),
            opt!("k=edges(94,575)")
        );
        let sizes = pairs.list("sizes", Term::number)?;
        Ok(Self { states: states.flatten(), sizes, k: k.pop().unwrap_or_default() })
    }
}

fn classes(term: &Term) -> Result<Cells> {
    match term.is("edges") && !term.args.is_empty() {
        true => term.numbers().map(Cells::Edges),
        false if term.is_bare("auto") => Ok(Cells::Auto),
        false => {
            let count = term.count().map(Cells::Count);
            count.map_err(|_| term.unknown("auto, a count of 1 or more, or edges(a,b,...)"))
        }
    }
}
