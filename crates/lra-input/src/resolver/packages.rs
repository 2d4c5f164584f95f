//! Which folder a package's name stands for.
//!
//! A manifest settles it: the package is there, whatever files it lacks. A folder that only bears
//! the name counts for the files that it holds, since many robots come without a manifest.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use super::workspace::{self, Index, is_ignored, manifest_name};
use crate::{Error, Result};

pub(super) struct Search<'a> {
    pub(super) package: &'a str,
    /// The folder of the file that names the package.
    pub(super) from: &'a Path,
    /// The folders that the user named.
    pub(super) named: &'a [PathBuf],
}

#[derive(Clone, Debug)]
pub(super) struct Home {
    pub(super) folder: PathBuf,
    /// Another copy, farther from the file but in the same workspace.
    pub(super) rival: Option<PathBuf>,
}

#[derive(Debug, Default)]
pub(super) struct Packages {
    /// A name means one package, in whichever included file it stands.
    settled: HashMap<String, Home>,
    workspaces: HashMap<PathBuf, Index>,
}

type Holds<'a> = &'a mut dyn FnMut(&Path) -> bool;

impl Packages {
    /// `holds` says whether a folder without a manifest has what is wanted.
    pub(super) fn find(&mut self, search: &Search, holds: Holds) -> Result<Option<Home>> {
        if let Some(home) = self.settled.get(search.package) {
            return Ok(Some(home.clone()));
        }
        let home = match self.where_told(search, holds)? {
            Some(folder) => Some(Home { folder, rival: None }),
            None => self.near_the_file(search, holds)?,
        };
        if let Some(home) = home.as_ref().filter(|home| search.is_declared_in(&home.folder)) {
            self.settled.insert(search.package.to_owned(), home.clone());
        }
        Ok(home)
    }

    /// In the folders that the user or the environment names. An earlier one overlays a later one.
    fn where_told(&mut self, search: &Search, holds: Holds) -> Result<Option<PathBuf>> {
        for root in search.named.iter().cloned().chain(folders_in("ROS_PACKAGE_PATH")) {
            if search.is_declared_in(&root) {
                return Ok(Some(root));
            }
            let found = self.only_copy(&root, search.package)?;
            if let Some(folder) = found.or_else(|| search.by_folder_name(&root, holds)) {
                return Ok(Some(folder));
            }
        }
        let prefixes = folders_in("AMENT_PREFIX_PATH").into_iter();
        let mut installed = prefixes.map(|prefix| prefix.join("share").join(search.package));
        Ok(installed.find(|folder| search.is_declared_in(folder) || holds(folder)))
    }

    /// In the file's own package, or else in or beside the folders above the file, nearest first.
    fn near_the_file(&mut self, search: &Search, holds: Holds) -> Result<Option<Home>> {
        if let Some(own) = search.from.ancestors().find(|folder| search.is_declared_in(folder)) {
            return Ok(Some(Home { folder: own.to_owned(), rival: None }));
        }
        let mut is_above_a_package = false;
        for above in search.from.ancestors() {
            let beside = above.join(search.package);
            let found = match is_above_a_package || above.ends_with("src") {
                true => self.only_copy(above, search.package)?,
                false => None,
            };
            let found = found.or_else(|| {
                (search.is_declared_in(&beside) && !is_ignored(&beside)).then_some(beside)
            });
            if let Some(folder) = found {
                let source = above.ancestors().find(|folder| folder.ends_with("src"));
                let copies = source.map_or(&[][..], |source| self.copies(source, search.package));
                let real = |folder: &Path| folder.canonicalize().ok();
                let rival = copies.iter().find(|copy| real(copy) != real(&folder)).cloned();
                return Ok(Some(Home { folder, rival }));
            }
            if let Some(folder) = search.by_folder_name(above, holds) {
                return Ok(Some(Home { folder, rival: None }));
            }
            is_above_a_package = above.join("package.xml").is_file();
        }
        Ok(None)
    }

    fn copies(&mut self, root: &Path, package: &str) -> &[PathBuf] {
        let index =
            self.workspaces.entry(root.to_owned()).or_insert_with(|| workspace::index(root));
        index.get(package).map_or(&[], Vec::as_slice)
    }

    /// colcon refuses a workspace that holds a package twice, and so do we.
    fn only_copy(&mut self, root: &Path, package: &str) -> Result<Option<PathBuf>> {
        match self.copies(root, package) {
            [first, second, ..] => Err(Error::invalid(format!(
                "the package `{package}` is at both {} and {}; name the one that you mean with \
                 --package-dir, before any other, or put a file COLCON_IGNORE in the other",
                first.display(),
                second.display()
            ))),
            copies => Ok(copies.first().cloned()),
        }
    }
}

impl Search<'_> {
    fn is_declared_in(&self, folder: &Path) -> bool {
        manifest_name(folder).is_some_and(|name| name == self.package)
    }

    /// A folder of the package's name in `root`, or `root` itself if it has that name.
    fn by_folder_name(&self, root: &Path, holds: Holds) -> Option<PathBuf> {
        let inside = Some(root.join(self.package)).filter(|folder| !is_ignored(folder));
        let itself = root.ends_with(self.package).then(|| root.to_owned());
        let is_other = |folder: &Path| !self.package.is_empty() && manifest_name(folder).is_some();
        inside.into_iter().chain(itself).find(|folder| !is_other(folder) && holds(folder))
    }

    /// Folders that may be the package under another name: those that bear its name though their
    /// manifest does not, and those without a manifest that the user named.
    pub(super) fn stand_ins(&self) -> impl Iterator<Item = PathBuf> {
        let roots = self.named.iter().map(PathBuf::as_path).chain(self.from.ancestors());
        let namesakes = roots
            .flat_map(|root| [root.join(self.package), root.to_owned()])
            .filter(|folder| folder.ends_with(self.package) && !is_ignored(folder));
        let unnamed = self.named.iter().filter(|folder| manifest_name(folder).is_none()).cloned();
        let mut folders: Vec<_> = namesakes.chain(unnamed).collect();
        folders.sort();
        folders.dedup();
        folders.into_iter()
    }
}

fn folders_in(variable: &str) -> Vec<PathBuf> {
    let paths = std::env::var_os(variable).unwrap_or_default();
    std::env::split_paths(&paths).filter(|path| path.is_dir()).collect()
}
