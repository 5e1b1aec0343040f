//! Tells the readings of control discs from those of other discs.
//!
//! A control reading taken for another disc's is never judged, and the drive would seem in control.

use std::collections::BTreeSet;

use discgauge_records::{CONTROL_GROUP, quoted};

use super::readings::Taken;
use crate::{Error, ErrorKind};

/// Whether each reading is of a control disc: one of `named`, or else one labelled so.
pub(super) fn controls(taken: &[Taken], named: &[String]) -> Result<Vec<bool>, Error> {
    if taken.is_empty() {
        let message = "there is no reading. Give finished scans, their folder or a table";
        return Err(Error::new(ErrorKind::BadInput, message));
    }
    if named.is_empty() { by_label(taken) } else { by_name(taken, named) }
}

fn by_name(taken: &[Taken], named: &[String]) -> Result<Vec<bool>, Error> {
    let is_of = |taken: &Taken, name: &String| is(&taken.reading.specimen, name);
    match named.iter().find(|name| !taken.iter().any(|taken| is_of(taken, name))) {
        Some(absent) => Err(none_of(&format!("the specimen {}", quoted(absent)), taken)),
        None => Ok(taken.iter().map(|it| named.iter().any(|name| is_of(it, name))).collect()),
    }
}

fn by_label(taken: &[Taken]) -> Result<Vec<bool>, Error> {
    let is_one_disc = taken.iter().all(|it| it.reading.specimen == taken[0].reading.specimen);
    let members = taken.iter().filter(|it| is(&it.group, CONTROL_GROUP));
    let members: BTreeSet<_> = members.filter_map(|it| it.reading.specimen.as_deref()).collect();
    let is_control = |Taken { reading, group, .. }: &Taken| {
        // Another group may number its discs alike, so the name decides only where none is given.
        let is_member = || members.iter().any(|member| is(&reading.specimen, member));
        is_one_disc
            || is(group, CONTROL_GROUP)
            || is(&reading.specimen, CONTROL_GROUP)
            || group.is_none() && is_member()
    };
    taken.iter().filter(|it| !is_control(it)).try_for_each(refuse_misspelling)?;
    let marks: Vec<_> = taken.iter().map(is_control).collect();
    if marks.contains(&true) { Ok(marks) } else { Err(none_of("the group `control`", taken)) }
}

fn refuse_misspelling(Taken { reading, group, .. }: &Taken) -> Result<(), Error> {
    let is_near =
        |label: &&String| strsim::damerau_levenshtein(&label.to_lowercase(), CONTROL_GROUP) == 1;
    let Some(label) = reading.specimen.iter().chain(group).find(is_near) else { return Ok(()) };
    Err(Error::about(
        ErrorKind::BadInput,
        &reading.file,
        format_args!(
            "line {} has the label {}, which may be `control` misspelt. Mend it, or name the \
             control disc with --specimen",
            reading.line,
            quoted(label)
        ),
    ))
}

fn none_of(lacking: &str, taken: &[Taken]) -> Error {
    let specimens: BTreeSet<_> = taken.iter().flat_map(|it| &it.reading.specimen).collect();
    let some: Vec<_> = specimens.into_iter().take(8).map(|it| quoted(it)).collect();
    let remedy = match &some[..] {
        [] => "No reading names its specimen, so leave out --specimen".to_owned(),
        _ => format!("Name the control disc with --specimen; there are {}", some.join(", ")),
    };
    Error::new(ErrorKind::BadInput, format_args!("no reading is of {lacking}. {remedy}"))
}

fn is(label: &Option<String>, wanted: &str) -> bool {
    label.as_ref().is_some_and(|label| label.to_lowercase() == wanted.to_lowercase())
}
