//! The roadmap that a planner keeps, and which of its verdicts survive a change.

use std::collections::HashMap;
use std::sync::Arc;

use lra_collision::{Body, Checker, SkipReason, Verdict};
use lra_model::{Object, Scene};
use lra_roadmap::{Check, Knowledge, Roadmap};

use crate::error::Error;
use crate::motion::free::to_check;
use crate::problem::{self, Problem};
use crate::workspace::{Setting, Workspace};

#[derive(Clone, Debug)]
pub(crate) struct Memory {
    pub roadmap: Roadmap,
    /// The joints, and the values of the others, that the verdicts are about.
    pub problem: Problem,
    /// The scene that they are about. Culprits are positions in its objects.
    pub scene: Arc<Scene>,
    /// The pairs that were excused then, and that the next query may not excuse.
    pub excuses: Excuses,
    /// The most clearance for whose sake a link may have been called blocked.
    pub clearance: f64,
}

/// What a checker let pass on account of the states that a query began or ended in.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Excuses {
    /// The positions of the objects on which a carried one rests.
    supports: Vec<usize>,
    always_touching: Vec<[Body; 2]>,
}

impl Excuses {
    pub(crate) fn of(checker: &Checker) -> Self {
        let mut excuses = Self::default();
        for skipped in checker.skipped() {
            match (skipped.reason, skipped.bodies[1]) {
                (SkipReason::Resting(_), Body::Object(place)) => excuses.supports.push(place),
                (SkipReason::AlwaysTouching, _) => excuses.always_touching.push(skipped.bodies),
                _ => {}
            }
        }
        excuses
    }

    pub(crate) fn has_resting(&self) -> bool {
        !self.supports.is_empty()
    }
}

impl Memory {
    /// What is in `slot`, with only the verdicts that hold in `workspace`; or a fresh memory.
    pub(crate) fn refresh<'a>(
        slot: &'a mut Option<Self>,
        setting: &Setting,
        workspace: &Workspace,
    ) -> Result<&'a mut Self, Error> {
        let (problem, scene) = (workspace.problem.clone(), Arc::clone(&setting.scene));
        let roadmap = match slot.take().filter(|old| old.problem.variables == problem.variables) {
            Some(mut old) => {
                if old.clearance > workspace.kept_clear {
                    old.roadmap.revise(|_, _, known| {
                        if known == Knowledge::Free { known } else { Knowledge::Unknown }
                    });
                }
                old.revised(setting, workspace)?
            }
            None => Roadmap::new(problem::space(workspace.robot, &problem.variables)?),
        };
        let (excuses, clearance) = (Excuses::of(&workspace.checker), workspace.kept_clear);
        Ok(slot.insert(Self { roadmap, problem, scene, excuses, clearance }))
    }

    fn revised(mut self, setting: &Setting, workspace: &Workspace) -> Result<Roadmap, Error> {
        let (old, new, problem) = (&*self.scene, workspace.scene, workspace.problem);
        let is_held_alike =
            |v: usize| problem.variables.contains(&v) || problem.state[v] == self.problem.state[v];
        let excuses = Excuses::of(&workspace.checker);
        let is_same_robot = (0..problem.state.len()).all(is_held_alike)
            && old.world_from_base == new.world_from_base
            && self.excuses.always_touching == excuses.always_touching;
        let keeps_free = is_same_robot && forbids_no_more(new, old);
        let keeps_blocked = is_same_robot && forbids_no_more(old, new);
        let has_resting = self.excuses.has_resting() || excuses.has_resting();
        let has_same_objects = || std::ptr::eq(old, new) || old.objects == new.objects;
        if keeps_free && keeps_blocked && !has_resting && has_same_objects() {
            return Ok(self.roadmap);
        }

        // Where each old object is now, if it has not changed; and the objects that are not old.
        // One that gave way to a resting object, or does now, has in effect changed.
        let places: HashMap<_, _> =
            new.objects.iter().zip(0..).map(|(o, i)| (&o.name, i)).collect();
        let unchanged = |(before, object): (usize, &Object)| {
            places.get(&object.name).copied().filter(|&i: &u32| {
                !self.excuses.supports.contains(&before)
                    && !excuses.supports.contains(&(i as usize))
                    && new.objects[i as usize] == *object
            })
        };
        let now: Vec<_> = old.objects.iter().enumerate().map(unchanged).collect();
        let mut is_new = vec![true; new.objects.len()];
        now.iter().flatten().for_each(|&place| is_new[place as usize] = false);
        let arrivals: Vec<_> = (0..new.objects.len()).filter(|&place| is_new[place]).collect();
        let mut news = new.clone();
        news.objects = arrivals.iter().map(|&place| new.objects[place].clone()).collect();
        let mut checker = Checker::new(&setting.model, &news, &problem.variables, &problem.state)?;
        checker.ignore_self_collisions();
        let clock = workspace.clock.clone();
        checker.set_interruption(move || clock.may_go_on().is_err());

        self.roadmap.revise(|from, to, knowledge| {
            let if_clear = match knowledge {
                Knowledge::Free if keeps_free => Knowledge::Free,
                Knowledge::Blocked(None) if keeps_blocked => return knowledge,
                Knowledge::Blocked(Some(culprit)) if keeps_blocked => {
                    match now.get(culprit as usize) {
                        Some(&Some(place)) => return Knowledge::Blocked(Some(place)),
                        _ => Knowledge::Unknown,
                    }
                }
                _ => return Knowledge::Unknown,
            };
            let verdict = match workspace.clock.may_go_on() {
                _ if arrivals.is_empty() => Verdict::Free,
                Ok(()) => checker.motion(from, to),
                Err(_) => Verdict::Unknown,
            };
            match to_check(verdict) {
                Check::Free => if_clear,
                Check::Blocked { culprit: Some(culprit), .. } => {
                    let place = arrivals[culprit as usize];
                    let is_sure = !excuses.supports.contains(&place);
                    if is_sure {
                        Knowledge::Blocked(Some(place as u32))
                    } else {
                        Knowledge::Unknown
                    }
                }
                _ => Knowledge::Unknown,
            }
        });
        Ok(self.roadmap)
    }
}

/// Whether, among the same obstacles, every motion that is free in `strict` is free in `lax`.
pub(crate) fn forbids_no_more(lax: &Scene, strict: &Scene) -> bool {
    lax.padding <= strict.padding
        && lax.link_padding.iter().all(|(link, &own)| own <= strict.padding_of(link))
        && lax.attached.iter().all(|held| strict.attached.contains(held))
        && lax.replaces_srdf() == strict.replaces_srdf()
        && lax.forbidden().eq(strict.forbidden())
        && strict.allowed_pairs().all(|(a, b)| lax.allows(a, b))
        && strict.allowed_with_all().all(|name| lax.allowed_with_all().any(|own| own == name))
}
