//! The choice among models of vectors.

use super::*;

#[test]
fn it_takes_the_family_that_made_the_data() {
    for (dim, options, word) in [
        (3, "model=frank theta=4", "frank"),
        (4, "model=t nu=3 rho=0.4", "t"),
        (3, "model=clayton theta=2", "clayton"),
    ] {
        let model = fit(&sample(&create(dim, options, &[]), 1000), dim, "model=auto");
        assert_eq!(kind(&model), word, "{model}");
    }
}

#[test]
fn a_rotation_found_in_some_rows_is_fitted_to_all() {
    let data = sample(&create(2, "model=clayton theta=3 rotate=90", &[]), 3500);
    let model = fit(&data, 2, "model=auto");
    // Tau is −θ/(θ + 2), with a sampling error of 0.008. Joe's family is all but the same here.
    assert_close(get(&model, "tau")[0], -0.6, Z * 0.008);
}

#[test]
fn it_takes_the_mixture_where_no_family_fits_and_shows_the_ranking() {
    let model = fit(&curved(1, 300), 3, "model=auto marginals=normal");
    assert!(model.to_string().contains("ranked by held-out log loss: mixture -"), "{model}");
    assert!(model.to_string().contains(", gaussian "), "{model}");
    let mixture = fit(&curved(1, 300), 3, "model=mixture marginals=normal");
    assert_eq!(sample(&model, 10), sample(&mixture, 10));
}

#[test]
fn copies_of_rows_do_not_reward_copying() {
    let data = noise(1, 3 * 60).repeat(5);
    let logs = log_pdf(&fit(&data, 3, "model=auto"), &noise(2, 3 * 2000));
    // The truth scores 0, and a model of the 60 points below −1.
    assert!(mean(&logs) > -0.15, "{}", mean(&logs));
}

#[test]
fn counts_keep_their_correlation() {
    let data = sample(&create(3, "model=gaussian rho=0.6 marginals=poisson(0.7)", &[]), 1500);
    let rows = sample(&fit(&data, 3, "model=auto"), 50_000);
    assert_close(correlation_of(&rows, 3, 0, 1), correlation_of(&data, 3, 0, 1), 0.04);
}

#[test]
fn a_table_with_more_columns_than_rows_beats_independence() {
    let truth = create(40, "model=gaussian rho=0.5", &[]);
    let (rows, held) = (sample(&truth, 30), draw(&mut stream(&truth, 2, ""), 300));
    let score = |model: &Model| mean(&log_pdf(model, &held));
    assert!(score(&fit(&rows, 40, "model=auto")) > 0.3 * score(&truth));
}
