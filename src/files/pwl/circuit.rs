//! A `.cop` lists a series' windows but not their order. Any circular series with the same
//! windows is the same model, and Hierholzer's algorithm finds one as an Eulerian circuit.

use crate::numeric::sort::lexicographic;
use crate::support::error::{Result, ensure};
use crate::support::memory;

/// The rows of a circular series whose windows of `width` cells are `windows`, in some order.
pub fn rows_of_circuit(windows: &[u32], width: usize, dim: usize) -> Result<Vec<u32>> {
    let count = windows.len() / width;
    let order = lexicographic(count, width, |window, place| windows[window * width + place])?;
    let cells = |window: u32| &windows[window as usize * width..][..width];
    let (context, successor) = (|w| &cells(w)[..width - dim], |w| &cells(w)[dim..]);

    // At the first slot of each context, how many of its windows are used.
    let mut used = memory::filled(count + 1, 0u32)?;
    let mut take = |wanted: &[u32]| {
        let first = order.partition_point(|&window| context(window) < wanted);
        let window = order.get(first + used[first] as usize).filter(|&&w| context(w) == wanted)?;
        used[first] += 1;
        Some(*window)
    };
    let (mut path, mut circuit) = (memory::reserve(count)?, memory::reserve(count)?);
    path.extend(take(context(order[0])));
    while let Some(&last) = path.last() {
        match take(successor(last)) {
            Some(next) => path.push(next),
            None => circuit.extend(path.pop()),
        }
    }
    circuit.reverse();
    let linked = |(&a, &b)| successor(a) == context(b);
    ensure!(
        circuit.len() == count && circuit.iter().zip(circuit.iter().cycle().skip(1)).all(linked),
        Format,
        "its windows do not join into one circular series"
    );
    let mut rows = memory::reserve(count * dim)?;
    rows.extend(circuit.iter().flat_map(|&window| &cells(window)[..dim]));
    Ok(rows)
}
