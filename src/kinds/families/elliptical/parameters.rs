//! The parameters of the Gaussian and t copulas, and their rank correlations.

use std::f64::consts::{FRAC_PI_2, FRAC_PI_6};
use std::sync::Arc;

use super::{Elliptical, Scores, bulk, errors, fit};
use crate::kinds::families::{
    Copula, Correlation, Estimate, FamilyOptions, Frame, Measure, Parameters, Parametrisation,
    Ranks, Request, from_partial,
};
use crate::numeric::solve::{nodes, root};
use crate::numeric::square::Square;
use crate::numeric::student::Student;
use crate::support::error::{Result, ensure, error};
use crate::support::memory;
use crate::support::message::opt;

pub struct EllipticalFamily {
    pub has_nu: bool,
}

impl EllipticalFamily {
    fn check_nu(&self, nu: Option<f64>) -> Result<()> {
        ensure!(nu.is_some() == self.has_nu, Option, "it needs nu, its degrees of freedom");
        nu.map_or(Ok(()), check_nu)
    }
}

pub fn check_nu(nu: f64) -> Result<()> {
    ensure!(
        (0.2..=1e8).contains(&nu),
        Option,
        "{} is outside its range from 0.2 to 1e8",
        opt!("nu={nu:?}")
    );
    Ok(())
}

/// Spearman's rho of the t copula, as a function of the correlation.
fn student_spearman(nu: f64) -> Result<impl Fn(f64) -> f64> {
    let (first, second) = (Student::new(nu), Student::new(nu + 1.0));
    let cdf = bulk::cdf_curve(first)?;
    // By symmetry, half of the first coordinate's range will do.
    let lower = nodes(16).filter(|(u, _)| !u.is_upper());
    let rows = memory::try_collect(
        lower.map(|(u, weight)| Ok((first.quantile(u), weight * (u.below() - 0.5)))),
    )?;
    let shares =
        memory::try_collect(nodes(24).map(|(share, weight)| Ok((second.quantile(share), weight))))?;
    Ok(move |rho: f64| {
        let row = |&(x, weight): &(f64, f64)| {
            let scale = ((nu + x * x) / (nu + 1.0) * (1.0 - rho * rho)).sqrt();
            let terms = shares
                .iter()
                .map(|(y, weight)| weight * (cdf.at(rho * x + scale * y).below() - 0.5));
            weight * terms.sum::<f64>()
        };
        if rho == 0.0 || rho.abs() == 1.0 { rho } else { 24.0 * rows.iter().map(row).sum::<f64>() }
    })
}

/// Applies a costly function to a symmetric matrix, once for each run of equal entries.
fn converted(matrix: &Square, function: impl Fn(f64) -> f64) -> Result<Square> {
    let mut last = (0.0, 0.0);
    Square::symmetric(matrix.size(), |i, j| match matrix[i][j] {
        entry if entry.abs() == 1.0 => entry,
        entry => {
            last = if entry == last.0 { last } else { (entry, function(entry)) };
            last.1
        }
    })
}

impl Parametrisation for EllipticalFamily {
    fn keys(&self) -> &'static [&'static str] {
        &["rho", "tau", "spearman", "matrix", "nu"][..4 + usize::from(self.has_nu)]
    }

    fn takes_any_series(&self) -> bool {
        !self.has_nu
    }

    fn create(&self, frame: Frame, options: &FamilyOptions, values: &[f64]) -> Result<Parameters> {
        self.check_nu(options.nu)?;
        let stated = frame.stated(options.dependence.map(|(_, value)| value), values)?;
        ensure!(
            options.dependence.is_none() || options.matrix == Measure::Rho,
            Option,
            "matrix says what values holds, but there are none"
        );
        let measure = options.dependence.map_or(options.matrix, |(measure, _)| measure);
        if let Some((i, j)) =
            frame.pairs().find(|&(i, j)| stated[i][j].abs() > 1.0 && measure != Measure::Rho)
        {
            return Err(error!(
                Option,
                "{} is {:?} for {}, outside [-1, 1]",
                measure.word(),
                stated[i][j],
                frame.name(i, j)
            ));
        }
        let matrix = match (measure, options.nu) {
            (Measure::Tau, _) => converted(&stated, |tau| libm::sin(FRAC_PI_2 * tau))?,
            (Measure::Spearman, None) => {
                converted(&stated, |rank| 2.0 * libm::sin(FRAC_PI_6 * rank))?
            }
            (Measure::Spearman, Some(nu)) => {
                let spearman = student_spearman(nu)?;
                converted(&stated, |rank| root(-1.0, 1.0, 1e-13, |rho| spearman(rho) - rank))?
            }
            (Measure::Partial, _) => {
                ensure!(frame.window == 1, Option, "{} is for vectors", opt!("matrix=partial"));
                from_partial(&stated)?
            }
            _ => stated,
        };
        Ok(Parameters {
            nu: options.nu,
            rho: Some(Arc::new(Correlation::new(matrix)?)),
            ..Parameters::default()
        })
    }

    fn fit(&self, ranks: &Ranks, request: Request) -> Result<Estimate> {
        let request = Request { nu: request.nu.filter(|_| self.has_nu), ..request };
        fit::fit(ranks, self.has_nu, request)
    }

    fn standard_errors(
        &self,
        ranks: &Ranks,
        fitted: &Parameters,
        request: Request,
    ) -> Result<Vec<f64>> {
        let Some(rho) = &fitted.rho else { return Ok(Vec::new()) };
        let mut all =
            errors::of_correlations(ranks, (&rho.matrix, fitted.nu), None, request.threads)?;
        if let Some(nu) = fitted.nu {
            let error =
                if request.nu.is_some() { 0.0 } else { errors::of_nu(ranks, rho, nu, request)? };
            memory::push(&mut all, error)?;
        }
        Ok(all)
    }

    fn copula(&self, _: usize, parameters: &Parameters) -> Result<Box<dyn Copula>> {
        self.check_nu(parameters.nu)?;
        let rho =
            parameters.rho.clone().ok_or_else(|| error!(Format, "it lacks its correlations"))?;
        Ok(Box::new(Elliptical::new(rho, Scores::new(parameters.nu))))
    }

    fn rank_correlation(&self, measure: Measure, parameters: &Parameters) -> Result<Vec<f64>> {
        let Some(rho) = &parameters.rho else { return Ok(Vec::new()) };
        let matrix = match (measure, parameters.nu) {
            (Measure::Tau, _) => converted(&rho.matrix, |rho| libm::asin(rho) / FRAC_PI_2),
            (_, None) => converted(&rho.matrix, |rho| libm::asin(0.5 * rho) / FRAC_PI_6),
            (_, Some(nu)) => converted(&rho.matrix, student_spearman(nu)?),
        };
        memory::copy(matrix?.values())
    }
}
