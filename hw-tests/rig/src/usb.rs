//! The emulator as a USB drive: USB/IP over a socket pair, with Bulk-Only Transport on top.

use std::collections::VecDeque;
use std::fs;
use std::io::{Read, Write};
use std::os::fd::AsRawFd;
use std::os::unix::net::UnixStream;

use byteorder::{BigEndian, ByteOrder, LittleEndian};
use discgauge_emulator::{Emulator, fixed_sense};
use discgauge_scsi::{Data, Outcome, Sense, Transport};

use crate::Result;

const ATTACH: &str = "/sys/devices/platform/vhci_hcd.0/attach";

const SUBMIT: u32 = 1;
const UNLINK: u32 = 2;
/// `-EPIPE`, which is how USB/IP reports a stalled endpoint.
const STALL: i32 = -32;

const DEVICE: [u8; 18] = [18, 1, 0, 2, 0, 0, 0, 64, 0x09, 0x12, 1, 0, 0, 1, 0, 0, 0, 1];
const CONFIGURATION: [&[u8]; 4] = [
    &[9, 2, 32, 0, 1, 1, 0, 0xC0, 0],
    // Mass storage, SCSI, Bulk-Only.
    &[9, 4, 0, 0, 2, 8, 6, 0x50, 0],
    &[7, 5, 0x81, 2, 0, 2, 0],
    &[7, 5, 0x02, 2, 0, 2, 0],
];

const REQUEST_SENSE: u8 = 0x03;
const WRAPPER_BYTES: usize = 31;

/// Attaches the drive and serves it until the kernel lets go or the drive unplugs itself.
pub fn plug(drive: Emulator) -> Result<()> {
    let (mut socket, kernel) = UnixStream::pair()?;
    // Port 0, device 1, high speed.
    fs::write(ATTACH, format!("0 {} 1 3", kernel.as_raw_fd()))
        .map_err(|error| format!("{ATTACH}: {error}. It needs root and the vhci-hcd module"))?;
    drop(kernel);

    let mut storage = Storage { drive, sense: None, waiting: None, outbox: VecDeque::new() };
    let mut header = [0; 48];
    while socket.read_exact(&mut header).is_ok() {
        let mut words = [0; 7];
        BigEndian::read_u32_into(&header[..28], &mut words);
        let [command, sequence, _, inwards, endpoint, _, size] = words;
        let mut received =
            vec![0; if command == SUBMIT && inwards == 0 { size as usize } else { 0 }];
        socket.read_exact(&mut received)?;

        let answer = match (command, endpoint, inwards) {
            // Every transfer is answered at once, so there is never one left to unlink.
            (UNLINK, ..) | (SUBMIT, 0, 0) => Some(Vec::new()),
            (SUBMIT, 0, _) => control(&header[40..]),
            (SUBMIT, _, 0) => storage.receive(&received).map(|()| Some(Vec::new()))?,
            (SUBMIT, ..) => storage.outbox.pop_front(),
            _ => return Err(format!("unknown USB/IP command {command}").into()),
        };
        let status = if answer.is_some() { 0 } else { STALL };
        let mut sent = answer.unwrap_or_default();
        sent.truncate(size as usize);
        let moved = (received.len() + sent.len()) as u32;
        let words = [command + 2, sequence, 0, 0, 0, status.cast_unsigned(), moved, 0, 0, 0, 0, 0];
        BigEndian::write_u32_into(&words, &mut header);
        socket.write_all(&[&header[..], &sent].concat())?;
    }
    Ok(())
}

/// The reply to a read on endpoint 0; `None` stalls it.
fn control(setup: &[u8]) -> Option<Vec<u8>> {
    match setup[..4] {
        [0x80, 6, 0, 1] => Some(DEVICE.into()),
        [0x80, 6, 0, 2] => Some(CONFIGURATION.concat()),
        // The highest logical unit.
        [0xA1, 0xFE, ..] => Some(vec![0]),
        _ => None,
    }
}

struct Storage {
    drive: Emulator,
    /// Why the last command failed, kept for REQUEST SENSE.
    sense: Option<Sense>,
    /// A command wrapper whose data has yet to come.
    waiting: Option<[u8; WRAPPER_BYTES]>,
    /// What the host's next bulk reads get.
    outbox: VecDeque<Vec<u8>>,
}

impl Storage {
    fn receive(&mut self, bytes: &[u8]) -> Result<()> {
        if let Some(wrapper) = self.waiting.take() {
            return self.run(&wrapper, Data::Out(bytes));
        }
        let wrapper = <[u8; WRAPPER_BYTES]>::try_from(bytes)
            .ok()
            .filter(|wrapper| wrapper.starts_with(b"USBC") && wrapper[14] <= 16)
            .ok_or("no command wrapper")?;
        match (LittleEndian::read_u32(&wrapper[8..]), wrapper[12] & 0x80) {
            (0, _) => self.run(&wrapper, Data::None),
            (_, 0) => {
                self.waiting = Some(wrapper);
                Ok(())
            }
            (size, _) => self.run(&wrapper, Data::In(&mut vec![0; size as usize])),
        }
    }

    fn run(&mut self, wrapper: &[u8; WRAPPER_BYTES], mut data: Data<'_>) -> Result<()> {
        let cdb = &wrapper[15..][..wrapper[14].into()];
        let outcome = match (self.sense.take(), cdb.first(), &mut data) {
            (Some(sense), Some(&REQUEST_SENSE), Data::In(buffer)) => {
                Outcome::Good { received: (&mut **buffer).write(&fixed_sense(sense))? }
            }
            _ => self.drive.execute(cdb, data.reborrow()),
        };
        let received = match outcome {
            Outcome::Good { received } => received,
            Outcome::Sense { sense, .. } => {
                self.sense = Some(sense);
                0
            }
            // Bulk-Only has no busy status; bridges say "becoming ready".
            Outcome::BadStatus(_) => {
                self.sense = Some(Sense::new(2, 4, 1));
                0
            }
            lost => return Err(format!("the drive is unplugged after {lost:?}").into()),
        };
        let mut residue = 0;
        if let Data::In(buffer) = data {
            residue = (buffer.len() - received) as u32;
            self.outbox.push_back(buffer[..received].to_vec());
        }
        let failed = [self.sense.is_some().into()];
        self.outbox
            .push_back([b"USBS", &wrapper[4..8], &residue.to_le_bytes(), &failed[..]].concat());
        Ok(())
    }
}
