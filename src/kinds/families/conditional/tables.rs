//! The free coordinates of many vectors at once, by tables and vector kernels.
//!
//! This is the same inversion of the same uniforms as coordinate by coordinate, so the values
//! agree to the accuracy of the tables.

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use super::newton::Newton;
use crate::interface::Kind;
use crate::kinds::families::elliptical::cdf_curve;
use crate::kinds::families::{Correlation, Parameters, Parametric, Rotation};
use crate::marginal::Marginal;
use crate::numeric::curve::{CdfCurve, QuantileCurve};
use crate::numeric::lanes::{self, map, map_with};
use crate::numeric::level::Level;
use crate::numeric::random::{Rng, uniform};
use crate::numeric::simd::Simd;
use crate::numeric::square::Square;
use crate::numeric::student::Student;
use crate::numeric::{BLOCK, Column, normal};
use crate::support::error::Result;
use crate::support::matrix::MatrixMut;
use crate::support::memory;

/// A row with a number beyond this in the copula's memory might overflow here.
const FAR: f64 = 100.0;

/// What a model's inversion needs. Its streams and calls share it.
pub enum Law {
    Independent,
    Gaussian(normal::Tables),
    /// The quantiles have ν + k degrees of freedom, and are made when coordinate k is first free.
    Student {
        nu: f64,
        cdf: CdfCurve,
        quantiles: Vec<OnceLock<QuantileCurve>>,
    },
    Clayton(f64),
    Newton(Newton),
}

impl Law {
    /// `None` for a family without tables.
    fn new(model: &Parametric) -> Result<Option<Self>> {
        let (size, Parameters { theta, nu, .. }) = (model.frame.size(), &model.parameters);
        Ok(match (model.name(), *theta, *nu) {
            _ if size < 2 => None,
            ("independent", ..) => Some(Self::Independent),
            ("gaussian", ..) => Some(Self::Gaussian(normal::Tables::new()?)),
            ("t", _, Some(nu)) => {
                let quantiles = memory::collect((0..size).map(|_| OnceLock::new()))?;
                Some(Self::Student { nu, cdf: cdf_curve(Student::new(nu))?, quantiles })
            }
            ("clayton", Some(theta), _) if theta > 1e-8 => Some(Self::Clayton(theta)),
            (name, Some(theta), _) => Newton::new(name, theta.abs(), size)?.map(Self::Newton),
            _ => None,
        })
    }
}

pub struct Tables {
    law: Arc<Law>,
    rotation: Rotation,
    simd: Simd,
    /// The bound on a row's numbers in the copula's memory.
    far: f64,
    /// For an elliptical copula: its matrix, and Cholesky's factor of that in the present order.
    rho: Option<Arc<Correlation>>,
    lower: Square,
    order: Vec<usize>,
    known: usize,
    /// The rows that wait, and for each coordinate their memory if it is known, or their uniforms.
    rows: Vec<usize>,
    columns: Vec<Column>,
}

impl Tables {
    fn new(model: &Parametric, simd: Simd) -> Result<Option<Self>> {
        if model.law.get().is_none() {
            _ = model.law.set(Law::new(model)?.map(Arc::new));
        }
        let Some(Some(law)) = model.law.get() else { return Ok(None) };
        Ok(Some(Self {
            law: law.clone(),
            rotation: model.parameters.rotation,
            simd,
            far: if let Law::Newton(newton) = &**law { newton.far().min(FAR) } else { FAR },
            rho: model.parameters.rho.clone(),
            lower: Square::identity(1)?,
            order: Vec::new(),
            known: 0,
            rows: memory::reserve(BLOCK)?,
            columns: memory::filled(model.frame.size(), [0.5; BLOCK])?,
        }))
    }

    /// For rows with known coordinates. Below θ = 0 the copula's memory holds no log t.
    pub fn for_given(model: &Parametric, simd: Simd) -> Result<Option<Self>> {
        let is_negative = model.parameters.theta.is_some_and(|theta| theta < 0.0);
        if is_negative { Ok(None) } else { Self::new(model, simd) }
    }

