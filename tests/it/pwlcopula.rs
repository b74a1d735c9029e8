//! Against what pwlCopula itself wrote.

use std::fs;
use std::path::{Path, PathBuf};

use copula::{ErrorKind, Model, Result, Stream, Table};

use crate::common::*;
use crate::memory::measure;
use crate::oracle::assert_all_close;

struct Case {
    name: String,
    fitting: String,
    marginals: String,
    stream: u64,
}

fn cases() -> Vec<Case> {
    let case = |line: &str| {
        let cells: Vec<_> = line.split(',').collect();
        Case {
            name: cells[0].into(),
            fitting: format!("compat=pwlcopula k={} window={}", cells[1], cells[3]),
            marginals: format!("marginals={}", cells[5].replace(' ', ",")),
            stream: cells[4].parse().unwrap(),
        }
    };
    include_str!("../data/pwlcopula/cases.csv").lines().skip(1).map(case).collect()
}

impl Case {
    fn path(&self, extension: &str) -> PathBuf {
        format!("{}/tests/data/pwlcopula/{}.{extension}", env!("CARGO_MANIFEST_DIR"), self.name)
            .into()
    }

    fn table(&self, extension: &str) -> Table {
        Table::read(self.path(extension), &Default::default()).unwrap()
    }

    fn fit(&self) -> Model {
        let options = format!("{} {}", self.fitting, self.marginals);
        Model::fit(self.table("txt").matrix(), &options.parse().unwrap()).unwrap()
    }

    fn import(&self, cop: &Path, emp: &Path) -> Result<Model> {
        Model::pwl_import(cop, emp, &self.marginals.parse()?)
    }

    /// Asserts that the model gives the `.gen` file, to `tolerance` of each column's range.
    #[track_caller]
    fn assert_reproduced(&self, model: &Model, tolerance: f64) {
        let (expected, dim) = (self.table("gen"), model.dim());
        let found =
            draw(&mut stream(model, self.stream, "engine=pwlcopula"), expected.matrix().rows());
        for c in 0..dim {
            let values = sorted(&column(self.table("txt").values(), dim, c));
            let range = values[values.len() - 1] - values[0];
            assert_all_close(
                &column(&found, dim, c),
                &column(expected.values(), dim, c),
                tolerance * range,
            );
        }
    }
}

fn numbers(path: &Path) -> Vec<f64> {
    fs::read_to_string(path).unwrap().split_whitespace().map(|word| word.parse().unwrap()).collect()
}

#[test]
fn fits_reproduce_the_original() {
    assert_eq!(cases().len(), 4);
    cases().iter().for_each(|case| case.assert_reproduced(&case.fit(), 1e-12));
}

#[test]
fn all_128_streams_are_lehmers() {
    let model = fit(&[0.0], 1, "marginals=none");
    let modulus = (1u64 << 31) - 1;
    let leap = (0..1 << 24).fold(1, |y, _| y * 16807 % modulus);
    let mut start = 1;
    for number in 1..=128 {
        let expected = [start * 16807 % modulus, start * 16807 % modulus * 16807 % modulus];
        assert_eq!(
            draw(&mut stream(&model, number, "engine=pwlcopula"), 2),
            expected.map(|y| y as f64 / modulus as f64)
        );
        start = start * leap % modulus;
    }
    for (seed, id) in [(0, 0), (129, 0), (1, 1)] {
        let result = Stream::new(&model, seed, id, &"engine=pwlcopula".parse().unwrap());
        assert_error(result, ErrorKind::Argument, "from 1 to 128");
    }
}

#[test]
fn a_replication_goes_on_with_the_uniforms_and_draws_a_new_window() {
    let model = cases()[2].fit();
    let uniforms = draw(&mut stream(&fit(&[0.0], 1, "marginals=none"), 9, "engine=pwlcopula"), 400);
    let mut series = stream(&model, 9, "engine=pwlcopula");
    draw(&mut series, 300);
    series.reset(None).unwrap();
    assert_eq!(draw(&mut series, 1), transform(&model, &uniforms[302..305])[2..]);
    crate::streams::assert_invariant(&model, "engine=pwlcopula");
}

