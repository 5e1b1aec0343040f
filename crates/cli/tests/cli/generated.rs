//! Files that are made from the code are up to date. `UPDATE=1` writes them anew.

use std::fs;

use crate::sandbox::{Sandbox, checkout};

pub fn assert_current(path: &str, content: &str) {
    if std::env::var_os("UPDATE").is_some() {
        fs::write(checkout(path), content).unwrap();
    }
    let stored = fs::read_to_string(checkout(path)).unwrap();
    assert!(
        stored == content,
        "{path} is out of date: UPDATE=1 cargo test -p discgauge-cli generated"
    );
}

#[test]
fn the_schema() {
    assert_current("docs/schema.json", &Sandbox::new().run("schema").exits(0).stdout);
}

#[test]
fn the_table_of_drives() {
    const MARK: &str = "<!-- The rest is the output of `discgauge drives --families`. -->\n\n";
    let page = fs::read_to_string(checkout("docs/drives.md")).unwrap();
    let (written, _) = page.split_once(MARK).unwrap();
    let generated = Sandbox::new().run("drives --families").exits(0).stdout;
    assert_current("docs/drives.md", &format!("{written}{MARK}{generated}"));
}
