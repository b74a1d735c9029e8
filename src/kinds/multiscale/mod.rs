//! A series with memory on many time scales: a cascade of nearest-neighbour block bootstraps.
//! docs/multiscale.md has the method.

mod cascade;
mod features;
mod fit;
mod groups;
mod nearest;
mod sampler;
mod seasons;

use std::sync::{Arc, OnceLock};

use cascade::Cascade;
use nearest::Index;
use seasons::Seasons;

use crate::interface::{Fit, Fitted, Kind, Sampler, Setup, Stored};
use crate::marginal::{Fitting, Marginal, MarginalSpec};
use crate::series::cells::{self, Cell};
use crate::support::codec::{Reader, Writer};
use crate::support::error::{Result, ensure};
use crate::support::matrix::Matrix;
use crate::support::message::opt;
use crate::support::syntax::Pairs;
use crate::support::text::listed;
use crate::support::{limits, memory};

/// How to fit `model=multiscale`.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct MultiscaleOptions {
    /// The distribution of each column.
    pub marginals: Vec<MarginalSpec>,
    /// The longest cycle of the fit's option `period`.
    period: Option<f64>,
}

/// The fewest rows that make two groups.
const LEAST_ROWS: usize = 4;

pub(crate) struct Multiscale {
    marginals: Vec<Marginal>,
    /// By column, then row.
    cells: Vec<Vec<Cell>>,
    cascade: Cascade,
    seasons: Option<Seasons>,
    /// Built for the first history or bounds.
    index: OnceLock<Index>,
}

impl Multiscale {
    fn rows(&self) -> usize {
        self.cells[0].len()
    }

    fn index(&self) -> Result<&Index> {
        if let Some(index) = self.index.get() {
            return Ok(index);
        }
        let index = Index::new(self)?;
        Ok(self.index.get_or_init(|| index))
    }
}

impl Stored for Multiscale {
    const TAG: &str = "multiscale";

    fn load(input: &mut Reader) -> Result<Arc<dyn Kind>> {
        let marginals = Marginal::read_all(input)?;
        let cells =
            memory::try_collect(marginals.iter().map(|_| cells::from_starts(&input.u32s()?)))?;
        let rows = cells[0].len();
        limits::check_rows(rows)?;
        let agree = rows >= LEAST_ROWS && cells.iter().all(|column| column.len() == rows);
        ensure!(agree, Format, "its sizes do not agree");
        let seasons = Seasons::read(input, rows)?;
        let depth = seasons.as_ref().and_then(|seasons| seasons::depth(rows, seasons.period));
        let cascade = Cascade::read(input, rows, depth.unwrap_or(usize::MAX))?;
        Ok(Arc::new(Self { marginals, cells, cascade, seasons, index: OnceLock::new() }))
    }
}

impl Fit<MultiscaleOptions> for Multiscale {
    fn parse(_: &str, pairs: &mut Pairs) -> Result<MultiscaleOptions> {
        // It is always a series and chooses its own memory, but that may be said as for the others.
        pairs.one("window", |term| match term.count()? {
            0 | 1 => {
                Err(term.unknown(&format!("2 or more: {} is a series", opt!("model=multiscale"))))
            }
            _ => Ok(()),
        })?;
        Ok(MultiscaleOptions {
            marginals: pairs.list("marginals", MarginalSpec::parse)?,
            period: None,
        })
    }

    fn is_series_by_itself(_: &MultiscaleOptions) -> bool {
        true
    }

    fn keeps_missing(_: &MultiscaleOptions) -> bool {
        true
    }

    fn marginals_option(options: &mut MultiscaleOptions) -> Option<&mut Vec<MarginalSpec>> {
        Some(&mut options.marginals)
    }

    fn suit_to_ranks(options: &mut MultiscaleOptions, periods: &[f64]) -> Result<()> {
        options.period = periods.last().copied();
        Ok(())
    }

    fn fit(data: Matrix, options: &MultiscaleOptions, fitting: Fitting) -> Result<Fitted> {
        fit::fit(data, options, fitting).map(Fitted::new)
    }
}

impl Kind for Multiscale {
    fn name(&self) -> &'static str {
        Self::TAG
    }

    fn marginals(&self) -> &[Marginal] {
        &self.marginals
    }

    fn window(&self) -> usize {
        2
    }

    fn memory(&self) -> usize {
        self.cascade.scales().last().unwrap_or(1).min(nearest::LONGEST_MEAN)
    }

    fn sampler(self: Arc<Self>, setup: Setup) -> Result<Box<dyn Sampler>> {
        setup.check_plain()?;
        Ok(Box::new(sampler::MultiscaleSampler { model: self, setup }))
    }

    fn quantities(&self) -> Vec<&'static str> {
        vec!["rows", "scales", "groups"]
    }

    fn quantity(&self, name: &str) -> Result<Vec<f64>> {
        match name {
            "rows" => Ok(vec![self.rows() as f64]),
            "scales" => memory::collect(self.cascade.scales().map(|scale| scale as f64)),
            _ => memory::collect(self.cascade.group_counts().map(|count| count as f64)),
        }
    }

    fn describe(&self) -> Vec<String> {
        vec![
            format!("rows: {}", self.rows()),
            format!("scales, in rows: {}", listed(self.cascade.scales())),
            format!("groups at each: {}", listed(self.cascade.group_counts())),
        ]
    }

    fn write(&self, out: &mut Writer) -> Result<()> {
        out.word(Self::TAG)?;
        Marginal::write_all(&self.marginals, out)?;
        self.cells.iter().try_for_each(|cells| out.u32s(cells.iter().map(|cell| cell.start)))?;
        Seasons::write(self.seasons.as_ref(), out)?;
        self.cascade.write(out)
    }
}
