//! The panel of controls, and the caption of a picture.

use std::f64::consts::PI;
use std::ops::Range;

use kiss3d::egui::{self, Button, Color32, Context, RichText, Slider, SliderClamping, Ui};
use lra_planner::Lookahead;
use lra_planner::model::Color;

use crate::outcome::Outcome;
use crate::session::Session;
use crate::{Layer, plots, theme};

/// In points.
pub(crate) const WIDTH: f32 = 310.0;
const MARGIN: f32 = 12.0;
const GOOD: Color32 = Color32::from_rgb(0, 125, 95);
const BAD: Color32 = Color32::from_rgb(190, 25, 25);
const LOOKAHEADS: [Lookahead; 6] = [
    Lookahead::Edges(1),
    Lookahead::Edges(2),
    Lookahead::Edges(4),
    Lookahead::Edges(8),
    Lookahead::Infinite,
    Lookahead::Auto,
];

pub(crate) fn set_style(context: &Context) {
    context.set_theme(egui::Theme::Light);
    context.all_styles_mut(|style| {
        style.spacing.item_spacing = egui::vec2(6.0, 5.0);
        style.spacing.button_padding = egui::vec2(7.0, 2.0);
        style.visuals.override_text_color = Some(Color32::from_gray(35));
        style.visuals.slider_trailing_fill = true;
        style.animation_time = 0.0;
    });
}

/// The controls come first, so that they stay put while the text below them changes.
pub(crate) fn show(context: &Context, session: &mut Session) {
    let height = context.content_rect().height() - 2.0 * MARGIN;
    let area = egui::Area::new("panel".into()).fixed_pos([0.0, 0.0]).fade_in(false);
    area.default_size([WIDTH, height]).constrain(false).show(context, |ui| {
        egui::Frame::new().fill(Color32::WHITE).inner_margin(MARGIN).show(ui, |ui| {
            ui.set_width(WIDTH - 2.0 * MARGIN);
            ui.set_height(height.max(0.0));
            egui::ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
                for section in [playback, layers, planning, joints, report] {
                    section(ui, session);
                    ui.separator();
                }
                ui.small("Drag to orbit, right-drag to pan, scroll to zoom, F to frame.");
            });
        });
    });
    let span = WIDTH..context.content_rect().width();
    curves(context, session, span.clone(), context.content_rect().height());
    match &session.reload_error {
        Some(error) => banner(context, span, format!("The last good scene is shown. {error}")),
        None => caption(context, &session.outcome, span),
    }
}

/// Plots the trajectory that is playing, if that is asked for, across this span of the bottom.
pub(crate) fn curves(context: &Context, session: &Session, span: Range<f32>, bottom: f32) {
    let playing = session.outcome.motion.curves_at(session.time());
    if let Some((curves, share)) = playing.filter(|_| session.layers.contains(&Layer::Curves)) {
        plots::show(context, curves, share, span, bottom);
    }
}

/// Says what went wrong, if anything did, across this span of the top.
pub(crate) fn caption(context: &Context, outcome: &Outcome, span: Range<f32>) {
    if let Some(problem) = &outcome.problem {
        banner(context, span, format!("{}: {problem}", outcome.status));
    }
}

/// Painted directly, since a widget needs a frame to measure itself before it shows.
fn banner(context: &Context, span: Range<f32>, text: String) {
    let painter = context.layer_painter(egui::LayerId::background());
    let width = (span.end - span.start - 2.0 * MARGIN).max(1.0);
    let font = egui::FontId::proportional((width / 55.0).clamp(13.0, 40.0));
    let text = painter.layout(text, font, Color32::WHITE, width);
    let strip = egui::Rect::from_x_y_ranges(span.start..=span.end, 0.0..=text.size().y + MARGIN);
    painter.rect_filled(strip, 0.0, BAD);
    painter.galley(egui::pos2(span.start + MARGIN, MARGIN / 2.0), text, Color32::WHITE);
}

fn playback(ui: &mut Ui, session: &mut Session) {
    ui.add_enabled_ui(session.duration() > 0.0, |ui| {
        ui.horizontal(|ui| {
            let button = Button::new(if session.is_playing { "Pause" } else { "Play" });
            if ui.add_sized([62.0, 22.0], button).on_hover_text("Space").clicked() {
                session.play_or_pause();
            }
            ui.spacing_mut().slider_width = ui.available_width();
            let mut time = session.time();
            let slider = Slider::new(&mut time, 0.0..=session.duration().max(1e-3));
            if ui.add(slider.show_value(false).smart_aim(false)).changed() {
                session.scrub(time);
            }
        });
    });
}

fn layers(ui: &mut Ui, session: &mut Session) {
    let has_roadmap = !session.roadmap.is_empty();
    let mut toggle = |ui: &mut Ui, layer, label: &str| {
        if ui.checkbox(&mut session.layers.contains(&layer), label).changed() {
            session.toggle(layer);
        }
    };
    toggle(ui, Layer::CollisionShapes, "Collision shapes (C)");
    toggle(ui, Layer::Spheres, "Fitted spheres (S)");
    ui.horizontal(|ui| {
        toggle(ui, Layer::Search, "Evaluated edges (E):");
        ui.colored_label(ink(theme::FREE), "free");
        ui.colored_label(ink(theme::BLOCKED), "blocked");
    });
    if has_roadmap {
        ui.horizontal(|ui| {
            toggle(ui, Layer::Roadmap, "Roadmap beliefs (B):");
            ui.colored_label(ink(theme::FREE), "sure");
            ui.colored_label(ink(theme::BLOCKED), "doubtful");
        });
    }
}

