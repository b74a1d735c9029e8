//! The Farlie-Gumbel-Morgenstern copula: uv(1 + θ(1 − u)(1 − v)).

use crate::kinds::families::pair::{Bivariate, Pair};
use crate::kinds::families::theta::OneParameter;
use crate::numeric::level::Level;

pub static FAMILY: OneParameter = OneParameter {
    independence: 0.0,
    range: (-1.0, 1.0),
    range_beyond_pairs: None,
    rotates: false,
    has_edge: false,
    tau: |theta| theta / 4.5,
    copula: |_, theta, _| Box::new(Bivariate::new(Fgm(theta))),
};

struct Fgm(f64);

impl Fgm {
    /// Given u, the density of v is the line 1 + tilt·(1 − 2v).
    fn tilt(&self, u: Level) -> f64 {
        self.0 * (u.above() - u.below())
    }
}

impl Pair for Fgm {
    fn cdf(&self, u: Level, v: Level) -> f64 {
        u.below() * v.below() * (1.0 + self.0 * u.above() * v.above())
    }

    fn log_pdf(&self, u: Level, v: Level) -> f64 {
        libm::log1p(self.tilt(u) * (v.above() - v.below()))
    }

    fn hfunc(&self, u: Level, v: Level) -> Level {
        let tilt = self.tilt(u);
        Level::from_tails((
            v.below() * (1.0 + tilt * v.above()),
            v.above() * (1.0 - tilt * v.below()),
        ))
    }

    fn hinv(&self, u: Level, share: Level) -> Level {
        let root = |tilt: f64, p: f64| {
            2.0 * p / (1.0 + tilt + ((1.0 + tilt) * (1.0 + tilt) - 4.0 * tilt * p).max(0.0).sqrt())
        };
        Level::from_tails((root(self.tilt(u), share.below()), root(-self.tilt(u), share.above())))
    }
}
