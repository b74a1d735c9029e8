//! What every fit's check finds, in which order, and what it advises.

use copula::{Fault, Model, Report};

use crate::common::*;
use crate::traces::*;

/// A low and a high with a cycle of 24 rows.
fn lows_and_highs() -> Vec<f64> {
    let rows = ar1(1, 0.7, 2400).into_iter().zip(noise(2, 2400)).enumerate();
    rows.flat_map(|(time, (x, u))| {
        let low = x + 2.0 * wave(time, 24.0);
        [low, low + 0.5 * u * u]
    })
    .collect()
}

/// The percentage in a warning of a broken rule.
fn stated_share(model: &Model) -> f64 {
    let warning = model.warning().unwrap();
    let rest = warning.split("but not in about ").nth(1).unwrap_or_else(|| panic!("{warning}"));
    rest.split('%').next().unwrap().parse::<f64>().unwrap() / 100.0
}

#[test]
fn a_broken_order_is_found_under_every_kind() {
    let data = lows_and_highs();
    for options in [
        "window=2 k=8 period=24",
        "model=gaussian window=2 period=24",
        "model=gaussian",
        "model=clayton marginals=normal",
        "model=ngar",
    ] {
        let model = fit(&data, 2, options);
        assert_warns(&model, &["column 2 is at least column 1"]);
        // The stated share has two digits, and the error of 2048 rows with some memory.
        let broken = sample(&model, 50_000).chunks(2).filter(|row| row[1] < row[0]).count();
        assert_close(
            stated_share(&model),
            broken as f64 / 5e4,
            0.005 + Z * (0.5f64 / 2048.0).sqrt(),
        );
    }
    for options in ["model=gaussian marginals=none", "model=gaussian marginals=normal(0,1)"] {
        assert!(!fit(&data, 2, options).faults().contains(&Fault::Rule), "{options}");
    }
}

#[test]
fn times_far_from_zero_get_their_true_difference() {
    let minutes = |[u, v]: [f64; 2], least: f64| {
        let start = (1.7e9 + 3.15e7 * u).round();
        [start, start + 60.0 * (least + (30.0 * v).floor())]
    };
    let draws = noise(1, 4000);
    for (least, words) in [
        (1.0, "column 2 is at least column 1, by 60 to 1800,"),
        (-10.0, "column 2 less column 1 is between -600 and 1140,"),
    ] {
        let data: Vec<_> = draws.as_chunks().0.iter().flat_map(|&u| minutes(u, least)).collect();
        assert_warns(&fit(&data, 2, "k=50"), &[words]);
    }
}

#[test]
fn a_verdict_counts_broken_rules() {
    let data = lows_and_highs();
    let verdict = |options: &str| {
        let generated = sample(&fit(&data, 2, options), 10_000);
        let report = Report::new(matrix(&data, 2), matrix(&generated, 2), &"series=no".parse()?)?;
        report.summary()
    };
    let text = verdict("model=gaussian").unwrap();
    assert!(text.contains("off.") && text.contains("column 2 is at least column 1"), "{text}");
    assert!(verdict("within=observed").unwrap().starts_with("verdict: close."));
}

#[test]
fn the_worst_finding_comes_first() {
    // The second column is the first with noise, of a size that sets their correlation.
    let faults = |memory: f64, noise: f64| {
        let rows = ar1(1, memory, 5000).into_iter().zip(ar1(2, memory, 5000));
        let data: Vec<_> = rows.flat_map(|(x, y)| [x, x + noise * y]).collect();
        fit(&data, 2, "window=2 k=1").faults()
    };
    assert_eq!(faults(0.3, 0.5)[..2], [Fault::Correlation, Fault::Memory]);
    assert_eq!(faults(0.6, 4.0)[..2], [Fault::Memory, Fault::Correlation]);
}

/// Each offer in a warning, as its options.
fn advice(model: &Model) -> Vec<Vec<String>> {
    let warning = model.warning().unwrap_or_default();
    let advice = warning.split(". Also, ").filter_map(|finding| finding.split("; use ").nth(1));
    let options = |offer: &str| {
        let words = offer.split(' ').filter(|word| word.contains('='));
        words.map(|word| word.trim_end_matches(',').to_owned()).collect::<Vec<_>>()
    };
    advice.flat_map(|all| all.split(" or ")).map(options).filter(|o| !o.is_empty()).collect()
}

#[test]
fn advice_is_new_and_accepted() {
    let mut gappy = lows_and_highs();
    gappy.chunks_mut(2).filter(|row| row[0] > 2.0).for_each(|row| row[1] = f64::NAN);
    // The shape of each day differs, and four weeks are too few for a phase for each hour.
    let week = |(time, x): (usize, f64)| x + 2.0 * wave(time, 168.0) + wave(time, 168.0 / 67.0);
    let weeks: Vec<_> = ar1(1, 0.3, 840).into_iter().enumerate().map(week).collect();
    let positive: Vec<_> = ar1(1, 0.5, 2000).into_iter().map(f64::exp).collect();
    let samples =
        [(lows_and_highs(), 2), (gappy, 2), (rain(1, 2000), 1), (weeks, 1), (positive, 1)];
    let fits = [
        "",
        "model=gaussian",
        "model=frank marginals=normal",
        "window=2 k=8",
        "window=2 k=8 period=24",
        "window=2 k=2 within=observed",
        "model=gaussian window=2 period=168",
        "model=multiscale",
        "model=ngar noise=normal",
        "model=auto window=2 period=168",
    ];
    let key = |option: &str| option.split('=').next().unwrap().to_owned();
    let mut offers = 0;
    for ((data, dim), options) in samples.iter().flat_map(|data| fits.map(|fit| (data, fit))) {
        let options = format!("{options} missing=drop");
        let Ok(model) = try_fit(data, *dim, &options) else { continue };
        for offer in advice(&model) {
            let had: Vec<_> = options.split(' ').filter(|word| !word.is_empty()).collect();
            assert!(offer.iter().all(|new| !had.contains(&new.as_str())), "{options}: {model}");
            let is_other = offer[0].starts_with("model=");
            let kept = had.iter().filter(|old| {
                let is_common = ["window", "period", "missing"].contains(&key(old).as_str());
                (is_common || !is_other) && offer.iter().all(|new| key(new) != key(old))
            });
            let changed = kept.map(|old| old.to_string()).chain(offer.clone()).collect::<Vec<_>>();
            let refit = try_fit(data, *dim, &changed.join(" "));
            let refit = refit.unwrap_or_else(|e| panic!("{options}: {offer:?}: {e}"));
            assert_eq!(refit.window() > 1, model.window() > 1, "{options}: {offer:?}");
            offers += 1;
        }
    }
    assert!(offers > 30, "{offers}");
}

#[test]
fn findings_are_saved() {
    let model = fit(&lows_and_highs(), 2, "window=2 k=8");
    let loaded = Model::from_bytes(&model.to_bytes().unwrap()).unwrap();
    assert!(model.faults().contains(&Fault::Cycle) && model.faults().contains(&Fault::Rule));
    assert_eq!((loaded.faults(), loaded.warning()), (model.faults(), model.warning()));
}
