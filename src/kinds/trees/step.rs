//! The law of one column given the earlier ones.

use std::hint::select_unpredictable;

use super::coding::Coding;
use super::curve::{Calibration, Curve};
use super::regression::Regression;
use super::tree::{Keys, Tree};
use crate::marginal::Marginal;
use crate::numeric::level::Level;
use crate::numeric::simd::Simd;
use crate::numeric::{BLOCK, Column, normal, open_unit};
use crate::support::codec::{Reader, Scale, Writer};
use crate::support::error::{Result, ensure, error};
use crate::support::memory;

/// A leaf's residuals have a knot for every 8% of the rows at most.
pub type Residuals = Curve<33>;

/// A tree whose leaves hold the probabilities of classes.
pub struct Classes {
    pub tree: Tree,
    /// Where each leaf's entries start, and where the last one's end.
    pub starts: Vec<u32>,
    /// The classes that each leaf has, ascending, and the probability of each with those before it.
    pub classes: Vec<u32>,
    pub sums: Vec<f64>,
}

/// The body's normal score is a prediction plus a leaf's residual, less what `calibration` corrects.
pub struct Body {
    pub regression: Regression,
    pub tree: Tree,
    pub residuals: Vec<Residuals>,
    /// The distribution of that sum over all rows.
    pub calibration: Calibration,
}

pub struct Step {
    pub column: usize,
    pub coding: Coding,
    pub classes: Classes,
    pub body: Option<Body>,
}

/// What drawing needs beside the model.
#[derive(Clone, Copy)]
pub struct Context<'a> {
    pub normal: &'a normal::Tables,
    pub simd: Simd,
    pub marginal: &'a Marginal,
}

impl Classes {
    /// A leaf's classes, each with its probability.
    pub fn of_leaf(&self, leaf: u32) -> impl Iterator<Item = (usize, f64)> + Clone {
        let span = self.starts[leaf as usize] as usize..self.starts[leaf as usize + 1] as usize;
        let (classes, sums) = (&self.classes[span.clone()], &self.sums[span]);
        let before = std::iter::once(&0.0).chain(sums);
        classes.iter().zip(sums.iter().zip(before)).map(|(&c, (to, from))| (c as usize, to - from))
    }

    /// The probability of one class in a leaf.
    pub fn probability(&self, leaf: u32, class: usize) -> f64 {
        let span = self.starts[leaf as usize] as usize..self.starts[leaf as usize + 1] as usize;
        let (classes, sums) = (&self.classes[span.clone()], &self.sums[span]);
        let found = classes.binary_search(&(class as u32));
        found.map_or(0.0, |at| sums[at] - if at > 0 { sums[at - 1] } else { 0.0 })
    }

    /// Chooses each row's class by its uniform. With `keeps_shares`, that is left a uniform within the class.
    #[inline(always)]
    pub fn draw(
        &self,
        keys: &[Keys],
        count: usize,
        uniforms: &mut Column,
        out: &mut [u32; BLOCK],
        keeps_shares: bool,
    ) {
        if let [only] = self.classes[..] {
            return out.fill(only);
        }
        let mut ends = [[0.0; BLOCK], [1.0; BLOCK]];
        self.tree.visit(keys, count, &mut |leaf, rows| {
            let span = self.starts[leaf] as usize..self.starts[leaf + 1] as usize;
            let (classes, sums) = (&self.classes[span.clone()], &self.sums[span]);
            if let [only] = *classes {
                return rows.iter().for_each(|&row| out[usize::from(row)] = only);
            }
            for row in rows.iter().copied().map(usize::from) {
                let at = sums[..sums.len() - 1].partition_point(|&sum| sum <= uniforms[row]);
                out[row] = classes[at];
                if keeps_shares {
                    ends[0][row] = sums[at.saturating_sub(1)] * f64::from(at > 0);
                    ends[1][row] = sums[at];
                }
            }
        });
        for ((u, from), to) in
            uniforms[..if keeps_shares { count } else { 0 }].iter_mut().zip(&ends[0]).zip(&ends[1])
        {
            *u = open_unit((*u - from) / (to - from));
        }
    }
}

impl Body {
    /// Each row's prediction, which the tree then sees as the keys at `place`.
    #[inline(always)]
    pub fn predict(&self, keys: &mut [Keys], place: usize, count: usize) -> Column {
        let mut predictions = [0.0; BLOCK];
        self.regression.predict(keys, count, &mut predictions);
        keys[place][..count].iter_mut().zip(&predictions).for_each(|(key, &x)| *key = x as f32);
        predictions
    }

    /// Replaces normal scores by the sums of prediction and residual.
    #[inline(always)]
    pub fn sums(&self, keys: &mut [Keys], place: usize, count: usize, scores: &mut Column) {
        let predictions = self.predict(keys, place, count);
        self.tree.visit(keys, count, &mut |leaf, rows| {
            let curve = &self.residuals[leaf];
            for row in rows.iter().copied().map(usize::from) {
                scores[row] = predictions[row] + curve.at(scores[row]);
            }
        });
    }
}

impl Step {
    /// Replaces the first `count` uniforms by the column's levels, and sets its keys at `place`.
    pub fn draw(
        &self,
        context: Context,
        keys: &mut [Keys],
        place: usize,
        count: usize,
        values: &mut Column,
    ) {
        context.simd.run(
            #[inline(always)]
            || self.draw_inline(context, keys, place, count, values),
        );
    }

