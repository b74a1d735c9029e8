//! Labels and times: read from files, kept by models, and written back.

use std::fs;

use copula::ColumnType::{Category, Date, Number, Ordered, Time};
use copula::{ColumnType, ErrorKind, FitOptions, Model, Result, Stream, Table, WriteOptions};
use proptest::prelude::*;

use crate::common::*;
use crate::memory::survives_refusals;

const NAN: f64 = f64::NAN;
/// 31 December 2024 by GNU date, and 14:05 as seconds.
const EVE: f64 = 1_735_603_200.0;
const AFTERNOON: f64 = 50_700.0;

fn read(text: &str, options: &str) -> Result<Table> {
    Table::parse(text.as_bytes(), &format!("defaults(text=convert){options}").parse()?)
}

fn category(labels: &[&str]) -> ColumnType {
    Category(labels.iter().map(|&label| label.into()).collect())
}

#[track_caller]
fn assert_reads(text: &str, options: &str, types: &[ColumnType], values: &[f64]) -> Table {
    let table = read(text, options).unwrap_or_else(|error| panic!("{text:?}: {error}"));
    let found = format!("{:?} {:?}", table.types(), table.values());
    assert_eq!(found, format!("{types:?} {values:?}"), "{text:?}");
    table
}

fn written(values: &[f64], types: &[ColumnType], options: &str) -> Result<String> {
    let folder = tempfile::tempdir().unwrap();
    let (path, mut options) = (folder.path().join("t"), options.parse::<WriteOptions>()?);
    options.types = types.to_vec();
    Table::write(&path, matrix(values, types.len()), &[], &options)?;
    Ok(fs::read_to_string(path).unwrap())
}

/// Each cell as a message would show it, which does not depend on the codes.
fn cells(values: &[f64], types: &[ColumnType]) -> Vec<String> {
    let cell =
        |(&x, own): (&f64, &ColumnType)| own.label(x).map_or(x.to_string(), |l| format!("{l:?}"));
    values.iter().zip(types.iter().cycle()).map(cell).collect()
}

#[test]
fn dates_come_as_people_write_them() {
    for (time, cells) in [
        (
            EVE,
            "2024-12-31|2024/12/31|2024.12.31|31.12.2024|31. 12. 2024|31.12.24|12/31/2024|31/12/24",
        ),
        (
            EVE,
            "31-12-2024|31 Dec 2024|Dec 31, 2024|31-Dec-2024|31-DEC-24|Tuesday, December 31st, 2024",
        ),
        (EVE, "12/31/2024 12:00 AM|2024-12-30 24:00"),
        (
            EVE + AFTERNOON,
            "2024-12-31T14:05|2024-12-31 14:05:00|2024-12-31T14:05:00Z|31.12.2024, 14:05",
        ),
        (
            EVE + AFTERNOON,
            "2024-12-31T14:05:00+01:00|Tue, 31 Dec 2024 14:05:00 -0500|12/31/24 2:05 pm",
        ),
        (EVE + AFTERNOON + 9.25, "2024-12-31 14:05:09.250 UTC|31.12.2024 14:05:09,25"),
        (EVE - 30.0 * 86400.0, "2024-12|12/2024|Dec 2024"),
        (AFTERNOON, "14:05|14:05:00|2:05 PM"),
        (-0.25, "1969-12-31 23:59:59.75|31/12/69 23:59:59.75"),
        (951_782_400.0, "2000-02-29"),
        (-62_135_596_800.0, "0001-01-01"),
    ] {
        for cell in cells.split('|') {
            assert_reads(
                &format!("t;x\n{cell};1\n;2\n"),
                "",
                &[Time, Number],
                &[time, 1.0, NAN, 2.0],
            );
            assert_reads(&format!("t\n\"{cell}\"\n\"{cell}\"\n"), "", &[Time], &[time, time]);
        }
    }
    assert_reads("when\n31 Dec 2024\n31 Dec 2024\n", "", &[Time], &[EVE, EVE]);
    assert_reads("when\nDec 31, 2024\nDec 31, 2024\n", "", &[Time], &[EVE, EVE]);
    assert_reads("2024-12-31 14:05\n2024-12-31 14:05\n", "", &[Time], &[EVE + AFTERNOON; 2]);
}

