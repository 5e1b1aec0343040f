//! Opens whatever a user may call a device: a node, the emulator or a trace.

use std::fmt::Display;
use std::fs::File;
use std::path::Path;

use discgauge_drives::{Disc, DiscError, Drive};
use discgauge_emulator::{Emulator, Spec};
use discgauge_records::{Source, decode};
use discgauge_scsi::trace::Replay;
use discgauge_scsi::{self as scsi, Transport};
use serde_json::Value;

use crate::input::read_text;
use crate::{Error, ErrorKind};

/// Something that answers SCSI commands, opened but not yet spoken to.
pub struct Device {
    pub(crate) transport: Box<dyn Transport>,
    pub(crate) identity: Identity,
    /// The first line of a trace.
    pub(crate) recorded_with: Option<Value>,
}

/// What there is to say of a device, in results and in errors.
#[derive(Clone, Debug)]
pub(crate) struct Identity {
    pub name: String,
    pub source: Source,
    /// The drive's sg node, if it has one.
    pub sg_node: Option<String>,
    /// Commands go through that node.
    pub through_sg: bool,
}

impl Device {
    /// Opens a device for a scan, keeping mounts and other programs away from it.
    ///
    /// `name` is a path that answers SG_IO, `sim:SPEC`, `sim:@FILE` for a spec kept in a file, or
    /// `replay:TRACE`.
    pub fn open(name: &str) -> Result<Self, Error> {
        Self::open_as(name, true)
    }

    /// Opens a device only to look at it, which works on a mounted disc too.
    pub fn open_shared(name: &str) -> Result<Self, Error> {
        Self::open_as(name, false)
    }

    /// A device behind a transport of your own. Results name it `name`, and say `source`.
    pub fn with_transport(name: &str, source: Source, transport: impl Transport + 'static) -> Self {
        let identity = Identity { name: name.to_owned(), source, sg_node: None, through_sg: false };
        Self { transport: Box::new(transport), identity, recorded_with: None }
    }

