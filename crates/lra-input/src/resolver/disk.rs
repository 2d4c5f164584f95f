//! Looking into folders.

use std::fs;
use std::path::{Component, Path, PathBuf};

/// What a folder holds, by name. One that cannot be read holds nothing.
pub fn entries(folder: &Path) -> Vec<PathBuf> {
    let mut paths: Vec<_> =
        fs::read_dir(folder).into_iter().flatten().flatten().map(|e| e.path()).collect();
    paths.sort();
    paths
}

/// The one file whose path differs from `path` in letter case alone.
pub(super) fn ignoring_case(path: &Path) -> Option<PathBuf> {
    let mut found = PathBuf::new();
    for component in path.components() {
        let exact = found.join(component);
        found = match component {
            Component::Normal(name) if !exact.exists() => {
                let lower = |name: &std::ffi::OsStr| name.to_string_lossy().to_lowercase();
                let mut alike = entries(&found);
                alike.retain(|path| path.file_name().map(lower) == Some(lower(name)));
                <[PathBuf; 1]>::try_from(alike).ok().map(|[only]| only)?
            }
            _ => exact,
        };
    }
    found.is_file().then_some(found)
}
