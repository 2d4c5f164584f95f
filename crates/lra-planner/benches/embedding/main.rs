//! The figures of `docs/embedding.md`, on MotionBenchMaker's problems for the Panda.
//!
//! ```text
//! cargo bench -p lra-planner --bench embedding -- [DATA] [poses] [trajectories] [replanning] [clouds]
//! ```
//!
//! DATA holds `robots/panda/panda.{urdf,srdf}` and `problems/panda/*/{scene,request}NNNN.yaml`. It is
//! `../shared/data` from the root of the repository unless it is given.

mod clouds;
mod poses;
mod replanning;
mod trajectories;

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use lra_planner::{CollisionModel, Options, Plan, Planner, Request, Robot, Scene, SceneFile};

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;
type Section = fn(&Suite) -> Result<()>;

const SECTIONS: [(&str, Section); 4] = [
    ("poses", poses::run),
    ("trajectories", trajectories::run),
    ("replanning", replanning::run),
    ("clouds", clouds::run),
];

struct Suite {
    urdf: PathBuf,
    model: Arc<CollisionModel>,
    problems: Vec<Problem>,
}

struct Problem {
    /// Those of the scene and of the request.
    files: [PathBuf; 2],
    scene: Scene,
    request: Request,
}

impl Suite {
    fn load(data: &Path) -> Result<Self> {
        let urdf = data.join("robots/panda/panda.urdf");
        let robot =
            Robot::loader(&urdf).srdf(urdf.with_extension("srdf")).hard_limits(true).load()?;
        let mut problems = Vec::new();
        for scenario in
            sorted_entries(&data.join("problems/panda"))?.iter().filter(|own| own.is_dir())
        {
            for file in sorted_entries(scenario)? {
                let name = file.file_name().unwrap_or_default().to_string_lossy().into_owned();
                if let Some(number) = name.strip_prefix("scene") {
                    let files = [file, scenario.join(format!("request{number}"))];
                    let scene = SceneFile::load(&files[0])?.scene(&robot)?;
                    let request = Request::load(&files[1], &robot, &scene)?;
                    problems.push(Problem { files, scene, request });
                }
            }
        }
        Ok(Self { urdf, model: Arc::new(CollisionModel::new(robot)?), problems })
    }

    fn planner(&self, scene: &Scene) -> Planner {
        Planner::with_model(Arc::clone(&self.model), scene.clone())
    }

    /// The answer of a new planner.
    fn plan(&self, scene: &Scene, request: &Request) -> Result<Plan> {
        Ok(self.planner(scene).plan(request, &Options::new())?)
    }
}

fn sorted_entries(folder: &Path) -> Result<Vec<PathBuf>> {
    let mut entries =
        fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect::<Result<Vec<_>>>()?;
    entries.sort();
    Ok(entries)
}

fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

/// The median, the 95th percentile and the greatest of some seconds.
fn milliseconds(seconds: &[f64]) -> String {
    let mut sorted = seconds.to_vec();
    sorted.sort_by(f64::total_cmp);
    let at = |percent: usize| sorted.get(sorted.len().saturating_sub(1) * percent / 100);
    let [median, high, most] = [50, 95, 100].map(|own| at(own).map_or(f64::NAN, |own| own * 1e3));
    format!("median {median:.2} ms, 95% {high:.2} ms, most {most:.1} ms")
}

fn main() -> Result<()> {
    let words = std::env::args().skip(1).filter(|word| !word.starts_with("--"));
    let (chosen, folders): (Vec<_>, Vec<_>) =
        words.partition(|word| SECTIONS.iter().any(|section| section.0 == word));
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    let data = root.join(folders.first().map_or("../shared/data", String::as_str));
    // `cargo test --all-targets` runs this too, without the flag.
    if !std::env::args().any(|word| word == "--bench") || folders.is_empty() && !data.exists() {
        println!("skipped: run `cargo bench`, and name the folder that holds the problems");
        return Ok(());
    }
    let suite = Suite::load(&data)?;
    for (name, run) in SECTIONS {
        if chosen.is_empty() || chosen.iter().any(|word| word == name) {
            println!("{name}");
            run(&suite)?;
        }
    }
    Ok(())
}
