//! Draws the joints' curves along the bottom of the picture.

use std::ops::Range;

use kiss3d::egui::{self, Align2, Color32, Context, FontId, Rect, Shape, Stroke, pos2};

use crate::curves::{Curves, QUANTITIES};

/// The share of the picture's height that they take, and the margin round each in points.
const HEIGHT: f32 = 0.28;
const MARGIN: f32 = 8.0;
/// The plots reach this many times the limits, so that an excess shows.
const REACH: f32 = 1.2;
const LIMIT: Color32 = Color32::from_rgb(190, 25, 25);
const INK: Color32 = Color32::from_gray(35);

/// `share` is how far the motion has played, and `bottom` the picture's height, which egui does not
/// know in its first frame.
pub(crate) fn show(context: &Context, curves: &Curves, share: f32, span: Range<f32>, bottom: f32) {
    let painter = context.layer_painter(egui::LayerId::background());
    let strip = Rect::from_x_y_ranges(span.start..=span.end, (1.0 - HEIGHT) * bottom..=bottom);
    painter.rect_filled(strip, 0.0, Color32::WHITE);
    let font = FontId::proportional((strip.width() / 85.0).clamp(8.0, 26.0));
    let colour = |joint: usize| {
        let hue = joint as f32 / curves.joint_names.len() as f32;
        Color32::from(egui::ecolor::Hsva::new(hue, 0.95, 0.42, 1.0))
    };
    let mut corner = strip.left_bottom() + egui::vec2(MARGIN, -MARGIN / 2.0);
    for (joint, name) in curves.joint_names.iter().enumerate() {
        corner.x =
            painter.text(corner, Align2::LEFT_BOTTOM, name, font.clone(), colour(joint)).right()
                + MARGIN;
    }
    let (width, line) = (strip.width() / 4.0, font.size + MARGIN);
    for ((plot, quantity), place) in curves.plots.iter().zip(QUANTITIES).zip([0.0, 1.0, 2.0, 3.0]) {
        let left = strip.left() + place * width;
        let area = Rect::from_x_y_ranges(
            left + MARGIN..=left + width - MARGIN,
            strip.top() + line..=bottom - line,
        );
        let limited = plot.iter().filter(|curve| curve.has_limit).count();
        let note = match limited {
            0 => "no limit",
            _ if limited < plot.len() => "some against limits",
            _ => "against limits",
        };
        painter.text(
            area.left_top(),
            Align2::LEFT_BOTTOM,
            format!("{quantity}, {note}"),
            font.clone(),
            INK,
        );
        painter.rect_filled(area, 0.0, Color32::from_gray(246));
        let height =
            |own: f32| area.center().y - own.clamp(-REACH, REACH) / REACH * area.height() / 2.0;
        for side in [-1.0, 1.0].into_iter().filter(|_| limited > 0) {
            painter.hline(area.x_range(), height(side), Stroke::new(1.0_f32, LIMIT));
        }
        for (joint, curve) in plot.iter().enumerate() {
            let step = area.width() / (curve.shares.len() - 1) as f32;
            let points = curve
                .shares
                .iter()
                .enumerate()
                .map(|(index, &own)| pos2(area.left() + step * index as f32, height(own)));
            painter.add(Shape::line(points.collect(), Stroke::new(1.3_f32, colour(joint))));
        }
        painter.vline(
            area.left() + share * area.width(),
            area.y_range(),
            Stroke::new(1.0_f32, INK),
        );
    }
}
