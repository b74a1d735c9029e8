//! Fits the columns in turn, and makes each one's margin right on a pilot run of those before it.

use super::curve::{Calibration, Curve};
use super::grow::{Feature, Grower, Target};
use super::pilot::{make_right, stratified};
use super::regression::Regression;
use super::step::{Body, Classes, Context, Residuals, Step};
use super::table::{self, Coded, GAP};
use super::tree::{Keys, Tree};
use super::{Trees, TreesOptions};
use crate::marginal::{Fitting, Marginal, MarginalSpec};
use crate::numeric::random::{Key, Purpose, Rng};
use crate::numeric::simd::Simd;
use crate::numeric::statistics::dot;
use crate::numeric::{BLOCK, normal, sort};
use crate::support::error::Result;
use crate::support::matrix::Matrix;
use crate::support::syntax::per_column;
use crate::support::{memory, parallel, watch};

/// Trees are grown on at most this many rows, and their leaves then filled from all.
const GROWN_ROWS: usize = 1 << 16;
/// A column is drawn given at most this many others. Where more come before it, they are chosen among
/// the nearest so many, by their first splits on so many rows.
const MOST_FEATURES: usize = 24;
const MOST_SCREENED: usize = 128;
const SCREENED_ROWS: usize = 1024;
/// The pilot's blocks leave a margin an error of about 0.003; a wide table has fewer.
const PILOT_BLOCKS: usize = 128;
const FEWEST_PILOT_BLOCKS: usize = 32;
const PILOT_COLUMNS: usize = 32;
/// Beyond a leaf's outermost residuals, its law goes on like a normal one of this share of its spread.
const TAIL: f64 = 0.8;
/// A rough fit has a pilot of this many blocks.
const ROUGH_BLOCKS: usize = 8;

/// A rough fit is quicker, and its margins are good enough to score it by.
pub fn fit(
    data: Matrix,
    options: &TreesOptions,
    fitting: Fitting,
    is_rough: bool,
) -> Result<Trees> {
    let (dim, schema) = (data.dim(), &options.schema);
    let (columns, sorted) = table::coded(data, schema, fitting.threads)?;
    let specs = per_column("marginals", &options.marginals, &MarginalSpec::Auto, dim)?;
    let specs =
        memory::collect((0..dim).map(|c| specs[c].in_table(&sorted[c], schema.is_category(c))))?;
    let marginals = MarginalSpec::fit_all("marginals", &specs, dim, fitting, |c| &sorted[c])?;
    drop(sorted);

    let normal = normal::Tables::new()?;
    let blocks = (PILOT_BLOCKS * PILOT_COLUMNS / dim).clamp(FEWEST_PILOT_BLOCKS, PILOT_BLOCKS);
    let mut fit =
        Fit::new(columns, data.rows(), if is_rough { ROUGH_BLOCKS } else { blocks }, &normal)?;
    // Columns without gaps need nothing of the earlier ones' fits.
    let whole = fit.columns.iter().take_while(|own| !own.classes.contains(&GAP)).count();
    watch::stage(format_args!("growing trees"))?;
    let mut grown = parallel::map(fitting.threads, whole, |place| fit.grow(place))?.into_iter();
    let mut steps = memory::reserve(dim)?;
    for place in 0..dim {
        let (classes, body) = grown.next().map_or_else(|| fit.grow(place), Ok)?;
        let Coded { column, coding, .. } = &fit.columns[place];
        let mut step = Step { column: *column, coding: coding.copy()?, classes, body };
        fit.calibrate(&mut step, place, &marginals[*column])?;
        steps.push(step);
    }
    drop(fit);
    Trees::new(marginals, steps, normal)
}

struct Fit<'a> {
    columns: Vec<Coded>,
    rows: usize,
    /// For each column, the rows that trees are grown on, by ascending key.
    orders: Vec<Vec<u32>>,
    /// By block, the keys of the pilot's rows.
    pilot: Vec<Vec<Keys>>,
    normal: &'a normal::Tables,
    rng: Rng,
}

/// The first rows by ascending key. Rows stand in a random order, so any first ones are a sample.
fn by_key(keys: &[f32], rows: impl Iterator<Item = u32>) -> Result<Vec<u32>> {
    let ordered =
        |key: f32| key.to_bits() ^ if key.is_sign_negative() { u32::MAX } else { 1 << 31 };
    let packed =
        rows.map(|row| Ok(u64::from(ordered(keys[row as usize] + 0.0)) << 32 | u64::from(row)));
    let mut packed = memory::try_collect(packed)?;
    packed.sort_unstable();
    memory::collect(packed.into_iter().map(|entry| entry as u32))
}

