//! pwlCopula's files: a line of options, the `.cop`, a `|`, and the `.emp`.

use std::fs;
use std::sync::LazyLock;

use copula::{ImportOptions, Layout, Matrix, Model};

use super::exercise::{self, accepted};
use super::input::{options_and_rest, split};
use super::recipes::{MODELS, sample};

/// The `.cop` and `.emp` of each recipe that has them, and of a single column.
pub static PAIRS: LazyLock<Vec<[Vec<u8>; 2]>> = LazyLock::new(|| {
    let column: Vec<_> = sample().column(0).take(4).collect();
    let narrow = [1, 2, 3].map(|window| {
        let options = format!("compat=pwlcopula k=2 window={window}").parse().unwrap();
        Model::fit(Matrix::new(&column, 1, Layout::RowMajor).unwrap(), &options).unwrap()
    });
    MODELS.iter().chain(&narrow).filter_map(export).collect()
});

pub fn import(cop: &[u8], emp: &[u8], options: &ImportOptions) -> Option<Model> {
    let folder = tempfile::tempdir().unwrap();
    let [cop_path, emp_path] = ["cop", "emp"].map(|name| folder.path().join(name));
    fs::write(&cop_path, cop).and(fs::write(&emp_path, emp)).unwrap();
    accepted(Model::pwl_import(cop_path, emp_path, options))
}

fn export(model: &Model) -> Option<[Vec<u8>; 2]> {
    let folder = tempfile::tempdir().unwrap();
    let paths = ["cop", "emp"].map(|name| folder.path().join(name));
    accepted(model.pwl_export(&paths[0], &paths[1]))?;
    Some(paths.map(|path| fs::read(path).unwrap()))
}

pub fn run(input: &[u8]) {
    let (options, files) = options_and_rest(input);
    let (options, (cop, emp)) = (options.parse().unwrap_or_default(), split(files, b'|'));
    let Some(model) = import(cop, emp, &options) else { return };
    exercise::model(&model);
    if let Some(pair) = export(&model) {
        let again = import(&pair[0], &pair[1], &options).expect("an exported pair opens");
        assert!(export(&again) == Some(pair), "a pair changes on its way in and out");
    }
}

pub fn seeds() -> Vec<Vec<u8>> {
    let options = ["\n", "marginals=step\n", "marginals=pwl(0)\n"].into_iter().cycle();
    let seed = |([cop, emp], options): (&[Vec<u8>; 2], &str)| {
        [options.as_bytes(), cop, b"|", emp].concat()
    };
    PAIRS.iter().zip(options).map(seed).collect()
}
