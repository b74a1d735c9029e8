//! Finds windows by a scan at first, and through a tree once scans have cost as much as one does.

use std::hash::{DefaultHasher, Hash, Hasher};

use super::Empirical;
use super::condition::{Axis, Condition};
use super::tree::{Collector, Search, Tree};
use crate::support::error::Result;
use crate::support::memory;

/// What a tree costs to build, in scans.
const PRICE: usize = 16;
/// The trees together hold at most this many keys, or four times the model's, or one tree's.
const KEYS: usize = 1 << 24;
const MOST_TREES: usize = 64;
const ACCOUNTS: usize = 1 << 10;

#[derive(Default)]
pub struct Index {
    /// The one used last comes last.
    trees: Vec<Tree>,
    /// Whether the last search went through that one.
    in_tree: bool,
    /// By the hash of some axes: that hash, and the windows looked at for want of their tree.
    accounts: Vec<(u64, usize)>,
    /// The windows scanned for any axes. They pay for a tree on all axes, which serves any search.
    scanned: usize,
    places: Vec<usize>,
}

impl Index {
    /// The window at a place that the last search named.
    #[inline]
    pub fn slot(&self, place: usize) -> usize {
        self.order().map_or(place, |slots| slots[place] as usize)
    }

    pub fn order(&self) -> Option<&[u32]> {
        self.trees.last().filter(|_| self.in_tree).map(|tree| &tree.slots[..])
    }

    /// Offers `collector` every window that it may want. With `own_tree` the runs may be long,
    /// and their order depends on the model and the conditions' axes alone. Otherwise each
    /// run's slots ascend.
    pub fn search(
        &mut self,
        model: &Empirical,
        conditions: &[Condition],
        own_tree: bool,
        collector: &mut impl Collector,
    ) -> Result<()> {
        let (axes, price) = (conditions.iter().map(|c| c.axis), PRICE * model.windows());
        let is_own = |tree: &Tree| tree.axes.iter().copied().eq(axes.clone());
        let size = model.dim() * model.window;
        let is_full = |tree: &Tree| {
            tree.axes.len() == size
                && !tree.axes.iter().copied().chain(axes.clone()).any(|a| a.by_rank)
        };
        let mut found = self.trees.iter().rposition(is_own);
        let account = if found.is_none() { Some(self.account(conditions)?) } else { None };
        if let Some(account) = account {
            if own_tree || self.accounts[account].1 >= price {
                self.accounts[account].1 = 0;
                found = Some(self.build(model, memory::collect(axes.clone())?)?);
            } else if self.scanned >= 4 * price
                && !axes.clone().any(|a| a.by_rank)
                && !self.trees.iter().any(is_full)
            {
                self.scanned = 0;
                self.build(model, memory::collect((0..size).map(|c| model.axis(c)))?)?;
            }
        }
        let found = found.or_else(|| self.trees.iter().rposition(is_full));
        self.in_tree = found.is_some();
        let work = match found {
            Some(found) => {
                self.trees[found..].rotate_left(1);
                self.walk(model, conditions, own_tree, collector)?
            }
            None => {
                self.scanned += model.windows();
                let key = |number: usize, slot| conditions[number].axis.key(model, slot);
                collector.sift(model, conditions, 0..model.windows(), key)?;
                model.windows()
            }
        };
        account.into_iter().for_each(|account| self.accounts[account].1 += work);
        Ok(())
    }

    /// Searches the last tree, and returns how many windows that looked at.
    fn walk(
        &mut self,
        model: &Empirical,
        conditions: &[Condition],
        whole_nodes: bool,
        collector: &mut impl Collector,
    ) -> Result<usize> {
        let tree = &self.trees[self.trees.len() - 1];
        self.places.clear();
        memory::grow(&mut self.places, conditions.len())?;
        // Conditions and axes both come in the order of the coordinates.
        let mut axes = tree.axes.iter().enumerate();
        self.places
            .extend(conditions.iter().filter_map(|c| Some(axes.find(|a| *a.1 == c.axis)?.0)));
        let places = &self.places;
        let mut search =
            Search { model, tree, conditions, places, whole_nodes, collector, work: 0 };
        search.run().map(|()| search.work)
    }

    fn account(&mut self, conditions: &[Condition]) -> Result<usize> {
        if self.accounts.is_empty() {
            self.accounts = memory::filled(ACCOUNTS, (0, 0))?;
        }
        let mut hasher = DefaultHasher::new();
        conditions.iter().for_each(|condition| condition.axis.hash(&mut hasher));
        let (hash, account) = (hasher.finish(), hasher.finish() as usize % ACCOUNTS);
        if self.accounts[account].0 != hash {
            self.accounts[account] = (hash, 0);
        }
        Ok(account)
    }

    /// Adds a tree, in place of those unused the longest if need be, and returns its number.
    fn build(&mut self, model: &Empirical, axes: Vec<Axis>) -> Result<usize> {
        let room = KEYS.max(4 * model.codes.len()).saturating_sub(axes.len() * model.windows());
        while self.trees.len() >= MOST_TREES
            || self.trees.iter().map(Tree::size).sum::<usize>() > room
        {
            self.trees.remove(0);
        }
        memory::push(&mut self.trees, Tree::new(model, axes)?)?;
        Ok(self.trees.len() - 1)
    }
}
