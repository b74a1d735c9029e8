//! `model=bmap`, fitted.

use copula::ErrorKind;

use super::{ERLANG, batches, mmpp};
use copula::Fault;

use crate::common::*;
use crate::memory::survives_refusals;
use crate::storage::assert_round_trips;
use crate::traces::*;

fn exponentials(seed: u64, rows: usize) -> Vec<f64> {
    noise(seed, rows).iter().map(|u| -u.ln()).collect()
}

#[test]
fn a_modulated_poisson_process_is_recovered() {
    let truth = mmpp([1e4, 1e3], [200.0, 50.0]);
    let data = sample(&truth, 12_000);
    let model = fit(&data, 1, "model=bmap");
    assert_eq!([get(&model, "states"), get(&model, "converged")], [[2.0], [1.0]]);
    assert_eq!(model.warning(), None);
    assert_close(get(&model, "mean")[0] / mean(&data), 1.0, 1e-9);
    // About 170 visits to each state give these their error.
    assert_close(get(&model, "cv")[0], get(&truth, "cv")[0], 0.1);
    for lag in [0, 9, 29] {
        assert_close(
            get(&model, "autocorrelations")[lag],
            get(&truth, "autocorrelations")[lag],
            0.04,
        );
    }
    let rates = get(&model, "matrices");
    let rates = sorted(&[rates[4] + rates[5], rates[6] + rates[7]]);
    assert_within_factor(rates[0], 1e3, 1.1);
    assert_within_factor(rates[1], 1e4, 1.1);
    assert_eq!(
        sample(&create(1, "model=bmap", &get(&model, "matrices")), 300),
        sample(&model, 300)
    );
}

#[test]
fn plain_data_gets_few_states() {
    let poisson = fit(&exponentials(1, 2000), 1, "model=bmap");
    assert_eq!((get(&poisson, "states"), poisson.warning()), (vec![1.0], None));
    let erlang = fit(&sample(&create(1, "model=bmap", &ERLANG), 3000), 1, "model=bmap");
    assert_eq!((get(&erlang, "states"), erlang.warning()), (vec![2.0], None));
    assert_close(get(&erlang, "cv")[0], 0.5f64.sqrt(), 0.02);
}

#[test]
fn negative_correlation_and_far_rates_are_found() {
    let truth = create(1, "model=bmap", &[-1e6, 0.0, 0.0, -1e-3, 1e5, 9e5, 9e-4, 1e-4]);
    let model = fit(&sample(&truth, 4000), 1, "model=bmap states=2");
    assert_close(get(&model, "autocorrelations")[0], get(&truth, "autocorrelations")[0], 0.02);
    let rates = get(&model, "matrices");
    assert_within_factor(-rates[0].min(rates[3]), 1e6, 1.15);
}

#[test]
fn sizes_keep_their_classes_and_their_values() {
    let (mut data, mut spread) = (sample(&batches(), 6000), uniforms(1));
    data.iter_mut().skip(1).step_by(2).for_each(|size| *size += (4.0 * spread().powi(2)).floor());
    let model = fit(&data, 2, "model=bmap states=3 k=edges(10,94,575)");
    assert!(model.to_string().contains("classes of sizes: 40 to 43, 1500 to 1503"), "{model}");
    let values = sample(&model, 200_000);
    for pair in [(0, 0, 1), (1, 1, 1), (0, 1, 0), (0, 1, 1), (1, 0, 1), (1, 1, 2)] {
        assert_close(lagged(&values, 2, pair), lagged(&data, 2, pair), 0.04);
    }
    let small = |values: &[f64]| column(values, 2, 1).into_iter().filter(|&size| size < 94.0);
    let least =
        small(&data).filter(|&size| size == 40.0).count() as f64 / small(&data).count() as f64;
    assert_share(small(&values).map(|size| size == 40.0), least);
    assert_round_trips(&model, "");
    let mut stream = stream(&model, 1, "");
    assert_eq!(draw_given(&mut stream, &[f64::NAN, 1400.0], 1)[1], 1400.0);
    assert!(stream.warning().unwrap().contains("takes it for 1500"));

    let classes = |options: &str| {
        get(&fit(&data[..400], 2, &format!("model=bmap states=1 {options}")), "sizes")
    };
    assert_eq!([classes("k=1").len(), classes("sizes=40,43,1500").len()], [1, 3]);
}

