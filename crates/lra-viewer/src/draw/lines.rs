//! What is drawn in lines: the floor's grid, the hand's trace, the roadmap, the search, faults
//! and pose goals.

use std::f64::consts::TAU;

use kiss3d::glamx::Vec3;
use kiss3d::renderer::Polyline3d;
use kiss3d::window::Window;
use lra_planner::model::Color;
use lra_planner::nalgebra::{Point3, Vector3};

use super::shapes::point;
use crate::framing::Subject;
use crate::session::Session;
use crate::theme::{self, linear};
use crate::{Layer, hand};

/// Lines are as wide as given in a picture of this height.
const HEIGHT: f32 = 720.0;

/// A grid with a round spacing, which fades away from the subject.
pub(super) fn grid(window: &mut Window, subject: &Subject) {
    let reach = 1.7 * subject.radius as f32;
    let decade = 10_f32.powf((reach / 5.0).log10().floor());
    let fits = |spacing: &f32| *spacing <= reach / 5.0;
    let spacing = [5.0, 2.5].map(|n| n * decade).into_iter().find(fits).unwrap_or(decade);
    let centre = point(&subject.centre).with_z(subject.floor as f32);
    let origin = ((centre / spacing).round() * spacing).with_z(centre.z);
    let (count, width) = ((reach / spacing) as i32 + 1, (window.height() as f32 / HEIGHT).max(1.0));
    for (along, across) in [(Vec3::X, Vec3::Y), (Vec3::Y, Vec3::X)] {
        for line in -count..=count {
            let at =
                |step: i32| origin + (across * line as f32 + along * step as f32 / 4.0) * spacing;
            for step in -4 * count..4 * count {
                let fade = (at(step).distance(centre) / reach).powi(2);
                let mix =
                    |c: usize| theme::GRID[c] + fade * (theme::BACKGROUND[c] - theme::GRID[c]);
                if fade < 1.0 {
                    let color = linear(std::array::from_fn(mix));
                    window.draw_line(at(step), at(step + 1), color, width, false);
                }
            }
        }
    }
}

pub(super) fn traces(window: &mut Window, session: &Session, radius: f64) {
    let scale = window.height() as f32 / HEIGHT;
    let mut draw = |points: &[Point3<f64>], color: Color, width: f32| {
        let line = Polyline3d::new(points.iter().map(point).collect());
        window.draw_polyline(&line.with_color(linear(color)).with_width((width * scale).max(1.0)));
    };
    if session.layers.contains(&Layer::Roadmap) {
        for (trace, belief) in &session.roadmap {
            draw(trace, theme::of_belief(*belief), 1.0);
        }
    }
    if session.layers.contains(&Layer::Search) {
        for (trace, is_free) in &session.outcome.search {
            draw(trace, if *is_free { theme::FREE } else { theme::BLOCKED }, 1.3);
        }
    }
    session.outcome.traces.iter().for_each(|trace| draw(trace, theme::TRACE, 4.0));
    // The link at fault may be as small as a fingertip, so rings point it out.
    if session.outcome.culprit.as_ref().is_some_and(|culprit| culprit.state == session.state) {
        let poses = session.link_poses(&session.state);
        for link in session.marked.iter().filter_map(|name| session.robot().link_id(name)) {
            let centre = poses[link.index()] * hand::middle(&session.model, link);
            for axis in 0..3 {
                let ring: [_; 49] = std::array::from_fn(|step| {
                    let (sine, cosine) = (TAU * step as f64 / 48.0).sin_cos();
                    let spoke = Vector3::ith(axis, cosine) + Vector3::ith((axis + 1) % 3, sine);
                    centre + spoke * (0.09 * radius)
                });
                draw(&ring, theme::MARKED, 2.5);
            }
        }
    }
    for &(position, orientation) in &session.query.poses {
        for (axis, color) in theme::AXES.into_iter().enumerate() {
            let arm = Vector3::ith(axis, 0.08 * radius);
            match orientation {
                Some(turn) => draw(&[position, position + turn * arm], color, 3.0),
                None => draw(&[-0.5, 0.5].map(|s| position + arm * s), theme::TRACE, 3.0),
            }
        }
    }
}
