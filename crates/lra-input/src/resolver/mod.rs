//! Finds the files that a robot or a scene names, without ROS.

mod disk;
mod packages;
mod workspace;

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use serde::{Deserialize, Serialize};

pub use self::disk::entries;
use self::packages::{Home, Packages, Search};
use crate::{Error, ErrorKind, Result, text};

/// Turns the addresses in one file into paths. Its copies share what it has learned of the disk.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Resolver {
    /// The absolute folder of the file that holds the references.
    folder: PathBuf,
    /// The packages, and folders of packages, that the user named.
    pub package_dirs: Vec<PathBuf>,
    /// Whether nobody asks for the warnings, so that a guess would pass in silence.
    #[serde(skip)]
    is_strict: bool,
    #[serde(skip)]
    shared: Arc<Mutex<Shared>>,
}

#[derive(Debug, Default)]
struct Shared {
    packages: Packages,
    /// Each once, by what it is about.
    warnings: Vec<(String, String)>,
}

impl Resolver {
    /// For references in `file`; text from memory refers to the working directory.
    pub fn new(file: Option<&Path>, package_dirs: &[PathBuf]) -> Self {
        let package_dirs = package_dirs.iter().map(|path| absolute(path)).collect();
        Self { package_dirs, is_strict: true, ..Self::default() }.beside(file)
    }

    /// For references in another file, with each package found so far staying where it is.
    #[must_use]
    pub fn beside(&self, file: Option<&Path>) -> Self {
        Self { folder: absolute(file.map_or(Path::new("."), text::folder_of)), ..self.clone() }
    }

    /// Allows likely guesses at files that ROS would not find. Pass on the [`Self::warnings`].
    #[must_use]
    pub fn guessing(self) -> Self {
        Self { is_strict: false, ..self }
    }

    /// What was guessed so far.
    pub fn warnings(&self) -> Vec<String> {
        self.shared().warnings.iter().map(|(_, warning)| warning.clone()).collect()
    }

    /// The file behind a `package://` or `file://` address or a path.
    pub fn file(&self, address: &str) -> Result<PathBuf> {
        let address = &*with_plain_package(address);
        let slashed = address.replace('\\', "/");
        let mut spellings = vec![address.to_owned(), percent_decoded(&slashed), slashed];
        spellings.dedup();
        let (mut tried, mut home) = (Vec::new(), None);
        for spelling in &spellings {
            let found = match Address::parse(spelling)? {
                Address::Path(path) => {
                    tried.push(self.folder.join(path));
                    tried.last().filter(|path| path.is_file()).cloned()
                }
                Address::InPackage { package, inside } => {
                    let found = self.home(package, inside, Path::is_file, &mut tried)?;
                    home = found.map(|found| (found.folder, package)).or(home);
                    home.as_ref().map(|home| home.0.join(inside)).filter(|path| path.is_file())
                }
            };
            if let Some(path) = found {
                return Ok(path);
            }
        }
        // Files made on Windows or macOS often name others in the wrong letter case.
        if let Some(path) = tried.iter().find_map(|candidate| disk::ignoring_case(candidate)) {
            return Ok(path);
        }
        if let Some((folder, package)) = home {
            let cause = format!(
                "cannot find `{address}`: the package `{package}` is at {}, and has no such file",
                folder.display()
            );
            return Err(Error::new(ErrorKind::NotFound, cause));
        }
        for spelling in spellings.iter().rev() {
            if let Some(path) = self.guess(spelling)? {
                return Ok(path);
            }
        }
        Err(not_found(address, &tried))
    }

    /// The folder behind an address, if there is one. A missing package is an error.
    pub fn folder(&self, address: &str) -> Result<Option<PathBuf>> {
        let address = &*with_plain_package(address);
        let path = match Address::parse(address)? {
            Address::Path(path) => self.folder.join(path),
            Address::InPackage { package, inside } => {
                let mut tried = Vec::new();
                let home = match self.home(package, inside, Path::is_dir, &mut tried)? {
                    None => self.home(package, "", Path::is_dir, &mut Vec::new())?,
                    home => home,
                };
                home.ok_or_else(|| not_found(address, &tried))?.folder.join(inside)
            }
        };
        Ok(Some(path).filter(|path| path.is_dir()))
    }

    /// Where a package is. A folder without a manifest counts only if `inside` `exists` in it.
    fn home(
        &self,
        package: &str,
        inside: &str,
        exists: fn(&Path) -> bool,
        tried: &mut Vec<PathBuf>,
    ) -> Result<Option<Home>> {
        let mut passed_over = Vec::new();
        let mut holds = |folder: &Path| {
            passed_over.push(folder.join(inside));
            exists(&folder.join(inside))
        };
        let search = Search { package, from: &self.folder, named: &self.package_dirs };
        let home = self.shared().packages.find(&search, &mut holds)?;
        tried.extend(passed_over);
        if let Some(Home { folder, rival }) = &home {
            tried.push(folder.join(inside));
            if let Some(rival) = rival {
                let (folder, rival) = (folder.display(), rival.display());
                let doubt = format!("the package `{package}` is at both {folder} and {rival}");
                self.doubt(package, doubt, "the first is taken, as it is nearer")?;
            }
        }
        Ok(home)
    }