#[test]
fn truncation_is_the_originals() {
    let data = noise(1, 25);
    for (options, rows) in
        [("k=4", 24.0), ("k=4 n_by_k=5", 20.0), ("k=4 n_by_k=9", 24.0), ("k=40", 25.0)]
    {
        assert_eq!(
            fit(&data, 1, &format!("compat=pwlcopula {options}")).get("rows").unwrap(),
            [rows]
        );
    }
    assert_error(try_fit(&data, 1, "compat=pwlcopula"), ErrorKind::Option, "k=100");
    assert_error(try_fit(&data, 1, "n_by_k=2"), ErrorKind::Option, "needs compat");
}

#[test]
fn pairs_open_in_every_spelling() {
    let folder = tempfile::tempdir().unwrap();
    for case in cases() {
        case.assert_reproduced(&case.import(&case.path("cop"), &case.path("emp")).unwrap(), 1e-8);
        for (exponent_width, line_end) in [(3, "\n"), (4, "\r\n")] {
            let spell = |word: &str| {
                let text = format!("{:.7e}", word.parse::<f64>().unwrap());
                let (digits, exponent) = text.split_once('e').unwrap();
                format!("{digits:>12}e{:+0exponent_width$}", exponent.parse::<i32>().unwrap())
            };
            let [cop, emp] = ["cop", "emp"].map(|extension| {
                let line =
                    |line: &str| line.split_whitespace().map(spell).collect::<String>() + line_end;
                let text: String =
                    fs::read_to_string(case.path(extension)).unwrap().lines().map(line).collect();
                fs::write(folder.path().join(extension), text).unwrap();
                folder.path().join(extension)
            });
            case.assert_reproduced(&case.import(&cop, &emp).unwrap(), 1e-7);
        }
    }
}

/// What a reader that hashes prefixes as the original does finds in a `.cop`: every prefix that
/// can be reached, followed by each entry's cell, f and s.
fn as_the_original_reads(path: &Path) -> Vec<f64> {
    let all = numbers(path);
    let [k, d, n, ms] = [0, 1, 2, 3].map(|i| all[i] as usize);
    let m = ms + n;
    let mut rest = &all[5..];
    let [tuples, next, begin, index, f, s] = [m * d, m, m, n, n, n]
        .map(|len| rest.split_off(..(d - 1) * len).unwrap().chunks(len).collect::<Vec<_>>());
    assert!(rest.is_empty());
    let (mut found, mut prefixes) =
        (all[..5].to_vec(), Vec::from_iter((1..=k).map(|cell| vec![cell as f64])));
    while let Some(prefix) = prefixes.pop() {
        let level = prefix.len() - 1;
        let x =
            prefix.iter().fold(0.0, |sigma, cell| (sigma + cell) / k as f64) * (5f64.sqrt() * 16.0);
        let mut slot = (ms as f64 * (x - x.floor())) as usize;
        while begin[level][slot] == 0.0
            || !tuples[level][slot * d..].starts_with(&[&prefix[..], &[-1.0]].concat())
        {
            slot = (next[level][slot] as usize).checked_sub(1).expect("the prefix is on its chain");
        }
        let start = begin[level][slot];
        let end =
            begin[level].iter().copied().filter(|&b| b > start).fold(n as f64 + 1.0, f64::min);
        for entry in
            (start as usize - 1..end as usize - 1).filter(|&entry| index[level][entry] > 0.0)
        {
            found.extend(prefix.iter().chain(&[
                index[level][entry],
                f[level][entry].ln(),
                s[level][entry].ln(),
            ]));
            prefixes
                .extend((level + 2 < d).then(|| [&prefix[..], &[index[level][entry]]].concat()));
        }
    }
    found
}

