//! From a series to its coefficients, and from its residuals to the noise.

use super::equations::{Equations, Layout};
use super::independence::Classes;
use super::noise::JointNoise;
use super::options::METHODS;
use super::regression::{Regression, System};
use super::{Method, Ngar, NgarOptions, Transform, linear};
use crate::marginal::{Fitting, MarginalSpec};
use crate::numeric::search::genetic;
use crate::numeric::sort::ascending;
use crate::numeric::statistics::{Standardised, dot};
use crate::series::gaps::Sequences;
use crate::support::error::{Result, ensure, error};
use crate::support::heapsort;
use crate::support::matrix::{self, Matrix};
use crate::support::memory;
use crate::support::message::{Col, opt};
use crate::support::syntax::word_for;

/// The independence method looks this many standard errors round the extended solution.
const REACH: f64 = 4.0;

/// Fits data with at least one row, which may have gaps.
pub fn fit(data: Matrix, options: &NgarOptions, fitting: Fitting) -> Result<Ngar> {
    let (dim, log) = (data.dim(), options.transform == Transform::Log);
    if let Some((row, column, value)) = data.find(|value| log && value <= 0.0) {
        return Err(error!(
            Data,
            "row {}, column {} is {value:?}, but {} needs values above 0",
            row + 1,
            Col(column),
            opt!("transform=log")
        ));
    }
    let closed = data.find(f64::is_nan).map(|_| Sequences::closed_up(data)).transpose()?;
    let (data, sequences) = match &closed {
        Some((values, sequences)) => {
            (Matrix::new(values, dim, matrix::Layout::RowMajor)?, sequences)
        }
        None => (data, &Sequences::default()),
    };
    let rows = data.rows();
    ensure!(rows > 1, Data, "one row is too few for {}", opt!("model=ngar"));
    let inner = |value: f64| if log { libm::log(value) } else { value };
    let mut columns = memory::try_collect(
        (0..dim).map(|column| memory::collect(data.column(column).map(inner))),
    )?;
    let layout = Layout::of(dim, options, |layout| {
        Regression::new(&columns, &layout.powers, sequences)?.best_window()
    })?;
    let (order, mut places) = (layout.window - 1, layout.places(&options.terms)?);
    heapsort::sort_by(&mut places, Ord::cmp);
    let needed = order + places.len().div_ceil(dim) + 2;
    ensure!(
        rows >= needed,
        Data,
        "{} with these terms needs {needed} rows, but the data has {rows}",
        opt!("window={}", layout.window)
    );

    let plain = layout.powers == [1.0] && places.len() == dim * layout.width();
    let method = options.method.unwrap_or(if plain { Method::Burg } else { Method::Extended });
    let regression = Regression::new(&columns, &layout.powers, sequences)?;
    let windows = regression.windows(layout.window);
    ensure!(
        windows + order >= needed,
        Data,
        "{} with these terms needs {} windows without a gap, but the data has {windows}",
        opt!("window={}", layout.window),
        needed - order
    );
    let mut coefficients = match method {
        _ if order == 0 => Vec::new(),
        Method::Burg if plain => linear::burg(&regression, order)?,
        Method::YuleWalker if plain => linear::yule_walker(&regression, order)?,
        Method::Extended => Solution::new(&regression, &layout, &places)?.coefficients(&[])?,
        Method::Independence => {
            Solution::new(&regression, &layout, &places)?.most_independent(fitting.seed)?
        }
        _ => {
            return Err(error!(
                Option,
                "{} takes all linear terms and no others; use extended or independence",
                opt!("method={}", word_for(&METHODS, method))
            ));
        }
    };
    coefficients
        .iter_mut()
        .enumerate()
        .for_each(|(place, coefficient)| *coefficient *= regression.unit(&layout, place));
    let equations = Equations::new(layout, coefficients)?;

    let mut residuals = residuals(&equations, &columns, sequences)?;
    // The residuals' mean leaves out the series' ends, and a long memory would multiply that gap.
    let means = regression.noise_means(&equations)?;
    for (residuals, mean) in residuals.iter_mut().zip(&means) {
        let shift = mean - Standardised::new(residuals)?.mean;
        residuals.iter_mut().for_each(|residual| *residual += shift);
        ensure!(
            residuals.iter().all(|residual| residual.is_finite()),
            Data,
            "the residuals overflow"
        );
    }
    let classes = Classes::new(&residuals)?;
    let tests = [classes.across_rows(order.max(1)), classes.within_rows()];
    let joint = JointNoise::fit(&residuals)?;
    residuals.iter_mut().for_each(|values| ascending(values));
    let noise = MarginalSpec::fit_all(
        "noise",
        &options.noise,
        dim,
        Fitting { residuals: true, ..fitting },
        |column| &residuals[column],
    )
    .map_err(|e| e.at("noise"))?;
    let medians = memory::collect(
        columns.iter_mut().map(|values| *values.select_nth_unstable_by(rows / 2, f64::total_cmp).1),
    )?;
    let model =
        Ngar::new(equations, noise, log, medians, Some(tests)).map_err(|e| e.about_data())?;
    Ok(Ngar { joint, ..model })
}

