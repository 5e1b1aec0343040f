//! What can be said of drives, discs and plans without scanning.

use discgauge_disc::{Kind, Plan, Speed};
use discgauge_drives::{Choice, Disc, Drive, Motion, Table};
use discgauge_metrics::{Assumption, Metric};
use discgauge_records::DiscRecord;
use schemars::JsonSchema;
use serde::Serialize;
use strum::IntoEnumIterator;

use crate::device::Identity;
use crate::{Device, Error, ScanOptions};

/// Whether a drive can measure one kind of disc, by the drive table.
#[derive(Clone, Debug, PartialEq, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Ability {
    /// The kind of disc.
    pub medium: Kind,
    /// The figure that the drive can give; null if none.
    pub metric: Option<Metric>,
    /// The family that would be tried first.
    pub family: Option<&'static str>,
    /// How well its protocol is attested.
    pub proof: Option<&'static str>,
    /// Why there is no figure.
    pub why_not: Option<String>,
}

/// A drive, and what it can measure.
#[derive(Clone, Debug, Default, PartialEq, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct DriveInfo {
    /// The name to open it by.
    pub device: String,
    /// Its sg node, if it has one.
    pub sg_node: Option<String>,
    /// Vendor and product.
    pub drive: Option<String>,
    /// The firmware revision.
    pub firmware: Option<String>,
    /// The serial number.
    pub serial: Option<String>,
    /// What it can measure, for each kind of disc.
    pub measures: Vec<Ability>,
    /// What the drive table has to say of the model.
    pub note: Option<String>,
    /// Why a scan needs root, if it does.
    pub needs_root: Option<String>,
    /// Why it could not be asked.
    pub error: Option<String>,
}

/// A disc in a drive.
#[derive(Clone, Debug, PartialEq, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct DiscInfo {
    /// The drive.
    #[serde(flatten)]
    pub drive: DriveInfo,
    /// The disc format.
    pub medium: discgauge_disc::Medium,
    /// The maker's code of a recordable disc.
    pub maker_id: Option<String>,
    /// A checksum of the sectors that name the disc's volume.
    pub fingerprint: Option<String>,
    /// Its layers and recorded areas.
    pub disc: DiscRecord,
    /// The number of recorded sectors.
    pub recorded_sectors: u64,
    /// What this description rests on.
    pub assumptions: Vec<Assumption>,
}

/// What a scan would do.
#[derive(Clone, Debug, PartialEq, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct PlanInfo {
    /// The disc format.
    pub medium: discgauge_disc::Medium,
    /// The figure for this disc.
    pub metric: Metric,
    /// The bands.
    #[serde(flatten)]
    pub plan: Plan,
    /// The sectors in all bands.
    pub sectors: u64,
    /// The sectors on the disc, recorded or not.
    pub capacity: u32,
    /// The bands' share of those, from 0 to 1.
    pub share: f64,
    /// The speed that would be set.
    pub speed: Speed,
    /// Seconds that reading would take at that speed, without spin-up and seeks.
    pub expected_s: f64,
    /// Why this drive could not carry the plan out.
    pub why_not: Option<String>,
}

/// Every optical drive of this machine. One that cannot be asked is listed with the reason.
pub fn list_drives(table: &Table) -> Vec<DriveInfo> {
    #[cfg(target_os = "linux")]
    let nodes = discgauge_scsi::linux::optical_drives();
    #[cfg(not(target_os = "linux"))]
    let nodes: Vec<std::path::PathBuf> = Vec::new();
    nodes.iter().map(|node| DriveInfo::of(&node.display().to_string(), table)).collect()
}

impl DriveInfo {
    /// Describes the device called `name`, with any failure in [`DriveInfo::error`].
    pub fn of(name: &str, table: &Table) -> Self {
        match Device::open_shared(name).and_then(Device::identify) {
            Ok((drive, identity)) => Self::new(&drive, &identity, table),
            Err(error) => {
                Self { device: name.to_owned(), error: Some(error.to_string()), ..Self::default() }
            }
        }
    }

