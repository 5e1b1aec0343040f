//! The link and the traces, over a transport that gives one fixed answer.

use std::io::Cursor;
use std::time::Duration;

use discgauge_scsi::mmc::{self, ReadMode};
use discgauge_scsi::trace::{Recorder, Replay, Serial};
use discgauge_scsi::*;

/// Writes its bytes and claims a full transfer, as some USB bridges do.
struct Bridge(Vec<u8>);

impl Transport for Bridge {
    fn execute(&mut self, _: &[u8], data: Data<'_>) -> Outcome {
        let Data::In(buffer) = data else { return Outcome::Good { received: 0 } };
        buffer.iter_mut().zip(&self.0).for_each(|(place, byte)| *place = *byte);
        Outcome::Good { received: buffer.len() }
    }

    fn now(&self) -> Duration {
        Duration::from_millis(7)
    }

    fn pause(&mut self, _: Duration) {}
}

fn trace_of(reply: &[u8], serial: Serial, talk: impl FnOnce(&mut Link)) -> String {
    let file = tempfile::NamedTempFile::new().unwrap();
    let bridge = Box::new(Bridge(reply.to_vec()));
    let (recorder, _) = Recorder::new(bridge, file.reopen().unwrap(), ().into(), serial).unwrap();
    talk(&mut Link::new(Box::new(recorder)));
    std::fs::read_to_string(file).unwrap()
}

fn replay(trace: String) -> Link {
    Link::new(Box::new(Replay::new(Cursor::new(trace)).unwrap()))
}

#[test]
fn bytes_that_never_came_are_not_parsed() {
    let mut link = Link::new(Box::new(Bridge(vec![0, 0, 1, 0])));
    assert_eq!(mmc::capacity(&mut link), Err(Error::Short { needed: 8, received: 4 }));
}

#[test]
fn no_reply_of_any_length_panics_a_decoder() {
    for fill in [0x00, 0x01, 0x80, 0xFF] {
        for length in 0..130 {
            let mut link = Link::new(Box::new(Bridge(vec![fill; length])));
            assert_eq!(mmc::inquiry(&mut link).is_ok(), length >= 35);
            assert_eq!(mmc::track(&mut link, 1).is_ok(), length >= 28);
            assert!(mmc::toc(&mut link).is_err() && mmc::bd_information(&mut link).is_err());
            let _ = (mmc::serial(&mut link), mmc::capabilities(&mut link), mmc::atip(&mut link));
            let _ = (mmc::dvd_physical(&mut link, 0), mmc::dvd_maker(&mut link, 0x11));
        }
    }
}

#[test]
fn only_the_family_allowed_last_can_send() {
    let (one, other) = (Command::new("F3 0E 00 .."), Command::new("F3 01 00 00"));
    let mut link = Link::new(Box::new(Bridge(Vec::new())));
    assert!(link.send(&one.cdb).is_err());
    link.allow([one]);
    assert_eq!(link.send(&[0xF3, 0x0E, 0, 9]), Ok(()));
    assert!(link.send(&[0xF3, 0x0E, 1, 9]).is_err() && link.write(&one.cdb, &[1]).is_err());
    link.allow([other]);
    assert_eq!(link.send(&one.cdb), Err(Error::Forbidden("F30E0000".into())));
}

#[test]
fn a_replay_answers_as_recorded_and_names_a_departure() {
    let trace = trace_of(&[0, 0, 1, 0, 0, 0, 8, 0], Serial::Kept, |link| {
        mmc::capacity(link).unwrap();
        mmc::seek(link, 5).unwrap();
    });
    let mut link = replay(trace);
    assert_eq!((mmc::capacity(&mut link), link.now()), (Ok(257), Duration::from_millis(7)));
    assert_eq!(
        mmc::seek(&mut link, 6).unwrap_err().to_string(),
        "the replay departs from the trace at line 4: sent 2B000000000600000000, recorded 2B000000000500000000"
    );
}

#[test]
fn a_trace_keeps_c2_pointers_but_no_content() {
    let sector = [vec![0x5A; 2352], vec![0x80; 294]].concat();
    let mut buffer = [0; 2646];
    let trace = trace_of(&sector, Serial::Kept, |link| {
        mmc::read(link, ReadMode::RawCdWithC2, 0, &mut buffer).unwrap();
    });
    assert!(!trace.contains("5a5a"));
    mmc::read(&mut replay(trace), ReadMode::RawCdWithC2, 0, &mut buffer).unwrap();
    assert_eq!(buffer[..], [vec![0; 2352], vec![0x80; 294]].concat());
}

#[test]
fn a_masked_trace_has_no_serial_number() {
    let reply = [&[0, 0, 0, 12, 0, 0, 0, 0, 1, 8, 3, 4][..], b"K9Z7"].concat();
    let trace = trace_of(&reply, Serial::Masked, |link| {
        assert_eq!(mmc::serial(link), Ok(Some("XXXX".into())));
    });
    assert!(!trace.contains(&hex::encode("K9Z7")));
}
