//! The models that seeds and checkpoints are made from. A new kind of model adds a line here.

use std::sync::LazyLock;

use copula::{Layout, Matrix, Model, Result};

pub enum Recipe {
    /// Options for fitting [`sample_for`] them.
    Fit(&'static str),
    /// The dim, the options and the values.
    Create(usize, &'static str, &'static [f64]),
}

pub const RECIPES: &[Recipe] = &[
    Recipe::Fit(""),
    Recipe::Fit("k=3 within=observed marginals=none,step"),
    Recipe::Fit("k=edges(1,2.5),auto marginals=linear(0,9),pwl(0) missing=drop threads=2"),
    Recipe::Fit("model=empirical window=2"),
    Recipe::Fit("window=3 k=2,edges(3) within=observed"),
    Recipe::Fit("compat=pwlcopula k=3 n_by_k=2 marginals=linear,step"),
    Recipe::Fit("compat=pwlcopula k=2 n_by_k=3 window=2"),
    Recipe::Create(2, "model=clayton theta=2", &[]),
    Recipe::Create(
        3,
        "model=gaussian marginals=normal(0,1),gamma(2,1),poisson(4)",
        &[1.0, 0.5, 0.2, 0.5, 1.0, 0.3, 0.2, 0.3, 1.0],
    ),
    Recipe::Create(2, "model=norta rho=0.5 marginals=poisson(3)", &[]),
    Recipe::Create(1, "model=ngar window=3 noise=normal(0,1)", &[0.4, 0.2]),
    Recipe::Fit("model=best marginals=best,negbin seed=2"),
    Recipe::Fit("model=gaussian window=2 marginals=weibull,step estimate=distance"),
    Recipe::Fit("model=norta window=2 repair=nearest"),
    Recipe::Fit("model=ngar window=2 powers=1,2 noise=normal"),
    Recipe::Create(2, "marginals=mixture(0.5,triangular(0,1,2),0.5,beta(2,3)),zigp(3,2,0.1)", &[]),
    Recipe::Create(2, "model=t nu=3 tau=0.5 marginals=pareto(3,1),cauchy(0,1)", &[]),
    Recipe::Create(1, "model=t nu=4 rho=0.5 window=2 marginals=lognormal(0,1)", &[]),
    Recipe::Create(3, "model=gumbel spearman=0.5 marginals=binomial(5,0.5)", &[]),
    Recipe::Create(1, "model=frank theta=-3 window=2 marginals=uniform(0,2)", &[]),
    Recipe::Create(2, "model=fgm theta=0.5 marginals=t(4),chisq(3)", &[]),
    Recipe::Create(2, "model=cvine rho=0.3 marginals=genpoisson(4,1.5),exponential(1)", &[]),
    Recipe::Create(2, "model=brownian step=0.5 scale=time", &[]),
    Recipe::Create(1, "model=brownian", &[0.0, 1.0, 3.0]),
    Recipe::Create(
        1,
        "model=ngar terms=term(1,2),term(2,1) transform=log noise=uniform(0,1)",
        &[0.1, 0.2],
    ),
    Recipe::Fit("model=multiscale marginals=gev,discrete"),
    Recipe::Fit("model=gaussian window=2 period=3,6 missing=keep"),
    Recipe::Fit("model=ngar window=2 period=4"),
    Recipe::Fit("model=auto window=2"),
    Recipe::Fit("model=bmap states=2 k=edges(3)"),
    Recipe::Create(
        1,
        "model=tes stitching=0.7 sign=minus marginals=gamma(2,1)",
        &[0.0, 1.0, 3.0, 0.0],
    ),
    Recipe::Create(
        2,
        "model=bmap sizes=40,1500",
        &[-3.0, 1.0, 0.5, -1.5, 1.0, 0.0, 0.0, 0.5, 0.5, 0.5, 0.0, 0.5],
    ),
    Recipe::Fit("model=mixture missing=keep"),
    Recipe::Fit("model=t nu=5 bootstrap=2"),
    Recipe::Create(
        3,
        "model=joe theta=2 rotate=180 marginals=student(2.5,0,1),gev(0,1,-0.3),genpareto(0,1,0.4)",
        &[],
    ),
    Recipe::Create(
        1,
        "model=clayton theta=2 rotate=90 window=2 marginals=discrete(2.5,0.2,-1,0.8)",
        &[],
    ),
    Recipe::Create(2, "model=norta spearman=0.6 marginals=binomial(4,0.5)", &[]),
    Recipe::Fit("model=auto names=size,\"n (all)\""),
    Recipe::Fit("model=gaussian marginals=tails,step"),
    Recipe::Fit("model=trees types=number,category"),
    Recipe::Fit("model=trees missing=imitate marginals=gamma,auto"),
    Recipe::Fit("window=2 missing=imitate"),
    Recipe::Fit("model=gaussian rules=auto"),
    Recipe::Fit("window=2 rules=auto"),
];

/// Options for streams; not every model takes each.
pub const STREAMS: [&str; 4] = ["", "draws=balanced", "engine=pwlcopula", "lock=off"];

impl Recipe {
    fn make(&self) -> Result<Model> {
        match *self {
            Self::Fit(options) => Model::fit(sample_for(options), &options.parse()?),
            Self::Create(dim, options, values) => Model::create(dim, &options.parse()?, values),
        }
    }
}

/// The model of each recipe.
pub static MODELS: LazyLock<Vec<Model>> =
    LazyLock::new(|| RECIPES.iter().map(|recipe| recipe.make().unwrap()).collect());

/// Positive measurements beside counts that rise with them and have ties.
const VALUES: [f64; 48] = [
    1.7, 2.0, 2.4, 4.0, 3.1, 3.0, 4.6, 6.0, 2.9, 5.0, 1.2, 1.0, 0.4, 2.0, 0.9, 0.0, 2.2, 3.0, 3.8,
    4.0, 5.3, 7.0, 3.4, 3.0, 2.6, 2.0, 1.5, 3.0, 2.0, 1.0, 0.7, 1.0, 1.9, 4.0, 4.1, 5.0, 2.7, 3.0,
    3.6, 6.0, 1.1, 2.0, 1.4, 2.0, 2.5, 4.0, 6.8, 5.0,
];

pub fn sample() -> Matrix<'static> {
    Matrix::new(&VALUES, 2, Layout::RowMajor).unwrap()
}

/// [`sample`], or where the options need more rows, three copies of it with ever larger measurements;
/// or with blanks, where those are imitated; or with a sum, where rules are kept.
pub fn sample_for(options: &str) -> Matrix<'static> {
    static LONG: LazyLock<Vec<f64>> = LazyLock::new(|| {
        let rows = |factor: f64| VALUES.chunks(2).flat_map(move |row| [factor * row[0], row[1]]);
        [1.0, 1.13, 1.31].into_iter().flat_map(rows).collect()
    });
    static BLANKED: LazyLock<[f64; 48]> =
        LazyLock::new(|| VALUES.map(|value| if value == 2.0 { f64::NAN } else { value }));
    static SUMMED: LazyLock<Vec<f64>> = LazyLock::new(|| {
        VALUES.chunks(2).flat_map(|row| [row[0], row[1], row[0] + row[1]]).collect()
    });
    if options.contains("rules=auto") {
        Matrix::new(&SUMMED, 3, Layout::RowMajor).unwrap()
    } else if options.contains("imitate") {
        Matrix::new(&*BLANKED, 2, Layout::RowMajor).unwrap()
    } else if options.contains("tails") {
        Matrix::new(&LONG, 2, Layout::RowMajor).unwrap()
    } else {
        sample()
    }
}
