//! `model=trees`: each column is drawn given the earlier ones, by pruned trees. That is the sequential
//! CART of Reiter (2005), "Using CART to generate partially synthetic public use microdata", with
//! leaves that hold distributions in place of rows. docs/trees.md has the method.

mod coding;
mod curve;
mod fit;
mod given;
mod grow;
mod pilot;
mod regression;
mod sampler;
mod step;
mod table;
mod tree;

use std::sync::Arc;

use given::{CDF_CANDIDATES, Given};
use sampler::{Block, TreesSampler};
use step::Step;

use crate::interface::{Fit, Fitted, Function, Kind, Sampler, Schema, Setup, Stored, each_row};
use crate::marginal::{Fitting, Marginal, MarginalSpec};
use crate::numeric::simd::Simd;
use crate::numeric::{BLOCK, normal, open_unit};
use crate::support::codec::{Reader, Writer};
use crate::support::error::{Result, ensure};
use crate::support::matrix::{Matrix, MatrixMut};
use crate::support::memory;
use crate::support::message::{Col, opt};
use crate::support::syntax::{Pairs, Term};
use crate::support::text::listed;

const MOST_COLUMNS: usize = 1000;

/// How to fit trees.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct TreesOptions {
    /// The distribution of each column.
    pub marginals: Vec<MarginalSpec>,
    pub(crate) schema: Schema,
}

pub(crate) struct Trees {
    marginals: Vec<Marginal>,
    /// In the order of drawing, and for each the places of those that it is drawn given.
    steps: Vec<Step>,
    parents: Vec<Vec<u32>>,
    normal: normal::Tables,
}

fn check_columns(dim: usize) -> Result<()> {
    ensure!(
        dim <= MOST_COLUMNS,
        Limit,
        "{dim} columns are above the limit of {MOST_COLUMNS} for trees"
    );
    Ok(())
}

impl Trees {
    fn new(marginals: Vec<Marginal>, steps: Vec<Step>, normal: normal::Tables) -> Result<Self> {
        let parents = memory::try_collect(steps.iter().enumerate().map(|(place, step)| {
            let mut is_parent = memory::filled(place + 1, false)?;
            step.parents().for_each(|parent| is_parent[parent] = true);
            memory::try_collect((0..place as u32).filter(|&p| is_parent[p as usize]).map(Ok))
        }))?;
        Ok(Self { marginals, steps, parents, normal })
    }

    /// The copula's log density at the place of each row of `held`, under a rough fit to `kept`; NaN for a
    /// row with a gap.
    pub fn held_out_scores(
        kept: Matrix,
        held: Matrix,
        schema: Schema,
        fitting: Fitting,
    ) -> Result<Vec<f64>> {
        let model = fit::fit(kept, &TreesOptions { marginals: Vec::new(), schema }, fitting, true)?;
        let (mut given, mut point) =
            (Given::new(&model, Simd::detect(true))?, memory::filled(kept.dim(), 0.0)?);
        memory::try_collect((0..held.rows()).map(|row| {
            if held.row(row).any(f64::is_nan) {
                return Ok(f64::NAN);
            }
            for ((u, value), marginal) in point.iter_mut().zip(held.row(row)).zip(&model.marginals)
            {
                let (low, high) = marginal.locate(value)?;
                *u = low.toward(high, 0.5).probability();
            }
            Ok(given.log_density(&point))
        }))
    }
}

impl Stored for Trees {
    const TAG: &str = "trees";

    fn load(input: &mut Reader) -> Result<Arc<dyn Kind>> {
        let marginals = Marginal::read_all(input)?;
        check_columns(marginals.len())?;
        let mut steps = memory::reserve(marginals.len())?;
        for _ in 0..marginals.len() {
            steps.push(Step::read(input, &steps, marginals.len())?);
        }
        Ok(Arc::new(Self::new(marginals, steps, normal::Tables::new()?)?))
    }
}

