//! Checkpoints: as they come, and again with the envelope and the model's identity made right. Each
//! is put to every model, so a found input keeps its meaning as the recipes grow.

use std::sync::LazyLock;

use copula::Stream;

use super::envelope::{HEADER, resealed, version};
use super::exercise::{self, accepted};
use super::recipes::{MODELS, STREAMS};

/// The bytes of a model's identity, and of the fingerprint that formats 1 and 2 have instead.
const IDENTITY: usize = 40;
const FINGERPRINT: usize = 8;

/// For each model, the header and the identity that its checkpoints start with.
static STARTS: LazyLock<Vec<Vec<u8>>> = LazyLock::new(|| {
    let checkpoint = |model| exercise::start(model, "").unwrap().to_bytes().unwrap();
    MODELS.iter().map(|model| checkpoint(model)[..HEADER + IDENTITY].to_vec()).collect()
});

pub fn run(input: &[u8]) {
    for (model, start) in MODELS.iter().zip(STARTS.iter()) {
        let plain = accepted(Stream::from_bytes(model, input));
        let skipped = HEADER + if version(input, start) < 3 { FINGERPRINT } else { IDENTITY };
        let behind = accepted(Stream::from_bytes(model, &resealed(input, skipped, start)));
        assert!(plain.is_none() || behind.is_some(), "resealing spoilt a sound checkpoint");
        behind.into_iter().for_each(exercise::stream);
    }
}

pub fn seeds() -> Vec<Vec<u8>> {
    let mut seeds = Vec::new();
    for model in MODELS.iter() {
        for mut stream in STREAMS.iter().filter_map(|options| exercise::start(model, options)) {
            // A series may end sooner, or at once.
            exercise::draw(&mut stream, 300).or_else(|| exercise::draw(&mut stream, 2));
            seeds.push(stream.to_bytes().unwrap());
        }
    }
    seeds
}
