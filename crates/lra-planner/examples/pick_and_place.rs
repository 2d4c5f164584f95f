//! Takes a book from the shelf and stands it on the table. From the root of the repository:
//!
//! ```text
//! cargo run --release -p lra-planner --example pick_and_place
//! lra view --scene scenes/bookshelf.yaml --path pick_and_place.json
//! ```

use std::error::Error;
use std::f64::consts::{FRAC_PI_2, PI};

use lra_planner::model::constraint::{AxisTolerances, Parameterization};
use lra_planner::nalgebra::Vector3;
use lra_planner::{
    Action, Goal, Options, Pose, PoseGoal, Request, StateSpec, Step, Stroke, Task, Timing, Upright,
};

fn fingers(angle: f64) -> Step {
    Step::gripper(StateSpec::Joints(
        (1..=3).map(|number| (format!("finger_{number}"), angle)).collect(),
    ))
}

/// The fingers go round the spine, with the hand rolled by this angle.
fn grasp(roll: f64) -> Goal {
    let book_from_spine = Pose::new(Vector3::new(-0.05, 0.0, 0.0), Vector3::y() * FRAC_PI_2);
    let mut goal = PoseGoal::new(book_from_spine * Pose::rotation(Vector3::z() * roll));
    goal.frame = Some("book".into());
    Goal::Pose(goal.approached(Stroke::new([0.0, 0.0, 1.0], 0.15).in_frame("grasp")))
}

/// The book leaves its shelf, stays upright, and comes down on the table facing any way.
fn carry() -> Step {
    let mut place = PoseGoal::new(Pose::translation(0.5, -0.68, 0.85)).for_link("book");
    place.axis_tolerances = Some(AxisTolerances::new([1e-3, 1e-3, PI], Parameterization::EulerXyz));
    let mut request = Request::default();
    request.goals.push(Goal::Pose(place.approached(Stroke::new([0.0, 0.0, -1.0], 0.06))));
    request.retreat = Some(Stroke::new([-1.0, 0.0, 0.15], 0.2));
    request.keep_upright = Some(Upright::default());
    Action::Move(request).into()
}

fn main() -> Result<(), Box<dyn Error>> {
    let file = std::env::args().nth(1).unwrap_or("pick_and_place.json".into());
    let (mut planner, request) = lra_planner::demo()?;
    let steps = vec![
        Step::to([grasp(0.0), grasp(PI)]).named("reach the book"),
        fingers(0.15).named("close the hand"),
        Step::attach("book", None, None),
        carry().named("carry it"),
        Step::detach("book"),
        fingers(0.0).named("open the hand"),
        Step::to([Goal::State(StateSpec::Named("rest".into()))]).named("go to rest"),
    ];
    let timing = Timing::new().default_acceleration(3.0);
    let plan = planner.plan_task(&Task::of(&request, steps)?, &timing, &Options::new())?;
    if let Some(message) = plan.message {
        return Err(message.into());
    }
    for step in &plan.steps {
        // This is what the controller gets.
        if let (Some(name), Some(trajectory)) = (&step.name, &step.trajectory) {
            println!("{name:<16} takes {:.2} s", trajectory.duration());
        }
    }
    lra_planner::model::write_atomically(&file, serde_json::to_string(&plan)?)?;
    println!("lra view --scene scenes/bookshelf.yaml --path {file}");
    Ok(())
}
