//! Which of a finding's remedies a fit can take. Advice names only options that the fit accepts and
//! does not have.

use crate::interface::{Finding, Kind, Notes, Remedy};
use crate::kinds::periodic::Clock;
use crate::kinds::{Compat, FitKind, Transform, Within};
use crate::marginal::MarginalSpec;
use crate::options::{FitOptions, Missing};
use crate::series::clock::Periods;
use crate::support::error::Result;
use crate::support::matrix::Matrix;
use crate::support::message::{message, opt};
use crate::support::ranking::Ranking;

/// Periods closer than this share are the same one.
const SAME_PERIOD: f64 = 0.01;

/// A finished fit, with all the data that it was given.
pub struct Adviser<'a> {
    pub options: &'a FitOptions,
    pub data: Matrix<'a>,
    pub kind: &'a dyn Kind,
}

impl Adviser<'_> {
    /// Puts each finding's advice into its text.
    pub fn advise(&self, notes: &mut Notes) -> Result<()> {
        for Finding { text, remedies, .. } in &mut notes.findings {
            let (mut offers, mut was_tried) = (Vec::new(), false);
            for remedy in std::mem::take(remedies) {
                was_tried |= remedy == Remedy::Model("auto") && self.is_auto();
                offers.extend(self.offer(&remedy, &notes.ranking)?);
            }
            if !offers.is_empty() {
                *text = message!(
                    "{text}; use {}",
                    offers.join(", or ").replacen(", or", " or", usize::from(offers.len() == 2))
                );
            } else if was_tried {
                *text = message!("{text}; no model that was tried did better over all");
            }
        }
        Ok(())
    }

    fn is_auto(&self) -> bool {
        matches!(self.options.model, FitKind::Auto(_))
    }

    fn offer(&self, remedy: &Remedy, tried: &Ranking) -> Result<Option<String>> {
        let spelled =
            |options: Option<String>| options.map(|options| opt!("{options}").to_string());
        let (options, model) = (self.options, &self.options.model);
        Ok(match remedy {
            Remedy::MoreData => Some("more data".into()),
            Remedy::Tuning(words) => (!self.is_auto()).then(|| (*words).into()),
            Remedy::Model(word) => {
                let is_named = |place: &(String, f64)| place.0.split(' ').next() == Some(word);
                let is_had = match *word {
                    "auto" => self.is_auto(),
                    _ => self.kind.name() == *word || tried.places.iter().any(is_named),
                };
                spelled(self.switch(word, "", options.missing).filter(|_| !is_had))
            }
            Remedy::Rules => {
                let specs = options.marginals();
                let is_open = specs.is_empty() || specs.contains(&MarginalSpec::Auto);
                spelled((is_open && !options.keeps_rules()).then(|| "rules=auto".into()))
            }
            Remedy::ObservedRows => spelled(match model {
                FitKind::Empirical(own) => {
                    let is_open = own.within == Within::Uniform && own.compat == Compat::None;
                    (is_open && self.periods().is_empty()).then(|| "within=observed".into())
                }
                _ if self.periods().is_empty() => {
                    self.switch("empirical", " within=observed", options.missing)
                }
                _ => None,
            }),
            Remedy::ObservedMarginals => {
                let is_chosen =
                    |specs: &[MarginalSpec]| specs.iter().any(|spec| *spec != MarginalSpec::Auto);
                spelled(match model {
                    FitKind::Ngar(own) => is_chosen(&own.noise).then(|| "noise=auto".into()),
                    _ => is_chosen(&options.marginals()).then(|| "marginals=auto".into()),
                })
            }
            Remedy::Logarithms => {
                let is_open =
                    matches!(model, FitKind::Ngar(own) if own.transform == Transform::None);
                let suits = options.period.is_empty() && self.data.find(|x| x <= 0.0).is_none();
                spelled((is_open && suits).then(|| "transform=log".into()))
            }
            Remedy::KeepGaps if options.missing == Missing::Keep => None,
            Remedy::KeepGaps if model.keeps_missing() => spelled(Some("missing=keep".into())),
            Remedy::KeepGaps => spelled(self.switch("auto", " missing=keep", Missing::Keep)),
            Remedy::Period(found) => {
                let is_had =
                    |a: &f64| self.periods().iter().any(|b| (a / b - 1.0).abs() < SAME_PERIOD);
                let (periods, changed) =
                    (Periods::new(found)?, FitOptions { period: found.clone(), ..options.clone() });
                let suits = match Clock::new(self.data, periods) {
                    Err(error) if error.is_fatal() => return Err(error),
                    clock => clock.is_ok() && changed.check().is_ok(),
                };
                spelled((suits && !found.iter().all(is_had)).then(|| periods.to_string()))
            }
        })
    }

    /// Those that the model has, whether they were given or found.
    fn periods(&self) -> Vec<f64> {
        match self.kind.quantities().contains(&"period") {
            true => self.kind.quantity("period").unwrap_or_default(),
            false => Vec::new(),
        }
    }

    /// The options for another kind, if that takes the rest of this fit.
    fn switch(&self, word: &str, more: &str, missing: Missing) -> Option<String> {
        let window = if self.kind.window() > 1 { " window=2" } else { "" };
        let model = format!("model={word}{more}{window}").parse::<FitOptions>().ok()?.model;
        let suits = self.data.dim() <= model.most_columns();
        let changed = FitOptions { model, missing, ..self.options.clone() };
        // A kind that is a series by itself was fitted without a window, which the other one needs.
        let lacks_window =
            self.options.model.is_series_by_itself() && !changed.model.is_series_by_itself();
        let window = if lacks_window { window } else { "" };
        (suits && changed.check().is_ok()).then(|| format!("model={word}{more}{window}"))
    }
}
