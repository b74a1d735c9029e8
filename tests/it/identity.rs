//! Which models a checkpoint opens with.

use std::fs;

use copula::{ErrorKind, Model, Stream};

use crate::common::*;
use crate::storage::{fixtures, resealed};

/// Whether a checkpoint of one opens with the other, which must be so both ways or neither.
fn are_one(a: &Model, b: &Model) -> bool {
    let opens = |made: &Model, other: &Model| {
        let result = Stream::from_bytes(other, &stream(made, 1, "").to_bytes().unwrap());
        let opens = result.is_ok();
        match result {
            Ok(stream) => assert_eq!(stream.warning(), None),
            refused => assert_error(refused, ErrorKind::Format, "another model"),
        }
        opens
    };
    let answer = opens(a, b);
    assert_eq!(opens(b, a), answer);
    answer
}

/// The model whose file has `new` in the last place of `old`.
fn edited(model: &Model, old: &[u8], new: &[u8]) -> Model {
    let mut bytes = model.to_bytes().unwrap();
    let at = bytes.windows(old.len()).rposition(|found| found == old).unwrap();
    bytes[at..at + old.len()].copy_from_slice(new);
    Model::from_bytes(&resealed(bytes)).unwrap()
}

/// The model with one number of a quantity multiplied by `factor`.
fn scaled(model: &Model, name: &str, index: usize, factor: f64) -> Model {
    let old = get(model, name)[index];
    let other = edited(model, &old.to_le_bytes(), &(old * factor).to_le_bytes());
    assert_eq!(get(&other, name)[index], old * factor, "{name}");
    other
}

#[test]
fn automatic_cells_are_not_the_equal_explicit_ones() {
    let auto = fit(&faithful(), 2, "");
    let k = get(&auto, "k");
    let explicit = fit(&faithful(), 2, &format!("k={},{}", k[0], k[1]));
    assert_eq!(sample(&auto, 50), sample(&explicit, 50));
    let given = |model| draw_given(&mut stream(model, 1, ""), &[2.0, f64::NAN], 50);
    assert_ne!(given(&auto), given(&explicit));
    assert!(!are_one(&auto, &explicit));
}

#[test]
fn an_estimate_may_move_within_a_search_and_no_further() {
    for (options, name, index) in [
        ("model=ngar window=2", "noise_rho", 1),
        ("model=ngar window=2", "coefficients", 1),
        ("model=frank", "theta", 0),
        ("model=t", "rho", 1),
        ("model=t nu=3", "nu", 0),
        ("marginals=weibull", "marginal_parameters", 0),
        ("marginals=normal", "marginal_parameters", 0),
        ("marginals=tails", "marginal_parameters", 2),
        ("marginals=tails", "marginal_parameters", 3),
    ] {
        let model = fit(&faithful(), 2, options);
        assert!(are_one(&model, &scaled(&model, name, index, 1.0 + 1e-7)), "{options}: {name}");
        assert!(!are_one(&model, &scaled(&model, name, index, 1.0 + 1e-4)), "{options}: {name}");
    }
}

#[test]
fn remarks_do_not_count() {
    let model = fit(&faithful(), 2, "model=best marginals=best");
    for name in ["aic", "log_likelihood", "standard_errors"] {
        assert!(are_one(&model, &scaled(&model, name, 0, 2.0)), "{name}");
    }
    for (old, new) in [("is off by", "is out by"), ("cauchy", "lorenz")] {
        assert!(are_one(&model, &edited(&model, old.as_bytes(), new.as_bytes())), "{old}");
    }
    // A choice is the model that it chose, and a fit the model that has its parameters.
    assert!(are_one(
        &fit(&faithful(), 2, "marginals=best,step"),
        &fit(&faithful(), 2, "marginals=uniform,step")
    ));
    let fitted = fit(&faithful(), 2, "model=frank marginals=none");
    let theta = get(&fitted, "theta")[0];
    assert!(are_one(&fitted, &create(2, &format!("model=frank theta={theta}"), &[])));
    // Two values make two cells, however many were asked for.
    let coin = [0.0, 1.0, 1.0, 0.0, 1.0, 0.0, 0.0, 1.0];
    assert!(are_one(&fit(&coin, 1, "k=2"), &fit(&coin, 1, "k=4")));
}