#[test]
fn exports_read_like_the_originals_files() {
    let folder = tempfile::tempdir().unwrap();
    let (cop, emp) = (folder.path().join("a.cop"), folder.path().join("a.emp"));
    for case in cases() {
        for model in [case.import(&case.path("cop"), &case.path("emp")).unwrap(), case.fit()] {
            model.pwl_export(&cop, &emp).unwrap();
            assert_all_close(
                &as_the_original_reads(&cop),
                &as_the_original_reads(&case.path("cop")),
                1e-8,
            );
            assert_all_close(&numbers(&emp), &numbers(&case.path("emp")), 1e-8);
        }
        case.assert_reproduced(&case.import(&cop, &emp).unwrap(), 1e-12);
    }
}

#[test]
fn large_and_small_pairs_round_trip_in_little_memory() {
    let folder = tempfile::tempdir().unwrap();
    let (cop, emp) = (folder.path().join("a.cop"), folder.path().join("a.emp"));
    for (dim, options) in [(1, "k=10"), (1, "k=1 window=2"), (2, "k=2 window=3"), (100, "k=100")] {
        let model = fit(&noise(1, 200 * dim), dim, &format!("{options} marginals=pwl"));
        model.pwl_export(&cop, &emp).unwrap();
        let (back, _, peak) =
            measure(|| Model::pwl_import(&cop, &emp, &Default::default()).unwrap());
        let [found, expected] =
            [&back, &model].map(|model| draw(&mut stream(model, 3, "engine=pwlcopula"), 300));
        assert_eq!(found, expected);
        // At D = 100 the file has 3 million numbers.
        assert!(peak < 1_000_000, "{peak} bytes");
    }
}

#[test]
fn a_model_that_the_files_cannot_hold_is_refused() {
    let folder = tempfile::tempdir().unwrap();
    let data = noise(1, 24);
    for (model, words) in [
        (fit(&data, 2, "k=5"), "does not divide 12"),
        (fit(&data, 2, "k=3,4"), "column 2"),
        (fit(&faithful(), 2, "k=4"), "ties"),
        (fit(&data, 2, "k=3 within=observed"), "within=observed"),
        (fit(&data, 2, "k=3 marginals=none"), "marginals=none"),
        (fit(&data, 2, "k=3 marginals=pwl(0)"), "marginals=pwl(0.0)"),
        (fit(&noise(1, 103_000), 103, "k=1000"), "1000^103 overflows"),
    ] {
        assert_error(
            model.pwl_export(folder.path().join("c"), folder.path().join("e")),
            ErrorKind::Unsupported,
            words,
        );
    }
    let result =
        fit(&data, 2, "k=3").pwl_export(folder.path().join("c"), folder.path().join("no/e"));
    assert_error(result, ErrorKind::Io, "no/e");
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 0);
}

#[test]
fn damaged_pairs_are_refused() {
    let (folder, cases) = (tempfile::tempdir().unwrap(), cases());
    let (case, path) = (&cases[2], folder.path().join("bad.cop"));
    let good = numbers(&case.path("cop"));
    let changed =
        |index: usize, value: f64| [&good[..index], &[value], &good[index + 1..]].concat();
    let last_index = good.len() - 5 * 120;
    for (values, words) in [
        (good[..900].to_vec(), "bad.cop: it is truncated: it ends after 900 numbers"),
        ([&good[..], &[0.0]].concat(), "goes on after"),
        (changed(0, 7.0), "K = 7 does not divide"),
        (changed(1, 2.5), "item 2 is 2.5"),
        (changed(2, 2e9), "logistic.emp: it is truncated"),
        (changed(3, 2e9), "truncated"),
        (changed(last_index, 9.0), "from 0 to 8"),
        (changed(last_index, good[last_index] % 8.0 + 1.0), "circular series"),
        (changed(last_index + 240, 1.0), "densit"),
    ] {
        fs::write(&path, values.iter().map(|value| format!("{value} ")).collect::<String>())
            .unwrap();
        assert_error(case.import(&path, &case.path("emp")), ErrorKind::Format, words);
    }
    assert_error(
        case.import(&case.path("cop"), &cases[0].path("emp")),
        ErrorKind::Format,
        "weibull.emp: it goes on",
    );
    assert_error(
        case.import(&case.path("emp"), &case.path("cop")),
        ErrorKind::Format,
        "not the start of a .cop",
    );
}