    /// A file that is likely meant, though ROS would not find it.
    fn guess(&self, address: &str) -> Result<Option<PathBuf>> {
        let (about, doubt, mut files) = match Address::parse(address)? {
            Address::InPackage { package, inside } => {
                let search = Search { package, from: &self.folder, named: &self.package_dirs };
                let files = search.stand_ins().map(|folder| folder.join(inside));
                (package, format!("cannot find the package `{package}`"), files.collect())
            }
            Address::Path(path) => {
                let (about, files) = self.exported(path)?;
                (about, format!("cannot find `{address}`"), files)
            }
        };
        files.retain(|path: &PathBuf| path.is_file());
        files.dedup();
        match &files[..] {
            [] => Ok(None),
            [file] => {
                let taken =
                    format!("taking {} instead, and likewise for its other files", file.display());
                self.doubt(about, doubt, &taken).map(|()| files.pop())
            }
            [first, second, ..] => Err(Error::invalid(format!(
                "{doubt}, and both {} and {} could be meant",
                first.display(),
                second.display()
            ))),
        }
    }

    /// For a path from another computer: the package that it leads through, and the file in ours.
    fn exported<'a>(&self, path: &'a str) -> Result<(&'a str, Vec<PathBuf>)> {
        let is_absolute = path.starts_with('/') || path.get(1..3) == Some(":/");
        let (mut about, mut files) = ("", Vec::new());
        let (mut parent, mut rest) = ("", if is_absolute { path } else { "" });
        while let Some((package, inside)) = rest.split_once('/').filter(|_| path.len() < 4096) {
            // Only under `share` is a folder sure to be a package; elsewhere a manifest must say so.
            let exists = if parent == "share" { Path::is_file } else { |_: &Path| false };
            if !package.is_empty()
                && let Some(home) = self.home(package, inside, exists, &mut Vec::new())?
                && home.folder.join(inside).is_file()
            {
                about = package;
                files.push(home.folder.join(inside));
            }
            (parent, rest) = (package, inside);
        }
        Ok((about, files))
    }

    /// Notes a guess, or refuses to make it.
    fn doubt(&self, package: &str, doubt: String, taken: &str) -> Result<()> {
        if self.is_strict {
            return Err(Error::invalid(doubt).advising(format_args!(
                "use `package://{package}`, and name that package's own folder with --package-dir"
            )));
        }
        let warnings = &mut self.shared().warnings;
        if warnings.iter().all(|(about, _)| about != package) {
            warnings.push((package.to_owned(), format!("{doubt}; {taken}")));
        }
        Ok(())
    }

    fn shared(&self) -> MutexGuard<'_, Shared> {
        self.shared.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

enum Address<'a> {
    Path(&'a str),
    InPackage { package: &'a str, inside: &'a str },
}

impl<'a> Address<'a> {
    fn parse(address: &'a str) -> Result<Self> {
        match address.split_once("://") {
            Some(("package" | "model", rest)) => {
                let rest = rest.trim_start_matches('/');
                let (package, inside) = rest.split_once('/').unwrap_or(("", rest));
                Ok(Self::InPackage { package, inside: inside.trim_start_matches('/') })
            }
            Some(("file", path)) => Ok(Self::Path(path.strip_prefix("localhost").unwrap_or(path))),
            Some((scheme, _)) => Err(Error::unsupported(format!(
                "`{address}`: `{scheme}://` addresses are not fetched; use a file"
            ))),
            None => Ok(Self::Path(address)),
        }
    }
}

fn absolute(path: &Path) -> PathBuf {
    fs::canonicalize(path).unwrap_or_else(|_| path.to_owned())
}

/// `$(find arm)`, even behind `file://`, is another way to say `package://arm`.
fn with_plain_package(address: &str) -> String {
    match address.split_once("$(find ").and_then(|(_, rest)| rest.split_once(')')) {
        Some((package, inside)) => format!("package://{}{inside}", package.trim()),
        None => address[address.rfind("package://").unwrap_or(0)..].to_owned(),
    }
}

fn not_found(address: &str, tried: &[PathBuf]) -> Error {
    let mut cause = format!("cannot find `{address}`; looked for:");
    let distinct = tried.iter().enumerate().filter(|&(at, path)| !tried[..at].contains(path));
    cause.extend(distinct.map(|(_, path)| format!("\n  {}", path.display())));
    if address.contains("package:") {
        cause.push_str("\nname the folder that holds the package with --package-dir");
    }
    Error::new(ErrorKind::NotFound, cause)
}

/// An address with each `%20` and the like turned into its character.
pub fn percent_decoded(address: &str) -> String {
    percent_encoding::percent_decode_str(address).decode_utf8_lossy().into_owned()
}
