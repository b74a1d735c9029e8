//! Checkpoints: as they come, and again with the envelope and the model's hash made right. Each
//! is put to every model, so a found input keeps its meaning as the recipes grow.

use std::sync::LazyLock;

use copula::Stream;

use super::envelope::{HEADER, resealed};
use super::exercise::{self, accepted};
use super::recipes::{MODELS, STREAMS};

/// For each model, the header and the hash that its checkpoints start with.
static STARTS: LazyLock<Vec<Vec<u8>>> = LazyLock::new(|| {
    let checkpoint = |model| exercise::start(model, "").unwrap().to_bytes().unwrap();
    MODELS.iter().map(|model| checkpoint(model)[..HEADER + 8].to_vec()).collect()
});

pub fn run(input: &[u8]) {
    for (model, start) in MODELS.iter().zip(STARTS.iter()) {
        let plain = accepted(Stream::from_bytes(model, input));
        let behind = accepted(Stream::from_bytes(model, &resealed(input, start)));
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
