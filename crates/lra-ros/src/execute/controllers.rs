//! Which `FollowJointTrajectory` server runs a trajectory.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use serde_yaml::Value;

use crate::dds::action::ActionClient;
use crate::dds::{Node, names};
use crate::failure::{Code, Failure};
use crate::threads::{lock, spawn, wait_until};

const KIND: &str = "control_msgs/action/FollowJointTrajectory";
const ACTION: &str = "follow_joint_trajectory";
/// How long a trajectory waits for its controller to be discovered.
const DISCOVERY: Duration = Duration::from_secs(3);

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Listed {
    name: String,
    action: String,
    /// Empty if they are not known.
    joints: Vec<String>,
}

impl Listed {
    pub(crate) fn named(name: &str) -> Result<Self> {
        let action = format!("{}/{ACTION}", names::checked(name)?);
        Ok(Self { name: name.to_owned(), action, joints: Vec::new() })
    }

    /// The trajectory controllers of a `moveit_controllers.yaml`.
    pub(crate) fn load(file: &Path) -> Result<Vec<Self>> {
        let text = lra_planner::model::read_text(file)?;
        let read = || {
            let mut all = Vec::new();
            Self::gather(&serde_yaml::from_str(&text)?, &mut all)?;
            ensure!(!all.is_empty(), "there is no controller of the type FollowJointTrajectory");
            Ok(all)
        };
        read().with_context(|| file.display().to_string())
    }

    /// Files differ in how deep they nest the list.
    fn gather(value: &Value, all: &mut Vec<Self>) -> Result<()> {
        for (name, entry) in value.as_mapping().into_iter().flatten() {
            let (Some(name), Some("FollowJointTrajectory")) =
                (name.as_str(), entry["type"].as_str())
            else {
                Self::gather(entry, all)?;
                continue;
            };
            let joints = serde_yaml::from_value(entry["joints"].clone());
            let joints = joints.with_context(|| format!("the `joints` of `{name}`"))?;
            let action = format!("{name}/{}", entry["action_ns"].as_str().unwrap_or(ACTION));
            let action = names::checked(action.trim_end_matches('/'))?.to_owned();
            all.push(Self { name: name.to_owned(), action, joints });
        }
        Ok(())
    }
}

pub(super) struct Controllers {
    node: Arc<Node>,
    /// If there are none, those in the node's namespace are discovered.
    listed: Vec<Listed>,
    clients: Mutex<BTreeMap<String, Arc<ActionClient>>>,
}

impl Controllers {
    pub(super) fn new(node: Arc<Node>, listed: Vec<Listed>) -> Arc<Self> {
        let controllers = Arc::new(Self { node, listed, clients: Mutex::default() });
        let own = Arc::clone(&controllers);
        // Discovery takes a while, so it is done before there is something to run.
        spawn("controllers", move || {
            loop {
                for controller in own.known() {
                    if let Err(failure) = own.client(&controller) {
                        return log::error!("{}", failure.message);
                    }
                }
                std::thread::sleep(Duration::from_millis(100));
            }
        });
        controllers
    }

    fn known(&self) -> Vec<Listed> {
        if !self.listed.is_empty() {
            return self.listed.clone();
        }
        let (before, after) =
            (format!("{}/", self.node.names.namespace), format!("/{ACTION}/_action/feedback"));
        let mut topics = self.node.published(&format!("{KIND}_FeedbackMessage"));
        topics.sort();
        topics.dedup();
        let names =
            topics.iter().filter_map(|topic| topic.strip_prefix(&before)?.strip_suffix(&after));
        // One in a namespace below ours is another robot's.
        names
            .filter(|name| !name.contains('/'))
            .filter_map(|name| Listed::named(name).ok())
            .collect()
    }

    fn client(&self, controller: &Listed) -> Result<Arc<ActionClient>, Failure> {
        let (action, mut clients) =
            (self.node.names.resolve(&controller.action), lock(&self.clients));
        if !clients.contains_key(&action) {
            let client = ActionClient::new(&self.node, &action, KIND);
            clients.insert(
                action.clone(),
                Arc::new(client.map_err(|error| Code::ControlFailed.because(error))?),
            );
            self.node.announce();
        }
        Ok(Arc::clone(&clients[&action]))
    }

    /// The one controller for all these joints, among those that are `named` if any are.
    pub(super) fn choose(
        &self,
        joints: &[String],
        named: &[String],
    ) -> Result<Arc<ActionClient>, Failure> {
        let suits = |own: &Listed| {
            let is_it =
                |name: &String| name.trim_start_matches('/') == own.name.trim_start_matches('/');
            (named.is_empty() || named.iter().any(is_it))
                && (own.joints.is_empty() || joints.iter().all(|joint| own.joints.contains(joint)))
        };
        let mut ready = Vec::new();
        wait_until(DISCOVERY, || {
            let clients = self
                .known()
                .into_iter()
                .filter(suits)
                .filter_map(|own| Some((self.client(&own).ok()?, own)));
            ready = clients.filter(|own| own.0.has_server()).collect();
            !ready.is_empty()
                && ready.iter().all(|own: &(Arc<ActionClient>, Listed)| own.0.is_ready())
        });
        // The closest fit wins.
        let fewest = ready.iter().map(|own| own.1.joints.len()).min();
        ready.retain(|own| Some(own.1.joints.len()) == fewest);
        let names: Vec<_> = ready.iter().map(|own| own.1.name.as_str()).collect();
        match &ready[..] {
            [(client, _)] if client.is_ready() => Ok(Arc::clone(client)),
            [] | [_] => {
                Err(format!("no one controller is running for the joints {}", joints.join(", ")))
            }
            _ => Err(format!(
                "the controller could be {}; pass --controllers or --controller",
                names.join(" or ")
            )),
        }
        .map_err(|cause| Code::ControlFailed.because(cause))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_trajectory_controllers_are_listed() {
        let text = "
            moveit_controller_manager: simple
            moveit_simple_controller_manager:
              controller_names: [arm, hand]
              arm: {type: FollowJointTrajectory, action_ns: follow, joints: [a, b]}
              hand: {type: GripperCommand, joints: [c]}";
        let mut all = Vec::new();
        Listed::gather(&serde_yaml::from_str(text).unwrap(), &mut all).unwrap();
        let joints = vec!["a".to_owned(), "b".to_owned()];
        assert_eq!(all, [Listed { name: "arm".into(), action: "arm/follow".into(), joints }]);
    }
}
