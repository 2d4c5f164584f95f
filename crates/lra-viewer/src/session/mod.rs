//! All that the viewer shows and all that a user can do to it, with no graphics.

#[cfg(test)]
mod tests;

use std::collections::BTreeSet;
use std::sync::Arc;

use lra_planner::model::Geometry;
use lra_planner::{
    CollisionModel, Error, Lookahead, Options, Plan, Planner, Pose, Request, Robot, Scene,
    StateSpec, Timing, Trajectory,
};

use crate::hand::Polyline;
use crate::job::Job;
use crate::outcome::{Effort, Outcome};
use crate::query::{Query, by_name};
use crate::saved::Saved;
use crate::watch::Watch;
use crate::{Layer, contacts, roadmap};

/// The seconds for which a playing motion rests at each end.
const REST: f64 = 0.9;

/// Where the outcome comes from, and so what is done again when the scene changes.
enum Source {
    Nothing,
    Query,
    Steps(Arc<[lra_planner::PlannedStep]>),
    Trajectory(Arc<Trajectory>),
}

pub(crate) struct Session {
    pub model: Arc<CollisionModel>,
    /// What is drawn for each link.
    pub looks: Vec<Vec<Geometry>>,
    pub warnings: Vec<String>,
    pub layers: BTreeSet<Layer>,
    /// The trace of each edge of the learned roadmap, with the belief that it is free.
    pub roadmap: Vec<(Polyline, f64)>,
    /// If there is such a roadmap, a planner that has it. Every plan begins from there.
    learned: Option<Planner>,

    /// The scene before any motion, and how often it has been reloaded.
    pub scene: Arc<Scene>,
    pub reloads: u64,
    pub watch: Option<Watch>,
    pub reload_error: Option<String>,
    /// The request as the files last gave it.
    filed: Request,

    pub query: Query,
    options: Options,
    pub lookahead: Lookahead,
    /// If there is one, plans come with a trajectory.
    pub timing: Option<Timing>,
    source: Source,
    job: Option<Job>,
    pub outcome: Outcome,
    /// What this query has cost in this scene, at each lookahead tried.
    pub efforts: Vec<(Lookahead, Effort)>,

    /// The state on show, the scene around it, and the names of the bodies that are marked.
    pub state: Vec<f64>,
    pub scene_now: Arc<Scene>,
    pub marked: Vec<String>,
    pub is_playing: bool,
    /// Seconds into the motion; beyond its ends while it rests.
    time: f64,
}

impl Session {
    pub(crate) fn new(
        planner: &Planner,
        request: Request,
        options: Options,
    ) -> Result<Self, Error> {
        let (model, robot) = (Arc::clone(planner.model()), planner.robot());
        let (mut looks, warnings) = robot.load_visuals();
        for (shapes, link) in looks.iter_mut().zip(robot.links()).filter(|pair| pair.0.is_empty()) {
            shapes.clone_from(&link.collisions);
        }
        let (query, scene) = prepare(&model, planner.scene().clone(), &request, &options)?;
        let roadmap = roadmap::traces(planner)?;
        let mut session = Self {
            model,
            looks,
            warnings,
            layers: BTreeSet::new(),
            learned: (!roadmap.is_empty()).then(|| planner.for_scene(Arc::clone(&scene))),
            roadmap,
            scene_now: Arc::clone(&scene),
            scene,
            reloads: 0,
            watch: None,
            reload_error: None,
            filed: request,
            state: query.start.clone(),
            query,
            options,
            lookahead: Lookahead::default(),
            timing: None,
            source: Source::Nothing,
            job: None,
            outcome: Outcome::default(),
            efforts: Vec::new(),
            marked: Vec::new(),
            is_playing: false,
            time: 0.0,
        };
        session.rewind();
        Ok(session)
    }

    pub(crate) fn robot(&self) -> &Robot {
        self.model.robot()
    }

    /// `world_from_link` for each link.
    pub(crate) fn link_poses(&self, state: &[f64]) -> Vec<Pose> {
        let poses = self.robot().link_poses(state).unwrap_or_default();
        poses.iter().map(|pose| self.scene.world_from_base * pose).collect()
    }

    /// Where the ghost stands.
    pub(crate) fn goal(&self) -> Option<&[f64]> {
        self.outcome.motion.legs.last().map(|leg| leg.end()).or(self.query.goal.as_deref())
    }

    /// A planner that remembers nothing, so that every plan's figures stand for the same work.
    fn planner(&self) -> Planner {
        Planner::with_model(Arc::clone(&self.model), Arc::clone(&self.scene))
    }