    /// For [`Self::transform`].
    pub fn for_shares(model: &Parametric, simd: Simd) -> Result<Option<Self>> {
        let Some(mut tables) = Self::new(model, simd)? else { return Ok(None) };
        let (size, known) = (model.frame.size(), usize::from(model.parameters.theta.is_some()));
        tables.arrange(&memory::collect(0..size)?, known)?;
        // Under t, a coordinate that the earlier ones determine must not add to their spread.
        let is_singular = || (0..size).any(|index| tables.lower[index][index] == 0.0);
        let suits = !matches!(*tables.law, Law::Student { nu, .. } if nu < 1.0 || is_singular());
        Ok(suits.then_some(tables))
    }

    /// Where a block's shares go.
    pub fn shares(&mut self) -> &mut [Column] {
        &mut self.columns
    }

    /// Writes the points of those shares to `rows`, and sets the marks of the ones too far out to NaN.
    pub fn transform(
        &mut self,
        model: &Parametric,
        rows: Range<usize>,
        marks: &mut Column,
        out: &mut MatrixMut,
    ) {
        let (mut first, mut values) = (self.columns[0], [0.0; BLOCK]);
        if self.known == 1 {
            self.columns[0] = model.copula.first_log_ts(self.simd, &first);
            for (log_t, mark) in self.columns[0].iter_mut().zip(marks) {
                (*log_t, *mark) =
                    if log_t.abs() < self.far { (*log_t, *mark) } else { (0.0, f64::NAN) };
            }
        }
        let mut sum = self.start();
        for (index, marginal) in model.marginals.iter().cycle().enumerate().take(self.order.len()) {
            if index >= self.known {
                self.next(index, marginal, rows.len(), &mut sum, &mut values);
            }
            // The first share is its own level, to the last digit.
            if index == 0 {
                marginal.apply(self.simd, &mut first);
            }
            out.set_column(
                rows.start,
                index,
                &(if index == 0 { &first } else { &values })[..rows.len()],
            );
        }
    }

    pub fn forget(&mut self) {
        self.rows.clear();
    }

    /// Gets ready for rows whose first `known` coordinates in `order` are known.
    pub fn follow(
        &mut self,
        model: &Parametric,
        order: &[usize],
        known: usize,
        out: &mut MatrixMut,
    ) -> Result<()> {
        if self.order == order && self.known == known {
            return Ok(());
        }
        self.flush(model, out);
        self.arrange(order, known)
    }

    fn arrange(&mut self, order: &[usize], known: usize) -> Result<()> {
        self.order.clear();
        if let Some(rho) = self.rho.as_ref().filter(|_| known < order.len()) {
            let entry = |i: usize, j: usize| rho.matrix[order[i]][order[j]];
            self.lower = Square::new(order.len(), entry)?.cholesky()?.lower;
        }
        if let Law::Student { nu, quantiles, .. } = &*self.law {
            for (index, quantile) in quantiles[..order.len()].iter().enumerate().skip(known) {
                if quantile.get().is_none() {
                    let t = Student::new(*nu + index as f64);
                    _ = quantile.set(QuantileCurve::new(move |level, _| t.quantile(level))?);
                }
            }
        }
        (self.order, self.known) = (memory::copy(order)?, known);
        Ok(())
    }

    /// Takes on a row whose known coordinates left `memory`, unless that is too far out, or the
    /// row has nothing known or nothing free.
    #[inline]
    pub fn queue(
        &mut self,
        model: &Parametric,
        row: usize,
        memory: &[f64],
        rng: &mut Rng,
        out: &mut MatrixMut,
    ) -> bool {
        if !(1..self.columns.len()).contains(&memory.len())
            || !memory.iter().all(|number| number.abs() < self.far)
        {
            return false;
        }
        let (lane, (known, free)) =
            (self.rows.len() % BLOCK, self.columns.split_at_mut(memory.len()));
        known.iter_mut().zip(memory).for_each(|(column, &number)| column[lane] = number);
        free.iter_mut().for_each(|column| column[lane] = uniform(rng));
        self.rows.push(row);
        if self.rows.len() == BLOCK {
            self.flush(model, out);
        }
        true
    }

