//! What QPxTool's plugins do to a drive's counts before they are logged.

use discgauge_disc::{Extent, Kind, Lba, Medium};
use discgauge_drives::Table;
use discgauge_metrics::{Assumption, Metric, Reason};
use discgauge_scsi::mmc::Inquiry;

use super::log::Facts;
use super::replies::{FAILED_READS, Log, Reply, Trust};

const MSF_OFFSET: u32 = 150;

const FIXED_WINDOWS: Assumption = Assumption::new(
    "fixed_sums_ignored",
    "QPxTool's PI8 sums fixed groups of blocks and can miss the peak; the figure is made anew \
     from PIE.",
);
const UNKNOWN_PLUGIN: Assumption = Assumption::new(
    "plugin_unknown",
    "The file does not show which plugin of QPxTool scanned, so its counts and addresses are \
     taken as they stand.",
);
const MSF: Assumption = Assumption::new(
    "msf_includes_lead_in",
    "The addresses are times that count from 2 seconds before LBA 0. QPxTool takes them for LBAs, \
     so its scan, and this plan, leave out the last 2 seconds.",
);
const ZEROED_BD: Assumption = Assumption::new(
    "high_counts_zeroed",
    "QPxTool logs 0 for a BD block whose LDC is over 9700 or whose BIS is 768 or more, so a \
     block of zeros may be the worst of the disc.",
);
const ZEROED_CD: Assumption = Assumption::new(
    "high_counts_zeroed",
    "QPxTool logs 0 for a second in which a Pioneer drive counts more than 300, so a second of \
     zeros may be the worst of the disc.",
);
const PIONEER_ESTIMATE: Assumption = Assumption::new(
    "pioneer_estimate",
    "QPxTool estimates a Pioneer drive's PIE from two counters of unknown meaning, so it has no \
     bounds. Its PIF is no measurement, and is left out.",
);
const BENQ_ROWS: Assumption = Assumption::new(
    "benq_failed_rows_apart",
    "The drive counts rows beyond repair apart from the others, so they are added to the PI errors.",
);
const BENQ_DVD_STEP: Assumption = Assumption::new(
    "benq_step_replaced",
    "QPxTool logs any step of over 32 sectors as 32. If the drive sums 8 blocks, the figure is \
     up to 4 times too high and its address too low, so it has no bounds.",
);
const BENQ_CD_STEP: Assumption = Assumption::new(
    "benq_step_replaced",
    "QPxTool logs any step of over 2 seconds as 1 second; none is taken to have happened.",
);
const ASUS_FAILED_POLL: Assumption = Assumption::new(
    "failed_poll_is_clean",
    "QPxTool logs a failed poll of an ASUS drive as a clean record; none is taken to have failed.",
);
const SPAN_ASSUMED: Assumption = Assumption::new(
    "span_assumed",
    "The drive gives no address. Each record is taken to cover the sectors that QPxTool assumes.",
);

/// The plugin that scanned, by the name that qscan prints.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::EnumString)]
#[strum(serialize_all = "snake_case", ascii_case_insensitive)]
pub(super) enum Plugin {
    Liteon,
    Plextor,
    Pioneer,
    Nec,
    Benq,
    BenqDvdrom,
    Asus,
    Tsst,
    #[strum(serialize = "c2p")]
    C2Pointers,
}

/// The counters of a record, less QPxTool's own sums.
pub(super) fn slots(kind: Kind) -> &'static [&'static str] {
    match kind {
        Kind::Cd => &["c1", "e11", "e21", "e31", "e12", "e22", "e32", FAILED_READS],
        Kind::Dvd | Kind::DvdRam => &["pie", "pif", "poe", "pof", FAILED_READS],
        Kind::Bd => &["ldc", "bis", FAILED_READS],
    }
}

/// A record from its address, its speed multiple and the counts in the order of [`slots`].
pub(super) fn reply<'a>(
    kind: Kind,
    address: &str,
    speed: &str,
    counts: impl Iterator<Item = &'a str>,
) -> Option<Reply> {
    // Most counters of 16 bits are read as signed.
    let count = |text: &str| text.parse().or(text.parse().map(|n: i16| u32::from(n as u16))).ok();
    let counts: Vec<u32> = counts.map(count).collect::<Option<_>>()?;
    let kilobytes_at_1x = match kind {
        Kind::Cd => 150.0,
        Kind::Dvd | Kind::DvdRam => 1385.0,
        Kind::Bd => 4500.0,
    };
    let speed = speed.replace(',', ".").parse::<f32>().unwrap_or(0.0);
    let sectors_per_second = speed * kilobytes_at_1x / 2.0;
    Some(Reply { sectors_per_second, ..Reply::new(address.parse().ok()?, &counts) })
}

/// The medium of a name such as `DVD-R DL (Sequential)`.
pub(super) fn medium(name: &str) -> Option<Medium> {
    name.split_whitespace().next()?.parse().ok()
}

impl Plugin {
    /// The plugin that QPxTool picks for the drive.
    fn of_drive(facts: &Facts) -> Option<Self> {
        let drive = Inquiry {
            device_type: 5,
            vendor: facts.vendor.clone()?,
            product: facts.product.clone().unwrap_or_default(),
            firmware: facts.firmware.clone().unwrap_or_default(),
        };
        match Table::default().listing(&drive).and_then(|listing| listing.families.first()) {
            Some(family) if family == "benq-rom" => Some(Self::BenqDvdrom),
            Some(family) => family.split('-').next()?.parse().ok(),
            None => match drive.vendor.to_uppercase().as_str() {
                "PIONEER" => Some(Self::Pioneer),
                "BENQ" => Some(Self::Benq),
                "_NEC" => Some(Self::Nec),
                "LITE-ON" | "ATAPI" | "SLIMTYPE" => Some(Self::Liteon),
                _ => None,
            },
        }
    }

