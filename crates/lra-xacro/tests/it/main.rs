//! Each expected text is what ROS 2's `xacro` 2.2 gives.

use std::fs;

use lra_xacro::{Expansion, Resolver, Result};

/// Expands a body beside some other files.
fn expand(body: &str, files: &[(&str, &str)], arguments: &[(&str, &str)]) -> Result<Expansion> {
    let folder = tempfile::Builder::new().prefix("parts [1] ").tempdir().unwrap();
    for (name, text) in files {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }
    let file = folder.path().join("main.xacro");
    let arguments =
        Vec::from_iter(arguments.iter().map(|&(name, value)| (name.into(), value.into())));
    let resolver = Resolver::new(Some(&file), &[]);
    lra_xacro::expand(&format!("<r>{body}</r>"), Some(&file), &resolver, &arguments)
}

/// The values of all attributes.
fn values(expansion: Result<Expansion>) -> String {
    Vec::from_iter(expansion.unwrap().text.split('"').skip(1).step_by(2)).join(" ")
}

fn yaml(text: &str) -> Result<Expansion> {
    expand(r#"<a b="${xacro.load_yaml('a.yaml')}"/>"#, &[("a.yaml", text)], &[])
}

#[test]
fn yaml_scalars_have_the_types_that_python_gives_them() {
    for (text, expected) in [
        (
            "[on, 'on', \"No\", No, y, TRUE, 'true', ~, '~', '']",
            "[True, 'on', 'No', False, 'y', True, 'true', None, '~', '']",
        ),
        (
            "[010, '010', 08, 0x1F, -0b11, 0o7, 1_000, 1:30, 1:60, +5]",
            "[8, '010', '08', 31, -3, '0o7', 1000, 90, '1:60', 5]",
        ),
        (
            "[1e3, 1.e3, 1.e+3, .5, -.5, 1_0.5, 1:30.5, -.inf, 01.5]",
            "['1e3', '1.e3', 1000.0, 0.5, '-.5', 10.5, 90.5, -inf, 1.5]",
        ),
        (
            "[!!str 5, !!str on, !!float 2, \"o\\x6e\", !millimeters 2 * 250]",
            "['5', 'on', 2.0, 'on', 0.5]",
        ),
        (
            "{'2': a, 2: b, 2.5: c, no: d, 'no': e, 2.0: f}",
            "{'2': 'a', 2: 'f', 2.5: 'c', False: 'd', 'no': 'e'}",
        ),
        ("a: |-\n  on\nb:\nc: [\n  1\n]\né: off", "{'a': 'on', 'b': None, 'c': [1], 'é': False}"),
        (
            "[&a {x: 'on', y: 1}, &b {y: 2}, {<<: [*b, *a], z: on}]",
            "[{'x': 'on', 'y': 1}, {'y': 2}, {'x': 'on', 'y': 2, 'z': True}]",
        ),
        ("", "None"),
    ] {
        assert_eq!(values(yaml(text)), expected, "{text}");
    }
    for (text, cause) in [("a: 1\nb: !feet 2", "a.yaml:2: "), ("a: 1\n---\nb: 2", "2 documents")] {
        let error = yaml(text).err().unwrap().to_string();
        assert!(error.contains(cause), "{error}");
    }
}

#[test]
fn an_include_may_be_a_pattern_in_any_part() {
    let names = ["a1.x", "a2.x", "a3.x", "ab.x", ".a.x", "d-e/p.x", "d/p.x", "d/q.x", "k[1].x"];
    let texts = names.map(|name| format!("<r><l name='{name}'/></r>"));
    let files = Vec::from_iter(names.into_iter().zip(texts.iter().map(String::as_str)));
    let include = |pattern| expand(&format!("<xacro:include filename='{pattern}'/>"), &files, &[]);
    for (pattern, expected) in [
        ("a[13].x", "a1.x a3.x"),
        ("a[!1-2].x", "a3.x ab.x"),
        ("*a?.*", "a1.x a2.x a3.x ab.x"),
        ("*/p.x", "d-e/p.x d/p.x"),
        ("d/../[d]/*", "d/p.x d/q.x"),
        ("k[[]1[]].x", "k[1].x"),
        (".*.x", ".a.x"),
    ] {
        assert_eq!(values(include(pattern)), expected, "{pattern}");
    }
    for pattern in ["absent/*.x", "b?.x", "a[.x"] {
        assert!(include(pattern).unwrap().warnings[0].contains("matches no file"), "{pattern}");
    }
}

#[test]
fn eval_sees_arguments_and_no_property() {
    let body = r#"<xacro:property name="n" value="9"/><xacro:property name="own" value="1"/>
        <a b="$(eval n / 4)" c="$(eval n * word)" d="$(eval flag and not false)" e="$(eval pi > 3)"/>"#;
    let arguments = [("n", "2"), ("word", "1e1"), ("flag", "TRUE"), ("pi", "0")];
    assert_eq!(values(expand(body, &[], &arguments)), "0.5 1e11e1 True True");
    let error = expand(&body.replace("n / 4", "own"), &[], &arguments).err().unwrap();
    assert!(error.cause().contains("are arguments, not properties"), "{error}");
}

#[test]
fn a_fault_names_the_defaults_that_went_into_it() {
    let body = r#"<xacro:arg name="joints" default=""/><xacro:arg name="prefix" default="left"/>
        <xacro:arg name="file" default="arm$(arg joints).yaml"/>
        <xacro:macro name="arm" params="name from">
          <xacro:property name="sizes" value="${xacro.load_yaml(from)}"/>
          <link length="${sizes}"/><link name="${name}"/>
        </xacro:macro>
        <xacro:arm name="$(arg prefix)" from="$(arg file)"/>"#;
    let with = |arguments| expand(body, &[("arm6.yaml", "2")], arguments);
    let cause = with(&[]).err().unwrap().cause().to_owned();
    assert_eq!(Vec::from_iter(cause.split("--xacro-arg ").skip(1)), ["joints=VALUE"], "{cause}");
    assert!(!with(&[("joints", "5")]).err().unwrap().cause().contains("joints=VALUE"));
    assert_eq!(values(with(&[("joints", "6")])), "2 left");
}

#[test]
fn conditions_names_of_arguments_and_the_outermost_scope() {
    let body = r#"<xacro:property name="p" value="side"/><xacro:arg name="${p}" default="0.5"/>
        <xacro:property name="p" value="other" scope="parent"/>
        <xacro:if value="$(arg side)"><a b="${p}"/></xacro:if><xacro:if value="0.0"><a b="no"/></xacro:if>"#;
    assert_eq!(values(expand(body, &[], &[])), "side");
}
