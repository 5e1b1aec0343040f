//! Layers, sessions and tracks of the emulated disc.

use discgauge_disc::{BdDensity, Diameter, Extent, Geometry, Kind, Lba, Medium, TrackPath};

use crate::spec::{Spec, SpecError};

/// Unreadable blocks that end a track written track-at-once.
const RUN_OUT: u32 = 2;
/// Link, run-in and pre-gap before the next such track.
const PRE_GAP: u32 = 150;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Track {
    pub session: u32,
    /// The track as the drive describes it, run-out included.
    pub extent: Extent,
}

#[derive(Debug)]
pub(crate) struct Layout {
    pub geometry: Geometry,
    /// Sectors in each layer's data zone, spare areas included.
    pub zones: Vec<u32>,
    pub path: TrackPath,
    /// The recorded tracks; none on a blank disc.
    pub tracks: Vec<Track>,
    /// The room that is left on a blank or unfinalised disc.
    pub free: Option<Extent>,
    pub recorded: Vec<Extent>,
    pub protected: Extent,
    pub audio: bool,
}

impl Layout {
    pub fn new(spec: &Spec) -> Result<Self, SpecError> {
        check_options(spec)?;
        let disc = &spec.disc;
        let path = disc.path.unwrap_or(TrackPath::Opposite);
        let (geometry, zones) = shape(spec, path)?;
        let (kind, room) = (spec.kind(), geometry.capacity());
        let end = disc.sectors.unwrap_or(if disc.open { room / 2 } else { room });
        SpecError::when(end > room, "sectors", format_args!("the disc holds only {room}"))?;
        let written = disc.written.unwrap_or(end);
        SpecError::when(written > end, "written", format_args!("the disc holds only {end}"))?;

        let tracks = if disc.blank || disc.empty { Vec::new() } else { tracks(spec, end)? };
        let free = match tracks.last() {
            None => Some(Extent::new(Lba(0), room)),
            Some(last) => disc.open.then(|| {
                let next = end.next_multiple_of(alignment(kind)) + session_gap(spec, last.session);
                Extent::between(Lba(next), Lba(room))
            }),
        };
        SpecError::when(free.is_some_and(Extent::is_empty), "open", "no room is left to write")?;
        let run_out = if disc.tao { RUN_OUT } else { 0 };
        let recorded = Extent::merged(tracks.iter().map(|Track { extent, .. }| {
            Extent::between(extent.first_lba, extent.end().back(run_out).min(Lba(written)))
        }));
        let eighths = |n| if disc.css { kind.round_down(Lba(written / 8 * n)) } else { Lba(0) };
        let protected = Extent::between(eighths(1), eighths(7));
        Ok(Self { geometry, zones, path, tracks, free, recorded, protected, audio: disc.audio })
    }

    /// The address after the last track.
    pub fn capacity(&self) -> Lba {
        self.tracks.last().map_or(Lba(0), |track| track.extent.end())
    }

    /// The address after the last recorded sector.
    pub fn recorded_end(&self) -> Lba {
        self.recorded.last().map_or(Lba(0), |area| area.end())
    }

    pub fn area_of(&self, lba: Lba) -> Option<Extent> {
        self.recorded.iter().copied().find(|area| area.contains(lba))
    }

    /// The physical number of a DVD's sector, or the number after that of its last.
    pub fn psn(&self, lba: Lba) -> u32 {
        let last = Lba(self.geometry.capacity()).back(1);
        self.geometry.psn(lba.min(last)).map_or(0, |psn| psn.0 + u32::from(lba > last))
    }
}

pub(crate) fn is_pressed(medium: Medium) -> bool {
    matches!(medium, Medium::CdRom | Medium::DvdRom | Medium::BdRom)
}

pub(crate) fn bd_density(layers: usize) -> BdDensity {
    match layers {
        3 => BdDensity::Gb33,
        4 => BdDensity::Gb32,
        _ => BdDensity::Gb25,
    }
}

fn check_options(spec: &Spec) -> Result<(), SpecError> {
    let (disc, medium, kind) = (&spec.disc, spec.medium, spec.kind());
    let (pressed, formatted) = (is_pressed(medium), medium.is_overwritable());
    let options = [
        ("path", disc.path.is_some(), kind == Kind::Dvd),
        ("layers", disc.layers > Some(1), medium != Medium::DvdRw),
        ("layer-sectors", disc.layer_sectors.is_some(), matches!(kind, Kind::Dvd | Kind::Bd)),
        ("spare", disc.spare, kind == Kind::Bd && !pressed),
        ("written", disc.written.is_some(), formatted),
        ("tracks", disc.tracks > Some(1), !formatted),
        ("sessions", disc.sessions > Some(1), !formatted),
        ("open", disc.open, !pressed && !formatted),
        ("blank", disc.blank, !pressed),
        ("tao", disc.tao, kind == Kind::Cd && !pressed),
        ("audio", disc.audio, kind == Kind::Cd),
        ("css", disc.css, kind == Kind::Dvd),
    ];
    options.into_iter().try_for_each(|(option, given, applies)| {
        SpecError::when(given && !applies, option, format_args!("it does not apply to a {medium}"))
    })
}

