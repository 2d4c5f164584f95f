//! Random robots and thin obstacles, at every SIMD level and effort.

use std::sync::Arc;

use fastrand::Rng;
use lra_collision::{Checker, CollisionModel, Effort, SimdLevel, TOLERANCE, Verdict};
use lra_model::{AttachedObject, Mesh, Object, PointCloud, Pose, Robot, Scene, Shape};
use nalgebra::{Point3, UnitQuaternion, Vector3};

use crate::random::{self, Motion};
use crate::reference::Reference;

/// Set `LRA_SEEDS` for a longer run.
pub(crate) fn seeds() -> impl Iterator<Item = (u64, Rng)> {
    let count = std::env::var("LRA_SEEDS").map_or(30, |count| count.parse().unwrap());
    (0..count).map(|seed| (seed, Rng::with_seed(seed)))
}

fn checker(model: &Arc<CollisionModel>, scene: &Scene, motion: &Motion) -> Checker {
    let all: Vec<_> = (0..motion.controls[0].len()).collect();
    Checker::new(model, scene, &all, &motion.controls[0]).unwrap()
}

/// The verdict at each level, with full effort and then with quick.
fn verdicts(checker: &mut Checker, motion: &Motion) -> Vec<[Verdict; 2]> {
    let [from, corner, to] = &motion.controls;
    let at_level = |level| {
        checker.set_simd_level(level);
        [Effort::Full, Effort::Quick].map(|effort| match motion.is_curved {
            true => checker.onward_curve([from, corner, to], effort),
            false => checker.onward(from, to, effort),
        })
    };
    SimdLevel::available().into_iter().map(at_level).collect()
}

pub(crate) fn link_names(robot: &Robot) -> Vec<String> {
    robot.links().iter().map(|link| link.name.clone()).collect()
}

/// The corners of a link's first shape, in the root's frame.
pub(crate) fn corners(robot: &Robot, link: usize, state: &[f64]) -> [Point3<f64>; 8] {
    let geometry = &robot.links()[link].collisions[0];
    let Shape::Box { size } = geometry.shape else { unreachable!() };
    let pose = robot.link_poses(state).unwrap()[link] * geometry.pose;
    std::array::from_fn(|i| {
        pose * Point3::from(Vector3::from_fn(|k, _| size[k] * ((i >> k & 1) as f64 - 0.5)))
    })
}

pub(crate) fn moving_link(rng: &mut Rng, robot: &Robot) -> usize {
    let joints: Vec<_> = robot.joints().iter().filter(|joint| joint.drive.is_some()).collect();
    joints[rng.usize(..joints.len())].child.index()
}

#[test]
fn verdicts_agree_with_dense_sampling() {
    let (mut free, mut blocked) = (0, 0);
    for (seed, mut rng) in seeds() {
        let model = random::robot(&mut rng, false);
        let (robot, mut scene) = (model.robot(), Scene::default());
        scene.padding = if seed % 3 == 0 { 0.02 } else { 0.0 };
        for (index, name) in link_names(robot).into_iter().enumerate().filter(|_| seed % 2 == 1) {
            scene.link_padding.insert(name, 0.015 * (index % 3) as f64);
        }
        scene.world_from_base = random::pose(&mut rng, if seed % 4 == 0 { 1000.0 } else { 1.0 });
        for index in 0..5 {
            let pose = scene.world_from_base * random::pose(&mut rng, 0.7);
            scene.objects.push(Object::new(index.to_string(), random::shape(&mut rng), pose));
        }
        let held = Object::new("held", random::shape(&mut rng), random::pose(&mut rng, 0.1));
        let link = robot.links()[moving_link(&mut rng, robot)].name.clone();
        scene.attached.push(AttachedObject::new(held, link, link_names(robot)));
        let reference = Reference { model: &model, scene: &scene };
        let pairs = reference.pairs();

        for _ in 0..8 {
            let motion = Motion::new(&mut rng, robot);
            let (mut checker, start) = (checker(&model, &scene, &motion), motion.at(0.0));
            let clearance = reference.clearance(&pairs, &start);
            if let Some(contact) = checker.state(&start).contact() {
                assert!(reference.clearance(&[contact.bodies], &start) < 5e-5, "seed {seed}");
                continue;
            }
            assert!(clearance > 0.0, "seed {seed}");
            let verdicts = verdicts(&mut checker, &motion);
            for verdict in verdicts.as_flattened() {
                if let Verdict::Blocked(contact) = verdict {
                    let clearance = reference.clearance(&[contact.bodies], &motion.at(contact.at));
                    assert!(clearance < 1.5 * TOLERANCE, "seed {seed}: blocked at {clearance} m");
                }
            }
            assert!(
                verdicts
                    .iter()
                    .all(|[full, _]| matches!(full, Verdict::Free | Verdict::Blocked(_)))
            );
            if verdicts.as_flattened().contains(&Verdict::Free) {
                let at =
                    |step: u32| reference.clearance(&pairs, &motion.at(f64::from(step) / 100.0));
                assert!(
                    (0..=100).all(|step| at(step) > 0.0),
                    "seed {seed}: a blocked motion is free"
                );
                free += 1;
            } else {
                blocked += 1;
            }
        }
    }
    assert!(free >= 20 && blocked >= 10, "{free} free and {blocked} blocked prove too little");
}