    /// Whether it fills this slot. The others hold 0, whatever it claims.
    fn fills(self, name: &str) -> bool {
        match self {
            Self::Plextor => true,
            Self::Benq => name != FAILED_READS,
            Self::C2Pointers => ["e22", FAILED_READS].contains(&name),
            _ => ["c1", "e22", "pie", "pif", "ldc", "bis"].contains(&name),
        }
    }

    fn step(self, kind: Kind) -> Option<u32> {
        match (self, kind) {
            (Self::BenqDvdrom, Kind::Dvd) => Some(256),
            (Self::Plextor | Self::Pioneer | Self::BenqDvdrom | Self::C2Pointers, _)
            | (Self::Asus, Kind::Dvd) => Some(kind.block_sectors()),
            _ => None,
        }
    }
}

/// Undoes what can be undone, and names the rest. `claimed` are the counters that the file lists.
pub(super) fn correct(log: &mut Log, named: Option<Plugin>, claimed: &[&str]) {
    let kind = log.kind;
    let lacks_c1 = kind == Kind::Cd && !claimed.is_empty() && !claimed.contains(&"c1");
    let plugin = named.or(lacks_c1.then_some(Plugin::C2Pointers));
    let plugin = plugin.or_else(|| Plugin::of_drive(&log.facts));
    for (slot, name) in log.names.iter_mut().enumerate() {
        *name = name.filter(|&name| {
            let listed = name != FAILED_READS && claimed.contains(&name);
            plugin.map_or(listed || name == Metric::of(kind).counter(), |it| it.fills(name))
                || log.replies.iter().any(|reply| reply.slots[slot] > 0)
        });
    }
    log.step = plugin.and_then(|plugin| plugin.step(kind));
    log.facts.assumptions.extend((kind == Kind::Dvd).then_some(FIXED_WINDOWS));
    log.facts.assumptions.extend(plugin.is_none().then_some(UNKNOWN_PLUGIN));
    if let (Some(Plugin::Liteon | Plugin::Nec | Plugin::Benq | Plugin::Asus), Kind::Cd) =
        (plugin, kind)
    {
        remove_msf_offset(log);
    }
    match (plugin, kind) {
        // No other plugin has ever run on a BD.
        (_, Kind::Bd) if plugin != Some(Plugin::Nec) => doubt_zeros(log, ZEROED_BD),
        (Some(Plugin::Pioneer), Kind::Cd) => doubt_zeros(log, ZEROED_CD),
        (Some(Plugin::Pioneer), _) => {
            log.names[1] = None;
            estimate(log, PIONEER_ESTIMATE);
        }
        (Some(Plugin::Benq), Kind::Cd) => log.assume(BENQ_CD_STEP),
        (Some(Plugin::Benq), _) => {
            for Reply { slots: [pie, pif, ..], .. } in &mut log.replies {
                *pie = pie.saturating_add(*pif);
            }
            log.assume(BENQ_ROWS);
            estimate(log, BENQ_DVD_STEP);
        }
        // This is a counter of uncertain meaning, and no failed read.
        (Some(Plugin::Plextor), Kind::Cd) => log.names[7] = Some("uncorrectable"),
        // The number of failed reads is never reset.
        (Some(Plugin::Plextor), _) => {
            let mut before = 0;
            for Reply { slots: [_, _, _, _, reads, ..], .. } in &mut log.replies {
                (*reads, before) = (reads.checked_sub(before).unwrap_or(*reads), *reads);
            }
        }
        (Some(Plugin::Asus), _) => log.assume(ASUS_FAILED_POLL),
        (Some(Plugin::BenqDvdrom), _) => log.assume(SPAN_ASSUMED),
        (Some(Plugin::C2Pointers), Kind::Cd) => {
            log.names[5] = Some("c2_flags");
            log.bar(Reason::ReadTestOnly, "C2 pointers give no count of C1 errors");
        }
        _ => {}
    }
}

/// Lite-On's older commands give no time, which shows in a first address below the offset.
fn remove_msf_offset(log: &mut Log) {
    let first = log.replies.iter().filter_map(|reply| reply.address).find(|at| at.0 > 0);
    if first.is_some_and(|first| first.0 >= MSF_OFFSET) {
        for address in log.replies.iter_mut().filter_map(|reply| reply.address.as_mut()) {
            *address = address.back(MSF_OFFSET);
        }
        let shortened = |all: Extent| Extent::between(Lba(0), all.end().back(MSF_OFFSET));
        log.facts.planned = log.facts.planned.map(shortened).filter(|all| !all.is_empty());
        log.assume(MSF);
    }
}

fn doubt_zeros(log: &mut Log, assumption: Assumption) {
    let counted = |reply: &&Reply| reply.address.is_some_and(|address| address.0 > 0);
    let zeros = log.replies.iter().filter(counted).filter(|reply| reply.slots == [0; 8]).count();
    if zeros > 0 {
        let message = format!("{zeros} records of zeros may stand for the highest counts");
        log.bar(Reason::ErrorsMayBeHidden, message);
        log.assume(assumption);
    }
}

fn estimate(log: &mut Log, assumption: Assumption) {
    log.trust = Trust::Estimate;
    log.bar(Reason::CounterMeaningUnknown, "the counts are estimates");
    log.assume(assumption);
}
