//! Whether the rows of each category, and those with a blank, are like the data's in the other columns:
//! an analysis of variance of a number's ranks, and a contingency table of another column's groups.

use super::comparison::Comparison;
use super::groups::{GAP, Grouping, Groups};
use super::sample::thinned;
use super::statistic::{Group, Measure, Statistic};
use crate::support::error::Result;
use crate::support::memory;

/// A column with up to this many values holds codes, whatever its type. So does one of whole numbers,
/// with up to this many values, if those have this many rows each on average.
pub const FEW: usize = 12;
const MOST_CODES: usize = 1000;
const ROWS_EACH: usize = 8;
/// The rows of each side that are looked at. They leave each of 1000 codes a mean rank to 0.05.
const MOST_ROWS: usize = 1 << 15;
/// The least variance of ranks within a group, so that one without any proves no more than this.
const LEAST_VARIANCE: f64 = 0.01;
/// The mean of a few tied ranks is far from normal. Bernstein's inequality bounds its tail by a variance
/// of about this share of the gap.
const VARIANCE_BY_GAP: f64 = 1.0 / 6.0;

/// A column's distinct values, if it has at most `most`.
pub fn codes(values: impl Iterator<Item = f64>, most: usize) -> Option<Vec<f64>> {
    let mut codes = Vec::new();
    for value in values.filter(|value| !value.is_nan()) {
        if let Err(place) = codes.binary_search_by(|code: &f64| code.total_cmp(&(value + 0.0))) {
            (codes.len() < most).then(|| codes.insert(place, value + 0.0))?;
        }
    }
    Some(codes)
}

/// Whether some values of a column of so many rows are plainly codes.
fn are_codes(values: &[f64], rows: usize) -> bool {
    let are_whole = values.iter().all(|&x| x.is_nan() || x == x as i64 as f64);
    let most = if are_whole { (rows / ROWS_EACH).clamp(FEW, MOST_CODES) } else { FEW };
    codes(values.iter().copied(), most).is_some()
}

/// The groups' differences, summed to a chi-square, and the group that differs the most.
#[derive(Default)]
struct Total {
    squares: f64,
    /// The mean of `squares` if the sides are alike.
    free: f64,
    worst: Option<(f64, Statistic)>,
}

impl Total {
    fn add(&mut self, squares: f64, free: f64, statistic: Statistic) {
        (self.squares, self.free) = (self.squares + squares, self.free + free);
        let excess = (squares - free) / free.max(1.0).sqrt();
        if self.worst.is_none_or(|worst| excess > worst.0) {
            self.worst = Some((excess, statistic));
        }
    }

    /// The worst group's statistic, with the z of them all. The worst of many is so partly by chance, so
    /// its gap is shrunk as James and Stein would.
    fn statistic(self, inflation: f64) -> Option<Statistic> {
        let (worst, free) = (self.worst?.1, self.free.max(1.0));
        let ratio = (self.squares / inflation + free - self.free).max(0.0) / free;
        // Wilson and Hilferty's approximation of the chi-square distribution.
        let spread = f64::sqrt(2.0 / (9.0 * free));
        let z = ((libm::cbrt(ratio) - 1.0 + spread * spread) / spread).max(0.0);
        let gap = worst.gap * (1.0 - (free - 2.0).max(0.0) / (free * ratio)).max(0.0);
        Some(Statistic { gap, error: gap / z, z, ..worst })
    }
}

/// Each side's rows, sorted by their group.
struct Members {
    rows: [Vec<u32>; 2],
    /// Where each group's rows start, and where the last one's end.
    starts: [Vec<usize>; 2],
}

impl Members {
    fn new(groups: &Groups) -> Result<Self> {
        let [data, model] = groups.places.each_ref().map(|places| -> Result<_> {
            let known = || places.iter().zip(0..).filter(|(place, _)| **place != GAP);
            let mut starts = memory::filled(groups.all.len() + 2, 0)?;
            known().for_each(|(&place, _)| starts[place as usize + 2] += 1);
            (1..starts.len()).for_each(|place| starts[place] += starts[place - 1]);
            let mut rows = memory::filled(places.len(), 0)?;
            for (&place, row) in known() {
                rows[starts[place as usize + 1]] = row;
                starts[place as usize + 1] += 1;
            }
            Ok((rows, starts))
        });
        let (data, model) = (data?, model?);
        Ok(Self { rows: [data.0, model.0], starts: [data.1, model.1] })
    }

    fn of(&self, place: usize) -> [&[u32]; 2] {
        [0, 1].map(|side| &self.rows[side][self.starts[side][place]..self.starts[side][place + 1]])
    }
}

/// For each side, the sums of the powers 0 to 4 of some rows' ranks, less a half.
struct Powers([[f64; 5]; 2]);

impl Powers {
    fn new(rows: [&[u32]; 2], levels: &[Vec<f64>; 2]) -> Self {
        Self([0, 1].map(|side| {
            let own = rows[side].iter().map(|&row| levels[side][row as usize] - 0.5);
            own.filter(|u| !u.is_nan()).fold([0.0; 5], |[count, a, b, c, d], u| {
                [count + 1.0, a + u, b + u * u, c + u * u * u, d + (u * u) * (u * u)]
            })
        }))
    }

