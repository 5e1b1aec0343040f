//! A host that speaks hex, as the protocol descriptions do.
#![allow(dead_code, reason = "each test file uses a part")]

use discgauge_disc::{Extent, Lba};
use discgauge_emulator::{DriveState, Emulator, Observer};
use discgauge_scsi::{Data, Outcome, Sense, Transport};

/// What a buffer holds where the drive wrote nothing.
pub const UNTOUCHED: u8 = 0xA5;

pub struct Host {
    pub drive: Emulator,
    pub observer: Observer,
}

pub fn hex(text: &str) -> Vec<u8> {
    hex::decode(text.replace(' ', "")).unwrap()
}

/// The big-endian number of `width` bytes at `at`.
pub fn field(reply: &[u8], at: usize, width: usize) -> u64 {
    reply[at..at + width].iter().fold(0, |value, &byte| value << 8 | u64::from(byte))
}

pub fn sense(key: u8, asc: u8, ascq: u8) -> Outcome {
    Outcome::Sense { sense: Sense::new(key, asc, ascq), received: 0 }
}

impl Host {
    pub fn new(spec: &str) -> Self {
        let drive = Emulator::new(&spec.parse().unwrap()).unwrap();
        Self { observer: drive.observer(), drive }
    }

    pub fn attempt(&mut self, cdb: &str, size: usize) -> (Outcome, Vec<u8>) {
        let mut buffer = vec![UNTOUCHED; size];
        let data = if size == 0 { Data::None } else { Data::In(&mut buffer) };
        (self.drive.execute(&hex(cdb), data), buffer)
    }

    pub fn outcome(&mut self, cdb: &str, size: usize) -> Outcome {
        self.attempt(cdb, size).0
    }

    #[track_caller]
    pub fn ask(&mut self, cdb: &str, size: usize) -> Vec<u8> {
        match self.attempt(cdb, size) {
            (Outcome::Good { received }, reply) => reply[..received].to_vec(),
            (refusal, _) => panic!("{cdb}: {refusal:?}"),
        }
    }

    #[track_caller]
    pub fn tell(&mut self, cdb: &str, payload: &str) {
        let outcome = self.drive.execute(&hex(cdb), Data::Out(&hex(payload)));
        assert!(matches!(outcome, Outcome::Good { .. }), "{cdb}: {outcome:?}");
    }

    pub fn seek(&mut self, lba: u32) {
        self.ask(&format!("2B 00 {lba:08X} 00 00 00 00"), 0);
    }

    pub fn read(&mut self, lba: u32, sectors: usize) -> (Outcome, Vec<u8>) {
        self.attempt(&format!("28 00 {lba:08X} 00 {sectors:04X} 00"), 2048 * sectors)
    }

    pub fn state(&self) -> DriveState {
        self.observer.state()
    }

    /// The planted totals of counters, named with spaces between.
    pub fn truth(&self, names: &str, first: u32, end: u32) -> Vec<u64> {
        let extent = Extent::between(Lba(first), Lba(end));
        names.split(' ').map(|name| self.observer.truth().counter(name, extent).unwrap()).collect()
    }
}