impl<'a> Fit<'a> {
    fn new(
        columns: Vec<Coded>,
        rows: usize,
        blocks: usize,
        normal: &'a normal::Tables,
    ) -> Result<Self> {
        let (grown, dim) = (0..rows.min(GROWN_ROWS) as u32, columns.len());
        let orders =
            memory::try_collect(columns.iter().map(|own| by_key(&own.keys, grown.clone())))?;
        let pilot = memory::try_collect((0..blocks).map(|_| memory::filled(dim, [0.0; BLOCK])))?;
        let rng = Key { seed: 0, id: 0 }.rng(Purpose::Search, 0);
        Ok(Self { columns, rows, orders, pilot, normal, rng })
    }

    /// The earlier columns that may serve, each with the rows that `counts`.
    fn features(
        &self,
        place: usize,
        target: Target,
        counts: &dyn Fn(usize) -> bool,
    ) -> Result<Vec<Feature<'_>>> {
        let feature = |place: usize, most: usize| -> Result<Feature> {
            let mut rows = memory::copy(&self.orders[place])?;
            rows.retain(|&row| (row as usize) < most && counts(row as usize));
            let Coded { keys, coding, .. } = &self.columns[place];
            Ok(Feature { place, keys, levels: coding.levels(), rows })
        };
        let mut places = Vec::from_iter(place.saturating_sub(MOST_SCREENED)..place);
        if places.len() > MOST_FEATURES {
            let all =
                memory::try_collect(places.iter().map(|&place| feature(place, SCREENED_ROWS)))?;
            let (gains, first) = (Grower::new(all, target)?.first_gains()?, places[0]);
            places.sort_by(|a, b| gains[b - first].total_cmp(&gains[a - first]));
            places.truncate(MOST_FEATURES);
        }
        memory::try_collect(places.into_iter().map(|place| feature(place, GROWN_ROWS)))
    }

    /// Calls `each` with the keys of each block of the data's rows, as far as `parents` have them, and
    /// with the block's first row and its rows.
    fn each_block(
        &self,
        place: usize,
        parents: impl Iterator<Item = usize>,
        each: &mut dyn FnMut(&mut [Keys], usize, usize),
    ) -> Result<()> {
        let (mut keys, mut is_used) =
            (memory::filled(place + 1, [0.0; BLOCK])?, memory::filled(place + 1, false)?);
        parents.for_each(|parent| is_used[parent] = true);
        for first in (0..self.rows).step_by(BLOCK) {
            let count = BLOCK.min(self.rows - first);
            for parent in (0..place).filter(|&parent| is_used[parent]) {
                keys[parent][..count].copy_from_slice(&self.columns[parent].keys[first..][..count]);
            }
            each(&mut keys, first, count);
        }
        watch::poll()
    }

    /// The rows that count, leaf by leaf, and where each leaf's start. `own` are the keys at `place`.
    fn by_leaf(
        &self,
        tree: &Tree,
        place: usize,
        own: &[f32],
        counts: &dyn Fn(usize) -> bool,
    ) -> Result<(Vec<u32>, Vec<usize>)> {
        let (mut leaves, mut block) = (memory::reserve::<u32>(self.rows)?, [0; BLOCK]);
        self.each_block(place, tree.features(), &mut |keys, first, count| {
            keys[place].iter_mut().zip(own.iter().skip(first)).for_each(|(key, &own)| *key = own);
            tree.route(keys, count, &mut block);
            leaves.extend(&block[..count]);
        })?;
        let counted = || (0..self.rows).filter(|&row| counts(row));
        let mut starts = memory::filled(tree.leaves + 2, 0)?;
        counted().for_each(|row| starts[leaves[row] as usize + 2] += 1);
        (2..starts.len()).for_each(|leaf| starts[leaf] += starts[leaf - 1]);
        let mut rows = memory::filled(starts.pop().unwrap_or(0), 0)?;
        for row in counted() {
            let next = &mut starts[leaves[row] as usize + 1];
            (rows[*next], *next) = (row as u32, *next + 1);
        }
        Ok((rows, starts))
    }

    fn grow(&self, place: usize) -> Result<(Classes, Option<Body>)> {
        let Coded { coding, classes: of, .. } = &self.columns[place];
        let (target, counts) = (Target::Classes(of, coding.classes()), |row: usize| of[row] != GAP);
        let features =
            if coding.classes() > 1 { self.features(place, target, &counts)? } else { Vec::new() };
        let tree = Grower::new(features, target)?.grow()?;
        let (mut rows, ends) = self.by_leaf(&tree, place, &[], &counts)?;
        let mut classes = Classes { tree, starts: vec![0], classes: Vec::new(), sums: Vec::new() };
        rows.iter_mut().for_each(|row| *row = of[*row as usize]);
        for leaf in ends.windows(2) {
            let (own, mut sum) = (&mut rows[leaf[0]..leaf[1]], 0);
            own.sort_unstable();
            for run in own.chunk_by(|a, b| a == b) {
                sum += run.len();
                memory::push(&mut classes.classes, run[0])?;
                memory::push(&mut classes.sums, sum as f64 / own.len() as f64)?;
            }
            memory::push(&mut classes.starts, classes.classes.len() as u32)?;
        }
        Ok((classes, coding.has_body().then(|| self.grow_body(place)).transpose()?))
    }

    fn grow_body(&self, place: usize) -> Result<Body> {
        let Coded { coding, classes, scores, .. } = &self.columns[place];
        let counts = |row: usize| classes[row] as usize == coding.body_class();
        let mut grown = memory::collect(0..self.rows.min(GROWN_ROWS) as u32)?;
        grown.retain(|&row| counts(row as usize));
        let mut features = self.features(place, Target::Values(scores), &counts)?;
        let (regression, leverages) = Regression::fit(&features, &grown, scores)?;
        let (mut residuals, mut predictions) = (memory::copy(scores)?, memory::reserve(self.rows)?);
        let mut block = [0.0; BLOCK];
        self.each_block(
            place,
            regression.terms.iter().map(|term| term.place),
            &mut |keys, first, count| {
                regression.predict(keys, count, &mut block);
                residuals[first..][..count]
                    .iter_mut()
                    .zip(block)
                    .for_each(|(rest, own)| *rest -= own);
                predictions.extend(block[..count].iter().map(|&own| own as f32));
            },
        )?;
        // What each row would have missed by had it been left out, as a new row is.
        grown.iter().zip(leverages).for_each(|(&row, own)| residuals[row as usize] /= 1.0 - own);
        if regression.terms.len() > 1 {
            let rows = by_key(&predictions, grown.into_iter())?;
            features.push(Feature { place, keys: &predictions, levels: 0, rows });
        }
        let tree = Grower::new(features, Target::Values(&residuals))?.grow()?;
        let (rows, ends) = self.by_leaf(&tree, place, &predictions, &counts)?;
        let mut values = memory::collect(rows.iter().map(|&row| residuals[row as usize]))?;
        let probabilities = Residuals::probabilities();
        let residuals = memory::collect(ends.windows(2).map(|leaf| {
            let own = &mut values[leaf[0]..leaf[1]];
            sort::ascending(own);
            let (count, mean) = (own.len() as f64, own.iter().sum::<f64>() / own.len() as f64);
            let spread = (dot(own, own) / count - mean * mean).max(0.0).sqrt();
            Curve::through(own, &probabilities, TAIL * spread)
        }))?;
        Ok(Body { regression, tree, residuals, calibration: Calibration::new(Curve([0.0; _])) })
    }

    /// Makes the step's margin the data's, and draws it in the pilot and in the data's gaps. A column
    /// with gaps is made right for the rows that have it, which need not be like the others.
    fn calibrate(&mut self, step: &mut Step, place: usize, marginal: &Marginal) -> Result<()> {
        let context = Context { normal: self.normal, simd: Simd::detect(true), marginal };
        let (of, mut rng) = (&self.columns[place].classes, self.rng.clone());
        let mut observed = Vec::new();
        if of.contains(&GAP) {
            let rows = memory::try_collect((0..self.rows).filter(|&row| of[row] != GAP).map(Ok))?;
            observed = memory::try_collect((0..self.pilot.len()).map(|block| {
                let row = |index: usize| rows[(block * BLOCK + index) % rows.len()];
                let keys = |own: &Coded| std::array::from_fn(|index| own.keys[row(index)]);
                memory::collect(self.columns[..=place].iter().map(keys))
            }))?;
        }
        let blocks = if observed.is_empty() { &mut self.pilot } else { &mut observed };
        make_right(step, context, blocks, place, of, &mut rng)?;
        for keys in &mut self.pilot {
            step.draw(context, keys, place, BLOCK, &mut stratified(&mut rng));
        }
        if !observed.is_empty() {
            let mut filled = memory::copy(&self.columns[place].keys)?;
            self.each_block(place, step.parents(), &mut |keys, first, count| {
                step.draw(context, keys, place, count, &mut stratified(&mut rng));
                let gaps = (0..count).filter(|row| of[first + row] == GAP);
                gaps.for_each(|row| filled[first + row] = keys[place][row]);
            })?;
            self.orders[place] = by_key(&filled, 0..self.rows.min(GROWN_ROWS) as u32)?;
            self.columns[place].keys = filled;
        }
        self.rng = rng;
        watch::poll()
    }
}
