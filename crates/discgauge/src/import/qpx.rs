//! The XML that QPxTool's window saves.

use std::io::BufRead;

use discgauge_disc::{Extent, Kind, Lba, Speed};
use discgauge_metrics::Reason;
use discgauge_records::{printable, quoted};
use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use super::log::{Facts, name};
use super::plugin;
use super::replies::{Log, Reply};

/// The format needs five levels.
const DEEPEST: usize = 32;
/// A record takes under 100 bytes.
const LONGEST_ITEM: u64 = 4 << 20;

/// Which of a record's eight values are the [`plugin::slots`].
fn kept(kind: Kind) -> &'static [usize] {
    match kind {
        Kind::Cd => &[0, 1, 2, 3, 4, 5, 6, 7],
        Kind::Dvd | Kind::DvdRam => &[1, 3, 4, 6, 7],
        Kind::Bd => &[1, 4, 7],
    }
}

#[derive(Default)]
struct Document {
    facts: Facts,
    /// The elements that are open, from the root.
    open: Vec<String>,
    /// A bit for each value that the plugin claims to measure.
    mask: u8,
    log: Option<Log>,
    record: String,
}

impl Document {
    fn start(&mut self, element: &BytesStart) -> Result<(), String> {
        if self.open.len() == DEEPEST {
            return Err(format!("its elements nest over {DEEPEST} deep, so it is not QPxTool's"));
        }
        let text = |key: &str| {
            let attribute = element.try_get_attribute(key).ok()??;
            name(&attribute.normalized_value(XmlVersion::Implicit1_0).ok()?)
        };
        let number = |key| text(key)?.parse::<u32>().ok().filter(|&number| number > 0);
        let (facts, own) = (&mut self.facts, element.local_name().as_ref().to_owned());
        match (self.open.last().map_or("", String::as_str), own.as_str()) {
            ("device", "identify") => {
                [facts.vendor, facts.product, facts.firmware, facts.serial] =
                    ["ven", "dev", "fw", "sn"].map(text);
            }
            ("media", "identify") => {
                facts.medium = text("type").as_deref().and_then(plugin::medium);
                facts.maker_id = text("mid");
            }
            ("media", "capacity") => facts.planned = number("read").map(|n| Extent::new(Lba(0), n)),
            ("media", "misc") => facts.layers = number("layers").map(|n| n as usize),
            ("tests", "errc") if self.log.is_some() => {
                return Err("it holds two error scans. Give one scan a file".to_owned());
            }
            ("tests", "errc") => {
                let kind = match facts.medium.map(|medium| medium.kind()) {
                    Some(Kind::DvdRam) => Kind::Dvd,
                    kind => kind.ok_or("it does not name its medium. Save the scan again")?,
                };
                facts.speed = number("speed").map(|speed| Speed(speed.into()));
                self.mask = number("data").unwrap_or(0) as u8;
                self.log = Some(Log::new(kind, facts.clone(), plugin::slots(kind)));
            }
            _ => {}
        }
        self.open.push(own);
        Ok(())
    }

    fn is_in_record(&self) -> bool {
        matches!(&self.open[..], [.., test, record] if test == "errc" && record == "d")
    }

    fn end(&mut self) -> Result<(), String> {
        if let (true, Some(log)) = (self.is_in_record(), &mut self.log) {
            log.push(parse(log.kind, &self.record).unwrap_or_default())?;
        }
        self.record.clear();
        self.open.pop();
        Ok(())
    }
}

fn parse(kind: Kind, record: &str) -> Option<Reply> {
    let fields: Vec<_> = record.split(',').map(str::trim).collect();
    let [address, speed, values @ ..] = <[&str; 10]>::try_from(fields).ok()?;
    plugin::reply(kind, address, speed, kept(kind).iter().map(|&at| values[at]))
}

pub(super) fn read(source: impl BufRead) -> Result<Log, String> {
    let mut reader = Reader::from_reader(source.take(LONGEST_ITEM));
    reader.config_mut().expand_empty_elements = true;
    let (mut document, mut buffer) = (Document::default(), Vec::new());
    loop {
        buffer.clear();
        reader.get_mut().set_limit(LONGEST_ITEM);
        let event = reader.read_event_into(&mut buffer);
        if reader.get_ref().limit() == 0 || document.record.len() as u64 > LONGEST_ITEM {
            return Err("one of its items is longer than 4 MiB, so it is not QPxTool's".to_owned());
        }
        match event {
            Ok(Event::Start(element)) => document.start(&element)?,
            Ok(Event::End(_)) => document.end()?,
            Ok(Event::Text(text)) if document.is_in_record() => document.record.push_str(&text),
            Ok(Event::CData(text)) if document.is_in_record() => document.record.push_str(&text),
            Ok(Event::Eof) => break,
            Ok(_) => {}
            // A file that was cut inside a tag keeps what came before.
            Err(_) if reader.get_mut().fill_buf().is_ok_and(<[u8]>::is_empty) => break,
            Err(error) => {
                let (why, at) = (error.to_string(), reader.error_position());
                let why: String = printable(&why).chars().take(200).collect();
                return Err(format!("its XML is damaged at byte {at}: {why}. Save it again"));
            }
        }
    }
    let log = document.log.filter(|log| !log.replies.is_empty());
    let mut log = log.ok_or("it holds no error scan. Save it after the Error Correction test")?;
    if let Some(open) = document.open.last() {
        log.bar(Reason::Truncated, format!("the file ends inside {}", quoted(open)));
    }
    // After a failed command QPxTool repeats the counts once more, and does not say so.
    if let (Some(last), Some(planned)) = (log.replies.last_mut(), log.facts.planned) {
        last.address = last.address.filter(|&address| address + 1 >= planned.end());
    }
    log.start = Some(Lba(0));
    let slots = plugin::slots(log.kind).iter().zip(kept(log.kind));
    let claimed: Vec<_> =
        slots.filter(|&(_, bit)| document.mask >> bit & 1 == 1).map(|(name, _)| *name).collect();
    plugin::correct(&mut log, None, &claimed);
    Ok(log)
}
