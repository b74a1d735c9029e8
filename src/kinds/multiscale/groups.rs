//! Groups of alike blocks, by divisive clustering along principal axes.

use std::collections::BinaryHeap;

use crate::numeric::random::{Rng, pick};
use crate::numeric::statistics::dot;
use crate::numeric::statistics::spaced;
use crate::support::error::Result;
use crate::support::memory;

/// A principal axis is that of this many members.
const SURVEYED: usize = 64;

pub struct Groups {
    /// The blocks, group after group.
    members: Vec<u32>,
    /// For each block, where its group starts there, and its size.
    spans: Vec<(u32, u32)>,
}

impl Groups {
    /// From each block's group. Labels are below the number of blocks.
    pub fn from_labels(labels: &[u32]) -> Result<Self> {
        let mut by_label = memory::filled(labels.len(), (0, 0))?;
        labels.iter().for_each(|&label| by_label[label as usize].1 += 1);
        by_label.iter_mut().fold(0, |start, span| {
            span.0 = start;
            start + span.1
        });
        let spans = memory::collect(labels.iter().map(|&label| by_label[label as usize]))?;
        let mut members = memory::filled(labels.len(), 0)?;
        for (block, &label) in labels.iter().enumerate() {
            let next = &mut by_label[label as usize].0;
            members[*next as usize] = block as u32;
            *next += 1;
        }
        Ok(Self { members, spans })
    }

    pub fn labels(&self) -> impl ExactSizeIterator<Item = u32> {
        self.spans.iter().map(|span| span.0)
    }

    pub fn count(&self) -> usize {
        let is_first =
            |(block, span): &(usize, &(u32, u32))| self.members[span.0 as usize] as usize == *block;
        self.spans.iter().enumerate().filter(is_first).count()
    }

    /// A random member of a block's group.
    #[inline(always)]
    pub fn member(&self, block: u32, rng: &mut Rng) -> u32 {
        let (start, size) = self.spans[block as usize];
        self.members[(start + pick(rng, size).0) as usize]
    }

    /// A random member other than the block itself, if there is one.
    #[inline(always)]
    pub fn other_member(&self, block: u32, rng: &mut Rng) -> u32 {
        let (start, size) = self.spans[block as usize];
        let member = self.members[(start + pick(rng, size - 1).0) as usize];
        if member == block { self.members[(start + size - 1) as usize] } else { member }
    }

    /// Up to `count` groups of the rows of `features`, each `width` long. The group with the
    /// greatest sum of squares is split first, so rare blocks get small groups, of `least` or more.
    pub fn cluster(features: &[f64], width: usize, count: usize, least: usize) -> Result<Self> {
        let blocks = features.len() / width;
        let mut splitter = Splitter {
            features,
            least,
            mean: memory::filled(width, 0.0)?,
            axis: memory::filled(width, 0.0)?,
            next_axis: memory::filled(width, 0.0)?,
            projections: memory::reserve(blocks)?,
        };
        let (mut members, mut labels) =
            (memory::collect(0..blocks as u32)?, memory::filled(blocks, 0)?);
        // The bits of numbers that are not negative sort as the numbers do.
        let mut open = BinaryHeap::from(memory::reserve(count + 1)?);
        open.push((splitter.squares(&members).to_bits(), 0, blocks));
        for label in 1..count as u32 {
            let Some((1.., start, end)) = open.pop() else { break };
            let cut = start + splitter.split(&mut members[start..end])?;
            members[cut..end].iter().for_each(|&block| labels[block as usize] = label);
            for (start, end) in [(start, cut), (cut, end)] {
                open.push((splitter.squares(&members[start..end]).to_bits(), start, end));
            }
        }
        Self::from_labels(&labels)
    }
}

struct Splitter<'a> {
    features: &'a [f64],
    least: usize,
    mean: Vec<f64>,
    axis: Vec<f64>,
    next_axis: Vec<f64>,
    projections: Vec<(f64, u32)>,
}

impl<'a> Splitter<'a> {
    #[inline(always)]
    fn of(&self, block: u32) -> &'a [f64] {
        &self.features[block as usize * self.mean.len()..][..self.mean.len()]
    }

    fn set_mean(&mut self, members: impl ExactSizeIterator<Item = u32>) {
        let share = 1.0 / members.len() as f64;
        self.mean.fill(0.0);
        for block in members {
            let features = self.of(block);
            self.mean.iter_mut().zip(features).for_each(|(mean, x)| *mean += share * x);
        }
    }

    fn distance(&self, block: u32) -> f64 {
        self.of(block).iter().zip(&self.mean).map(|(x, mean)| (x - mean) * (x - mean)).sum()
    }

    /// The sum of squared distances from the mean; 0 for a group that is not to be split.
    fn squares(&mut self, members: &[u32]) -> f64 {
        if members.len() < 2 * self.least {
            return 0.0;
        }
        self.set_mean(members.iter().copied());
        let squares = members.iter().map(|&block| self.distance(block)).sum();
        if squares > 1e-12 { squares } else { 0.0 }
    }

    /// Moves the members below the mean of the principal axis to the front, and counts them.
    fn split(&mut self, members: &mut [u32]) -> Result<usize> {
        self.set_mean(members.iter().copied());
        // Power iteration, from the farthest member.
        let far = members.iter().map(|&block| (self.distance(block).to_bits(), block)).max();
        let far = far.map_or(members[0], |far| far.1);
        let features = self.of(far);
        self.axis
            .iter_mut()
            .zip(features.iter().zip(&self.mean))
            .for_each(|(axis, (x, mean))| *axis = x - mean);
        for _ in 0..3 {
            let centre = dot(&self.mean, &self.axis);
            self.next_axis.fill(0.0);
            let survey = spaced(members.len(), SURVEYED).map(|index| (members[index], 1.0));
            // The farthest member counts a little, in case all the surveyed ones are equal.
            for (block, weight) in survey.chain([(far, 0.01)]) {
                let features = self.of(block);
                let along = weight * (dot(features, &self.axis) - centre);
                let offsets = features.iter().zip(&self.mean).map(|(x, mean)| x - mean);
                self.next_axis
                    .iter_mut()
                    .zip(offsets)
                    .for_each(|(sum, offset)| *sum += along * offset);
            }
            let length = dot(&self.next_axis, &self.next_axis).sqrt().max(f64::MIN_POSITIVE);
            self.axis
                .iter_mut()
                .zip(&self.next_axis)
                .for_each(|(axis, next)| *axis = next / length);
        }
        self.projections.clear();
        for &block in members.iter() {
            self.projections.push((dot(self.of(block), &self.axis), block));
        }
        let mut limit = (dot(&self.mean, &self.axis), 0);
        let below = self.projections.iter().filter(|&&entry| entry < limit).count();
        let cut = below.clamp(self.least, members.len() - self.least);
        if cut != below {
            let order = |a: &(f64, u32), b: &(f64, u32)| {
                (a.0 + 0.0).total_cmp(&(b.0 + 0.0)).then(a.1.cmp(&b.1))
            };
            limit = *memory::copy(&self.projections)?.select_nth_unstable_by(cut, order).1;
        }
        let mut places = [cut, 0];
        for &entry in &self.projections {
            let place = &mut places[usize::from(entry < limit)];
            members[*place] = entry.1;
            *place += 1;
        }
        Ok(cut)
    }
}
