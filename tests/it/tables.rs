//! Reading tables as people save them, and writing them.

use copula::{ErrorKind, Result, Table};
use proptest::prelude::*;

use crate::common::*;
use crate::memory::survives_refusals;

fn read(text: &str, options: &str) -> Result<Table> {
    Table::parse(text.as_bytes(), &options.parse()?)
}

#[track_caller]
fn assert_reads(text: &str, options: &str, names: &[&str], values: &[f64]) {
    let table = read(text, options).unwrap_or_else(|error| panic!("{text:?}: {error}"));
    assert_eq!(
        format!("{:?} {:?}", table.names(), table.values()),
        format!("{names:?} {values:?}"),
        "{text:?}"
    );
}

const VALUES: [f64; 6] = [3.6, 79.0, -1.8, 54.0, 1234.5, 7.0];

#[test]
fn ordinary_files_give_the_clean_table() {
    for text in [
        "a,b\n3.6,79\n-1.8,54\n1234.5,7\n",
        "\u{feff}a,b\r\n3.6,79\r-1.8,54\n1234.5,7\x1a",
        "\"a\",\"b\"\n\"3.6\",\"79\"\n\"-1.8\",\"54\"\n\"1,234.5\",\"7\"\n",
        "a , b \n 3.6 , +79\n\u{2212}1.8,\u{a0}54\n1.2345E+003, 7.0\n",
        "a;b\n3,6;79\n-1,8;54\n1.234,5;7\n",
        "a;b\n3.6;79\n-1.8;54\n1'234.5;7\n",
        "a,b\n\"3,6\",79\n\"-1,8\",54\n\"1234,5\",7\n",
        "sep=;\na;b;\n3,6;79;\n-1,8;54;\n1\u{202f}234,5;7;\n;;\n;;\n",
        "a\tb\n3,6\t79\n-1,8\t54\n1234,5\t7\n",
        "a|b\n3.6|79\n-1.8|54\n1234.5|7\n",
        "   a    b\n 3.6\t 79 # first\n-1.8   54\n1.2345D+03 7  \n",
        "a b\n3,6 79\n-1,8 54\n1234,5 7\n",
        "Old Faithful, 1985\n\na,b\n3.6,79\n\n  \n-1.8,54\n,\n1234.5,7\n\n\n",
        "Exported,2024-01-01\nRows,3\nTitle,\na,b\n3.6,79\n-1.8,54\n1234.5,7\n",
        "a,b\n(min),(min)\n3.6,79\n-1.8,54\n1234.5,7\n",
        "# made by \"hand\n% so\na,b\n3.6,79\n// gap\n-1.8,54\n#1,2\n1234.5,7\n",
        "# a b\n3.6 79\n-1.8 54\n1234.5 7\n",
        "\"\",\"a\",\"b\"\n\"1\",3.6,79\n\"2\",-1.8,54\n\"5\",1234.5,7\n",
        "\"a\" \"b\"\n\"Mazda RX4\" 3.6 79\n\"2\" -1.8 54\n\"x\" 1234.5 7\n",
        ",a,b\n0,3.6,79\n1,-1.8,54\n2,1234.5,7\n",
        "a\tb\n1\t3.6\t79\n2\t-1.8\t54\n3\t1234.5\t7\n",
        "```csv\na,b\n3.6,79\n-1.8,54\n1234.5,7\n```\n",
    ] {
        assert_reads(text, "", &["a", "b"], &VALUES);
    }
    for text in [
        "3.6,79\n-1.8,54\n1234.5,7",
        "My data\n3.6,79\n-1.8,54\n1234.5,7",
        "long name, other name\n3.6 79\n-1.8 54\n1234.5 7",
        " 2.0e+000 3.0e+000 3.6 79 -1.8 54 1234.5 7\r\n",
        "2\n3\n3.6 79\n-1.8 54\n1234.5 7\n",
    ] {
        assert_reads(text, "", &["", ""], &VALUES);
    }
}

#[test]
fn encodings() {
    let text = "Größe €;b\r\n3,6;79\r\n";
    let utf16 = |mark: &str, order: fn(u16) -> [u8; 2]| {
        format!("{mark}{text}").encode_utf16().flat_map(order).collect::<Vec<_>>()
    };
    let windows = b"Gr\xf6\xdfe \x80;b\r\n3,6;79\r\n".to_vec();
    for bytes in [
        utf16("\u{feff}", u16::to_le_bytes),
        utf16("\u{feff}", u16::to_be_bytes),
        utf16("", u16::to_le_bytes),
        windows,
    ] {
        assert_eq!(Table::parse(&bytes, &Default::default()), read(text, ""));
    }
    let stray = ["Größe,note\n5,".as_bytes(), b"\x81\n"].concat();
    assert_eq!(Table::parse(&stray, &"columns=GRÖSSE".parse().unwrap()).unwrap().values(), [5.0]);
    assert_eq!(read(text, "").unwrap().names(), ["Größe €", "b"]);
    assert_error(
        Table::parse(b"PK\x03\x04rest", &Default::default()),
        ErrorKind::Format,
        "spreadsheet",
    );
    #[cfg(unix)]
    assert_error(Table::read("/dev/zero", &Default::default()), ErrorKind::Format, "binary");
}