    pub(crate) fn show_plan(&mut self, plan: &Plan) -> Result<(), Error> {
        self.source = Source::Query;
        self.show(Outcome::of_plan(&self.planner(), &self.query, plan)?);
        Ok(())
    }

    /// The ends of a saved motion become the start and the goal.
    pub(crate) fn show_saved(&mut self, saved: Saved) -> Result<(), Error> {
        let steps = match saved {
            Saved::Failure(plan) => return self.show_plan(&plan),
            Saved::Steps(steps) => steps,
        };
        let outcome = Outcome::of_steps(self.planner(), &self.query, &steps, &self.options)?;
        self.adopt(outcome, Source::Steps(steps.into()));
        Ok(())
    }

    /// Plays a trajectory: that of the plan on show, or else one of its own.
    pub(crate) fn show_trajectory(&mut self, trajectory: &Trajectory) -> Result<(), Error> {
        let (before, timing) =
            (std::mem::take(&mut self.outcome), self.timing.clone().unwrap_or_default());
        let outcome = before.with_trajectory(
            self.planner(),
            &self.query,
            trajectory,
            &timing,
            &self.options,
        )?;
        match self.source {
            Source::Query => self.show(outcome),
            _ => self.adopt(outcome, Source::Trajectory(Arc::new(trajectory.clone()))),
        }
        Ok(())
    }

    fn adopt(&mut self, outcome: Outcome, source: Source) {
        self.warnings
            .extend(outcome.problem.iter().map(|why| format!("{}: {why}", outcome.status)));
        let (robot, legs) = (self.model.robot(), &outcome.motion.legs);
        (self.query.request.group, self.query.planned) = (None, outcome.moving.clone());
        self.query.set_start(robot, &legs[0].states[0]);
        self.query.set_goal(robot, legs[legs.len() - 1].end());
        self.source = source;
        self.show(outcome);
    }

    fn show(&mut self, outcome: Outcome) {
        if let Some(effort) = outcome.effort {
            self.efforts.retain(|(lookahead, _)| *lookahead != self.lookahead);
            self.efforts.push((self.lookahead, effort));
        }
        if outcome.motion.legs.is_empty() && !outcome.search.is_empty() {
            self.layers.insert(Layer::Search);
        }
        (self.outcome, self.job) = (outcome, None);
        self.rewind();
    }

    /// Goes to the state at fault and stops there, or else plays from the start.
    pub(crate) fn rewind(&mut self) {
        self.scene_now = Arc::clone(&self.scene);
        let culprit = self.outcome.culprit.as_ref();
        self.time = culprit.map_or(-REST, |culprit| culprit.time);
        self.is_playing = culprit.is_none() && self.duration() > 0.0;
        let mut state = self.query.start.clone();
        if let Some((now, scene)) = self.outcome.motion.at(self.time()) {
            (state, self.scene_now) = (now, Arc::clone(scene));
        }
        self.place(culprit.map_or(state, |culprit| culprit.state.clone()));
    }

    fn place(&mut self, state: Vec<f64>) {
        self.marked = match &self.outcome.culprit {
            Some(culprit) if culprit.state == state => culprit.bodies.clone(),
            _ => {
                let (model, scene) = (Arc::clone(&self.model), Arc::clone(&self.scene_now));
                let moves = |variable| self.query.moves(variable, &state);
                contacts::touching(Planner::with_model(model, scene), &state, moves)
            }
        };
        self.state = state;
    }

    /// Stops playing, and shows this state.
    pub(crate) fn pose(&mut self, state: Vec<f64>) {
        self.is_playing = false;
        self.place(state);
    }

    pub(crate) fn duration(&self) -> f64 {
        self.outcome.motion.duration()
    }

    pub(crate) fn time(&self) -> f64 {
        self.time.clamp(0.0, self.duration())
    }

    pub(crate) fn seek(&mut self, time: f64) {
        self.time = time;
        if let Some((state, scene)) = self.outcome.motion.at(self.time()) {
            self.scene_now = Arc::clone(scene);
            self.place(state);
        }
    }

    /// Stops playing, and goes to this time.
    pub(crate) fn scrub(&mut self, time: f64) {
        self.is_playing = false;
        self.seek(time.clamp(0.0, self.duration()));
    }

    pub(crate) fn play_or_pause(&mut self) {
        self.is_playing = !self.is_playing && self.duration() > 0.0;
        self.time = if self.is_playing && self.time >= self.duration() { 0.0 } else { self.time() };
    }

    pub(crate) fn toggle(&mut self, layer: Layer) {
        if !self.layers.remove(&layer) {
            self.layers.insert(layer);
        }
    }

    pub(crate) fn set_start(&mut self) {
        self.query.set_start(self.model.robot(), &self.state);
        self.forget(Source::Nothing);
    }

