//! Model files and checkpoints.

use std::fs;
use std::path::{Path, PathBuf};

use copula::{ErrorKind, Layout, Model, Stream, Table};

use crate::common::*;
use crate::memory::survives_refusals;
use crate::oracle::assert_all_close;
use crate::streams::bits;

/// Asserts that the model, and a stream of it in mid-block, come back from bytes unchanged.
#[track_caller]
pub fn assert_round_trips(model: &Model, options: &str) {
    let bytes = model.to_bytes().unwrap();
    let loaded = Model::from_bytes(&bytes).unwrap();
    assert_eq!(loaded.to_bytes().unwrap(), bytes);
    assert_eq!(loaded.to_string(), model.to_string());
    for name in model.quantities().into_iter().filter(|&name| name != "bytes") {
        assert_eq!(format!("{:?}", loaded.get(name)), format!("{:?}", model.get(name)));
    }
    let mut original = stream(model, 3, options);
    assert_eq!(bits(&draw(&mut stream(&loaded, 3, options), 100)), bits(&draw(&mut original, 100)));
    for rows in [0, 156, 300] {
        draw(&mut original, rows);
        let mut resumed = Stream::from_bytes(&loaded, &original.to_bytes().unwrap()).unwrap();
        let go_on = |stream: &mut Stream| {
            [draw(stream, 7), stream.reset(None).map(|()| draw(stream, 270)).unwrap()]
                .map(|rows| bits(&rows))
        };
        assert_eq!(go_on(&mut resumed), go_on(&mut original));
    }
}

#[test]
fn every_option_survives() {
    for (fitting, drawing) in [
        ("", "draws=balanced threads=2"),
        ("window=3 marginals=linear(0,9),pwl(1)", ""),
        ("window=2 k=1,edges(60,61,200) within=observed", ""),
        ("k=3 within=observed marginals=none,step", ""),
        ("compat=pwlcopula k=10 window=2", "engine=pwlcopula"),
        ("compat=pwlcopula k=10 within=observed", "engine=pwlcopula"),
    ] {
        assert_round_trips(&fit(&faithful(), 2, fitting), drawing);
    }
    assert_round_trips(&fit(&noise(1, 100_000), 1, "k=2 window=2"), "");
}

#[test]
fn a_checkpoint_belongs_to_its_model() {
    let (model, other) = (fit(&faithful(), 2, "k=5"), fit(&faithful(), 2, "k=6"));
    let checkpoint = stream(&model, 1, "").to_bytes().unwrap();
    assert_error(Stream::from_bytes(&other, &checkpoint), ErrorKind::Format, "another model");
    assert_error(
        Model::from_bytes(&checkpoint),
        ErrorKind::Format,
        "it is a stream checkpoint, not a model",
    );
}

#[test]
fn damage_is_reported() {
    let bytes = fit(&noise(1, 20), 2, "window=2").to_bytes().unwrap();
    for len in 1..bytes.len() {
        assert_error(Model::from_bytes(&bytes[..len]), ErrorKind::Format, "truncated");
        let mut flipped = bytes.clone();
        flipped[len] ^= 0x10;
        assert_error(
            Model::from_bytes(&flipped),
            ErrorKind::Format,
            if len < 24 { "model" } else { "checksum" },
        );
    }
    assert_error(
        Model::from_bytes(&[&bytes[..], &[0]].concat()),
        ErrorKind::Format,
        "does not end",
    );
    assert_error(Model::from_bytes(b"x,y\n1,2\n"), ErrorKind::Format, "not a copulagen model");
    assert_error(
        Model::from_bytes(&[&bytes[..8], &[4], &bytes[9..]].concat()),
        ErrorKind::Format,
        "version 4, which is newer",
    );
    #[cfg(unix)]
    assert_error(Model::load("/dev/zero"), ErrorKind::Format, "/dev/zero: it is not");
    assert_error(Model::load("no/such.model"), ErrorKind::Io, "no/such.model: cannot open");
}

/// The bytes with their checksum made right again.
pub fn resealed(mut bytes: Vec<u8>) -> Vec<u8> {
    bytes.truncate(bytes.len() - 4);
    bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
    bytes
}

/// Every change of one byte to a few values, resealed.
fn forgeries(bytes: &[u8]) -> impl Iterator<Item = Vec<u8>> {
    let changes =
        (24..bytes.len() - 4).flat_map(|index| [0, 1, 0x40, 0x7f, 0xff].map(|byte| (index, byte)));
    changes.map(|(index, byte)| {
        let mut forged = bytes.to_vec();
        forged[index] = byte;
        resealed(forged)
    })
}

