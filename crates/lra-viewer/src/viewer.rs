//! The public face of the crate.

use std::fmt;
use std::path::Path;

use lra_planner::model::write_atomically;
use lra_planner::{
    Lookahead, Options, Plan, Planner, Request, Robot, Scene, TaskPlan, Timing, Trajectory,
};

use crate::framing::Direction;
use crate::saved::Saved;
use crate::session::Session;
use crate::watch::Watch;
use crate::{Error, Layer, encode, window};

/// The time between the frames of a recording, in hundredths of a second.
const FRAME_DELAY: u16 = 5;
/// A longer motion is recorded faster.
const MOST_FRAMES: usize = 400;
/// The longest side of a picture. Every adapter can make a texture of this size.
const MOST_PIXELS: u16 = 4096;

/// A robot in a scene, with a motion to play or a failure to explain.
#[must_use]
pub struct Viewer {
    session: Session,
    size: Option<[u32; 2]>,
    direction: Option<Direction>,
}

impl Viewer {
    /// Shows the start and the goal of `request`, which may lack either. The window's "Plan" button
    /// uses `options`. This reads the robot's visual meshes.
    pub fn new(planner: &Planner, request: Request, options: Options) -> Result<Self, Error> {
        Ok(Self { session: Session::new(planner, request, options)?, size: None, direction: None })
    }

    /// Plays the answer to the request, or shows the state that made it fail.
    pub fn plan(mut self, plan: &Plan) -> Result<Self, Error> {
        self.session.show_plan(plan)?;
        Ok(self)
    }

    /// Plays the steps of a task and checks them, or shows the state that made one fail.
    pub fn task(mut self, task: &TaskPlan) -> Result<Self, Error> {
        self.session.show_saved(Saved::of_task(task.clone()))?;
        Ok(self)
    }

    /// Has the "Plan" button ask for a trajectory too. Its defaults also stand in for the limits
    /// that the robot lacks, so call this before [`Self::trajectory`].
    pub fn timing(mut self, timing: Timing) -> Self {
        self.session.timing = Some(timing);
        self
    }

    /// Plays a trajectory in its own time, and checks it as a controller would run it. After
    /// [`Self::plan`] it takes the place of that plan's path. [`Layer::Curves`] plots it.
    pub fn trajectory(mut self, trajectory: &Trajectory) -> Result<Self, Error> {
        self.session.show_trajectory(trajectory)?;
        Ok(self)
    }

    /// Plays a path, a plan or a sequence of steps from a JSON file, and checks it in the scene.
    pub fn play(mut self, file: impl AsRef<Path>) -> Result<Self, Error> {
        let file = file.as_ref();
        self.session.show_saved(Saved::load(file)?).map_err(|error| Error::in_file(file, error))?;
        Ok(self)
    }

    /// Has the window call `reload` when `file` changes, and show its error if it fails.
    pub fn watch<E: fmt::Display>(
        mut self,
        file: impl AsRef<Path>,
        mut reload: impl FnMut(&Robot) -> Result<(Scene, Request), E> + Send + 'static,
    ) -> Self {
        let reload = move |robot: &Robot| reload(robot).map_err(|error| format!("{error:#}"));
        self.session.watch = Some(Watch::new(file.as_ref(), Box::new(reload)));
        self
    }

    /// The lookahead that the panel begins with, and plans with; automatic by default.
    pub fn lookahead(mut self, lookahead: Lookahead) -> Self {
        self.session.lookahead = lookahead;
        self
    }

    /// Draws this too.
    pub fn layer(mut self, layer: Layer) -> Self {
        self.session.layers.insert(layer);
        self
    }

    /// The size of the window and of pictures, each side kept within 16 to 4096 pixels.
    pub fn size(self, width: u16, height: u16) -> Self {
        Self { size: Some([width, height].map(|side| side.clamp(16, MOST_PIXELS).into())), ..self }
    }

    /// Looks from this side, instead of the one that shows the motion best. The azimuth runs from x
    /// toward y and the elevation up from the floor, both in radians.
    pub fn camera(self, azimuth: f64, elevation: f64) -> Self {
        Self { direction: Direction::new(azimuth, elevation), ..self }
    }

    /// The visual meshes that could not be read, and why a saved motion is not free.
    pub fn warnings(&self) -> &[String] {
        &self.session.warnings
    }

    /// Writes a PNG of the start, or of the state at fault. This needs no display.
    pub fn screenshot(&mut self, file: impl AsRef<Path>) -> Result<(), Error> {
        let (file, size) = (file.as_ref(), self.size.unwrap_or([1280, 960]));
        let bytes =
            window::offscreen(&mut self.session, size, self.direction, |stage, session| {
                encode::png(size, &stage.picture(session))
            })?;
        Ok(write_atomically(file, bytes.map_err(|error| Error::in_file(file, error))?)?)
    }

    /// Writes the motion as a looping GIF. This needs no display.
    pub fn record(&mut self, file: impl AsRef<Path>) -> Result<(), Error> {
        let (file, size) = (file.as_ref(), self.size.unwrap_or([720, 540]));
        let duration = self.session.duration();
        let steps = (duration * 100.0 / f64::from(FRAME_DELAY)).ceil() as usize;
        let steps = steps.min(MOST_FRAMES - 1);
        let bytes =
            window::offscreen(&mut self.session, size, self.direction, |stage, session| {
                encode::gif(size, steps + 1, FRAME_DELAY, |frame| {
                    session.seek(duration * frame as f64 / steps.max(1) as f64);
                    stage.picture(session)
                })
            })?;
        self.session.rewind();
        Ok(write_atomically(file, bytes.map_err(|error| Error::in_file(file, error))?)?)
    }

    /// Opens the window, and returns when it is closed. Call it on the main thread.
    pub fn open(mut self) -> Result<(), Error> {
        window::run(&mut self.session, self.size.unwrap_or([1280, 800]), self.direction)
    }
}

impl fmt::Debug for Viewer {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let robot = self.session.robot().name();
        formatter.debug_struct("Viewer").field("robot", &robot).finish_non_exhaustive()
    }
}
