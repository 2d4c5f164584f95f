//! Groups, named states and collision rules from an SRDF.

use std::collections::{BTreeSet, HashMap};

use super::{
    Group, JointId, LinkId, NamedState, Robot, Semantics, VirtualJoint, VirtualJointKind, spelling,
};
use crate::fields::srdf as ledger;
use crate::xml::Element;
use crate::{Error, Result, limits, words};

pub(super) fn apply(root: Element, mut robot: Robot) -> Result<Robot> {
    if let Some(link) = root.child("link") {
        return Err(link.invalid("this is a URDF, where an SRDF was expected"));
    }
    let links = robot.links().iter().enumerate();
    let mut reader = Reader {
        robot: &robot,
        root,
        links: links.map(|(index, link)| (link.name.as_str(), LinkId::new(index))).collect(),
        members: HashMap::new(),
        unknown: BTreeSet::new(),
        warnings: Vec::new(),
    };
    reader.check_spelling()?;
    let virtual_joint = reader.virtual_joint();
    let disabled_by_default = reader.disabled_by_default();
    let passive = reader.passive_joints();
    let semantics = Semantics {
        groups: reader.groups()?,
        named_states: reader.named_states()?,
        disabled_pairs: reader.disabled_pairs(&disabled_by_default),
        outer_frame: virtual_joint.as_ref().map(|joint| joint.parent_frame.clone()),
        virtual_joint,
        disabled_by_default,
    };
    let Reader { unknown, mut warnings, .. } = reader;
    if !unknown.is_empty() {
        let names = words::list(unknown);
        warnings.push(format!(
            "the SRDF's entries for names that the robot lacks are skipped: {names}"
        ));
    }
    for variable in &mut robot.0.variables {
        variable.is_passive = passive.contains(&variable.joint);
    }
    robot.0.warnings.extend(warnings);
    robot.0.semantics = Some(semantics);
    Ok(robot)
}

struct Reader<'a> {
    robot: &'a Robot,
    root: Element<'a>,
    links: HashMap<&'a str, LinkId>,
    /// The joints of each group met so far; `None` while it is being resolved.
    members: HashMap<&'a str, Option<BTreeSet<JointId>>>,
    unknown: BTreeSet<&'a str>,
    warnings: Vec<String>,
}

impl<'a> Reader<'a> {
    fn known<T>(&mut self, name: &'a str, found: Option<T>) -> Option<T> {
        if found.is_none() {
            self.unknown.insert(name);
        }
        found
    }

    /// Holds the elements that have children to the ledger. Elsewhere a misspelt attribute is a
    /// missing one, which [`required`](Self::required) reports.
    fn check_spelling(&mut self) -> Result<()> {
        let inner = [&ledger::GROUP, &ledger::GROUP_STATE]
            .map(|table| self.root.children(table.name).map(move |element| (element, table)));
        for (element, table) in inner.into_iter().flatten().chain([(self.root, &ledger::ROBOT)]) {
            let warnings = spelling::check_children(element, table)?;
            self.warnings.extend(warnings.iter().map(|warning| format!("in the SRDF, {warning}")));
        }
        Ok(())
    }

