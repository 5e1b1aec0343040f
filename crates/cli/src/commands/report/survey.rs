//! A first pass over a file, which tells the reader that it needs.

use std::fs::File;

use discgauge_life::records::Record as LifeRecord;
use discgauge_records::{Lines, transcode};
use discgauge_report::Lifetime;
use serde::de::DeserializeOwned;
use serde_json::Value;

use super::inputs::Content;

/// How the lines of other commands start, by which even a damaged one is known.
const RESULTS: [&str; 3] = [r#"{"type":"comparison"#, r#"{"type":"control_"#, r#"{"type":"life"#];

/// Which records of a scan a file has, and the results of other commands in it.
#[derive(Default)]
pub struct Survey {
    pub headers: bool,
    /// Samples or gaps.
    pub entries: bool,
    pub summaries: bool,
    pub results: Vec<Content>,
    /// The lines of an analysis whose conclusion is still to come.
    analysis: Vec<LifeRecord>,
}

impl Survey {
    pub fn of(file: File) -> Result<Self, String> {
        const REMEDY: &str = "Run the command that wrote it again";
        let mut survey = Self::default();
        let mut lines = Lines::new(transcode(file, None).map_err(|error| error.to_string())?);
        loop {
            // A scan or a log has its own reader, which says better what is wrong with it.
            let is_result = !survey.results.is_empty() || !survey.analysis.is_empty();
            match lines.advance() {
                Ok(true) => {}
                Err(error) if is_result => return Err(error.to_string()),
                _ => break,
            }
            let text = lines.text().trim();
            if text.starts_with(r#"{"type":"sample","#) {
                survey.entries = true;
            } else if !(text.is_empty() || text.starts_with(['#', '/'])) {
                let Err(why) = survey.take(text) else { continue };
                if is_result || RESULTS.iter().any(|start| text.starts_with(start)) {
                    let why = why.replace(" line 1 ", " ");
                    let line = lines.number();
                    return Err(format!("line {line} is no valid record: {why:.300}. {REMEDY}"));
                }
                survey.summaries |= text.contains(r#""summary""#);
                break;
            }
        }
        if !survey.analysis.is_empty() {
            return Err(format!("its analysis ends before the conclusion. {REMEDY}"));
        }
        Ok(survey)
    }

    fn take(&mut self, line: &str) -> Result<(), String> {
        let record: Value = parsed(line)?;
        match record["type"].as_str().unwrap_or_default().to_lowercase().as_str() {
            "header" => self.headers = true,
            "sample" | "gap" => self.entries = true,
            "summary" => self.summaries = true,
            "comparison" | "control_chart" => self.results.push(Content::Assessment(parsed(line)?)),
            kind if kind.starts_with("life") => {
                self.analysis.push(parsed(line)?);
                if kind == "life_conclusion" {
                    let lifetime = Lifetime::new(std::mem::take(&mut self.analysis));
                    let lifetime = lifetime.ok_or("it does not conclude one whole analysis")?;
                    self.results.push(Content::Lifetime(lifetime.into()));
                }
            }
            _ => {}
        }
        Ok(())
    }
}

fn parsed<T: DeserializeOwned>(line: &str) -> Result<T, String> {
    serde_json::from_str(line).map_err(|error| error.to_string())
}
