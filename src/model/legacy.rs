//! Formats 1 and 2. No other module knows how they differ from today's.
//!
//! An old model file is rewritten in today's format, and then read as any other. An old checkpoint
//! knows its model by a *fingerprint*: a hash of the fields of format 1, with rankings, warnings
//! and every last digit. One [`Walk`] over a kind's fields gives both.

use super::identity::hash;
use super::{Model, own_findings};
use crate::files::container::VERSION;
use crate::interface::{Fault, Finding, Kind, Notes};
use crate::kinds;
use crate::support::codec::{Reader, Writer};
use crate::support::error::{Result, ensure, error};
use crate::support::memory;
use crate::support::message::{Message, message};
use crate::support::names::Names;
use crate::support::ranking::Ranking;

/// The places of a family's ranking that a fingerprint holds.
const FIRST_FAMILIES: [&str; 7] =
    ["gaussian", "t", "clayton", "frank", "gumbel", "fgm", "independent"];
/// The places of a marginal's ranking that it does not.
const LATER_LAWS: [&str; 3] = ["student", "gev", "genpareto"];
const MOST_WARNINGS: usize = 64;
/// After format 1, `repair=nearest` took a faster way for a series of this many coordinates.
const QUICKLY_REPAIRED: usize = 64;

/// Whether a checkpoint was made for a model.
pub(crate) enum Match {
    Same,
    Other,
    /// It cannot be told, for this reason.
    Unknown(Message),
}

/// Reads the body of an old model file. The model keeps its fingerprint.
pub fn read(input: &mut Reader, version: u32) -> Result<Model> {
    let mut walk = Walk::new(input.rest, version);
    let ends_hashed = walk.kind()?;
    // The remaining fields are as today's, so the kind's own reader finds where they end.
    let rest = walk.input.rest;
    walk.today.raw(rest)?;
    let mut today = Reader { rest: &walk.today.bytes };
    let kind = kinds::read(&mut today)?;
    let (own, after) = rest.split_at(rest.len().saturating_sub(today.rest.len()));
    walk.hashed.raw(if ends_hashed { own } else { &[] })?;
    input.rest = after;

    let (mut notes, mut names) =
        (Notes { findings: own_findings(&*kind), ..Notes::default() }, Vec::new());
    let finding = |text: &str| Finding::new(Fault::Unclassified, Message::from_prose(text));
    notes.findings.extend((!walk.kinds_warning.is_empty()).then(|| finding(&walk.kinds_warning)));
    if version > 1 {
        notes.ranking = Ranking::read(input)?;
        let count = input.count()?;
        ensure!(count <= MOST_WARNINGS, Format, "it has {count} warnings");
        for _ in 0..count {
            notes.findings.push(finding(&input.text()?));
        }
        if !input.rest.is_empty() {
            let name = |_| memory::headroom().and_then(|()| input.text());
            names = memory::try_collect(kind.marginals().iter().map(name))?;
        }
    }
    let names = Names::new(&names, kind.marginals().len())?;
    let old_fingerprint = Some(hash(&walk.hashed.bytes));
    Ok(Model { old_fingerprint, ..Model::with_notes(kind, notes).named(names) })
}

/// Reads an old checkpoint's fingerprint, and holds it against a model.
pub fn compare(model: &Model, input: &mut Reader, version: u32) -> Result<Match> {
    let (own, is_certain) = match model.old_fingerprint {
        Some(own) => (Some(own), version > 1 || !is_quickly_repaired(model)),
        None => match fingerprint(&*model.kind) {
            Err(error) if error.is_fatal() => return Err(error),
            // `model=auto` may have chosen otherwise then.
            found if !model.notes.ranking.places.is_empty() => (found.ok().map(|f| f.0), false),
            Ok((own, is_certain)) => (Some(own), is_certain),
            // So it may have with too few rows for a ranking, and a kind of today's is what it chose.
            Err(_) => (None, false),
        },
    };
    Ok(match own == Some(input.u64()?) {
        true => Match::Same,
        false if is_certain => Match::Other,
        false => Match::Unknown(message!(
            "it has format {version}, which cannot tell this model from another of its shape; the values go on as they would have only if this is its model, made again. The model file that was saved with it is checked in full"
        )),
    })
}

fn is_quickly_repaired(model: &Model) -> bool {
    model.kind.name() == "norta" && model.window() > 1 && model.coordinates() >= QUICKLY_REPAIRED
}

/// The fingerprint of a model that no old file held, and whether an old release is certain to have
/// given it the same. A kind that is newer than those formats is an error.
fn fingerprint(kind: &dyn Kind) -> Result<(u64, bool)> {
    let (mut file, mut identity) = (Writer::default(), Writer::for_identity());
    kind.write(&mut file).and_then(|()| kind.write(&mut identity))?;
    let mut walk = Walk::new(&file.bytes, VERSION);
    if walk.kind()? {
        walk.hashed.raw(walk.input.rest)?;
    }
    // A number of twelve digits or fewer was given, not computed, and so has kept its bits.
    let is_given = |x: f64| format!("{x:.11e}").parse() == Ok(x);
    let is_certain = !walk.has_remarks && identity.estimates().iter().all(|x| is_given(x.0));
    Ok((hash(&walk.hashed.bytes), is_certain))
}

/// Goes through a kind's fields in any format, as far as the formats differ.
struct Walk<'a> {
    input: Reader<'a>,
    version: u32,
    /// The fields so far in today's format, and as a fingerprint holds them.
    today: Writer,
    hashed: Writer,
    /// Whether `hashed` has scores or prose, which change from release to release.
    has_remarks: bool,
    kinds_warning: String,
}

