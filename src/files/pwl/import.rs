//! Opens a `.cop` and `.emp` pair. Only the last level of each array is kept: it has all windows.

use std::path::Path;

use super::circuit::rows_of_circuit;
use super::numbers::Numbers;
use crate::files::disk;
use crate::interface::Kind;
use crate::kinds::empirical::Empirical;
use crate::marginal::MarginalSpec;
use crate::support::error::{Error, Result, ensure};
use crate::support::heapsort;
use crate::support::limits::{MAX_COORDINATES, MAX_ROWS};
use crate::support::memory;
use crate::support::syntax::per_column;

/// The numbers that a `.cop` starts with.
#[derive(Clone, Copy)]
struct Header {
    k: usize,
    coordinates: usize,
    rows: usize,
    slots: usize,
    dim: usize,
}

pub fn import(cop: &Path, emp: &Path, marginals: &[MarginalSpec]) -> Result<Empirical> {
    let (header, mut numbers) = disk::read(cop, |file| {
        let mut numbers = Numbers::new(file)?;
        Ok((read_header(&mut numbers).map_err(|e| e.at("not the start of a .cop file"))?, numbers))
    })?;
    let Header { k, coordinates, rows, dim, .. } = header;
    let specs = per_column("marginals", marginals, &MarginalSpec::Auto, dim)?;
    // The .emp comes first: once it has its n values, n is known to be no lie.
    let marginals = disk::read(emp, |file| {
        let mut numbers = Numbers::new(file)?;
        let marginals = memory::try_collect(specs.iter().enumerate().map(|(column, spec)| {
            let values = memory::try_collect((0..rows).map(|_| Ok(numbers.finite()? + 0.0)))?;
            ensure!(
                values.is_sorted(),
                Format,
                "the {rows} values of column {} do not ascend",
                column + 1
            );
            spec.as_in_pwlcopula(&values)?
                .fit(&values, Default::default())
                .map_err(|e| e.in_column(column))
        }))?;
        numbers.finish().map(|()| marginals)
    })?;
    let build = || {
        let windows = read_windows(&mut numbers, header)?;
        numbers.finish()?;
        let mut cells =
            if coordinates > dim { rows_of_circuit(&windows, coordinates, dim)? } else { windows };
        cells.iter_mut().for_each(|cell| *cell = (*cell - 1) * (rows / k) as u32);
        let model = Empirical::from_starts(cells, marginals, coordinates / dim)?;
        let even = model.quantity("cells")?.iter().all(|&cells| cells == k as f64);
        ensure!(even, Format, "its columns do not have {k} cells each");
        Ok(model)
    };
    build().map_err(|e: Error| e.at(cop.display()))
}

fn read_header(numbers: &mut Numbers) -> Result<Header> {
    let mut next = |what, most| numbers.whole(what, 1, most).map(|number| number as usize);
    let (k, coordinates, rows) =
        (next("K", MAX_ROWS)?, next("D", MAX_COORDINATES)?, next("n", MAX_ROWS)?);
    let (hashed, dim) = (next("ms", MAX_ROWS)?, next("D'", MAX_COORDINATES)?);
    ensure!(rows % k == 0, Format, "K = {k} does not divide n = {rows}");
    ensure!(coordinates % dim == 0, Format, "D' = {dim} does not divide D = {coordinates}");
    Ok(Header { k, coordinates, rows, slots: hashed + rows, dim })
}

/// The cells of all n windows, from 1, window after window.
fn read_windows(numbers: &mut Numbers, header: Header) -> Result<Vec<u32>> {
    let Header { k, coordinates, rows, slots, .. } = header;
    if coordinates == 1 {
        return memory::collect((0..rows).map(|rank| (rank / (rows / k)) as u32 + 1));
    }
    let earlier = |per_level: usize| ((coordinates - 2) as u64).saturating_mul(per_level as u64);
    let mut last_level = |len: usize, skipped: usize, what, least, most| {
        numbers.skip(skipped as u64)?;
        numbers.skip(earlier(len))?;
        memory::try_collect((0..len).map(|_| Ok(numbers.whole(what, least, most)?.max(0) as u32)))
    };
    let tuples = last_level(slots * coordinates, 0, "a cell", -1, k)?;
    let begins = last_level(slots, (coordinates - 1) * slots, "a begin", 0, rows + 1)?;
    let cells = last_level(rows, 0, "a cell", 0, k)?;
    numbers.skip(earlier(rows))?;
    let densities = memory::try_collect((0..rows).map(|_| numbers.finite()))?;
    numbers.skip(earlier(rows) + rows as u64)?;

    let entries = cells.iter().take_while(|&&cell| cell > 0).count();
    let counts = counts(&densities[..entries], rows)?;
    let mut prefixes = memory::collect(begins.iter().zip(tuples.chunks(coordinates)))?;
    prefixes.retain(|&(&begin, _)| begin > 0);
    heapsort::sort_by(&mut prefixes, Ord::cmp);
    let ordered = prefixes.is_sorted_by(|a, b| a.0 < b.0)
        && prefixes.first().is_some_and(|first| *first.0 == 1);
    ensure!(ordered, Format, "its prefixes do not share out its entries");
    let mut windows = memory::reserve(rows * coordinates)?;
    for (entry, &count) in counts.iter().enumerate() {
        let owner = prefixes.partition_point(|&(&begin, _)| begin as usize <= entry + 1) - 1;
        let prefix = &prefixes[owner].1[..coordinates - 1];
        ensure!(!prefix.contains(&0), Format, "the prefix of entry {} is incomplete", entry + 1);
        (0..count).for_each(|_| windows.extend(prefix.iter().chain([&cells[entry]])));
    }
    Ok(windows)
}

/// The whole counts, `rows` in all, that the densities are in proportion to.
fn counts(densities: &[f64], rows: usize) -> Result<Vec<usize>> {
    // The sum of the densities themselves may overflow.
    let greatest = densities.iter().copied().fold(0.0, f64::max);
    let total: f64 = densities.iter().map(|density| density / greatest).sum();
    let counts = memory::try_collect(densities.iter().map(|density| {
        let count = density / greatest / total * rows as f64;
        let whole =
            (1.0..=rows as f64).contains(&count.round()) && (count - count.round()).abs() < 0.25;
        ensure!(whole, Format, "the density {density:?} is not that of a whole number of rows");
        Ok(count.round() as usize)
    }))?;
    let sum: usize = counts.iter().sum();
    ensure!(sum == rows, Format, "its densities count {sum} rows, not {rows}");
    Ok(counts)
}
