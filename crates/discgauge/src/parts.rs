//! What users need of the other crates. Only what is listed here is promised.

/// Media, layers, addresses, radii and test bands.
pub mod disc {
    pub use discgauge_disc::{
        Band, BdDensity, Block, Diameter, Direction, Extent, Geometry, Kind, Layer, Lba, Location,
        Medium, Plan, PlanError, Psn, Radius, Speed, TrackPath,
    };
}

/// The drive table, and what it takes to add a family.
pub mod drives {
    pub use discgauge_drives::{
        Choice, Deck, Family, Listing, Method, Motion, Poller, Proof, Quirks, Reply, Table,
        TableError,
    };
}

/// Samples, the meter, and its result.
pub mod metrics {
    pub use discgauge_metrics::{
        Assumption, BandResult, BurstTotals, Bursts, Codewords, Counters, Coverage, Entry,
        EntryError, Event, EventCode, Gap, GapCause, LayerResult, Limit, LimitError, Maximum,
        Measurement, Meter, Metric, ProfilePoint, Reason, Sample, Setup, Verdict,
    };
}

/// The lines of the NDJSON, and their reader.
pub mod records {
    pub use discgauge_records::{
        Assessment, Cause, CauseCode, ComparedCounter, ComparedSource, Comparison, ComparisonPoint,
        ControlChart, ControlPoint, ControlState, Difference, DiscReading, DiscRecord, Encoding,
        FORMAT_VERSION, Header, Labels, Provenance, ReadError, Reader, Record, Source, Speeds,
        Summary, UnknownEncoding,
    };
}

/// Commands to a drive, for a family or a transport of your own.
pub mod scsi {
    pub use discgauge_scsi::mmc::{Inquiry, ReadMode};
    pub use discgauge_scsi::{
        Command, Condition, Data, Error, HostFault, Link, Outcome, Pattern, Sense, Transport,
    };
}
