use lra_model::nalgebra::{Point3, Vector3};
use lra_model::{ErrorKind, Mesh, Result, Robot};

use crate::support::{Folder, assert_near, edited, refused, sample, text_of};

fn load(name: &str, content: impl AsRef<[u8]>) -> Result<Mesh> {
    Mesh::load(Folder::new().write(name, content), Vector3::repeat(1.0))
}

/// Positive if the triangles face outward.
fn volume(mesh: &Mesh) -> f64 {
    let corners = mesh.triangles().iter().map(|t| t.map(|at| mesh.vertices()[at as usize].coords));
    corners.map(|[a, b, c]| a.cross(&b).dot(&c) / 6.0).sum()
}

#[track_caller]
fn assert_solid(mesh: &Mesh, expected: f64, low: [f64; 3], high: [f64; 3]) {
    assert!((volume(mesh) - expected).abs() < 1e-9, "the volume is {}", volume(mesh));
    let corner = |pick: fn(&Point3<f64>, &Point3<f64>) -> _| {
        mesh.vertices().iter().copied().reduce(|a, b| pick(&a, &b)).unwrap()
    };
    assert_near(corner(Point3::inf), low);
    assert_near(corner(Point3::sup), high);
}

fn wedge() -> Mesh {
    Mesh::load(sample("wedge.stl"), Vector3::repeat(1.0)).unwrap()
}

fn binary_stl(header: &str) -> Vec<u8> {
    let (mesh, mut bytes) = (wedge(), format!("{header:80}\x04\0\0\0").into_bytes());
    for triangle in mesh.triangles() {
        let corners = triangle.iter().flat_map(|&at| mesh.vertices()[at as usize].iter());
        bytes.extend(
            [0; 12]
                .into_iter()
                .chain(corners.flat_map(|&x| (x as f32).to_le_bytes()))
                .chain([0; 2]),
        );
    }
    bytes
}

#[test]
fn every_format_gives_the_same_wedge_at_any_scale() {
    for name in ["wedge.stl", "wedge.obj", "wedge.dae", "wedge.gltf"] {
        let scaled = |scale: [f64; 3]| Mesh::load(sample(name), scale.into()).unwrap();
        assert_eq!(scaled([1.0; 3]), wedge(), "{name}");
        assert_solid(&scaled([1.0; 3]), 1.0, [0.0; 3], [1.0, 2.0, 3.0]);
        assert_solid(&scaled([-2.0, 1.0, 3.0]), 6.0, [-2.0, 0.0, 0.0], [0.0, 2.0, 9.0]);
    }
}

#[test]
fn a_binary_stl_may_begin_with_solid() {
    for header in ["", "solid wedge", "solid facet normal outer loop vertex endloop"] {
        assert_eq!(load("WEDGE.STL", binary_stl(header)).unwrap(), wedge());
    }
}

#[test]
fn a_concave_face_stays_concave() {
    let mesh = load("l.obj", "v 2 1 1\nv 1 1 1\nv 1 2 1\nv 0 2 1\nv 0 0 1\nv 2 0 1\nf 1 2 3 4 5 6")
        .unwrap();
    let corners = mesh.triangles().iter().map(|t| t.map(|at| mesh.vertices()[at as usize]));
    assert_eq!(corners.map(|[a, b, c]| (b - a).cross(&(c - a)).norm() / 2.0).sum::<f64>(), 3.0);
}

