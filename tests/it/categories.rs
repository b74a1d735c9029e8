//! Categories and blanks, in a verdict and in a fit's warnings.

use copula::{Fault, Report};

use crate::common::*;
use crate::traces::{ar1, normals};

const TABLE: &str = "types=category,category,number,number missing=imitate names=a,b,x,y series=no";

/// Between 0 and 1, and without an order in the code.
fn effect(code: f64) -> f64 {
    (code * code * 0.618_034).fract()
}

/// A code of so many levels, a second that it fixes, a value whose mean it sets, and a value that is
/// blank where the second code is 1.
fn table(seed: u64, rows: usize, levels: f64) -> Vec<f64> {
    let (mut uniform, mut normal) = (uniforms(seed), normals(seed + 500));
    let row = |_| {
        let code = (levels * uniform() * uniform()).floor() + 1.0;
        let (second, value) = ((code * 7.0) % 3.0 + 1.0, 6.0 * effect(code) + normal());
        [code, second, value, if second == 1.0 { f64::NAN } else { normal() }]
    };
    (0..rows).flat_map(row).collect()
}

fn verdict(sample: &[f64], generated: &[f64], dim: usize, options: &str) -> String {
    let report =
        Report::new(matrix(sample, dim), matrix(generated, dim), &options.parse().unwrap());
    report.unwrap().summary().unwrap()
}

#[track_caller]
fn assert_miss(text: &str, words: &str) {
    assert!(text.lines().any(|line| line.contains(words) && line.ends_with("miss")), "{text}");
}

/// Codes from 1 to 5, drawn anew in this share of the rows.
fn chain(seed: u64, rows: usize, renewed: f64) -> Vec<f64> {
    let (mut uniform, mut code) = (uniforms(seed), 1.0);
    let next = |_| {
        code = if uniform() < renewed { (5.0 * uniform()).ceil() } else { code };
        code
    };
    (0..rows).map(next).collect()
}

#[test]
fn tables_of_one_law_are_seldom_called_off() {
    let is_off = |&seed: &u64| {
        let (levels, rows) = ([2.0, 30.0, 1000.0][seed as usize % 3], [60, 300][seed as usize % 2]);
        verdict(&table(seed, rows, levels), &table(seed + 100, 1000, levels), 4, TABLE)
            .contains("off.")
    };
    // At a rate of 1 in 20, more than 9 of 60 has a chance of 7e-4.
    assert!((0..60).filter(is_off).count() <= 9);
}

#[test]
fn what_a_column_loses_of_the_others_is_named() {
    for (levels, column, words) in [
        (50.0, 1, ", share where "),
        (1000.0, 1, ", share where "),
        (50.0, 2, " x"),
        (1000.0, 2, " x"),
    ] {
        let (data, mut generated) = (table(1, 2000, levels), table(2, 4000, levels));
        let other = table(3, 4000, levels);
        (column..other.len()).step_by(4).for_each(|index| generated[index] = other[index]);
        assert_miss(&verdict(&data, &generated, 4, TABLE), words);
    }
}

#[test]
fn a_level_and_the_blanks_have_their_shares() {
    let data = table(1, 2000, 50.0);
    let changed = |change: &dyn Fn(usize, &mut [f64])| {
        let mut generated = table(2, 4000, 50.0);
        generated.chunks_mut(4).enumerate().for_each(|(index, row)| change(index, row));
        verdict(&data, &generated, 4, TABLE)
    };
    let text = changed(&|index, row| row[0] = if index % 20 == 0 { 51.0 } else { row[0] });
    assert_miss(&text, "share where a is 51 ");
    let text = changed(&|index, row| row[2] = if index % 10 == 0 { f64::NAN } else { row[2] });
    assert_miss(&text, "share where x is blank ");
    // As many blanks, but in any rows.
    let other = table(3, 4000, 50.0);
    assert_miss(&changed(&|index, row| row[3] = other[4 * index + 3]), "blank");
    // No level has rows enough by itself.
    let codes = |seed, levels: f64| noise(seed, 2000).into_iter().map(move |u| (levels * u).ceil());
    let [all, half] = [codes(1, 1000.0), codes(2, 500.0)].map(Vec::from_iter);
    assert_miss(&verdict(&all, &half, 1, "types=category"), "share where column 1 is ");
}

