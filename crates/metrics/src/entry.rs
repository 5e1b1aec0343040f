//! What a source reports, in address order: samples, gaps and events.

use std::borrow::Cow;

use discgauge_disc::Extent;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::{Counters, Reason, Sample};

/// One item of a measurement in progress.
#[derive(Clone, Debug, PartialEq)]
pub enum Entry {
    /// Sectors that were counted.
    Sample(Sample),
    /// Sectors that stayed uncounted.
    Gap(Gap),
    /// Something that happened on the way.
    Event(Event),
}

/// Sectors that stayed uncounted.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Gap {
    /// The sectors.
    #[serde(flatten)]
    pub extent: Extent,
    /// Why there is no count.
    pub cause: GapCause,
    /// Whether a plain read returned all of them (true) or met damage (false); null if unknown.
    pub readable: Option<bool>,
    /// They lie in the first or last 3 seconds or 8 blocks of a recorded area.
    #[serde(default)]
    pub edge: bool,
}

impl Gap {
    /// A gap inside a recorded area, which no plain read has tried.
    pub const fn new(extent: Extent, cause: GapCause) -> Self {
        Self { extent, cause, readable: None, edge: false }
    }
}

/// Why sectors have no count.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema, strum::Display)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum GapCause {
    /// The address jumped over them.
    #[strum(to_string = "the address jumped ahead")]
    Skipped,
    /// The address went back instead.
    #[strum(to_string = "the address went back")]
    SteppedBack,
    /// The address stopped advancing.
    #[strum(to_string = "the address stopped advancing")]
    Stalled,
    /// The reply was cut short or made no sense.
    #[strum(to_string = "the reply was short or junk")]
    BadReply,
    /// A command failed there.
    #[strum(to_string = "a command failed")]
    CommandFailed,
    /// They are copy-protected, which is not damage.
    #[strum(to_string = "the sectors are copy-protected")]
    Protected,
    /// The drive calls them blank, although the disc lists them as recorded.
    #[strum(to_string = "the drive finds the sectors blank")]
    Blank,
    /// The drive's cache held zeros or other sectors in their place.
    #[strum(to_string = "the cache held zeros or other sectors")]
    Stale,
    /// A cause that a later release added.
    #[serde(other)]
    #[strum(to_string = "another cause")]
    Other,
}

/// Something that happened during a measurement.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Event {
    /// What happened.
    pub code: EventCode,
    /// The same for people.
    pub message: String,
    /// The sectors concerned.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub at: Option<Extent>,
    /// The counters of a reply that could not be used as a sample.
    #[serde(default, skip_serializing_if = "Counters::is_empty")]
    pub counters: Counters,
    /// The reason that this event adds to the verdict.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub reason: Option<Reason>,
}

impl Event {
    /// An event that does not bear on the verdict.
    pub fn new(code: EventCode, message: impl Into<String>) -> Self {
        let message = message.into();
        Self { code, message, at: None, counters: Counters::default(), reason: None }
    }

    /// The same event, about these sectors.
    pub fn at(mut self, extent: Extent) -> Self {
        self.at = Some(extent);
        self
    }

    /// The same event, barring a pass for this reason.
    pub fn barring(mut self, reason: Reason) -> Self {
        self.reason = Some(reason);
        self
    }
}

/// The kinds of [`Event`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum EventCode {
    /// The drive lost its way, and was made to seek and read again.
    Retry,
    /// A plain read checked sectors whose counters hint at lost data, and did not return them.
    ReadCheck,
    /// The drive did not accept or keep the speed asked for.
    Speed,
    /// The scan ended early.
    Aborted,
    /// The drive could not be put back as it was found.
    NotRestored,
    /// A limit of the source or the method.
    Caveat,
    /// A code that a later release added.
    #[serde(other)]
    Other,
}

/// Something that a result rests on, but that could not be checked.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
pub struct Assumption {
    /// A stable name for programs.
    pub code: Cow<'static, str>,
    /// The assumption in a sentence.
    pub text: Cow<'static, str>,
}

impl Assumption {
    /// An assumption with a fixed text.
    pub const fn new(code: &'static str, text: &'static str) -> Self {
        Self { code: Cow::Borrowed(code), text: Cow::Borrowed(text) }
    }
}
