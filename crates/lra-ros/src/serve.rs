//! Every name that `move_group` goes by, and what answers to it.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::Duration;

use anyhow::Result;
use lra_planner::model::MessageKind;
use serde::de::DeserializeOwned;

use crate::answer::Answerer;
use crate::dds::service::Reply;
use crate::dds::{Delivery, Node, Writer};
use crate::execute::Executor;
use crate::failure::{Coded, Failure};
use crate::msg;
use crate::threads::{lock, spawn};
use crate::world::World;

const STRING: &str = "std_msgs/msg/String";
/// How often the scene is published for RViz.
const MONITOR_PERIOD: Duration = Duration::from_millis(250);
/// How long another node has to show that it publishes the robot's description.
const DISCOVERY: Duration = Duration::from_secs(2);

/// The joints, tf and the point clouds.
pub(crate) fn sensors(node: &Node, world: &Arc<World>, clouds: Vec<String>) -> Result<()> {
    let own = Arc::clone(world);
    node.subscribe("joint_states", "sensor_msgs/msg/JointState", Delivery::BestEffort(64))?.listen(
        move |state: Result<msg::JointState, String>| lock(&own.joints).note(own.robot(), &state?),
    );
    for (name, delivery) in
        [("/tf", Delivery::BestEffort(256)), ("/tf_static", Delivery::Latched(256))]
    {
        let (own, is_static) = (Arc::clone(world), name == "/tf_static");
        let topic = node.subscribe(name, "tf2_msgs/msg/TFMessage", delivery)?;
        topic.listen(move |all: Result<Vec<msg::TransformStamped>, String>| {
            all?.iter().try_for_each(|transform| lock(&own.tf).note(transform, is_static))
        });
    }
    for name in clouds {
        let own = Arc::clone(world);
        let topic =
            node.subscribe(&name, "sensor_msgs/msg/PointCloud2", Delivery::BestEffort(1))?;
        topic.listen(move |cloud: Result<msg::PointCloud2, String>| {
            cloud
                .and_then(|cloud| own.note_cloud(&name, &cloud))
                .inspect_err(|cause| own.doubt(cause))
        });
    }
    Ok(())
}

/// The services that read and change the scene, and the topic that shows it.
pub(crate) fn scene(node: &Node, answerer: &Arc<Answerer>) -> Result<()> {
    let own = Arc::clone(answerer);
    node.serve(
        "get_planning_scene",
        "moveit_msgs/srv/GetPlanningScene",
        move |components: u32| {
            own.inbox.settle();
            own.world
                .report(components)
                .unwrap_or_else(|failure| refused("get_planning_scene", failure))
        },
    )?;
    let (own, world) = (Arc::clone(answerer), Arc::clone(&answerer.world));
    node.serve_noting(
        "apply_planning_scene",
        "moveit_msgs/srv/ApplyPlanningScene",
        move |cause| world.doubt(cause),
        move |scene: msg::PlanningScene| {
            own.inbox.settle();
            let applied = own.world.apply(MessageKind::PlanningScene, &scene);
            if let Err(cause) = &applied {
                log::error!("apply_planning_scene: the scene is left as it was: {cause}");
                own.world.doubt(cause);
            }
            applied.is_ok()
        },
    )?;
    let own = Arc::clone(answerer);
    node.serve("clear_octomap", "std_srvs/srv/Empty", move |(): ()| {
        own.inbox.settle();
        own.world.clear_sensed();
        msg::Empty::default()
    })?;
    let topic = node.advertise(
        "monitored_planning_scene",
        "moveit_msgs/msg/PlanningScene",
        Delivery::Reliable(4),
    )?;
    let world = Arc::clone(&answerer.world);
    spawn("monitor", move || monitor(&world, &topic));
    Ok(())
}

/// Publishes the whole scene when it changes or has a new reader, and the joints when they move.
fn monitor(world: &World, topic: &Writer) {
    let (mut shown, mut joints) = (None, msg::JointState::default());
    loop {
        std::thread::sleep(MONITOR_PERIOD);
        // By a period after we have found a reader, it has found us.
        let Some(reader) = topic.newest_reader().filter(|own| own.elapsed() > MONITOR_PERIOD)
        else {
            continue;
        };
        let now = Some((reader, world.version()));
        if now != shown {
            world.report(0).iter().for_each(|scene| topic.publish(scene));
            shown = now;
        } else if let Ok(state) = world.view().map(|view| view.robot_state())
            && state.joint_state != joints
        {
            joints = state.joint_state.clone();
            let robot_state =
                msg::RobotState { attached_collision_objects: Vec::new(), is_diff: true, ..state };
            topic.publish(&msg::PlanningScene { robot_state, is_diff: true, ..Default::default() });
        }
    }
}