    /// The options that may follow `sim:`, for people.
    pub fn emulator_help() -> &'static str {
        discgauge_emulator::OPTIONS_HELP
    }

    /// Opens the tray.
    pub fn eject(self) -> Result<(), Error> {
        let (mut drive, identity) = self.identify()?;
        drive.eject().map_err(|error| identity.failure(&error))
    }

    fn open_as(name: &str, exclusive: bool) -> Result<Self, Error> {
        if let Some(spec) = name.strip_prefix("sim:") {
            let spec = match spec.strip_prefix('@') {
                Some(file) => read_text(file.as_ref())?,
                None => spec.to_owned(),
            };
            let emulator = spec.trim().parse::<Spec>().and_then(|spec| Emulator::new(&spec));
            let emulator =
                emulator.map_err(|error| Error::about(ErrorKind::BadArgument, name, error))?;
            Ok(Self::with_transport(name, Source::Emulator, emulator))
        } else if let Some(path) = name.strip_prefix("replay:") {
            let bad = |error: &dyn Display| Error::about(ErrorKind::BadInput, path, error);
            let file = File::open(path).map_err(|error| {
                bad(&format_args!("cannot open the trace: {error}. Check the name"))
            })?;
            let replay = Replay::new(decode(file)).map_err(|error| bad(&error))?;
            let recorded_with = Some(replay.about().clone());
            Ok(Self { recorded_with, ..Self::with_transport(name, Source::Replay, replay) })
        } else {
            Self::open_node(name, exclusive)
        }
    }

    #[cfg(target_os = "linux")]
    fn open_node(name: &str, exclusive: bool) -> Result<Self, Error> {
        use std::io::ErrorKind::{PermissionDenied, ResourceBusy};

        use scsi::linux::{Access, SgIo};

        let access = if exclusive { Access::Exclusive } else { Access::Shared };
        let node = SgIo::open(Path::new(name), access).map_err(|error| {
            let (kind, remedy) = match error.kind() {
                ResourceBusy => (ErrorKind::Busy, "The disc is mounted or another program holds the drive: unmount it, or close that program"),
                PermissionDenied => (ErrorKind::Permission, "Join the group that owns the node (usually cdrom) and log in again, or run as root"),
                _ => (ErrorKind::NoDevice, "`discgauge drives` lists the drives, and sim:dvd works without one"),
            };
            Error::about(kind, name, format_args!("cannot open the device: {error}. {remedy}"))
        })?;
        let sg = node.nodes().generic.clone();
        let through_sg = sg.as_deref() == Some(node.path());
        let mut device = Self::with_transport(name, Source::Drive, node);
        device.identity.sg_node = sg.map(|path| path.display().to_string());
        device.identity.through_sg = through_sg;
        Ok(device)
    }

    #[cfg(not(target_os = "linux"))]
    fn open_node(name: &str, _: bool) -> Result<Self, Error> {
        Err(Error::about(
            ErrorKind::NoDevice,
            name,
            "drives are reached on Linux only. Use sim: or replay: here",
        ))
    }

    pub(crate) fn identify(self) -> Result<(Drive, Identity), Error> {
        let Self { transport, identity, .. } = self;
        let no_drive = |what: &dyn Display| {
            let message =
                format!("this is no optical drive: {what}. `discgauge drives` lists the drives");
            Error::about(ErrorKind::NoDevice, &identity.name, message)
        };
        match Drive::identify(transport) {
            Ok(drive) if drive.inquiry.is_optical() => Ok((drive, identity)),
            Ok(drive) => {
                Err(no_drive(&format_args!("it has device type {}", drive.inquiry.device_type)))
            }
            Err(error @ scsi::Error::Os(_)) if !error.is_permission() => {
                Err(no_drive(&format_args!("it does not answer SG_IO ({error})")))
            }
            Err(error) => Err(identity.failure(&error)),
        }
    }
}

impl Identity {
    pub fn disc(&self, drive: &mut Drive) -> Result<Disc, Error> {
        drive.disc().map_err(|error| match &error {
            DiscError::NoDisc => Error::about(ErrorKind::NoDisc, &self.name, error),
            DiscError::Command(cause)
                if cause.is_permission() || matches!(cause, scsi::Error::Host(_)) =>
            {
                self.failure(cause)
            }
            DiscError::Command(_) => Error::about(ErrorKind::Drive, &self.name, error),
            _ => Error::about(ErrorKind::UnusableDisc, &self.name, error),
        })
    }

    /// The error for a command that failed.
    pub fn failure(&self, error: &scsi::Error) -> Error {
        use scsi::HostFault::{Broken, Unrecorded};
        let (kind, message) = match error {
            _ if error.is_permission() => (ErrorKind::Permission, self.permission_advice(error)),
            scsi::Error::Host(Unrecorded(_)) => {
                (ErrorKind::Output, format!("{error}. Make room for it"))
            }
            scsi::Error::Host(Broken(_)) => (
                ErrorKind::Drive,
                format!("{error}. Replay a trace with the options that it was recorded with"),
            ),
            _ => (
                ErrorKind::Drive,
                format!("{error}. Check the drive, its cable and the disc, and try again"),
            ),
        };
        Error::about(kind, &self.name, message)
    }

    fn permission_advice(&self, error: &scsi::Error) -> String {
        let node = match &self.sg_node {
            Some(node) => format!(
                "its sg node {node} (the sg module is loaded; join the node's group, usually cdrom)"
            ),
            None => "its sg node, /dev/sgN, which is missing (load the sg module: `modprobe sg`)"
                .to_owned(),
        };
        format!(
            "the kernel refused a command: {error}. This is a matter of permission, not of the drive. \
             Vendor commands need write access to {node}, or else CAP_SYS_RAWIO (run as root)"
        )
    }
}
