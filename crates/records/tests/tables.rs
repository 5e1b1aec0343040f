//! Tables as people save them give the values of the clean one, or an error that names the cause.

use discgauge_records::{CsvWriter, Field, Table, TableError, TableOptions};
use encoding_rs::{SHIFT_JIS, WINDOWS_1251, WINDOWS_1252};
use rust_xlsxwriter::Workbook;

type Rows = Vec<(String, f64)>;

fn options() -> TableOptions {
    TableOptions::default().require(&["specimen", "disc"]).require(&["temp_c"])
}

fn read_with(bytes: &[u8], options: &TableOptions) -> Result<Rows, TableError> {
    let table = Table::from_reader("t.csv", bytes, options)?;
    let (name, temp) = (table.column(&["specimen", "disc"])?, table.column(&["temp_c"])?);
    let pair = |row: discgauge_records::Row| {
        Ok((row.cell(name).text()?.to_owned(), row.cell(temp).number()?))
    };
    table.map(|row| pair(row?)).collect()
}

fn read(bytes: impl AsRef<[u8]>) -> Rows {
    read_with(bytes.as_ref(), &options()).unwrap()
}

fn refusal(bytes: impl AsRef<[u8]>) -> String {
    read_with(bytes.as_ref(), &options()).unwrap_err().to_string()
}

fn clean() -> Rows {
    vec![("A1".into(), 82.5), ("B 2".into(), 1000.0)]
}

#[test]
fn layouts_give_the_same_rows() {
    for text in [
        "specimen,temp_c\nA1,82.5\nB 2,1000\n",
        "\u{FEFF}Specimen , Temp (°C)\r\n A1 ,82.5\r\n,\r\n\r\nB 2,1e3",
        "DISC\tTEMP C\rA1\t82,5\rB 2\t1 000\r",
        "Test 7, spring\n# a \"note\n\nspecimen;temp_c;\nA1;82,5;\n# later\nB 2;1.000,0;\n",
        "sep=|\nspecimen|temp_c\nA1|82.5\nB 2|１０００\n",
        "note,\"temp\nc\",specimen\n\"two\n\nlines\",82.5,A1\n,\"1,000.0\",\"B 2\"\n",
        "specimen,temp_c\nA1,82.5\n\u{FEFF}specimen,temp_c\nB 2,1000\n",
    ] {
        assert_eq!(read(text), clean(), "{text:?}");
    }
}

#[test]
fn encodings_are_told_apart() {
    let table = |name: &str| format!("specimen,temp_c\r\n{name},80\r\n");
    for mark in ["", "\u{FEFF}"] {
        for order in [u16::to_le_bytes, u16::to_be_bytes] {
            let text = format!("{mark}{}", table("試料"));
            assert_eq!(read(text.encode_utf16().flat_map(order).collect::<Vec<_>>())[0].0, "試料");
        }
    }
    for name in ["試料1", "ディスク", "表示"] {
        assert_eq!(read(SHIFT_JIS.encode(&table(name)).0)[0].0, name);
    }
    for name in ["Müller", "Größe", "80°C", "l’été"] {
        assert_eq!(read(WINDOWS_1252.encode(&table(name)).0)[0].0, name);
    }
}

#[test]
fn a_doubtful_encoding_matters_only_in_cells_that_are_used() {
    let bytes = WINDOWS_1251.encode("specimen,temp_c\nобразец,80\n").0;
    assert!(refusal(&bytes).contains("--encoding"));
    let mut options = options();
    options.encoding = Some("cp1251".parse().unwrap());
    assert_eq!(read_with(&bytes, &options).unwrap()[0].0, "образец");
    assert_eq!(read(WINDOWS_1251.encode("образец\nspecimen,temp_c\nA,80\n").0).len(), 1);
}

