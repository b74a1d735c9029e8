//! Which columns are read, and as what.

use super::heading::Body;
use super::survey::{Content, Labels, Tally, tallies};
use super::{Column, ReadOptions};
use crate::support::error::{Result, ensure, error};
use crate::support::memory;
use crate::support::message::opt;
use crate::support::text::listed;
use crate::support::types::ColumnType;

/// The columns to read, in their order.
#[derive(Default)]
pub struct Plan<'a> {
    /// Each one's index in the file, and what it holds.
    pub columns: Vec<(usize, Content<'a>)>,
    /// One for each under `text=convert`, else none.
    pub types: Vec<ColumnType>,
    pub warning: Option<String>,
}

impl<'a> Plan<'a> {
    pub fn new(body: &Body<'a>, options: &ReadOptions) -> Result<Self> {
        let chosen = choose(&options.columns, &body.names)?;
        if options.convert_text {
            Self::converting(body, &chosen, options)
        } else if options.skip_text {
            Self::skipping(body, &chosen, options)
        } else {
            let columns = memory::collect(chosen.into_iter().map(|c| (c, Content::Numbers)))?;
            Ok(Self { columns, ..Self::default() })
        }
    }

    fn skipping(body: &Body<'a>, chosen: &[usize], options: &ReadOptions) -> Result<Self> {
        let tallies = tallies(body, chosen, options.date)?;
        let is_mixed =
            |place: usize| tallies[place].numbers > 0 && tallies[place].may_hold_labels();
        let labels = gathered(body, chosen, &tallies, is_mixed, |_| false)?;
        let (mut plan, mut wordy, mut mixed) = (Self::default(), Vec::new(), Vec::new());
        for ((&column, tally), labels) in chosen.iter().zip(&tallies).zip(labels) {
            if tally.numbers == 0 {
                memory::push(&mut wordy, column)?;
            } else if labels.is_some_and(|labels| labels.outweigh_numbers(tally)) {
                memory::push(&mut mixed, column)?;
            } else {
                memory::push(&mut plan.columns, (column, Content::Numbers))?;
            }
        }
        ensure!(
            !plan.columns.is_empty(),
            Format,
            "none of these columns holds {}: {}",
            if mixed.is_empty() { "a number" } else { "numbers alone" },
            named(body, chosen)
        );
        plan.tell("left out the columns that hold no numbers", body, &wordy);
        plan.tell("left out the columns of labels, some of them numbers", body, &mixed);
        Ok(plan)
    }

    fn converting(body: &Body<'a>, chosen: &[usize], options: &ReadOptions) -> Result<Self> {
        let mut is_asked = memory::filled(body.names.len(), false)?;
        if !options.labels.is_empty() {
            choose(&options.labels, &body.names)?.into_iter().for_each(|c| is_asked[c] = true);
        }
        let tallies = tallies(body, chosen, options.date)?;
        let is_wanted = |place: usize| {
            let tally: &Tally = &tallies[place];
            !tally.holds_times() && (tally.may_hold_labels() || tally.holds_codes())
        };
        let labels = gathered(body, chosen, &tallies, is_wanted, |column| is_asked[column])?;
        let mut orders = tallies.iter().filter_map(Tally::shown_order);
        let order = orders.next().filter(|&first| orders.all(|other| other == first));

        let (mut plan, mut identifiers, mut mixed) = (Self::default(), Vec::new(), Vec::new());
        for ((&column, tally), labels) in chosen.iter().zip(&tallies).zip(labels) {
            let is_guess = !is_asked[column];
            let (content, own) = match labels
                .filter(|labels| !is_guess || tally.holds_codes() || labels.outweigh_numbers(tally))
            {
                Some(labels) if is_guess && labels.identify_rows() => {
                    memory::push(&mut identifiers, column)?;
                    continue;
                }
                Some(mut labels) => {
                    if is_guess && tally.numbers > 0 {
                        memory::push(&mut mixed, column)?;
                    }
                    let own = ColumnType::Category(labels.sorted()?);
                    (Content::Labels(labels), own)
                }
                None if tally.holds_times() => {
                    (tally.as_times(order).map_err(|e| e.at(body.place(column)))?, ColumnType::Time)
                }
                None => (Content::Numbers, ColumnType::Number),
            };
            memory::push(&mut plan.columns, (column, content))?;
            memory::push(&mut plan.types, own)?;
        }
        ensure!(
            !plan.columns.is_empty(),
            Format,
            "each column has a new label in nearly every row: {}; pass {} to keep one",
            named(body, chosen),
            opt!("labels={}", chosen[0] + 1)
        );
        let identify = "left out the identifiers, which have a new label in nearly every row";
        plan.tell(identify, body, &identifiers);
        plan.tell("read as labels, though they hold numbers too", body, &mixed);
        Ok(plan)
    }

    fn tell(&mut self, what: &str, body: &Body, columns: &[usize]) {
        if !columns.is_empty() {
            let before = self.warning.take().map(|text| text + "; ").unwrap_or_default();
            self.warning = Some(format!("{before}{what}: {}", named(body, columns)));
        }
    }
}

/// The labels of each chosen column whose place `is_wanted`, or whose index `is_asked` for.
fn gathered<'a>(
    body: &Body<'a>,
    chosen: &[usize],
    tallies: &[Tally],
    is_wanted: impl Fn(usize) -> bool,
    is_asked: impl Fn(usize) -> bool,
) -> Result<Vec<Option<Labels<'a>>>> {
    let is_gathered = |&place: &usize| is_wanted(place) || is_asked(chosen[place]);
    let places = || (0..chosen.len()).filter(is_gathered);
    let columns = memory::try_collect(places().map(|place| Ok(chosen[place])))?;
    let new = |place: usize| Ok(Labels::new(&tallies[place], is_asked(chosen[place])));
    let mut labels = memory::try_collect(places().map(new))?;
    Labels::gather(&mut labels, body, &columns)?;
    let mut labels = labels.into_iter();
    memory::collect((0..chosen.len()).map(|place| is_gathered(&place).then(|| labels.next())?))
}

fn named(body: &Body, columns: &[usize]) -> String {
    listed(columns.iter().map(|&column| match body.names[column].as_str() {
        "" => (column + 1).to_string(),
        name => format!("{name:.40}"),
    }))
}

/// The indices of the wanted columns.
pub fn choose(wanted: &[Column], names: &[String]) -> Result<Vec<usize>> {
    if wanted.is_empty() {
        return memory::collect(0..names.len());
    }
    let by_name = |name: &str| {
        let matching = |same: &dyn Fn(&str) -> bool| {
            let mut found = (0..names.len()).filter(|&column| same(&names[column]));
            found.next().map(|first| (first, found.next()))
        };
        let upper = name.to_uppercase();
        match matching(&|other| other == name)
            .or_else(|| matching(&|other| other.to_uppercase() == upper))
        {
            Some((column, None)) => Ok(column),
            Some(_) => Err(error!(Option, "several columns are named '{name}'; choose by number")),
            None => {
                let known = (0..names.len())
                    .map(|c| format!("{} {:.40}", c + 1, names[c]).trim_end().to_owned());
                Err(error!(
                    Option,
                    "there is no column '{name}'; the columns are: {}",
                    listed(known)
                ))
            }
        }
    };
    memory::try_collect(wanted.iter().map(|column| match column {
        Column::Number(number) if (1..=names.len()).contains(number) => Ok(number - 1),
        Column::Number(number) => by_name(&number.to_string()),
        Column::Name(name) => by_name(name),
    }))
}
