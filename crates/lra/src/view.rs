//! `lra view`, and the window and pictures of `lra demo` and `lra plan`.
//!
//! Without the feature `viewer` the flags are all still there, to say that it was left out.
#![cfg_attr(not(feature = "viewer"), allow(dead_code))]

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Result, bail, ensure};
use lra_planner::{Options, Plan, Planner, Request, TaskPlan, Timing, Trajectory};

use crate::input::SceneFlags;
use crate::options::PlanFlags;
use crate::output;
use crate::query::QueryFlags;
use crate::trajectory::TimingFlags;

const LEFT_OUT: &str = "this build of lra leaves out the viewer; for `view`, --view, --screenshot \
                        and --record, build it without --no-default-features";

#[derive(clap::Args)]
pub(crate) struct Args {
    /// A path, a plan or a task to play, such as `plan --out` writes
    #[arg(long, value_name = "FILE.json")]
    path: Option<PathBuf>,
    /// A learned roadmap to plan with, and to draw with --show roadmap; the file is left as it is
    #[arg(long, value_name = "ROADMAP")]
    roadmap: Option<PathBuf>,
    /// A trajectory to play in its own time, and plot against the limits
    #[arg(id = "timed", long = "trajectory", value_name = "FILE", conflicts_with = "path")]
    trajectory: Option<PathBuf>,
    #[command(flatten)]
    files: SceneFlags,
    #[command(flatten)]
    query: QueryFlags,
    #[command(flatten)]
    picture: PictureFlags,
    #[command(flatten)]
    flags: PlanFlags,
    #[command(flatten)]
    timing: TimingFlags,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Picture")]
pub(crate) struct PictureFlags {
    /// Write a picture instead of opening a window; this needs no display
    #[arg(long, value_name = "FILE.png", value_parser = |text: &str| file(text, "png"))]
    screenshot: Option<PathBuf>,
    /// Write the motion as an animation, likewise
    #[arg(long, value_name = "FILE.gif", value_parser = |text: &str| file(text, "gif"))]
    record: Option<PathBuf>,
    /// The size of the picture or the window, such as 800x600
    #[arg(long, value_name = "WxH", value_parser = size)]
    size: Option<[u16; 2]>,
    /// Look from this side, in degrees from x toward y and up from the floor [default: the clearest]
    #[arg(long, value_name = "AZIMUTH,ELEVATION", value_parser = angles, allow_hyphen_values = true)]
    camera: Option<[f64; 2]>,
    /// Draw these too, separated by commas
    #[arg(long, value_name = "WHAT", value_delimiter = ',', ignore_case = true)]
    show: Vec<Extra>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Extra {
    Edges,
    Collision,
    Spheres,
    Roadmap,
    Curves,
}

/// Where trajectories are asked for: how they are timed, and the one to play.
pub(crate) type Timed = (Timing, Option<Trajectory>);

/// What there is to show, and the flags that it came from.
pub(crate) struct Subject<'a> {
    pub planner: &'a Planner,
    pub request: Request,
    pub options: Options,
    pub files: Option<&'a SceneFlags>,
    pub query: &'a QueryFlags,
    pub flags: &'a PlanFlags,
    pub timed: Option<Timed>,
}

enum Content<'a> {
    Plan(&'a Plan),
    Task(&'a TaskPlan),
    Saved(Option<&'a Path>),
}

pub(crate) fn run(args: &Args) -> Result<ExitCode> {
    let Args { path, roadmap, files, query, picture, flags, trajectory, timing } = args;
    picture.check(true)?;
    let options = flags.apply()?;
    let (mut planner, request) = files.load(flags.check.padding, |request| query.apply(request))?;
    roadmap.iter().try_for_each(|file| planner.load_roadmap(file))?;
    let trajectory = trajectory.as_ref().map(Trajectory::load).transpose()?;
    let timed = trajectory.is_some().then_some((timing.timing(&request)?, trajectory));
    let subject =
        Subject { planner: &planner, request, options, files: Some(files), query, flags, timed };
    match picture.present(subject, Content::Saved(path.as_deref()), !picture.writes_files())? {
        Some(why_no_window) => bail!(why_no_window),
        None => Ok(ExitCode::SUCCESS),
    }
}

impl PictureFlags {
    pub(crate) fn writes_files(&self) -> bool {
        self.screenshot.is_some() || self.record.is_some()
    }

    /// Fails, before any work is done, if this build cannot do what was asked for.
    pub(crate) fn check(&self, needs_window: bool) -> Result<()> {
        ensure!(cfg!(feature = "viewer") || !(needs_window || self.writes_files()), LEFT_OUT);
        Ok(())
    }

    /// Shows a plan that has been reported, so a window that cannot open is worth only a note.
    pub(crate) fn show(&self, subject: Subject, plan: &Plan, opens_window: bool) -> Result<()> {
        self.show_result(subject, Content::Plan(plan), opens_window)
    }

    /// The same for a task.
    pub(crate) fn show_task(
        &self,
        subject: Subject,
        task: &TaskPlan,
        opens_window: bool,
    ) -> Result<()> {
        self.show_result(subject, Content::Task(task), opens_window)
    }

    fn show_result(&self, subject: Subject, content: Content, opens_window: bool) -> Result<()> {
        if opens_window || self.writes_files() {
            self.present(subject, content, opens_window)?.inspect(|why| output::note(why));
        }
        Ok(())
    }

    #[cfg(not(feature = "viewer"))]
    fn present(&self, _: Subject, _: Content, _: bool) -> Result<Option<String>> {
        Ok(Some(LEFT_OUT.to_owned()))
    }

    /// Writes the files and runs the window. If that cannot open, says how to get a picture.
    #[cfg(feature = "viewer")]
    fn present(&self, subject: Subject, content: Content, opens: bool) -> Result<Option<String>> {
        use lra_viewer::Error::{NoAdapter, NoDisplay};

        let no_adapter = "there is no graphics adapter; for a picture, install a software driver \
                          (such as mesa-vulkan-drivers) and pass --screenshot FILE.png";
        let no_display = "there is no display; for a picture, pass --screenshot FILE.png or --record \
                          FILE.gif (a software driver such as mesa-vulkan-drivers will do)";
        let mut viewer = self.viewer(subject, content)?;
        output::warn(viewer.warnings());
        let written = self.screenshot.iter().try_for_each(|file| viewer.screenshot(file));
        match written.and_then(|()| self.record.iter().try_for_each(|file| viewer.record(file))) {
            Err(NoAdapter) => bail!(no_adapter),
            other => other?,
        }
        match opens.then(|| viewer.open()) {
            None | Some(Ok(())) => Ok(None),
            Some(Err(NoAdapter)) => Ok(Some(no_adapter.to_owned())),
            Some(Err(NoDisplay)) => Ok(Some(no_display.to_owned())),
            Some(Err(error)) => Err(error.into()),
        }
    }

    #[cfg(feature = "viewer")]
    fn viewer(&self, subject: Subject, content: Content) -> Result<lra_viewer::Viewer> {
        use lra_viewer::{Layer, Viewer};

        let Subject { planner, request, options, files, query, flags, timed } = subject;
        let mut viewer = Viewer::new(planner, request, options)?.lookahead(flags.lookahead);
        viewer = match content {
            Content::Plan(plan) => viewer.plan(plan)?,
            Content::Task(task) => viewer.task(task)?,
            Content::Saved(Some(file)) => viewer.play(file)?,
            Content::Saved(None) => viewer,
        };
        if let Some((timing, trajectory)) = timed {
            viewer = trajectory.iter().try_fold(viewer.timing(timing), Viewer::trajectory)?;
            if !self.writes_files() {
                viewer = viewer.layer(Layer::Curves);
            }
        }
        if let Some([width, height]) = self.size {
            viewer = viewer.size(width, height);
        }
        if let Some([azimuth, elevation]) = self.camera {
            viewer = viewer.camera(azimuth.to_radians(), elevation.to_radians());
        }
        for extra in &self.show {
            viewer = viewer.layer(match extra {
                Extra::Edges => Layer::Search,
                Extra::Collision => Layer::CollisionShapes,
                Extra::Curves => Layer::Curves,
                Extra::Roadmap => Layer::Roadmap,
                Extra::Spheres => Layer::Spheres,
            });
        }
        let Some((files, scene)) = files.and_then(|files| Some((files, files.scene.clone()?)))
        else {
            return Ok(viewer);
        };
        let (files, query, padding) = (files.clone(), query.clone(), flags.check.padding);
        Ok(viewer.watch(scene.clone(), move |robot| {
            let file = lra_planner::SceneFile::load(&scene)?;
            let (scene, request, warnings) =
                files.read(Some(&file), robot, padding, |request| query.apply(request))?;
            output::warn(warnings);
            anyhow::Ok((scene, request))
        }))
    }
}

/// Insisting on the extension also keeps a slip from overwriting a scene or a path.
fn file(text: &str, extension: &str) -> Result<PathBuf, String> {
    let fits = Path::new(text).extension().is_some_and(|own| own.eq_ignore_ascii_case(extension));
    fits.then(|| text.into()).ok_or_else(|| format!("expected a name that ends in .{extension}"))
}

fn pair<T: std::str::FromStr>(text: &str, separators: &[char]) -> Option<[T; 2]> {
    let (first, second) = text.split_once(separators)?;
    Some([first.trim().parse().ok()?, second.trim().parse().ok()?])
}

fn size(text: &str) -> Result<[u16; 2], &'static str> {
    pair(text, &['x', 'X', ','])
        .filter(|sides| sides.iter().all(|side| (16..=4096).contains(side)))
        .ok_or("expected a width and a height from 16 to 4096, such as 800x600")
}

fn angles(text: &str) -> Result<[f64; 2], &'static str> {
    pair::<f64>(text, &[','])
        .filter(|[azimuth, elevation]| azimuth.is_finite() && elevation.abs() <= 90.0)
        .ok_or("expected an azimuth, and an elevation from -90 to 90, such as -120,20")
}