#[test]
fn three_decimals_need_a_known_mark() {
    assert_eq!(read("specimen,temp_c\nA,1.234\n")[0].1, 1.234);
    assert_eq!(read("specimen;temp_c\nA;1,234\n")[0].1, 1.234);
    assert_eq!(read("specimen;temp_c\nA;1.234\nB;0.5\n")[0].1, 1.234);
    for text in
        ["specimen;temp_c\nA;1.234", "specimen,temp_c\nA,\"1,234\"", "disc\ttemp_c\nA\t1.234"]
    {
        assert!(refusal(text).contains("thousands separator"), "{text:?}");
    }
}

#[test]
fn errors_name_the_place_the_value_and_the_remedy() {
    assert_eq!(
        refusal("title\r\rspecimen,Temp C\r\r\"A\r1\",5\rB,n/a\r"),
        "t.csv: line 7, column \"Temp C\": \"n/a\" is no number. Write the number alone, such as 12.5"
    );
    for (text, cause) in [
        ("specimen,temp\nA,1\n", "no header row has the column temp_c; the nearest is line 1"),
        ("specimen,temp_c\nA,82,5\n", "line 2: it has 3 cells"),
        ("specimen,temp_c\nA,\n", "the cell is empty"),
        ("specimen,temp_c\nA,NaN\n", "is no number"),
        ("specimen,temp_c\nA,1 2\n", "is no number"),
        ("specimen,temp_c\n\"A,1\nB,2\n", "line 2 opens a quote"),
        ("specimen,temp_c,Temp C\nA,1,2\n", "two columns"),
        ("specimen,temp_c\nA,1\nTotal,1\n", "row of totals"),
        ("specimen,temp_c\nA,\u{1B}[2J\n", "\\u{1b}[2J"),
        ("", "empty"),
        ("PK\u{3}\u{4}junk", "no readable xlsx"),
    ] {
        assert!(refusal(text).contains(cause), "{text:?}: {}", refusal(text));
    }
}

#[test]
fn endless_input_is_refused() {
    for (byte, cause) in [(b'x', "longer than 4 MiB"), (b'\n', "empty")] {
        let error = Table::from_reader("t", std::io::repeat(byte), &options()).unwrap_err();
        assert!(error.to_string().contains(cause), "{error}");
    }
    assert!(refusal(format!("specimen,temp_c\n{}", ",".repeat(2000))).contains("1000 columns"));
}

#[test]
fn the_table_is_found_in_a_workbook() {
    let mut book = Workbook::new();
    book.add_worksheet().write(0, 0, "Notes").unwrap();
    let add = |book: &mut Workbook, name: &str| {
        let sheet = book.add_worksheet().set_name(name).unwrap();
        sheet.write(0, 0, "Title").unwrap().write_row(2, 1, ["Specimen", "", "Temp °C"]).unwrap();
        for (row, (name, temp)) in (3..).zip(clean()) {
            sheet.write(row, 1, name).unwrap().write(row, 3, temp).unwrap();
        }
        book.save_to_buffer().unwrap()
    };
    assert_eq!(read(add(&mut book, "First")), clean());
    let both = add(&mut book, "Second");
    assert!(refusal(&both).contains("--sheet"));
    let mut options = options();
    options.sheet = Some("second".into());
    assert_eq!(read_with(&both, &options).unwrap(), clean());
}

#[test]
fn written_text_is_no_formula_and_reads_back() {
    let names = ["=1+1", "+A", "-3", "@x", "\t=1", "'=1", "'a", "#4", "a,\"b\"\nc", "試料"];
    let mut bytes = Vec::new();
    let mut writer = CsvWriter::new(&mut bytes);
    writer.comment("a note, =1\nwith a break").unwrap();
    writer.row(["specimen", "temp_c"]).unwrap();
    for name in names {
        writer.row([Field::from(name), Field::from(-1.234)]).unwrap();
    }
    drop(writer);
    for record in csv::ReaderBuilder::new().flexible(true).from_reader(&bytes[..]).records() {
        assert!(!record.unwrap()[0].starts_with(['=', '+', '-', '@', '\t']));
    }
    assert_eq!(read(&bytes), names.map(|name| (name.to_owned(), -1.234)));
}