#[test]
fn the_order_of_day_and_month_is_shown_or_asked_for() {
    let (february, january) = (1_706_745_600.0, 1_704_153_600.0);
    let text = "t,x\n01/01/2024,1\n01/02/2024,2\n";
    let words = "column 1 (t): '01/02/2024' on line 3 could be more than one date; pass date=dmy";
    assert_error(read(text, ""), ErrorKind::Format, words);
    assert_eq!(read(text, "date=dmy").unwrap().values()[2], february);
    assert_eq!(read(text, "date=mdy").unwrap().values()[2], january);
    assert_eq!(read(&format!("{text}12/31/2024,3\n"), "").unwrap().values()[2], january);
    assert_eq!(read(&text.replace('/', "."), "").unwrap().values()[2], february);
    assert_reads("a,b\n01/02/2024,31/12/2024\n", "", &[Time, Time], &[february, EVE]);
    assert_error(read("t,x\n24-12-31,1\n", ""), ErrorKind::Format, "date=ymd");
    assert_reads("t,x\n24-12-31,1\n", "date=ymd", &[Time, Number], &[EVE, 1.0]);
    assert_error(read("t,x\n12.31.2024,1\n", ""), ErrorKind::Format, "which the option date sets");
    assert_error(read(text, "text=skip date=dmy"), ErrorKind::Option, "need text=convert");
}

#[test]
fn a_slip_is_an_error_and_no_label() {
    for (usual, slip, words) in [
        ("2023-02-28", "2023-02-29", "is an impossible date"),
        ("2023-02-28 10:00", "2023-02-28 25:00", "is an impossible date"),
        ("2023-02-28", "soon", "is not a date"),
        ("2023-02-28", "10:30", "is not a date"),
        ("2023-02-28", "45000", "is not a date"),
        ("10:30", "10:61", "is an impossible time of day"),
        ("31/12/2024", "12/31/2024", "has its day and month in another order"),
        ("1", "l", "is not a number"),
        ("1.5", "2023-02-28", "is not a number"),
    ] {
        let text = format!("a,b\nx,{usual}\ny,{slip}\nx,{usual}\ny,{usual}\n");
        assert_error(
            read(&text, ""),
            ErrorKind::Format,
            &format!("line 3, column 2 (b): '{slip}' {words}"),
        );
        assert_eq!(read(&text, "labels=b").unwrap().types()[1].labels().len(), 2);
    }
    let mostly = "t,x\n2024-02-30,1\n2024-02-31,2\n2024-01-01,3\n";
    assert_error(
        read(mostly, ""),
        ErrorKind::Format,
        "line 2, column 1 (t): '2024-02-30' is an impossible",
    );
    let prices: String =
        (0..60).map(|i| if i % 3 == 0 { format!("{i}.5,1\n") } else { "?,1\n".into() }).collect();
    assert_error(
        read(&format!("a,b\n{prices}"), ""),
        ErrorKind::Format,
        "line 3, column 1 (a): '?'",
    );
}

#[test]
fn labels_may_look_like_numbers() {
    let grades = "g,x\n3+,1\n3+,2\n1,3\n2,4\n1,5\n";
    let values = [3.0, 1.0, 3.0, 2.0, 1.0, 3.0, 2.0, 4.0, 1.0, 5.0];
    let table = assert_reads(grades, "", &[category(&["1", "2", "3+"]), Number], &values);
    assert_eq!(table.warning(), Some("read as labels, though they hold numbers too: g"));
    let cars = "model,x\n90,1\nLegend,2\n535i,3\n900,4\nMetro,5\n";
    assert_eq!(
        read(cars, "").unwrap().types()[0],
        category(&["535i", "90", "900", "Legend", "Metro"])
    );
    for text in [grades, cars] {
        assert_reads(text, "text=skip", &[], &[1.0, 2.0, 3.0, 4.0, 5.0]);
    }
    let colours = [category(&["#ff0000", "red"]), Number];
    assert_reads("c,x\n#ff0000,1\n# so,5\nred,2\n", "", &colours, &[1.0, 1.0, 2.0, 2.0]);
    assert_reads("c,x\n,1\n,2\n", "", &[Number, Number], &[NAN, 1.0, NAN, 2.0]);
    assert_reads("zip\n120\n007\n120\n", "", &[category(&["007", "120"])], &[2.0, 1.0, 2.0]);
    assert_reads("zip\n120\n007\n", "text=skip", &[], &[120.0, 7.0]);
}

