//! Finds the problems in a folder.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use serde::{Serialize, Serializer};

#[derive(Serialize)]
pub(crate) struct Problem {
    /// The folder that it is in, below the one searched.
    pub scenario: String,
    #[serde(serialize_with = "as_text")]
    pub scene: PathBuf,
    #[serde(serialize_with = "as_text")]
    pub request: PathBuf,
}

fn as_text<S: Serializer>(path: &Path, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_str(&path.display())
}

/// The problems at any depth under `root`, sorted by the paths of their scenes.
pub(crate) fn find(root: &Path) -> Result<Vec<Problem>> {
    let (mut problems, mut folders, mut seen) = (Vec::new(), vec![root.to_owned()], Vec::new());
    while let Some(folder) = folders.pop() {
        let unreadable = || format!("{}: cannot list this folder", folder.display());
        // Links may lead back to a folder.
        let real = folder.canonicalize().with_context(unreadable)?;
        if seen.contains(&real) {
            continue;
        }
        let entries =
            fs::read_dir(&folder).and_then(|entries| entries.map(|e| Ok(e?.path())).collect());
        let mut entries: Vec<PathBuf> = entries.with_context(unreadable)?;
        entries.sort();
        let below = folder.strip_prefix(root).ok().filter(|below| !below.as_os_str().is_empty());
        let scenario =
            below.or(real.file_name().map(Path::new)).unwrap_or(root).display().to_string();
        let requests: Vec<_> =
            entries.iter().filter_map(|path| Some((number(path, "request")?, path))).collect();
        for scene in &entries {
            if scene.is_dir() {
                folders.push(scene.clone());
            } else if let Some(own) = number(scene, "scene") {
                let missing =
                    || format!("{}: there is no request{own}.yaml beside it", scene.display());
                let (_, request) =
                    requests.iter().find(|request| request.0 == own).with_context(missing)?;
                problems.push(Problem {
                    scenario: scenario.clone(),
                    scene: scene.clone(),
                    request: request.to_path_buf(),
                });
            }
        }
        seen.push(real);
    }
    ensure!(
        !problems.is_empty(),
        "{}: there is no sceneNNNN.yaml in or below this folder",
        root.display()
    );
    problems.sort_by(|a, b| a.scene.cmp(&b.scene));
    Ok(problems)
}

/// The digits of a name such as `scene0001.yaml`, in any letter case.
fn number(path: &Path, prefix: &str) -> Option<String> {
    let name = path.file_name()?.to_str()?.to_ascii_lowercase();
    let digits = name.strip_suffix(".yaml").or(name.strip_suffix(".yml"))?.strip_prefix(prefix)?;
    (!digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit()))
        .then(|| digits.to_owned())
}
