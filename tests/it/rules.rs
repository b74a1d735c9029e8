//! `rules=auto`: what is found, what is not, and that generated rows keep it.

use copula::{ErrorKind, Fault, Layout, Model};

use crate::common::*;
use crate::traces::{ar1, wave};

const FREE: f64 = f64::NAN;
const RULED: &str = "model=gaussian rules=auto";
const HOUR: f64 = 3600.0;
/// Monday, 6 January 2025.
const MONDAY: f64 = 1_736_121_600.0;

/// Rows made from so many uniforms each.
fn table<const U: usize, const N: usize>(
    rows: usize,
    row: impl Fn([f64; U]) -> [f64; N],
) -> Vec<f64> {
    noise(1, rows * U).as_chunks().0.iter().flat_map(|&u| row(u)).collect()
}

fn rules(model: &Model) -> Vec<String> {
    let text = model.to_string();
    text.lines().filter_map(|line| line.strip_prefix("  rule: ")).map(String::from).collect()
}

fn rows<const N: usize>(values: &[f64]) -> &[[f64; N]] {
    values.as_chunks().0
}

#[track_caller]
fn assert_all<const N: usize>(values: &[f64], holds: impl Fn([f64; N]) -> bool) {
    assert_eq!(rows(values).iter().find(|&&row| !holds(row)), None);
}

/// The greatest Kolmogorov distance of a column, with blanks as the greatest value.
fn distance(a: &[f64], b: &[f64], dim: usize) -> f64 {
    let of = |index: usize| {
        let own =
            |all| sorted(&Vec::from_iter(column(all, dim, index).iter().map(|x| x.min(f64::MAX))));
        let (a, b) = (own(a), own(b));
        let share =
            |all: &[f64], x: f64| all.partition_point(|&own| own <= x) as f64 / all.len() as f64;
        a.iter().map(|&x| (share(&a, x) - share(&b, x)).abs()).fold(0.0, f64::max)
    };
    (0..dim).map(of).fold(0.0, f64::max)
}

fn cents(x: f64) -> f64 {
    (100.0 * x).round() / 100.0
}

/// A fare, a tip, their total, a zone and its borough.
pub fn trips(rows: usize) -> Vec<f64> {
    table(rows, |[a, b, c]| {
        let (fare, zone) = (cents(3.0 - 9.0 * a.ln()), (1.0 + 12.0 * c).floor());
        let tip = cents(0.3 * b * fare);
        [fare, tip, cents(fare + tip), zone, 1.0 + zone * zone % 5.0]
    })
}

const TRIPS: &str = "rules=auto types=number,number,number,category,category";

fn is_trip([fare, tip, total, zone, borough]: [f64; 5]) -> bool {
    total == cents(fare + tip)
        && fare == cents(fare)
        && tip >= 0.0
        && borough == 1.0 + zone * zone % 5.0
}

#[test]
fn sums_and_look_ups_hold_under_every_kind_and_keep_the_margins() {
    let mut data = trips(1000);
    // Two slips of the pen.
    (data[2], data[9]) = (data[2] + 7.0, 4.0);
    for kind in
        ["model=gaussian", "model=trees", "k=30", "model=gaussian window=2", "model=ngar window=2"]
    {
        let model = fit(&data, 5, &format!("{kind} {TRIPS}"));
        let found = rules(&model);
        for rule in ["column 3 is the sum of columns 1, 2", "column 4 fixes column 5"] {
            assert!(found.iter().any(|own| own == rule), "{model}");
        }
        let made = sample(&model, 20_000);
        assert_all(&made, |[fare, tip, total, ..]: [f64; 5]| total == cents(fare + tip));
        if !kind.contains("ngar") {
            assert_all(&made, is_trip);
            assert!(distance(&data, &made, 5) < 0.03, "{kind}: {}", distance(&data, &made, 5));
            assert!(!model.faults().contains(&Fault::Rule), "{model}");
        }
    }
}

