//! Tables: a line of options, then the file. What is read must come back from a file of ours.

use copula::{Column, ColumnType, ReadOptions, Table, WriteOptions};

use super::exercise::accepted;
use super::input::options_and_rest;

const WRITING: [&str; 7] = [
    "format=csv",
    "format=semicolon",
    "format=semicolon decimal=point",
    "format=tsv",
    "format=tsv decimal=comma",
    "format=space",
    "format=space decimal=comma",
];

/// The shape and the values, in a form in which NaN equals itself and 0 differs from -0.
fn numbers(table: &Table) -> String {
    format!("{} columns of {:?}", table.matrix().dim(), table.values())
}

/// As [`numbers`], with labels for codes.
fn cells(table: &Table) -> Vec<String> {
    let cell =
        |(&x, own): (&f64, &ColumnType)| own.label(x).map_or(x.to_string(), |l| format!("{l:?}"));
    table.values().iter().zip(table.types().iter().cycle()).map(cell).collect()
}

pub fn run(input: &[u8]) {
    let (options, file) = options_and_rest(input);
    let options = options.parse().unwrap_or_default();
    let Some(table) = accepted(Table::parse(file, &options)) else { return };
    assert!(table.matrix().rows() > 0, "a table has no rows");

    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("table");
    let names: Vec<_> = table.names().iter().map(String::as_str).collect();
    for writing in [WRITING[input.len() % WRITING.len()], "format=pwlcopula"] {
        Table::write(&path, table.matrix(), &names, &writing.parse().unwrap()).unwrap();
        let again = Table::read(&path, &ReadOptions::default());
        assert_eq!(again.as_ref().map(numbers), Ok(numbers(&table)), "{writing} {names:?}");
    }
    if table.types().is_empty() {
        return;
    }
    let mut writing: WriteOptions = WRITING[input.len() % WRITING.len()].parse().unwrap();
    writing.types = table.types().to_vec();
    // 24:00 on the last day of 9999 is read, but cannot be written.
    let Some(()) = accepted(Table::write(&path, table.matrix(), &names, &writing)) else { return };
    // Labels that were asked for may be all different, and a name may be one of them.
    let mut reading: ReadOptions = "text=convert header=yes".parse().unwrap();
    let labelled = (1..).zip(table.types()).filter(|(_, own)| !own.labels().is_empty());
    reading.labels = labelled.map(|(number, _)| Column::Number(number)).collect();
    let again = Table::read(&path, &reading);
    assert_eq!(again.as_ref().map(cells), Ok(cells(&table)), "{writing:?} {names:?}");
}

pub fn seeds() -> Vec<Vec<u8>> {
    let texts = [
        "\na,b\n3.6,79\n-1.8,NA\n1234.5,Inf\n",
        "\n\u{feff}\"\",\"a\",\"b \"\"c\"\"\"\r\n\"1\",\"1,234.5\",79\r\n\"2\",\u{2212}1.8,\r\n\x1a",
        "\nsep=;\na;b;\n3,6;79;\n1.234,5;1'000;\n;;\n",
        "\nA title, 1985\n\ntime\tsize\n(s)\t[B]\n1,234\t5\n2,5\t#N/A\n",
        "\n# a b\n 3.6\t 79 # first\n% gap\n1.2345D+03 7\n",
        "\n0|1\n0.5|1.5\n",
        "\nx\n3,6\n4\n1,05\n",
        "\n 2.0e+000 3.0e+000 3.6 79 -1.8 54 1234.5 7\r\n",
        "columns=size,2 skip=1 header=yes\nx\nday,n,Size\nMon,1,2\nTue,3,4\n",
        "text=skip\nday,n,site,note\n2020-01-01,1.5,a,\n2020-01-02,NA,b,\n",
        "text=convert\nday,site,g\n31/12/2024 2:05 PM,\"=a,\nb\",1\n01/02/2024,None,3+\n,,3+\n",
        "text=convert labels=2 date=ymd\nt;k\n24-12-31T10:00:00.5Z;007\nDec 31, 1969;NA\n",
        "format=csv decimal=point header=no\n1,2\n3,4\n",
        "format=pwlcopula columns=2\n2\n2\n1 2\n3 NA\n",
    ];
    let utf16 = "\u{feff}Größe;b\n3,6;79\n".encode_utf16().flat_map(u16::to_le_bytes);
    let encoded = [[b'\n'].into_iter().chain(utf16).collect(), b"\nGr\xf6\xdfe;b\n3,6;79\n".into()];
    texts.into_iter().map(Vec::from).chain(encoded).collect()
}
