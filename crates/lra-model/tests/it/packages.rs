//! Which file a `package://` address or an exported path stands for.

use lra_model::{ErrorKind, Result, Robot, RobotLoader, SceneFile};

use crate::support::{Folder, arm, refused};

/// Writes `meshes/part.obj`, a triangle that is `length` long, into a folder.
fn part(folder: &Folder, place: &str, length: f64) {
    let mesh = format!("v 0 0 0\nv {length} 0 0\nv 0 0.1 0\nf 1 2 3");
    folder.write(&format!("{place}/meshes/part.obj"), mesh);
}

fn manifest(folder: &Folder, place: &str, name: &str) {
    folder
        .write(&format!("{place}/package.xml"), format!("<package><name>{name}</name></package>"));
}

/// The package `kit`, with its part.
fn kit(folder: &Folder, place: &str, length: f64) {
    manifest(folder, place, "kit");
    part(folder, place, length);
}

fn robot(folder: &Folder, place: &str, address: &str) -> RobotLoader {
    let urdf = format!(
        "<robot name='r'><link name='a'><collision><geometry><mesh filename='{address}'/>\
         </geometry></collision></link></robot>"
    );
    Robot::loader(folder.write(&format!("{place}/r.urdf"), urdf))
}

const PART: &str = "package://kit/meshes/part.obj";

/// The length of the part that was found, and the warnings that name a place in the folder.
fn found(loader: RobotLoader) -> Result<(f64, String)> {
    let robot = loader.load()?;
    let warnings = robot.warnings().iter().filter(|warning| warning.contains("mes pièces"));
    Ok((robot.links()[0].collisions[0].shape.extent().unwrap().x, warnings.cloned().collect()))
}

#[test]
fn a_copy_under_any_marker_is_passed_over() {
    for marker in ["old/COLCON_IGNORE", "old/kit/AMENT_IGNORE", "old/CATKIN_IGNORE"] {
        let folder = Folder::new();
        kit(&folder, "ws/old/kit", 0.2);
        kit(&folder, "ws/src/vendor/kit-main", 0.3);
        folder.write(&format!("ws/{marker}"), "");
        let within = |place| found(robot(&folder, "r", PART).package_dir(folder.path(place)));
        assert_eq!(within("ws").unwrap(), (0.3, String::new()));
        assert_eq!(within("ws/old/kit").unwrap(), (0.2, String::new()));
    }
}

#[test]
fn two_copies_in_a_workspace_are_both_named() {
    let folder = Folder::new();
    kit(&folder, "ws/src/kit", 0.2);
    kit(&folder, "ws/src/vendor/fork", 0.3);
    let named = robot(&folder, "r", PART).package_dir(folder.path("ws"));
    for loader in [named, robot(&folder, "ws/src/cell", PART)] {
        let error = refused(found(loader.clone()), "ws/src/kit and ");
        assert!(error.cause().contains("vendor/fork") && error.kind() == ErrorKind::Invalid);
    }
    let chosen = robot(&folder, "r", PART).package_dir(folder.path("ws/src/vendor"));
    assert_eq!(found(chosen.package_dir(folder.path("ws"))).unwrap(), (0.3, String::new()));
    assert_eq!(found(robot(&folder, "ws/src/kit/urdf", PART)).unwrap(), (0.2, String::new()));

    // A package beside the file's own is taken, and the copy farther off is named.
    manifest(&folder, "ws/src/vendor/cell", "cell");
    let (length, warning) = found(robot(&folder, "ws/src/vendor/cell", PART)).unwrap();
    assert!(length == 0.3 && warning.contains("ws/src/kit"), "{warning}");
}

#[cfg(unix)]
#[test]
fn links_to_one_package_are_one_package() {
    let folder = Folder::new();
    kit(&folder, "ws/kit", 0.2);
    std::os::unix::fs::symlink(folder.path("ws/kit"), folder.path("ws/alias")).unwrap();
    std::os::unix::fs::symlink(folder.path("ws"), folder.path("ws/again")).unwrap();
    assert_eq!(found(robot(&folder, "r", PART).package_dir(folder.path("ws"))).unwrap().0, 0.2);
}

#[test]
fn a_file_that_a_package_lacks_is_not_taken_from_another_copy() {
    let folder = Folder::new();
    manifest(&folder, "overlay/kit", "kit");
    kit(&folder, "underlay/kit", 0.2);
    let loader = robot(&folder, "r", PART).package_dir(folder.path("overlay"));
    let error =
        refused(found(loader.package_dir(folder.path("underlay"))), "overlay/kit, and has no");
    assert!(!error.cause().contains("--package-dir"), "{error}");
}

#[test]
fn a_folder_stands_in_for_a_package_only_aloud() {
    let folder = Folder::new();
    part(&folder, "download", 0.2);
    let loader = robot(&folder, "r", PART).package_dir(folder.path("download"));
    let (length, warning) = found(loader.clone()).unwrap();
    assert!(length == 0.2 && warning.contains("cannot find the package `kit`"), "{warning}");

    part(&folder, "other", 0.3);
    refused(
        found(loader.package_dir(folder.path("other"))),
        "other/meshes/part.obj could be meant",
    );
    manifest(&folder, "other", "hand");
    refused(found(robot(&folder, "r", PART).package_dir(folder.path("other"))), "--package-dir");
}

#[test]
fn a_path_from_another_computer_is_followed_into_its_package() {
    let folder = Folder::new();
    kit(&folder, "ws/src/kit", 0.2);
    let exported =
        |start: &str| found(robot(&folder, "ws/src/cell", &format!("{start}/meshes/part.obj")));
    for start in
        ["file:///far/install/kit/share/kit", "/far/ws/src/kit", "file:///C:/opt/share/kit"]
    {
        let (length, warning) = exported(start).unwrap();
        assert!(length == 0.2 && warning.contains(start), "{warning}");
    }
    part(&folder, "ws/src/cell", 0.3);
    assert_eq!(exported("/far/share/hand").unwrap_err().kind(), ErrorKind::NotFound);
}

#[test]
fn a_scene_never_takes_a_stand_in_in_silence() {
    let folder = Folder::new();
    part(&folder, "download", 0.2);
    let text = format!("robot: {{package_dirs: [download]}}\nobjects: [{{mesh: '{PART}'}}]");
    let file = SceneFile::load(folder.write("s.yaml", text)).unwrap();
    let warnings = file.scene_and_warnings(&arm()).unwrap().1;
    assert!(warnings.concat().contains("cannot find the package `kit`"), "{warnings:?}");
}
