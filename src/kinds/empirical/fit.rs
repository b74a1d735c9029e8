//! From a sample to an empirical copula.

use hashbrown::HashMap;

use super::compat::truncation;
use super::{Cells, Chain, Compat, Empirical, EmpiricalOptions, Grid, REPLAY_LIMIT, Within};
use crate::marginal::{Fitting, MarginalSpec};
use crate::numeric::random::mix;
use crate::numeric::ranks::twice_positions;
use crate::numeric::sort::{Ranked, lexicographic, rank};
use crate::series::gaps::Sequences;
use crate::support::error::{Result, ensure};
use crate::support::matrix::{Layout, Matrix};
use crate::support::message::opt;
use crate::support::syntax::per_column;
use crate::support::{limits, memory, parallel};

/// Fits data with at least one row. A series may have gaps.
pub fn fit(data: Matrix, options: &EmpiricalOptions, fitting: Fitting) -> Result<Empirical> {
    if options.window < 2 || data.find(f64::is_nan).is_none() {
        return fit_rows(data, options, fitting, Sequences::default(), data.rows());
    }
    ensure!(
        options.compat == Compat::None,
        Option,
        "{} knows no gaps; use {}",
        opt!("compat=pwlcopula"),
        opt!("missing=drop")
    );
    let (values, Sequences { starts }) = Sequences::closed_up(data)?;
    let data = Matrix::new(&values, data.dim(), Layout::RowMajor)?;
    let fit =
        |most| fit_rows(data, options, fitting, Sequences { starts: memory::copy(&starts)? }, most);
    // Gaps leave narrow cells without a way on, and coarser ones are tried until none is a trap.
    let mut model = fit(if starts.is_empty() { data.rows() } else { data.rows().div_ceil(16) })?;
    let is_auto = |column: usize| {
        matches!(options.k.get(column).or(options.k.first()), None | Some(Cells::Auto))
    };
    while let Some(count) = (0..data.dim()).find(|&c| is_auto(c)).map(|c| model.grids[c].nominal())
        && count > 2
        && model.has_trap()?
    {
        model = fit(2 * count / 3)?;
    }
    Ok(model)
}

/// Fits finite data, where `k=auto` stands for no more than `most` cells.
fn fit_rows(
    data: Matrix,
    options: &EmpiricalOptions,
    fitting: Fitting,
    sequences: Sequences,
    most: usize,
) -> Result<Empirical> {
    let (dim, window, threads) = (data.dim(), options.window, fitting.threads);
    limits::check_shape(dim, window)?;
    let cells = per_column("k", &options.k, &Cells::Auto, dim)?;
    let specs = per_column("marginals", &options.marginals, &MarginalSpec::Auto, dim)?;
    let (even, rows) = match options.compat {
        Compat::PwlCopula => truncation(options, data.rows()).map(|(k, rows)| (Some(k), rows))?,
        Compat::None => (None, data.rows()),
    };
    ensure!(
        even.is_some() || options.n_by_k.is_none(),
        Option,
        "n_by_k needs {}",
        opt!("compat=pwlcopula")
    );
    ensure!(
        window <= rows,
        Data,
        "{} is longer than the data's {rows} rows",
        opt!("window={window}")
    );

    let columns = parallel::map(threads, dim, |column| rank(data.column(column).take(rows)))?;
    let auto = auto_count(&columns, &cells, window, &sequences, most)?;
    let grids = parallel::map(threads, dim, |column| match even {
        Some(k) => Grid::even(rows, k),
        None => grid(&columns[column], cells[column], auto).map_err(|e| e.in_column(column)),
    })?;
    let sorted = |column: usize| columns[column].sorted.as_slice();
    let specs = match even {
        None => memory::copy(&options.marginals)?,
        Some(_) => memory::try_collect(specs.iter().enumerate().map(|(column, spec)| {
            spec.as_in_pwlcopula(sorted(column)).cloned().map_err(|e| e.in_column(column))
        }))?,
    };
    let marginals = MarginalSpec::fit_all("marginals", &specs, dim, fitting, sorted)?;
    let observed = match options.within {
        Within::Uniform => None,
        Within::Observed => {
            Some(by_row(&columns, threads, |c| twice_positions(&columns[c].sorted))?)
        }
    };
    let codes = by_row(&columns, threads, |column| grids[column].codes_by_rank())?;
    drop(columns);
    Empirical { rows, window, grids, marginals, codes, observed, chain: None, sequences }.arranged()
}

