//! What a fit found out about a model, beside the model itself.

use std::sync::Arc;

use super::Kind;
use crate::support::codec::{Reader, Writer};
use crate::support::error::{Result, ensure};
use crate::support::message::Message;
use crate::support::ranking::Ranking;

const MOST_WARNINGS: usize = 64;

/// Notes are saved with a model, but are no part of its identity: they change no value.
#[derive(Clone, Default)]
pub(crate) struct Notes {
    /// What `model=auto` tried; else empty.
    pub ranking: Ranking,
    /// What the user should know before trusting the output, and the option that helps.
    pub warnings: Vec<Message>,
}

impl Notes {
    pub fn write(&self, out: &mut Writer) -> Result<()> {
        self.ranking.write(out)?;
        let warnings = &self.warnings[..self.warnings.len().min(MOST_WARNINGS)];
        out.count(warnings.len())?;
        warnings.iter().try_for_each(|warning| out.text(warning.stored()))
    }

    pub fn read(input: &mut Reader) -> Result<Self> {
        let (ranking, count) = (Ranking::read(input)?, input.count()?);
        ensure!(count <= MOST_WARNINGS, Format, "it has {count} warnings");
        Ok(Self {
            ranking,
            warnings: (0..count).map(|_| input.text().map(Message::from)).collect::<Result<_>>()?,
        })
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