#[test]
fn formulas_are_found_at_any_scale() {
    for (scale, offset) in [(1e-9, 0.0), (1.0, 0.0), (1e12, 0.0), (1e3, 1.7e9)] {
        let data = table(300, |[a, b, c]| {
            let (x, y, z) = (offset + scale * a, scale * b, scale * (1.0 + c));
            [x, y, x + 2.5 * y, z, 3.0 * y / (z * z)]
        });
        let model = fit(&data, 5, RULED);
        assert_eq!(rules(&model).len(), 2, "{model}");
        assert_all(&sample(&model, 1000), |[x, y, sum, z, ratio]: [f64; 5]| {
            (sum - x - 2.5 * y).abs() <= 1e-14 * sum
                && (ratio * z * z - 3.0 * y).abs() <= 1e-14 * (scale + offset)
        });
    }
    let data = table(300, |[a, b]| {
        let (price, count) = (cents(1.0 + 50.0 * a), (6.0 * b).floor());
        [price, count, cents(price * count), cents(1.19 * price)]
    });
    assert_all(&sample(&fit(&data, 4, RULED), 1000), |[price, count, total, gross]: [f64; 4]| {
        total == cents(price * count) && (gross - 1.19 * price).abs() < 0.00501
    });
}

#[test]
fn a_total_with_a_fee_is_at_least_its_parts() {
    let data = table(600, |[a, b, c]| {
        let (fare, tip) = (cents(3.0 + 30.0 * a), cents(8.0 * b * b));
        [fare, tip, cents(fare + tip + if c < 0.5 { 0.3 } else { 4.0 * c })]
    });
    let model = fit(&data, 3, RULED);
    assert!(
        rules(&model).contains(&"column 3 is at least the sum of columns 1, 2".into()),
        "{model}"
    );
    let made = sample(&model, 4000);
    assert_all(&made, |[fare, tip, total]: [f64; 3]| cents(total - fare - tip) >= 0.3);
    let fees = rows(&made).iter().filter(|[fare, tip, total]| cents(total - fare - tip) == 0.3);
    assert_close(fees.count() as f64 / 4000.0, 0.5, 0.08);
}

#[test]
fn shares_add_up_and_none_is_negative() {
    let data = table(400, |u: [f64; 12]| {
        let parts = u.map(|u| (-u.ln() * 30.0 / 12.0).floor());
        let mut parts = parts.map(|part| part / 10.0);
        parts[11] = ((10.0 - parts[..11].iter().sum::<f64>()) * 10.0).round() / 10.0;
        parts
    });
    let model = fit(&data, 12, RULED);
    let is_whole = |row: [f64; 12]| {
        row.iter().all(|&x| x >= 0.0)
            && row.iter().map(|x| (10.0 * x).round()).sum::<f64>() == 100.0
    };
    assert_all(&sample(&model, 2000), is_whole);
    let mut given = [FREE; 12];
    (given[0], given[11]) = (0.5, 6.0);
    assert_all(&draw_given(&mut stream(&model, 1, ""), &given, 50), |row: [f64; 12]| {
        is_whole(row) && [row[0], row[11]] == [0.5, 6.0]
    });
}

#[test]
fn grids_round_the_values_of_an_unchanged_fit() {
    let steps = [0.05, 0.25, 1e-9, 60.0];
    let data = table(200, |[a, b, c, d]| {
        [
            (400.0 * a).round() / 20.0,
            1e12 + (900.0 * b).round() / 4.0,
            (5e3 * c).round() / 1e9,
            1.7e9 + 0.5 + 60.0 * (1e4 * d).round(),
        ]
    });
    let (ruled, plain) = (fit(&data, 4, RULED), fit(&data, 4, "model=gaussian"));
    assert_eq!((rules(&ruled).len(), get(&ruled, "rho")), (0, get(&plain, "rho")));
    assert_eq!(pdf(&ruled, &[0.3; 4]), pdf(&plain, &[0.3; 4]));
    for (index, (x, free)) in sample(&ruled, 500).into_iter().zip(sample(&plain, 500)).enumerate() {
        let (step, first) = (steps[index % 4], data[index % 4]);
        let count = (x - first) / step;
        assert!(
            (count - count.round()).abs() < 1e-9 && (x - free).abs() <= 0.5001 * step,
            "{x} {free}"
        );
    }
    let chosen = format!("{RULED} marginals=linear");
    assert_eq!(
        fit(&data, 4, &chosen).to_bytes(),
        fit(&data, 4, "model=gaussian marginals=linear").to_bytes()
    );
}

