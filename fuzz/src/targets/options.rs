//! Option strings. The first line goes to every call that takes options. The numbers after it are
//! the dim and the values for creating.

use std::ffi::CString;
use std::fs;

use copula::{Model, ModelCompareOptions, Report, Table, ffi, watched};

use super::exercise::{self, accepted};
use super::input::options_and_rest;
use super::pwl;
use super::recipes::{MODELS, RECIPES, Recipe, STREAMS, sample, sample_for};

const TABLE: &[u8] = b"A title\ntime;Size (B);note\n1,5;2;a\n2,25;NA;b\n1.000,5;7;c\n";

pub fn run(input: &[u8]) {
    let (text, rest) = options_and_rest(input);
    let rest = String::from_utf8_lossy(rest);
    let mut numbers = rest.split_whitespace().filter_map(|word| word.parse::<f64>().ok());
    let dim = numbers.next().map_or(2, |dim| dim as usize);
    let values: Vec<_> = numbers.collect();

    let fitted = text.parse().and_then(|options| Model::fit(sample_for(&text), &options));
    let created = Model::create_named(dim, &text, &values);
    // A watcher may stop a fit at any point.
    if let Ok(options) = text.parse() {
        let mut left = input.len() % 4;
        let stop = |_: &str| left.checked_sub(1).map(|fewer| left = fewer).is_none();
        accepted(watched(stop, || Model::fit(sample_for(&text), &options)));
    }
    for message in [&fitted, &created].into_iter().filter_map(|made| made.as_ref().err()) {
        respell(message.message());
    }
    respell(&text);
    [fitted, created].into_iter().filter_map(accepted).for_each(|model| exercise::model(&model));
    MODELS.iter().filter_map(|model| exercise::start(model, &text)).for_each(exercise::stream);

    accepted(text.parse().and_then(|options| Table::parse(TABLE, &options)));
    if let Some(options) = accepted(text.parse()) {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("table");
        let written = accepted(Table::write(&path, sample(), &["a", "b"], &options));
        assert_eq!(written.is_some(), fs::exists(path).unwrap());
    }
    if let Some(options) = accepted(text.parse()) {
        let [cop, emp] = &pwl::PAIRS[0];
        pwl::import(cop, emp, &options).inspect(exercise::model);
    }
    let compared = text.parse().and_then(|options| Report::new(sample(), sample(), &options));
    let judged = text.parse().and_then(|mut options: ModelCompareOptions| {
        options.rows = Some(options.rows.unwrap_or(usize::MAX).min(300));
        MODELS[0].compare_with(sample(), 1, 0, &options)
    });
    for report in [compared, judged].into_iter().filter_map(accepted) {
        // A statistic of a constant stretch is NaN, so only the calls are checked.
        report.quantities().iter().for_each(|name| _ = accepted(report.get(name)));
        accepted(report.describe());
        accepted(report.summary());
    }
}

fn respell(text: &str) {
    let (Ok(text), mut needed) = (CString::new(text), 0) else { return };
    for language in [c"r", c"matlab"] {
        let (text, language, out) = (text.as_ptr(), language.as_ptr(), std::ptr::null_mut());
        // SAFETY: both texts end in NUL, and only the length is asked for.
        let status = unsafe { ffi::copula_respell(text, language, out, 0, &mut needed) };
        assert_eq!(status, ffi::COPULA_OK);
    }
}

pub fn seeds() -> Vec<Vec<u8>> {
    let models = RECIPES.iter().map(|recipe| match recipe {
        Recipe::Fit(options) => format!("{options}\n"),
        Recipe::Create(dim, options, values) => {
            values.iter().fold(format!("{options}\n{dim}"), |text, value| format!("{text} {value}"))
        }
    });
    let others = [
        "threads=0 simd=off",
        "columns=1,\"Size (B)\" skip=1 header=yes",
        "format=semicolon decimal=comma",
        "marginals=linear,step",
        "lags=5 replications=2 period=3",
        "series=no names=a,\"b \"\"c\"\"\"",
        "text=skip",
        "defaults(names=a,b window=2 period=4)model=auto names=c,d",
    ];
    models.chain(STREAMS.into_iter().chain(others).map(String::from)).map(Vec::from).collect()
}
