//! Which sectors hold data.

use discgauge_disc::{Extent, Kind, Lba, Medium};
use discgauge_metrics::Assumption;
use discgauge_scsi::mmc::{self, DiscInformation, optional};
use discgauge_scsi::{Condition, Error, Link};

use super::{DiscError, Drive};
use crate::Readback;

/// Twice the largest disc. A drive that claims more is talking nonsense.
const MOST_SECTORS: u32 = 1 << 27;
/// A track written at once ends in two run-out blocks, which hold no data.
const RUN_OUT: u32 = 2;
/// The link blocks and the pre-gap of the next track, where a drive counts them to this one.
const PRE_GAP: u32 = 150;

const RUN_OUT_FOUND: Assumption = Assumption::new(
    "run_out_blocks",
    "Two unreadable sectors at the very end of a recorded CD track are its run-out, not damage.",
);
const WRITTEN_END_FOUND: Assumption = Assumption::new(
    "written_from_the_start",
    "The formatted disc is written from its start up to the first sector that reads as blank.",
);

pub(super) struct Layout {
    /// Never empty.
    pub areas: Vec<Extent>,
    /// The address after the last that the disc offers, recorded or not.
    pub end: Lba,
}

pub(super) fn survey(
    drive: &mut Drive,
    medium: Medium,
    assumptions: &mut Vec<Assumption>,
) -> Result<Layout, DiscError> {
    let information = optional(mmc::disc_information(&mut drive.link))?;
    if information.is_some_and(|disc| disc.blank) {
        return Err(DiscError::Blank(medium));
    }
    let (mut tracks, end) = match tracks(&mut drive.link, information)? {
        Some(listed) => listed,
        // Nothing else shows the unreadable space between two sessions.
        None if information.is_some_and(|disc| disc.sessions > 1 && disc.closed) => {
            return Err(DiscError::Undescribed("where the sessions of this disc lie"));
        }
        None => tracks_without_information(&mut drive.link, medium)?,
    };
    if end.0 > MOST_SECTORS {
        return Err(DiscError::Undescribed("a possible size for this disc"));
    }
    tracks.retain(|track| !track.is_empty());
    let listed = tracks.clone();
    if matches!(medium, Medium::CdR | Medium::CdRw) {
        for (track, next) in tracks.iter_mut().zip(1..) {
            let abuts = listed.get(next).is_some_and(|next| next.first_lba == track.end());
            track.sectors -= run_out(drive, *track, abuts)?;
        }
        assumptions.extend((tracks != listed).then_some(RUN_OUT_FOUND));
    } else if let Some(last) = tracks.last_mut().filter(|_| medium.is_overwritable()) {
        *last = written_part(drive, medium.kind(), *last)?;
        assumptions.extend((tracks != listed).then_some(WRITTEN_END_FOUND));
    }
    let areas = Extent::merged(tracks);
    if areas.is_empty() {
        return Err(DiscError::Blank(medium));
    }
    Ok(Layout { areas, end })
}

/// The recorded part of each track, and the end of the last; `None` if the drive does not list them.
fn tracks(
    link: &mut Link,
    information: Option<DiscInformation>,
) -> Result<Option<(Vec<Extent>, Lba)>, Error> {
    let Some(disc) = information else { return Ok(None) };
    let (mut tracks, mut end) = (Vec::new(), Lba(0));
    for number in disc.first_track..=disc.last_track {
        let Some(track) = optional(mmc::track(link, number))? else { return Ok(None) };
        tracks.push(Extent::new(Lba(track.start), track.recorded));
        end = end.max(Lba(track.start) + track.size);
    }
    Ok((end.0 > 0).then_some((tracks, end)))
}

fn tracks_without_information(
    link: &mut Link,
    medium: Medium,
) -> Result<(Vec<Extent>, Lba), Error> {
    // On DVD and BD the table of contents is made up by the drive, and can be cut short.
    let toc = if medium.kind() == Kind::Cd { optional(mmc::toc(link))? } else { None };
    let (mut starts, end): (Vec<Lba>, _) = match toc.filter(|toc| !toc.tracks.is_empty()) {
        Some(toc) => (toc.tracks.iter().map(|track| Lba(track.start)).collect(), Lba(toc.lead_out)),
        None => (vec![Lba(0)], Lba(mmc::capacity(link)?)),
    };
    starts.push(end);
    Ok((starts.windows(2).map(|pair| Extent::between(pair[0], pair[1].min(end))).collect(), end))
}

/// How many sectors at the end of `track` hold no data.
///
/// No reply tells a track written at once from one that is not, so its end is read: a run-out
/// is two unreadable sectors with a readable one before them.
fn run_out(drive: &mut Drive, track: Extent, abuts_next: bool) -> Result<u32, Error> {
    let mut reads = |back| {
        let sector = Extent::new(track.end().back(back), 1);
        Ok::<_, Error>(
            drive.reader.read_back(&mut drive.link, Kind::Cd, sector)? == Readback::Readable,
        )
    };
    for length in abuts_next.then_some(PRE_GAP + RUN_OUT).into_iter().chain([RUN_OUT]) {
        if track.sectors > length && !reads(length)? && !reads(length - 1)? && reads(length + 1)? {
            return Ok(length);
        }
    }
    Ok(0)
}

/// The part of a formatted `track` before its blank end, found by bisection.
fn written_part(drive: &mut Drive, kind: Kind, track: Extent) -> Result<Extent, Error> {
    let mut is_blank = |lba| {
        Ok::<_, Error>(
            match drive.reader.read_back(&mut drive.link, kind, Extent::new(lba, 1))? {
                Readback::Refused(error) => error.condition() == Some(Condition::EndOfData),
                Readback::Readable | Readback::Unreadable(_) => false,
            },
        )
    };
    if !is_blank(track.last())? {
        return Ok(track);
    }
    let (mut written_end, mut blank) = (track.first_lba, track.last());
    while written_end < blank {
        let middle = Lba(written_end.0.midpoint(blank.0));
        if is_blank(middle)? { blank = middle } else { written_end = middle + 1 }
    }
    Ok(Extent::between(track.first_lba, blank))
}