#[test]
fn orders_hold_in_vectors_and_series() {
    let years = table(1000, |[a, b, c]| {
        let built = (1900.0 + 110.0 * a.sqrt()).floor();
        [built, if b < 0.5 { built } else { (built + c.sqrt() * (2011.0 - built)).floor() }]
    });
    for kind in ["model=gaussian", "model=trees"] {
        let made = sample(&fit(&years, 2, &format!("{kind} rules=auto")), 20_000);
        assert_all(&made, |[built, rebuilt]: [f64; 2]| built <= rebuilt && rebuilt <= 2010.0);
        assert!(distance(&years, &made, 2) < 0.04, "{kind}: {}", distance(&years, &made, 2));
    }
    let (level, u) = (ar1(1, 0.7, 1200), noise(2, 3600));
    let prices = Vec::from_iter(rows(&u).iter().enumerate().flat_map(|(time, [a, b, c])| {
        let open = level[time] + 2.0 * wave(time, 24.0);
        let close = open + a - 0.5;
        [open, close, open.max(close) + 0.3 * b * b, open.min(close) - 0.3 * c * c]
    }));
    let model = fit(&prices, 4, &format!("{RULED} window=2 period=24"));
    let is_day =
        |[open, close, high, low]: [f64; 4]| low <= open.min(close) && open.max(close) <= high;
    let (mut after, made) = (stream(&model, 1, ""), sample(&model, 20_000));
    assert_all(&made, is_day);
    assert!(distance(&prices, &made, 4) < 0.03, "{model} {}", distance(&prices, &made, 4));
    after.reset(Some(matrix(&prices, 4))).unwrap();
    assert_all(&draw_given(&mut after, &[FREE, FREE, 1.0, FREE], 20), |row: [f64; 4]| {
        is_day(row) && row[2] == 1.0
    });
}

#[test]
fn a_derived_column_is_blank_where_the_data_says_so() {
    let data = table(600, |[a, b, c, d]| {
        let (height, weight) =
            ((150.0 + 40.0 * a).round(), if c < 0.2 { FREE } else { (50.0 + 50.0 * b).round() });
        let state = (1.0 + 4.0 * d).floor();
        [
            height,
            weight,
            1e4 * weight / (height * height),
            state,
            if state == 2.0 { FREE } else { 1.0 + state % 2.0 },
        ]
    });
    for missing in ["imitate", "keep", "drop"] {
        let made = sample(&fit(&data, 5, &format!("{RULED} missing={missing}")), 2000);
        assert_all(&made, |[height, weight, index, state, kind]: [f64; 5]| {
            let is_index = (index * height * height / weight - 1e4).abs() < 1e-9
                || index.is_nan() && weight.is_nan();
            is_index && kind.is_nan() == (state == 2.0 && missing == "imitate")
        });
        let blanks = rows::<5>(&made).iter().filter(|row| row[2].is_nan()).count();
        assert_close(blanks as f64 / 2000.0, if missing == "imitate" { 0.2 } else { 0.0 }, 0.06);
    }
}

#[test]
fn a_number_falls_into_bands_alone_or_within_groups() {
    let row = |age: f64, sex: f64| {
        [age, sex, 1.0 + (age / 30.0).floor(), if age < 16.0 { 3.0 } else { sex }]
    };
    let data = table(800, |[a, b]| row(90.0 * a, (1.0 + 2.0 * b).floor()));
    let model = fit(&data, 4, &format!("{RULED} types=number,category,category,category"));
    assert_eq!(rules(&model), ["column 1 fixes column 3", "columns 2 and 1 fix column 4"]);
    // The data leaves open where in a gap of about a tenth of a year a band ends.
    let is_at_edge = |age: f64| [16.0, 30.0, 60.0].iter().any(|edge| (age - edge).abs() < 2.0);
    assert_all(&sample(&model, 2000), |own: [f64; 4]| {
        own == row(own[0], own[1]) || is_at_edge(own[0])
    });
}

#[test]
fn what_depends_on_a_look_up_follows_a_number_that_is_its_key() {
    // A day, whether it is one of work, and riders who come on the others.
    let data = table(1500, |[a, b]| {
        let day = (300.0 * a).floor();
        let works = f64::from(day % 7.0 < 5.0);
        [day, works, b + 1.0 - works]
    });
    let model = fit(&data, 3, "model=trees rules=auto");
    assert_eq!(rules(&model), ["column 1 fixes column 2"]);
    let fitting = |values: &[f64]| {
        mean(&Vec::from_iter(rows(values).iter().map(|[_, works, x]| f64::from(x + works > 1.0))))
    };
    assert!(fitting(&sample(&model, 5000)) > 0.99);
    let asked = draw_given(&mut stream(&model, 1, ""), &[12.0, FREE, FREE], 500);
    assert_all(&asked, |[day, works, _]: [f64; 3]| day == 12.0 && works == 0.0);
    assert!(fitting(&asked) > 0.95);
}

