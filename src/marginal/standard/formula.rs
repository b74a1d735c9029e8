//! A standard distribution as the options spell it: `gamma(2,1)`, `gamma`, `binomial(10,auto)`,
//! `mixture(0.3,normal(0,1),0.7,normal(5,1))` or `mixture(normal,normal)`.

use std::fmt;

use super::mixture::Mixture;
use crate::marginal::laws::{Continuous, Discrete, LAWS, Law, Make, Role};
use crate::support::codec::{Reader, Scale, Writer};
use crate::support::error::{Result, ensure, error};
use crate::support::memory;
use crate::support::suggest::did_you_mean;
use crate::support::syntax::Term;
use crate::support::text::short;

const MOST_PARTS: usize = 32;

/// A standard distribution or a mixture of continuous ones. Open parameters are fitted.
#[derive(Clone, Debug, PartialEq)]
pub struct Distribution {
    pub(super) parts: Vec<Part>,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Part {
    /// An index into [`LAWS`].
    law: usize,
    pub weight: Option<f64>,
    pub parameters: Vec<Option<f64>>,
}

/// A distribution whose parameters are all known.
pub(super) enum Member {
    Continuous(Box<dyn Continuous>),
    Discrete(Box<dyn Discrete>),
}

impl Part {
    pub fn law(&self) -> &'static Law {
        LAWS[self.law]
    }

    /// The unit of its locations: its scale, or else the distance from the first to the last.
    fn spread(&self) -> f64 {
        let with = |role: Role| {
            let all = self.law().parameters.iter().zip(&self.parameters);
            all.filter_map(move |(parameter, value)| value.filter(|_| parameter.1 == role))
        };
        let ends = with(Role::Location).next().zip(with(Role::Location).next_back());
        with(Role::Positive).next().or(ends.map(|(low, high)| high - low)).unwrap_or(1.0)
    }

    fn member(&self) -> Result<Member> {
        let law = self.law();
        let values: Vec<_> =
            self.parameters.iter().map(|value| value.unwrap_or(f64::NAN)).collect();
        law.parameters
            .iter()
            .zip(&values)
            .try_for_each(|(&(name, role), &x)| role.check(name, x))?;
        match law.make {
            Make::Continuous(make) => make(&values).map(Member::Continuous),
            Make::Discrete(make) => make(&values).map(Member::Discrete),
        }
    }

    /// The parameters, without defaults that need not be said.
    fn said(&self) -> &[Option<f64>] {
        let defaults = self.law().defaults;
        let (needed, optional) = self.parameters.split_at(self.parameters.len() - defaults.len());
        let usual = optional.iter().zip(defaults).all(|(value, &usual)| *value == Some(usual));
        if usual { needed } else { &self.parameters }
    }
}

/// A law with the names of its parameters.
fn signature(law: &Law) -> String {
    let names: Vec<_> = law.parameters.iter().map(|&(name, _)| name).collect();
    let (needed, optional) = names.split_at(names.len() - law.defaults.len());
    let optional =
        if optional.is_empty() { "".into() } else { format!("[,{}]", optional.join(",")) };
    format!("{}({}{optional})", law.name, needed.join(","))
}

impl Distribution {
    /// A law by name, such as `gamma`. `None` marks a parameter to fit; so does an empty list.
    pub fn new(name: &str, parameters: &[Option<f64>]) -> Result<Self> {
        let index = LAWS.iter().position(|law| law.name.eq_ignore_ascii_case(name));
        let index = index.ok_or_else(|| {
            let hint = did_you_mean(name, LAWS.iter().map(|law| law.name));
            error!(Option, "'{name}' is none of {}{hint}", Self::names())
        })?;
        let (law, count) = (LAWS[index], parameters.len());
        let needed = law.parameters.len() - law.defaults.len();
        let suits = [0, needed, law.parameters.len()].contains(&count)
            && parameters.iter().skip(needed).all(Option::is_some);
        ensure!(suits, Option, "{name} is written {}, or bare to be fitted", signature(law));
        let mut parameters = parameters.to_vec();
        if count <= needed {
            parameters.resize(needed, None);
            parameters.extend(law.defaults.iter().copied().map(Some));
        }
        for (&(name, role), value) in law.parameters.iter().zip(&parameters) {
            value.map_or(Ok(()), |x| role.check(name, x)).map_err(|e| e.at(signature(law)))?;
        }
        Ok(Self { parts: vec![Part { law: index, weight: Some(1.0), parameters }] })
    }

    /// A mixture of continuous laws. Either every weight is given, and they sum to 1, or all
    /// are fitted.
    pub fn mixture(parts: &[(Option<f64>, Self)]) -> Result<Self> {
        ensure!(
            (2..=MOST_PARTS).contains(&parts.len()),
            Option,
            "a mixture has 2 to {MOST_PARTS} parts"
        );
        let plain = parts.iter().all(|(_, part)| part.parts.len() == 1 && !part.is_discrete());
        ensure!(plain, Option, "the parts of a mixture must be continuous laws");
        let weights: Vec<_> = parts.iter().filter_map(|part| part.0).collect();
        let sum: f64 = weights.iter().sum();
        let complete = weights.len() == parts.len() && weights.iter().all(|&weight| weight > 0.0);
        ensure!(
            weights.is_empty() || complete && (sum - 1.0).abs() < 1e-3,
            Option,
            "give every part of a mixture a weight above 0, or none, and let them sum to 1, not {sum:?}"
        );
        let part = |(weight, one): &(_, Self)| Part { weight: *weight, ..one.parts[0].clone() };
        Ok(Self { parts: parts.iter().map(part).collect() })
    }