    pub(crate) fn new(drive: &Drive, identity: &Identity, table: &Table) -> Self {
        let ability = |medium| {
            let first = table.candidates(&drive.inquiry, medium, &Choice::Listed).map(|all| all[0]);
            let figure = first.as_ref().is_ok_and(|(_, method)| method.gives_figure);
            let raw_only = "its counters are recorded, but their meaning is unknown";
            Ability {
                medium,
                metric: figure.then(|| Metric::of(medium)),
                family: first.as_ref().ok().map(|(family, _)| family.name()),
                proof: first.as_ref().ok().map(|(_, method)| method.proof.into()),
                why_not: (!figure)
                    .then(|| first.map_or_else(|why| why.to_string(), |_| raw_only.to_owned())),
            }
        };
        let listing = table.listing(&drive.inquiry).filter(|listing| !listing.families.is_empty());
        let filtered = identity.source == discgauge_records::Source::Drive && !identity.through_sg;
        let sg_note = match &identity.sg_node {
            Some(node) => format!("{node} is not writable for this user"),
            None => "there is no sg node (`modprobe sg` makes one)".to_owned(),
        };
        Self {
            device: identity.name.clone(),
            sg_node: identity.sg_node.clone(),
            drive: Some(format!("{} {}", drive.inquiry.vendor, drive.inquiry.product)),
            firmware: Some(drive.inquiry.firmware.clone()),
            serial: drive.serial.clone(),
            measures: Kind::iter().map(ability).collect(),
            note: listing.and_then(|listing| listing.note.clone()),
            needs_root: filtered.then_some(sg_note),
            error: None,
        }
    }
}

impl DiscInfo {
    pub(crate) fn new(drive: DriveInfo, disc: &Disc) -> Self {
        Self {
            drive,
            medium: disc.geometry.medium,
            maker_id: disc.maker_id.clone(),
            fingerprint: disc.fingerprint.map(|checksum| format!("{checksum:08x}")),
            disc: DiscRecord {
                geometry: disc.geometry.clone(),
                recorded: Some(disc.recorded.clone()),
            },
            recorded_sectors: disc.recorded.iter().map(|area| u64::from(area.sectors)).sum(),
            assumptions: disc.assumptions.clone(),
        }
    }
}

impl Device {
    /// Describes the drive and its disc, by standard commands alone.
    pub fn info(self, table: &Table) -> Result<DiscInfo, Error> {
        let (mut drive, identity) = self.identify()?;
        let disc = identity.disc(&mut drive)?;
        Ok(DiscInfo::new(DriveInfo::new(&drive, &identity, table), &disc))
    }

    /// Works out what a scan with these options would do, by standard commands alone.
    pub fn plan(self, options: &ScanOptions) -> Result<PlanInfo, Error> {
        let (settings, table) = options.for_device(&self)?;
        let (mut drive, identity) = self.identify()?;
        let disc = identity.disc(&mut drive)?;
        let (kind, capacity) = (disc.geometry.kind(), disc.geometry.capacity());
        let plan = settings.plan(&disc, &identity)?;
        let candidates = table.candidates(&drive.inquiry, kind, &settings.choice);
        let method = candidates.as_ref().ok().map(|all| all[0].1);
        let wanted = settings.speed.unwrap_or(kind.default_speed());
        let speed = method.map_or(wanted, |method| method.nearest_speed(wanted));
        let read = match plan.bands.last() {
            Some(last) if method.is_some_and(|m| m.motion == Motion::FromStart) => {
                last.extent.end().0.into()
            }
            _ => plan.sectors(),
        };
        Ok(PlanInfo {
            medium: disc.geometry.medium,
            metric: Metric::of(kind),
            sectors: plan.sectors(),
            capacity,
            share: plan.sectors() as f64 / f64::from(capacity),
            speed,
            expected_s: kind.time_to_read(read, speed).as_secs_f64().round(),
            why_not: candidates.err().map(|why| why.to_string()),
            plan,
        })
    }
}
