//! Finds a robot's arms, and the grippers on them.

use lra_model::{Joint, LinkId, Robot};

/// A run of joints is an arm if it has this many, or if the robot has no longer one.
const ARM: usize = 3;
/// A gripper has no run of more joints than this.
const FINGER: usize = 5;
/// Nor does it reach farther than this share of its arm's length.
const HAND: f64 = 0.5;
/// Words that mark a joint at the end of an arm as a gripper's.
const GRIPPER_WORDS: [&str; 6] = ["gripper", "finger", "jaw", "knuckle", "thumb", "claw"];
/// Endings of the names of links that poses are given for, the likeliest first.
const TIP_WORDS: [&str; 6] = ["tcp", "tool0", "tool_frame", "ee_link", "flange", "end_effector"];

/// A chain from one link to another.
#[derive(Clone, Debug)]
pub(super) struct Limb {
    pub name: String,
    pub base: String,
    pub tip: String,
    /// Positions in the robot's variables.
    pub variables: Vec<usize>,
    pub gripper: Option<Gripper>,
}

#[derive(Clone, Debug)]
pub(super) struct Gripper {
    pub name: String,
    pub joints: Vec<String>,
    /// The links beyond the arm's last joint.
    pub links: Vec<LinkId>,
}

pub(super) fn find(robot: &Robot) -> Vec<Limb> {
    let tree = Tree(robot);
    let runs: Vec<_> = tree.runs().into_iter().map(|run| tree.without_fingers(run)).collect();
    let shortest = runs.iter().map(Vec::len).max().unwrap_or(0).min(ARM);
    let mut arms: Vec<(Vec<&Joint>, Vec<&Joint>)> = Vec::new();
    for run in runs.into_iter().filter(|run| run.len() >= shortest) {
        if !arms.iter().any(|(_, gripper)| gripper.contains(&run[0])) {
            let gripper = tree.gripper(&run);
            arms.push((run, gripper));
        }
    }
    let (mut limbs, mut taken) = (Vec::new(), Vec::new());
    let mut unique = |name: String| {
        let numbered = (2..).map(|number| format!("{name}_{number}"));
        let free = std::iter::once(name.clone()).chain(numbered).find(|own| !taken.contains(own));
        taken.extend(free.clone());
        free.unwrap_or_default()
    };
    for (run, gripper) in &arms {
        let name = unique(if arms.len() == 1 { "arm".to_owned() } else { name_of(robot, run) });
        let own = if name.contains("arm") {
            name.replace("arm", "gripper")
        } else {
            format!("{name}_gripper")
        };
        let wrist = run[run.len() - 1].child;
        let [base, tip] = [run[0].parent, tree.tip(wrist, gripper)]
            .map(|link| robot.links()[link.index()].name.clone());
        let links = tree.below(wrist).map(|joint| joint.child).chain([wrist]).collect();
        let joints: Vec<_> = gripper.iter().map(|joint| joint.name.clone()).collect();
        let gripper = (!joints.is_empty()).then(|| Gripper { name: unique(own), joints, links });
        let variables = run.iter().filter_map(|joint| Some(joint.drive?.variable)).collect();
        limbs.push(Limb { name, base, tip, variables, gripper });
    }
    limbs
}

/// The words that the names of a run's joints share, and what kind of limb it is if they do not say.
fn name_of(robot: &Robot, run: &[&Joint]) -> String {
    let words = |joint: &Joint| -> Vec<String> {
        let words = joint.name.split(|own: char| !own.is_alphanumeric());
        words.filter(|word| !["", "joint"].contains(word)).map(str::to_owned).collect()
    };
    let mut shared = words(run[0]);
    shared.retain(|word| run.iter().all(|joint| words(joint).contains(word)));
    let names =
        || run.iter().flat_map(|joint| [&joint.name, &robot.links()[joint.child.index()].name]);
    let mentions = |word: &str| names().any(|name| name.to_lowercase().contains(word));
    let kinds = [
        ("leg", ["leg", "knee", "hip"]),
        ("head", ["head", "neck", "eye"]),
        ("torso", ["torso", "waist", "spine"]),
    ];
    let is_arm = ["arm", "shoulder", "elbow", "wrist"].into_iter().any(mentions);
    let kind = kinds.into_iter().find(|kind| !is_arm && kind.1.into_iter().any(mentions));
    let kind = kind.map_or("arm", |kind| kind.0);
    if !shared.iter().any(|word| word.to_lowercase().contains(kind)) {
        shared.push(kind.to_owned());
    }
    shared.join("_")
}

fn is_named_as_gripper(joint: &Joint) -> bool {
    GRIPPER_WORDS.iter().any(|word| joint.name.to_lowercase().contains(word))
}

