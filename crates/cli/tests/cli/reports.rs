//! `report`: what it takes, what it writes, and what it refuses.

mod picture;
mod scans;

use picture::{kinds, parse, words};
use serde_json::Value;

use crate::sandbox::Sandbox;

const SMALL: &str = "sim:cd,sectors=9000";

fn report_of(sandbox: &Sandbox, files: &str) -> String {
    sandbox.run(&format!("report {files} -o page.html --force")).exits(0);
    sandbox.read("page.html")
}

/// Two specimens, three rounds.
fn study() -> Sandbox {
    let sandbox = Sandbox::new();
    for specimen in ["A1", "A2"] {
        for (hours, errors) in [(0, 10), (250, 50), (1000, 230)] {
            let labels = format!("--specimen {specimen} --group A --hours {hours}");
            let scan = sandbox.run(&format!("scan {SMALL},background={errors} {labels} --json"));
            sandbox.write(&format!("study/{specimen}-{hours}.ndjson"), scan.stdout);
        }
    }
    sandbox
}

#[test]
fn a_folder_is_shown_by_specimen_and_by_hours() {
    let sandbox = study();
    sandbox.write("study/notes.txt", "Chamber 2 was serviced.\n");
    sandbox.write("study/.hidden", "{");
    let run = sandbox.run("report study study/A1-0.ndjson -o study/page.html").exits(0);
    assert_eq!(run.says("left out study/notes.txt").stderr.lines().count(), 1);
    let page = sandbox.read("study/page.html");
    assert_eq!(kinds(&page)[..5], ["group", "overlay", "trend", "overlay", "trend"]);
    let words = words(&page);
    for text in ["6 scans of 2 specimens", "2 fail, 0 indeterminate, 4 pass", "study/notes.txt"] {
        assert!(words.contains(text), "{text}");
    }
    let place = |hours| words.find(&format!("\nA1 after {hours} h\n")).unwrap();
    assert!(place(0) < place(250) && place(250) < place(1000));

    let overlay = picture::Picture::of(&parse(&page), "overlay").steps();
    assert_eq!(overlay.iter().map(|step| step[2].round()).collect::<Vec<_>>(), [10.0, 50.0, 230.0]);
    assert_eq!(report_of(&sandbox, "study"), page, "the same files give the same bytes");
}

#[test]
fn summaries_alone_give_the_trends() {
    let sandbox = study();
    sandbox.shell("tail -qn1 study/* >summaries.ndjson").exits(0);
    let page = report_of(&sandbox, "summaries.ndjson");
    assert_eq!(kinds(&page), ["group", "trend", "trend"]);
    assert!(words(&page).contains("2 fail, 0 indeterminate, 4 pass"));
}

#[test]
fn a_pipe_gives_the_page_that_a_file_does() {
    let sandbox = Sandbox::new();
    sandbox.run(&format!("scan {SMALL} -o scan.ndjson")).exits(0);
    sandbox.shell("cat scan.ndjson | discgauge report - -o piped.html").exits(0);
    let piped = sandbox.read("piped.html").replace("standard input", "scan.ndjson");
    assert_eq!(piped, report_of(&sandbox, "scan.ndjson"));
    sandbox.shell("discgauge report <(cat scan.ndjson) -o named.html").exits(0);
    sandbox.shell("echo '{1}' | discgauge report - -o x.html").exits(2).says("standard input: ");
}

#[test]
fn charts_are_saved_as_svg_files_that_stand_alone() {
    let sandbox = Sandbox::new();
    sandbox.run(&format!("scan {SMALL} --specimen A1 -o scan.ndjson")).exits(0);
    let run = sandbox.run("report scan.ndjson -o page.html --svg charts --json").exits(0);
    let names = run.records()[0]["svg"].as_array().unwrap().clone();
    assert_eq!(names.len(), kinds(&sandbox.read("page.html")).len());
    assert_eq!(names[1], "charts/002-A1-figure.svg");
    for name in names {
        let text = sandbox.read(name.as_str().unwrap());
        assert!(parse(&text).root_element().has_tag_name(("http://www.w3.org/2000/svg", "svg")));
        assert!(text.contains("Emulated data: A1"));
    }
}