/// A shape that reaches just to the origin of its frame, from above.
fn needle(rng: &mut Rng) -> (Shape, Pose) {
    let lifted = |height: f64| Pose::translation(0.0, 0.0, height);
    match rng.u8(..6) {
        0 => (Shape::Sphere { radius: 1e-6 }, lifted(1e-6)),
        1 => (Shape::Box { size: [0.05, 0.05, 1e-6].into() }, lifted(5e-7)),
        2 => (Shape::Cylinder { radius: 1e-5, length: 0.1 }, lifted(0.05)),
        3 => (Shape::Plane, lifted(0.0)),
        4 => (
            Shape::Points(Arc::new(PointCloud::new(vec![Point3::origin()], 1e-6).unwrap())),
            lifted(1e-6),
        ),
        _ => {
            let corners =
                [[-0.01, -0.01, 0.0], [0.3, 0.0, 0.0], [0.0, 0.01, 0.0]].map(Point3::from);
            (
                Shape::Mesh(Arc::new(Mesh::new(corners.to_vec(), vec![[0, 1, 2]]).unwrap())),
                lifted(0.0),
            )
        }
    }
}

/// No sampling finds these: a corner, at the very end of its swing, dips 0.1 µm into an obstacle.
#[test]
fn a_graze_is_never_free_and_a_near_miss_is() {
    for (seed, mut rng) in seeds() {
        let model = random::robot(&mut rng, true);
        let robot = model.robot();
        for _ in 0..6 {
            let (motion, link) = (Motion::new(&mut rng, robot), moving_link(&mut rng, robot));
            let up = random::vector(&mut rng, 1.0).normalize();
            let all = (0..=2000)
                .flat_map(|step| corners(robot, link, &motion.at(f64::from(step) / 2000.0)));
            let top = all.max_by(|a, b| a.coords.dot(&up).total_cmp(&b.coords.dot(&up))).unwrap();
            let turn = UnitQuaternion::rotation_between(&Vector3::z(), &up).unwrap();
            let (shape, lift) = needle(&mut rng);
            let scene_at = |height: f64| {
                let (mut scene, pose) =
                    (Scene::default(), Pose::from_parts((top + up * height).into(), turn));
                scene.objects.push(Object::new("needle", shape.clone(), pose * lift));
                // Only the box is known to stay below the needle.
                let others =
                    link_names(robot).into_iter().enumerate().filter(|other| other.0 != link);
                others.for_each(|(_, name)| scene.allow_all(name));
                scene
            };
            let grazed = verdicts(&mut checker(&model, &scene_at(-1e-7), &motion), &motion);
            assert!(!grazed.as_flattened().contains(&Verdict::Free), "seed {seed}: {grazed:?}");
            if robot.links()[link].collisions.len() == 1 {
                let missed = verdicts(&mut checker(&model, &scene_at(1e-3), &motion), &motion);
                assert!(missed.iter().all(|[full, _]| full.is_free()), "seed {seed}: {missed:?}");
            }
        }
    }
}

/// One link carries a speck, which a corner of another link passes through for an instant.
#[test]
fn a_fleeting_self_contact_is_never_free() {
    let mut tried = 0;
    for (seed, mut rng) in seeds() {
        let model = random::robot(&mut rng, true);
        let robot = model.robot();
        for _ in 0..6 {
            let [carrier, link] = [(); 2].map(|()| rng.usize(..robot.links().len()));
            let motion = Motion::new(&mut rng, robot);
            let seen_at = |t: f64| {
                let state = motion.at(t);
                robot.link_poses(&state).unwrap()[carrier].inverse()
                    * corners(robot, link, &state)[0]
            };
            let speck = seen_at(rng.f64());
            if (speck - seen_at(0.0)).norm() < 1e-3 {
                continue;
            }
            let (mut scene, mut others) = (Scene::default(), link_names(robot));
            others.remove(link);
            let object = Object::new("speck", Shape::Sphere { radius: 1e-7 }, speck.into());
            scene.attached.push(AttachedObject::new(object, &robot.links()[carrier].name, others));
            let mut checker = checker(&model, &scene, &motion);
            if checker.state(&motion.at(0.0)).is_free() {
                let verdicts = verdicts(&mut checker, &motion);
                assert!(!verdicts.as_flattened().contains(&Verdict::Free), "seed {seed}");
                tried += 1;
            }
        }
    }
    assert!(tried >= 50, "only {tried} cases");
}

#[test]
fn fitted_spheres_enclose_every_surface() {
    for (seed, mut rng) in seeds().take(10) {
        let model = random::robot(&mut rng, true);
        for (index, link) in model.robot().links().iter().enumerate() {
            let spheres = model.spheres(lra_model::LinkId::new(index));
            for geometry in link.collisions.iter().cycle().take(2000) {
                let mut unit = random::vector(&mut rng, 1.0);
                let point = match geometry.shape {
                    Shape::Box { size } => {
                        let axis = rng.usize(..3);
                        unit[axis] = unit[axis].signum();
                        unit.component_mul(&size) / 2.0
                    }
                    Shape::Sphere { radius } => unit.normalize() * radius,
                    Shape::Cylinder { radius, length } => {
                        let (rim, z) =
                            (unit.xy().normalize() * radius, (2.0 * unit.z).clamp(-1.0, 1.0));
                        (rim * if z.abs() == 1.0 { rng.f64().sqrt() } else { 1.0 })
                            .push(z * length / 2.0)
                    }
                    Shape::Mesh(ref mesh) => {
                        let triangle = mesh.triangles()[rng.usize(..mesh.triangles().len())];
                        let weights = unit.abs() / unit.abs().sum();
                        (0..3)
                            .map(|k| mesh.vertices()[triangle[k] as usize].coords * weights[k])
                            .sum()
                    }
                    _ => unreachable!(),
                };
                let point = geometry.pose * Point3::from(point);
                let holds = |(centre, radius): &(Point3<f64>, f64)| {
                    (point - centre).norm() <= radius + 1e-7
                };
                assert!(spheres.iter().any(holds), "seed {seed}, link {index}");
            }
        }
    }
}
