//! `missing=imitate`, as a layer round any kind. The kind sees a blank as its column's least value, and
//! gives that column in copula scale. The lowest levels are then blanks, and the rest the marginal's.

mod sampler;

use std::sync::Arc;

use crate::interface::{Finding, Fitted, Kind, Sampler, Schema, Setup, Stored};
use crate::marginal::{Fitting, Marginal, MarginalSpec};
use crate::numeric::level::Level;
use crate::numeric::ranks::mid_ranks;
use crate::support::codec::{Reader, Writer};
use crate::support::error::{Result, ensure, error};
use crate::support::matrix::{Layout, Matrix, MatrixMut};
use crate::support::memory;
use crate::support::syntax::per_column;
use crate::support::text::{listed, to_digits};

pub(crate) struct Blanks {
    /// Of the values that are not blank. Where a column has no blanks, it repeats the inner kind's.
    marginals: Vec<Marginal>,
    /// Each column's share of blanks.
    shares: Vec<f64>,
    inner: Arc<dyn Kind>,
}

/// `inner` fits the kind to data without NaN, with the given marginals.
pub(crate) fn fit(
    data: Matrix,
    schema: &Schema,
    specs: &[MarginalSpec],
    fitting: Fitting,
    inner: impl FnOnce(Matrix, Vec<MarginalSpec>) -> Result<Fitted>,
) -> Result<Fitted> {
    let (dim, rows) = (data.dim(), data.rows());
    let mut specs = memory::collect(
        per_column("marginals", specs, &MarginalSpec::Auto, dim)?.into_iter().cloned(),
    )?;
    let (mut values, mut shares) = (memory::reserve(dim * rows)?, memory::filled(dim, 0.0)?);
    let mut own = Vec::new();
    for column in 0..dim {
        if !schema.has_blanks(column) {
            values.extend(data.column(column));
            continue;
        }
        // A blank has the rank 0.
        let (ranks, sorted) = mid_ranks(data.column(column))?;
        values.extend(ranks.into_iter().map(f64::from));
        shares[column] = 1.0 - sorted.len() as f64 / rows as f64;
        let spec = std::mem::replace(&mut specs[column], MarginalSpec::None);
        let marginal = match sorted.is_empty() {
            true => Ok(Marginal::Uniform),
            false => spec.in_table(&sorted, schema.is_category(column)).fit(&sorted, fitting),
        };
        memory::push(&mut own, marginal.map_err(|e| e.in_column(column))?)?;
    }
    let Fitted { kind, notes } = inner(Matrix::new(&values, dim, Layout::ColMajor)?, specs)?;
    Ok(Fitted { kind: Arc::new(Blanks::new(own, shares, kind)?), notes })
}

impl Blanks {
    /// `own` has a marginal for each column with blanks.
    fn new(own: Vec<Marginal>, shares: Vec<f64>, inner: Arc<dyn Kind>) -> Result<Self> {
        let in_scale = |(share, marginal): (&f64, &Marginal)| {
            *share == 0.0 || (0.0..=1.0).contains(share) && matches!(marginal, Marginal::Uniform)
        };
        let suits = inner.has_marginals()
            && shares.len() == inner.marginals().len()
            && shares.iter().zip(inner.marginals()).all(in_scale)
            && own.len() == shares.iter().filter(|&&share| share > 0.0).count();
        ensure!(suits, Format, "its blanks do not suit its kind");
        let marginals = super::layer_marginals(&*inner, own, &|column| shares[column] > 0.0)?;
        Ok(Self { marginals, shares, inner })
    }

    /// The columns that have blanks, each with their share.
    fn columns(&self) -> impl Iterator<Item = (usize, f64)> {
        self.shares.iter().copied().enumerate().filter(|column| column.1 > 0.0)
    }

    /// The level of a column's marginal at the inner kind's value; none for a blank.
    #[inline]
    fn level(share: f64, inner: f64) -> Option<Level> {
        (inner > share).then(|| Self::level_above(share, inner))
    }

    #[inline(always)]
    fn level_above(share: f64, inner: f64) -> Level {
        let rest = 1.0 - share;
        Level::from_tails(((inner - share) / rest, (1.0 - inner) / rest))
    }

    /// The inner kind's value at a level of a column's marginal.
    fn inner_value(share: f64, level: Level) -> f64 {
        (share + (1.0 - share) * level.probability()).max(share.next_up()).min(1.0)
    }

    fn value(&self, column: usize, inner: f64) -> f64 {
        Self::level(self.shares[column], inner)
            .map_or(f64::NAN, |level| self.marginals[column].at(level))
    }
}

impl Stored for Blanks {
    const TAG: &str = "blanks";

    fn load(input: &mut Reader) -> Result<Arc<dyn Kind>> {
        let (shares, own) = (input.f64s()?, Marginal::read_all(input)?);
        Ok(Arc::new(Self::new(own, shares, super::read_inner(input, Self::TAG)?)?))
    }
}

impl Kind for Blanks {
    fn name(&self) -> &'static str {
        self.inner.name()
    }

    fn marginals(&self) -> &[Marginal] {
        &self.marginals
    }

    fn has_blanks(&self, column: usize) -> bool {
        self.shares[column] > 0.0
    }

    fn relates(&self, column: usize) -> bool {
        self.inner.relates(column)
    }

    fn window(&self) -> usize {
        self.inner.window()
    }

    fn memory(&self) -> usize {
        self.inner.memory()
    }

    fn sampler(self: Arc<Self>, setup: Setup) -> Result<Box<dyn Sampler>> {
        Ok(Box::new(sampler::BlanksSampler::new(self, setup)?))
    }

    fn transform(&self, u: Matrix, out: &mut MatrixMut) -> Result<()> {
        self.inner.transform(u, out)?;
        let (shape, dim) = (out.shape(), self.shares.len());
        for coordinate in (0..shape.dim).filter(|coordinate| self.has_blanks(coordinate % dim)) {
            for index in (0..shape.rows).map(|row| shape.index(row, coordinate)) {
                out.values()[index] = self.value(coordinate % dim, out.values()[index]);
            }
        }
        Ok(())
    }

    fn cdf(&self, _: &[f64]) -> Result<f64> {
        Err(error!(Unsupported, "a model with blanks has no copula to evaluate"))
    }

    fn log_pdf(&self, u: &[f64]) -> Result<f64> {
        self.cdf(u)
    }

    fn quantities(&self) -> Vec<&'static str> {
        [vec!["blanks"], self.inner.quantities()].concat()
    }

    fn quantity(&self, name: &str) -> Result<Vec<f64>> {
        if name == "blanks" { memory::copy(&self.shares) } else { self.inner.quantity(name) }
    }

    fn describe(&self) -> Vec<String> {
        let shares = self.shares.iter().map(|share| format!("{}%", to_digits(100.0 * share, 2)));
        [vec![format!("blanks: {}", listed(shares))], self.inner.describe()].concat()
    }

    fn write(&self, out: &mut Writer) -> Result<()> {
        out.word(Self::TAG)?;
        out.f64s(&self.shares)?;
        let own = memory::try_collect(self.columns().map(|own| self.marginals[own.0].copy()))?;
        Marginal::write_all(&own, out)?;
        self.inner.write(out)
    }

    fn finding(&self) -> Option<Finding> {
        self.inner.finding()
    }
}