#[test]
fn nothing_is_overwritten_or_written_from_bad_input() {
    let sandbox = Sandbox::new();
    let scan = sandbox.run(&format!("scan {SMALL} --json")).stdout;
    sandbox.write("in/scan.ndjson", &scan);
    sandbox.write("old.html", "mine");
    sandbox.run("report in -o old.html").exits(4).says("--force");
    sandbox.run("report in -o in/scan.ndjson --force").exits(2).says("would replace this input");
    assert_eq!([sandbox.read("old.html"), sandbox.read("in/scan.ndjson")], ["mine", &scan]);

    sandbox.run("report absent -o new.html").exits(2).says("absent: cannot read it");
    sandbox.write("empty/.keep", "");
    sandbox.run("report empty -o new.html").exits(2).says("nothing to draw");
    sandbox.write("in/damaged.ndjson", scan.replacen("\"sectors\":75,", "\"sectors\":75,,", 1));
    sandbox.run("report in -o new.html").exits(2).says("in/damaged.ndjson: line ");
    assert!(!sandbox.path("new.html").exists());
}

const HOSTILE: &str =
    "../\"'><script>alert(1)</script><img src=x onerror=f()>&amp;]]>\u{1b}\u{202E}\u{FFFF}";

/// Puts [`HOSTILE`] in every field that holds free text.
fn poison(value: &mut Value) {
    const FREE: [&str; 15] = [
        "specimen",
        "group",
        "drive",
        "firmware",
        "serial",
        "device",
        "family",
        "proof",
        "time",
        "maker_id",
        "tool_version",
        "text",
        "message",
        "file",
        "name",
    ];
    match value {
        Value::Array(items) => items.iter_mut().for_each(poison),
        Value::Object(fields) => {
            for (name, value) in fields {
                match value {
                    Value::String(text) if FREE.contains(&name.as_str()) => {
                        text.insert_str(0, HOSTILE)
                    }
                    _ => poison(value),
                }
            }
        }
        _ => {}
    }
}

/// Makes a report of `records` with hostile text, and checks the page, the charts and their names.
fn assert_text_stays_text(records: &str) {
    let sandbox = Sandbox::new();
    let poisoned = |line| {
        let mut record = serde_json::from_str(line).unwrap();
        poison(&mut record);
        format!("{record}\n").replace("\"e22\"", &Value::from(HOSTILE).to_string())
    };
    sandbox.write("in/<b>&.ndjson", records.lines().map(poisoned).collect::<String>());
    let run = sandbox.run("report in -o page.html --svg out/charts --json").exits(0);
    let page = sandbox.read("page.html");
    assert!(words(&page).contains("<script>alert(1)</script><img src=x onerror=f()>&amp;]]>"));

    let mut documents = vec![page];
    for name in run.records()[0]["svg"].as_array().unwrap() {
        let file = name.as_str().unwrap().strip_prefix("out/charts/").unwrap();
        assert!(file.chars().all(|c| c.is_ascii_alphanumeric() || "-_.".contains(c)), "{file}");
        documents.push(sandbox.read(name.as_str().unwrap()));
    }
    assert!(documents.len() > 1);
    for text in &documents {
        assert!(!text.contains(['\u{1b}', '\u{202E}']));
        for node in parse(text).descendants() {
            assert!(!["script", "img", "a"].contains(&node.tag_name().name()));
            let acts = |name: &str| name.starts_with("on") || name == "src" || name == "href";
            assert!(!node.attributes().any(|attribute| acts(attribute.name())));
        }
    }
}

#[test]
fn the_text_of_users_and_drives_stays_text() {
    assert_text_stays_text(&study().shell("cat study/*").stdout);
}
