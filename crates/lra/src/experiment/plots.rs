//! The SVG plots.

use std::ops::Range;

use anyhow::Result;
use lra_core::{Lookahead, VertexId};
use plotters::coord::ranged1d::ValueFormatter;
use plotters::coord::types::RangedCoordf64;
use plotters::prelude::*;

use super::summary::{Row, Summary, least};
use super::trial::{Measured, Run, Scene, Trace};
use crate::chart::{Area, FONT, figure, frame, legend, logarithmic, number};

const WIDE: (u32, u32) = (900, 360);
const BLUE: RGBColor = RGBColor(0, 114, 178);
const RED: RGBColor = RGBColor(213, 94, 0);
const GREEN: RGBColor = RGBColor(0, 158, 115);
const GREY: RGBColor = RGBColor(205, 205, 205);

type Point = (f64, f64);
type Chart<'a, 'b, Y> = ChartContext<'a, SVGBackend<'b>, Cartesian2d<RangedCoordf64, Y>>;

/// Mean time against the lookahead, split by kind. The axis is logarithmic, as times differ widely.
pub(super) fn time(name: &str, summary: &Summary) -> Result<String> {
    let total = series(summary, |row| 1e3 * row.seconds());
    let evaluation = series(summary, |row| 1e3 * row.evaluation_seconds);
    let graph = series(summary, |row| 1e3 * row.graph_seconds);
    let automatic = series(summary, |_| 1e3 * summary.automatic().seconds());
    let Range { start, end } =
        span([&total, &evaluation, &graph, &automatic].into_iter().flatten());
    // The lowest third is left empty for the legend.
    let range = logarithmic(start * (start / end).sqrt()..end);
    figure(WIDE, |area| {
        let title = format!("{name}: mean time of {} trials", summary.trials);
        let mut chart = by_lookahead(area, &title, "milliseconds", summary, range)?;
        curve(&mut chart, "total", total, BLACK, 3)?;
        curve(&mut chart, "evaluation", evaluation, BLUE, 3)?;
        curve(&mut chart, "graph work", graph, RED, 3)?;
        curve(&mut chart, "total with auto", automatic, GREEN, 0)?;
        legend(&mut chart, SeriesLabelPosition::LowerRight)
    })
}

/// Mean counts of evaluations and of rewirings against the lookahead.
pub(super) fn operations(name: &str, summary: &Summary) -> Result<String> {
    let panels = [
        ("edges evaluated", series(summary, |row| row.edges_evaluated), BLUE),
        ("rewirings", series(summary, |row| row.rewirings), RED),
    ];
    figure(WIDE, |area| {
        for (area, (what, points, colour)) in area.split_evenly((1, 2)).iter().zip(panels) {
            let range = RangedCoordf64::from(0.0..span(&points).end);
            let mut chart = by_lookahead(area, &format!("{name}: {what}"), "mean", summary, range)?;
            curve(&mut chart, what, points, colour, 3)?;
        }
        Ok(())
    })
}

/// The time of each trial against the lookahead, and how often each lookahead was the fastest.
pub(super) fn best_lookahead(name: &str, summary: &Summary, trials: &[Measured]) -> Result<String> {
    let curve_of = |trial: &Measured| -> Vec<Point> {
        let runs = &trial.runs[..summary.fixed.len()];
        let best = runs[least(runs.iter().map(Run::seconds))].seconds();
        runs.iter().zip(0..).map(|(run, at)| (f64::from(at), run.seconds() / best)).collect()
    };
    let curves: Vec<_> = trials.iter().map(curve_of).collect();
    figure(WIDE, |area| {
        let (left, right) = area.split_horizontally(WIDE.0 / 2);
        let range = logarithmic(span(curves.iter().flatten()));
        let title = format!("{name}: time of each trial");
        let mut chart = by_lookahead(&left, &title, "multiple of its best", summary, range)?;
        chart.draw_series(curves.into_iter().map(|line| PathElement::new(line, BLUE.mix(0.35))))?;

        let range = RangedCoordf64::from(0.0..100.0);
        let title = format!("{name}: the fastest lookahead");
        let mut chart = by_lookahead(&right, &title, "% of trials", summary, range)?;
        chart.draw_series(summary.wins.iter().zip(0..).map(|(&wins, at)| {
            let (at, share) = (f64::from(at), 100.0 * wins as f64 / summary.trials as f64);
            Rectangle::new([(at - 0.35, 0.0), (at + 0.35, share)], BLUE.filled())
        }))?;
        Ok(())
    })
}

