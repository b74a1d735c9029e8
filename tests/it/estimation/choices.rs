//! Rotations, Joe's family, a fixed ν, and the data on which the plain likelihood fails.

use copula::ErrorKind;

use super::*;
use crate::storage::{assert_forgeries_are_harmless, assert_round_trips};
use crate::streams::assert_invariant;

#[test]
fn best_finds_a_rotation_and_joe() {
    for (dim, family, rotate, window) in [
        (2, "clayton", 90, 1),
        (2, "gumbel", 270, 1),
        (3, "gumbel", 180, 1),
        (4, "joe", 0, 1),
        (1, "gumbel", 90, 2),
    ] {
        let shape = format!("{family} rotate={rotate} window={window}");
        let data = simulated(dim, &format!("{shape} theta=1.6"), 2000, 1);
        let (best, own) = (
            fit(&data, dim, &format!("model=best window={window}")),
            fit(&data, dim, &format!("model={shape}")),
        );
        assert!(best.to_string().starts_with(family), "{best}");
        assert_eq!(get(&best, "rotate"), [f64::from(rotate)]);
        assert_close(dependence(&best), 1.6, Z * 0.07);
        assert_close(dependence(&best), dependence(&own), 1e-4);
        assert_eq!(best.warning(), None);
        let tied: Vec<_> = data.iter().map(|u| (6.0 * u).floor()).collect();
        assert_close(dependence(&fit(&tied, dim, &format!("model={shape}"))), 1.6, Z * 0.09);
    }
}

#[test]
fn rotated_models_are_like_any_other() {
    for (dim, options) in [
        (2, "clayton rotate=90"),
        (3, "joe"),
        (3, "gumbel rotate=180"),
        (1, "joe rotate=180 window=2"),
        (1, "clayton rotate=270 window=2"),
    ] {
        let model = create(dim, &format!("model={options} theta=2"), &[]);
        assert_invariant(&model, "");
        assert_round_trips(&model, "");
    }
    let [turned, plain] =
        [90, 0].map(|degrees| create(2, &format!("model=joe theta=2 rotate={degrees}"), &[]));
    assert_forgeries_are_harmless(&turned, "");
    let checkpoint = stream(&plain, 1, "").to_bytes().unwrap();
    assert_error(
        copula::Stream::from_bytes(&turned, &checkpoint),
        ErrorKind::Format,
        "another model",
    );
    // Either column may be the given one.
    for (given, free) in [([0.9, f64::NAN], 1), ([f64::NAN, 0.9], 0)] {
        let rows = draw_given(&mut stream(&turned, 1, ""), &given, 3000);
        let corner =
            |step: f64| cdf(&turned, &given.map(|u| if u.is_nan() { 0.1 } else { u + step }));
        assert_share(
            rows.chunks(2).map(|row| row[free] <= 0.1),
            (corner(1e-6) - corner(0.0)) / 1e-6,
        );
    }
    for (dim, options, words) in [
        (3, "joe theta=2 rotate=90", "for two dimensions"),
        (2, "joe theta=2 rotate=45", "none of 0, 90"),
        (2, "clayton tau=0.5 rotate=90", "to 0 in 2 dimensions under this rotation"),
        (2, "clayton theta=-0.5 rotate=180", "under this rotation"),
        (2, "gumbel tau=-0.5", "rotate=90 and 270"),
        (2, "frank theta=2 rotate=90", "valid keys"),
    ] {
        assert_error(try_create(dim, &format!("model={options}"), &[]), ErrorKind::Option, words);
    }
}

/// Beyond 12 coordinates the cdf is an integral. A coordinate next to 1 must not change it.
#[test]
fn both_ways_to_a_rotated_cdf_agree() {
    for family in ["clayton", "gumbel", "joe"] {
        for tau in [0.001, 0.2, 0.6, 0.99] {
            let model = create(13, &format!("model={family} tau={tau} rotate=180"), &[]);
            let point: Vec<_> = noise(1, 12).iter().map(|u| 0.6 + 0.4 * u).collect();
            let [near, at] =
                [1.0 - 1e-12, 1.0].map(|last| cdf(&model, &[&point[..], &[last]].concat()));
            assert_close(near, at, get(&model, "cdf_error")[0]);
        }
    }
}

#[test]
fn strong_negative_clayton_is_recovered() {
    for tau in [-0.9, -0.5] {
        let estimates = Vec::from_iter((0..10).map(|seed| {
            let data = simulated(2, &format!("clayton tau={tau}"), 500, seed);
            get(&fit(&data, 2, "model=clayton"), "tau")[0]
        }));
        assert_mean(&estimates, tau);
        let best = fit(&simulated(2, &format!("clayton tau={tau}"), 1000, 1), 2, "model=best");
        assert!(best.to_string().contains("AIC: clayton by tau"), "{best}");
    }
    let best = fit(&simulated(2, "gaussian tau=-0.9", 1000, 1), 2, "model=best");
    assert!(!best.to_string().starts_with("clayton"), "{best}");
}

#[test]
fn wide_data_keeps_its_correlation() {
    for (rows, options) in [(150, "model=best"), (60, "model=t"), (60, "model=best")] {
        let model = fit(&simulated(120, "gaussian rho=0.5", rows, 1), 120, options);
        let mean = (get(&model, "rho").iter().sum::<f64>() - 120.0) / (120.0 * 119.0);
        // The common factor's variance decides it, and has the error √(2/n).
        assert_close(mean, 0.5, Z * 0.25 * (2.0 / rows as f64).sqrt());
        assert!(pdf(&model, &[0.4; 120]) > 0.0 && model.get("nu").map_or(true, |nu| nu[0] > 20.0));
    }
    let nu = get(&fit(&simulated(80, "t nu=4 rho=0.5", 80, 1), 80, "model=t"), "nu")[0];
    assert!((2.5..8.0).contains(&nu), "{nu}");
}

#[test]
fn nu_may_be_fixed() {
    let data = simulated(3, "t nu=4 rho=0.5", 500, 1);
    let free = fit(&data, 3, "model=t");
    let same = fit(&data, 3, &format!("model=t nu={}", get(&free, "nu")[0]));
    assert_close(dependence(&same), dependence(&free), 1e-6);
    assert_close(get(&same, "aic")[0], get(&free, "aic")[0] - 2.0, 1e-6);
    let tied: Vec<_> = data.iter().map(|u| (5.0 * u).floor()).collect();
    for (data, family) in [(&data, "t"), (&data, "best"), (&tied, "t")] {
        assert_eq!(get(&fit(data, 3, &format!("model={family} nu=5")), "nu"), [5.0]);
    }
    assert_error(try_fit(&data, 3, "model=best nu=0"), ErrorKind::Option, "outside its range");
    assert_error(try_fit(&data, 3, "model=gaussian nu=4"), ErrorKind::Option, "valid keys");
}