/// Sectors in the data zone of one full layer.
fn full_layer(medium: Medium, diameter: Diameter, layers: u32) -> Result<u32, SpecError> {
    match (medium.kind(), diameter, layers) {
        (Kind::Cd, Diameter::Mm80, 1) => Some(24 * 60 * 75),
        (Kind::Bd, Diameter::Mm80, 1 | 2) => Some(3_804_288),
        _ => Geometry::nominal(medium, diameter, layers as usize).map(|g| g.capacity() / layers),
    }
    .ok_or_else(|| {
        let size = diameter.millimetres();
        SpecError::new("layers", format_args!("no {size} mm {medium} has {layers} layers"))
    })
}

/// The geometry, and the size of each layer's data zone.
fn shape(spec: &Spec, path: TrackPath) -> Result<(Geometry, Vec<u32>), SpecError> {
    let (disc, medium, kind) = (&spec.disc, spec.medium, spec.kind());
    let (layers, diameter) = (disc.layers.unwrap_or(1), disc.diameter.unwrap_or(Diameter::Mm120));
    // Spare sectors on each layer, in the default formats.
    let spare = match layers {
        _ if !disc.spare && medium != Medium::BdRe => 0,
        1 | 2 => 393_216,
        _ => 524_288,
    };
    let full = full_layer(medium, diameter, layers)? - spare;
    let unit = alignment(kind);
    // These discs have no addresses beyond their last sector, so a small one has small layers.
    let cut = disc
        .sectors
        .filter(|_| is_pressed(medium) || matches!(medium, Medium::BdRe | Medium::DvdRam));
    let shared_out = cut.map(|sectors| sectors.div_ceil(layers).next_multiple_of(unit).min(full));
    let layer = disc.layer_sectors.or(shared_out).unwrap_or(full);
    SpecError::when(
        layer > full || layer % unit != 0,
        "layer-sectors",
        format_args!("expected a multiple of {unit}, up to {full}"),
    )?;

    let zones = vec![layer + spare; layers as usize];
    let mut sizes = zones.clone();
    if let Some(sectors) = cut.filter(|_| medium != Medium::BdRe) {
        let last = sectors.saturating_sub(layer * (layers - 1));
        SpecError::when(last == 0, "sectors", "nothing is left for the last layer")?;
        sizes[zones.len() - 1] = last.min(layer);
    }
    let geometry = match kind {
        Kind::Cd if is_pressed(medium) => Geometry::cd(medium, sizes[0], None),
        Kind::Cd => Geometry::cd(medium, 0, Some(full)),
        Kind::Dvd => Geometry::dvd(medium, diameter, &sizes, path),
        Kind::DvdRam => Geometry::dvd_ram(diameter, sizes[0]),
        Kind::Bd => Geometry::bd(medium, diameter, bd_density(zones.len()), &sizes, spare * layers),
    };
    Ok((geometry, zones))
}

/// Tracks and layers start on multiples of this.
fn alignment(kind: Kind) -> u32 {
    if kind == Kind::Cd { 1 } else { kind.block_sectors() }
}

/// Lead-out, lead-in and pre-gap between `session` and the next.
fn session_gap(spec: &Spec, session: u32) -> u32 {
    match spec.kind() {
        Kind::Cd if session == 1 => 6750 + 4500 + PRE_GAP,
        Kind::Cd => 2250 + 4500 + PRE_GAP,
        Kind::Bd => 0,
        _ if spec.medium == Medium::DvdR => 6144,
        _ => 2048,
    }
}

/// Tracks of equal size that reach to `end`, shared evenly among the sessions.
fn tracks(spec: &Spec, end: u32) -> Result<Vec<Track>, SpecError> {
    let sessions = spec.disc.sessions.unwrap_or(1);
    let count = spec.disc.tracks.unwrap_or(sessions);
    SpecError::when(count < sessions, "tracks", "every session needs a track")?;
    let session = |track: u32| track * sessions / count + 1;
    let gap_after = |track: u32| match session(track) {
        this if this != session(track + 1) => session_gap(spec, this),
        _ if spec.disc.tao => PRE_GAP,
        _ => 0,
    };
    let gaps: u32 = (0..count - 1).map(gap_after).sum();
    let unit = alignment(spec.kind());
    let size = end.saturating_sub(gaps) / count / unit * unit;
    SpecError::when(
        (count > 1 || spec.disc.tao) && size <= RUN_OUT,
        "sectors",
        format_args!("{end} are too few for {count} tracks and {gaps} sectors between them"),
    )?;
    let mut next = Lba(0);
    let tracks = (0..count).map(|track| {
        let extent = Extent::between(next, if track + 1 == count { Lba(end) } else { next + size });
        next = extent.end() + gap_after(track);
        Track { session: session(track), extent }
    });
    Ok(tracks.collect())
}
