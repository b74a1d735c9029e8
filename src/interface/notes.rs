//! What a fit found out about a model, beside the model itself.

use std::sync::Arc;

use super::finding::FAULTS;
use super::{Fault, Finding, Kind};
use crate::support::codec::{Reader, Writer};
use crate::support::error::{Result, ensure};
use crate::support::ranking::Ranking;
use crate::support::syntax::word_for;

/// Room for all of an old file's, and far more than a fit finds.
const MOST_WARNINGS: usize = 128;

/// Notes are saved with a model, but are no part of its identity: they change no value.
#[derive(Clone, Default)]
pub(crate) struct Notes {
    /// What `model=auto` tried; else empty.
    pub ranking: Ranking,
    /// What the user should know before trusting the output. A model has the worst first, each with
    /// its advice in its text.
    pub findings: Vec<Finding>,
}

impl Notes {
    pub fn write(&self, out: &mut Writer) -> Result<()> {
        self.ranking.write(out)?;
        out.count(self.findings.len())?;
        self.findings.iter().try_for_each(|finding| {
            out.word(word_for(&FAULTS, finding.fault))?;
            out.text(finding.text.stored())
        })
    }

    pub fn read(input: &mut Reader) -> Result<Self> {
        let (ranking, count) = (Ranking::read(input)?, input.count()?);
        ensure!(count <= MOST_WARNINGS, Format, "it has {count} warnings");
        let finding = |_| {
            let word = input.word()?;
            let fault = FAULTS.iter().find(|known| known.0 == word);
            Ok(Finding::new(fault.map_or(Fault::Unclassified, |known| known.1), input.text()?))
        };
        Ok(Self { ranking, findings: (0..count).map(finding).collect::<Result<_>>()? })
    }
}

/// The result of a fit.
pub(crate) struct Fitted {
    pub kind: Arc<dyn Kind>,
    pub notes: Notes,
}

impl Fitted {
    pub fn new(kind: impl Kind) -> Self {
        Self { kind: Arc::new(kind), notes: Notes::default() }
    }
}
