//! Turns a path into a trajectory: blends its corners, times it, samples it and proves the samples.

mod blend;
mod profile;
mod timing;

pub use self::timing::Timing;

use self::blend::{Outline, Piece};
use self::profile::{Limit, Phase};
use crate::clock::Clock;
use crate::error::Error;
use crate::output::trajectory::TrajectoryPoint;
use crate::workspace::Workspace;

/// No trajectory has more points than this.
const MOST_POINTS: f64 = 2e6;

/// `waypoints` must be a free path.
pub(crate) fn points(
    workspace: &mut Workspace,
    waypoints: &[Vec<f64>],
    timing: &Timing,
    warnings: &mut Vec<String>,
) -> Result<Vec<TrajectoryPoint>, Error> {
    let limits = timing.limits(workspace.robot, &workspace.problem.variables, warnings);
    let mut outline = Outline::new(waypoints, timing.max_deviation, workspace)?;
    // Each round shrinks a blend, and without blends every chord lies on the path.
    loop {
        let pieces = outline.pieces();
        let (points, places) =
            sample(&pieces, &limits, timing.period.as_secs_f64(), workspace.clock)?;
        let mut corners = Vec::new();
        for (ends, places) in points.windows(2).zip(places.windows(2)) {
            let spanned = &pieces[places[0].leaving..=places[1].reaching];
            let mut blends = spanned.iter().filter_map(|piece| piece.corner).peekable();
            if blends.peek().is_some()
                && !workspace.is_line_free(&ends[0].positions, &ends[1].positions)?
            {
                corners.extend(blends);
            }
        }
        corners.dedup();
        if corners.is_empty() {
            return Ok(points);
        }
        tracing::debug!(?corners, "a line between two points is blocked");
        corners.into_iter().try_for_each(|corner| outline.shrink(corner, workspace))?;
    }
}

/// The pieces by which a point is reached and left. They differ at a stop.
struct Place {
    reaching: usize,
    leaving: usize,
}

/// Each run between two stops is slowed to a whole number of periods, so that the stops are points.
fn sample(
    pieces: &[Piece],
    limits: &[Limit],
    period: f64,
    clock: &Clock,
) -> Result<(Vec<TrajectoryPoint>, Vec<Place>), Error> {
    let mut points = vec![TrajectoryPoint::at_rest(0.0, &pieces[0].controls[0])];
    let mut places = vec![Place { reaching: 0, leaving: 0 }];
    let mut first = 0;
    for run in pieces.split_inclusive(|piece| piece.stops).filter(|run| !run[0].is_point()) {
        let phases = profile::fastest(run, limits);
        let duration: f64 = phases.iter().map(|phase| phase.duration).sum();
        let steps = (duration / period - 1e-10).ceil().max(1.0);
        if duration.is_nan() || points.len() as f64 + steps > MOST_POINTS {
            return Err(Error::Invalid(format!(
                "a trajectory of {duration:.1} s or more has over {MOST_POINTS} points; \
                 lengthen its period or raise its limits"
            )));
        }
        let pace = (duration / (steps * period)).min(1.0);
        let (mut index, mut began) = (0, 0.0);
        for step in 1..steps as usize {
            if step % 1024 == 1 {
                clock.may_go_on()?;
            }
            let time = duration * step as f64 / steps;
            while index + 1 < phases.len() && time >= began + phases[index].duration {
                began += phases[index].duration;
                index += 1;
            }
            let Phase { piece, push, .. } = phases[index];
            let (share, rate) = phases[index].after(time - began);
            let time = points.len() as f64 * period;
            points.push(run[piece].point(time, share, rate * pace, push * pace * pace));
            places.push(Place { reaching: first + piece, leaving: first + piece });
        }
        first += run.len();
        let time = points.len() as f64 * period;
        points.push(TrajectoryPoint::at_rest(time, &pieces[first - 1].controls[2]));
        places.push(Place { reaching: first - 1, leaving: first });
    }
    Ok((points, places))
}