impl Empirical {
    /// Sorts the windows of a model whose rows are in the sample's order.
    pub(super) fn arranged(mut self) -> Result<Self> {
        let dim = self.dim();
        if self.window > 1 {
            let middle = |column: usize, code| {
                let (start, width) = self.grids[column].span(code);
                f64::from(start) + 0.5 * f64::from(width)
            };
            self.chain = Some(match self.sequences.has_gaps() {
                true => Chain::with_gaps(&self.codes, dim, self.window, &self.sequences, middle)?,
                false => Chain::new(&self.codes, dim, self.window)?,
            });
            return Ok(self);
        }
        let depth = if self.observed.is_some() { 2 * dim } else { dim };
        let order = lexicographic(self.rows, depth, |row, level| match &self.observed {
            Some(observed) if level >= dim => observed[row * dim + level - dim],
            _ => self.codes[row * dim + level],
        })?;
        for table in [Some(&mut self.codes), self.observed.as_mut()].into_iter().flatten() {
            let mut sorted = memory::reserve(table.len())?;
            for &row in &order {
                sorted.extend_from_slice(&table[row as usize * dim..][..dim]);
            }
            *table = sorted;
        }
        Ok(self)
    }
}

fn grid(column: &Ranked, cells: &Cells, auto: usize) -> Result<Grid> {
    match cells {
        Cells::Auto => Grid::by_count(&column.sorted, auto).map(Grid::automatic),
        Cells::Count(count) => Grid::by_count(&column.sorted, *count),
        Cells::Edges(edges) => Grid::by_thresholds(&column.sorted, edges),
    }
}

/// A row-major table with an entry for each value, from each column's entries by rank.
fn by_row(
    columns: &[Ranked],
    threads: usize,
    by_rank: impl Fn(usize) -> Result<Vec<u32>> + Sync,
) -> Result<Vec<u32>> {
    let entries = parallel::map(threads, columns.len(), |column| {
        let by_rank = by_rank(column)?;
        memory::collect(columns[column].ranks.iter().map(|&rank| by_rank[rank as usize]))
    })?;
    let rows = entries[0].len();
    let mut table = memory::reserve(rows * columns.len())?;
    for row in 0..rows {
        table.extend(entries.iter().map(|column| column[row]));
    }
    Ok(table)
}

/// The K that all columns with `k=auto` share.
fn auto_count(
    columns: &[Ranked],
    cells: &[&Cells],
    window: usize,
    sequences: &Sequences,
    most: usize,
) -> Result<usize> {
    let most = columns[0].ranks.len().div_ceil(4).min(most);
    if window == 1 || !cells.contains(&&Cells::Auto) {
        return Ok(most);
    }
    let replays = |count| {
        replay_share(columns, cells, count, window, sequences).map(|share| share > REPLAY_LIMIT)
    };
    if most <= 2 || !replays(most)? {
        return Ok(most.max(2));
    }
    // Bisection on log K. The share is not strictly monotone, so this finds some K that is within
    // the limit while K + 1 is not.
    let (mut good, mut bad) = (2, most);
    while bad - good > 1 {
        let middle = (good * bad).isqrt().max(good + 1);
        *(if replays(middle)? { &mut bad } else { &mut good }) = middle;
    }
    Ok(good)
}

/// The share of contexts that occur once, by their 64-bit rolling hashes.
fn replay_share(
    columns: &[Ranked],
    cells: &[&Cells],
    auto: usize,
    window: usize,
    sequences: &Sequences,
) -> Result<f64> {
    const BASE: u64 = 0xda94_2042_e4dd_58b5;
    let rows = columns[0].ranks.len();
    let mut row_hashes = memory::filled(rows, 0)?;
    for (index, (column, cells)) in columns.iter().zip(cells).enumerate() {
        let codes = grid(column, cells, auto).map_err(|e| e.in_column(index))?.codes_by_rank()?;
        for (hash, &rank) in row_hashes.iter_mut().zip(&column.ranks) {
            *hash = mix(*hash ^ u64::from(codes[rank as usize]));
        }
    }
    let append = |hash: u64, &row: &u64| hash.wrapping_mul(BASE).wrapping_add(row);
    let oldest_weight = BASE.wrapping_pow(window as u32 - 1);
    let mut context = row_hashes[..window - 1].iter().fold(0, append);
    let mut is_lonely = HashMap::new();
    let lasts = sequences.rows_after(window - 1)?;
    let mut whole = lasts.iter().peekable();
    let pairs = row_hashes.iter().zip(row_hashes.iter().cycle().skip(window - 1));
    for (last, (oldest, newest)) in (window as u32 - 1..).zip(pairs) {
        if !sequences.has_gaps() || whole.next_if_eq(&&last).is_some() {
            is_lonely.try_reserve(1).map_err(|_| memory::refused::<(u64, bool)>(rows))?;
            is_lonely.entry(context).and_modify(|lonely| *lonely = false).or_insert(true);
        }
        context = append(context, newest).wrapping_sub(oldest.wrapping_mul(oldest_weight));
    }
    let windows = if sequences.has_gaps() { lasts.len().max(1) } else { rows };
    Ok(is_lonely.values().filter(|&&lonely| lonely).count() as f64 / windows as f64)
}
