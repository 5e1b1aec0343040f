//! `discgauge compare`.

use std::path::{Path, PathBuf};

use discgauge::Error;
use discgauge::compare::{CompareOptions, compare};
use discgauge::disc::Extent;
use discgauge::import::shows_its_format;
use discgauge::records::{Assessment, ComparedSource, Comparison, Difference};

use crate::args::within;
use crate::console::Console;
use crate::exit::Exit;
use crate::files::{AnyFormat, SourceArgs};
use crate::show::{count, field, table};

const EXAMPLES: &str = "\
Examples:
  discgauge scan sim:cd -o first.ndjson
  discgauge scan sim:cd,age=2 --json | discgauge compare first.ndjson - --tolerance 10";

/// Find where two sources differ, and why
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Any file that `measure` reads, or - for standard input
    a: PathBuf,
    /// Another
    b: PathBuf,
    /// What a file that does not show its format holds
    #[arg(long, value_name = "FORMAT", ignore_case = true, value_parser = AnyFormat::parser())]
    from: Option<AnyFormat>,
    /// What A holds, where the two differ
    #[arg(long, value_name = "FORMAT", ignore_case = true, value_parser = AnyFormat::parser())]
    #[arg(hide_possible_values = true)]
    from_a: Option<AnyFormat>,
    /// What B holds
    #[arg(long, value_name = "FORMAT", ignore_case = true, value_parser = AnyFormat::parser())]
    #[arg(hide_possible_values = true)]
    from_b: Option<AnyFormat>,
    /// For two scans of one disc: the per cent by which totals may differ, and each window beyond
    /// its counting noise [default: every count must be equal]
    #[arg(long, value_name = "PCT")]
    #[arg(value_parser = |text: &str| within(0.0..=100.0)(text.trim_end_matches('%')))]
    tolerance: Option<f64>,
    /// Compare this counter in place of the errors, such as pif
    #[arg(long, value_name = "NAME")]
    counter: Option<String>,
    /// The sectors by which B's addresses are higher than A's
    #[arg(long, value_name = "SECTORS", default_value_t = 0, allow_negative_numbers = true)]
    offset: i32,
    #[command(flatten)]
    source: SourceArgs,
}

impl Args {
    pub fn run(self, console: &Console) -> Result<Exit, Error> {
        let import = self.source.options(None).import;
        let reading = |path: &Path, own: Option<AnyFormat>| {
            self.source.options(own.or(self.from.filter(|_| !shows_its_format(path, &import))))
        };
        let mut options = CompareOptions::default();
        (options.a, options.b) = (reading(&self.a, self.from_a), reading(&self.b, self.from_b));
        (options.tolerance_pct, options.offset) = (self.tolerance, self.offset.into());
        options.counter = self.counter;
        let result = compare(&self.a, &self.b, &options)?;
        if console.json {
            console.warn(&result.warnings);
        }
        console.answer(&Assessment::Comparison(Box::new(result.clone())), || text(&result))?;
        Ok(match result.agree {
            Some(true) => Exit::Done,
            Some(false) => Exit::Fail,
            None => Exit::Indeterminate,
        })
    }
}

fn text(result: &Comparison) -> Vec<String> {
    let unit = result.counter.as_deref().unwrap_or(result.metric.unit());
    let mut lines = vec![source("A", result, &result.a), source("B", result, &result.b)];
    let (sectors, spans) = (count(result.common_sectors), count(result.spans));
    lines.push(field("Compared", format!("{unit} of {sectors} sectors, in {spans} spans")));
    lines.extend(uncompared("Only in A", &result.a));
    lines.extend(uncompared("Only in B", &result.b));
    if let Some((a, b)) = result.a.total.zip(result.b.total) {
        lines.push(field("Totals", format!("{} in A, {} in B", count(a), count(b))));
    }
    lines.extend(result.bias.map(|bias| field("Bias", format!("B − A = {bias:+.3} per block"))));
    lines.extend(result.correlation.map(|r| field("Pearson r", format!("{r:.4}"))));
    lines.extend(result.first_difference.map(|first| field("First", difference(first))));
    lines.extend(result.worst_difference.map(|worst| field("Worst", difference(worst))));
    lines.extend(result.causes.iter().map(|cause| field("Cause", &cause.text)));
    lines.extend(result.warnings.iter().map(|warning| field("Warning", warning)));
    if !result.counters.is_empty() {
        let rows = result.counters.iter().map(|counter| {
            let first = counter.first_difference.map_or("none".to_owned(), difference);
            [counter.name.clone(), count(counter.total_a), count(counter.total_b), first]
        });
        lines.push(String::new());
        lines.extend(table(["Counter", "A", "B", "First difference"], rows));
    }
    lines.extend([String::new(), conclusion(result)]);
    lines
}

fn source(label: &str, result: &Comparison, source: &ComparedSource) -> String {
    let figure =
        source.maximum.max.map_or("none".into(), |it| result.metric.show(it, source.limit));
    let (file, origin, title) = (&source.file, source.provenance.source, result.metric.title());
    field(label, format!("{file} ({origin}): {}, highest {title} {figure}", source.verdict))
}

fn uncompared(label: &str, source: &ComparedSource) -> Option<String> {
    let places: Vec<_> = source.uncompared.iter().take(3).map(Extent::to_string).collect();
    let more = if source.uncompared.len() > places.len() { " and more" } else { "" };
    let sectors = count(source.uncompared_sectors);
    (!places.is_empty())
        .then(|| field(label, format!("{sectors} sectors: {}{more}", places.join(", "))))
}

fn difference(Difference { extent, radius_mm, a, b }: Difference) -> String {
    let radius = radius_mm.map(|radius| format!(" ({radius})")).unwrap_or_default();
    format!("{a} in A, {b} in B, at {extent}{radius}")
}

fn conclusion(result: &Comparison) -> String {
    let within = result.tolerance_pct.map(|pct| format!(" within {pct} %")).unwrap_or_default();
    match (result.agree, result.differing_spans) {
        (None, _) => "UNDECIDED: no address is in both. Check --offset and --first-lba.".to_owned(),
        (Some(true), _) => format!("AGREE{within}, over the addresses that both counted."),
        (Some(false), 0) => "DISAGREE: the totals or the burst bytes differ.".to_owned(),
        (Some(false), spans) => {
            format!("DISAGREE in {} of {} spans.", count(spans), count(result.spans))
        }
    }
}