    #[inline(always)]
    fn draw_inline(
        &self,
        context: Context,
        keys: &mut [Keys],
        place: usize,
        count: usize,
        values: &mut Column,
    ) {
        let Context { normal, simd, marginal } = context;
        let (coding, mut classes) = (&self.coding, [0; BLOCK]);
        let is_observed = matches!(marginal, Marginal::Observed(_));
        self.classes.draw(keys, count, values, &mut classes, self.body.is_some() || !is_observed);
        let (start, spread) = Coding::within_atom(marginal);
        let in_atom = |class: usize, u: f64| {
            let atom = &coding.atoms[class];
            (atom.low + (start + spread * u) * (atom.high - atom.low), atom.key)
        };
        let Some(body) = &self.body else {
            for ((u, key), &class) in values[..count].iter_mut().zip(&mut keys[place]).zip(&classes)
            {
                (*u, *key) = in_atom(class as usize, *u);
            }
            return values[..count].iter_mut().for_each(|u| *u = Level::new(*u).0);
        };
        let mut atoms = *values;
        values[count..].fill(0.5);
        normal.quantile.apply(simd, values);
        body.sums(keys, place, count, values);
        body.calibration.to_scores(&mut values[..count]);
        normal.cdf.apply(simd, values);
        coding.to_column(&mut values[..count], &mut keys[place][..count]);
        if coding.classes() == 1 {
            return;
        }
        // No branch depends on a row's class. The body's is the one past the atoms.
        let (last, mut own) = (coding.atoms.len() - 1, [0.0; BLOCK]);
        for ((u, key), &class) in atoms[..count].iter_mut().zip(&mut own).zip(&classes) {
            (*u, *key) = in_atom((class as usize).min(last), *u);
        }
        // Into fresh arrays, since choosing in place compiles to masked stores, which are slow.
        let (mut levels, mut chosen, keys) = ([0.0; BLOCK], [0.0; BLOCK], &mut keys[place]);
        for row in 0..count.min(BLOCK) {
            let is_atom = classes[row] <= last as u32;
            levels[row] = select_unpredictable(is_atom, Level::new(atoms[row]).0, values[row]);
            chosen[row] = select_unpredictable(is_atom, own[row], keys[row]);
        }
        values[..count].copy_from_slice(&levels[..count]);
        keys[..count].copy_from_slice(&chosen[..count]);
    }

    /// The places of the columns that it is drawn given. Its own stands for the prediction.
    pub fn parents(&self) -> impl Iterator<Item = usize> {
        let of_body = self.body.iter().flat_map(|body| {
            body.tree.features().chain(body.regression.terms.iter().map(|term| term.place))
        });
        self.classes.tree.features().chain(of_body)
    }

    pub fn leaves(&self) -> usize {
        self.classes.tree.leaves + self.body.as_ref().map_or(0, |body| body.tree.leaves)
    }

    pub fn write(&self, out: &mut Writer) -> Result<()> {
        out.count(self.column)?;
        self.coding.write(out)?;
        let Classes { tree, starts, classes, sums } = &self.classes;
        tree.write(out)?;
        out.u32s(starts.iter().copied())?;
        out.u32s(classes.iter().copied())?;
        out.estimated(Scale::Plain, |out| {
            out.f64s(sums)?;
            let Some(body) = &self.body else { return Ok(()) };
            body.regression.write(out)?;
            body.tree.write(out)?;
            body.residuals.iter().try_for_each(|curve| out.f64s(&curve.0))?;
            out.f64s(&body.calibration.curve.0)
        })
    }

    pub fn read(input: &mut Reader, earlier: &[Self], dim: usize) -> Result<Self> {
        let column = input.count()?;
        let is_new = column < dim && earlier.iter().all(|step| step.column != column);
        ensure!(is_new, Format, "its columns are not in a valid order");
        let coding = Coding::read(input)?;
        let levels = |place: usize| earlier.get(place).map(|step| step.coding.levels());
        let tree = Tree::read(input, &levels)?;
        let (starts, classes, sums) = (input.u32s()?, input.u32s()?, input.f64s()?);
        let is_leaf = |ends: &[u32]| {
            let span = ends[0] as usize..ends[1] as usize;
            let (Some(classes), Some(sums)) = (classes.get(span.clone()), sums.get(span)) else {
                return false;
            };
            classes.is_sorted_by(|a, b| a < b)
                && classes.last().is_some_and(|&class| (class as usize) < coding.classes())
                && sums.is_sorted_by(|a, b| a < b)
                && (sums[0] > 0.0 && sums[sums.len() - 1] == 1.0)
        };
        let valid = starts.len() == tree.leaves + 1 && starts.windows(2).all(is_leaf);
        ensure!(valid, Format, "a leaf's classes are not valid");
        let bad_curve = || error!(Format, "a leaf's residuals are not valid");
        let body = coding.has_body().then(|| -> Result<Body> {
            let regression = Regression::read(input, &levels)?;
            let with_own = |place: usize| levels(place).or((place == earlier.len()).then_some(0));
            let tree = Tree::read(input, &with_own)?;
            let curves =
                (0..tree.leaves).map(|_| Curve::checked(&input.f64s()?).ok_or_else(bad_curve));
            let residuals = memory::try_collect(curves)?;
            let calibration =
                Calibration::new(Curve::checked(&input.f64s()?).ok_or_else(bad_curve)?);
            Ok(Body { regression, tree, residuals, calibration })
        });
        let body = body.transpose()?;
        Ok(Self { column, coding, classes: Classes { tree, starts, classes, sums }, body })
    }
}
