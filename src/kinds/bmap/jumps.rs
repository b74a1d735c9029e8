//! Where each state's next jump leads, by Walker's alias method (1977).

use super::rates::Rates;
use crate::support::error::Result;
use crate::support::memory;

#[derive(Clone, Copy)]
pub struct Jump {
    /// The new state's first slot.
    pub first: u32,
    pub state: u16,
    pub class: u16,
}

/// It gives its first jump with the probability `threshold` / 2⁶⁴.
#[derive(Clone, Copy)]
struct Slot {
    threshold: u64,
    jumps: [Jump; 2],
}

pub struct Jumps {
    /// Each state has 2 to this power slots.
    power: u32,
    slots: Vec<Slot>,
}

impl Jumps {
    pub fn new(rates: &Rates) -> Result<Self> {
        let n = rates.states;
        let possible = |from: usize| {
            let all =
                (0..=rates.classes()).flat_map(move |class| (0..n).map(move |to| (class, to)));
            all.map(move |(class, to)| (class, to, rates.matrix(class)[from * n + to]))
                .filter(|j| j.2 > 0.0)
        };
        let width =
            (0..n).fold(2, |most, from| possible(from).count().max(most)).next_power_of_two();
        let (mut slots, mut masses) =
            (memory::reserve::<Slot>(n * width)?, memory::reserve(width)?);
        for (from, total) in rates.totals()?.into_iter().enumerate() {
            masses.clear();
            for (class, to, rate) in possible(from) {
                let jump =
                    Jump { first: (to * width) as u32, state: to as u16, class: class as u16 };
                slots.push(Slot { threshold: u64::MAX, jumps: [jump; 2] });
                masses.push(rate / total * width as f64);
            }
            slots.resize((from + 1) * width, slots[from * width]);
            masses.resize(width, 0.0);
            level(&mut slots[from * width..], &mut masses)?;
        }
        Ok(Self { power: width.ilog2(), slots })
    }

    /// A jump that ends in a state.
    pub fn to(&self, state: usize, class: usize) -> Jump {
        Jump { first: (state as u32) << self.power, state: state as u16, class: class as u16 }
    }

    /// The jump after `last`, from 64 random bits.
    #[inline(always)]
    pub fn after(&self, last: Jump, bits: u64) -> Jump {
        let slot = &self.slots[last.first as usize + (bits >> (64 - self.power)) as usize];
        slot.jumps[usize::from(bits << self.power >= slot.threshold)]
    }
}

/// Vose's method: each slot whose mass is below 1 is filled up from one above.
fn level(slots: &mut [Slot], masses: &mut [f64]) -> Result<()> {
    let (mut small, mut large) = (memory::reserve(slots.len())?, memory::reserve(slots.len())?);
    (0..slots.len()).for_each(|at| if masses[at] < 1.0 { small.push(at) } else { large.push(at) });
    while let Some(&giver) = large.last()
        && let Some(taker) = small.pop()
    {
        slots[taker].threshold = (masses[taker] * u64::MAX as f64) as u64;
        slots[taker].jumps[1] = slots[giver].jumps[0];
        masses[giver] = (masses[giver] - 1.0) + masses[taker];
        if masses[giver] < 1.0 {
            small.extend(large.pop());
        }
    }
    Ok(())
}