    /// Writes the free values of the rows that wait.
    pub fn flush(&mut self, model: &Parametric, out: &mut MatrixMut) {
        if self.rows.is_empty() {
            return;
        }
        self.columns.iter_mut().for_each(|column| column[self.rows.len()..].fill(0.5));
        let (shape, mut sum, mut values) = (out.shape(), self.start(), [0.0; BLOCK]);
        let stride = shape.index(1, 0);
        for index in self.known..self.order.len() {
            let column = self.order[index];
            self.next(index, &model.marginals[column], self.rows.len(), &mut sum, &mut values);
            let out = &mut out.values()[shape.index(0, column)..];
            self.rows.iter().zip(&values).for_each(|(row, &value)| out[row * stride] = value);
        }
        self.rows.clear();
    }

    /// What the known coordinates add up to: for t, ν + Σz²; for Clayton's copula, 1 + Σt; and
    /// the x of [`Newton`].
    fn start(&self) -> Column {
        let (known, mut sum) = (&self.columns[..self.known], [1.0; BLOCK]);
        match (&*self.law, known.last()) {
            (Law::Student { nu, .. }, _) => {
                sum.fill(*nu);
                known.iter().for_each(|white| map_with(&mut sum, white, |sum, z| sum + z * z));
            }
            (Law::Clayton(_), Some(log_sum)) => {
                sum = *log_sum;
                lanes::exp(&mut sum);
                map(&mut sum, |sum| 1.0 + sum);
            }
            (Law::Newton(newton), Some(log_sum)) => {
                sum = newton.start(self.simd, log_sum);
            }
            _ => {}
        }
        sum
    }

    /// Inverts coordinate `index` in at least the first `used` rows, and moves `sum` past it.
    fn next(
        &mut self,
        index: usize,
        marginal: &Marginal,
        used: usize,
        sum: &mut Column,
        out: &mut Column,
    ) {
        let (simd, columns) = (self.simd, &mut self.columns[..=index]);
        let is_flipped = self.rotation.flips(self.order[index]);
        if is_flipped {
            map(&mut columns[index], |u| 1.0 - u);
        }
        let finish = |levels: &mut Column| {
            if is_flipped {
                map(levels, |level| Level(level).flipped().0);
            }
            marginal.apply_to_levels(simd, levels);
        };
        simd.run(
            #[inline(always)]
            || match &*self.law {
                Law::Independent => {
                    *out = columns[index];
                    marginal.apply(simd, out);
                }
                Law::Gaussian(tables) => {
                    tables.quantile.apply(simd, &mut columns[index]);
                    simd.mix(&self.lower[index], columns, used, out);
                    marginal.apply_to_scores(simd, &tables.cdf, out);
                }
                Law::Student { nu, cdf, quantiles } => {
                    let (white, share) = (&mut columns[index], 1.0 / (nu + index as f64));
                    quantiles[index].get().iter().for_each(|quantile| quantile.apply(simd, white));
                    map_with(white, sum, |t, sum| t * (share * sum).sqrt());
                    map_with(sum, white, |sum, z| sum + z * z);
                    simd.mix(&self.lower[index], columns, used, out);
                    cdf.apply(simd, out);
                    marginal.apply_to_levels(simd, out);
                }
                Law::Newton(newton) => {
                    *out = newton.invert(simd, index, sum, &columns[index]);
                    finish(out);
                }
                Law::Clayton(theta) => {
                    // t = (1 + Σt)·(u^(−1/(1/θ + k)) − 1), and the level is (1 + t)^(−1/θ).
                    let (t, power) = (&mut columns[index], -1.0 / theta);
                    let growth = 1.0 / (power - index as f64);
                    lanes::ln(t);
                    map(t, |log| growth * log);
                    lanes::exp_m1(t);
                    map_with(t, sum, |rise, sum| lanes::min(rise * sum, 1e300));
                    map_with(sum, t, |sum, t| sum + t);
                    lanes::ln_1p(t);
                    map(t, |log| power * log);
                    *out = *t;
                    lanes::exp(out);
                    lanes::exp_m1(t);
                    map_with(out, t, |below, less| Level::from_tails((below, -less)).0);
                    finish(out);
                }
            },
        );
    }
}