#[test]
fn a_refit_may_move_last_digits() {
    let bursts = create(1, "model=bmap states=2", &[-1.0, 0.05, 0.5, -10.0, 0.9, 0.05, 0.5, 9.0]);
    for (data, dim, options) in [
        (faithful(), 2, "model=ngar window=3"),
        (faithful(), 2, "model=ngar transform=log noise=tails"),
        (faithful(), 2, "model=norta marginals=gamma,weibull"),
        (faithful(), 2, "model=mixture marginals=lognormal"),
        (faithful(), 2, "window=2 period=12 marginals=normal,gev"),
        (faithful(), 2, "marginals=student"),
        (sample(&bursts, 2000), 1, "model=bmap states=2"),
        (sample(&bursts, 500), 1, "model=tes marginals=gamma"),
    ] {
        let moved: Vec<_> = data.iter().map(|x| x * (1.0 + 4.0 * f64::EPSILON)).collect();
        let (model, refit) = (fit(&data, dim, options), fit(&moved, dim, options));
        assert_ne!(model.to_bytes(), refit.to_bytes());
        assert!(are_one(&model, &refit), "{options}");
    }
}

/// Powers of 2 and of 10 are where a rounding would have its edges.
#[test]
fn no_scale_has_an_edge_or_hides_a_difference() {
    let normal = |mean: f64, sd: f64| create(1, &format!("marginals=normal({mean:e},{sd:e})"), &[]);
    for sd in [1e-300, 2f64.powi(-40), 1.0, 64.0, 1e3, 2f64.powi(900)] {
        for mean in [0.0, sd, -1e6 * sd] {
            let model = normal(mean, sd);
            assert!(are_one(&model, &normal(mean.next_up(), sd.next_down())), "{mean} {sd}");
            assert!(are_one(&model, &normal(mean - 1e-8 * sd, sd * (1.0 - 1e-8))), "{mean} {sd}");
            assert!(!are_one(&model, &normal(mean + 1e-5 * sd, sd)), "{mean} {sd}");
            assert!(!are_one(&model, &normal(mean, 2.0 * sd)), "{mean} {sd}");
        }
    }
}

#[test]
fn one_value_of_200_000_tells_models_apart() {
    let uniform = noise(1, 200_000);
    for (origin, unit, options) in [
        (0.0, 1e-100, ""),
        (0.0, 1e-100, "marginals=normal"),
        (1.7e9, 600.0, "marginals=normal"),
        (0.0, 1e100, "model=ngar window=2"),
    ] {
        let mut data: Vec<_> = uniform.iter().map(|u| origin + unit * u).collect();
        let model = fit(&data, 1, options);
        data[777] = if options.is_empty() { data[777].next_up() } else { data[777] + 0.3 * unit };
        assert!(!are_one(&model, &fit(&data, 1, options)), "{unit} {options}");
    }
}

#[test]
fn an_old_checkpoint_refuses_what_it_can_and_warns_of_the_rest() {
    let open = |model: &Model, name: &str| {
        Stream::from_bytes(model, &fs::read(fixtures(name).with_extension("checkpoint")).unwrap())
    };
    let saved = Model::load(fixtures("format-2/mixture.model")).unwrap();
    for other in [
        Model::from_bytes(&saved.to_bytes().unwrap()).unwrap(),
        saved,
        fit(&faithful(), 2, "k=5"),
        create(2, "model=clayton theta=2.5 marginals=gamma(0.5,2),poisson(4)", &[]),
        // Its state has another length.
        fit(&faithful(), 2, "model=gaussian window=2"),
    ] {
        for name in
            ["format-1-refitted/t", "format-2-refitted/vectors", "format-2-refitted/created"]
        {
            assert_error(open(&other, name), ErrorKind::Format, "another model");
        }
    }
    let doubtful = fit(&faithful(), 2, "model=gumbel");
    let mut stream = open(&doubtful, "format-2-refitted/t").unwrap();
    assert!(
        stream.warning().unwrap().starts_with("checkpoint: it has format 2, which cannot tell")
    );
    assert_eq!(Stream::from_bytes(&doubtful, &stream.to_bytes().unwrap()).unwrap().warning(), None);
    draw(&mut stream, 1);
    assert_eq!(stream.warning(), None);
}
