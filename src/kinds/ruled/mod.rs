//! `rules=auto`, as a layer round any kind. The kind is fitted to *coded* rows, which have the data's
//! columns with the rules taken out, and the layer puts the rules back into its rows.

mod book;
mod choice;
mod given;
mod plan;
mod sampler;

use std::sync::Arc;

use book::Book;
pub(crate) use choice::Table;

use crate::interface::{Finding, Fitted, Function, Kind, Sampler, Schema, Setup, Stored};
use crate::marginal::{Fitting, Marginal, MarginalSpec, Rule as Interpolation};
use crate::rules::{Rule, ascending};
use crate::support::codec::{Reader, Writer};
use crate::support::error::{Result, ensure, error};
use crate::support::matrix::{Layout, Matrix, MatrixMut};
use crate::support::message::opt;
use crate::support::{memory, watch};

pub(crate) struct Ruled {
    book: Book,
    /// Where a column is coded as it is, this repeats the inner kind's.
    marginals: Vec<Marginal>,
    blanks: Vec<bool>,
    inner: Arc<dyn Kind>,
}

/// `inner` fits the kind. Data without rules gets no layer.
pub(crate) fn fit(
    table: Table,
    fitting: Fitting,
    inner: &dyn Fn(Matrix, &Schema) -> Result<Fitted>,
) -> Result<Fitted> {
    watch::stage(format_args!("seeking rules"))?;
    let (data, mut book) = (table.data, choice::choose(table)?);
    let schema = &inner_schema(table, &book)?;
    let (dim, mut fitted) = (data.dim(), None);
    if (0..dim).any(|column| book.recodes(column)) {
        let (values, mut schema) = (book.code_table(data, schema)?, schema.clone());
        let coded = Matrix::new(&values, dim, Layout::ColMajor)?;
        for (column, has_blanks) in schema.blanks.iter_mut().enumerate() {
            *has_blanks = coded.column(column).any(f64::is_nan);
        }
        let is_whole =
            (0..dim).all(|column| !coded.column(column).all(f64::is_nan) || !book.recodes(column));
        match is_whole.then(|| inner(coded, &schema)) {
            Some(Err(error)) if error.is_fatal() => return Err(error),
            Some(Ok(own)) => fitted = Some(own),
            // Rests may not suit the kind, as zeros do not suit logarithms. The check then warns.
            _ => book = book.without_recoding()?,
        }
    }
    let Fitted { kind, notes } = fitted.map_or_else(|| inner(data, schema), Ok)?;
    book.drop_idle_grids(|column| is_step(&*kind, column));
    if book.is_empty() {
        return Ok(Fitted { kind, notes });
    }
    let recoded = (0..dim).filter(|&column| kind.has_marginals() && book.recodes(column));
    let own = memory::try_collect(recoded.map(|column| {
        let sorted = ascending(data.column(column))?;
        MarginalSpec::Auto.fit(&sorted, fitting)
    }))?;
    Ok(Fitted { kind: Arc::new(Ruled::new(book, own, kind)?), notes })
}

/// A look-up overwrites its target, so what depends on the target must depend on the key. Where
/// that takes each value of a number by itself, the kind sees the number as a category.
fn inner_schema(table: Table, book: &Book) -> Result<Schema> {
    let mut schema = table.schema.clone();
    for rule in book.rules().iter().filter(|_| !table.is_series) {
        if let Rule::LookUp(own) = rule
            && let Some(key) = own.scattered_key()?
            && matches!(table.specs[key], MarginalSpec::Auto)
            && !book.recodes(key)
        {
            schema.categories[key] = true;
        }
    }
    Ok(schema)
}

/// Whether a kind gives a column no values but the observed ones.
fn is_step(kind: &dyn Kind, column: usize) -> bool {
    kind.has_marginals()
        && matches!(&kind.marginals()[column], Marginal::Observed(own) if own.rule() == Interpolation::Step)
}