#[test]
fn missing_values_and_single_columns() {
    let nan = f64::NAN;
    assert_reads(
        "a,b\nNA,1\n2,\n#N/A,nan\n-Inf,3",
        "",
        &["a", "b"],
        &[nan, 1.0, 2.0, nan, nan, nan, f64::NEG_INFINITY, 3.0],
    );
    assert_reads("a\tb\n\t1\n2\t\n", "", &["a", "b"], &[nan, 1.0, 2.0, nan]);
    assert_reads("NA,NA\n1,2\n", "", &["", ""], &[nan, nan, 1.0, 2.0]);
    assert_reads("a,b\n1,\n2,\n", "", &["a", "b"], &[1.0, nan, 2.0, nan]);
    assert_reads("Sensor 1\n1.5\nNA\n\"\"\n", "", &["Sensor 1"], &[1.5, nan, nan]);
    assert_reads("x\n3,6\n2\n", "", &["x"], &[3.6, 2.0]);
    assert_reads("x\n3,6\n2,5\n", "decimal=comma", &["x"], &[3.6, 2.5]);
    assert_reads("3,6\n2,5\n", "", &["", ""], &[3.0, 6.0, 2.0, 5.0]);
}

#[test]
fn a_later_cell_decides_the_decimal_mark() {
    assert_reads("a;b\n1.234;1,500\n2;0,5\n", "", &["a", "b"], &[1234.0, 1.5, 2.0, 0.5]);
    assert_reads("a\tb\n1.234\t1,500\n2\t0.5\n", "", &["a", "b"], &[1.234, 1500.0, 2.0, 0.5]);
    assert_reads("a;b\n1,234;5\n", "", &["a", "b"], &[1.234, 5.0]);
    assert_reads("a;b\n1.234;5\n", "decimal=point", &["a", "b"], &[1.234, 5.0]);
    assert_reads("a,b\n1.234,5\n", "", &["a", "b"], &[1.234, 5.0]);
}

#[test]
fn columns_are_chosen_by_name_or_number() {
    let text = "date,\"note, long\",Size (B),2020\n2024-01-01 10:00,\"a\n\"\"b\"\"\",40,1.5\n2024-01-02 11:00,Room 12,52,2.5\n";
    assert_reads(
        text,
        "header=yes columns=2020,\"size (b)\"",
        &["2020", "Size (B)"],
        &[1.5, 40.0, 2.5, 52.0],
    );
    assert_reads(text, "columns=3 header=yes", &["Size (B)"], &[40.0, 52.0]);
    assert_reads("place\tx\nRoom 12\t3.5\nRoom 14\t4.5\n", "columns=2", &["x"], &[3.5, 4.5]);
    assert_reads("2 2 1 2 3 4", "columns=2", &[""], &[2.0, 4.0]);
    assert_error(
        read(text, "header=yes"),
        ErrorKind::Format,
        "line 2, column 1 (date): '2024-01-01 10:00' is not a number",
    );
    assert_error(
        read("a,b\n1,2", "columns=c"),
        ErrorKind::Option,
        "no column 'c'; the columns are: 1 a, 2 b",
    );
    assert_error(read("a,b\n1,2", "columns=0"), ErrorKind::Option, "no column '0'");
    assert_error(read("a,a\n1,2", "columns=a"), ErrorKind::Option, "several columns");
}

