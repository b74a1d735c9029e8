//! What a user should know of a model before trusting its output, and what may help.

use crate::support::message::{Col, Message, message};

/// Fewer pairs of values say nothing of their dependence.
pub(crate) const FEWEST_TOGETHER: usize = 3;

/// The kind of thing that a model's warning tells of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Fault {
    /// The series leaves the range of doubles.
    Divergence,
    /// Generated rows break a relation that every row of the data keeps.
    Rule,
    /// Generated values have a sign that the data never has.
    Sign,
    /// A column is not distributed as in the data.
    Margin,
    /// Two columns do not correlate as in the data.
    Correlation,
    /// The rows of a category are unlike the data's.
    Categories,
    /// The series remembers more or less than the data does.
    Memory,
    /// The series lacks the data's clusters of large values.
    Volatility,
    /// The series lacks a cycle of the data.
    Cycle,
    /// The series' steps are too large.
    Jumps,
    /// The data rises or falls throughout, or within each sequence.
    Trend,
    /// The series copies stretches of its sample, or can get stuck in some.
    Replay,
    /// Missing values bias the model, or leave a part of it to a guess.
    Gaps,
    /// Parameters rest on too few rows, or their search did not converge.
    Estimate,
    /// The model does not attain what was asked of it.
    Target,
    /// A warning from a file of format 1 or 2, which held its words alone.
    Unclassified,
}

/// Model files hold these words.
pub(crate) const FAULTS: [(&str, Fault); 16] = [
    ("divergence", Fault::Divergence),
    ("rule", Fault::Rule),
    ("sign", Fault::Sign),
    ("margin", Fault::Margin),
    ("correlation", Fault::Correlation),
    ("categories", Fault::Categories),
    ("memory", Fault::Memory),
    ("volatility", Fault::Volatility),
    ("cycle", Fault::Cycle),
    ("jumps", Fault::Jumps),
    ("trend", Fault::Trend),
    ("replay", Fault::Replay),
    ("gaps", Fault::Gaps),
    ("estimate", Fault::Estimate),
    ("target", Fault::Target),
    ("unclassified", Fault::Unclassified),
];

/// A change that may mend a fault. A finding's text names no option, since only the whole fit
/// knows which it accepts and which it has.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Remedy {
    /// Another kind, by its word in the option `model`.
    Model(&'static str),
    /// `rules=auto`.
    Rules,
    /// `within=observed`, with `model=empirical` if need be.
    ObservedRows,
    /// The data's own distributions, by `marginals=auto` or `noise=auto`.
    ObservedMarginals,
    /// `transform=log`.
    Logarithms,
    /// `missing=keep`, with `model=auto` if need be.
    KeepGaps,
    Period(Vec<f64>),
    /// Words about the kind's own options, such as "a smaller k". They are not for `model=auto`.
    Tuning(&'static str),
    MoreData,
}

#[derive(Clone, Debug)]
pub(crate) struct Finding {
    pub fault: Fault,
    pub text: Message,
    /// In units of a miss that a simulation would notice, as `checks::Measure::unit` has them.
    pub size: f64,
    /// The most apt first.
    pub remedies: Vec<Remedy>,
}

impl Finding {
    /// The size of a finding that is not measured: that of the least correlation worth a warning.
    const NOTABLE: f64 = 5.0;

    pub fn new(fault: Fault, text: impl Into<Message>) -> Self {
        Self { fault, text: text.into(), size: Self::NOTABLE, remedies: Vec::new() }
    }

    /// That two columns are hardly ever observed together.
    pub fn unpaired(pair: Message) -> Self {
        let text = message!(
            "{pair} are observed together fewer than {FEWEST_TOGETHER} times, so their dependence is a guess"
        );
        Self::new(Fault::Gaps, text)
    }

    /// That a share of a column is missing and lies on one `side` of all its `observed` values, if that
    /// is above 1%, and several times what lies beyond any sample.
    pub fn unseen_end(column: usize, share: f64, side: &str, observed: usize) -> Option<Self> {
        (share > f64::max(0.01, 6.0 / observed as f64)).then(|| {
            let text = message!(
                "about {:.0}% of column {} is missing and {side} all its observed values, so its marginal lacks that tail",
                100.0 * share,
                Col(column)
            );
            Self::new(Fault::Gaps, text)
        })
    }

    pub fn sized(self, size: f64) -> Self {
        Self { size, ..self }
    }

    pub fn mended_by(self, remedies: &[Remedy]) -> Self {
        Self { remedies: remedies.into(), ..self }
    }
}
