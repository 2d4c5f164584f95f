//! Tests that hold the ledger to the published definitions, and the readers to the ledger.

use std::collections::BTreeSet;
use std::fmt::Write;
use std::path::Path;

use super::{FORMATS, Fate, Table};
use crate::{ErrorKind, Result};

/// Fails unless the tables list each published field. `published` has a line for each table: its
/// name, a colon, and the names of its fields as the format's own definition has them.
pub(crate) fn assert_complete(tables: &[&Table], published: &str) {
    let lines = published.lines().filter_map(|line| line.trim().split_once(':'));
    let lines: Vec<_> = lines.collect();
    for table in tables {
        assert!(lines.iter().any(|line| line.0 == table.name), "{} is not defined", table.name);
    }
    for (name, fields) in lines {
        let table = tables.iter().find(|table| table.name == name);
        let table = table.unwrap_or_else(|| panic!("the ledger has no table {name}"));
        for field in fields.split_whitespace() {
            assert!(table.field(field).is_some(), "the ledger leaves out {name}.{field}");
        }
    }
}

/// An edit of a sample: the fields that it sets, as `Table.field` with spaces between them, then a
/// piece of the sample, then what takes that piece's place.
pub(crate) type Probe<'a> = (&'a str, &'a str, &'a str);

/// Fails unless each field has a probe, and `read` treats each as the ledger says: an honoured
/// field changes what is read, a harmless one does not, and a refused one is named in the error.
pub(crate) fn assert_fates<T: PartialEq>(
    tables: &[&Table],
    sample: &str,
    probes: &[Probe],
    read: impl Fn(&str) -> Result<T>,
) {
    let before = read(sample).unwrap_or_else(|error| panic!("the sample is refused: {error}"));
    let fields = tables.iter().flat_map(|table| {
        table.fields.iter().map(|field| (format!("{}.{}", table.name, field.name), field))
    });
    let fields: Vec<_> = fields.collect();
    let mut unprobed: BTreeSet<_> = fields.iter().map(|(name, _)| name.as_str()).collect();
    let mut faults = Vec::new();
    for &(names, old, new) in probes {
        assert!(sample.contains(old), "{names}: the sample has no `{old}`");
        let after = read(&sample.replacen(old, new, 1));
        for name in names.split_whitespace() {
            let field = fields.iter().find(|(known, _)| known == name);
            let field = field.unwrap_or_else(|| panic!("the ledger has no {name}")).1;
            unprobed.remove(name);
            let holds = match (field.fate, &after) {
                (Fate::Honoured, Ok(after)) => *after != before,
                (Fate::Harmless, Ok(after)) => *after == before,
                (Fate::Refused, Err(error)) => {
                    error.kind() == ErrorKind::Unsupported && error.cause().contains(field.name)
                }
                _ => false,
            };
            if !holds {
                faults.push(format!("{name} is not {:?}: {:?}", field.fate, after.as_ref().err()));
            }
        }
    }
    faults.extend(unprobed.iter().map(|name| format!("{name} has no probe")));
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

const INTRODUCTION: &str = "\
# What becomes of each field

Each field of the formats that other tools define is *honoured*, is *harmless* because it cannot
change the answer, or is *refused* by name when a file sets it.

This page is made from the tables in `crates/lra-model/src/fields`, which the readers follow. To
renew it, run that crate's tests with `LRA_WRITE_DOCS=1`.
";

fn page() -> Result<String, std::fmt::Error> {
    let mut page = INTRODUCTION.to_owned();
    for (title, tables) in FORMATS {
        writeln!(page, "\n## {title}")?;
        for table in *tables {
            writeln!(page, "\n### `{}`\n\n| Field | Fate | Note |\n|---|---|---|", table.name)?;
            for field in table.fields {
                let fate = format!("{:?}", field.fate).to_lowercase();
                writeln!(page, "| `{}` | {fate} | {} |", field.name, field.note)?;
            }
            if table.is_open {
                writeln!(page, "| any other | harmless | the format's own tools pass over it |")?;
            }
        }
    }
    Ok(page)
}

#[test]
fn the_manual_shows_the_ledger() {
    let docs = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../docs");
    let (path, page) = (docs.join("fields.md"), page().unwrap());
    if std::env::var_os("LRA_WRITE_DOCS").is_some() {
        crate::write_atomically(&path, page.as_bytes()).unwrap();
    }
    // A packaged crate has no manual.
    if docs.is_dir() {
        let is_current = crate::read_text(&path).is_ok_and(|text| text.trim() == page.trim());
        assert!(is_current, "docs/fields.md is stale: run this test with LRA_WRITE_DOCS=1");
    }
}

#[test]
fn each_field_is_listed_once_and_has_a_note() {
    for table in FORMATS.iter().flat_map(|(_, tables)| *tables) {
        let mut names = BTreeSet::new();
        for field in table.fields {
            assert!(names.insert(field.name), "{}.{} is listed twice", table.name, field.name);
            assert!(!field.note.is_empty(), "{}.{} has no note", table.name, field.name);
        }
    }
}
