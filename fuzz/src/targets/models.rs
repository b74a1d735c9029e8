//! Model files: as they come, and again with the envelope made right.

use std::sync::LazyLock;

use copula::Model;

use super::envelope::{HEADER, resealed};
use super::exercise::{self, accepted};
use super::recipes::MODELS;

static FILE: LazyLock<Vec<u8>> = LazyLock::new(|| MODELS[0].to_bytes().unwrap());

pub fn run(input: &[u8]) {
    let plain = accepted(Model::from_bytes(input));
    let behind = accepted(Model::from_bytes(&resealed(input, &FILE[..HEADER])));
    assert!(plain.is_none() || behind.is_some(), "resealing spoilt a sound file");
    behind.inspect(exercise::model);
}

pub fn seeds() -> Vec<Vec<u8>> {
    MODELS.iter().map(|model| model.to_bytes().unwrap()).collect()
}