#[test]
fn words_for_nothing_are_labels_where_the_file_shows_it() {
    let types = [category(&["Driver", "NA", "None"]), Number];
    let values = [3.0, 1.0, NAN, 2.0, 1.0, NAN, 2.0, 4.0];
    assert_reads("a,b\nNone,1\nNA,2\nDriver,None\n\"NA\",4\n", "", &types, &values);
    assert_reads("a,b\nNone,1\n,2\nDriver,\nNA,4\n", "", &types, &values);
}

#[test]
fn rows_need_no_number() {
    let types = [category(&["FALSE", "TRUE"]), category(&["Room 12", "b c"])];
    for text in [
        "p,q\nTRUE,b c\nFALSE,Room 12\nTRUE,Room 12\n",
        "Title\np;q\nTRUE;b c\nFALSE;Room 12\nTRUE;Room 12\n",
    ] {
        assert_eq!(
            assert_reads(text, "", &types, &[2.0, 2.0, 1.0, 1.0, 2.0, 1.0]).names(),
            ["p", "q"]
        );
    }
    assert_reads(
        "place\nRoom 12\nRoom 14\n",
        "",
        &[category(&["Room 12", "Room 14"])],
        &[1.0, 2.0],
    );
    assert_error(read("a,x\nb,y\na,x\n", ""), ErrorKind::Format, "line 1 could be names or data");
    let quoted = "\"p\" \"q\"\n\"TRUE\" \"b c\"\n\"FALSE\" \"Room 12\"\n";
    assert_reads(quoted, "", &types, &[2.0, 2.0, 1.0, 1.0]);
    assert_error(read("\"\"\n\"\"\n", ""), ErrorKind::Format, "its cells are empty");
    assert_error(read("a,b\n", ""), ErrorKind::Format, "no rows");
    let types = [category(&["Average", "Bob"]), Number];
    assert_reads("a,b\nBob,\nAverage,3\nAverage,4\n", "", &types, &[2.0, NAN, 1.0, 3.0, 1.0, 4.0]);
    assert_error(read("a,b\nBob,1\nBob,3\nTotal,4\n", ""), ErrorKind::Format, "starts a summary");
    assert_error(read("a,2024-01\nBob,1\nAl,3\n", ""), ErrorKind::Format, "names or data");
}

#[test]
fn an_identifier_is_left_out_and_named() {
    let rows: String = (0..40).map(|i| format!("id{},k{},{i}\n", i.min(38), i / 2)).collect();
    let text = format!("key,kind,x\n{rows}");
    let table = read(&text, "").unwrap();
    assert_eq!(table.names(), ["kind", "x"]);
    assert!(table.warning().unwrap().ends_with("a new label in nearly every row: key"));
    assert_eq!(read(&text, "labels=key").unwrap().types()[0].labels().len(), 39);
    assert_error(read(&text, "columns=key"), ErrorKind::Format, "pass labels=1");
}

