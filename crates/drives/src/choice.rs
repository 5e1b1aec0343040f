//! Decides which families may be tried on a drive, before anything is sent.

use discgauge_disc::Kind;
use discgauge_scsi::mmc::Inquiry;
use serde::{Deserialize, Serialize};

use crate::{Family, Listing, Method, Table, TableError, families};

/// How the protocol is to be chosen.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Choice {
    /// By the table. A drive that it does not list gets no vendor command.
    #[default]
    Listed,
    /// By the table, or else by trying what the drive's maker is known to use.
    Probe,
    /// The family of this name, whatever the table says.
    Family(String),
    /// None: only read the disc.
    ReadTest,
}

/// Why a drive cannot measure a disc.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Refusal {
    /// The table does not know the model.
    #[error("it is not in the drive table, so no vendor command was sent")]
    Unlisted,
    /// The table knows that the model cannot.
    #[error("{0}")]
    Incapable(String),
    /// The family asked for does not exist.
    #[error(transparent)]
    Table(#[from] TableError),
}

impl Table {
    /// The families to try on `drive` for a `kind` of disc, best first; never none.
    pub fn candidates(
        &self,
        drive: &Inquiry,
        kind: Kind,
        choice: &Choice,
    ) -> Result<Vec<(&'static dyn Family, Method)>, Refusal> {
        let listing = self.listing(drive);
        let named = |listing: &Listing| -> Result<Vec<_>, TableError> {
            listing.families.iter().map(|name| self.family(name)).collect()
        };
        let listed = listing.map(named).transpose()?.unwrap_or_default();
        let families = match (choice, listing) {
            (Choice::ReadTest, _) => vec![families::READ_TEST],
            (Choice::Family(name), _) => vec![self.family(name)?],
            (_, Some(Listing { note, .. })) if listed.is_empty() => {
                let note = note.as_deref().unwrap_or("the drive table lists it without counters");
                return Err(Refusal::Incapable(note.to_owned()));
            }
            (_, Some(Listing { media, .. })) if !media.is_empty() && !media.contains(&kind) => {
                return Err(Refusal::Incapable(format!(
                    "the model is not known to count on {kind}"
                )));
            }
            (_, Some(_)) => listed.clone(),
            (Choice::Probe, None) => named(self.guess(drive).ok_or(Refusal::Unlisted)?)?,
            (Choice::Listed, None) => return Err(Refusal::Unlisted),
        };
        let (mut candidates, mut first_refusal) = (Vec::new(), None);
        for family in families {
            let safe =
                family.may_try(drive) || listed.iter().any(|own| own.name() == family.name());
            let unsafe_here = "its commands are not safe on a drive of this make";
            match family.method(kind).and_then(|method| safe.then_some(method).ok_or(unsafe_here)) {
                Ok(method) => candidates.push((family, method)),
                Err(why) => {
                    first_refusal = first_refusal.or(Some(format!("{}: {why}", family.name())))
                }
            }
        }
        if candidates.is_empty() {
            return Err(first_refusal.map_or(Refusal::Unlisted, Refusal::Incapable));
        }
        Ok(candidates)
    }
}
