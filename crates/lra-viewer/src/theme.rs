//! The viewer's own colours, in sRGB like those of URDF and scene files.

use lra_planner::model::Color;

pub(crate) const BACKGROUND: Color = [0.86, 0.885, 0.92, 1.0];
pub(crate) const GRID: Color = [0.70, 0.735, 0.79, 1.0];
/// For shapes whose file gives no colour.
pub(crate) const LINK: Color = [0.68, 0.70, 0.75, 1.0];
pub(crate) const OBSTACLE: Color = [0.76, 0.66, 0.52, 1.0];
pub(crate) const CARRIED: Color = [0.58, 0.40, 0.80, 1.0];
pub(crate) const COLLISION_SHAPE: Color = [0.95, 0.72, 0.22, 1.0];
pub(crate) const SPHERE: Color = [0.25, 0.65, 0.90, 0.35];
pub(crate) const GHOST: Color = [0.35, 0.85, 0.75, 0.22];
pub(crate) const MARKED: Color = [0.95, 0.08, 0.08, 1.0];
/// A marked obstacle lets the link inside it show.
pub(crate) const MARKED_OBSTACLE: Color = [1.0, 0.12, 0.12, 0.6];
pub(crate) const TRACE: Color = [0.0, 0.72, 0.58, 1.0];
/// Blue and orange stay apart for those who confuse red and green.
pub(crate) const FREE: Color = [0.10, 0.42, 0.92, 1.0];
pub(crate) const BLOCKED: Color = [1.0, 0.42, 0.05, 1.0];
/// For x, y and z.
pub(crate) const AXES: [Color; 3] =
    [[0.9, 0.1, 0.1, 1.0], [0.1, 0.7, 0.1, 1.0], [0.1, 0.2, 0.9, 1.0]];

/// From [`FREE`] for an edge that never was blocked to [`BLOCKED`] for one that is half the time.
pub(crate) fn of_belief(belief: f64) -> Color {
    let doubt = (2.0 * (1.0 - belief)).clamp(0.0, 1.0) as f32;
    std::array::from_fn(|channel| FREE[channel] + doubt * (BLOCKED[channel] - FREE[channel]))
}

/// The renderer works in linear light.
pub(crate) fn linear([red, green, blue, alpha]: Color) -> kiss3d::color::Color {
    kiss3d::color::Color::new(red.powf(2.2), green.powf(2.2), blue.powf(2.2), alpha)
}