impl<'a> Walk<'a> {
    fn new(rest: &'a [u8], version: u32) -> Self {
        let (today, hashed) = (Writer::default(), Writer::default());
        Self {
            input: Reader { rest },
            version,
            today,
            hashed,
            has_remarks: false,
            kinds_warning: String::new(),
        }
    }

    /// A field that all formats and the fingerprint have alike.
    fn field<T>(&mut self, read: fn(&mut Reader<'a>) -> Result<T>) -> Result<T> {
        let start = self.input.rest;
        let value = read(&mut self.input)?;
        let bytes = &start[..start.len() - self.input.rest.len()];
        self.today.raw(bytes).and_then(|()| self.hashed.raw(bytes)).map(|()| value)
    }

    /// Such fields, a letter each: a count, a word, an array of f64, or one of u32.
    fn fields(&mut self, letters: &str) -> Result<()> {
        letters.chars().try_for_each(|letter| match letter {
            'c' => self.field(Reader::u64).map(drop),
            'w' => self.field(Reader::word).map(drop),
            'f' => self.field(Reader::f64s).map(drop),
            _ => self.field(Reader::u32s).map(drop),
        })
    }

    /// A flag or an array's length that came with format 2, and that no fingerprint holds.
    fn added(&mut self) -> Result<()> {
        self.today.u64(if self.version == 1 { 0 } else { self.input.u64()? })
    }

    /// Returns whether the fingerprint holds the kind's remaining fields.
    fn kind(&mut self) -> Result<bool> {
        let mut tag = self.field(Reader::word)?;
        if tag == "periodic" {
            self.fields("fu")?;
            (0..self.marginals()?).try_for_each(|_| self.fields("uu"))?;
            self.fields("cf")?;
            tag = self.field(Reader::word)?;
        }
        match tag {
            "empirical" => return self.empirical(),
            "mixture" | "brownian" | "tes" | "multiscale" => return self.marginals().map(|_| true),
            "bmap" => return Ok(true),
            "family" => self.family()?,
            "norta" | "cvine" => {
                self.family().and_then(|()| self.fields("ffc"))?;
                // What it attained is computed, even where its correlations are as given.
                self.has_remarks = true;
            }
            "ngar" => {
                self.fields("c").and_then(|()| self.marginals())?;
                self.fields("ffcff").and_then(|()| self.kinds_warning())?;
            }
            _ => return Err(error!(Format, "its kind '{tag}' is unknown to its format")),
        }
        self.added().map(|()| false)
    }

    fn empirical(&mut self) -> Result<bool> {
        self.fields("c")?;
        let dim = self.marginals()?;
        self.fields("uu")?;
        (0..dim).try_for_each(|_| self.fields("cfu").and_then(|()| self.added()))?;
        // The stretches between gaps are hashed only if there are any.
        let has_gaps = self.version > 1 && Reader { ..self.input }.count()? > 0;
        if has_gaps { self.fields("u") } else { self.added() }.map(|()| false)
    }

    fn family(&mut self) -> Result<()> {
        let name = self.field(Reader::word)?;
        self.fields("c").and_then(|()| self.marginals())?;
        self.fields(if ["gaussian", "t"].contains(&name) { "fff" } else { "ff" })?;
        let mut ranking = Ranking::read(&mut self.input)?;
        ranking.write(&mut self.today)?;
        self.has_remarks |= !ranking.places.is_empty();
        ranking.places.retain(|place| FIRST_FAMILIES.contains(&&*place.0));
        ranking.write(&mut self.hashed)?;
        self.kinds_warning()
    }

    /// Returns their number.
    fn marginals(&mut self) -> Result<usize> {
        let dim = self.field(Reader::count)?;
        for _ in 0..dim {
            match self.field(Reader::word)? {
                "none" => {}
                "step" | "linear" | "pwl" => self.fields("ff")?,
                "discrete" => self.fields("f")?,
                "tails" => self.fields("fcfcf")?,
                "standard" => {
                    (0..self.field(Reader::count)?).try_for_each(|_| self.fields("wf"))?;
                    self.findings()?;
                }
                word => {
                    return Err(error!(Format, "the marginal '{word}' is unknown to its format"));
                }
            }
        }
        Ok(dim)
    }

    /// A law's ranking and warning. Format 2 has them twice: first as format 1, then in full.
    fn findings(&mut self) -> Result<()> {
        if self.version == 2 {
            Ranking::read(&mut self.input)?.write(&mut self.hashed)?;
            self.hashed.word(self.input.word()?)?;
            Ranking::read(&mut self.input)?.write(&mut self.today)?;
            return self.today.warning(&Some(Message::from_prose(&self.input.text()?)));
        }
        let mut ranking = Ranking::read(&mut self.input)?;
        ranking.write(&mut self.today)?;
        self.has_remarks |= !ranking.places.is_empty();
        let is_later = |place: &(String, f64)| LATER_LAWS.contains(&&*place.0);
        if ranking.places.first().is_some_and(is_later) {
            ranking = Ranking::default();
        }
        ranking.places.retain(|place| !is_later(place));
        ranking.write(&mut self.hashed)?;
        self.warning()
    }

    /// The old formats hold a family's or an autoregression's warning among its fields, not its notes.
    fn kinds_warning(&mut self) -> Result<()> {
        self.kinds_warning =
            if self.version == VERSION { String::new() } else { self.input.text()? };
        self.hashed.word(&self.kinds_warning)
    }

    /// A marginal's. The old formats hold prose.
    fn warning(&mut self) -> Result<()> {
        let text = self.input.text()?;
        self.has_remarks |= !text.is_empty();
        if self.version == VERSION {
            return self.hashed.word(&Message::from(text).plain());
        }
        self.hashed.word(&text)?;
        self.today.warning(&Some(Message::from_prose(&text)))
    }
}