    /// As in MoveIt, an entry that lacks an attribute is skipped.
    fn required(&mut self, element: Element<'a>, attribute: &str) -> Option<&'a str> {
        let value = element.attribute(attribute).filter(|value| !value.is_empty());
        if value.is_none() {
            let warning =
                format!("in the SRDF, a <{}> without `{attribute}` is skipped", element.tag());
            if !self.warnings.contains(&warning) {
                self.warnings.push(warning);
            }
        }
        value
    }

    fn link(&mut self, element: Element<'a>, attribute: &str) -> Option<LinkId> {
        let name = self.required(element, attribute)?;
        self.known(name, self.links.get(name).copied())
    }

    fn joint(&mut self, element: Element<'a>) -> Option<JointId> {
        let name = self.required(element, "name")?;
        let joint = self.robot.joint_id(name);
        if self.is_virtual(name) { joint } else { self.known(name, joint) }
    }

    fn is_virtual(&self, name: &str) -> bool {
        self.root.children("virtual_joint").any(|joint| joint.attribute("name") == Some(name))
    }

    /// As in MoveIt, the first that ties the root link to a frame counts.
    fn virtual_joint(&mut self) -> Option<VirtualJoint> {
        let root_link = &self.robot.links()[0].name;
        let mut found = None;
        for element in self.root.children("virtual_joint") {
            let [name, kind, parent_frame, child] = ["name", "type", "parent_frame", "child_link"]
                .map(|attribute| element.attribute(attribute).unwrap_or_default());
            // Gazebo needs a link named `world` above the one that a fixed virtual joint holds.
            if root_link == "world" && child != root_link && kind.eq_ignore_ascii_case("fixed") {
                continue;
            }
            if found.is_some() || child != root_link || parent_frame.is_empty() {
                self.warnings.push(format!(
                    "the SRDF's virtual joint `{name}` is skipped: only the first counts that ties \
                     the root link, `{root_link}`, to a frame"
                ));
                continue;
            }
            let kind = match kind.to_lowercase().as_str() {
                "planar" => VirtualJointKind::Planar,
                "floating" => VirtualJointKind::Floating,
                _ => VirtualJointKind::Fixed,
            };
            let parent_frame = parent_frame.trim_start_matches('/').to_owned();
            found = Some(VirtualJoint { name: name.to_owned(), kind, parent_frame });
        }
        found
    }

    fn passive_joints(&mut self) -> BTreeSet<JointId> {
        self.root.children("passive_joint").filter_map(|element| self.joint(element)).collect()
    }

    fn disabled_by_default(&mut self) -> BTreeSet<LinkId> {
        let rules = self.root.children("disable_default_collisions");
        rules.filter_map(|rule| self.link(rule, "link")).collect()
    }

    fn groups(&mut self) -> Result<Vec<Group>> {
        let mut groups: Vec<Group> = Vec::new();
        for element in self.root.children("group") {
            let Some(name) = self.required(element, "name") else { continue };
            if groups.iter().any(|group| group.name == name) {
                self.warnings
                    .push(format!("the SRDF defines group `{name}` twice; the first counts"));
                continue;
            }
            let joints = self.joints_of(element, 0)?;
            let variables = self.robot.variables().iter().enumerate();
            let variables = variables.filter(|(_, variable)| joints.contains(&variable.joint));
            groups.push(Group {
                name: name.to_owned(),
                variables: variables.map(|(index, _)| index).collect(),
                tip: self.tip(name, &joints),
            });
        }
        Ok(groups)
    }

    fn joints_of(&mut self, group: Element<'a>, depth: usize) -> Result<BTreeSet<JointId>> {
        let name = group.required("name")?;
        match self.members.get(name) {
            Some(Some(joints)) => return Ok(joints.clone()),
            Some(None) => return Err(group.invalid(format!("group `{name}` contains itself"))),
            None if depth > limits::NESTING => {
                return Err(group.place(Error::too_large("levels of subgroups", limits::NESTING)));
            }
            None => self.members.insert(name, None),
        };
        let mut joints = BTreeSet::new();
        for member in group.elements() {
            match member.tag() {
                "joint" => joints.extend(self.joint(member)),
                "link" => joints
                    .extend(self.link(member, "name").and_then(|link| self.upward(link).next())),
                "chain" => {
                    let ends = (self.link(member, "base_link"), self.link(member, "tip_link"));
                    if let (Some(base), Some(tip)) = ends {
                        let [base, tip] =
                            [base, tip].map(|end| self.upward(end).collect::<BTreeSet<_>>());
                        joints.extend(base.symmetric_difference(&tip));
                    }
                }
                "group" => {
                    let Some(inner) = self.required(member, "name") else { continue };
                    let found =
                        self.root.children("group").find(|g| g.attribute("name") == Some(inner));
                    if let Some(inner) = self.known(inner, found) {
                        joints.extend(self.joints_of(inner, depth + 1)?);
                    }
                }
                _ => {}
            }
        }
        self.members.insert(name, Some(joints.clone()));
        Ok(joints)
    }

    /// The joints from a link up to the root.
    fn upward(&self, link: LinkId) -> impl Iterator<Item = JointId> + use<'a> {
        let robot = self.robot;
        let carrier = move |link: LinkId| robot.links()[link.index()].parent_joint;
        std::iter::successors(carrier(link), move |joint| {
            carrier(robot.joints()[joint.index()].parent)
        })
    }

