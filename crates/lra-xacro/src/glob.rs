//! Patterns of file names, as Python's `glob` reads them: `*`, `?`, `[a-c]` and `[!a-c]`.

use std::path::{Path, PathBuf};

use lra_input::resolver;

const SPECIAL: [char; 3] = ['*', '?', '['];

enum Item<'a> {
    /// Any run of characters.
    Run,
    Any,
    Among {
        set: &'a [char],
        is_negated: bool,
    },
}

pub(crate) fn is_pattern(address: &str) -> bool {
    address.contains(SPECIAL)
}

/// The folder before the first part that is a pattern, and the rest.
pub(crate) fn split(address: &str) -> (&str, &str) {
    let plain = &address[..address.find(SPECIAL).unwrap_or(address.len())];
    address.split_at(plain.rfind('/').map_or(0, |slash| slash + 1))
}

/// What in a folder fits one part of a pattern, and the work that finding it took.
pub(crate) fn within(folder: &Path, part: &str) -> (Vec<PathBuf>, usize) {
    if !is_pattern(part) {
        return (Vec::from_iter(Some(folder.join(part)).filter(|path| path.exists())), 0);
    }
    let characters: Vec<char> = part.chars().collect();
    let (items, mut paths) = (items(&characters), resolver::entries(folder));
    let work = (paths.len() + 1) * (100 + 10 * characters.len());
    paths.retain(|path| {
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        (part.starts_with('.') || !name.starts_with('.')) && fits(&items, &name)
    });
    (paths, work)
}

fn items(mut pattern: &[char]) -> Vec<Item<'_>> {
    let last_closing = pattern.iter().rev().position(|&c| c == ']').unwrap_or(pattern.len());
    let mut items = Vec::new();
    while let Some(first) = pattern.first() {
        let is_negated = pattern.get(1) == Some(&'!');
        let start = 1 + usize::from(is_negated);
        // A `]` that comes first is one of the set, and a `[` that is never closed is itself.
        let closing = (*first == '[' && pattern.len() > last_closing)
            .then(|| (start + 1..pattern.len()).find(|&at| pattern[at] == ']'));
        let (item, length) = match (first, closing.flatten()) {
            ('*', _) => (Item::Run, 1),
            ('?', _) => (Item::Any, 1),
            (_, Some(end)) => (Item::Among { set: &pattern[start..end], is_negated }, end + 1),
            (_, None) => (Item::Among { set: &pattern[..1], is_negated: false }, 1),
        };
        items.push(item);
        pattern = &pattern[length..];
    }
    items
}

fn fits(items: &[Item], name: &str) -> bool {
    let name: Vec<char> = name.chars().collect();
    // Whether the items so far can stand for the first so many characters.
    let mut reached = vec![false; name.len() + 1];
    reached[0] = true;
    for item in items {
        let Some(shortest) = reached.iter().position(|&is_reached| is_reached) else { break };
        let takes = |character| match *item {
            Item::Among { set, is_negated } => holds(set, character) != is_negated,
            _ => true,
        };
        if let Item::Run = item {
            reached[shortest..].fill(true);
        } else {
            (0..name.len()).rev().for_each(|at| reached[at + 1] = reached[at] && takes(name[at]));
            reached[0] = false;
        }
    }
    reached[name.len()]
}

fn holds(mut set: &[char], character: char) -> bool {
    loop {
        set = match *set {
            [low, '-', high, ..] if (low..=high).contains(&character) => return true,
            [_, '-', _, ..] => &set[3..],
            [only, ..] if only == character => return true,
            [_, ..] => &set[1..],
            [] => return false,
        };
    }
}
