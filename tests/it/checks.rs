//! A fitted series' check of itself, and the choice of `model=auto`.

use copula::Fault;

use crate::common::*;
use crate::traces::*;

fn cyclic(period: f64, rows: usize) -> Vec<f64> {
    ar1(1, 0.5, rows).iter().enumerate().map(|(time, x)| wave(time, period) + x).collect()
}

#[test]
fn each_loss_is_named_with_its_remedy() {
    assert_warns(
        &fit(&long_memory(1, 20_000), 1, "window=2"),
        &["loses the data's memory", "model=multiscale"],
    );
    assert_warns(
        &fit(&garch(1, 10_000), 1, "model=gaussian window=2"),
        &["volatility clusters", "model=multiscale"],
    );
    assert_warns(
        &fit(&rain(1, 3000), 1, "model=ngar"),
        &["are negative", "use model=auto window=2"],
    );
    let wide = fit(&stations(1, 12, 3000), 12, "window=2");
    assert_warns(&wide, &["correlation between columns", "model=gaussian"]);
    for (period, rows) in
        [(7.0, 500), (24.0, 100_000), (365.25, 30_000), (12.5, 5000), (5000.0, 100_000)]
    {
        assert_warns(
            &fit(&cyclic(period, rows), 1, "window=2 k=20"),
            &["loses a cycle", &format!("use period={period}")],
        );
    }
    let both: Vec<_> = cyclic(24.0, 30_000)
        .iter()
        .enumerate()
        .map(|(t, x)| x + wave(t, 1000.0) + 0.5 * wave(t, 12.0))
        .collect();
    assert_warns(
        &fit(&both, 1, "window=2 k=20 period=24"),
        &["cycle of 1000 rows", "use period=24,1000"],
    );
}

#[test]
fn replay_shows_through_a_heap_of_zeros() {
    let model = fit(&rain(1, 3650), 1, "window=3");
    assert!(get(&model, "replay_share")[0] < 0.1);
    assert_warns(&model, &["outside its heaps", "replays"]);
    assert!(!fit(&rain(1, 3650), 1, "window=3 k=40").faults().contains(&Fault::Replay));
}

#[test]
fn right_models_seldom_warn() {
    let waves = |seed: u64, rows: usize| {
        let (mut normal, mut last) = (normals(seed), [0.0; 2]);
        (0..rows)
            .map(|_| {
                last = [1.6 * last[0] - 0.9 * last[1] + normal(), last[0]];
                last[0]
            })
            .collect::<Vec<_>>()
    };
    type Maker<'a> = &'a dyn Fn(u64) -> Vec<f64>;
    let cases: [(&str, usize, Maker); 9] = [
        ("window=2", 1, &|seed| noise(seed, 200)),
        ("window=2", 1, &|seed| ar1(seed, 0.8, 2000)),
        ("window=2 k=30", 1, &|seed| ar1(seed, 0.97, 1000)),
        ("window=2", 1, &|seed| ar1(seed, 0.0, 1500).iter().map(|z| z.max(1.0)).collect()),
        ("model=gaussian window=2", 4, &|seed| stations(seed, 4, 300)),
        ("model=ngar", 1, &|seed| ar1(seed, 0.9, 500).iter().map(|x| x + 3.0).collect()),
        ("model=ngar window=3", 1, &|seed| waves(seed, 1000)),
        ("model=multiscale", 1, &|seed| long_memory(seed, 3000)),
        ("model=multiscale", 1, &|seed| garch(seed, 2000)),
    ];
    for (options, dim, make) in cases {
        let warnings: Vec<_> =
            (0..40).filter_map(|seed| fit(&make(seed), dim, options).warning()).collect();
        assert!(warnings.len() <= 2, "{options}: {warnings:#?}");
    }
}

#[test]
fn auto_keeps_what_each_series_has() {
    let auto = |data: &[f64], dim: usize| {
        let model = fit(data, dim, "model=auto window=2");
        assert!(
            model.to_string().contains("ranked by misfit") && model.warning().is_none(),
            "{model}"
        );
        sample(&model, 500_000 / dim)
    };
    let data = long_memory(2, 30_000);
    assert_within_factor(sum_variance(&auto(&data, 1), 1000), sum_variance(&data, 1000), 1.3);

    let (data, size) =
        (garch(1, 10_000), |values: &[f64]| values.iter().map(|x| x.abs()).collect::<Vec<_>>());
    assert_within_factor(
        autocorrelation(&size(&auto(&data, 1)), 10),
        autocorrelation(&size(&data), 10),
        1.3,
    );

    let data = stations(1, 12, 3000);
    let generated = auto(&data, 12);
    for pair in [(0, 11, 0), (5, 5, 1)] {
        assert_close(lagged(&generated, 12, pair), lagged(&data, 12, pair), 0.02);
    }

    let generated = auto(&cyclic(12.0, 1200), 1);
    assert_close(mean(&column(&generated, 12, 6)), -1.0, Z / 100f64.sqrt());

    let data = rain(1, 10_000);
    let generated = auto(&data, 1);
    assert!(generated.iter().all(|&x| x >= 0.0));
    assert_within_factor(sum_variance(&generated, 30), sum_variance(&data, 30), 1.15);
}

#[test]
fn auto_takes_the_plainest_model_that_is_right() {
    for (data, name) in [(noise(1, 5000), "independent"), (ar1(1, 0.8, 5000), "gaussian")] {
        let model = fit(&data, 1, "model=auto window=2 marginals=normal");
        assert!(
            model.to_string().starts_with(name) && model.to_string().contains("normal("),
            "{model}"
        );
    }
}