impl Fit<TreesOptions> for Trees {
    fn parse(_: &str, pairs: &mut Pairs) -> Result<TreesOptions> {
        let window = pairs.one("window", Term::count)?.unwrap_or(1);
        ensure!(
            window == 1,
            Option,
            "{} is for vectors; {} also fits a series",
            opt!("model=trees"),
            opt!("model=auto")
        );
        Ok(TreesOptions {
            marginals: pairs.list("marginals", MarginalSpec::parse)?,
            ..Default::default()
        })
    }

    fn keeps_missing(_: &TreesOptions) -> bool {
        true
    }

    fn most_columns(_: &TreesOptions) -> usize {
        MOST_COLUMNS
    }

    fn marginals_option(options: &mut TreesOptions) -> Option<&mut Vec<MarginalSpec>> {
        Some(&mut options.marginals)
    }

    fn schema_option(options: &mut TreesOptions) -> Option<&mut Schema> {
        Some(&mut options.schema)
    }

    fn fit(data: Matrix, options: &TreesOptions, fitting: Fitting) -> Result<Fitted> {
        check_columns(data.dim())?;
        fit::fit(data, options, fitting, false).map(Fitted::new)
    }
}

impl Kind for Trees {
    fn name(&self) -> &'static str {
        Self::TAG
    }

    fn marginals(&self) -> &[Marginal] {
        &self.marginals
    }

    fn window(&self) -> usize {
        1
    }

    fn sampler(self: Arc<Self>, setup: Setup) -> Result<Box<dyn Sampler>> {
        setup.check_plain()?;
        Ok(Box::new(TreesSampler::new(self, setup)?))
    }

    fn transform(&self, u: Matrix, out: &mut MatrixMut) -> Result<()> {
        let mut block = Block::new(u.dim())?;
        for first in (0..u.rows()).step_by(BLOCK) {
            let count = BLOCK.min(u.rows() - first);
            for (index, column) in block.columns.iter_mut().enumerate() {
                column.fill(0.5);
                u.copy_column(first, index, &mut column[..count]);
                column.iter_mut().for_each(|u| *u = open_unit(*u));
            }
            block.transform(self, Simd::detect(true));
            block
                .columns
                .iter()
                .enumerate()
                .for_each(|(c, own)| out.set_column(first, c, &own[..count]));
        }
        Ok(())
    }

    fn cdf(&self, u: &[f64]) -> Result<f64> {
        Ok(Given::new(self, Simd::detect(true))?.cdf(u))
    }

    fn log_pdf(&self, u: &[f64]) -> Result<f64> {
        Ok(Given::new(self, Simd::detect(true))?.log_density(u))
    }

    fn evaluate(&self, function: Function, u: Matrix) -> Result<Vec<f64>> {
        let mut given = Given::new(self, Simd::detect(true))?;
        each_row(u, &mut |point| {
            Ok(match function {
                Function::Cdf => given.cdf(point),
                Function::Pdf => libm::exp(given.log_density(point)),
                Function::LogPdf => given.log_density(point),
            })
        })
    }

    fn quantities(&self) -> Vec<&'static str> {
        vec!["order", "leaves", "cdf_error"]
    }

    fn quantity(&self, name: &str) -> Result<Vec<f64>> {
        let mut leaves = memory::filled(self.steps.len(), 0.0)?;
        self.steps.iter().for_each(|step| leaves[step.column] = step.leaves() as f64);
        match name {
            "order" => memory::collect(self.steps.iter().map(|step| (step.column + 1) as f64)),
            "leaves" => Ok(leaves),
            // Three standard errors of a mean of weights in [0, 1].
            _ => Ok(vec![1.5 / (CDF_CANDIDATES as f64).sqrt()]),
        }
    }

    fn describe(&self) -> Vec<String> {
        vec![
            format!("order: {}", listed(self.steps.iter().map(|step| Col(step.column)))),
            format!("leaves: {}", listed(self.steps.iter().map(Step::leaves))),
        ]
    }

    fn write(&self, out: &mut Writer) -> Result<()> {
        out.word(Self::TAG)?;
        Marginal::write_all(&self.marginals, out)?;
        self.steps.iter().try_for_each(|step| step.write(out))
    }
}
