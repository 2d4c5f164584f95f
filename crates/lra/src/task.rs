//! What `lra plan --task` and `lra demo --task` write and print.

use std::fmt::Write;
use std::path::Path;

use anyhow::{Context, Result};
use lra_planner::{PlannedStep, TaskPlan};

use crate::output::duration;

/// Writes each step's trajectory as `step01.yaml` and so on, by the step's number.
pub(crate) fn save_trajectories(plan: &TaskPlan, folder: &Path) -> Result<()> {
    std::fs::create_dir_all(folder)
        .with_context(|| format!("{}: cannot be made", folder.display()))?;
    for (index, step) in plan.steps.iter().enumerate() {
        let file = folder.join(format!("step{:02}.yaml", index + 1));
        step.trajectory.iter().try_for_each(|trajectory| trajectory.save(&file))?;
    }
    Ok(())
}

pub(crate) fn report(plan: &TaskPlan) -> Result<String> {
    let verdict =
        plan.message.as_deref().unwrap_or("every step is proved free, and keeps its constraints");
    let mut text = format!("{}: {verdict}\n  time     {}\n", plan.status, duration(plan.seconds));
    if plan.is_solved() {
        writeln!(text, "  motion   {:.2} s, in {} steps\n", plan.duration(), plan.steps.len())?;
    }
    let names: Vec<_> = plan.steps.iter().map(name).collect();
    let width = names.iter().map(|name| name.chars().count()).max().unwrap_or(0);
    for (index, (step, name)) in plan.steps.iter().zip(names).enumerate() {
        let mut row = format!("{:4}  {name:width$}", index + 1);
        if let Some(trajectory) = &step.trajectory {
            let (rules, all) = (&trajectory.rules, &trajectory.rules.constraints);
            write!(row, "  {:5.2} s", trajectory.duration())?;
            let constraints = all.joints.len() + all.positions.len() + all.orientations.len();
            for (count, kind) in [(rules.lines.len(), "line"), (constraints, "constraint")] {
                if count > 0 {
                    write!(row, ", {count} {kind}{}", if count == 1 { "" } else { "s" })?;
                }
            }
        }
        writeln!(text, "{}", row.trim_end())?;
    }
    Ok(text)
}

fn name(step: &PlannedStep) -> String {
    match (&step.name, &step.attach, &step.detach) {
        (Some(name), ..) => name.clone(),
        (_, Some(grip), _) => format!("attach {} to {}", grip.object, grip.link),
        (_, _, Some(release)) => format!("detach {}", release.object),
        _ => "move".to_owned(),
    }
}
