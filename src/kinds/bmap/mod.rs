//! The batch Markovian arrival process (Lucantoni 1991): a hidden Markov chain in continuous time,
//! some of whose jumps are arrivals. A row is the time since the last arrival, and its size. See
//! docs/bmap.md.

mod algebra;
mod filter;
mod fit;
mod jumps;
mod ladder;
pub(super) mod options;
mod rates;
mod sampler;
mod sizes;

use std::sync::{Arc, OnceLock};

use algebra::{column_product, greatest, row_sums};
use fit::Trace;
use jumps::Jumps;
use ladder::Ladder;
use options::BmapOptions;
use rates::{Embedded, Moments, Rates};
use sizes::Sizes;

use crate::checks::Reference;
use crate::interface::{Create, Fault, Finding, Fit, Fitted, Kind, Remedy, Sampler, Setup, Stored};
use crate::kinds::Cells;
use crate::marginal::{Fitting, Marginal};
use crate::support::codec::{Reader, Scale, Writer};
use crate::support::error::{Result, ensure, error};
use crate::support::matrix::Matrix;
use crate::support::memory;
use crate::support::message::opt;
use crate::support::syntax::Pairs;
use crate::support::text::{listed, rounded, short};

/// The lags of the quantity `autocorrelations`.
const LAGS: usize = 100;
/// The rows of a history that count.
const MEMORY: usize = 4096;
/// A mean wait may be this many of the shortest mean stays.
const SPAN: f64 = 1e30;

pub(crate) struct Bmap {
    /// They only count the columns.
    marginals: Vec<Marginal>,
    rates: Rates,
    sizes: Sizes,
    /// For a fitted process.
    converged: Option<bool>,
    embedded: Embedded,
    jumps: Jumps,
    /// The mean time in each state.
    stays: Vec<f64>,
    /// Whether it has so many jumps between arrivals that inversion is quicker than following them.
    is_stiff: bool,
    /// Built for a stiff process, and for the first history or bounds.
    ladder: OnceLock<Ladder>,
}

/// The jumps that can be followed in the time of one inversion, whose products with a matrix grow
/// with the square of the states.
fn jumps_per_inversion(states: usize) -> f64 {
    (100 + 2 * states * states) as f64
}

fn check_dim(dim: usize) -> Result<()> {
    ensure!(
        (1..=2).contains(&dim),
        Argument,
        "{} has 1 or 2 columns, the time since the last arrival and its size, not {dim}",
        opt!("model=bmap")
    );
    Ok(())
}

fn check_states(states: usize, most: usize) -> Result<()> {
    ensure!(states > 0, Option, "states is 0; use 1 or more");
    ensure!(states <= most, Limit, "{states} states are above the limit of {most}");
    Ok(())
}

/// M, from the number of values.
fn classes(values: usize, states: usize) -> Result<usize> {
    check_states(states, rates::MOST_STATES)?;
    let (size, most) = (states * states, rates::MOST_CLASSES);
    ensure!(
        values >= 2 * size && values.is_multiple_of(size),
        Argument,
        "values has {values} numbers, but must hold D0, D1 and any further matrices, each of {states} by {states}"
    );
    ensure!(
        values / size <= most + 1,
        Limit,
        "{} sizes are above the limit of {most}",
        values / size - 1
    );
    Ok(values / size - 1)
}

impl Bmap {
    fn new(dim: usize, rates: Rates, sizes: Sizes, converged: Option<bool>) -> Result<Self> {
        let (n, classes, count) = (rates.states, rates.classes(), sizes.classes().len());
        ensure!(
            count == classes,
            Option,
            "sizes has {count} entries, but values has D0 to D{classes}"
        );
        ensure!(
            dim == 2 || classes == 1,
            Argument,
            "values has D0 to D{classes}, so the model needs dim 2, for the sizes"
        );
        let (embedded, totals) = (rates.embedded()?, rates.totals()?);
        let span = greatest(&row_sums(&embedded.sojourns, n)?) * greatest(&totals);
        ensure!(
            span <= SPAN,
            Limit,
            "a mean wait is over {SPAN:e} times the shortest mean stay in a state"
        );
        let is_stiff =
            greatest(&column_product(&embedded.sojourns, &totals)?) > jumps_per_inversion(n);
        let model = Self {
            marginals: (0..dim).map(|_| Marginal::Uniform).collect(),
            jumps: Jumps::new(&rates)?,
            stays: memory::collect(totals.iter().map(|total| 1.0 / total))?,
            ladder: OnceLock::new(),
            rates,
            sizes,
            converged,
            embedded,
            is_stiff,
        };
        is_stiff.then(|| model.ladder()).transpose()?;
        Ok(model)
    }

