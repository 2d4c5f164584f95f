//! The packages under a folder, as colcon finds them.

use std::collections::{HashMap, HashSet, VecDeque};
use std::fs;
use std::path::{Path, PathBuf};

use super::disk;
use crate::text;
use crate::xml::{self, Element};

/// How many folders of a workspace are searched for a `package.xml`.
const FOLDERS: usize = 5_000;

/// The folders of each package's name.
pub(super) type Index = HashMap<String, Vec<PathBuf>>;

/// Searches breadth first, and enters no package and no hidden or ignored folder. The `root` itself
/// is always entered, as someone chose it.
pub(super) fn index(root: &Path) -> Index {
    let (mut index, mut seen) = (Index::new(), HashSet::new());
    let mut queue = VecDeque::from([root.to_owned()]);
    while let Some(folder) = queue.pop_front().filter(|_| seen.len() < FOLDERS) {
        // Two links to one folder are one package.
        if !seen.insert(fs::canonicalize(&folder).unwrap_or_else(|_| folder.clone())) {
            continue;
        }
        match manifest_name(&folder).filter(|_| folder != root) {
            Some(name) => index.entry(name).or_default().push(folder),
            None => queue.extend(disk::entries(&folder).into_iter().filter(|path| {
                let name = path.file_name().unwrap_or_default().to_string_lossy();
                !name.starts_with('.') && path.is_dir() && !is_ignored(path)
            })),
        }
    }
    index
}

pub(super) fn is_ignored(folder: &Path) -> bool {
    let markers = ["COLCON_IGNORE", "AMENT_IGNORE", "CATKIN_IGNORE"];
    markers.iter().any(|marker| folder.join(marker).symlink_metadata().is_ok())
}

pub(super) fn manifest_name(folder: &Path) -> Option<String> {
    let text = xml::repair(&text::read_text(folder.join("package.xml")).ok()?).ok()?;
    let document = xml::parse(&text).ok()?;
    Some(Element::root(&document, "package").ok()?.child("name")?.0.text()?.trim().to_owned())
}