#[test]
fn written_cells_are_what_people_expect() {
    let labels =
        ["=1+1", "007", "1-2", "1e5", "SEPT2", "TRUE", "a \"b\",\nc", "4Runner", "None", "<=50K"];
    let codes: Vec<_> = (1..=10).map(f64::from).collect();
    assert_eq!(
        written(&codes, &[category(&labels)], "header=no").unwrap().replace("\"\n\"", "|"),
        "\"'=1+1|'007|'1-2|'1e5|'SEPT2|'TRUE|a \"\"b\"\",\nc|4Runner|None|<=50K\"\n"
    );
    let types = [Time, Time, Time, Date, category(&["FALSE", "TRUE"]), Number];
    let rows =
        [[EVE, EVE + 0.5, AFTERNOON, -1.0, 2.0, NAN], [NAN, EVE, 0.0, NAN, NAN, 1.5], [NAN; 6]];
    assert_eq!(
        written(&rows.concat(), &types, "header=no").unwrap(),
        "2024-12-31,2024-12-31 00:00:00.5,14:05:00,1969-12-31,\"TRUE\",\n\
         ,2024-12-31 00:00:00.0,00:00:00,,,1.5\n\"\",,,,,\n"
    );
    let stray = written(&[1.0, 1.5], &[category(&["a", "b"])], "");
    assert_error(
        stray,
        ErrorKind::Data,
        "row 2, column 1 is 1.5, but its labels have the codes 1 to 2",
    );
    assert_error(written(&[0.0, 1e12], &[Time], ""), ErrorKind::Data, "row 2, column 1");
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn labels_and_times_come_back(
        labels in prop::collection::btree_set("[' \"=,;\n#a0é.-]{0,3}|NA|None|Total|true|Inf|1 May 24|9:30", 1..4),
        rows in prop::collection::vec((0..4usize, prop_oneof![-6e10..2e11, -2.0..2.0, Just(NAN)]), 1..6),
        dim in 1..3usize,
    ) {
        let count = labels.len();
        let types = &[Category(labels.into_iter().collect()), Time][..dim];
        let code = |index: usize| if index < count { index as f64 + 1.0 } else { NAN };
        let values: Vec<_> = rows.iter().flat_map(|&(i, time)| [code(i), time].into_iter().take(dim)).collect();
        for format in ["csv", "semicolon", "tsv", "space"] {
            let text = written(&values, types, &format!("format={format}")).unwrap();
            let found = read(&text, "").map(|table| cells(table.values(), table.types()));
            prop_assert_eq!(found, Ok(cells(&values, types)), "{:?}", text);
        }
    }
}

#[test]
fn a_model_keeps_its_types_and_its_values() {
    let data: Vec<_> = (0..60).flat_map(|i| [f64::from(i % 3 + 1), f64::from(i % 7)]).collect();
    let long = "x".repeat(3000);
    let typed = fit(&data, 2, &format!("types=category(\"a\"\"\n\",\"{long}1\",\"{long}2\"),date"));
    let loaded = Model::from_bytes(&typed.to_bytes().unwrap()).unwrap();
    let labels = ["a\"\n", &format!("{long}1"), &format!("{long}2")];
    assert_eq!(loaded.types(), [category(&labels), Date]);
    assert!(loaded.to_string().contains("\n  types: category of 3, date\n"), "{loaded}");
    let plain = fit(&data, 2, "");
    assert_eq!((plain.types(), sample(&plain, 50)), (&[][..], sample(&loaded, 50)));
    assert!(Stream::from_bytes(&loaded, &stream(&plain, 1, "").to_bytes().unwrap()).is_ok());

    let created = Model::create_named(2, "types=ordered(lo,hi)", &[]).unwrap();
    assert_eq!(created.types(), vec![Ordered(vec!["lo".into(), "hi".into()]); 2]);
    let many: Vec<_> = (0..50_000).map(|i| format!("l{i}")).collect();
    let options: FitOptions = format!("types=category({})", many.join(",")).parse().unwrap();
    assert_eq!(Model::fit(matrix(&[1.0, 5e4], 1), &options).unwrap().types(), [Category(many)]);
}

#[test]
fn wrong_types_are_refused() {
    for (options, kind, words) in [
        ("types=number,category(a,b)", ErrorKind::Data, "row 2, column y is 3, but its labels"),
        (
            "types=number,category(a,b,a)",
            ErrorKind::Option,
            "column y: the label \"a\" is given twice",
        ),
        ("types=time,time,time", ErrorKind::Option, "3 entries for 2 columns"),
        ("types=factor", ErrorKind::Option, "Did you mean 'category'?"),
        ("types=time(3)", ErrorKind::Option, "'time(3)' is not valid"),
    ] {
        assert_error(
            try_fit(&[0.0, 1.0, 0.0, 3.0], 2, &format!("names=x,y {options}")),
            kind,
            words,
        );
    }
}

#[test]
fn refused_memory_is_an_error() {
    let rows: String = (0..900).map(|i| format!("k{},2024-12-31\n", i % 300)).collect();
    let (text, options) = (format!("a,b\n{rows}"), "text=convert".parse().unwrap());
    survives_refusals(|| Table::parse(text.as_bytes(), &options).map(drop));
}
