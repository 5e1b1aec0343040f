//! What a vendor's protocol must provide.

use discgauge_disc::{Extent, Kind, Lba, Speed};
use discgauge_metrics::{Assumption, Counters};
use discgauge_scsi::mmc::Inquiry;
use discgauge_scsi::{Command, Error};
use strum::{Display, IntoStaticStr};

use crate::Deck;

/// Fetches the next reply of a running scan.
///
/// It is given the span that is due. A drive that moves by itself takes no notice of it.
pub type Poller = Box<dyn FnMut(&mut Deck, Extent) -> Result<Reply, Error> + Send>;

/// One vendor protocol. Recovery, bounds and verdicts are none of its business.
pub trait Family: Send + Sync {
    /// The name for `--family` and the drive table.
    fn name(&self) -> &'static str;

    /// The chipsets or makers that speak it.
    fn title(&self) -> &'static str {
        self.name()
    }

    /// Where the protocol is described.
    fn sources(&self) -> &'static str {
        "not stated"
    }

    /// Every vendor command that it may send. Nothing else gets through to the drive.
    fn commands(&self) -> &'static [Command];

    /// How it measures a kind of disc, or why it does not.
    fn method(&self, kind: Kind) -> Result<Method, &'static str>;

    /// Starts counting at `at`, or at LBA 0 if its [`Method`] cannot seek.
    fn start(&self, deck: &mut Deck, at: Lba) -> Result<Poller, Error>;

    /// Leaves scan mode. It is also called after a start that failed half-way.
    fn stop(&self, _deck: &mut Deck) -> Result<(), Error> {
        Ok(())
    }

    /// Whether its commands may be tried on a drive that the table does not list for it.
    fn may_try(&self, _drive: &Inquiry) -> bool {
        true
    }

    /// Why this drive's counts may be too low just now, if they may.
    fn hides_errors(&self, _deck: &mut Deck) -> Result<Option<&'static str>, Error> {
        Ok(None)
    }
}

/// What a [`Poller`] got.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Reply {
    /// The drive has counted up to, not including, this address.
    Reached(Lba, Counters),
    /// The same, where the count is known to have begun at LBA 0.
    ReachedFromZero(Lba, Counters),
    /// The counts of these sectors.
    Span(Extent, Counters),
    /// The counts of the span that was due, whose reading ended in this error.
    Troubled(Counters, Error),
    /// The drive has nothing new yet.
    NotYet,
}

impl Reply {
    /// The reply for a span that the host read, with the outcome of [`Deck::read_through`].
    pub fn after_reading(span: Extent, counters: Counters, trouble: Option<Error>) -> Self {
        match trouble {
            Some(error) => Self::Troubled(counters, error),
            None => Self::Span(span, counters),
        }
    }
}

/// Who moves the head.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Display)]
#[non_exhaustive]
pub enum Motion {
    /// The host reads each span, then fetches its counts.
    #[strum(to_string = "host reads")]
    HostReads,
    /// The host names each span, and the drive reads it.
    #[strum(to_string = "on request")]
    Requested,
    /// The drive moves on from where it was put, and reports addresses.
    #[strum(to_string = "polled")]
    Polled,
    /// The drive moves on from LBA 0, and no way to start elsewhere is known.
    #[strum(to_string = "polled from LBA 0")]
    FromStart,
}

/// How well a protocol is attested. No level means that it has run on a physical drive.
#[derive(Clone, Copy, Debug, PartialEq, Eq, IntoStaticStr)]
#[strum(serialize_all = "snake_case")]
#[non_exhaustive]
pub enum Proof {
    /// Nobody reports that it works on this kind of disc.
    Unproven,
    /// One project uses it.
    OneSource,
    /// Two projects agree on it, though seldom independently.
    TwoSources,
    /// It uses the standard commands only.
    Standard,
}

/// How a family measures one kind of disc.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Method {
    /// Who moves the head.
    pub motion: Motion,
    /// Sectors that a reply nominally covers.
    pub span: u32,
    /// How well the protocol is attested.
    pub proof: Proof,
    /// The only speeds that the drive offers; empty if any may be asked for.
    pub speeds: &'static [f64],
    /// The family's start sets the speed, and the standard commands must not.
    pub sets_speed: bool,
    /// The counters give the standard's figure.
    pub gives_figure: bool,
    /// What the results rest on, beyond what follows from the motion and the kind of disc.
    pub assumptions: &'static [Assumption],
}

impl Method {
    /// A method that gives the figure at any speed.
    pub const fn new(motion: Motion, span: u32, proof: Proof) -> Self {
        Self {
            motion,
            span,
            proof,
            speeds: &[],
            sets_speed: false,
            gives_figure: true,
            assumptions: &[],
        }
    }

    /// The same method, resting on `assumptions`.
    pub const fn assuming(mut self, assumptions: &'static [Assumption]) -> Self {
        self.assumptions = assumptions;
        self
    }

    /// The speed on offer that is nearest to `wanted`.
    pub fn nearest_speed(&self, wanted: Speed) -> Speed {
        let distance = |speed: &&f64| (**speed - wanted.0).abs();
        let nearest = self.speeds.iter().min_by(|a, b| distance(a).total_cmp(&distance(b)));
        nearest.map_or(wanted, |&speed| Speed(speed))
    }

    /// Everything that a result on a `kind` of disc rests on.
    pub fn all_assumptions(&self, kind: Kind) -> Vec<Assumption> {
        let polled = matches!(self.motion, Motion::Polled | Motion::FromStart);
        let general = [
            (polled, POLLED_SPAN),
            (polled && kind != Kind::Cd, WHOLE_BLOCKS),
            (kind == Kind::Bd, LDC_COUNTS_BYTES),
            (kind == Kind::DvdRam, RAM_UNPROVEN),
        ];
        let general = general.into_iter().filter(|(applies, _)| *applies && self.gives_figure);
        general.map(|(_, assumption)| assumption).chain(self.assumptions.iter().cloned()).collect()
    }
}

const POLLED_SPAN: Assumption = Assumption::new(
    "long_step_is_longer_count",
    "A reply counts everything since the one before, also over a step of up to 4 blocks.",
);
const WHOLE_BLOCKS: Assumption = Assumption::new(
    "addresses_round_down",
    "A reply whose address lies inside a block has counted up to the start of that block.",
);
const LDC_COUNTS_BYTES: Assumption = Assumption::new(
    "ldc_counts_bytes",
    "The LDC counter counts wrong bytes. It tells nothing of bursts, so the figure is the plain \
     symbol error rate, which is at least the RSER.",
);
const RAM_UNPROVEN: Assumption = Assumption::new(
    "dvd_ram_unproven",
    "The DVD counters work on DVD-RAM and count rows there too. No source confirms this.",
);