    /// The second and fourth central moments of both sides together, as a permutation test has them.
    fn moments(&self) -> (f64, f64) {
        let [data, model] = self.0;
        let [mean, b, c, d] = [1, 2, 3, 4].map(|p| (data[p] + model[p]) / (data[0] + model[0]));
        (b - mean * mean, d - mean * (4.0 * c - mean * (6.0 * b - 3.0 * mean * mean)))
    }

    /// The square of the standardised difference of the mean ranks, and those means.
    fn means(&self) -> Option<(f64, [f64; 2])> {
        let ([n, m], means) = (self.0.map(|own| own[0]), self.0.map(|own| 0.5 + own[1] / own[0]));
        (n > 0.0 && m > 0.0).then(|| {
            let (gap, spread) = ((means[1] - means[0]).abs(), self.moments().0);
            let variance = (spread * (n + m) / (n + m - 1.0)).max(LEAST_VARIANCE);
            (gap * gap / (variance.max(VARIANCE_BY_GAP * gap) * (1.0 / n + 1.0 / m)), means)
        })
    }
}

/// The variance of a number's ranks within groups and over all. Both sides' groups are weighted by the
/// data's rows.
#[derive(Default)]
struct Explained {
    rows: f64,
    /// By side, the weighted sums of the groups' means, of their squares and of their variances.
    sums: [[f64; 3]; 2],
    /// The variance of the difference of those last sums.
    noise: f64,
}

impl Explained {
    fn add(&mut self, powers: &Powers) {
        let [n, m] = powers.0.map(|own| own[0]);
        if n < 2.0 || m < 2.0 {
            return;
        }
        let (second, fourth) = powers.moments();
        let unbiased = (second * (n + m) / (n + m - 1.0)).max(LEAST_VARIANCE);
        let excess = (fourth - second * second).max(0.0);
        self.rows += n;
        for (sums, [count, sum, squares, ..]) in self.sums.iter_mut().zip(powers.0) {
            let mean = sum / count;
            let variance = (squares - sum * mean) / (count - 1.0);
            let square = mean * mean - variance / count;
            *sums = [sums[0] + n * mean, sums[1] + n * square, sums[2] + n * variance];
            self.noise += n * n * (excess + 2.0 * unbiased * unbiased / (count - 1.0)) / count;
        }
    }

    /// Only a loss makes a gap, since a model that copies its sample explains more than the data's law.
    fn statistic(&self, measure: Measure, column: usize, inflation: f64) -> Option<Statistic> {
        let [data, model] = self.sums.map(|sums| {
            let [mean, square, within] = sums.map(|sum| sum / self.rows);
            (within, (square - mean * mean).max(0.0) + within)
        });
        let values = [data, model].map(|(within, total)| 1.0 - within / total);
        let (lost, error) = (model.0 - data.0, (inflation * self.noise).sqrt() / self.rows);
        let (gap, z) = ((values[0] - values[1]).max(0.0), (lost / error).max(0.0));
        (data.1 > 0.0 && model.1 > 0.0).then_some(Statistic {
            measure,
            column,
            values,
            gap,
            error: gap / z,
            z,
        })
    }
}

/// The counts of a column's groups among some rows of each side.
struct Table<'a> {
    groups: &'a Groups,
    counts: Vec<[f64; 2]>,
    /// The places whose counts are not 0.
    seen: Vec<usize>,
}

impl<'a> Table<'a> {
    fn new(groups: &'a Groups) -> Result<Self> {
        let count = groups.all.len();
        Ok(Self { groups, counts: memory::filled(count, [0.0; 2])?, seen: memory::reserve(count)? })
    }

    fn count(&mut self, side: usize, rows: impl Iterator<Item = u32>) {
        for place in rows.map(|row| self.groups.places[side][row as usize]).filter(|&p| p != GAP) {
            let counts = &mut self.counts[place as usize];
            if *counts == [0.0; 2] {
                self.seen.push(place as usize);
            }
            counts[side] += 1.0;
        }
    }

    /// Empties the counts into a total. The chi-square is Zelterman's (1987), to which a lone row adds
    /// nothing, so it suits sparse tables. The gap is the share of the rows that are in another group.
    fn compare(&mut self, total: &mut Total, column: usize, measure: impl Fn(Group) -> Measure) {
        let rows = [0, 1].map(|side| self.seen.iter().map(|&p| self.counts[p][side]).sum::<f64>());
        let (all, is_shared) = (rows[0] + rows[1], !rows.contains(&0.0));
        let (p, q) = (rows[0] / all, rows[1] / all);
        let (mut excess, mut free, mut moved, mut worst) = (0.0, 0.0, 0.0, (0.0, 0, [0.0; 2]));
        for place in self.seen.drain(..) {
            let [data, model] = std::mem::take(&mut self.counts[place]);
            let (both, shares) = (data + model, [data / rows[0], model / rows[1]]);
            let (off, variance) = (data - both * p, both * p * q);
            // A cell with few rows weighs less, which keeps the tail of the sum short.
            let (scale, pairs) = (variance.max(1.0), (both - 1.0) * variance);
            excess += (off * off - variance - (q - p) * off + pairs / (all - 1.0)) / scale;
            free += pairs * p * q * (1.0 - both / all) / (scale * scale);
            let gap = (shares[1] - shares[0]).abs();
            moved += 0.5 * gap;
            worst = if gap >= worst.0 { (gap, place, shares) } else { worst };
        }
        if is_shared && free > 0.0 {
            let measure = measure(self.groups.all[worst.1]);
            total.add(excess + free, free, Statistic::new(measure, column, worst.2, moved, 0.0));
        }
    }
}

