//! How the candidates of a choice fared.

use std::fmt;

use super::codec::{Reader, Writer};
use super::error::{Result, ensure, error};
use super::text::short;

/// Names with their scores, least and best first.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Ranking {
    criterion: String,
    pub places: Vec<(String, f64)>,
}

impl Ranking {
    /// The candidate with the least score. One that does not suit the data is left out; if none
    /// does, the first one's error is returned.
    pub fn choose<T>(criterion: &str, fits: Vec<(&str, Result<(T, f64)>)>) -> Result<(T, Self)> {
        let (mut scored, mut failure) = (Vec::new(), None);
        for (index, (name, fit)) in fits.into_iter().enumerate() {
            match fit {
                Ok((fitted, score)) if score.is_finite() => {
                    scored.push((score, index, name, fitted))
                }
                Ok(_) => {}
                Err(error) if error.is_fatal() => return Err(error),
                Err(error) => _ = failure.get_or_insert(error),
            }
        }
        scored.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
        let places = scored.iter().map(|place| (place.2.into(), place.0)).collect();
        match scored.into_iter().next() {
            Some((.., best)) => Ok((best, Self { criterion: criterion.into(), places })),
            None => Err(failure.unwrap_or_else(|| error!(Data, "no candidate suits the data"))),
        }
    }

    pub fn write(&self, out: &mut Writer) -> Result<()> {
        out.word(&self.criterion)?;
        out.f64s(&self.places.iter().map(|place| place.1).collect::<Vec<_>>())?;
        self.places.iter().try_for_each(|place| out.word(&place.0))
    }

    pub fn read(input: &mut Reader) -> Result<Self> {
        let (criterion, scores) = (input.word()?.into(), input.f64s()?);
        ensure!(scores.len() <= 64, Format, "a ranking is too long");
        let places = scores.into_iter().map(|score| Ok((input.word()?.into(), score)));
        Ok(Self { criterion, places: places.collect::<Result<_>>()? })
    }
}

impl fmt::Display for Ranking {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let places = self.places.iter().map(|(name, score)| format!("{name} {}", short(*score)));
        write!(f, "by {}: {}", self.criterion, places.collect::<Vec<_>>().join(", "))
    }
}
