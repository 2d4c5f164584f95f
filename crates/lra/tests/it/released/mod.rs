//! What was written against the release still works, and what the release wrote still opens.

mod api;
mod command_line;
mod files;

use std::fs;
use std::path::{Path, PathBuf};

use crate::desk::Desk;

fn stored(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/data/0.1.0").join(name)
}

fn read(name: &str) -> String {
    fs::read_to_string(stored(name)).unwrap()
}

/// A desk with a copy of all that these stored folders hold.
fn desk_with(folders: &[&str]) -> Desk {
    fn copy(from: &Path, to: &Path) {
        fs::create_dir_all(to).unwrap();
        for entry in fs::read_dir(from).unwrap().map(Result::unwrap) {
            let (from, to) = (entry.path(), to.join(entry.file_name()));
            if from.is_dir() {
                copy(&from, &to);
            } else {
                fs::copy(from, to).unwrap();
            }
        }
    }
    let desk = Desk::with(&[]);
    folders.iter().for_each(|folder| copy(&stored(folder), desk.0.path()));
    desk
}