#[test]
fn the_order_of_the_codes_does_not_matter() {
    let (data, mut generated) = (table(1, 500, 100.0), table(2, 1000, 100.0));
    generated[1..].iter_mut().step_by(12).for_each(|second| *second = 2.0);
    for series in ["no", "yes"] {
        let [first, second] = [1, 37].map(|factor| {
            let moved = |code: usize| code * factor % 101;
            let mut labels = vec![String::new(); 100];
            (1..=100).for_each(|code| labels[moved(code) - 1] = format!("\"L{code}\""));
            let [data, generated] = [&data, &generated].map(|rows| {
                let mut rows = rows.clone();
                rows.iter_mut().step_by(4).for_each(|code| *code = moved(*code as usize) as f64);
                rows
            });
            let types = format!("types=category({}),category,number,number", labels.join(","));
            verdict(&data, &generated, 4, &format!("{types} missing=imitate series={series}"))
        });
        assert!(first == second && first.contains(" is \"L"), "{first}\n{second}");
    }
}

#[test]
fn a_series_of_codes_is_judged_by_how_often_it_stays() {
    let (data, options) = (chain(1, 2000, 0.1), "types=category");
    assert_miss(&verdict(&data, &chain(2, 4000, 0.3), 1, options), "in which column 1 stays");
    assert!(verdict(&data, &chain(2, 4000, 0.1), 1, options).contains("close."));
    assert_eq!(fit(&data, 1, "types=category window=2").warning(), None);
    let model = fit(&data, 1, "types=category model=gaussian window=2");
    assert_eq!(model.faults(), [Fault::Memory]);
    assert!(model.warning().unwrap().contains("keeps its value in"), "{model}");
}

#[test]
fn a_model_that_blurs_categories_warns() {
    let mut normal = normals(1);
    let codes = (0..5000).map(|row| f64::from(row % 50 + 1));
    let data: Vec<_> = codes.flat_map(|code| [code, 6.0 * effect(code) + normal()]).collect();
    for types in ["types=category,number", ""] {
        for (options, is_blurred) in
            [("", false), ("model=trees", false), ("model=gaussian", true), ("k=5", true)]
        {
            let model = fit(&data, 2, &format!("{options} {types}"));
            // The noise has the variance 1.
            let rests = sample(&model, 5000);
            let rests: Vec<_> = rests.chunks(2).map(|row| row[1] - 6.0 * effect(row[0])).collect();
            assert_eq!(sd(&rests) > 1.2, is_blurred, "{model}");
            assert_eq!(model.faults(), Vec::from_iter(is_blurred.then_some(Fault::Categories)));
            assert!(model.warning().is_none_or(|text| text.ends_with("model=auto or model=trees")));
        }
    }
}

#[test]
fn a_right_model_of_a_table_seldom_warns() {
    let options = "model=trees types=category,category,number,number missing=imitate";
    let warns =
        |&seed: &u64| fit(&table(seed, 400, 8.0), 4, options).faults().contains(&Fault::Categories);
    // At a rate of 1 in 20, more than 5 of 20 has a chance of 3e-4.
    assert!((0..20).filter(warns).count() <= 5);
}

#[test]
fn imitated_blanks_are_compared_and_not_filled_in() {
    let data = table(1, 1000, 8.0);
    let options = "types=category,category(p,q,r),number,number missing=imitate names=a,b,x,y";
    let model = fit(&data, 4, &format!("model=trees {options}"));
    let found = model.compare_with(matrix(&data, 4), 1, 0, &"rows=2000".parse().unwrap()).unwrap();
    let expected = verdict(&data, &sample(&model, 2000), 4, &format!("{options} series=no"));
    assert!(expected.contains("close.") && found.summary().unwrap().starts_with(&expected));

    // A value is blank only in the middle of three categories, which no correlation holds.
    let row =
        |u: &[f64]| [(3.0 * u[0]).ceil(), if (u[0] - 0.5).abs() < 0.15 { f64::NAN } else { u[1] }];
    let data: Vec<_> = noise(1, 4000).chunks(2).flat_map(row).collect();
    let model = fit(&data, 2, "model=gaussian missing=imitate types=category,number");
    assert!(model.faults().contains(&Fault::Categories), "{model}");
}

#[test]
fn imitated_blanks_are_no_gaps_of_a_series() {
    // Outages come in runs. Were they gaps, the trial would get the data's, and so have them right.
    let rows = ar1(1, 0.0, 3000).into_iter().zip(chain(2, 3000, 0.1));
    let data: Vec<_> = rows.map(|(x, code)| if code == 1.0 { f64::NAN } else { x }).collect();
    assert_eq!(fit(&data, 1, "window=2 missing=imitate").warning(), None);
    let model = fit(&data, 1, "window=2 k=1 missing=imitate");
    assert!(model.warning().unwrap().contains("stays blank or filled"), "{model}");
}
