//! Chooses among the candidates rules that can all be kept: one for each column, and no cycle.

use super::book::{Book, Habits, read_by, written};
use crate::interface::Schema;
use crate::marginal::MarginalSpec;
use crate::rules::{self, Form, Formula, Hours, Role, Rule, Sample};
use crate::support::error::Result;
use crate::support::matrix::Matrix;
use crate::support::memory;
use crate::support::types::ColumnType;

/// The rows that suggest rules. They show a key with 1000 levels.
const SAMPLED_ROWS: usize = 4096;
/// A column is kept above at most this many others.
const MOST_LOWS: usize = 8;

/// Data, and what the options say of it.
#[derive(Clone, Copy)]
pub(crate) struct Table<'a> {
    pub data: Matrix<'a>,
    pub schema: &'a Schema,
    pub types: &'a [&'a ColumnType],
    pub specs: &'a [&'a MarginalSpec],
    pub is_series: bool,
}

struct Chosen {
    rules: Vec<Rule>,
    /// For each column, the rule that writes it.
    writers: Vec<Option<usize>>,
}

pub fn choose(table: Table) -> Result<Book> {
    let Table { data, schema, types, specs, is_series } = table;
    // A marginal that the user chose stays, and one that was not learnt has other units than the data.
    let role = |column: usize| match specs[column] {
        MarginalSpec::Auto => Role::Any,
        spec if spec.is_learnt() => Role::Parent,
        _ => Role::Nothing,
    };
    let sample = Sample::new(data, schema, &role, SAMPLED_ROWS, is_series)?;
    let mut chosen = Chosen { rules: Vec::new(), writers: memory::filled(data.dim(), None)? };
    for rule in rules::candidates(&sample)? {
        chosen.consider(rule, table)?;
    }
    let columns = memory::try_collect(sample.columns.iter().enumerate().map(|(column, own)| {
        let values = data.column(column);
        let grid = own.grid.filter(|grid| own.is_free && grid.holds(values.clone()));
        let is_time = own.is_free && *types[column] == ColumnType::Time;
        let hours = if is_time { Hours::find(values.clone(), grid)? } else { None };
        let span = values.fold([f64::NAN; 2], |span, x| [span[0].min(x), span[1].max(x)]);
        Ok(Habits { grid, hours, span: span.map(|end| if end.is_nan() { 0.0 } else { end }) })
    }))?;
    Book::new(columns, chosen.in_order()?)
}

impl Chosen {
    /// For each column, whether one of `columns` is it or is worked out from it.
    fn sources(&self, columns: &[usize]) -> Result<Vec<bool>> {
        let (mut is_source, mut open) =
            (memory::filled(self.writers.len(), false)?, memory::copy(columns)?);
        while let Some(column) = open.pop() {
            if !std::mem::replace(&mut is_source[column], true)
                && let Some(place) = self.writers[column]
            {
                read_by(&self.rules[place])
                    .iter()
                    .try_for_each(|&own| memory::push(&mut open, own))?;
            }
        }
        Ok(is_source)
    }

    fn consider(&mut self, mut rule: Rule, Table { data, schema, .. }: Table) -> Result<()> {
        let (target, is_order) = (rule.target(), matches!(rule, Rule::Order(_)));
        let is_taken = written(&rule).any(|column| self.writers[column].is_some());
        if is_taken && !is_order || matches!(&rule, Rule::Order(own) if !own.is_clear) {
            return Ok(());
        }
        let is_implied = is_taken && self.sources(&[target])?[rule.parents()[0]];
        if is_implied || self.sources(read_by(&rule))?[target] || rule.confirm(data)?.is_none() {
            return Ok(());
        }
        if let Some(place) = self.writers[target] {
            // A further column that it is at least.
            let low = rule.parents()[0];
            match &mut self.rules[place] {
                Rule::Order(own) if own.lows.len() < MOST_LOWS => own.lows.push(low),
                Rule::Formula(own)
                    if own.is_one_sided()
                        && (own.parents.len() == 1 || own.is_greatest)
                        && own.parents.len() < MOST_LOWS =>
                {
                    own.is_greatest = true;
                    own.parents.push(low);
                    own.weights.push(1.0);
                }
                _ => {}
            }
            return Ok(());
        }
        // Where a term is blank and the target is not, a rest would be no rest.
        let lacks_terms =
            matches!(rule, Rule::Formula(Formula { form: Form::Rest, inherits_blanks: false, .. }));
        if !(lacks_terms && rule.parents().iter().any(|&parent| schema.has_blanks(parent))) {
            written(&rule).for_each(|column| self.writers[column] = Some(self.rules.len()));
            memory::push(&mut self.rules, rule)?;
        }
        Ok(())
    }

    /// A rule has more sources than any that writes one of its parents.
    fn in_order(self) -> Result<Vec<Rule>> {
        let count = |rule| Ok(self.sources(read_by(rule))?.into_iter().filter(|&own| own).count());
        let counts = memory::try_collect(self.rules.iter().map(count))?;
        let mut rules = memory::collect(counts.into_iter().zip(self.rules))?;
        rules.sort_unstable_by_key(|(count, rule)| (*count, rule.target()));
        memory::collect(rules.into_iter().map(|own| own.1))
    }
}
