//! What a release offered stays: its interface, and the files that it wrote.

use std::collections::BTreeSet;
use std::fs;

use serde_json::Value;

use crate::generated::assert_current;
use crate::sandbox::{Sandbox, checkout, commands};

const INTERFACE: &str = "crates/cli/tests/promised/interface.txt";

/// Each flag of a command, and each value that it lists.
fn flags(name: &str, help: &str, lines: &mut BTreeSet<String>) {
    let mut flag = "";
    for line in help.split("\nExample").next().unwrap().lines() {
        let words = line.split([' ', ',']).filter(|word| !word.is_empty());
        if line.starts_with("  -") || line.starts_with("      --") {
            for word in words.take_while(|word| word.starts_with('-')) {
                lines.insert(format!("flag {name} {word}"));
                flag = word;
            }
        }
        let rest = help.split_at(line.as_ptr() as usize - help.as_ptr() as usize).1;
        if let Some(start) = line.find("[possible") {
            let values = rest[start..].split([':', ']']).nth(1).unwrap().split(',');
            lines.extend(values.map(|value| format!("value {name} {flag} {}", value.trim())));
        }
    }
}

/// Each field with each type that it can have, and each fixed value, by its path in a record.
fn fields(root: &Value, node: &Value, path: &str, lines: &mut BTreeSet<String>) {
    let tag = node["properties"]["type"]["const"].as_str();
    let path = tag.filter(|_| path.is_empty()).unwrap_or(path);
    if let Some(name) = node["$ref"].as_str() {
        fields(root, root.pointer(&name[1..]).unwrap(), path, lines);
    }
    let list = |key: &str| match &node[key] {
        Value::Null => Vec::new(),
        Value::Array(items) => items.iter().collect(),
        one => vec![one],
    };
    for key in ["anyOf", "oneOf", "allOf"] {
        list(key).into_iter().for_each(|part| fields(root, part, path, lines));
    }
    list("items").into_iter().for_each(|item| fields(root, item, &format!("{path}[]"), lines));
    for (name, field) in node["properties"].as_object().into_iter().flatten() {
        fields(root, field, &format!("{path}.{name}"), lines);
    }
    let kinds = list("type").into_iter().filter(|kind| *kind != "null" && *kind != "object");
    lines.extend(kinds.map(|kind| format!("field {path} {}", kind.as_str().unwrap())));
    let values = list("enum").into_iter().chain(list("const"));
    lines.extend(values.map(|value| format!("field {path} {value}")));
}

/// Each function, constant and struct field of the C header, the fields with their positions.
fn declarations(header: &str, lines: &mut BTreeSet<String>) {
    let code = header.lines().filter(|line| !line.trim().starts_with(['/', '#']));
    let code = code.flat_map(str::split_whitespace).collect::<Vec<_>>().join(" ");
    let code = code.replace("extern \"C\" {", "");
    let mut rest = code.as_str();
    while let Some(end) = rest.find([';', '{']) {
        if let Some(body) = rest[end..].strip_prefix('{') {
            let (body, after) = body.split_once('}').unwrap();
            let (name, after) = after.split_once(';').unwrap();
            let members = body.split([';', ',']).map(str::trim).filter(|m| !m.is_empty());
            lines.extend(members.enumerate().map(|(n, member)| format!("c{name} {n} {member}")));
            rest = after;
        } else {
            lines.insert(format!("c {}", rest[..end].trim()));
            rest = &rest[end + 1..];
        }
    }
}

fn interface() -> BTreeSet<String> {
    let (sandbox, mut lines) = (Sandbox::new(), BTreeSet::new());
    commands().iter().for_each(|(name, help)| flags(name, help, &mut lines));
    let schema: Value = serde_json::from_str(&sandbox.run("schema").stdout).unwrap();
    fields(&schema, &schema, "", &mut lines);
    declarations(&fs::read_to_string(checkout("ffi/include/discgauge.h")).unwrap(), &mut lines);
    for (case, arguments) in [
        ("pass", "scan sim:dvd,sectors=1600"),
        ("fail", "scan sim:dvd,sectors=1600,age=50"),
        ("bad argument", "scan sim:dvd --speed fast"),
        ("bad input", "measure missing"),
        ("indeterminate", "scan sim:dvd,sectors=1600,fault=zero"),
        ("could not start", "scan sim:dvd,empty"),
    ] {
        lines.insert(format!("exit {} {case}", sandbox.run(arguments).code.unwrap()));
    }
    lines
}

#[test]
fn nothing_is_taken_out_of_the_generated_interface() {
    let (promised, offered) = (fs::read_to_string(checkout(INTERFACE)).unwrap(), interface());
    let gone: Vec<_> = promised.lines().filter(|&line| !offered.contains(line)).collect();
    assert!(gone.is_empty(), "programs rely on these: {gone:#?}");
    assert_current(INTERFACE, &offered.into_iter().map(|line| line + "\n").collect::<String>());
}

/// Whether `now` has everything that `stored` has.
fn holds(now: &Value, stored: &Value) -> bool {
    match (now, stored) {
        (Value::Object(_), Value::Object(fields)) => {
            fields.iter().all(|(name, value)| holds(&now[name], value))
        }
        (Value::Array(now), Value::Array(stored)) => {
            now.len() == stored.len() && now.iter().zip(stored).all(|(a, b)| holds(a, b))
        }
        _ => now == stored,
    }
}

/// A folder with copies of the files of format version 1. Those files are never changed.
fn version_1() -> Sandbox {
    let sandbox = Sandbox::new();
    for file in fs::read_dir(checkout("crates/cli/tests/promised/v1")).unwrap().flatten() {
        fs::copy(file.path(), sandbox.path(file.file_name().to_str().unwrap())).unwrap();
    }
    sandbox
}

#[test]
fn stored_scans_open_whole() {
    let sandbox = version_1();
    for name in ["scan.ndjson", "capture.ndjson"] {
        let now = sandbox.run(&format!("measure {name} --json")).records();
        let text = sandbox.read(name);
        let stored: Vec<Value> = text.lines().map(|l| serde_json::from_str(l).unwrap()).collect();
        assert!(holds(&now.into(), &stored.into()), "{name}");
    }
}

#[test]
fn a_stored_trace_replays_to_the_stored_scan() {
    let sandbox = version_1();
    let now = sandbox.run("scan replay:scan.trace --json").summary();
    let stored: Value =
        serde_json::from_str(sandbox.read("scan.ndjson").lines().last().unwrap()).unwrap();
    for field in ["max", "max_upper", "verdict", "errors_total", "coverage"] {
        assert!(holds(&now[field], &stored[field]), "{field}");
    }
}

#[test]
fn stored_tables_are_read() {
    let sandbox = version_1();
    sandbox
        .run("scan sim:cd,sectors=1500,vendor=ACME,model=Spin9 --drive-table drives.toml")
        .exits(0);
    let status = sandbox.run("batch specimens.csv --round 1 -o study --status");
    status.exits(3).says("Missing: A1-300h, B1-400h");
}

#[test]
fn stored_analyses_are_drawn() {
    let sandbox = version_1();
    for name in ["comparison", "control", "life"] {
        sandbox.run(&format!("report {name}.ndjson -o {name}.html")).exits(0);
        assert!(sandbox.read(&format!("{name}.html")).contains("<svg"), "{name}");
    }
}
