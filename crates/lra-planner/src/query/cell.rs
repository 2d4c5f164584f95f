//! Learning a cell's roadmap, and keeping, sharing and showing a planner's roadmap.

use std::path::Path;
use std::sync::Arc;
use std::time::Instant;

use lra_model::{Request, Scene};

use super::Planner;
use crate::cell::kept::Cell;
use crate::cell::{file, learning};
use crate::error::Error;
use crate::options::{Learning, Options};
use crate::output::roadmap::{LearnedRoadmap, LearningReport};
use crate::problem::Problem;

impl Planner {
    /// Replaces the roadmap by one that is learned from example problems, on all cores.
    ///
    /// The objects that most examples have in one place are the cell's furniture. Each goal of each
    /// request is learned, and a pose goal with wide tolerances stands for a region in which goals
    /// lie. Examples that cannot be solved are passed over. The planner's own scene plays no part.
    ///
    /// It reads no clock, so the timeout does not apply, and the same input gives the same roadmap
    /// on any number of threads. `progress` hears what share is done, on the calling thread.
    ///
    /// ```
    /// use lra_planner::{Learning, Options, RoadmapUse};
    ///
    /// let (mut planner, request) = lra_planner::demo()?;
    /// let examples = [(planner.scene().clone().into(), request.clone())];
    /// planner.learn(&examples, &Learning::new().variants(10), &Options::new(), |_| ())?;
    /// let plan = planner.plan(&request, &Options::new())?;
    /// assert_eq!(plan.roadmap_use, Some(RoadmapUse::Recalled));
    /// # Ok::<(), lra_planner::Error>(())
    /// ```
    pub fn learn(
        &mut self,
        examples: &[(Arc<Scene>, Request)],
        learning: &Learning,
        options: &Options,
        mut progress: impl FnMut(f64),
    ) -> Result<LearningReport, Error> {
        let began = Instant::now();
        learning.validate()?;
        let Some((_, first)) = examples.first() else {
            return Err(Error::Invalid("there are no examples to learn from".to_owned()));
        };
        let options = &options.over(first);
        options.validate()?;
        let mut ready = Vec::new();
        for (number, (scene, request)) in (1..).zip(examples) {
            let blame = |fault: String| Error::Invalid(format!("in example {number}, {fault}"));
            if request.goals.is_empty() {
                return Err(blame("the request has no goal".to_owned()));
            }
            let mut planner = Self::with_model(Arc::clone(self.model()), Arc::clone(scene));
            let problem = Problem::new(self.robot(), scene, request)
                .and_then(|own| planner.filter_new_clouds(&own.state, options).map(|_| own))
                .map_err(|error| blame(error.to_string()))?;
            ready.push(learning::Example { scene: planner.setting.scene, request, problem });
        }
        let (learned, solved) =
            learning::learn(self.model(), &ready, (learning, options), &mut progress)?;
        let report = LearningReport {
            examples: examples.len(),
            solved,
            furniture: learned.furniture.scene.objects.iter().map(|own| own.name.clone()).collect(),
            vertices: learned.graph.vertices.len(),
            edges: learned.graph.edges.len(),
            seconds: began.elapsed().as_secs_f64(),
        };
        (self.memory, self.cell) = (None, Some(Cell::new(learned)));
        Ok(report)
    }

    /// A copy of the learned roadmap, if there is one, with all that queries have taught it since.
    pub fn learned_roadmap(&self) -> Result<Option<LearnedRoadmap>, Error> {
        let describe = |cell: &Cell| Ok(cell.learned()?.describe(&self.scene().objects));
        self.cell.as_ref().map(describe).transpose()
    }

    /// A planner for another scene that begins with this one's robot and roadmap. Neither learns
    /// from the other. A learned roadmap is not copied until a planner changes it, at its second
    /// query, so this costs next to nothing.
    #[must_use]
    pub fn for_scene(&self, scene: impl Into<Arc<Scene>>) -> Self {
        let planner = Self::with_model(Arc::clone(self.model()), scene);
        Self { memory: self.memory.clone(), cell: self.cell.clone(), ..planner }
    }

    /// Writes the roadmap, with fingerprints of the robot and the scene that its verdicts are about.
    /// A learned roadmap takes its furniture along.
    pub fn save_roadmap(&self, file: impl AsRef<Path>) -> Result<(), Error> {
        let learned = self.cell.as_ref().map(Cell::learned).transpose()?;
        file::save(self.memory.as_ref(), learned.as_deref(), self.robot(), file.as_ref())
    }

    /// Replaces the roadmap by a saved one, which must be for this robot's joints. The verdicts
    /// about objects that have changed since are forgotten, and a learned roadmap is proved against
    /// its furniture anew. On an error the planner is unchanged.
    pub fn load_roadmap(&mut self, file: impl AsRef<Path>) -> Result<(), Error> {
        let (memory, learned) = file::load(&self.setting, file.as_ref())?;
        (self.memory, self.cell) = (memory, learned.map(Cell::new));
        Ok(())
    }
}
