//! The drive table: which model speaks which protocol.

use discgauge_disc::Kind;
use discgauge_scsi::mmc::Inquiry;
use serde::Deserialize;

use crate::{Family, families};

/// The version of the table format that this release reads.
const FORMAT_VERSION: u32 = 1;

/// What is wrong with a drive table.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum TableError {
    /// It is not TOML of the right shape.
    #[error("{0}")]
    Syntax(String),
    /// A later release wrote it.
    #[error(
        "the table has format_version {0}, which is newer than this release. Upgrade discgauge"
    )]
    Newer(u32),
    /// It names a family that does not exist.
    #[error("there is no family {name:?}. The families are: {known}")]
    NoSuchFamily {
        /// The name given.
        name: String,
        /// The names that exist.
        known: String,
    },
}

/// What sets a model apart within its family.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Quirks {
    /// A Plextor that wants its code returned before it counts.
    pub unlock: bool,
    /// A Pioneer that can be asked whether PureRead is on.
    pub pure_read: bool,
}

/// One entry of the table.
#[derive(Clone, Debug, PartialEq, Eq, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Listing {
    /// The whole vendor string, or `*` for any.
    pub vendor: String,
    /// Beginnings of the product string, or after a `*` any part of it; empty for any.
    #[serde(default)]
    pub products: Vec<String>,
    /// Beginnings of the firmware revision; empty for any.
    #[serde(default)]
    pub firmware: Vec<String>,
    /// The families to try, in order; empty for a model known to have no counters.
    #[serde(default)]
    pub families: Vec<String>,
    /// The kinds of disc that the model takes; empty for all that its families measure.
    #[serde(default)]
    pub media: Vec<Kind>,
    /// What its owner should know.
    pub note: Option<String>,
    #[serde(default)]
    unlock: bool,
    #[serde(default)]
    pure_read: bool,
}

impl Listing {
    /// What sets the model apart.
    pub fn quirks(&self) -> Quirks {
        Quirks { unlock: self.unlock, pure_read: self.pure_read }
    }

    fn matches(&self, drive: &Inquiry) -> bool {
        // Drives pad their names in the middle too, and nobody copies that exactly.
        let plain =
            |text: &str| text.split_whitespace().collect::<Vec<_>>().join(" ").to_uppercase();
        let any = |patterns: &[String], text: &str| {
            let fits = |pattern: &String| match pattern.strip_prefix('*') {
                Some(part) => plain(text).contains(&plain(part)),
                None => plain(text).starts_with(&plain(pattern)),
            };
            patterns.is_empty() || patterns.iter().any(fits)
        };
        (self.vendor == "*" || plain(&self.vendor) == plain(&drive.vendor))
            && any(&self.products, &drive.product)
            && any(&self.firmware, &drive.firmware)
    }
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct File {
    #[serde(rename = "format_version")]
    _version: Option<u32>,
    #[serde(default)]
    drive: Vec<Listing>,
    #[serde(default)]
    probe: Vec<Listing>,
}

/// The known families, and the drives that speak them.
#[derive(Clone)]
pub struct Table {
    families: Vec<&'static dyn Family>,
    drives: Vec<Listing>,
    probes: Vec<Listing>,
    extensions: Vec<String>,
}

impl Default for Table {
    /// The table that comes with discgauge.
    fn default() -> Self {
        let (drives, probes, extensions) = Default::default();
        let mut table = Self { families: families::ALL.to_vec(), drives, probes, extensions };
        table.extend(include_str!("drives.toml")).expect("the built-in table is tested");
        table.extensions.clear();
        table
    }
}

impl std::fmt::Debug for Table {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Table").field("drives", &self.drives.len()).finish_non_exhaustive()
    }
}

impl Table {
    /// Adds the entries of a table in TOML. They take precedence over those already here.
    pub fn extend(&mut self, toml: &str) -> Result<(), TableError> {
        #[derive(Deserialize)]
        struct Version {
            format_version: Option<u32>,
        }
        let syntax = |error: toml::de::Error| TableError::Syntax(error.to_string());
        let version = toml::from_str::<Version>(toml).map_err(syntax)?.format_version;
        if let Some(newer) = version.filter(|&version| version > FORMAT_VERSION) {
            return Err(TableError::Newer(newer));
        }
        let file: File = toml::from_str(toml).map_err(syntax)?;
        for name in file.drive.iter().chain(&file.probe).flat_map(|listing| &listing.families) {
            self.family(name)?;
        }
        self.drives.splice(..0, file.drive);
        self.probes.splice(..0, file.probe);
        self.extensions.push(toml.to_owned());
        Ok(())
    }

    /// The texts that were added to the built-in table, in order.
    pub fn extensions(&self) -> &[String] {
        &self.extensions
    }

    /// Adds a family, for entries and [`Choice`](crate::Choice)s to name.
    pub fn add_family(&mut self, family: &'static dyn Family) {
        self.families.insert(0, family);
    }

    /// All families.
    pub fn families(&self) -> &[&'static dyn Family] {
        &self.families
    }

    /// The family called `name`.
    pub fn family(&self, name: &str) -> Result<&'static dyn Family, TableError> {
        let found = self.families.iter().find(|family| family.name().eq_ignore_ascii_case(name));
        found.copied().ok_or_else(|| TableError::NoSuchFamily {
            name: name.to_owned(),
            known: self.families.iter().map(|family| family.name()).collect::<Vec<_>>().join(", "),
        })
    }

    /// All entries for known models.
    pub fn listings(&self) -> &[Listing] {
        &self.drives
    }

    /// The entry for `drive`.
    pub fn listing(&self, drive: &Inquiry) -> Option<&Listing> {
        self.drives.iter().find(|listing| listing.matches(drive))
    }

    /// What is worth trying on a drive that is not listed.
    pub(crate) fn guess(&self, drive: &Inquiry) -> Option<&Listing> {
        self.probes.iter().find(|listing| listing.matches(drive))
    }
}