#[test]
fn times_keep_their_weekdays_and_hours() {
    let is_open = |time: f64| {
        (time - MONDAY) % (168.0 * HOUR) < 120.0 * HOUR
            && (9.0..17.0).contains(&(time / HOUR % 24.0))
    };
    let data = table(300, |[week, day, hour, length]| {
        let duration = 600.0 + 3000.0 * length;
        let date = MONDAY + 24.0 * HOUR * (7.0 * (40.0 * week).floor() + (5.0 * day).floor());
        let start = date + 9.0 * HOUR + hour * (8.0 * HOUR - duration);
        [start, start + duration]
    });
    let model = fit(&data, 2, &format!("{RULED} types=time,time"));
    assert!(
        rules(&model).contains(&"column 1 keeps to Mon, Tue, Wed, Thu, Fri, 09:00 to 17:00".into()),
        "{model}"
    );
    let is_visit = |[start, end]: [f64; 2]| {
        is_open(start) && is_open(end) && (599.0..3601.0).contains(&(end - start))
    };
    assert_all(&sample(&model, 5000), is_visit);
    let (mut own, end) = (stream(&model, 1, ""), MONDAY + (14.0 * 24.0 + 11.0) * HOUR);
    assert_all(&draw_given(&mut own, &[FREE, end], 20), |row: [f64; 2]| {
        is_visit(row) && row[1] == end
    });
    draw_given(&mut own, &[end - 8.0 * HOUR, FREE], 1);
    assert!(own.warning().unwrap().contains("breaks the rule that column 1 keeps to"));

    let mut ends = column(&data, 2, 1);
    ends[0] = MONDAY + 17.0 * HOUR;
    let model = fit(&ends, 1, "rules=auto types=time");
    assert!(rules(&model)[0].ends_with("to 17:00"), "{model}");

    let thin_nights =
        table(300, |[day, a, b]| [MONDAY + 24.0 * HOUR * ((300.0 * day).floor() + 0.5 * (a + b))]);
    assert_eq!(rules(&fit(&thin_nights, 1, "rules=auto types=time")), [""; 0]);
}

#[test]
fn chance_and_mere_correlation_make_no_rule() {
    let skews: [fn(f64) -> f64; 6] = [
        |u| u,
        |u| (u.powi(-2)).floor(),
        |u| (3.0 * u * u).floor(),
        |u| f64::from(u < 0.03),
        |u| if u < 0.9 { 0.0 } else { cents(100.0 * u) },
        |u| (20.0 * u).floor(),
    ];
    for (seed, (count, dim)) in [(12, 30), (30, 30), (100, 60), (600, 18)].into_iter().enumerate() {
        let data = Vec::from_iter(
            noise(seed as u64, count * dim)
                .iter()
                .enumerate()
                .map(|(index, &u)| skews[index % 6](u)),
        );
        assert_eq!(rules(&fit(&data, dim, "rules=auto")), [""; 0], "{count} rows");
    }
    let (x, e) = (ar1(1, 0.0, 1000), ar1(2, 0.0, 1000));
    for shift in [0.0, 0.5] {
        let data = Vec::from_iter(x.iter().zip(&e).flat_map(|(x, e)| [*x, x + shift + 0.02 * e]));
        assert_eq!(rules(&fit(&data, 2, RULED)), [""; 0], "{shift}");
    }
    let data =
        Vec::from_iter(x.iter().zip(&e).flat_map(|(x, e)| [x.exp(), (x + 0.3 + 0.07 * e).exp()]));
    assert_eq!(rules(&fit(&data, 2, RULED)), [""; 0]);
    for seed in 0..8 {
        let (x, y) = (ar1(seed, 0.999, 500), ar1(seed + 100, 0.999, 500));
        let data = Vec::from_iter(
            x.iter().zip(&y).flat_map(|(x, y)| [*x, *y, x.round() + 9.0 * y.round()]),
        );
        let found = rules(&fit(&data, 3, "rules=auto window=2"));
        assert_eq!(found, [""; 0], "{seed}");
    }
}