    /// All laws with their parameters, for messages.
    pub(crate) fn names() -> String {
        let laws: Vec<_> = LAWS.iter().map(|law| signature(law)).collect();
        laws.join(", ") + ", mixture(weight,law,weight,law,...)"
    }

    /// `None` if the term names neither a law nor a mixture.
    pub(crate) fn parse(term: &Term) -> Option<Result<Self>> {
        if term.is("mixture") {
            return Some(Self::parse_mixture(term));
        }
        LAWS.iter().any(|law| term.is(law.name)).then(|| Self::parse_law(term))
    }

    fn parse_law(term: &Term) -> Result<Self> {
        let number = |arg: &Term| (!arg.is_bare("auto")).then(|| arg.number()).transpose();
        Self::new(term.word, &memory::try_collect(term.args.iter().map(number))?)
    }

    fn parse_mixture(term: &Term) -> Result<Self> {
        let (mut parts, mut weight) = (Vec::new(), None);
        for arg in term.args.iter().take(2 * MOST_PARTS + 2) {
            match arg.number() {
                Ok(number) if weight.is_none() => weight = Some(number),
                _ => parts.push((weight.take(), Self::parse_law(arg)?)),
            }
        }
        ensure!(weight.is_none(), Option, "in a mixture each weight comes before its law");
        Self::mixture(&parts)
    }

    pub(super) fn is_discrete(&self) -> bool {
        matches!(self.parts[0].law().make, Make::Discrete(_))
    }

    /// The number of values left to fit.
    pub(crate) fn open(&self) -> usize {
        let weights = self.parts[1..].iter().filter(|part| part.weight.is_none()).count();
        weights
            + self.parts.iter().flat_map(|part| &part.parameters).filter(|p| p.is_none()).count()
    }

    /// The known numbers, in the order of the option.
    pub(super) fn numbers(&self) -> impl Iterator<Item = f64> {
        let weight = |part: &Part| part.weight.filter(|_| self.parts.len() > 1);
        self.parts
            .iter()
            .flat_map(move |p| weight(p).into_iter().chain(p.said().iter().flatten().copied()))
    }

    pub(super) fn member(&self) -> Result<Member> {
        if let [only] = &self.parts[..] {
            return only.member();
        }
        let parts = self.parts.iter().map(|part| match part.member()? {
            Member::Continuous(law) => Ok((part.weight.unwrap_or(f64::NAN), law)),
            Member::Discrete(_) => Err(error!(Internal, "a mixture has a discrete part")),
        });
        Ok(Member::Continuous(Box::new(Mixture::new(memory::try_collect(parts)?))))
    }

    pub(super) fn write(&self, out: &mut Writer) -> Result<()> {
        out.count(self.parts.len())?;
        self.parts.iter().try_for_each(|part| {
            out.word(part.law().name)?;
            let (weight, spread) = ((part.weight, Scale::Absolute(1.0)), part.spread());
            let scales = part.law().parameters.iter().map(|&(_, role)| match role {
                Role::Location => Scale::Absolute(spread),
                Role::Real | Role::Share => Scale::Absolute(1.0),
                // Beside a location and a scale, it only weighs the tails.
                Role::Shape if part.law().is_flexible() => Scale::Degrees,
                Role::Positive | Role::Shape => Scale::Relative,
                Role::Whole => Scale::Exact,
            });
            let numbers = [weight].into_iter().chain(part.parameters.iter().copied().zip(scales));
            let mut known = numbers.filter_map(|(number, scale)| Some((number?, scale)));
            out.count(known.clone().count())?;
            known.try_for_each(|(number, scale)| out.estimated(scale, |out| out.f64(number)))
        })
    }

    pub(super) fn read(input: &mut Reader) -> Result<Self> {
        let count = input.count()?.min(MOST_PARTS + 1);
        let parts = memory::try_collect((0..count).map(|_| {
            let (name, numbers) = (input.word()?, input.f64s()?);
            ensure!((2..16).contains(&numbers.len()), Format, "{name} lacks its parameters");
            let parameters: Vec<_> = numbers[1..].iter().copied().map(Some).collect();
            Ok((Some(numbers[0]), Self::new(name, &parameters)?))
        }))?;
        if let [(_, only)] = &parts[..] { Ok(only.clone()) } else { Self::mixture(&parts) }
    }
}

/// As the option spells it, with numbers to seven digits.
impl fmt::Display for Distribution {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let law = |part: &Part| {
            let said = part.said();
            let words: Vec<_> =
                said.iter().map(|value| value.map_or("auto".into(), short)).collect();
            match said.iter().any(Option::is_some) {
                true => format!("{}({})", part.law().name, words.join(",")),
                false => part.law().name.into(),
            }
        };
        let weighted = |part: &Part| part.weight.map_or("".into(), |w| short(w) + ",") + &law(part);
        match &self.parts[..] {
            [only] => f.write_str(&law(only)),
            parts => {
                write!(f, "mixture({})", parts.iter().map(weighted).collect::<Vec<_>>().join(","))
            }
        }
    }
}
