//! The release's flags, exit codes, JSON fields and table columns.

use std::collections::BTreeSet;
use std::fs;

use serde_json::Value;

use super::{desk_with, read, stored};
use crate::desk::Desk;

/// What a script may rely on in a command's short help: each flag, whether it takes a value, and
/// the values that it lists.
fn offers(help: &str) -> BTreeSet<String> {
    let (mut offers, mut subject) = (BTreeSet::new(), String::new());
    for line in help.lines().map(str::trim) {
        if line.starts_with(['-', '<']) {
            let words = line.split("  ").next().unwrap().split([' ', ',']);
            let flags: Vec<_> = words.filter(|word| word.starts_with('-')).collect();
            let takes_value = line.split("  ").next().unwrap().contains('<');
            offers.extend(flags.iter().map(|flag| format!("{flag}, with a value: {takes_value}")));
            subject = flags.last().unwrap_or(&"the argument").to_string();
        }
        if let Some((_, values)) = line.split_once("[possible values: ") {
            let values = values.split(']').next().unwrap().split(", ");
            offers.extend(values.map(|value| format!("{subject} {value}")));
        }
    }
    offers
}

#[test]
fn every_flag_is_still_offered() {
    let (desk, mut count) = (Desk::with(&[]), 0);
    for file in fs::read_dir(stored("help")).unwrap().map(|entry| entry.unwrap().path()) {
        let command = file.file_stem().unwrap().to_str().unwrap();
        let old = offers(&fs::read_to_string(&file).unwrap());
        let new = offers(&desk.expect(&format!("{command} -h"), 0).stdout);
        let lost: Vec<_> = old.difference(&new).collect();
        assert!(lost.is_empty(), "`{command}` has lost {lost:?}");
        count += old.len();
    }
    assert!(count > 150, "only {count} flags were found");
}

/// Asserts that `new` has each field of `old`, with the same type.
fn assert_has_fields(new: &Value, old: &Value, place: &str) {
    match (old, new) {
        (Value::Object(old), Value::Object(new)) => {
            for (key, old) in old {
                let new = new.get(key).unwrap_or_else(|| panic!("{place} has lost `{key}`"));
                assert_has_fields(new, old, &format!("{place}/{key}"));
            }
        }
        (Value::Array(old), Value::Array(new)) => {
            assert!(old.is_empty() || !new.is_empty(), "{place} is empty");
            old.iter().zip(new).for_each(|(old, new)| assert_has_fields(new, old, place));
        }
        (Value::Number(_), Value::Number(_)) | (Value::Null, _) => {}
        // A message is for people; any other text is a name that scripts compare.
        (Value::String(_), Value::String(_)) if place.ends_with("/message") => {}
        (Value::String(old), Value::String(new)) => assert_eq!(&new.replace('\\', "/"), old),
        _ => assert_eq!(new, old, "{place}"),
    }
}

#[test]
fn the_same_commands_give_the_same_fields_and_columns() {
    let desk = desk_with(&["given"]);
    for line in read("commands.txt").lines().filter(|line| !line.starts_with('#')) {
        let (code, command) = line.split_once(' ').unwrap();
        let (arguments, file) = command.split_once(" > ").unwrap_or((command, "printed.txt"));
        desk.write(file, desk.expect(arguments, code.parse().unwrap()).stdout);
    }
    for entry in fs::read_dir(stored("written")).unwrap() {
        let name = entry.unwrap().file_name().into_string().unwrap();
        let (old, new) = (read(&format!("written/{name}")), desk.read(&name));
        let parse: fn(&str) -> Value = match name.rsplit_once('.').unwrap() {
            // Only LRA reads this one, so it may take a new version.
            ("roadmap", _) => continue,
            (_, "csv") => |text| text.lines().next().unwrap().split(',').collect(),
            (_, "yaml") => |text| serde_yaml::from_str(text).unwrap(),
            _ => |text| serde_json::from_str(text).unwrap(),
        };
        assert_has_fields(&parse(&new), &parse(&old), &name);
        if name.ends_with(".csv") {
            let columns = |text| parse(text).as_array().unwrap().len();
            assert!(columns(&new) >= columns(&old), "{name} has lost a column");
        }
    }
}