fn planning(ui: &mut Ui, session: &mut Session) {
    let has_goal = !session.query.request.goals.is_empty();
    ui.horizontal(|ui| {
        if ui.button("Set start").clicked() {
            session.set_start();
        }
        if ui.button("Set goal").clicked() {
            session.set_goal();
        }
        if session.is_busy() {
            if ui.button("Cancel").clicked() {
                session.cancel();
            }
            ui.spinner();
        } else if ui.add_enabled(has_goal, Button::new("Plan (P)")).clicked() {
            session.plan();
        }
    });
    ui.horizontal_wrapped(|ui| {
        ui.label("Lookahead");
        ui.spacing_mut().item_spacing.x = 2.0;
        let given = Some(session.lookahead).filter(|given| !LOOKAHEADS.contains(given));
        for choice in LOOKAHEADS.into_iter().chain(given) {
            let button = ui.selectable_value(&mut session.lookahead, choice, choice.to_string());
            if button.clicked() && has_goal {
                session.layers.insert(Layer::Search);
                session.plan();
            }
        }
    });
}

fn joints(ui: &mut Ui, session: &mut Session) {
    let mut state = session.state.clone();
    let (planned, held): (Vec<_>, Vec<_>) =
        (0..state.len()).partition(|variable| session.query.planned.contains(variable));
    let mut sliders = |ui: &mut Ui, variables: &[usize]| {
        ui.spacing_mut().slider_width = 115.0;
        for &index in variables {
            let (variable, value) = (&session.robot().variables()[index], &mut state[index]);
            let (low, high) = variable.limits.unwrap_or((-2.0 * PI, 2.0 * PI));
            // A slider rounds or clamps what it is given, and only an edit may change the state.
            let mut edited = *value;
            let slider = Slider::new(&mut edited, low..=high).clamping(SliderClamping::Edits);
            let slider = slider.custom_formatter(|value, _| format!("{value:+.3}"));
            let row = ui.horizontal(|ui| {
                let response = ui.add(slider.smart_aim(false).trailing_fill(false));
                ui.add(egui::Label::new(&variable.name).truncate());
                response
            });
            if row.inner.changed() && edited.is_finite() {
                *value = edited;
            }
        }
    };
    sliders(ui, &planned);
    if !held.is_empty() {
        egui::CollapsingHeader::new("Held joints").show_unindented(ui, |ui| sliders(ui, &held));
    }
    ui.horizontal(|ui| {
        let ends = [("Show start", Some(&session.query.start[..])), ("Show goal", session.goal())];
        for (label, end) in ends {
            if ui.add_enabled(end.is_some(), Button::new(label)).clicked() {
                state = end.unwrap_or_default().to_vec();
            }
        }
    });
    if state != session.state {
        session.pose(state);
    }
}

fn report(ui: &mut Ui, session: &mut Session) {
    let outcome = &session.outcome;
    if session.is_busy() {
        ui.heading("working…");
    } else if outcome.status.is_empty() {
        ui.label("Move the sliders, set a start and a goal, and plan.");
    } else {
        let color = if outcome.problem.is_some() { BAD } else { GOOD };
        ui.heading(RichText::new(&outcome.status).color(color));
    }
    let legs = &outcome.motion.legs;
    if !legs.is_empty() {
        let length: f64 = legs.iter().map(|leg| leg.length()).sum();
        let waypoints: usize = legs.iter().map(|leg| leg.states.len()).sum();
        ui.label(format!("Length {length:.3}, in {waypoints} waypoints"));
    }
    if let Some(clearance) = &outcome.clearance {
        ui.label(clearance);
    }
    if !session.efforts.is_empty() {
        egui::Grid::new("efforts").striped(true).min_col_width(60.0).show(ui, |ui| {
            for title in ["lookahead", "edges", "blocked", "time"] {
                ui.weak(title);
            }
            ui.end_row();
            for (lookahead, effort) in &session.efforts {
                ui.label(lookahead.to_string());
                ui.label(effort.edges.to_string());
                ui.label(effort.blocked.map_or_else(String::new, |count| count.to_string()));
                ui.label(format!("{:.2} ms", effort.seconds * 1e3));
                ui.end_row();
            }
        });
    }
    if outcome.motion.curves_at(session.time()).is_some() {
        ui.label(format!("A trajectory of {:.2} s", session.duration()));
        if ui.checkbox(&mut session.layers.contains(&Layer::Curves), "Curves (T)").changed() {
            session.toggle(Layer::Curves);
        }
    }
    if !session.marked.is_empty() {
        ui.colored_label(BAD, format!("Marked: {}", session.marked.join(", ")));
    }
}

fn ink(color: Color) -> Color32 {
    let [red, green, blue, _] = color.map(|channel| (channel * 255.0) as u8);
    Color32::from_rgb(red, green, blue)
}