#[test]
fn doubtful_files_name_the_line_and_the_cause() {
    for (text, words) in [
        ("", "empty"),
        ("\"a\",\"b\"\n", "no rows of numbers"),
        ("a,b\n1,2\n3\n4,5\n", "line 3 has 1 cell(s), where the table has 2"),
        ("a,b\n1\n3,4\n4,5\n", "line 2"),
        ("a,b\n1,2\n3,4,5\n6,7\n", "line 3 has 3 cell(s)"),
        ("a,b\n3,6,1,8\n2,5,4,5\n", "line 1 has 2 names, but line 2 has 4 cells"),
        ("a,b\n1,2\n\"3,4\n5,6\n", "line 3: a quote is never closed"),
        ("a,b\nca. 1,2\n3,4\n5,6\n", "line 2, column 1 (a): 'ca. 1' is not a number"),
        ("a,b\n1,2\n#DIV/0!,4\n5,6\n", "line 3, column 1 (a): '#DIV/0!'"),
        ("a,b\n1,2\n3,1e999\n5,6\n", "line 3, column 2"),
        ("a,b\n1,2\n3,4\na,b\n5,6\n", "line 4"),
        ("a,b\n1,2\n3,4\nTotal,6\n", "line 4: 'Total' starts a summary"),
        ("1x,2\n3,4\n5,6\n", "line 1 could be names or data ('1x')"),
        ("1.5x\n3\n5\n", "line 1 could be names or data"),
        ("x\nabout 3\n4\n5\n", "line 2 could be names or data"),
        ("0,1\n3.5,4.5\n", "line 1 could be names or data"),
        ("a;b\n1.234;5\n", "line 2: in '1.234' the mark may be decimal"),
        ("a\tb\n5\t1,234\n", "line 2: in '1,234'"),
        (
            "a;b\n1,5;2\n3;2.5\n",
            "line 3, column 2 (b): '2.5' is not a number in a table with a decimal comma",
        ),
        ("x\n3,6\n2,5\n", "line 2: '3,6' may be one number or two"),
        ("3,05\n2,5\n", "may be one number or two"),
        ("2 2\n5 6\n7 8\n", "format=space or format=pwlcopula"),
        ("2 3 1.5 2.5 3.5", "announces 3 rows of 2 values, but 3 values follow"),
    ] {
        println!("{text:?}");
        assert_error(read(text, ""), ErrorKind::Format, words);
    }
    assert_reads("junk, more, junk\n0,1\n3.5,4.5\n", "skip=1 header=yes", &["0", "1"], &[3.5, 4.5]);
    assert_reads("0,1\n3.5,4.5\n", "header=no", &["", ""], &[0.0, 1.0, 3.5, 4.5]);
    assert_reads("2 2\n5 6\n7 8\n", "format=pwlcopula", &["", ""], &[5.0, 6.0, 7.0, 8.0]);
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn every_double_comes_back(
        dim in 1..4usize,
        values in prop::collection::vec(prop_oneof![prop::num::f64::ANY, (-9999..9999).prop_map(|i| f64::from(i) / 1e3)], 6),
    ) {
        let folder = tempfile::tempdir().unwrap();
        for (name, options) in [("t.csv", ""), ("t.TSV", "decimal=comma"), ("t.txt", ""), ("t.gen", ""), ("t", "format=semicolon"), ("t", "format=semicolon decimal=point")] {
            let path = folder.path().join(name);
            Table::write(&path, matrix(&values, dim), &[], &options.parse().unwrap()).unwrap();
            let table = Table::read(&path, &Default::default());
            prop_assert_eq!(table.map(|t| format!("{:?} {}", t.values(), t.names().len())), Ok(format!("{values:?} {dim}")), "{} {}", name, options);
        }
    }
}

#[test]
fn names_stay_text_in_a_spreadsheet() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("t.csv");
    let names = ["=1+1", "-x", "@a", "2020", "SEPT2", "NA", "'=q", "a,\"b\"", "é"];
    Table::write(&path, matrix(&[0.1; 9], 9), &names, &Default::default()).unwrap();
    let header = "\u{feff}\"'=1+1\",\"'-x\",\"'@a\",\"'2020\",\"'SEPT2\",\"'NA\",\"''=q\",\"a,\"\"b\"\"\",\"é\"\n0.1,";
    assert!(std::fs::read_to_string(&path).unwrap().starts_with(header));
    assert_eq!(Table::read(&path, &Default::default()).unwrap().names(), names);
    Table::write(
        &path,
        matrix(&[1.0, 2.5, 3.0, 1e-7], 2),
        &[],
        &"format=pwlcopula".parse().unwrap(),
    )
    .unwrap();
    assert_eq!(std::fs::read_to_string(&path).unwrap(), "2 2 1 2.5 3 1e-7\n");
}

#[test]
fn refused_memory_is_an_error() {
    let text = [b"a;\xe9\n".to_vec(), b"1,234;5\n".repeat(900)].concat();
    survives_refusals(|| Table::parse(&text, &Default::default()).map(drop));
}

#[test]
fn columns_without_numbers_are_left_out_and_named() {
    let read = |text: &str, options: &str| Table::parse(text.as_bytes(), &options.parse()?);
    let text = "day,x,site,note,y\n2020-01-01,1.5,\"a, b\",,NA\n2020-01-02 10:00,2,NA,,7\n";
    let table = read(text, "text=skip").unwrap();
    assert_eq!(
        format!("{:?} {:?}", table.names(), table.values()),
        r#"["x", "y"] [1.5, NaN, 2.0, 7.0]"#
    );
    assert_eq!(table.warning(), Some("left out the columns that hold no numbers: day, site, note"));
    assert_eq!(read(text, "text=skip columns=y,site,x").unwrap().names(), ["y", "x"]);
    assert_eq!(read(text, "text=skip columns=x").unwrap().warning(), None);
    assert_error(read(text, "text=skip columns=day"), ErrorKind::Format, "holds a number: day");
    assert_error(read(text, ""), ErrorKind::Format, "pass text=skip");

    let german = read("01.02.2020;1,5\n02.02.2020;2,5\n", "text=skip").unwrap();
    assert_eq!(german.values(), [1.5, 2.5]);
    assert!(german.warning().unwrap().ends_with(": 1"));

    // One number makes a column of numbers, however late it comes.
    let stray = "day,x,y\nMon,1,2\nTue,oops,3\nWed,4,5\n";
    assert_error(read(stray, "text=skip"), ErrorKind::Format, "line 3, column 2 (x): 'oops'");
    let late = format!("x,y\n{}1,2\n1,low\n", "1,\n1,NA\n".repeat(500));
    assert_error(read(&late, "text=skip"), ErrorKind::Format, "line 1003, column 2 (y): 'low'");
}
