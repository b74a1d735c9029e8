//! What a user may have meant by a word that is not valid.

/// Our keys and values, each with what other libraries call it.
const OTHERS: &[(&str, &str)] = &[
    ("model", "family copula type method kind"),
    ("marginals", "margins margin distributions distribution dist"),
    ("nu", "df dof degrees_of_freedom degreesoffreedom"),
    ("theta", "param parameter parameters par alpha"),
    ("rho", "corr cor correlation sigma param parameter par"),
    ("tau", "kendall"),
    ("rotate", "rotation"),
    ("window", "order lag lags memory p"),
    ("period", "frequency season seasonal seasonality cycle"),
    ("missing", "na na.rm na.action nan_policy nanflag"),
    ("k", "bins breaks cells"),
    ("seed", "random_state rng"),
    ("threads", "cores ncores n_jobs num_threads workers"),
    ("format", "sep delimiter delim"),
    ("columns", "usecols select"),
    ("skip", "skiprows numheaderlines"),
    ("decimal", "dec"),
    ("names", "colnames col.names variablenames"),
    ("types", "colclasses dtype dtypes variabletypes"),
    ("date", "dayfirst dates"),
    ("category", "factor categorical string character label"),
    ("time", "datetime posixct timestamp"),
    ("gaussian", "normal norm gauss mvn mvnorm normalcopula"),
    ("t", "student studentt student_t student-t tcopula"),
    ("independent", "indep independence product"),
    ("mixture", "gmm gmcm"),
    ("auto", "vine rvine automatic"),
    ("norta", "arta varta"),
    ("ngar", "ar arima arma var"),
    ("multiscale", "garch"),
    ("bmap", "map mmpp"),
    ("drop", "omit na.omit omitnan remove complete yes"),
    ("normal", "norm gaussian gauss"),
    ("lognormal", "lnorm lognorm logn"),
    ("exponential", "exp expon"),
    ("uniform", "unif"),
    ("poisson", "pois poiss"),
    ("binomial", "binom bino"),
    ("negbin", "nbinom nbin negativebinomial"),
    ("chisq", "chi2 chisquare"),
    ("weibull", "wbl weibull_min"),
    ("triangular", "triang"),
    ("student", "tlocationscale"),
    ("gev", "genextreme"),
    ("genpareto", "gpd gp"),
    ("linear", "empirical ecdf kde kernel"),
];

/// Our words for another library's.
pub fn synonyms(word: &str) -> impl Iterator<Item = &'static str> {
    let has = move |others: &str| others.split(' ').any(|other| other.eq_ignore_ascii_case(word));
    OTHERS.iter().filter(move |entry| has(entry.1)).map(|entry| entry.0)
}

/// A question to end a message with, if `word` is a synonym or a slip of one of `valid`; else "".
pub fn did_you_mean<'a>(word: &str, mut valid: impl Iterator<Item = &'a str> + Clone) -> String {
    let synonym = synonyms(word).find(|&ours| valid.clone().any(|other| other == ours));
    let meant = synonym.or_else(|| valid.find(|other| is_slip(word, other)));
    meant.map_or(String::new(), |meant| format!(". Did you mean '{meant}'?"))
}

/// Whether one letter added, lost, changed or swapped with the next makes `typed` of `meant`.
fn is_slip(typed: &str, meant: &str) -> bool {
    let (mut a, mut b) = (typed.as_bytes(), meant.as_bytes());
    if a.len().max(b.len()) < 4 {
        return false;
    }
    let same = |x: &u8, y: &u8| x.eq_ignore_ascii_case(y);
    while let ([x, a_rest @ ..], [y, b_rest @ ..]) = (a, b)
        && same(x, y)
    {
        (a, b) = (a_rest, b_rest);
    }
    while let ([a_rest @ .., x], [b_rest @ .., y]) = (a, b)
        && same(x, y)
    {
        (a, b) = (a_rest, b_rest);
    }
    match (a, b) {
        ([p, q], [r, s]) => same(p, s) && same(q, r),
        _ => a.len().max(b.len()) == 1,
    }
}
