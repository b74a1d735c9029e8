//! The components' inverse covariances, four components side by side.

use super::Component;
use crate::numeric::statistics::dot;
use crate::support::error::Result;
use crate::support::memory;

/// A number for each of four components, or for each of four columns.
pub type Four = [f64; 4];

#[inline(always)]
pub fn each(a: Four, b: Four, function: impl Fn(f64, f64) -> f64) -> Four {
    [function(a[0], b[0]), function(a[1], b[1]), function(a[2], b[2]), function(a[3], b[3])]
}

/// sum + a·b.
#[inline(always)]
pub fn add_product(sum: Four, a: Four, b: Four) -> Four {
    each(sum, each(a, b, |a, b| a * b), |sum, product| sum + product)
}

/// The sum of products, as far as the shorter slice goes.
#[inline(always)]
pub fn products(a: &[Four], b: &[Four]) -> Four {
    let mut sum = [0.0; 4];
    for (&a, &b) in a.iter().zip(b) {
        sum = add_product(sum, a, b);
    }
    sum
}

/// Four components. The last group is filled up with copies of the last component.
pub struct Group {
    pub log_peak: Four,
    pub mean: Vec<Four>,
    /// Q = Σ⁻¹, row-major.
    pub precision: Vec<Four>,
}

pub struct Precisions {
    pub dim: usize,
    pub count: usize,
    pub groups: Vec<Group>,
}

impl Precisions {
    pub fn new(components: &[Component]) -> Result<Self> {
        let dim = components[0].dim();
        let group = |four: &[Component]| {
            let (mut log_peak, mut mean) = ([0.0; 4], memory::filled(dim, [0.0; 4])?);
            let mut precision = memory::filled(dim * dim, [0.0; 4])?;
            for (lane, component) in four.iter().enumerate() {
                log_peak[lane..].fill(component.log_peak());
                let columns = component.factor.inverse()?.transposed()?;
                for i in 0..dim {
                    mean[i][lane..].fill(component.mean[i]);
                    for j in 0..=i {
                        let entry = dot(&columns[i][i..], &columns[j][i..]);
                        precision[i * dim + j][lane..].fill(entry);
                        precision[j * dim + i][lane..].fill(entry);
                    }
                }
            }
            Ok(Group { log_peak, mean, precision })
        };
        let groups = memory::try_collect(components.chunks(4).map(group))?;
        Ok(Self { dim, count: components.len(), groups })
    }

    /// The mean and standard deviation of a column in a component, given all others of `point`.
    pub fn given_others(&self, component: usize, column: usize, point: &[f64]) -> (f64, f64) {
        let (group, lane) = (&self.groups[component / 4], component % 4);
        let row = &group.precision[column * self.dim..][..self.dim];
        let terms = row.iter().zip(point).zip(&group.mean);
        let pull: f64 = terms.map(|((q, z), mean)| q[lane] * (z - mean[lane])).sum();
        let variance = 1.0 / row[column][lane];
        (point[column] - pull * variance, variance.sqrt())
    }
}
