//! Real drives, through the Linux SG_IO ioctl.

mod nodes;
mod sg_io;

use std::fs::{File, OpenOptions};
use std::io;
use std::os::unix::fs::OpenOptionsExt;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use nix::sys::signal::SigSet;

pub use nodes::{Nodes, optical_drives};

use crate::{Data, Outcome, Transport};

/// Whether others may use the drive meanwhile.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Access {
    /// For a look at the drive; works on a mounted disc.
    Shared,
    /// For a scan: fails on a mounted disc, and keeps mounts and the kernel's polling away.
    Exclusive,
}

/// An open drive.
#[derive(Debug)]
pub struct SgIo {
    file: File,
    path: PathBuf,
    nodes: Nodes,
    /// The sr node, held while commands go through sg: exclusion on the two is separate.
    _held: Option<File>,
    opened: Instant,
}

impl SgIo {
    /// Opens the drive at `path`, through its sg node if that can be written.
    ///
    /// Without CAP_SYS_RAWIO the kernel lets vendor commands through a writable sg node only.
    pub fn open(path: &Path, access: Access) -> io::Result<Self> {
        let nodes = Nodes::of(path)?;
        // A node that is missing or closed to this user is done without; one in use is not.
        let attempt = |opened: Option<io::Result<File>>| match opened {
            Some(Err(error)) if error.kind() == io::ErrorKind::ResourceBusy => Err(error),
            opened => Ok(opened.and_then(Result::ok)),
        };
        let generic = attempt(nodes.generic.as_deref().map(|sg| open(sg, access, true)))?;
        let (file, path, held) = match generic.zip(nodes.generic.as_deref()) {
            Some((file, sg)) => {
                let block = nodes.block.as_deref().filter(|_| access == Access::Exclusive);
                (file, sg, attempt(block.map(|sr| open_best(sr, access)))?)
            }
            None => (open_best(path, access)?, path, None),
        };
        Ok(Self {
            file,
            path: path.to_owned(),
            nodes: nodes.clone(),
            _held: held,
            opened: Instant::now(),
        })
    }

    /// The node that commands go through.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// The drive's nodes.
    pub fn nodes(&self) -> &Nodes {
        &self.nodes
    }
}

fn open(path: &Path, access: Access, write: bool) -> io::Result<File> {
    // Without O_NONBLOCK, sr closes the tray, or fails when it is empty.
    let flags = libc::O_NONBLOCK | if access == Access::Exclusive { libc::O_EXCL } else { 0 };
    OpenOptions::new().read(true).write(write).custom_flags(flags).open(path)
}

/// Opens for writing, which lets more commands through, or else for reading.
fn open_best(path: &Path, access: Access) -> io::Result<File> {
    use io::ErrorKind::{PermissionDenied, ReadOnlyFilesystem};
    match open(path, access, true) {
        Err(error) if matches!(error.kind(), PermissionDenied | ReadOnlyFilesystem) => {
            open(path, access, false)
        }
        opened => opened,
    }
}

impl Transport for SgIo {
    fn execute(&mut self, cdb: &[u8], data: Data<'_>) -> Outcome {
        sg_io::execute(&self.file, cdb, data)
    }

    fn now(&self) -> Duration {
        self.opened.elapsed()
    }

    fn pause(&mut self, time: Duration) {
        std::thread::sleep(time);
    }
}

/// Keeps signals away from the calling thread.
///
/// On an sg node a signal ends the wait but not the command, and the restarted call would poll
/// twice and lose a count.
pub fn shield_from_signals() {
    // It can fail only for a bad argument.
    let _ = SigSet::all().thread_block();
}
