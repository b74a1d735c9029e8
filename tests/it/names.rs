//! The columns' names in what models, streams and reports say.

use std::ffi::{CStr, CString};

use copula::{ErrorKind, Layout, Model, Report, Stream, ffi};

use crate::architecture::{files, top};
use crate::common::*;
use crate::storage::{assert_forgeries_are_harmless, assert_round_trips};

const NAMES: &str = "names=length,\"wait (min)\"";

#[test]
fn names_change_no_value_and_are_saved() {
    let (named, plain) = (fit(&faithful(), 2, NAMES), fit(&faithful(), 2, ""));
    assert_eq!(sample(&named, 300), sample(&plain, 300));
    assert!(Stream::from_bytes(&named, &stream(&plain, 1, "").to_bytes().unwrap()).is_ok());
    assert_round_trips(&named, "");
    assert_eq!(
        Model::from_bytes(&named.to_bytes().unwrap()).unwrap().names(),
        ["length", "wait (min)"]
    );
    assert!(plain.names().is_empty());
    assert_forgeries_are_harmless(&fit(&noise(1, 12), 2, NAMES), "");

    let odd = fit(&noise(1, 30), 3, "names=\"5\"\" disk\",\"\",\"a\nb\"");
    assert_eq!(odd.names(), ["5\" disk", "", "a b"]);
    assert_error(try_fit(&faithful(), 2, "names=a"), ErrorKind::Option, "1 names for 2 columns");
}

#[test]
fn errors_and_warnings_use_them() {
    let mut data = faithful();
    let series = fit(&data, 2, &format!("{NAMES} window=2 k=1"));
    assert!(series.warning().unwrap().contains("columns length and \"wait (min)\" is"), "{series}");
    let best = fit(&data, 2, &format!("{NAMES} marginals=best")).to_string();
    assert!(best.contains("column length by") && !best.contains("column 1"), "{best}");

    let mut stream = stream(&fit(&data, 2, &format!("{NAMES} window=2")), 1, "");
    draw_given(&mut stream, &[99.0, f64::NAN], 1);
    assert!(stream.warning().unwrap().starts_with("given: column length: "));
    let crossed =
        stream.sample_between(&[3.0, 0.0], &[2.0, 99.0], 1, Layout::RowMajor, &mut [0.0; 2]);
    assert_error(crossed, ErrorKind::Argument, "column length");
    let history = stream.reset(Some(matrix(&[f64::NAN, 60.0], 2)));
    assert_error(history, ErrorKind::Data, "row 1, column length is NaN");

    data[5] = f64::NAN;
    assert_error(try_fit(&data, 2, NAMES), ErrorKind::Data, "row 3, column \"wait (min)\" is NaN");
    // A name that does not tell the column leaves its number, and one that is a number is quoted.
    for (names, words) in
        [("x,x", "column 2 is"), ("x,\"\"", "column 2 is"), ("2,1", "column \"1\" is")]
    {
        assert_error(try_fit(&data, 2, &format!("names={names}")), ErrorKind::Data, words);
    }
}

#[test]
fn a_created_model_names_its_columns_but_not_those_of_its_matrix() {
    let counts = "model=norta rho=-0.9 marginals=poisson(0.1) names=a,b";
    assert_error(Model::create_named(2, counts, &[]), ErrorKind::Infeasible, "columns a and b");
    let skew = Model::create_named(2, "model=gaussian names=a,b", &[1.0, 0.5, 0.2, 1.0]);
    assert_error(skew, ErrorKind::Argument, "row 1, column 2");
}

#[test]
fn a_report_names_them_and_stays_in_line() {
    let data = faithful();
    let options = "names=eruptions,\"the wait until the next one\"".parse().unwrap();
    let text =
        Report::new(matrix(&data, 2), matrix(&data, 2), &options).unwrap().describe().unwrap();
    assert!(text.contains("pearson eruptions,\"the wait until the next one\" "));
    let mut table = text.lines().skip(2).take_while(|line| !line.is_empty());
    assert!(table.all(|line| line.len() == text.find('\n').unwrap()), "{text}");
}

/// What a C caller reads on a thread of its own.
fn in_language(language: &'static CStr, data: Vec<f64>, options: &str) -> String {
    let options = CString::new(options).unwrap();
    // SAFETY: every pointer is to a live value of the stated length.
    let read = move || unsafe {
        let (mut model, mut text) = (std::ptr::null_mut(), [0; 2000]);
        assert_eq!(ffi::copula_language(language.as_ptr()), ffi::COPULA_OK);
        let rows = data.len() / 2;
        let start = match ffi::copula_fit(data.as_ptr(), rows, 2, 0, options.as_ptr(), &mut model) {
            ffi::COPULA_OK => {
                ffi::copula_model_warning(model, text.as_mut_ptr(), 2000, std::ptr::null_mut());
                ffi::copula_model_free(model);
                text.as_ptr()
            }
            _ => ffi::copula_last_error(),
        };
        CStr::from_ptr(start).to_str().unwrap().to_owned()
    };
    std::thread::spawn(read).join().unwrap()
}

#[test]
fn no_name_misleads_the_spelling() {
    let mut data = faithful();
    data[0] = f64::NAN;
    for name in ["6\" pipe", "x is NaN", "k=3 column 2"] {
        let options = format!("names=\"{}\",b", name.replace('"', "\"\""));
        for (language, rest) in [
            (c"c", "NaN; pass missing=drop to"),
            (c"r", "NA; pass missing = \"drop\" to"),
            (c"matlab", "NaN; pass 'missing', 'drop' to"),
        ] {
            let error = in_language(language, data.clone(), &options);
            assert!(error.starts_with(&format!("row 1, column \"{name}\" is {rest}")), "{error}");
        }
        let warning = in_language(c"r", faithful(), &format!("{options} window=2 k=1"));
        assert!(warning.contains(name) && warning.contains("model = \"auto\""), "{warning}");
    }
}

/// An option that is written into a message's text would reach R and MATLAB in C's spelling.
#[test]
fn options_in_messages_are_parts() {
    let mut messages = 0;
    for path in files(top().join("src")) {
        let source = std::fs::read_to_string(&path).unwrap();
        let source = source.split("#[cfg(test)]").next().unwrap();
        for call in ["error!(", "ensure!(", "message!("] {
            for text in source.split(call).skip(1).filter_map(|rest| rest.split('"').nth(1)) {
                let is_option = |three: &[u8]| {
                    three[0].is_ascii_lowercase() && three[1] == b'=' && !b" '".contains(&three[2])
                };
                assert!(!text.as_bytes().windows(3).any(is_option), "{path:?}: {text}");
                messages += 1;
            }
        }
    }
    assert!(messages > 300);
}