#[test]
fn rules_do_not_depend_on_the_order_of_rows_or_codes() {
    let data = trips(500);
    let other = Vec::from_iter(
        rows(&data)
            .iter()
            .rev()
            .flat_map(|&[a, b, c, zone, borough]| [a, b, c, 13.0 - zone, 6.0 - borough]),
    );
    assert_eq!(rules(&fit(&data, 5, TRIPS)), rules(&fit(&other, 5, TRIPS)));
}

#[test]
fn given_values_and_ranges_keep_the_rules() {
    let data = trips(1000);
    for kind in ["model=gaussian", "model=trees"] {
        let model = fit(&data, 5, &format!("{kind} {TRIPS}"));
        let (mut own, many) = (stream(&model, 1, ""), sample(&model, 50_000));
        // The free rows that happen to lie within the bounds are the truth.
        let mut assert_like = |lower: [f64; 5], upper: [f64; 5], slack: f64| {
            let mut out = vec![0.0; 5 * 200];
            own.sample_between(&lower, &upper, 200, Layout::RowMajor, &mut out).unwrap();
            let within = |row: &[f64; 5], slack: f64| {
                (0..5).all(|c| {
                    lower[c].is_nan() || lower[c] - slack <= row[c] && row[c] <= upper[c] + slack
                })
            };
            assert_all(&out, |row| is_trip(row) && within(&row, 0.0));
            let truth = Vec::from_iter(
                rows(&many).iter().filter(|row| within(row, slack)).flatten().copied(),
            );
            for index in [1, 3] {
                let (found, truth) = (column(&out, 5, index), column(&truth, 5, index));
                assert_close(
                    mean(&found),
                    mean(&truth),
                    Z * sd(&truth) * (1.0 / 200.0 + 1.0 / truth.len() as f64).sqrt(),
                );
            }
        };
        assert_like([FREE, FREE, 15.0, FREE, FREE], [FREE, FREE, 15.0, FREE, FREE], 0.2);
        assert_like([FREE, FREE, 20.0, FREE, FREE], [FREE, FREE, 30.0, FREE, FREE], 0.0);
        assert_like([FREE, FREE, FREE, FREE, 5.0], [FREE, FREE, FREE, FREE, 5.0], 0.0);

        assert_all(&draw_given(&mut own, &[10.0, FREE, 12.34, 3.0, FREE], 3), |row| {
            row == [10.0, 2.34, 12.34, 3.0, 5.0]
        });
        for (given, rule) in [
            ([10.0, 1.0, 12.0, FREE, FREE], "column 3 is the sum"),
            ([FREE, FREE, FREE, 3.0, 2.0], "column 4 fixes"),
        ] {
            draw_given(&mut own, &given, 1);
            assert!(
                own.warning().unwrap().contains(&format!("breaks the rule that {rule}")),
                "{:?}",
                own.warning()
            );
        }
        draw_given(&mut own, &[10.0, FREE, 9.0, FREE, FREE], 1);
        assert!(own.warning().is_some());
        let between = own.sample_between(
            &[5.001, FREE, FREE, FREE, FREE],
            &[5.009, FREE, FREE, FREE, FREE],
            1,
            Layout::RowMajor,
            &mut [0.0; 5],
        );
        assert_error(between, ErrorKind::Argument, "steps of 0.01");
        assert_error(
            model.cdf(matrix(&[0.5; 5], 5), &mut [0.0]),
            ErrorKind::Unsupported,
            "rules=none",
        );
    }
}

#[test]
fn a_model_without_rules_warns_of_look_ups_and_formulas() {
    let zones = table(600, |[u]| [(30.0 * u).floor(), (30.0 * u).floor().powi(2) % 7.0]);
    let areas = table(600, |[a, b]| [1.0 + a, 2.0 + b, (1.0 + a) * (2.0 + b)]);
    for (data, dim, rule) in
        [(zones, 2, "column 1 fixes column 2"), (areas, 3, "column 3 is column 1 * column 2")]
    {
        let warning = fit(&data, dim, "model=gaussian").warning().unwrap();
        assert!(warning.contains(rule) && warning.contains("use rules=auto"), "{warning}");
        assert!(!fit(&data, dim, RULED).faults().contains(&Fault::Rule));
    }
}
