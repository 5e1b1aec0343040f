//! A progress line on standard error, with the events that people should know of.

use std::io;
use std::time::Instant;

use discgauge::Observer;
use discgauge::metrics::{Limit, Meter};
use discgauge::records::Record;
use discgauge_records::printable;
use indicatif::{ProgressBar, ProgressStyle};

use crate::console::Console;

/// A drive that stumbles everywhere would bury the result. The NDJSON has them all.
const MOST_MESSAGES: u32 = 12;
/// The speed shown is the mean over at least this long.
const SPEED_SECONDS: f64 = 1.0;

pub struct Progress<'a> {
    console: &'a Console,
    bar: ProgressBar,
    limit: Option<Limit>,
    sectors: u64,
    /// The time of the latest sample, if samples have one.
    clock_s: Option<f64>,
    started: Instant,
    /// Sectors and time when the speed was last worked out.
    lap: (u64, f64),
    speed: String,
    messages: u32,
}

impl<'a> Progress<'a> {
    pub fn new(console: &'a Console, name: &str) -> Self {
        let style = ProgressStyle::with_template(
            "{prefix:.30} {wide_bar} {percent:>3}% {eta:>3} left {msg}",
        );
        let bar = ProgressBar::no_length().with_style(style.expect("the template is valid"));
        let bar = console.bars.add(bar.with_prefix(printable(name).into_owned()));
        let (started, speed) = (Instant::now(), String::new());
        Self {
            console,
            bar,
            limit: None,
            sectors: 0,
            clock_s: None,
            started,
            lap: (0, 0.0),
            speed,
            messages: 0,
        }
    }

    fn tell(&mut self, message: std::fmt::Arguments<'_>) {
        self.messages = self.messages.saturating_add(1);
        match self.messages {
            ..MOST_MESSAGES => self.console.note(format_args!(
                "{}: {}",
                self.bar.prefix(),
                printable(&message.to_string())
            )),
            MOST_MESSAGES => self
                .console
                .note(format_args!("{}: further events are in the NDJSON only", self.bar.prefix())),
            _ => {}
        }
    }
}

impl Observer for Progress<'_> {
    fn record(&mut self, record: &Record) -> io::Result<()> {
        match record {
            Record::Header(header) => {
                (self.limit, self.sectors, self.lap) = (Some(header.limit), 0, (0, 0.0));
                header.plan.iter().for_each(|plan| self.bar.set_length(plan.sectors()));
            }
            Record::Sample(sample) => {
                self.sectors += u64::from(sample.extent.sectors);
                self.clock_s = sample.time_ms.map(|ms| ms as f64 / 1000.0);
            }
            Record::Gap(gap) => {
                self.sectors += u64::from(gap.extent.sectors);
                if !gap.edge {
                    self.tell(format_args!("{}: no count, because {}", gap.extent, gap.cause));
                }
            }
            Record::Event(event) => match event.at {
                Some(at) => self.tell(format_args!("LBA {}: {}", at.first_lba, event.message)),
                None => self.tell(format_args!("{}", event.message)),
            },
            _ => {}
        }
        Ok(())
    }

    fn tick(&mut self, meter: &Meter) -> io::Result<()> {
        if self.bar.is_hidden() {
            return Ok(());
        }
        let (metric, now) =
            (meter.metric(), self.clock_s.unwrap_or_else(|| self.started.elapsed().as_secs_f64()));
        if now - self.lap.1 >= SPEED_SECONDS {
            let speed = metric.kind().speed(self.sectors - self.lap.0, now - self.lap.1);
            (self.speed, self.lap) = (
                speed.map(|speed| format!("at {speed}, ")).unwrap_or_default(),
                (self.sectors, now),
            );
        }
        let max = meter.running_max().zip(self.limit).map(|(max, limit)| metric.show(max, limit));
        let message =
            format!("{}{} so far {}", self.speed, metric.title(), max.as_deref().unwrap_or("-"));
        if message != self.bar.message() {
            self.bar.set_message(message);
        }
        self.bar.set_position(self.sectors);
        Ok(())
    }

    fn expect(&mut self, sectors: u64) {
        self.bar.set_length(sectors);
    }
}

impl Drop for Progress<'_> {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
        self.console.bars.remove(&self.bar);
    }
}
