//! The input is a file that says what it is: a stored scan, another tool's log or a table.
#![no_main]

use std::path::Path;

use discgauge::{MeasureOptions, measure};
use discgauge_fuzz::{check_result, file_with};
use discgauge_records::{Summaries, Table, TableOptions};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let results = measure(file_with(input), &MeasureOptions::default(), &mut ());
    results.iter().flatten().for_each(check_result);
    let _ = Summaries::default().add(Path::new("input"), input);
    read_table(input);
});

fn read_table(input: &[u8]) {
    let Ok(table) = Table::from_reader("input", input, &TableOptions::default()) else { return };
    let columns: Vec<_> = table.columns().map(|(column, _)| column).collect();
    for row in table.map_while(Result::ok) {
        for cell in columns.iter().filter_map(|&column| row.cell(column).filled()) {
            let _ = (cell.text(), cell.count(), cell.flag());
            assert!(cell.number().ok().is_none_or(f64::is_finite));
        }
    }
}