#[test]
fn ngar_keeps_the_correlation_within_a_row() {
    let data = stations(1, 3, 10_000);
    let model = fit(&data, 3, "model=ngar");
    assert_eq!(model.warning(), None);
    assert_close(get(&model, "noise_rho")[1], 0.75, Z * (1.0 - 0.75 * 0.75) / 100.0);
    assert_close(lagged(&sample(&model, 200_000), 3, (0, 2, 0)), lagged(&data, 3, (0, 2, 0)), 0.01);
    // From a row of zeros, the next is its noise.
    let mut stream = stream(&model, 1, "");
    let next = (0..1000).map(|_| {
        stream.reset(Some(matrix(&[0.0; 3], 3))).unwrap();
        draw_given(&mut stream, &[1.0, f64::NAN, f64::NAN], 1)[2]
    });
    assert_close(mean(&next.collect::<Vec<_>>()), 0.75, Z * 0.6 / 1000f64.sqrt());
}

#[test]
fn auto_keeps_a_sum_or_without_rules_warns_of_it() {
    let shares: Vec<_> = noise(1, 1000)
        .chunks(2)
        .flat_map(|u| [50.0 * u[0], 50.0 * u[1], 100.0 - 50.0 * (u[0] + u[1])])
        .collect();
    for options in ["model=auto", "model=auto window=2"] {
        let model = fit(&shares, 3, &format!("{options} rules=none"));
        assert_warns(&model, &["is 100", "rules=auto", "within=observed"]);
        for row in sample(&fit(&shares, 3, options), 500).chunks(3) {
            assert_close(row.iter().sum(), 100.0, 1e-12);
        }
    }
}

#[test]
fn a_trend_that_becomes_jumps_is_named() {
    let walk = ar1(1, 0.0, 2000).into_iter().scan(0.0, |sum, step| {
        *sum += step + 0.3;
        Some(*sum)
    });
    assert_warns(
        &fit(&walk.collect::<Vec<_>>(), 1, "window=2 k=5"),
        &["the series jumps", "differences"],
    );
}

#[test]
fn chosen_marginals_are_no_loss() {
    for marginals in ["none", "normal(3,1)", "exponential(1)"] {
        assert_eq!(
            fit(&ar1(1, 0.9, 5000), 1, &format!("model=gaussian window=2 marginals={marginals}"))
                .warning(),
            None
        );
    }
}

#[test]
fn cycles_are_found_beside_a_trend() {
    let [passengers, gas, deaths] =
        &crate::oracle::r(&[], &["AirPassengers", "UKgas", "USAccDeaths"])[..]
    else {
        panic!()
    };
    for (data, period) in [(passengers, 12.0), (gas, 4.0), (deaths, 12.0)] {
        let model = fit(data, 1, "model=auto window=2");
        assert!(
            model.get("period") == Ok(vec![period])
                && !model.to_string().starts_with("independent"),
            "{model}"
        );
    }
}

#[test]
fn auto_keeps_the_categories_of_a_small_table_or_warns() {
    let chicks = &crate::oracle::r(&[], &["data.matrix(chickwts)"])[0];
    let model = fit(chicks, 2, "model=auto");
    // The ten chicks on the second feed weigh 160 on average, and all 261.
    let weight =
        mean(&column(&draw_given(&mut stream(&model, 1, ""), &[f64::NAN, 2.0], 2000), 2, 0));
    assert!(
        weight < 190.0
            || model
                .warning()
                .is_some_and(|text| text.contains("blurs the categories of column 2")),
        "{weight}: {model}"
    );
}

#[test]
fn a_trend_is_named_under_any_cycle() {
    for (name, period) in [
        ("AirPassengers", "period=12"),
        ("UKgas", "period=4"),
        ("co2[1:120]", ""),
        ("UKgas[1:44]", ""),
        ("nottem + 1:240 / 16", ""),
    ] {
        let data = &crate::oracle::r(&[], &[&format!("as.vector({name})")])[0];
        assert_warns(&fit(data, 1, &format!("model=auto window=2 {period}")), &["column 1 rises"]);
    }
    let has_trend = |&seed: &u64| {
        fit(&ar1(seed, 0.8, 200), 1, "model=gaussian window=2").faults().contains(&Fault::Trend)
    };
    assert!((0..100).filter(has_trend).count() <= 2);
}

#[test]
fn auto_keeps_the_clusters_of_a_series() {
    // Both columns follow one switch, and are independent given it. A Gaussian copula with their
    // Pearson correlation would tie them within each cluster too.
    let (switch, mut noise) = (ar1(1, 0.6, 1000), normals(2));
    let data: Vec<_> =
        switch.iter().flat_map(|&z| [(); 2].map(|()| 6.0 * f64::from(z > 0.0) + noise())).collect();
    let model = fit(&data, 2, "model=auto window=2");
    let rows = sample(&model, 20_000);
    let high: Vec<_> = rows.chunks(2).filter(|row| row[0] > 3.0 && row[1] > 3.0).collect();
    let within = mean(&high.iter().map(|row| (row[0] - 6.0) * (row[1] - 6.0)).collect::<Vec<_>>());
    assert!(within.abs() < Z / 500f64.sqrt(), "{within} under {model}");
}

#[test]
fn auto_keeps_a_strong_cycle_in_season() {
    let deaths = &crate::oracle::r(&[], &["as.vector(rbind(mdeaths, fdeaths))"])[0];
    assert_eq!(get(&fit(deaths, 2, "model=auto window=2"), "period"), [12.0]);
}
