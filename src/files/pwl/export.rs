//! Writes a `.cop` and `.emp` pair, one level of one array at a time.

use std::io::Write;
use std::iter::repeat;
use std::path::Path;

use crate::files::disk::Draft;
use crate::kinds::empirical::EvenView;
use crate::support::error::{Result, ensure};
use crate::support::memory;

/// Writes both files, or neither.
pub fn export(view: &EvenView, cop: &Path, emp: &Path) -> Result<()> {
    let EvenView { k, coordinates, .. } = *view;
    ensure!(cop != emp, Argument, "the .cop and the .emp need two different paths");
    let boxes = libm::pow(k as f64, coordinates as f64);
    ensure!(
        boxes.is_finite(),
        Unsupported,
        "pwlCopula's files cannot hold this model: their densities grow as K^D, and {k}^{coordinates} overflows a double"
    );
    let cop = Draft::write(cop, |out| write_cop(view, boxes, out))?;
    let emp = Draft::write(emp, |out| {
        for column in &view.columns {
            column.iter().try_for_each(|value| write!(out, " {value:e}"))?;
            writeln!(out)?;
        }
        Ok(())
    })?;
    cop.commit().and_then(|()| emp.commit())
}

/// A slot of a level's hash table. Numbers count from 1, and 0 is none.
#[derive(Clone, Copy, Default)]
struct Slot {
    /// A window that has the slot's prefix.
    window: usize,
    next: usize,
    begin: usize,
}

/// A cell that follows a prefix, how often, and how often it or a lower one does.
#[derive(Clone, Copy, Default)]
struct Entry {
    cell: u32,
    count: usize,
    running: usize,
}

/// The hash table and the entries for prefixes of `length` cells. `shared` has, for each
/// window, the number of leading cells that it has in common with the one before.
fn level(view: &EvenView, shared: &[usize], length: usize) -> Result<(Vec<Slot>, Vec<Entry>)> {
    let hashed = view.rows.div_ceil(2);
    let mut slots = memory::filled(hashed + view.rows, Slot::default())?;
    let (mut entries, mut overflow) = (memory::reserve::<Entry>(view.rows)?, hashed);
    let mut running = 0;
    for (window, &shared) in shared.iter().enumerate() {
        if shared < length {
            let sigma = (0..length)
                .fold(0.0, |sum, c| (sum + f64::from(view.cell(window, c))) / view.k as f64);
            let home = (hashed as f64 * (sigma * (5f64.sqrt() * 16.0)).fract()) as usize;
            let slot = Slot { window, next: slots[home].next, begin: entries.len() + 1 };
            if slots[home].begin == 0 {
                slots[home] = slot;
            } else {
                slots[overflow] = slot;
                overflow += 1;
                slots[home].next = overflow;
            }
            running = 0;
        }
        running += 1;
        match entries.last_mut() {
            Some(entry) if shared > length => {
                (entry.count, entry.running) = (entry.count + 1, running)
            }
            _ => entries.push(Entry { cell: view.cell(window, length), count: 1, running }),
        }
    }
    entries.resize(view.rows, Entry::default());
    Ok((slots, entries))
}

fn write_cop(view: &EvenView, boxes: f64, out: &mut impl Write) -> Result<()> {
    let EvenView { k, rows, coordinates, .. } = *view;
    write!(out, "{k} {coordinates} {rows} {} {}", rows.div_ceil(2), view.columns.len())?;
    let shared = memory::collect((0..rows).map(|window| {
        (0..coordinates)
            .take_while(|&c| window > 0 && view.cell(window, c) == view.cell(window - 1, c))
            .count()
    }))?;
    let density = |count: usize| count as f64 / rows as f64 * boxes;
    for array in ["tuples", "next", "begin", "index", "f", "s"] {
        for length in 1..coordinates {
            let (slots, entries) = level(view, &shared, length)?;
            let (mut slots, mut entries) = (slots.iter(), entries.iter());
            match array {
                "tuples" => slots.try_for_each(|slot| {
                    let prefix =
                        (0..length).map(|c| i64::from(view.cell(slot.window, c))).chain([-1]);
                    let used = prefix.take(if slot.begin > 0 { coordinates } else { 0 });
                    used.chain(repeat(0))
                        .take(coordinates)
                        .try_for_each(|cell| write!(out, " {cell}"))
                }),
                "next" => slots.try_for_each(|slot| write!(out, " {}", slot.next)),
                "begin" => slots.try_for_each(|slot| write!(out, " {}", slot.begin)),
                "index" => entries.try_for_each(|entry| write!(out, " {}", entry.cell)),
                "f" => entries.try_for_each(|entry| write!(out, " {:e}", density(entry.count))),
                _ => entries.try_for_each(|entry| write!(out, " {:e}", density(entry.running))),
            }?;
        }
    }
    Ok(writeln!(out)?)
}