/// Each column's residuals: its values minus the autoregressive terms.
fn residuals(
    equations: &Equations,
    columns: &[Vec<f64>],
    sequences: &Sequences,
) -> Result<Vec<Vec<f64>>> {
    let (dim, context, rows) = (columns.len(), equations.layout.context(), columns[0].len());
    let path = memory::collect((0..rows * dim).map(|index| columns[index % dim][index / dim]))?;
    let mut residuals = memory::try_collect((0..dim).map(|_| memory::reserve(rows)))?;
    let mut predicted = memory::filled(dim, 0.0)?;
    let lasts = sequences.rows_after(context / dim)?;
    let mut whole = lasts.iter().peekable();
    for (row, window) in path.windows(context + dim).step_by(dim).enumerate() {
        if sequences.has_gaps() && whole.next_if_eq(&&((row + context / dim) as u32)).is_none() {
            continue;
        }
        predicted.fill(0.0);
        equations.add(window, &mut predicted);
        for (column, residuals) in residuals.iter_mut().enumerate() {
            let residual = window[context + column] - predicted[column] + 0.0;
            ensure!(
                residual.is_finite(),
                Data,
                "row {}, column {}: the residual overflows",
                row + equations.layout.window,
                Col(column)
            );
            residuals.push(residual);
        }
    }
    Ok(residuals)
}

/// The extended equations, solved for each column.
struct Solution<'a> {
    regression: &'a Regression<'a>,
    layout: &'a Layout,
    places: &'a [usize],
    /// Columns with the same terms share one.
    systems: Vec<System<'a>>,
    equations: Vec<Solved>,
}

struct Solved {
    system: usize,
    /// The coefficients of the whitened terms, and their standard error.
    whitened: Vec<f64>,
    error: f64,
}

impl<'a> Solution<'a> {
    /// `places` ascend.
    fn new(
        regression: &'a Regression<'a>,
        layout: &'a Layout,
        places: &'a [usize],
    ) -> Result<Self> {
        let (width, mut systems, mut equations) =
            (layout.width(), Vec::new(), memory::reserve(layout.dim)?);
        for column in 0..layout.dim {
            if column == 0 || places.len() < layout.dim * width {
                let [start, end] = [column, column + 1]
                    .map(|column| places.partition_point(|&place| place < column * width));
                memory::push(
                    &mut systems,
                    regression.system(
                        layout.window,
                        places[start..end].iter().map(|place| place % width),
                    )?,
                )?;
            }
            let system = systems.len() - 1;
            let (squares, whitened) =
                regression.explained(&systems[system], layout.window, column)?;
            let variance = (squares - dot(&whitened, &whitened)).max(0.0)
                / regression.columns[0].scores().len() as f64;
            equations.push(Solved { system, whitened, error: variance.sqrt() });
        }
        Ok(Self { regression, layout, places, systems, equations })
    }

    /// All coefficients, with the chosen ones moved from the solution by `shifts` standard errors.
    fn coefficients(&self, shifts: &[f64]) -> Result<Vec<f64>> {
        let mut all = memory::filled(self.layout.dim * self.layout.width(), 0.0)?;
        let (mut shifts, mut places) = (shifts.iter(), self.places.iter());
        for Solved { system, whitened, error } in &self.equations {
            let mut own = memory::collect(
                whitened.iter().map(|value| value + error * shifts.next().unwrap_or(&0.0)),
            )?;
            self.systems[*system].factor.substitute_back(&mut own);
            own.into_iter()
                .zip(&mut places)
                .for_each(|(coefficient, &place)| all[place] = coefficient);
        }
        Ok(all)
    }

    /// The mean chi-square statistic of the lagged residuals under those coefficients.
    fn dependence(&self, shifts: &[f64]) -> Result<f64> {
        let (order, coefficients, mut places) =
            (self.layout.window - 1, self.coefficients(shifts)?, self.places.iter());
        let residuals = memory::try_collect(
            self.equations.iter().zip(&self.regression.columns).map(|(solved, column)| {
                let mut residuals =
                    memory::copy(&self.regression.stretch(column, order + 1, 0)?.0)?;
                for ((term, _), &place) in self.systems[solved.system].terms.iter().zip(&mut places)
                {
                    let coefficient = coefficients[place];
                    residuals
                        .iter_mut()
                        .zip(term.iter())
                        .for_each(|(residual, term)| *residual -= coefficient * term);
                }
                Ok(residuals)
            }),
        )?;
        Ok(Classes::new(&residuals)?.across_rows(order).mean())
    }

    fn most_independent(&self, seed: u64) -> Result<Vec<f64>> {
        let (variables, mut failure) = (self.places.len(), Ok(()));
        // Far from the solution, terms that do not suit the data can mask the dependence left.
        let objective = |shifts: &[f64]| match shifts.iter().all(|shift| shift.abs() <= REACH) {
            true => self.dependence(shifts).map_err(|e| failure = Err(e)).unwrap_or(f64::NAN),
            false => f64::INFINITY,
        };
        let (shifts, _) = genetic(variables, REACH, 20 + 5 * variables.min(16), seed, objective)?;
        failure.and_then(|()| self.coefficients(&shifts))
    }
}
