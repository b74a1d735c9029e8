//! The families. A new one is a file here and an entry in [`FAMILIES`].

mod clayton;
mod fgm;
mod frank;
mod gaussian;
mod gumbel;
pub(super) mod independent;
mod joe;
mod t;

use std::fmt;

use super::{Frame, Parametrisation};
use crate::support::error::{Result, ensure, error};
use crate::support::message::opt;

static FAMILIES: &[Family] = &[
    Family::GAUSSIAN,
    Family { name: "t", parametrisation: &t::FAMILY },
    Family { name: "clayton", parametrisation: &clayton::FAMILY },
    Family { name: "frank", parametrisation: &frank::FAMILY },
    Family { name: "gumbel", parametrisation: &gumbel::FAMILY },
    Family { name: "joe", parametrisation: &joe::FAMILY },
    Family { name: "fgm", parametrisation: &fgm::FAMILY },
    Family { name: "independent", parametrisation: &independent::FAMILY },
];

/// A family of copulas.
#[derive(Clone, Copy)]
pub struct Family {
    name: &'static str,
    pub(super) parametrisation: &'static dyn Parametrisation,
}

impl Family {
    /// The one that correlation matching and the fit of missing values are built on.
    pub(crate) const GAUSSIAN: Self = Self { name: "gaussian", parametrisation: &gaussian::FAMILY };

    /// Every family. Among equally good fits, `best` takes the earlier.
    pub fn all() -> &'static [Self] {
        FAMILIES
    }

    /// The family with this word in the option `model`, such as `clayton`.
    pub fn named(name: &str) -> Result<Self> {
        let found = FAMILIES.iter().find(|family| family.name.eq_ignore_ascii_case(name));
        found
            .copied()
            .ok_or_else(|| error!(Option, "'{name}' is none of the families {FAMILIES:?}"))
    }

    /// Whether it takes this option.
    pub(super) fn has(self, key: &str) -> bool {
        self.parametrisation.keys().contains(&key)
    }

    pub(super) fn check_frame(self, frame: Frame) -> Result<()> {
        ensure!(
            frame.window == 1 || frame.size() == 2 || self.parametrisation.takes_any_series(),
            Option,
            "a series of this family has one column and {}; {} takes any",
            opt!("window=2"),
            opt!("model=gaussian")
        );
        Ok(())
    }

    /// Its word in the option `model`.
    pub fn name(self) -> &'static str {
        self.name
    }
}

impl PartialEq for Family {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name
    }
}

impl fmt::Debug for Family {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name)
    }
}
