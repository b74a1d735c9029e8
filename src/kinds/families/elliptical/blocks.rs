//! The cdf and the density of the Gaussian and t copulas on whole columns.

use super::{Elliptical, Scores};
use crate::kinds::families::{Formulas, Points};
use crate::numeric::lanes::{map, map_with};
use crate::numeric::level::Level;
use crate::numeric::{Column, bivariate};
use crate::support::error::Result;

/// A pivot below this would magnify the last digits of the scores too much.
const LEAST_PIVOT: f64 = 0.01;

impl Elliptical {
    /// Replaces the points' probabilities by their scores.
    fn score<const N: usize>(&self, points: &mut Points<N>) -> Result<()> {
        let law = self.scores;
        let exact = move |level| law.quickly(level);
        // Heavier tails are too steep for a table to keep every digit.
        if law.nu().is_some_and(|nu| nu < 1.0) {
            points.columns.iter_mut().for_each(|u| map(u, |u| exact(Level::new(u))));
            return Ok(());
        }
        self.quantile.expect(N * points.columns.len(), exact)?;
        points.columns.iter_mut().for_each(|u| self.quantile.apply(points.simd, u, &exact));
        Ok(())
    }
}

impl<const N: usize> Formulas<N> for Elliptical {
    fn cdfs(&self, mut points: Points<N>) -> Result<Column<N>> {
        let &mut [u, v] = points.columns else { return Ok([f64::NAN; N]) };
        self.score(&mut points)?;
        let (simd, x, y) = (points.simd, &points.columns[0], &points.columns[1]);
        let values = match &self.moderate {
            Some(moderate) => {
                let excess = moderate.excesses(simd, x, y);
                simd.column(|i| u[i] * v[i] + excess[i])
            }
            None => {
                bivariate::cdfs(simd, self.rho.matrix[0][1], self.scores.nu(), [(&u, x), (&v, y)])
            }
        };
        // Their errors are absolute.
        Ok(simd.column(|i| if values[i] > 1e-5 { values[i] } else { f64::NAN }))
    }

    fn log_pdfs(&self, mut points: Points<N>) -> Result<Column<N>> {
        let (lower, size, simd) = (&self.rho.factor.lower, points.columns.len(), points.simd);
        if (0..size).any(|index| lower[index][index] < LEAST_PIVOT) {
            return Ok([f64::NAN; N]);
        }
        self.score(&mut points)?;
        let (mut margins, mut squares, mut mean) = ([0.0; N], [0.0; N], [0.0; N]);
        for index in 0..size {
            simd.mix(&lower[index][..index], points.columns, N, &mut mean);
            let (x, inverse) = (&mut points.columns[index], 1.0 / lower[index][index]);
            match self.scores.nu().map(f64::recip) {
                None => map_with(&mut margins, x, |sum, x| sum + x * x),
                Some(scale) => {
                    map_with(&mut margins, &simd.ln_1p(|i| x[i] * x[i] * scale), |a, b| a + b);
                }
            }
            map_with(x, &mean, |x, mean| (x - mean) * inverse);
            map_with(&mut squares, x, |sum, white| sum + white * white);
        }
        let peak = self.log_peak() - size as f64 * self.scores.log_pdf(0.0);
        let Scores::Student(t) = self.scores else {
            return Ok(simd.column(|i| peak + 0.5 * (margins[i] - squares[i])));
        };
        let (joint, power) = (simd.ln_1p(|i| squares[i] / t.nu), t.nu + size as f64);
        Ok(simd.column(|i| peak + 0.5 * ((t.nu + 1.0) * margins[i] - power * joint[i])))
    }
}
