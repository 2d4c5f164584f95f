//! A `<skin>` is read as its mesh, if its `<bind_shape_matrix>` and its bones leave that in place.

use std::collections::HashMap;

use lra_input::xml::Element;
use lra_input::{Error, Result};
use nalgebra::Matrix4;

use super::{content, number};
use crate::mesh::instances::{Instances, agree};

/// Where the walk through the scene met each node that may be a bone, and each skin.
#[derive(Default)]
pub(super) struct Skeleton<'a> {
    nodes: Vec<(Element<'a>, Matrix4<f64>)>,
    skins: Vec<(Element<'a>, Matrix4<f64>)>,
}

impl<'a> Skeleton<'a> {
    pub(super) fn add_node(&mut self, node: Element<'a>, matrix: Matrix4<f64>) {
        self.nodes.push((node, matrix));
    }

    pub(super) fn add_skin(&mut self, skin: Element<'a>, matrix: Matrix4<f64>) {
        self.skins.push((skin, matrix));
    }

    /// `metres` scales the file's unit, and `work` bounds the checking.
    pub(super) fn check(&self, metres: &Matrix4<f64>, work: &mut Instances) -> Result<()> {
        let mut bones: HashMap<&str, Vec<&Matrix4<f64>>> = HashMap::new();
        for (node, matrix) in self.nodes.iter().filter(|_| !self.skins.is_empty()) {
            for name in ["sid", "id"].iter().filter_map(|key| node.attribute(key)) {
                bones.entry(name).or_default().push(matrix);
            }
        }
        for &(skin, by_node) in &self.skins {
            (0..skin.0.range().len() / 1000).try_for_each(|_| work.enter_node(0))?;
            let bind_shape = skin.child("bind_shape_matrix").map(matrices).transpose()?;
            let bind_shape = bind_shape.and_then(|all| all.first().copied());
            let bind_shape = bind_shape.unwrap_or_else(Matrix4::identity);
            let names = array(skin, "JOINT").and_then(|names| names.0.text()).unwrap_or_default();
            let inverses = array(skin, "INV_BIND_MATRIX").map(matrices).transpose()?;
            let mut places = Vec::new();
            for (name, inverse) in names.split_ascii_whitespace().zip(inverses.unwrap_or_default())
            {
                for bone in bones.get(name).into_iter().flatten() {
                    work.enter_node(0)?;
                    places.push(*bone * inverse * bind_shape);
                }
            }
            if places.is_empty() {
                places.push(metres * bind_shape);
            }
            if !places.iter().all(|by_bone| agree(by_bone, &by_node)) {
                return Err(skin.place(Error::unsupported(
                    "COLLADA places this <skin> by its <bind_shape_matrix> and bones, but MoveIt \
                     by its node, and the two differ; export the mesh without a skeleton",
                )));
            }
        }
        Ok(())
    }
}

/// The array behind one input of a skin's `<joints>`.
fn array<'a>(skin: Element<'a>, semantic: &str) -> Option<Element<'a>> {
    let mut inputs = skin.child("joints")?.children("input");
    let input = inputs.find(|input| input.attribute("semantic") == Some(semantic))?;
    let id = input.attribute("source")?.trim_start_matches('#');
    let source = skin.children("source").find(|source| source.attribute("id") == Some(id))?;
    source.elements().find(|child| child.tag().ends_with("_array"))
}

fn matrices(element: Element) -> Result<Vec<Matrix4<f64>>> {
    let values = content(element, number)?;
    if !values.len().is_multiple_of(16) {
        let (tag, count) = (element.tag(), values.len());
        return Err(element.invalid(format!("<{tag}> cannot have {count} values")));
    }
    Ok(values.chunks(16).map(Matrix4::from_row_slice).collect())
}
