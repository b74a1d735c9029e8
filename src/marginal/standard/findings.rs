//! What the fit of a marginal found out.

use crate::support::codec::{Reader, Writer};
use crate::support::error::Result;
use crate::support::message::Message;
use crate::support::ranking::Ranking;

#[derive(Default, PartialEq)]
pub struct Findings {
    /// How `best` chose it; else empty.
    pub ranking: Ranking,
    /// All that the user should know.
    pub warning: Option<Message>,
}

impl Findings {
    /// Of a fit without a choice.
    pub fn warning(warning: Option<Message>) -> Self {
        Self { warning, ..Self::default() }
    }

    pub fn write(&self, out: &mut Writer) -> Result<()> {
        out.remark(|out| self.ranking.write(out).and_then(|()| out.warning(&self.warning)))
    }

    pub fn read(input: &mut Reader) -> Result<Self> {
        Ok(Self { ranking: Ranking::read(input)?, warning: input.warning()? })
    }
}