/// The key of the chosen frontier node at each evaluation.
pub(super) fn f_values(name: &str, traces: &[Trace]) -> Result<String> {
    let curve_of = |trace: &Trace| -> Vec<Point> {
        // More points would make the file larger and look the same. The last is always kept.
        let steps = trace.steps.iter().enumerate().rev();
        let steps = steps.step_by(trace.steps.len().div_ceil(2000).max(1));
        steps.map(|(index, step)| (index as f64 + 1.0, step.f_value)).collect()
    };
    let curves: Vec<_> = traces.iter().map(curve_of).collect();
    let longest = traces.iter().map(|trace| trace.steps.len()).fold(1, usize::max) as f64;
    figure(WIDE, |area| {
        let mut chart = frame(area, &format!("{name}: f-values in the first trial"))
            .build_cartesian_2d(0.0..1.02 * longest, span(curves.iter().flatten()))?;
        let mut mesh = chart.configure_mesh();
        mesh.max_light_lines(0).bold_line_style(GREY.mix(0.6)).label_style((FONT, 14));
        mesh.x_label_formatter(&number).x_desc("evaluations").y_desc("f-value").draw()?;
        for ((trace, points), colour) in traces.iter().zip(curves).zip([BLUE, RED, GREEN]) {
            curve(&mut chart, &format!("α = {}", symbol(trace.lookahead)), points, colour, 0)?;
        }
        legend(&mut chart, SeriesLabelPosition::LowerRight)
    })
}

/// For each trace, the obstacles, the free and the blocked evaluated edges, and the path.
pub(super) fn scene(scene: &Scene, traces: &[Trace]) -> Result<String> {
    let line = |vertices: &[VertexId], style: ShapeStyle| {
        let points: Vec<_> = vertices.iter().map(|vertex| scene.points[vertex.index()]).collect();
        PathElement::new(points, style)
    };
    figure((420 * traces.len() as u32, 445), |area| {
        for (area, trace) in area.split_evenly((1, traces.len())).iter().zip(traces) {
            let free = trace.steps.iter().filter(|step| step.is_free).count();
            let (lookahead, blocked) = (symbol(trace.lookahead), trace.steps.len() - free);
            let mut chart = ChartBuilder::on(area)
                .caption(format!("α = {lookahead}: {free} free, {blocked} blocked"), (FONT, 20))
                .margin(10)
                .build_cartesian_2d(0.0..1.0, 0.0..1.0)?;
            chart.draw_series(scene.boxes.iter().map(|&it| Rectangle::new(it, GREY.filled())))?;
            chart.draw_series([Rectangle::new([(0.0, 0.0), (1.0, 1.0)], BLACK)])?;
            chart.draw_series(trace.steps.iter().map(|step| {
                let colour = if step.is_free { BLUE } else { RED };
                line(&[step.edge.source, step.edge.target], colour.into())
            }))?;
            chart.draw_series([line(&trace.path, BLACK.stroke_width(3))])?;
        }
        Ok(())
    })
}

/// A chart with the fixed lookaheads at 0, 1, 2 and so on along its horizontal axis.
fn by_lookahead<'a, 'b, Y: Ranged<ValueType = f64> + ValueFormatter<f64>>(
    area: &'a Area<'b>,
    title: &str,
    unit: &str,
    summary: &Summary,
    range: Y,
) -> Result<Chart<'a, 'b, Y>> {
    let count = summary.fixed.len();
    let mut chart = frame(area, title).build_cartesian_2d(-0.5..count as f64 - 0.5, range)?;
    let label = |at: &f64| match summary.fixed.get(at.round() as usize) {
        Some(&lookahead) if (at - at.round()).abs() < 0.01 => symbol(lookahead),
        _ => String::new(),
    };
    let mut mesh = chart.configure_mesh();
    mesh.disable_x_mesh().max_light_lines(0).bold_line_style(GREY.mix(0.6)).label_style((FONT, 14));
    mesh.x_labels(count + 1).x_label_formatter(&label).x_desc("lookahead α");
    mesh.y_label_formatter(&number).y_desc(unit).draw()?;
    Ok(chart)
}

fn curve<Y: Ranged<ValueType = f64>>(
    chart: &mut Chart<Y>,
    label: &str,
    points: Vec<Point>,
    colour: RGBColor,
    dot_radius: u32,
) -> Result<()> {
    let style = colour.filled().stroke_width(2);
    chart
        .draw_series(LineSeries::new(points, style).point_size(dot_radius))?
        .label(label)
        .legend(move |(x, y)| PathElement::new([(x, y), (x + 18, y)], style));
    Ok(())
}

fn series(summary: &Summary, value: impl Fn(&Row) -> f64) -> Vec<Point> {
    let rows = &summary.rows[..summary.fixed.len()];
    rows.iter().zip(0..).map(|(row, at)| (f64::from(at), value(row))).collect()
}

/// A range of positive numbers with room for the heights of `points`.
fn span<'a>(points: impl IntoIterator<Item = &'a Point>) -> Range<f64> {
    let heights = points.into_iter().map(|point| point.1.max(1e-6));
    let (low, high) = heights.fold((f64::MAX, 1e-6), |(low, high), y| (y.min(low), y.max(high)));
    0.97 * low.min(high)..1.03 * high
}

fn symbol(lookahead: Lookahead) -> String {
    if lookahead == Lookahead::Infinite { "∞".to_owned() } else { lookahead.to_string() }
}
