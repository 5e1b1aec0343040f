//! File names from a template such as `{specimen}-{hours}h.ndjson`.

use std::path::{Path, PathBuf};

use discgauge::records::Provenance;
use discgauge::{Error, ErrorKind};

const FIELDS: &str = "{specimen}, {group}, {hours}, {device}, {serial}, {index}, {date} and {time}";

/// Fills in `template` for the scan of the `index`-th device, counted from 1.
pub fn expand(template: &Path, provenance: &Provenance, index: usize) -> Result<PathBuf, Error> {
    let Some(mut rest) = template.to_str() else { return Ok(template.into()) };
    let bad = |why: String| Error::about(ErrorKind::BadArgument, template.display(), why);
    let mut name = String::new();
    while let Some((before, after)) = rest.split_once('{') {
        let (field, after) = after.split_once('}').unwrap_or(("", after));
        let (labels, time) = (&provenance.labels, provenance.time.as_deref());
        let value = match field {
            "specimen" => labels.specimen.clone(),
            "group" => labels.group.clone(),
            "hours" => labels.hours.map(|hours| hours.to_string()),
            "device" => {
                provenance.device.as_deref().map(|name| name.trim_start_matches("/dev/").to_owned())
            }
            "serial" => provenance.serial.clone(),
            "index" => Some(index.to_string()),
            "date" => time.and_then(|time| time.get(..10)).map(str::to_owned),
            "time" => time.and_then(|time| time.get(11..19)).map(|time| time.replace(':', "")),
            _ => {
                return Err(bad(format!(
                    "{{{field}}} is no field of a name. The fields are {FIELDS}"
                )));
            }
        };
        let value = value.filter(|value| !value.is_empty());
        let value = value.ok_or_else(|| {
            bad(format!(
                "this scan has no {field} to name its file by. Give one, or use another field"
            ))
        })?;
        name = name + before + &harmless(&value);
        rest = after;
    }
    Ok((name + rest).into())
}

/// Whether `template` gives each of several drives a name of its own.
pub fn tells_drives_apart(template: &Path) -> bool {
    let template = template.to_string_lossy();
    ["{specimen}", "{device}", "{serial}", "{index}"].iter().any(|field| template.contains(field))
}

/// `text` as part of one file name. It is escaped as in a URL, so different texts stay different.
pub fn harmless(text: &str) -> String {
    let escape = |(at, c): (usize, char)| match c {
        '.' | '-' if at > 0 => c.to_string(),
        _ if c.is_alphanumeric() || matches!(c, '_' | '+') => c.to_string(),
        _ => c.to_string().bytes().map(|byte| format!("%{byte:02X}")).collect(),
    };
    text.char_indices().map(escape).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn name(template: &str, specimen: &str) -> Result<PathBuf, Error> {
        let mut provenance = Provenance::default();
        (provenance.labels.specimen, provenance.labels.hours) =
            (Some(specimen.into()), Some(250.0));
        expand(template.as_ref(), &provenance, 2)
    }

    #[test]
    fn a_label_cannot_leave_its_folder() {
        assert_eq!(
            name("out/{specimen}-{hours}h.{index}", "円盤-1").unwrap(),
            Path::new("out/円盤-1-250h.2")
        );
        assert_eq!(name("out/{specimen}", "../a b").unwrap(), Path::new("out/%2E.%2Fa%20b"));
    }

    #[test]
    fn a_field_that_is_unknown_or_empty_is_refused() {
        assert!(name("{specimn}", "A").unwrap_err().to_string().contains("The fields are"));
        assert!(name("{group}", "A").unwrap_err().to_string().contains("no group"));
    }
}