/// Asserts that a forged model or checkpoint is refused, or works without a panic.
pub fn assert_forgeries_are_harmless(model: &Model, options: &str) {
    let mut original = stream(model, 1, options);
    draw(&mut original, 5);
    let (model_bytes, checkpoint) = (model.to_bytes().unwrap(), original.to_bytes().unwrap());
    let models = forgeries(&model_bytes)
        .map(|bytes| Stream::new(&Model::from_bytes(&bytes)?, 1, 0, &options.parse()?));
    let mut refused = 0;
    for stream in
        models.chain(forgeries(&checkpoint).map(|bytes| Stream::from_bytes(model, &bytes)))
    {
        let Ok(mut stream) = stream.inspect_err(|_| refused += 1) else { continue };
        let mut out = vec![0.0; 300 * stream.model().dim()];
        if stream.sample(300, Layout::RowMajor, &mut out).is_ok() {
            let has_blanks = stream.model().quantities().contains(&"blanks");
            let is_valid = |value: &f64| value.is_finite() || has_blanks && value.is_nan();
            assert!(out.iter().all(is_valid), "{}", stream.model());
        }
    }
    assert!(refused > 50);
}

#[test]
fn a_right_checksum_earns_no_trust() {
    let data = noise(1, 12);
    assert_forgeries_are_harmless(
        &fit(&data, 2, "window=2 k=3,edges(0.5) marginals=linear(0,1),none"),
        "",
    );
    assert_forgeries_are_harmless(
        &fit(&data, 2, "window=2 k=2 within=observed"),
        "engine=pwlcopula",
    );
    assert_forgeries_are_harmless(&fit(&data, 2, "k=2 within=observed"), "draws=balanced");
}

#[cfg(unix)]
#[test]
fn saving_replaces_a_file_through_its_link() {
    let folder = tempfile::tempdir().unwrap();
    let (path, link) = (folder.path().join("módel"), folder.path().join("link"));
    let model = fit(&faithful(), 2, "");
    fs::write(&path, "old").unwrap();
    std::os::unix::fs::symlink(&path, &link).unwrap();
    model.save(&link).unwrap();
    assert_eq!(sample(&Model::load(&path).unwrap(), 9), sample(&model, 9));
    assert_error(model.save(&folder), ErrorKind::Io, "cannot write");
    #[cfg(target_os = "linux")]
    assert_error(model.save("/dev/full"), ErrorKind::Io, "No space");
    assert!(link.is_symlink() && fs::read_dir(&folder).unwrap().count() == 2);
}

#[test]
fn refused_memory_is_an_error() {
    let model = fit(&noise(1, 4000), 2, "window=2");
    survives_refusals(|| {
        let loaded = Model::from_bytes(&model.to_bytes()?)?;
        Stream::from_bytes(&loaded, &Stream::new(&loaded, 1, 0, &Default::default())?.to_bytes()?)
            .map(drop)
    });
}