#[test]
fn slow_memory_that_likelihood_loses_is_kept() {
    // The rate drifts a little, and the times are far from exponential, which costs likelihood more.
    let (drift, mut pick) = (ar1(1, 0.997, 12_000), uniforms(2));
    let time = |(time, drift): (&f64, &f64)| {
        time * (0.4 * drift).exp() * [1e-4, 1e-2, 1.0, 1.0][(4.0 * pick()) as usize]
    };
    let data: Vec<_> = exponentials(3, 12_000).iter().zip(&drift).map(time).collect();
    let values = sample(&fit(&data, 1, "model=bmap states=4"), 1_000_000);
    assert!(sum_variance(&data, 500) > 5.0 * sum_variance(&data, 1));
    for rows in [1, 30, 500] {
        assert_within_factor(sum_variance(&values, rows), sum_variance(&data, rows), 1.4);
    }
}

#[test]
fn gaps_part_sequences_and_partial_rows_count() {
    // Sizes take turns. Each sequence has the sizes 1, 2, 1, so closing the gaps would join two 1s.
    let mut data = Vec::new();
    for (row, time) in exponentials(1, 2400).into_iter().enumerate() {
        let size = [1.0, 2.0, 1.0, f64::NAN, 2.0, 1.0, 2.0, f64::NAN][row % 8];
        data.extend(match row % 7 {
            0 => [f64::NAN, size],
            1 => [time * size, f64::NAN],
            _ => [time * size, size],
        });
    }
    let model = fit(&data, 2, "model=bmap states=2 missing=keep");
    assert!(fit(&data, 2, "model=bmap states=1 missing=keep").faults().contains(&Fault::Cycle));
    let values = sample(&model, 20_000);
    assert!(lagged(&values, 2, (1, 1, 1)) < -0.97, "{model}");
    let after_large: Vec<_> =
        values.chunks(2).filter(|row| row[1] == 2.0).map(|row| row[0]).collect();
    assert_close(mean(&after_large), 2.0, 0.25);
}

#[test]
fn awkward_times_end_in_a_model_and_a_word() {
    let warning = fit(&[2.0; 200], 1, "model=bmap states=3").warning().unwrap();
    assert!(warning.contains("up to 2 is 0.5"), "{warning}");
    let mut outlier = exponentials(1, 1000);
    outlier[500] = 1e7;
    let rounded: Vec<_> = exponentials(1, 1000).iter().map(|time| (2.0 * time).floor()).collect();
    let change =
        [exponentials(1, 500), exponentials(2, 500).iter().map(|x| 20.0 * x).collect()].concat();
    for data in [&outlier[..], &rounded, &change, &[5.0], &[0.0, 1e-30, 3.0]] {
        let model = fit(data, 1, "model=bmap states=2");
        assert_close(get(&model, "mean")[0] / mean(data), 1.0, 1e-9);
        assert!(sample(&model, 1000).iter().all(|time| time.is_finite() && *time > 0.0));
    }
    let shares = get(&fit(&change, 1, "model=bmap states=2"), "stationary");
    assert_close(shares[0], 0.5, 0.1);
    assert_eq!(fit(&outlier, 1, "model=bmap states=1").faults(), [Fault::Margin]);
}

#[test]
fn a_fit_repeats_and_survives_a_lack_of_memory() {
    let data = sample(&batches(), 400);
    let bytes = |options: &str| {
        fit(&data, 2, &format!("model=bmap states=2 {options}")).to_bytes().unwrap()
    };
    assert_eq!(bytes("seed=3"), bytes("seed=3 threads=2"));
    assert_ne!(bytes("seed=3"), bytes("seed=4"));
    survives_refusals(|| try_fit(&data, 2, "model=bmap states=1").map(drop));
}

#[test]
fn bad_fits_are_refused() {
    let data = exponentials(1, 200);
    assert_error(
        try_fit(&[1.0, -2.0], 1, "model=bmap"),
        ErrorKind::Data,
        "row 2, column 1 is -2.0",
    );
    assert_error(try_fit(&[0.0; 5], 1, "model=bmap"), ErrorKind::Data, "the mean time is 0");
    assert_error(try_fit(&data, 4, "model=bmap"), ErrorKind::Argument, "1 or 2 columns");
    assert_error(try_fit(&data, 1, "model=bmap period=10"), ErrorKind::Option, "takes no period");
    assert_error(try_fit(&data, 1, "model=bmap k=3"), ErrorKind::Option, "second column");
    assert_error(try_fit(&data, 2, "model=bmap k=edges(2,1)"), ErrorKind::Option, "must ascend");
    assert_error(try_fit(&data, 2, "model=bmap k=50"), ErrorKind::Limit, "32 classes");
    assert_error(try_fit(&data, 1, "model=bmap states=65"), ErrorKind::Limit, "limit of 64");
}