impl Groups {
    /// Of a category, the share of each level and all of them taken together; else that of the blanks.
    pub fn declared_shares(&self, column: usize, is_category: bool) -> Result<Vec<Statistic>> {
        let mut all = self.shares(column)?;
        if is_category {
            let (mut table, mut total) = (Table::new(self)?, Total::default());
            (0..2).for_each(|side| table.count(side, 0..self.places[side].len() as u32));
            table.compare(&mut total, column, |group| Measure::Level { group, level: 0.5 });
            memory::grow(&mut all, 1)?;
            all.extend(total.statistic(self.inflation));
        } else {
            all.retain(|own| matches!(own.measure, Measure::Level { group: Group::Blank, .. }));
        }
        Ok(all)
    }
}

impl Comparison<'_> {
    /// A column of each side, in the rows that groups are made of.
    fn thinned(&self, columns: [&Vec<f64>; 2]) -> Result<[Vec<f64>; 2]> {
        let [data, model] =
            [0, 1].map(|side| thinned(columns[side], self.sides()[side].most.min(MOST_ROWS)));
        Ok([data?, model?])
    }

    /// Those of a column that has blanks or codes. Codes count only with `in_data_units`.
    pub fn groups(&self, index: usize, in_data_units: bool) -> Result<Option<Groups>> {
        let [data, model] = self.thinned(self.sides().map(|side| &side.values[index]))?;
        let has_codes = || self.data.is_category(index) || are_codes(&data, self.data.table_rows);
        let (by_code, by_blank) = (in_data_units && has_codes(), self.data.has_blanks(index));
        let grouping = Grouping { by_code, by_blank };
        let groups = || Groups::new([&data, &model], grouping, self.data.is_series);
        (by_code || by_blank).then(groups).transpose()
    }

    /// For each column that has [`groups`](Self::groups), and each other one, the group in which that
    /// is furthest off. The statistics come by the first of the two.
    pub fn categories(&self, groups: &[Option<Groups>]) -> Result<Vec<Vec<Statistic>>> {
        let (data, mut all) = (self.data, memory::filled(groups.len(), Vec::new())?);
        let mut parted = Vec::new();
        for (index, own) in groups.iter().enumerate() {
            if let Some(own) = own.as_ref().filter(|own| own.all.len() > 1) {
                parted.push((index, own, Members::new(own)?));
            }
        }
        for (other, &column) in data.columns.iter().enumerate().filter(|_| !parted.is_empty()) {
            let levels = self.thinned(self.sides().map(|side| &side.levels[other]))?;
            let is_unordered = data.is_category(other) || data.has_blanks(other);
            let mut table =
                groups[other].as_ref().filter(|_| is_unordered).map(Table::new).transpose()?;
            for (index, own, members) in parted.iter().filter(|part| part.0 != other) {
                let (of, mut ranks, mut shares) =
                    (data.columns[*index], Total::default(), Total::default());
                let mut explained = Explained::default();
                for (place, &group) in own.all.iter().enumerate() {
                    let rows = members.of(place);
                    let powers = (!data.is_category(other)).then(|| Powers::new(rows, &levels));
                    powers.iter().for_each(|powers| explained.add(powers));
                    if let Some((square, means)) = powers.and_then(|powers| powers.means()) {
                        let (measure, gap) = (Measure::Category { of, group }, means[1] - means[0]);
                        ranks.add(square, 1.0, Statistic::new(measure, column, means, gap, 0.0));
                    }
                    if let Some(table) = &mut table {
                        (0..2).for_each(|side| table.count(side, rows[side].iter().copied()));
                        table.compare(&mut shares, column, |own| Measure::Cell { of, group, own });
                    }
                }
                let inflation = own.inflation.min(data.inflation(other)?);
                all[*index].extend(ranks.statistic(inflation));
                // A variance is as uncertain in any group, however often the groups change.
                let measure = Measure::Explained { of, by_code: !own.all.contains(&Group::Filled) };
                all[*index].extend(explained.statistic(measure, column, data.inflation(other)?));
                let inflation = table.as_ref().map_or(1.0, |table| table.groups.inflation);
                all[*index].extend(shares.statistic(own.inflation.min(inflation)));
            }
        }
        Ok(all)
    }
}