    fn ladder(&self) -> Result<&Ladder> {
        if let Some(ladder) = self.ladder.get() {
            return Ok(ladder);
        }
        let ladder = filter::ladder(&self.rates)?;
        Ok(self.ladder.get_or_init(|| ladder))
    }

    /// Those of each column.
    fn moments(&self, lags: usize) -> Result<Vec<Moments>> {
        let mut all = vec![self.embedded.times(lags)?];
        if self.marginals.len() > 1 {
            let (least, greatest) = self.sizes.range();
            let unit = greatest.max(-least).max(f64::MIN_POSITIVE);
            let means = self.sizes.means(&|size| size / unit)?;
            let squares = self.sizes.means(&|size| (size / unit) * (size / unit))?;
            all.push(self.embedded.sizes(&self.rates, [&means, &squares], lags)?);
            all[1].mean *= unit;
        }
        Ok(all)
    }
}

impl Stored for Bmap {
    const TAG: &str = "bmap";

    fn load(input: &mut Reader) -> Result<Arc<dyn Kind>> {
        let (dim, states, matrices) = (input.count()?, input.count()?, input.f64s()?);
        check_dim(dim)?;
        classes(matrices.len(), states)?;
        let (rates, sizes) = (Rates::new(states, &matrices)?, Sizes::read(input)?);
        let (is_fitted, converged) = (input.u64()? != 0, input.u64()? != 0);
        Ok(Arc::new(Self::new(dim, rates, sizes, is_fitted.then_some(converged))?))
    }
}

impl Create<BmapOptions> for Bmap {
    fn parse(_: &str, pairs: &mut Pairs) -> Result<BmapOptions> {
        BmapOptions::parse(pairs, false)
    }

    fn create(dim: usize, options: &BmapOptions, values: &[f64]) -> Result<Arc<dyn Kind>> {
        check_dim(dim)?;
        ensure!(options.k == Cells::Auto, Option, "option k is for fitting");
        ensure!(dim == 2 || options.sizes.is_empty(), Option, "option sizes needs dim 2");
        let matrices = 1 + options.sizes.len().max(1);
        let states = options.states.unwrap_or((values.len() / matrices).isqrt());
        ensure!(
            options.states.is_some() || states > 0 && matrices * states * states == values.len(),
            Argument,
            "values has {} numbers, which are not {matrices} square matrices, from D0 on; give states or sizes for more",
            values.len()
        );
        let counts = memory::collect((0..classes(values.len(), states)?).map(|m| m as f64 + 1.0))?;
        let sizes = Sizes::given(if options.sizes.is_empty() { &counts } else { &options.sizes })?;
        Ok(Arc::new(Self::new(dim, Rates::new(states, values)?, sizes, None)?))
    }
}

impl Fit<BmapOptions> for Bmap {
    fn parse(_: &str, pairs: &mut Pairs) -> Result<BmapOptions> {
        BmapOptions::parse(pairs, true)
    }

    fn is_series_by_itself(_: &BmapOptions) -> bool {
        true
    }

    fn keeps_missing(_: &BmapOptions) -> bool {
        true
    }

    fn suit_to_ranks(_: &mut BmapOptions, _: &[f64]) -> Result<()> {
        Err(error!(
            Option,
            "{} takes no period: it describes the times themselves, and a period needs a model of ranks, such as {}",
            opt!("model=bmap"),
            opt!("model=multiscale")
        ))
    }