pub(crate) fn planning(node: &Node, answerer: &Arc<Answerer>) -> Result<()> {
    coded(node, answerer, ["plan_kinematic_path", "GetMotionPlan"], Answerer::motion_plan)?;
    coded(
        node,
        answerer,
        ["compute_cartesian_path", "GetCartesianPath"],
        Answerer::cartesian_path,
    )?;
    coded(node, answerer, ["compute_fk", "GetPositionFK"], Answerer::forward)?;
    coded(node, answerer, ["compute_ik", "GetPositionIK"], Answerer::inverse)?;
    let own = Arc::clone(answerer);
    node.serve("check_state_validity", "moveit_msgs/srv/GetStateValidity", move |request| {
        own.validity(request).unwrap_or_else(|failure| refused("check_state_validity", failure))
    })?;

    // RViz's panel waits for these for ever. There is one planner, with nothing to set.
    node.serve("query_planner_interface", "moveit_msgs/srv/QueryPlannerInterfaces", |(): ()| {
        let planner_ids = vec!["LRA".to_owned(), "LIN".to_owned()];
        vec![msg::PlannerInterfaceDescription {
            name: "LRA".into(),
            pipeline_id: "lra".into(),
            planner_ids,
        }]
    })?;
    node.serve(
        "get_planner_params",
        "moveit_msgs/srv/GetPlannerParams",
        |_: msg::GetPlannerParamsRequest| msg::PlannerParams::default(),
    )?;
    node.serve(
        "set_planner_params",
        "moveit_msgs/srv/SetPlannerParams",
        |request: msg::SetPlannerParamsRequest| {
            request
                .params
                .keys
                .iter()
                .for_each(|key| log::warn!("set_planner_params: `{key}` is passed over"));
            msg::Empty::default()
        },
    )
}

fn coded<Q: DeserializeOwned + 'static, R: Reply + Coded>(
    node: &Node,
    answerer: &Arc<Answerer>,
    [name, kind]: [&'static str; 2],
    answer: fn(&Answerer, Q) -> Result<R, Failure>,
) -> Result<()> {
    let own = Arc::clone(answerer);
    node.serve(name, &format!("moveit_msgs/srv/{kind}"), move |request| {
        R::or_failed(name, answer(&own, request))
    })
}

/// For a reply that has no place for an error code.
fn refused<R: Reply>(call: &str, failure: Failure) -> R {
    R::refusal(&failure.logged(call).message)
}

pub(crate) fn execution(node: &Node, executor: &Arc<Executor>) -> Result<()> {
    let own = Arc::clone(executor);
    let events = node.subscribe("trajectory_execution_event", STRING, Delivery::Reliable(16))?;
    events.listen(move |event: Result<String, String>| {
        if event? != "stop" {
            return Err("the only event is `stop`".to_owned());
        }
        own.stop();
        Ok(())
    });
    let own = Arc::clone(executor);
    node.serve_action(
        "execute_trajectory",
        "moveit_msgs/action/ExecuteTrajectory",
        move |goal, running| own.execute(goal, running),
    )?;
    let own = Arc::clone(executor);
    node.serve_action("move_action", "moveit_msgs/action/MoveGroup", move |goal, running| {
        own.move_group(goal, running)
    })
}

/// Offers the URDF and the SRDF as parameters, and on their topics unless another node does.
pub(crate) fn description(node: &Arc<Node>, texts: BTreeMap<String, String>) -> Result<()> {
    node.serve_parameters(texts.clone())?;
    let node = Arc::clone(node);
    spawn("description", move || {
        std::thread::sleep(DISCOVERY);
        let (taken, mut topics) = (node.published(STRING), Vec::new());
        for (name, text) in texts.iter().filter(|own| !taken.contains(&node.names.resolve(own.0))) {
            match node.advertise(name, STRING, Delivery::Latched(1)) {
                Ok(topic) => {
                    topic.publish(text);
                    topics.push(topic);
                }
                Err(error) => log::error!("{error:#}"),
            }
        }
        node.announce();
        // Late readers are served for as long as the writers live.
        std::mem::forget(topics);
    });
    Ok(())
}
