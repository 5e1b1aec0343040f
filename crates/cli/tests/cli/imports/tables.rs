//! Tables of counters, in and out.

use super::*;

fn clean() -> String {
    "lba,pie,pif\n".to_owned() + &lines(&straddling(), |n, pie| format!("{},{pie},0\n", 16 * n))
}

fn workbook() -> Vec<u8> {
    let mut book = rust_xlsxwriter::Workbook::new();
    let sheet = book.add_worksheet();
    sheet.write(0, 0, "Scan of disc 7").unwrap().write_row(1, 0, ["LBA", "PIE", "PIF"]).unwrap();
    for (n, pie) in (0..).zip(straddling()) {
        sheet.write_row(n + 2, 0, [16 * n, pie, 0]).unwrap();
    }
    book.save_to_buffer().unwrap()
}

#[test]
fn a_table_reads_the_same_however_it_was_saved() {
    let expected = measured(clean(), "", 1);
    assert_eq!((&expected["max"], &expected["max_lba"]), (&320.0.into(), &320.into()));
    let titled = |title: &[u8]| [title, b"\r\n", clean().replace('\n', "\r\n").as_bytes()].concat();
    let german = clean().replace(',', ";").replace(";0\n", ";0,0\n").to_uppercase();
    for saved in [
        utf16(&clean().replace(',', "\t")),
        titled(b"\x83\x47\x83\x89\x81\x5B\x91\xAA\x92\xE8"),
        titled(b"Pr\xFCfung bei 23 \xB0C"),
        german.into_bytes(),
        workbook(),
    ] {
        assert_eq!(measured(saved, "", 1), expected);
    }
}

#[test]
fn the_user_names_columns_and_the_interval() {
    let table = "Position;PI errors (raw)\n".to_owned()
        + &lines(&quiet(), |n, pie| format!("{};{pie}\n", 128 * n));
    let run = |options: &str| {
        let sandbox = Sandbox::new();
        sandbox.write("t.csv", &table);
        let columns = "--column 'pie=PI errors (raw)' --column first_lba=Position";
        sandbox.shell(&format!("discgauge measure t.csv --json {columns} {options}"))
    };
    refused(&table, "", "--column");
    run("").exits(2).says("128 sectors apart").says("--interval");
    assert_eq!(run("--interval 128").exits(0).summary()["max_lower"], peak(&quiet(), 1));
    // Rows that count one block in eight leave holes.
    assert_eq!(run("--interval 16").exits(3).summary()["complete"], false);
}

#[test]
fn a_bad_cell_is_named_and_an_empty_one_is_not_zero() {
    let row = format!("\n48,{},", straddling()[3]);
    for (cell, why) in [("n/a?", "line 5"), ("-3", "line 5"), ("2.5", "line 5")] {
        refused(clean().replace(&row, &format!("\n48,{cell},")), "", why);
    }
    refused(clean().replace("\n48,", "\n16,"), "", "Sort the rows");
    let blank = measured(clean().replace(&row, "\n48,,"), "--limit 400", 3);
    assert_eq!(blank["coverage"]["missing_sectors"], 16);
}

#[test]
fn csv_that_goes_out_comes_back_with_the_same_figures() {
    for (device, code) in [
        ("cd,sectors=3000,family=plextor", 0),
        ("dvd,sectors=3200,plant=320:8:40", 1),
        ("dvd,sectors=3200,unreadable=320:16", 1),
        ("dvd,sectors=3200,fault=zero", 3),
        ("dvd,sectors=3200,fault=eject@1600", 3),
        ("dvd-ram,sectors=3200", 0),
        ("bd,sectors=352000", 0),
    ] {
        let sandbox = Sandbox::new();
        let scan = sandbox.run(&format!("scan sim:{device} --json -o scan")).exits(code).summary();
        sandbox.run("measure scan --csv scan.csv").exits(code);
        let back = sandbox.run("measure scan.csv --json").exits(code).summary();
        for field in ["metric", "max", "max_lower", "errors_total"] {
            assert_eq!(back[field], scan[field], "{field} of {device}");
        }
        sandbox.run("compare scan scan.csv").exits(0);
    }
}

#[test]
fn a_name_stays_text_in_csv() {
    let sandbox = Sandbox::new();
    sandbox.run("scan sim:dvd,sectors=320 --specimen =1+1,\"x\" -o scan").exits(0);
    sandbox.run("measure scan --csv scan.csv").exits(0);
    assert!(sandbox.read("scan.csv").contains(",\"'=1+1,\"\"x\"\"\","));
    assert_eq!(sandbox.run("measure scan.csv --json").summary()["specimen"], "=1+1,\"x\"");
    sandbox.run("measure scan --csv scan.csv").exits(4).says("--force");
}