    fn fit(data: Matrix, options: &BmapOptions, fitting: Fitting) -> Result<Fitted> {
        let (dim, rows) = (data.dim(), data.rows());
        check_dim(dim)?;
        check_states(options.states.unwrap_or(1), fit::MOST_STATES)?;
        let (sizes, classes) = if dim == 2 {
            let sizes = Sizes::observed(data.column(1), options)?;
            let classes = memory::collect(data.column(1).map(|size| sizes.class_of(size)))?;
            (sizes, classes)
        } else {
            let is_plain = options.k == Cells::Auto && options.sizes.is_empty();
            ensure!(is_plain, Option, "options k and sizes need a second column, of sizes");
            (Sizes::given(&[1.0])?, memory::collect(data.column(0).map(|x| u8::from(!x.is_nan())))?)
        };
        let gaps = (0..rows).filter(|&row| data.row(row).all(f64::is_nan)).count();
        let is_panel = gaps > 0 && Reference::new(data, true)?.is_panel;
        let longest_sum = if is_panel { rows / (gaps + 1) / 4 } else { rows };
        let means = sizes.means(&|size| size)?;
        let trace = Trace::new(memory::collect(data.column(0))?, classes, &means, longest_sum)?;
        let (rates, converged) = fit::fit(&trace, options.states, fitting.seed)?;
        let model = Self::new(dim, rates, sizes, Some(converged))?;
        let mut fitted = Fitted::new(model);
        if !converged {
            let finding = Finding::new(Fault::Estimate, "the fit ended before it converged");
            fitted
                .notes
                .findings
                .push(finding.mended_by(&[Remedy::Tuning("another seed, or fewer states")]));
        }
        Ok(fitted)
    }
}

impl Kind for Bmap {
    fn name(&self) -> &'static str {
        Self::TAG
    }

    fn marginals(&self) -> &[Marginal] {
        &self.marginals
    }

    fn marginals_key(&self) -> &'static str {
        ""
    }

    fn window(&self) -> usize {
        2
    }

    fn memory(&self) -> usize {
        MEMORY
    }

    fn sampler(self: Arc<Self>, setup: Setup) -> Result<Box<dyn Sampler>> {
        setup.check_plain()?;
        Ok(Box::new(sampler::BmapSampler::new(self, setup)?))
    }

    fn quantities(&self) -> Vec<&'static str> {
        let mut names = vec!["states", "matrices", "stationary", "mean", "cv", "autocorrelations"];
        names.extend((self.marginals.len() > 1).then_some("sizes"));
        names.extend(self.converged.map(|_| "converged"));
        names
    }

    fn quantity(&self, name: &str) -> Result<Vec<f64>> {
        Ok(match name {
            "states" => vec![self.rates.states as f64],
            "matrices" => self.rates.matrices()?,
            "stationary" => memory::copy(&self.embedded.stationary)?,
            "sizes" => self.sizes.means(&|size| size)?,
            "converged" => vec![f64::from(self.converged == Some(true))],
            "mean" => self.moments(0)?.iter().map(|column| column.mean).collect(),
            "cv" => self.moments(0)?.iter().map(|column| column.cv).collect(),
            _ => {
                self.moments(LAGS)?.into_iter().flat_map(|column| column.autocorrelations).collect()
            }
        })
    }

    fn describe(&self) -> Vec<String> {
        let mut lines = vec![format!("states: {}", self.rates.states)];
        for (name, column) in ["times", "sizes"].iter().zip(self.moments(1).unwrap_or_default()) {
            let [mean, cv, lag] = [column.mean, column.cv, column.autocorrelations[0]].map(rounded);
            lines.push(format!("{name}: mean {mean}, coefficient of variation {cv}, lag 1 {lag}"));
        }
        if self.marginals.len() > 1 {
            let classes =
                self.sizes.classes().map(|class| match (class[0], class[class.len() - 1]) {
                    (least, greatest) if least == greatest => short(least),
                    (least, greatest) => format!("{} to {}", short(least), short(greatest)),
                });
            lines.push(format!("classes of sizes: {}", listed(classes)));
        }
        lines.extend(
            self.converged.map(|yes| format!("converged: {}", if yes { "yes" } else { "no" })),
        );
        lines
    }

    fn write(&self, out: &mut Writer) -> Result<()> {
        out.word(Self::TAG)?;
        out.count(self.marginals.len())?;
        out.count(self.rates.states)?;
        out.estimated(Scale::Relative, |out| out.f64s(&self.rates.matrices()?))?;
        self.sizes.write(out)?;
        // Only a fitted process takes a given size that it does not have.
        out.u64(self.converged.is_some().into())?;
        out.remark(|out| out.u64((self.converged == Some(true)).into()))
    }
}