    /// The group's last link if it does not branch, or else the link of its only end effector.
    fn tip(&self, name: &str, joints: &BTreeSet<JointId>) -> Option<LinkId> {
        let child = |joint: &JointId| self.robot.joints()[joint.index()].child;
        let last = child(joints.last()?);
        let mounts: BTreeSet<LinkId> = (self.root.children("end_effector"))
            .filter(|effector| effector.attribute("group") != Some(name))
            .filter_map(|effector| {
                let link = *self.links.get(effector.attribute("parent_link")?)?;
                let is_ours = effector.attribute("parent_group") == Some(name);
                (is_ours || joints.iter().any(|joint| child(joint) == link)).then_some(link)
            })
            .collect();
        let is_chain = joints.is_subset(&self.upward(last).collect());
        match mounts.first() {
            Some(&mount) if mounts.len() == 1 && (!is_chain || mount > last) => Some(mount),
            _ => is_chain.then_some(last),
        }
    }

    fn named_states(&mut self) -> Result<Vec<NamedState>> {
        let mut states = Vec::new();
        for element in self.root.children("group_state") {
            let (Some(name), Some(group)) =
                (self.required(element, "name"), self.required(element, "group"))
            else {
                continue;
            };
            if self.known(group, self.members.get(group).map(|_| ())).is_none() {
                continue;
            }
            let mut values = Vec::new();
            for joint in element.children("joint") {
                let id = self.joint(joint);
                let (Some(joint_name), Some(text)) =
                    (joint.attribute("name"), self.required(joint, "value"))
                else {
                    continue;
                };
                if let Some(variable) = self.robot.variable_index(joint_name) {
                    let [value] = joint.required_numbers("value")?;
                    values.push((variable, value));
                } else if id.map_or(self.is_virtual(joint_name), |id| {
                    self.robot.joints()[id.index()].drive.is_none()
                }) && is_displacement(text)
                {
                    self.warnings.push(format!(
                        "the SRDF's state `{name}` does not move `{joint_name}`: only a scene places the robot"
                    ));
                }
            }
            states.push(NamedState { name: name.to_owned(), group: group.to_owned(), values });
        }
        Ok(states)
    }

    /// The three kinds of rule apply in a fixed order, whatever their order in the file.
    fn disabled_pairs(&mut self, by_default: &BTreeSet<LinkId>) -> BTreeSet<(LinkId, LinkId)> {
        let ordered = |a: LinkId, b: LinkId| (a.min(b), a.max(b));
        let mut pairs = BTreeSet::new();
        for &link in by_default {
            pairs.extend(self.links.values().map(|&other| ordered(link, other)));
        }
        for (tag, disable) in [("enable_collisions", false), ("disable_collisions", true)] {
            for rule in self.root.children(tag) {
                match (self.link(rule, "link1"), self.link(rule, "link2")) {
                    (Some(a), Some(b)) if disable => pairs.insert(ordered(a, b)),
                    (Some(a), Some(b)) => pairs.remove(&ordered(a, b)),
                    _ => false,
                };
            }
        }
        pairs
    }
}

/// Whether the values of a planar joint (x, y, angle) or a floating one (x, y, z and a quaternion)
/// take it from its origin.
fn is_displacement(values: &str) -> bool {
    let values: Vec<_> = values.split_whitespace().take(6).collect();
    values.len() > 1 && values.iter().any(|value| value.parse() != Ok(0.0))
}