pub fn fixtures(name: &str) -> PathBuf {
    Path::new(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/data")).join(name)
}

/// Asserts that `NAME.checkpoint` opens and goes on with the rows of `NAME.csv`. Returns whether
/// it warned.
#[track_caller]
fn assert_goes_on(model: &Model, name: &Path, tolerance: f64) -> bool {
    println!("{}", name.display());
    let checkpoint = fs::read(name.with_extension("checkpoint")).unwrap();
    let mut stream = Stream::from_bytes(model, &checkpoint).unwrap();
    let warned = stream.warning().is_some();
    let expected = Table::read(name.with_extension("csv"), &Default::default()).unwrap();
    assert_all_close(&draw(&mut stream, expected.matrix().rows()), expected.values(), tolerance);
    warned
}

#[test]
fn released_files_keep_opening() {
    for (folder, count) in [("format-1", 19), ("format-2", 17), ("format-3", 27)] {
        let paths = fs::read_dir(fixtures(folder)).unwrap().map(|entry| entry.unwrap().path());
        let models: Vec<_> =
            paths.filter(|path| path.extension().is_some_and(|e| e == "model")).collect();
        assert_eq!(models.len(), count, "a fixture is missing, or is new and must be counted here");
        for path in models {
            let model = Model::load(&path).unwrap();
            let saved_again = Model::from_bytes(&model.to_bytes().unwrap()).unwrap();
            assert_eq!(saved_again.to_string(), model.to_string());
            // The changelog lists the faster formula that moves this one's last digits.
            let tolerance = if path.ends_with("gumbel-series.model") { 1e-9 } else { 0.0 };
            assert!(!assert_goes_on(&model, &path, tolerance));
            assert!(!assert_goes_on(&saved_again, &path, tolerance));
        }
    }
}

#[test]
fn an_old_file_keeps_its_names_and_warnings() {
    let model = Model::load(fixtures("format-2/names.model")).unwrap();
    assert_eq!(model.names(), ["eruptions", "wait (µs)"]);
    let description = model.to_string();
    for words in [
        "column eruptions by AIC: uniform 682.9975, genpareto 684.9975",
        "standard errors: 0.02331407",
        "column eruptions: its fitted distribution function is off by up to 0.20",
        "missing=drop closed the series up",
        "columns eruptions and \"wait (µs)\" is 0.64",
    ] {
        assert!(description.contains(words), "{description}");
    }
}

#[test]
fn an_old_file_earns_no_trust() {
    for name in ["format-1/cvine", "format-2/norta-spearman"] {
        let bytes = fs::read(fixtures(name).with_extension("model")).unwrap();
        let models = forgeries(&bytes).map(|bytes| Model::from_bytes(&bytes));
        let refused = models.filter_map(Result::err);
        assert!(refused.inspect(|e| assert_eq!(e.kind(), ErrorKind::Format)).count() > 50);
    }
}

/// Rows of two numbers, and then a sum, a band, a column above the second, and two times on weekdays.
fn with_rules(values: &[f64]) -> Vec<f64> {
    let rows = values.chunks(2).enumerate().flat_map(|(index, row)| {
        let day = (7 * (index / 5) + 4 + index % 5) as f64;
        let start = 86_400.0 * day + 32_400.0 + 60.0 * (index * 37 % 400) as f64;
        let above = row[1].max(45.0 + (index * 13 % 50) as f64);
        [
            row[0],
            row[1],
            row[0] + row[1],
            f64::from(row[1] > 70.0),
            above,
            start,
            start + 60.0 * (index * 7 % 61) as f64,
        ]
    });
    rows.collect()
}

/// The models of tests/data/recipes.txt, each with its name and the word for how it keeps its bits.
fn recipes() -> impl Iterator<Item = (&'static str, Model, &'static str)> {
    include_str!("../data/recipes.txt").lines().map(|line| {
        let mut words = line.splitn(4, ' ');
        let [name, data, bits, options] = [(); 4].map(|()| words.next().unwrap_or_default());
        let mut values = faithful();
        let model = match data {
            "none" => create(2, options, &[]),
            "1,2" => fit(&values, 2, options),
            "ruled" => fit(&with_rules(&values), 7, options),
            "gaps" => {
                [7, 20, 21, 100, 101].into_iter().for_each(|index| values[index] = f64::NAN);
                fit(&values, 2, options)
            }
            number => fit(&column(&values, 2, number.parse::<usize>().unwrap() - 1), 1, options),
        };
        (name, model, bits)
    })
}

#[test]
fn checkpoints_of_format_2_open_with_a_model_made_anew() {
    for (name, model, bits) in recipes().filter(|recipe| recipe.2 != "new") {
        let keeps_its_bits = bits == "same";
        let tolerance = if keeps_its_bits { 1e-9 } else { 1e-4 };
        let warned = assert_goes_on(&model, &fixtures("format-2-refitted").join(name), tolerance);
        assert!(!(warned && keeps_its_bits));
    }
}

#[test]
fn checkpoints_of_format_3_open_with_a_model_made_anew() {
    for (name, model, bits) in recipes() {
        let tolerance = if bits == "same" { 1e-9 } else { 1e-4 };
        assert!(!assert_goes_on(&model, &fixtures("format-3").join(name), tolerance));
    }
}

#[test]
fn an_old_checkpoint_opens_where_auto_now_keeps_rules() {
    let checkpoint = fs::read(fixtures("format-2-refitted/auto.checkpoint")).unwrap();
    let stream = Stream::from_bytes(&fit(&faithful(), 2, "model=auto"), &checkpoint).unwrap();
    assert!(stream.warning().unwrap().contains("cannot tell this model from another"));
}

#[test]
fn checkpoints_of_format_1_open_with_a_model_made_anew() {
    let (data, mut lags) = (faithful(), [0.0; 63]);
    lags[0] = 0.9;
    let path = |name: &str| fixtures("format-1-refitted").join(name);
    assert!(!assert_goes_on(&fit(&data, 2, ""), &path("vectors"), 0.0));
    assert!(!assert_goes_on(&fit(&data, 2, "window=2"), &path("series"), 0.0));
    assert_goes_on(&fit(&data, 2, "model=best"), &path("best"), 1e-4);
    assert_goes_on(&fit(&data, 2, "model=t"), &path("t"), 1e-4);
    assert_goes_on(&fit(&column(&data, 2, 0), 1, "model=ngar"), &path("ngar"), 1e-9);
    let repaired = "model=norta window=64 repair=nearest marginals=exponential(1)";
    assert!(assert_goes_on(&create(1, repaired, &lags), &path("repaired"), 1e-9));
}

#[test]
#[ignore = "it writes the fixtures of a format that is not yet released"]
fn write_fixtures() {
    let old = ("saved-again", Model::load(fixtures("format-2/names.model")).unwrap(), "same");
    for (name, model, _) in recipes().chain([old]) {
        let bytes = model.to_bytes().unwrap();
        let folder = fixtures(&format!("format-{}", bytes[8]));
        fs::create_dir_all(&folder).unwrap();
        let path = |extension: &str| folder.join(name).with_extension(extension);
        fs::write(path("model"), bytes).unwrap();
        let mut stream = stream(&model, 7, "");
        draw(&mut stream, 300);
        fs::write(path("checkpoint"), stream.to_bytes().unwrap()).unwrap();
        let rows = draw(&mut stream, 20);
        Table::write(path("csv"), matrix(&rows, model.dim()), &[], &Default::default()).unwrap();
    }
}
