//! The logs of AccuDisc and AudioCopy: C1, C2 and CU for each second of a CD.

use std::io::{BufRead, Read};
use std::path::Path;

use discgauge_disc::{Extent, Kind, Lba};
use discgauge_metrics::{Assumption, Reason};
use discgauge_records::{Lines, Table, name_of};

use super::log::Facts;
use super::replies::{Log, Reply};
use super::{ImportOptions, bad_table};
use crate::Error;
use crate::input::bad_input;

const SECOND: u32 = Kind::Cd.block_sectors();
/// The drives' counters that these tools call C1, C2 and CU.
const COUNTERS: [&str; 3] = ["c1", "e22", "e32"];

const ADDRESS_IS_START: Assumption = Assumption::new(
    "address_is_start",
    "An address is the start of what its record counts. If it is the end, every place is one \
     second too high.",
);
const ADDRESS_IS_END: Assumption = Assumption::new(
    "address_is_end",
    "The first address is not 0, so an address is taken for the end of what its record counts.",
);
const PIONEER_C2: Assumption = Assumption::new(
    "pioneer_c2_unverified",
    "In a Pioneer scan C2 and CU are no verified readings, and are left out.",
);

pub(super) fn marks_accudisc(line: &str) -> bool {
    line.starts_with("cx summary:") || accudisc_record(line).is_some()
}

fn accudisc_record(line: &str) -> Option<[u32; 4]> {
    let tokens = line.strip_prefix("cx")?.split_whitespace();
    tokens.map(|token| token.parse().ok()).collect::<Option<Vec<_>>>()?.try_into().ok()
}

pub(super) fn accudisc(mut lines: Lines<impl BufRead>) -> Result<Log, String> {
    let mut log = Log::new(Kind::Cd, Facts::default(), &COUNTERS);
    log.step = Some(SECOND);
    log.assume(ADDRESS_IS_START);
    while lines.advance().map_err(|error| error.to_string())? {
        let line = lines.text().trim();
        match accudisc_record(line) {
            Some([address, counts @ ..]) => {
                log.start.get_or_insert(Lba(address));
                log.push(Reply::new(address.saturating_add(SECOND), &counts))?;
            }
            None if !lines.is_whole() && line.starts_with("cx") && !marks_accudisc(line) => {
                log.bar(Reason::Truncated, "the log ends in the middle of a record");
            }
            // A second that failed or was garbled is missed by its address.
            None => {}
        }
    }
    if log.replies.is_empty() {
        return Err("it has no counts along the disc. Keep the standard output of cxscan".into());
    }
    Ok(log)
}

pub(super) fn marks_audiocopy(line: &str) -> bool {
    let letters: String = line.chars().filter(char::is_ascii_alphanumeric).take(19).collect();
    letters.eq_ignore_ascii_case("TimeSecondLBAC1C2CU")
}

pub(super) fn audiocopy(
    path: &Path,
    source: impl Read,
    options: &ImportOptions,
) -> Result<Log, Error> {
    let required = options.table().require(&["LBA"]).require(&["C1"]);
    let table = Table::from_reader(&name_of(path), source, &required).map_err(bad_table)?;
    let column = |name| table.column(&[name]).map_err(bad_table);
    let mut log = Log::new(Kind::Cd, Facts::default(), &COUNTERS);
    let columns = match column("PioneerE22")? {
        Some(e22) => {
            log.assume(PIONEER_C2);
            [column("C1")?, Some(e22), None]
        }
        None => [column("C1")?, column("C2")?, column("CU")?],
    };
    for (name, column) in log.names.iter_mut().zip(columns) {
        *name = column.and(*name);
    }
    let (address, preamble) = (column("LBA")?, table.preamble().to_vec());
    let stated = |key: &str| {
        preamble.iter().find_map(|line| {
            let (own, value) = line.trim_start_matches(['#', ' ']).split_once(':')?;
            let value = value.trim_end_matches([',', ';', '\t']).trim().parse::<u32>().ok();
            value.filter(|_| own.trim().eq_ignore_ascii_case(key))
        })
    };
    for row in table {
        let reply = row.and_then(|row| {
            let count = |column: &Option<_>| column.map_or(Ok(0), |it| row.cell(it).count());
            let counts: Vec<_> = columns.iter().map(count).collect::<Result<_, _>>()?;
            Ok(Reply::new(row.cell(address).count()?, &counts))
        });
        log.push(reply.map_err(bad_table)?).map_err(|why| bad_input(path, why))?;
    }
    match log.replies.first().and_then(|reply| reply.address) {
        None => return Err(bad_input(path, "it has no rows. Check that it was saved whole")),
        // Each row counts up to the next one.
        Some(Lba(0)) => {
            let mut next = log.replies.last().and_then(|last| Some(last.address? + SECOND));
            for reply in log.replies.iter_mut().rev() {
                std::mem::swap(&mut reply.address, &mut next);
            }
            log.assume(ADDRESS_IS_START);
        }
        Some(_) => log.assume(ADDRESS_IS_END),
    }
    log.start = Some(Lba(0));
    log.facts.planned = stated("Total Sectors").filter(|&n| n > 0).map(|n| Extent::new(Lba(0), n));
    stated("Total C1").into_iter().for_each(|total| log.check_total(total.into()));
    Ok(log)
}
