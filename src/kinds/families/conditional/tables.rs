//! The free coordinates of many vectors at once, by tables and vector kernels.
//!
//! This is the same inversion of the same uniforms as coordinate by coordinate, so the values
//! agree to the accuracy of the tables.

use std::sync::Arc;

use crate::kinds::families::inverse::{Law, Step};
use crate::kinds::families::{Correlation, Parametric};
use crate::numeric::random::{Rng, uniform};
use crate::numeric::simd::Simd;
use crate::numeric::square::Square;
use crate::numeric::{BLOCK, Column};
use crate::support::error::Result;
use crate::support::matrix::MatrixMut;
use crate::support::memory;

pub struct Tables {
    law: Arc<Law>,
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
    /// None below θ = 0, where the copula's memory holds no log t.
    pub fn new(model: &Parametric, simd: Simd) -> Result<Option<Self>> {
        if model.parameters.theta.is_some_and(|theta| theta < 0.0) {
            return Ok(None);
        }
        let Some(law) = model.law()? else { return Ok(None) };
        Ok(Some(Self {
            law: law.clone(),
            simd,
            far: law.far(),
            rho: model.parameters.rho.clone(),
            lower: Square::identity(1)?,
            order: Vec::new(),
            known: 0,
            rows: memory::reserve(BLOCK)?,
            columns: memory::filled(model.frame.size(), [0.5; BLOCK])?,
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
        self.order.clear();
        if let Some(rho) = self.rho.as_ref().filter(|_| known < order.len()) {
            let entry = |i: usize, j: usize| rho.matrix[order[i]][order[j]];
            self.lower = Square::new(order.len(), entry)?.cholesky()?.lower;
        }
        self.law.build(known)?;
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
        let (shape, mut sum, mut values) =
            (out.shape(), self.law.start(self.simd, &self.columns[..self.known]), [0.0; BLOCK]);
        let stride = shape.index(1, 0);
        for index in self.known..self.order.len() {
            let column = self.order[index];
            let step = Step {
                marginal: &model.marginals[column],
                is_flipped: model.parameters.rotation.flips(column),
                lower: Some(&self.lower),
                used: self.rows.len(),
            };
            self.law.next(self.simd, step, &mut self.columns[..=index], &mut sum, &mut values);
            let out = &mut out.values()[shape.index(0, column)..];
            self.rows.iter().zip(&values).for_each(|(row, &value)| out[row * stride] = value);
        }
        self.rows.clear();
    }
}
