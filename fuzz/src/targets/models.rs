//! Model files: as they come, and again with the envelope made right.

use std::sync::LazyLock;

use copula::Model;

use super::envelope::{HEADER, VERSION, resealed, version};
use super::exercise::{self, accepted};
use super::recipes::MODELS;

static FILE: LazyLock<Vec<u8>> = LazyLock::new(|| MODELS[0].to_bytes().unwrap());

const OLD: [&[u8]; 4] = [
    include_bytes!("../../../tests/data/format-1/empirical-series.model"),
    include_bytes!("../../../tests/data/format-1/ngar-quadratic.model"),
    include_bytes!("../../../tests/data/format-2/names.model"),
    include_bytes!("../../../tests/data/format-2/periodic-empirical.model"),
];

pub fn run(input: &[u8]) {
    let plain = accepted(Model::from_bytes(input));
    let mut header = FILE[..HEADER].to_vec();
    header[VERSION] = version(input, &FILE);
    let behind = accepted(Model::from_bytes(&resealed(input, HEADER, &header)));
    assert!(plain.is_none() || behind.is_some(), "resealing spoilt a sound file");
    behind.inspect(exercise::model);
}

pub fn seeds() -> Vec<Vec<u8>> {
    MODELS.iter().map(|model| model.to_bytes().unwrap()).chain(OLD.map(Vec::from)).collect()
}