    pub(crate) fn set_goal(&mut self) {
        self.query.set_goal(self.model.robot(), &self.state);
        self.forget(Source::Nothing);
    }

    /// Drops all that answered another query, or held in another scene.
    fn forget(&mut self, source: Source) {
        (self.source, self.outcome, self.job) = (source, Outcome::default(), None);
        self.efforts.clear();
        self.scene_now = Arc::clone(&self.scene);
        self.pose(self.state.clone());
    }

    /// Begins to plan, instead of whatever was under way.
    pub(crate) fn plan(&mut self) {
        let learned = self.learned.as_ref().map(|own| own.for_scene(Arc::clone(&self.scene)));
        let (mut planner, query) = (learned.unwrap_or_else(|| self.planner()), self.query.clone());
        let options = self.options.clone().lookahead(self.lookahead).trace(true);
        self.source = Source::Query;
        let timing = self.timing.clone();
        self.job = Some(Job::start(options, move |options| {
            let Some(timing) = timing else {
                let plan = planner.plan(&query.request, options)?;
                return Outcome::of_plan(&planner, &query, &plan);
            };
            let timed = planner.plan_timed(&query.request, &timing, options)?;
            let outcome = Outcome::of_plan(&planner, &query, &timed.plan)?;
            match &timed.trajectory {
                Some(trajectory) => {
                    outcome.with_trajectory(planner, &query, trajectory, &timing, options)
                }
                None => Ok(outcome),
            }
        }));
    }

    pub(crate) fn is_busy(&self) -> bool {
        self.job.is_some()
    }

    pub(crate) fn cancel(&mut self) {
        self.job = None;
    }

    /// Lets time pass, and says whether the picture may have changed.
    pub(crate) fn advance(&mut self, seconds: f64) -> bool {
        let is_changing = self.is_playing || self.is_busy();
        if let Some(outcome) = self.job.as_ref().and_then(Job::poll) {
            self.show(outcome);
        } else if self.is_playing {
            let time = self.time + seconds;
            self.seek(if time > self.duration() + REST { -REST } else { time });
        }
        is_changing
    }

    /// Reloads the scene if its file has changed, and says whether it had.
    pub(crate) fn poll_file(&mut self) -> bool {
        let robot = self.model.robot();
        let Some(reloaded) = self.watch.as_mut().and_then(|watch| watch.poll(robot)) else {
            return false;
        };
        let replace = |(scene, request)| self.replace(scene, request).map_err(|e| e.to_string());
        self.reload_error = reloaded.and_then(replace).err();
        true
    }

    /// A start or a goal that was set in the panel stays, unless the file's query was edited.
    fn replace(&mut self, scene: Scene, request: Request) -> Result<(), Error> {
        let (query, scene) = prepare(&self.model, scene, &request, &self.options)?;
        let source = std::mem::replace(&mut self.source, Source::Nothing);
        if request != self.filed && matches!(source, Source::Nothing | Source::Query) {
            (self.state, self.query) = (query.start.clone(), query);
        }
        (self.scene, self.filed, self.reloads) = (scene, request, self.reloads + 1);
        self.forget(source);
        match &self.source {
            Source::Nothing => {}
            Source::Query => self.plan(),
            Source::Trajectory(trajectory) => {
                let (planner, query, trajectory) =
                    (self.planner(), self.query.clone(), trajectory.clone());
                let timing = self.timing.clone().unwrap_or_default();
                let check = move |options: &_| {
                    Outcome::default().with_trajectory(
                        planner,
                        &query,
                        &trajectory,
                        &timing,
                        options,
                    )
                };
                self.job = Some(Job::start(self.options.clone(), check));
            }
            Source::Steps(steps) => {
                let (planner, query, steps) = (self.planner(), self.query.clone(), steps.clone());
                let check = move |options: &_| Outcome::of_steps(planner, &query, &steps, options);
                self.job = Some(Job::start(self.options.clone(), check));
            }
        }
        Ok(())
    }
}

/// The query, and the scene with the robot's own body taken out of its point clouds.
fn prepare(
    model: &Arc<CollisionModel>,
    scene: Scene,
    request: &Request,
    options: &Options,
) -> Result<(Query, Arc<Scene>), Error> {
    scene.validate()?;
    let mut planner = Planner::with_model(Arc::clone(model), scene);
    let query = Query::new(&planner, request.clone())?;
    // With no start given, nobody knows where the robot was when a cloud was taken.
    if request.start.is_some() {
        let start = StateSpec::Joints(by_name(planner.robot(), &query.start));
        planner.filter_clouds(&start, options)?;
    }
    Ok((query, Arc::new(planner.scene().clone())))
}
