//! Writes a drive's usual sample without serde, which would take a fifth of a scan's time.

use std::io::{self, Write};

use discgauge_metrics::Sample;

/// Writes what serde would for `sample`, or gives `None` if it has more than counts and a time.
pub(crate) fn write(sample: &Sample, to: &mut impl Write) -> Option<io::Result<()>> {
    let (errors, time_ms) = sample.errors.zip(sample.time_ms)?;
    let is_word = |name: &str| name.bytes().all(|c| c.is_ascii_alphanumeric() || c == b'_');
    let is_plain = sample.is_plain_count()
        && !sample.counters.is_empty()
        && sample.counters.iter().all(|(name, _)| is_word(name));
    is_plain.then(|| {
        number(to, r#"{"type":"sample","first_lba":"#, sample.extent.first_lba.0)?;
        number(to, r#","sectors":"#, sample.extent.sectors)?;
        number(to, r#","errors":"#, errors)?;
        for (index, (name, count)) in sample.counters.iter().enumerate() {
            to.write_all(if index == 0 { br#","counters":{""# } else { br#",""# })?;
            to.write_all(name.as_bytes())?;
            number(to, r#"":"#, count)?;
        }
        number(to, r#"},"time_ms":"#, time_ms)?;
        to.write_all(b"}\n")
    })
}

#[inline(always)]
fn number(to: &mut impl Write, before: &str, value: impl itoa::Integer) -> io::Result<()> {
    to.write_all(before.as_bytes())?;
    to.write_all(itoa::Buffer::new().format(value).as_bytes())
}

#[cfg(test)]
mod tests {
    use discgauge_disc::{Extent, Lba};

    use super::*;
    use crate::Record;

    #[test]
    fn every_line_is_what_serde_writes() {
        let changes: [fn(&mut Sample); 14] = [
            |_| (),
            |sample| sample.counters = [("c1", u64::MAX)].into(),
            |sample| sample.counters = [("a \"b\"\n", 1_u32)].into(),
            |sample| sample.counters = Default::default(),
            |sample| sample.time_ms = None,
            |sample| sample.errors = None,
            |sample| sample.errors_lower = Some(1),
            |sample| sample.errors_upper = Some(9),
            |sample| sample.burst_bytes = Some(0),
            |sample| sample.bursts = Some(Default::default()),
            |sample| sample.codewords = Some(Default::default()),
            |sample| sample.pi_rows = Some(2),
            |sample| sample.unreadable = true,
            |sample| sample.at_ceiling = true,
        ];
        for (index, change) in changes.into_iter().enumerate() {
            let mut sample = Sample::exact(Extent::new(Lba(320), 16), 4);
            (sample.counters, sample.time_ms) = ([("pie", 4_u32), ("pif", 0)].into(), Some(57));
            change(&mut sample);
            assert_eq!(write(&sample, &mut io::sink()).is_some(), index < 2);
            let (record, mut line) = (Record::Sample(sample), Vec::new());
            record.write_line(&mut line).unwrap();
            assert_eq!(line, (serde_json::to_string(&record).unwrap() + "\n").into_bytes());
        }
    }
}
