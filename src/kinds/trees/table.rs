//! The data as trees are grown on it, in a form that depends on neither the order of its rows nor
//! that of its codes.

use super::coding::Coding;
use crate::interface::Schema;
use crate::numeric::random::mix;
use crate::numeric::sort::{Ranked, rank};
use crate::support::error::Result;
use crate::support::matrix::Matrix;
use crate::support::{memory, parallel};

/// Stands for a gap among the places of distinct values.
const NONE: u32 = u32::MAX;
/// The rounds in which a category's levels are told apart by the rest of their rows.
const REFINEMENTS: usize = 3;

/// One column, with the rows in their canonical order.
pub struct Coded {
    pub column: usize,
    pub coding: Coding,
    /// Each row's class, or [`GAP`].
    pub classes: Vec<u32>,
    pub keys: Vec<f32>,
    /// For rows of the body, their score within it.
    pub scores: Vec<f64>,
}

/// The class of a value that is missing.
pub const GAP: u32 = u32::MAX;

/// A column's values in ascending order, and each row's place among the distinct ones.
struct Ties {
    sorted: Vec<f64>,
    ends: Vec<u32>,
    of: Vec<u32>,
}

impl Ties {
    fn new(data: Matrix, column: usize) -> Result<Self> {
        let Ranked { sorted, mut ranks } = rank(data.column(column))?;
        let (mut ends, mut ties) = (Vec::new(), memory::reserve(sorted.len())?);
        for run in sorted.chunk_by(|a, b| a == b) {
            ties.resize(ties.len() + run.len(), ends.len() as u32);
            memory::push(&mut ends, ties.len() as u32)?;
        }
        ranks.iter_mut().for_each(|rank| *rank = *ties.get(*rank as usize).unwrap_or(&NONE));
        Ok(Self { sorted, ends, of: ranks })
    }
}

/// The columns in the order of drawing, and each column's values in ascending order.
pub fn coded(data: Matrix, schema: &Schema, threads: usize) -> Result<(Vec<Coded>, Vec<Vec<f64>>)> {
    let (dim, is_category) = (data.dim(), |column: usize| schema.is_category(column));
    let all = parallel::map(threads, dim, |column| Ties::new(data, column))?;

    // A number is known by its place. A level is known by the rows that it stands in.
    let mut marks = memory::try_collect(all.iter().enumerate().map(|(column, ties)| {
        memory::collect(
            (0..ties.ends.len()).map(|tie| if is_category(column) { 0 } else { tie as u64 }),
        )
    }))?;
    let hashes = |marks: &[Vec<u64>]| -> Result<Vec<u64>> {
        let mut hashes = memory::filled(data.rows(), 0u64)?;
        for (ties, marks) in all.iter().zip(marks) {
            let mark = |tie: u32| *marks.get(tie as usize).unwrap_or(&u64::MAX);
            hashes
                .iter_mut()
                .zip(&ties.of)
                .for_each(|(hash, &tie)| *hash = mix(*hash ^ mix(mark(tie))));
        }
        Ok(hashes)
    };
    for _ in 0..if (0..dim).any(is_category) { REFINEMENTS } else { 0 } {
        let rows = hashes(&marks)?;
        for column in (0..dim).filter(|&column| is_category(column)) {
            for (&tie, &hash) in all[column].of.iter().zip(&rows).filter(|row| *row.0 != NONE) {
                marks[column][tie as usize] = marks[column][tie as usize].wrapping_add(hash);
            }
        }
    }
    let mut order = memory::collect(hashes(&marks)?.into_iter().zip(0..data.rows() as u32))?;
    order.sort_unstable();

    let mut columns = parallel::map(threads, dim, |column| {
        let Ties { ends, of, .. } = &all[column];
        let atoms = match is_category(column) {
            true => {
                let mut levels =
                    memory::collect(marks[column].iter().copied().zip(0..ends.len() as u32))?;
                levels.sort_unstable();
                memory::collect(levels.into_iter().map(|level| level.1))?
            }
            false => Coding::heaps(ends, schema.has_blanks(column)),
        };
        let has_blanks = schema.has_blanks(column);
        let coding = Coding::new(memory::copy(ends)?, &atoms, is_category(column), has_blanks)?;
        // By distinct value, with a gap last.
        let mut classes = memory::filled(ends.len() + 1, coding.body_class() as u32)?;
        atoms.iter().enumerate().for_each(|(class, &tie)| classes[tie as usize] = class as u32);
        classes[ends.len()] = GAP;
        let facts = memory::collect(classes.iter().enumerate().map(|(tie, &class)| {
            match coding.atoms.get(class as usize) {
                _ if tie == ends.len() => (0.0, 0.0),
                Some(atom) => (atom.key, 0.0),
                None => (coding.score(tie), coding.body_score(tie)),
            }
        }))?;
        let ties =
            memory::collect(order.iter().map(|row| ends.len().min(of[row.1 as usize] as usize)))?;
        let with_body = if coding.has_body() { &ties[..] } else { &[] };
        Ok(Coded {
            column,
            classes: memory::collect(ties.iter().map(|&tie| classes[tie]))?,
            keys: memory::collect(ties.iter().map(|&tie| facts[tie].0))?,
            scores: memory::collect(with_body.iter().map(|&tie| facts[tie].1))?,
            coding,
        })
    })?;
    // A column with gaps comes after those that tell of them. Categories come before numbers, those
    // with the most levels first, since a tree predicts many classes badly.
    let gaps = |own: &Coded| data.rows() - own.coding.count();
    columns.sort_by_key(|own| (gaps(own), std::cmp::Reverse(own.coding.levels()), own.column));
    Ok((columns, memory::collect(all.into_iter().map(|ties| ties.sorted))?))
}
