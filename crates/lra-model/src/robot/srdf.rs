//! Groups, named states and collision rules from an SRDF.

use std::collections::{BTreeSet, HashMap};

use super::{Group, JointId, LinkId, NamedState, Robot, Semantics, VirtualJoint, VirtualJointKind};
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
    let virtual_joint = reader.virtual_joint();
    let disabled_by_default = reader.disabled_by_default()?;
    let passive = reader.passive_joints()?;
    let semantics = Semantics {
        groups: reader.groups()?,
        named_states: reader.named_states()?,
        disabled_pairs: reader.disabled_pairs(&disabled_by_default)?,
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

    fn link(&mut self, element: Element<'a>, attribute: &str) -> Result<Option<LinkId>> {
        let name = element.required(attribute)?;
        Ok(self.known(name, self.links.get(name).copied()))
    }

    fn joint(&mut self, element: Element<'a>) -> Result<Option<JointId>> {
        let name = element.required("name")?;
        if self.root.children("virtual_joint").any(|joint| joint.attribute("name") == Some(name)) {
            return Ok(None);
        }
        Ok(self.known(name, self.robot.joint_id(name)))
    }

    /// As in MoveIt, the first that ties the root link to a frame counts.
    fn virtual_joint(&mut self) -> Option<VirtualJoint> {
        let root_link = &self.robot.links()[0].name;
        let mut found = None;
        for element in self.root.children("virtual_joint") {
            let [name, kind, parent_frame, child] = ["name", "type", "parent_frame", "child_link"]
                .map(|attribute| element.attribute(attribute).unwrap_or_default());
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

    fn passive_joints(&mut self) -> Result<BTreeSet<JointId>> {
        let elements = self.root.children("passive_joint");
        elements.filter_map(|element| self.joint(element).transpose()).collect()
    }

    fn disabled_by_default(&mut self) -> Result<BTreeSet<LinkId>> {
        let rules = self.root.children("disable_default_collisions");
        rules.filter_map(|rule| self.link(rule, "link").transpose()).collect()
    }

    fn groups(&mut self) -> Result<Vec<Group>> {
        let mut groups: Vec<Group> = Vec::new();
        for element in self.root.children("group") {
            let name = element.required("name")?;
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
                "joint" => joints.extend(self.joint(member)?),
                "link" => joints
                    .extend(self.link(member, "name")?.and_then(|link| self.upward(link).next())),
                "chain" => {
                    let ends = (self.link(member, "base_link")?, self.link(member, "tip_link")?);
                    if let (Some(base), Some(tip)) = ends {
                        let [base, tip] =
                            [base, tip].map(|end| self.upward(end).collect::<BTreeSet<_>>());
                        joints.extend(base.symmetric_difference(&tip));
                    }
                }
                "group" => {
                    let inner = member.required("name")?;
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
            let (name, group) = (element.required("name")?, element.required("group")?);
            if self.known(group, self.members.get(group).map(|_| ())).is_none() {
                continue;
            }
            let mut values = Vec::new();
            for joint in element.children("joint") {
                self.joint(joint)?;
                if let Some(variable) = self.robot.variable_index(joint.required("name")?) {
                    let [value] = joint.required_numbers("value")?;
                    values.push((variable, value));
                }
            }
            states.push(NamedState { name: name.to_owned(), group: group.to_owned(), values });
        }
        Ok(states)
    }

    /// The three kinds of rule apply in a fixed order, whatever their order in the file.
    fn disabled_pairs(
        &mut self,
        by_default: &BTreeSet<LinkId>,
    ) -> Result<BTreeSet<(LinkId, LinkId)>> {
        let ordered = |a: LinkId, b: LinkId| (a.min(b), a.max(b));
        let mut pairs = BTreeSet::new();
        for &link in by_default {
            pairs.extend(self.links.values().map(|&other| ordered(link, other)));
        }
        for (tag, disable) in [("enable_collisions", false), ("disable_collisions", true)] {
            for rule in self.root.children(tag) {
                match (self.link(rule, "link1")?, self.link(rule, "link2")?) {
                    (Some(a), Some(b)) if disable => pairs.insert(ordered(a, b)),
                    (Some(a), Some(b)) => pairs.remove(&ordered(a, b)),
                    _ => false,
                };
            }
        }
        Ok(pairs)
    }
}