#[derive(Clone, Copy)]
struct Tree<'a>(&'a Robot);

impl<'a> Tree<'a> {
    /// The joints from a link up to the root.
    fn above(self, link: LinkId) -> impl Iterator<Item = &'a Joint> {
        let carrier = move |link: LinkId| {
            Some(&self.0.joints()[self.0.links()[link.index()].parent_joint?.index()])
        };
        std::iter::successors(carrier(link), move |joint| carrier(joint.parent))
    }

    /// The joints that a link carries, directly or not. Links are listed depth first.
    fn below(self, link: LinkId) -> impl Iterator<Item = &'a Joint> {
        self.0.joints()[link.index()..].iter().take_while(move |joint| joint.parent >= link)
    }

    /// Whether a joint moves and mimics no other.
    fn is_free(self, joint: &Joint) -> bool {
        joint.drive.is_some_and(|drive| self.0.variables()[drive.variable].name == joint.name)
    }

    /// The free joints, in runs without a branch, parents first.
    fn runs(self) -> Vec<Vec<&'a Joint>> {
        let free: Vec<_> = self.0.joints().iter().filter(|joint| self.is_free(joint)).collect();
        let parent = |joint: &Joint| {
            self.above(joint.parent).find(|own| self.is_free(own)).map(|own| own.child)
        };
        let parents: Vec<_> = free.iter().map(|joint| parent(joint)).collect();
        let mut runs: Vec<Vec<_>> = Vec::new();
        for (&joint, parent) in free.iter().zip(&parents) {
            let is_only =
                parent.is_some() && parents.iter().filter(|own| *own == parent).count() == 1;
            match runs.last_mut() {
                // An only child comes right after its parent.
                Some(run) if is_only => run.push(joint),
                _ => runs.push(vec![joint]),
            }
        }
        runs
    }

    /// A run without the joints at its end that are named as a gripper's, or mimicked by a twin.
    fn without_fingers(self, mut run: Vec<&'a Joint>) -> Vec<&'a Joint> {
        let is_finger = |joint: &Joint| {
            let variable = |joint: &Joint| joint.drive.map(|drive| drive.variable);
            let is_twin = |other: &Joint| {
                other.parent == joint.parent
                    && other.child != joint.child
                    && variable(other) == variable(joint)
            };
            is_named_as_gripper(joint) || self.0.joints().iter().any(is_twin)
        };
        if let Some(last) = run.iter().rposition(|joint| !is_finger(joint)) {
            run.truncate(last + 1);
        }
        run
    }

    /// The moving joints beyond an arm, if they are named as a hand's, or few and near enough to be one.
    fn gripper(self, arm: &[&Joint]) -> Vec<&'a Joint> {
        let (base, wrist) = (arm[0].parent, arm[arm.len() - 1].child);
        let between =
            |from: LinkId, to: LinkId| self.above(to).take_while(move |joint| joint.child != from);
        let length = |from: LinkId, to: LinkId| -> f64 {
            between(from, to).map(|joint| joint.parent_from_joint.translation.vector.norm()).sum()
        };
        let joints: Vec<_> = self.below(wrist).filter(|joint| joint.drive.is_some()).collect();
        let is_near = |joint: &&Joint| {
            is_named_as_gripper(joint)
                || joint.name.to_lowercase().contains("hand")
                || between(wrist, joint.child).filter(|own| self.is_free(own)).count() <= FINGER
                    && length(wrist, joint.child) <= HAND * length(base, wrist)
        };
        if joints.iter().all(is_near) { joints } else { Vec::new() }
    }

    /// Among the links that are fixed to `wrist`: one that is named as a tool's frame, or else the
    /// last that carries the whole gripper, or else the last before they branch.
    fn tip(self, wrist: LinkId, gripper: &[&Joint]) -> LinkId {
        let is_fixed = |&link: &LinkId| {
            self.above(link)
                .take_while(|joint| joint.child != wrist)
                .all(|joint| joint.drive.is_none())
        };
        let fixed: Vec<_> = self.below(wrist).map(|joint| joint.child).filter(is_fixed).collect();
        let named = TIP_WORDS.iter().find_map(|word| {
            fixed
                .iter()
                .find(|link| self.0.links()[link.index()].name.to_lowercase().ends_with(word))
        });
        let carries =
            |link: LinkId, other: LinkId| self.above(other).any(|joint| joint.child == link);
        let is_trunk = |&&link: &&LinkId| match gripper {
            [] => self
                .below(wrist)
                .all(|joint| carries(link, joint.child) || carries(joint.child, link)),
            _ => gripper.iter().all(|joint| carries(link, joint.child)),
        };
        *named.or_else(|| fixed.iter().rfind(is_trunk)).unwrap_or(&wrist)
    }
}
