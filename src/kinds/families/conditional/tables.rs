//! The free coordinates of many vectors at once, by tables and vector kernels.
//!
//! This is the same inversion of the same uniforms as coordinate by coordinate, so the values
//! agree to the accuracy of the tables.

use super::newton::Newton;
use crate::interface::Kind;
use crate::kinds::families::{Parametric, Rotation};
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

enum Law {
    Independent,
    Gaussian(normal::Tables),
    /// The quantiles have ν + k degrees of freedom, and are made when coordinate k is first free.
    Student {
        nu: f64,
        cdf: CdfCurve,
        quantiles: Vec<Option<QuantileCurve>>,
    },
    Clayton(f64),
    Newton(Newton),
}

pub struct Tables {
    law: Law,
    rotation: Rotation,
    simd: Simd,
    /// For an elliptical copula: its matrix, and Cholesky's factor of that in the present order.
    rho: Vec<f64>,
    lower: Square,
    order: Vec<usize>,
    known: usize,
    /// The rows that wait, and for each coordinate their memory if it is known, or their uniforms.
    rows: Vec<usize>,
    columns: Vec<Column>,
}

impl Tables {
    /// `None` for a family without any.
    pub fn new(model: &Parametric, simd: Simd) -> Result<Option<Self>> {
        let (dim, number) = (model.frame.dim, |name| model.quantity(name).map(|values| values[0]));
        let law = match model.name() {
            _ if dim < 2 => return Ok(None),
            "independent" => Law::Independent,
            "gaussian" => Law::Gaussian(normal::Tables::new()?),
            "t" => {
                let t = Student::new(number("nu")?);
                let octaves = libm::log2(1.0 - t.quantile(Level::new(1e-7))).ceil().min(40.0);
                let cdf = CdfCurve::new(1.0, octaves as u64, 5, move |x| t.level(x))?;
                Law::Student { nu: t.nu, cdf, quantiles: memory::collect((0..dim).map(|_| None))? }
            }
            "clayton" if number("theta")? > 1e-8 => Law::Clayton(number("theta")?),
            name @ ("gumbel" | "frank") => {
                match Newton::new(name == "gumbel", number("theta")?, dim)? {
                    Some(newton) => Law::Newton(newton),
                    None => return Ok(None),
                }
            }
            _ => return Ok(None),
        };
        let is_elliptical = matches!(law, Law::Gaussian(_) | Law::Student { .. });
        let rotation = Rotation::new(if model.quantities().contains(&"rotate") {
            number("rotate")? as usize
        } else {
            0
        })?;
        Ok(Some(Self {
            rotation,

            law,
            simd,
            rho: if is_elliptical { model.quantity("rho")? } else { Vec::new() },
            lower: Square::identity(1)?,
            order: Vec::new(),
            known: 0,
            rows: memory::reserve(BLOCK)?,
            columns: memory::filled(dim, [0.5; BLOCK])?,
        }))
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
        if !self.rho.is_empty() && known < order.len() {
            let entry = |i: usize, j: usize| self.rho[order[i] * self.columns.len() + order[j]];
            self.lower = Square::new(order.len(), entry)?.cholesky()?.lower;
        }
        if let Law::Student { nu, quantiles, .. } = &mut self.law {
            for (index, quantile) in quantiles[..order.len()].iter_mut().enumerate().skip(known) {
                if quantile.is_none() {
                    let t = Student::new(*nu + index as f64);
                    *quantile = Some(QuantileCurve::new(move |level, _| t.quantile(level))?);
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
            || !memory.iter().all(|number| number.abs() < FAR)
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
            self.next(index, &model.marginals[column], &mut sum, &mut values);
            let out = &mut out.values()[shape.index(0, column)..];
            self.rows.iter().zip(&values).for_each(|(row, &value)| out[row * stride] = value);
        }
        self.rows.clear();
    }

    /// What the known coordinates add up to: for t, ν + Σz²; for Clayton's copula, 1 + Σt; and
    /// the x of [`Newton`].
    fn start(&self) -> Column {
        let (known, mut sum) = (&self.columns[..self.known], [1.0; BLOCK]);
        match (&self.law, known.last()) {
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
                sum = *log_sum;
                newton.start(&mut sum);
            }
            _ => {}
        }
        sum
    }

    /// Inverts coordinate `index`, and moves `sum` past it.
    fn next(&mut self, index: usize, marginal: &Marginal, sum: &mut Column, out: &mut Column) {
        let (simd, columns, used) = (self.simd, &mut self.columns[..=index], self.rows.len());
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
            || match &self.law {
                Law::Independent => {
                    *out = columns[index];
                    marginal.apply(simd, out);
                }
                Law::Gaussian(tables) => {
                    tables.quantile.apply(simd, &mut columns[index]);
                    mix(&self.lower[index], columns, used, out);
                    marginal.apply_to_scores(simd, &tables.cdf, out);
                }
                Law::Student { nu, cdf, quantiles } => {
                    let (white, share) = (&mut columns[index], 1.0 / (nu + index as f64));
                    quantiles[index].iter().for_each(|quantile| quantile.apply(simd, white));
                    map_with(white, sum, |t, sum| t * (share * sum).sqrt());
                    map_with(sum, white, |sum, z| sum + z * z);
                    mix(&self.lower[index], columns, used, out);
                    cdf.apply(simd, out);
                    marginal.apply_to_levels(simd, out);
                }
                Law::Newton(newton) => {
                    *out = columns[index];
                    newton.invert(index, sum, out);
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

/// The sum of the weighted columns in at least the first `used` rows, with 32 rows' sums in
/// registers; 0 in the others.
#[inline(always)]
fn mix(weights: &[f64], columns: &[Column], used: usize, out: &mut Column) {
    for (part, out) in out.as_chunks_mut::<32>().0.iter_mut().enumerate() {
        let mut sums = [0.0; 32];
        for (weight, column) in weights.iter().zip(if 32 * part < used { columns } else { &[] }) {
            let part = &column.as_chunks::<32>().0[part];
            sums.iter_mut().zip(part).for_each(|(sum, z)| *sum += weight * z);
        }
        *out = sums;
    }
}