#[test]
fn collada_nests_transforms_in_its_unit_and_keeps_every_instance() {
    let nodes = r##"<translate>1000 0 0</translate><rotate>0 0 1 90</rotate>
        <node><translate>100 0 0</translate><scale>2 1 1</scale><instance_node url="#part"/></node>
        <node><matrix>1 0 0 0  0 1 0 0  0 0 -1 -100  0 0 0 1</matrix><instance_node url="#part"/></node>"##;
    let text =
        edited("wedge.dae", r##"<translate>0 0 0</translate><instance_node url="#part"/>"##, nodes);
    assert_solid(&load("two.dae", text).unwrap(), 3.0, [8.0, 0.0, -4.0], [10.0, 3.0, 3.0]);
}

#[test]
fn collada_strips_fans_polygons_and_decimal_commas() {
    let text = text_of("wedge.dae").replace("0.01", "0,01").replace("<vcount>3 3</vcount>", "");
    for (tag, faces) in
        [("tristrips", "0 3 2 1"), ("trifans", "3 1 2 0"), ("polygons", "0 3 2</p><p>1 2 3")]
    {
        let mesh = load("a.dae", text.replace("polylist", tag).replace("0 3 2 1 2 3", faces));
        assert_solid(&mesh.unwrap(), 1.0, [0.0; 3], [1.0, 2.0, 3.0]);
    }
}

#[test]
fn a_skin_is_read_only_where_its_bones_and_its_node_agree() {
    let up = |height: i32| format!("1 0 0 0  0 1 0 0  0 0 1 {height}  0 0 0 1");
    let collada = |[shape, bone, inverse, node]: [i32; 4]| {
        let (shape, inverse) = (up(shape), up(inverse));
        let skin = format!(
            r##"<library_controllers><controller id="rig"><skin source="#wedge">
              <bind_shape_matrix>{shape}</bind_shape_matrix>
              <source id="names"><Name_array>hip</Name_array></source>
              <source id="inverses"><float_array>{inverse}</float_array></source>
              <joints><input semantic="JOINT" source="#names"/><input semantic="INV_BIND_MATRIX" source="#inverses"/></joints>
            </skin></controller></library_controllers></COLLADA>"##
        );
        let nodes = format!(
            r##"<node sid="hip"><translate>0 0 {bone}</translate></node>
            <node><translate>0 0 {node}</translate><instance_controller url="#rig"/></node>"##
        );
        let text = edited("wedge.dae", r##"<instance_node url="#part"/>"##, &nodes);
        load("skin.dae", text.replace("</COLLADA>", &skin))
    };
    assert_eq!(collada([0, 50, -50, 0]).unwrap(), wedge());
    assert_solid(&collada([100, 50, -50, 100]).unwrap(), 1.0, [0.0, 0.0, 1.0], [1.0, 2.0, 4.0]);
    for shifts in [[100, 0, 0, 0], [0, 100, 0, 0], [0, 0, 100, 0], [0, 0, 0, 100]] {
        refused(collada(shifts), "<bind_shape_matrix> and bones, but MoveIt by its node");
    }

    let gltf = |height: i32| {
        let nodes = format!(
            r#"{{"mesh": 0, "skin": 0, "children": [1]}}, {{"translation": [0, 0, {height}]}}"#
        );
        let text = edited("wedge.gltf", r#"{"mesh": 0}"#, &nodes);
        load("skin.gltf", text.replacen('{', r#"{"skins": [{"joints": [1]}],"#, 1))
    };
    assert_eq!(gltf(0).unwrap(), wedge());
    refused(gltf(1), "skin 0 by its joints, but MoveIt by its node");
}

#[test]
fn a_collada_node_may_only_repeat_the_unit_of_its_file() {
    let with_unit = |metres: &str| {
        let node = format!(r#"<node id="part"><asset><unit meter="{metres}"/></asset>"#);
        load("a.dae", edited("wedge.dae", r#"<node id="part">"#, &node))
    };
    assert_eq!(with_unit("0.01").unwrap(), wedge());
    refused(with_unit("1"), "this <unit> is 1 m, but MoveIt would take the file's, 0.01 m");
}

#[test]
fn gltf_nests_transforms_and_keeps_every_instance() {
    let nodes = r#"{"translation": [10, 0, 0], "rotation": [0, 0, 1, 1], "children": [1, 2]},
        {"mesh": 0, "translation": [1, 0, 0], "scale": [2, 1, 1]},
        {"mesh": 0, "matrix": [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, -1, 0, 0, 0, -1, 1]}"#;
    let mesh = load("two.gltf", edited("wedge.gltf", r#"{"mesh": 0}"#, nodes)).unwrap();
    assert_solid(&mesh, 3.0, [8.0, 0.0, -4.0], [10.0, 3.0, 3.0]);
}

#[test]
fn gltf_buffers_may_be_a_chunk_or_another_file() {
    let positions = [0, 0, 0, 1, 0, 0, 0, 2, 0, 0, 0, 3].map(|x: i16| f32::from(x).to_le_bytes());
    let indices = [0, 2, 1, 0, 1, 3, 0, 3, 2, 1, 2, 3].map(u16::to_le_bytes);
    let buffer = [positions.as_flattened(), indices.as_flattened()].concat();
    let mut json: serde_json::Value = serde_json::from_str(&text_of("wedge.gltf")).unwrap();
    json["buffers"][0]["uri"] = "the%20data.bin".into();
    let folder = Folder::new();
    folder.write("the data.bin", &buffer);
    let beside = Mesh::load(folder.write("a.gltf", json.to_string()), Vector3::repeat(1.0));
    assert_eq!(beside.unwrap(), wedge());

    json["buffers"][0]["uri"].take();
    let chunk =
        |kind: &[u8], data: &[u8]| [&(data.len() as u32).to_le_bytes(), kind, data].concat();
    let chunks = [chunk(b"JSON", json.to_string().as_bytes()), chunk(b"BIN\0", &buffer)].concat();
    let glb = [&b"glTF\x02\0\0\0"[..], &(chunks.len() as u32 + 12).to_le_bytes(), &chunks].concat();
    assert_eq!(load("a.glb", &glb).unwrap(), wedge());
    refused(load("a.glb", &glb[..glb.len() - 4]), "past the end");
}

#[test]
fn damaged_meshes_are_refused_by_cause() {
    for (name, old, new, cause) in [
        ("wedge.stl", "endsolid wedge", "", "cut short"),
        ("wedge.stl", "vertex 0 2 0", "vertex 0 nan 0", "wedge.stl:5: `nan` is not a finite"),
        ("wedge.obj", "f 1 2 4", "f 1 2 5", "wedge.obj:7: a face uses vertex 5"),
        ("wedge.dae", "0 3 2 1 2 3", "0 3 2 1 2 9", "uses vertex 9"),
        ("wedge.dae", "0 3 2 1 2 3", "0 3 2", "announces 6 corners"),
        ("wedge.dae", "\"#wedge\"", "\"other.dae#wedge\"", "no <geometry> `other.dae#wedge`"),
        (
            "wedge.dae",
            "<node id=\"part\">",
            "<node id=\"part\"><instance_node url=\"#part\"/>",
            "contains itself",
        ),
        ("wedge.gltf", "{\"mesh\": 0}", "{\"children\": [0]}", "contains itself"),
        ("wedge.gltf", "\"count\": 12", "\"count\": 15", "past the end"),
        (
            "wedge.gltf",
            "\"scenes\"",
            "\"extensionsRequired\": [\"KHR_draco_mesh_compression\"], \"scenes\"",
            "KHR_draco",
        ),
    ] {
        refused(load(name, edited(name, old, new)), cause);
    }
    refused(load("a.stl", &binary_stl("solid")[..200]), "announces 4 triangles");
    refused(load("a.stl", "version https://git-lfs"), "git lfs pull");
    refused(load("a.step", "ISO"), "`.step`");
}

#[test]
fn instances_that_multiply_without_bound_are_refused() {
    let doubling: String =
        (1..60).map(|next| format!(r#"{{"children": [{next}, {next}]}},"#)).collect();
    let text = edited("wedge.gltf", r#"{"mesh": 0}"#, &(doubling + "{}"));
    assert_eq!(load("a.gltf", text).unwrap_err().kind(), ErrorKind::TooLarge);
}

#[test]
fn visuals_take_their_colours_and_may_be_missing() {
    let folder = Folder::new();
    let with_visual = |file: &str| {
        let urdf = edited(
            "arm.urdf",
            r#"<box size="0.5 0.04 0.04"/>"#,
            &format!(r#"<mesh filename="{file}"/>"#),
        );
        Robot::load(folder.write("arm.urdf", urdf)).unwrap().load_visuals()
    };
    assert_eq!(with_visual("wedge.dae").0[2][0].color, Some([1.0, 0.5, 0.0, 1.0]));
    assert_eq!(with_visual("wedge.stl").0[2][0].color, Some([0.5, 0.5, 0.5, 1.0]));
    assert_eq!(with_visual("gone.dae").1, ["link `boom`: cannot find the visual `gone.dae`"]);
}