impl Ruled {
    /// `own` has a marginal for each column that is coded otherwise, if the kind's are its columns'.
    fn new(book: Book, own: Vec<Marginal>, inner: Arc<dyn Kind>) -> Result<Self> {
        let (dim, is_own) =
            (book.dim(), |column: usize| inner.has_marginals() && book.recodes(column));
        let suits = dim == inner.marginals().len()
            && own.len() == (0..dim).filter(|&column| is_own(column)).count();
        ensure!(suits, Format, "its rules do not suit its kind");
        let marginals = super::layer_marginals(&*inner, own, &is_own)?;
        let mut blanks = memory::collect((0..dim).map(|column| inner.has_blanks(column)))?;
        for rule in book.rules() {
            blanks[rule.target()] |= matches!(rule, Rule::Formula(own) if own.inherits_blanks && own.parents.iter().any(|&parent| blanks[parent]));
        }
        Ok(Self { book, marginals, blanks, inner })
    }

    /// Grids and opening hours keep each column's order, and so the copula.
    fn copula(&self) -> Result<&dyn Kind> {
        match self.book.rules() {
            [] => Ok(&*self.inner),
            [rule, ..] => Err(error!(
                Unsupported,
                "the model keeps the rule that {}, so it has no copula to evaluate; fit it with {}",
                rule.worded(),
                opt!("rules=none")
            )),
        }
    }
}

impl Stored for Ruled {
    const TAG: &str = "rules";

    fn load(input: &mut Reader) -> Result<Arc<dyn Kind>> {
        let book = Book::read(input)?;
        let own = if input.u64()? == 0 { Vec::new() } else { Marginal::read_all(input)? };
        Ok(Arc::new(Self::new(book, own, super::read_inner(input, Self::TAG)?)?))
    }
}

impl Kind for Ruled {
    fn name(&self) -> &'static str {
        self.inner.name()
    }

    fn marginals(&self) -> &[Marginal] {
        &self.marginals
    }

    fn marginals_key(&self) -> &'static str {
        self.inner.marginals_key()
    }

    fn has_blanks(&self, column: usize) -> bool {
        self.blanks[column]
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
        Ok(Box::new(sampler::RuledSampler::new(self, setup)?))
    }

    fn transform(&self, u: Matrix, out: &mut MatrixMut) -> Result<()> {
        self.inner.transform(u, out)?;
        let (shape, dim) = (out.shape(), self.book.dim());
        let mut values = memory::filled(dim, 0.0)?;
        for (row, first) in (0..shape.rows)
            .flat_map(|row| (0..shape.dim).step_by(dim).map(move |first| (row, first)))
        {
            (0..dim)
                .for_each(|column| values[column] = out.values()[shape.index(row, first + column)]);
            self.book.decode_row(&mut values, &[]);
            (0..dim).for_each(|column| out.set(row, first + column, values[column]));
        }
        Ok(())
    }

    fn cdf(&self, u: &[f64]) -> Result<f64> {
        self.copula()?.cdf(u)
    }

    fn log_pdf(&self, u: &[f64]) -> Result<f64> {
        self.copula()?.log_pdf(u)
    }

    fn pdf(&self, u: &[f64]) -> Result<f64> {
        self.copula()?.pdf(u)
    }

    fn evaluate(&self, function: Function, u: Matrix) -> Result<Vec<f64>> {
        self.copula()?.evaluate(function, u)
    }

    fn quantities(&self) -> Vec<&'static str> {
        self.inner.quantities()
    }

    fn quantity(&self, name: &str) -> Result<Vec<f64>> {
        self.inner.quantity(name)
    }

    fn describe(&self) -> Vec<String> {
        [self.book.describe(), self.inner.describe()].concat()
    }

    fn write(&self, out: &mut Writer) -> Result<()> {
        out.word(Self::TAG)?;
        self.book.write(out)?;
        let recoded = (0..self.book.dim())
            .filter(|&column| self.has_marginals() && self.book.recodes(column));
        let own = memory::try_collect(recoded.map(|column| self.marginals[column].copy()))?;
        out.u64((!own.is_empty()).into())?;
        if !own.is_empty() {
            Marginal::write_all(&own, out)?;
        }
        self.inner.write(out)
    }

    fn finding(&self) -> Option<Finding> {
        self.inner.finding()
    }
}
