//! What the fit of a marginal found out, and its place in files.
//!
//! A model's fingerprint takes in the fields of format version 1: the warning of a misfit, and
//! the ranking of the plain laws, each fitted to the whole sample. The rest is added.

use std::sync::{Mutex, PoisonError};

use crate::support::codec::{Reader, Writer};
use crate::support::error::Result;
use crate::support::message::{Message, message};
use crate::support::ranking::Ranking;
use crate::support::watch;

#[derive(Default)]
pub struct Findings {
    /// How `best` chose it; else empty.
    pub ranking: Ranking,
    /// All that the user should know.
    pub warning: Option<Message>,
    plain: PlainRanking,
    misfit: Option<Message>,
}

type Work = Box<dyn Fn() -> Result<Ranking> + Send>;

/// The ranking of the plain laws. Only files and fingerprints need the losers' last digits, which
/// cost a large sample most of its time, so those are worked out when first written.
#[derive(Default)]
pub struct PlainRanking(Mutex<(Ranking, Option<(Work, usize)>)>);

impl From<Ranking> for PlainRanking {
    fn from(ranking: Ranking) -> Self {
        Self(Mutex::new((ranking, None)))
    }
}

impl PlainRanking {
    /// `work` holds `bytes` of memory until it has run.
    pub fn deferred(bytes: usize, work: impl Fn() -> Result<Ranking> + Send + 'static) -> Self {
        Self(Mutex::new((Ranking::default(), Some((Box::new(work), bytes)))))
    }

    fn get(&self) -> Result<Ranking> {
        let mut state = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((work, _)) = &state.1 {
            // Interrupted work may end early, and must not be kept.
            *state = (work().and_then(|ranking| watch::poll().map(|()| ranking))?, None);
        }
        Ok(state.0.clone())
    }
}

impl Findings {
    pub fn new(
        ranking: Ranking,
        plain: PlainRanking,
        misfit: Option<Message>,
        other: Option<Message>,
    ) -> Self {
        let warnings = misfit.iter().cloned().chain(other);
        let warning = warnings.reduce(|first, second| message!("{first}. Also, {second}"));
        Self { ranking, warning, plain, misfit }
    }

    /// Of a fit without a choice.
    pub fn warnings(misfit: Option<Message>, other: Option<Message>) -> Self {
        Self::new(Ranking::default(), PlainRanking::default(), misfit, other)
    }

    pub fn bytes(&self) -> usize {
        let state = self.plain.0.lock().unwrap_or_else(PoisonError::into_inner);
        state.1.as_ref().map_or(0, |work| work.1)
    }

    /// Whether both would be written alike.
    pub fn is_same(&self, other: &Self) -> Result<bool> {
        Ok((&self.ranking, &self.warning, &self.misfit, self.plain.get()?)
            == (&other.ranking, &other.warning, &other.misfit, other.plain.get()?))
    }

    pub fn write(&self, out: &mut Writer) -> Result<()> {
        self.plain.get()?.write(out)?;
        out.warning(&self.misfit)?;
        out.added(|out| {
            self.ranking.write(out)?;
            out.text(&self.warning.as_ref().map(Message::plain).unwrap_or_default())
        })
    }

    pub fn read(input: &mut Reader) -> Result<Self> {
        let (plain, misfit) = (Ranking::read(input)?, input.warning()?);
        let (ranking, warning) = match input.version {
            ..2 => (plain.clone(), misfit.clone()),
            _ => (
                Ranking::read(input)?,
                Some(input.text()?)
                    .filter(|text| !text.is_empty())
                    .map(|text| Message::from_prose(&text)),
            ),
        };
        Ok(Self { ranking, warning, plain: plain.into(), misfit })
    }
}
