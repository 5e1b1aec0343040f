//! Finds a drive's device nodes through sysfs.

use std::fs;
use std::io;
use std::os::unix::fs::{FileTypeExt, MetadataExt};
use std::path::{Path, PathBuf};

/// The two nodes that Linux can give one drive.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Nodes {
    /// `/dev/srN`.
    pub block: Option<PathBuf>,
    /// `/dev/sgN`, which exists only while the `sg` module is loaded.
    pub generic: Option<PathBuf>,
}

impl Nodes {
    /// The nodes of the drive at `path`. It is known by device number, so any name or link works.
    pub fn of(path: &Path) -> io::Result<Self> {
        let metadata = fs::metadata(path)?;
        let (major, minor) = (libc::major(metadata.rdev()), libc::minor(metadata.rdev()));
        let of =
            |class| Self::in_sysfs(format!("/sys/dev/{class}/{major}:{minor}/device").as_ref());
        // A container may have a node under another drive's name.
        let checked =
            |node: Option<PathBuf>, class| node.filter(|node| is_named_rightly(node, class));
        Ok(if metadata.file_type().is_block_device() {
            Self { block: Some(path.into()), generic: checked(of("block").generic, "scsi_generic") }
        } else if metadata.file_type().is_char_device() {
            let found = of("char");
            Self {
                block: checked(found.block, "block"),
                generic: found.generic.map(|_| path.into()),
            }
        } else {
            Self::default()
        })
    }

    fn in_sysfs(device: &Path) -> Self {
        let node = |class| {
            let entry = fs::read_dir(device.join(class)).ok()?.next()?.ok()?;
            Some(Path::new("/dev").join(entry.file_name()))
        };
        Self { block: node("block"), generic: node("scsi_generic") }
    }
}

/// False if `node` exists with another device number than the kernel has for its name.
fn is_named_rightly(node: &Path, class: &str) -> bool {
    let Ok(metadata) = fs::metadata(node) else { return true };
    let entry = Path::new("/sys/class").join(class).join(node.file_name().unwrap_or_default());
    let number = format!("{}:{}", libc::major(metadata.rdev()), libc::minor(metadata.rdev()));
    fs::read_to_string(entry.join("dev")).is_ok_and(|own| own.trim() == number)
}

/// A node for each optical drive that the kernel knows: its sr node, or else its sg node.
pub fn optical_drives() -> Vec<PathBuf> {
    optical_drives_in("/sys/bus/scsi/devices".as_ref())
}

fn optical_drives_in(devices: &Path) -> Vec<PathBuf> {
    let devices = fs::read_dir(devices).into_iter().flatten().flatten().map(|entry| entry.path());
    let mut drives: Vec<PathBuf> = devices
        .filter(|device| fs::read_to_string(device.join("type")).is_ok_and(|t| t.trim() == "5"))
        .map(|device| Nodes::in_sysfs(&device))
        .filter_map(|nodes| nodes.block.or(nodes.generic))
        .collect();
    // Shorter names first, so that sr10 follows sr9.
    drives.sort_by_key(|path| (path.as_os_str().len(), path.clone()));
    drives
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn optical_drives_are_listed_with_either_node() {
        let root = tempfile::tempdir().unwrap();
        for (device, kind, nodes) in [
            ("0:0:0:0", "0\n", &["block/sda", "scsi_generic/sg0"][..]),
            ("1:0:0:0", "5\n", &["block/sr10", "scsi_generic/sg1"]),
            ("2:0:0:0", "5\n", &["block/sr2"]),
            ("3:0:0:0", "5\n", &["scsi_generic/sg3"]),
        ] {
            let device = root.path().join(device);
            nodes.iter().for_each(|node| fs::create_dir_all(device.join(node)).unwrap());
            fs::write(device.join("type"), kind).unwrap();
        }
        let expected = ["/dev/sg3", "/dev/sr2", "/dev/sr10"].map(PathBuf::from);
        assert_eq!(optical_drives_in(root.path()), expected);
        assert_eq!(Nodes::in_sysfs(&root.path().join("1:0:0:0")).generic, Some("/dev/sg1".into()));
    }
}
