//! Option strings and the getters.

use copula::{
    Cells, EmpiricalOptions, ErrorKind, FitKind, FitOptions, MarginalSpec, Missing, StreamOptions,
};

use crate::common::*;

#[test]
fn case_and_spaces_do_not_matter() {
    let mut empirical = EmpiricalOptions::default();
    empirical.window = 2;
    empirical.k = vec![Cells::Count(100), Cells::Edges(vec![-1.5, 2e3])];
    empirical.marginals = vec![MarginalSpec::Linear(Some((0.0, 9.0))), MarginalSpec::Step];
    let mut typed = FitOptions::from(FitKind::Empirical(empirical));
    typed.missing = Missing::Drop;
    for text in [
        "window=2 k=100,edges(-1.5,2e3) marginals=linear(0,9),step missing=drop",
        " MISSING = Drop\tK= 1e2 , Edges ( -1.5 , +2E3 )\nModel=EMPIRICAL marginals =Linear(0,9) ,STEP window=2.0 ",
    ] {
        assert_eq!(text.parse::<FitOptions>().unwrap(), typed);
    }
    assert_eq!(" ".parse::<FitOptions>().unwrap(), FitOptions::default());
    assert_eq!("".parse::<StreamOptions>().unwrap(), StreamOptions::default());
}

#[test]
fn defaults_yield_to_what_follows() {
    let parse = |text: &str| text.parse::<FitOptions>();
    for (text, same) in [
        ("defaults()", ""),
        ("defaults(names=a,\")\" seed=3)k=2", "names=a,\")\" seed=3 k=2"),
        ("defaults(names=a,b)k=2 NAMES = c,d", "k=2 names=c,d"),
        ("defaults(seed=2)defaults( seed=3 )", "seed=3"),
        ("defaults(window=2 period=12)model=auto", "model=auto window=2 period=12"),
        ("defaults(window=2 period=12)model=auto period=5", "model=auto window=2 period=5"),
        ("defaults(window=2 period=12)model=auto window=1", "model=auto"),
        ("defaults(window=2 period=12)window=3", "window=3"),
        ("defaults(window=2 period=12)model=gaussian", "model=gaussian"),
    ] {
        assert_eq!(parse(text).unwrap(), parse(same).unwrap(), "{text}");
    }
    for own in [" k=2 =", "names=a names=b", "k=edges(1", "k=2)", "windw=2"] {
        assert_eq!(
            parse(&format!("defaults(names=a,b){own}")).unwrap_err(),
            parse(own).unwrap_err()
        );
    }
    assert_error(parse("names=a,b k"), ErrorKind::Option, "at character 12");
    assert_error(parse("defaults(names=a"), ErrorKind::Option, "a key or ')' at character 17");
    assert_error(parse("defaults(name=a)"), ErrorKind::Option, "'name' is not an option");
}

#[test]
fn mistakes_are_named() {
    for (options, words) in [
        (
            "windw=2",
            "'windw' is not an option of fitting model=empirical; valid keys: model, window, k,",
        ),
        ("draws=balanced", "'draws' is not an option"),
        ("model=magic", "use one of: empirical, gaussian"),
        (
            "within=sideways",
            "option within: 'sideways' is not valid; use one of: uniform, observed",
        ),
        ("marginals=lineal", "one of: auto, step, linear"),
        ("marginals=linear(0)", "linear(lo,hi)"),
        (
            "marginals=linear(2,100)",
            "column 1: the bounds of linear(2.0,100.0) must enclose the data, which runs from 1.6",
        ),
        ("marginals=linear(0,inf)", "finite"),
        ("marginals=step,step,step", "3 entries for 2 columns"),
        ("k=0", "k is 0"),
        ("k=2.5", "a count"),
        ("k=-1", "a count"),
        ("k=edges", "edges(a,b,...)"),
        ("k=1,edges(3,3)", "column 2: the edges"),
        ("k=edges(1", "expected ',' or ')' at character 10"),
        ("k=1 K=2", "given twice"),
        ("k=", "expected a value"),
        ("k= window=2", "a value is missing before 'window='"),
        ("k 2", "expected '=' after 'k'"),
        ("window=0", "window is 0"),
        ("window=1,2", "one value"),
        ("k=a(b(c(d(e(f(g))))))", "nest deeper"),
    ] {
        assert_error(try_fit(&faithful(), 2, options), ErrorKind::Option, words);
    }
    assert_error("k=2".parse::<StreamOptions>(), ErrorKind::Option, "valid keys: draws,");
    assert_error(try_fit(&[1.0], 1, "window=1e9"), ErrorKind::Limit, "100000");
    assert_error(try_fit(&[1.0], 1, "threads=5000"), ErrorKind::Limit, "1024");
    assert_error(try_fit(&[1.0], 1, &" ".repeat(1 << 25)), ErrorKind::Limit, "option string");
}

#[test]
fn other_libraries_words_and_slips_get_a_suggestion() {
    for (options, meant) in [
        ("model=normal", "'gaussian'?"),
        ("model=Student", "'t'?"),
        ("family=clayton", "'model'?"),
        ("model=t df=4", "'nu'?"),
        ("df=4", "'nu', with a model that takes it?"),
        ("marginals=norm(0,1)", "'normal'?"),
        ("marginals=gaussian", "'normal'?"),
        ("marginals=mixture(0.5,lnorm,0.5,gamma)", "'lognormal'?"),
        ("missing=omit", "'drop'?"),
        ("windw=2", "'window'?"),
        ("model=gumble", "'gumbel'?"),
        ("marginal=step", "'marginals'?"),
    ] {
        let words = format!("Did you mean {meant}");
        assert_error(try_fit(&faithful(), 2, options), ErrorKind::Option, &words);
    }
    assert_error(try_create(2, "model=gaussian param=0.5", &[]), ErrorKind::Option, "mean 'rho'?");
    for options in ["model=magic", "n=3", "marginals=linear(0)", "within=normal"] {
        assert!(!try_fit(&faithful(), 2, options).unwrap_err().message().contains("Did you"));
    }
}

#[test]
fn getters_and_description() {
    let model = fit(&faithful(), 2, "window=2 k=4,edges(60,70)");
    assert_eq!(model.get("K").unwrap(), [4.0, 3.0]);
    for (name, value) in [("dim", 2.0), ("window", 2.0), ("coordinates", 4.0), ("rows", 272.0)] {
        assert_eq!(model.get(name).unwrap(), [value]);
    }
    assert!(model.quantities().iter().all(|name| !model.get(name).unwrap().is_empty()));
    assert_error(model.get("theta"), ErrorKind::Unsupported, "it has: dim, window");
    assert!(
        model.to_string().starts_with(
            "empirical model of a series, dim 2, window 2\n  marginals: linear, step\n"
        )
    );
}
