//! The sizes of arrivals: each class has some, which are equally likely.

use super::BmapOptions;
use super::fit::MOST_CLASSES;
use crate::kinds::Cells;
use crate::numeric::sort::ascending;
use crate::support::codec::{Reader, Writer};
use crate::support::error::{Result, ensure, error};
use crate::support::message::opt;
use crate::support::{limits, memory};

/// Under `k=auto`, so few sizes have a class each, and more are cut into classes of equal share.
const FEW: usize = 6;
const AUTO_CLASSES: usize = 4;

pub struct Sizes {
    /// Class after class, ascending in each.
    pub values: Vec<f64>,
    /// Where each class starts, and the last one ends.
    pub starts: Vec<u32>,
}

impl Sizes {
    /// A class for each.
    pub fn given(sizes: &[f64]) -> Result<Self> {
        ensure!(sizes.iter().all(|size| size.is_finite()), Option, "option sizes must be finite");
        Ok(Self {
            values: memory::copy(sizes)?,
            starts: memory::collect(0..sizes.len() as u32 + 1)?,
        })
    }

    /// The observed sizes, in those classes that hold any.
    pub fn observed(
        column: impl ExactSizeIterator<Item = f64>,
        options: &BmapOptions,
    ) -> Result<Self> {
        let mut values = memory::collect(column.map(|size| size + 0.0))?;
        values.retain(|size| !size.is_nan());
        ascending(&mut values);
        let mut starts = vec![0];
        for edge in edges(&values, options)?.into_iter().chain([f64::INFINITY]) {
            let end = values.partition_point(|&size| size <= edge) as u32;
            if end > starts[starts.len() - 1] {
                starts.push(end);
            }
            let is_few = starts.len() <= MOST_CLASSES + 1;
            ensure!(
                is_few,
                Limit,
                "{} is fitted to at most {MOST_CLASSES} classes of sizes",
                opt!("model=bmap")
            );
        }
        Ok(Self { values, starts })
    }

    pub fn classes(&self) -> impl ExactSizeIterator<Item = &[f64]> {
        self.starts.windows(2).map(|ends| &self.values[ends[0] as usize..ends[1] as usize])
    }

    /// The class, from 1, of one of the observed sizes; 0 for NaN.
    pub fn class_of(&self, size: f64) -> u8 {
        self.classes().position(|class| size <= class[class.len() - 1]).map_or(0, |at| at as u8 + 1)
    }

    /// Each class's mean of a function of its sizes.
    pub fn means(&self, function: &dyn Fn(f64) -> f64) -> Result<Vec<f64>> {
        memory::collect(self.classes().map(|class| match class[0] == class[class.len() - 1] {
            true => function(class[0]),
            false => class.iter().map(|&size| function(size) / class.len() as f64).sum(),
        }))
    }

    /// The sizes of a class, from 0, that lie within bounds.
    pub fn within(&self, class: usize, (lower, upper): (f64, f64)) -> &[f64] {
        let class = &self.values[self.starts[class] as usize..self.starts[class + 1] as usize];
        &class[class.partition_point(|&x| x < lower)..class.partition_point(|&x| x <= upper)]
    }

    /// Each class's share of such sizes.
    pub fn shares(&self, bounds: (f64, f64), out: &mut [f64]) {
        for (index, (class, out)) in self.classes().zip(out).enumerate() {
            *out = self.within(index, bounds).len() as f64 / class.len() as f64;
        }
    }

    /// The size that is nearest to `x`.
    pub fn nearest(&self, x: f64) -> f64 {
        let near = self.classes().flat_map(|class| {
            let at = class.partition_point(|&size| size < x);
            [class[at.saturating_sub(1)], class[at.min(class.len() - 1)]]
        });
        let x = x.clamp(self.range().0, self.range().1);
        near.min_by(|a, b| (a - x).abs().total_cmp(&(b - x).abs())).unwrap_or(x)
    }

    /// The least and the greatest.
    pub fn range(&self) -> (f64, f64) {
        self.classes().fold((f64::MAX, f64::MIN), |(least, greatest), class| {
            (least.min(class[0]), greatest.max(class[class.len() - 1]))
        })
    }

    pub fn write(&self, out: &mut Writer) -> Result<()> {
        out.f64s(&self.values)?;
        out.u32s(self.starts.iter().copied())
    }

    pub fn read(input: &mut Reader) -> Result<Self> {
        let sizes = Self { values: input.f64s()?, starts: input.u32s()? };
        limits::check_rows(sizes.values.len())?;
        let is_valid = sizes.starts.first() == Some(&0)
            && sizes.starts.last() == Some(&(sizes.values.len() as u32))
            && sizes.starts.is_sorted_by(|a, b| a < b)
            && sizes.classes().all(|class| class.is_sorted());
        is_valid
            .then_some(sizes)
            .ok_or_else(|| error!(Format, "its classes of sizes are out of order"))
    }
}

/// The greatest size of each class but the last.
fn edges(sorted: &[f64], options: &BmapOptions) -> Result<Vec<f64>> {
    let rises =
        |values: &[f64]| values.is_sorted_by(|a, b| a < b) && values.iter().all(|x| x.is_finite());
    let shares = |count: usize| {
        let count = count.min(sorted.len());
        let ends =
            (1..count).map(|part| (part as u64 * sorted.len() as u64 / count as u64) as usize);
        memory::collect(ends.map(|end| sorted[end - 1]))
    };
    if !options.sizes.is_empty() {
        ensure!(options.k == Cells::Auto, Option, "give the classes by k or by sizes, not both");
        ensure!(rises(&options.sizes), Option, "option sizes: in a fit they must ascend");
        return memory::collect(options.sizes.windows(2).map(|pair| pair[0].midpoint(pair[1])));
    }
    match &options.k {
        Cells::Edges(edges) => {
            ensure!(rises(edges), Option, "option k: the edges must ascend");
            memory::copy(edges)
        }
        Cells::Count(0) => Err(error!(Option, "option k: the count of classes must be 1 or more")),
        Cells::Count(count) => shares(*count),
        Cells::Auto => {
            let distinct: Vec<_> =
                sorted.chunk_by(|a, b| a == b).map(|run| run[0]).take(FEW + 1).collect();
            if distinct.len() <= FEW { Ok(distinct) } else { shares(AUTO_CLASSES) }
        }
    }
}
