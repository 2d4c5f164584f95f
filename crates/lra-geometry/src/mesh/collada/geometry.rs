//! The faces of one `<geometry>`.

use lra_input::xml::Element;
use lra_input::{Error, Result, ensure, words};
use nalgebra::Point3;

use super::{Library, content, number};
use crate::mesh::part::{Part, Topology, check_index};

/// One part for each list of faces, with the symbol of its material.
pub(super) fn read<'a>(
    geometry: Element<'a>,
    library: &Library<'a>,
) -> Result<Vec<(Part, &'a str)>> {
    let Some(mesh) = geometry.child("mesh") else {
        return match geometry.child("convex_mesh").or(geometry.child("brep")) {
            Some(solid) => {
                Err(solid.place(Error::unsupported(format!("<{}> is not supported", solid.tag()))))
            }
            None => Ok(Vec::new()),
        };
    };
    let is_faces = |list: &Element| {
        ["triangles", "polylist", "polygons", "tristrips", "trifans"].contains(&list.tag())
    };
    let lists: Vec<_> = mesh.elements().filter(is_faces).collect();
    if lists.is_empty() {
        return Ok(Vec::new());
    }
    let input = input(mesh.required_child("vertices")?, "POSITION")?;
    // Merged files repeat their ids, so the mesh's own sources come first.
    let id = input.required("source")?.trim_start_matches('#');
    let own = mesh.children("source").find(|source| source.attribute("id") == Some(id));
    let source = own.map_or_else(|| library.target(input, "source", "source"), Ok)?;
    let positions = positions(source).map_err(|error| source.place(error))?;
    let read_list = |list: Element<'a>| {
        let part = faces(list, &positions).map_err(|error| list.place(error))?;
        Ok((part, list.attribute("material").unwrap_or_default()))
    };
    lists.into_iter().map(read_list).collect()
}

fn input<'a>(parent: Element<'a>, semantic: &str) -> Result<Element<'a>> {
    let found =
        parent.children("input").find(|input| input.attribute("semantic") == Some(semantic));
    found.ok_or_else(|| parent.invalid(format!("<{}> has no {semantic} input", parent.tag())))
}

fn count(element: Element, attribute: &str) -> Result<Option<usize>> {
    element.attribute(attribute).map(words::whole_number).transpose()
}

fn positions(source: Element) -> Result<Vec<Point3<f64>>> {
    let values = content(source.required_child("float_array")?, number)?;
    let (mut stride, mut offset, mut columns) = (3, 0, vec![0, 1, 2]);
    if let Some(accessor) =
        source.child("technique_common").and_then(|common| common.child("accessor"))
    {
        (stride, offset) =
            (count(accessor, "stride")?.unwrap_or(3), count(accessor, "offset")?.unwrap_or(0));
        // A parameter without a name is a column to skip.
        let parameters = accessor.children("param").enumerate();
        let named: Vec<_> =
            parameters.filter_map(|(at, p)| p.attribute("name").map(|_| at)).collect();
        if named.len() >= 3 {
            columns = named;
        }
    }
    ensure!(stride > columns[2], "a position needs x, y and z, but the stride is {stride}");
    let rows = values
        .get(offset..)
        .unwrap_or_default()
        .chunks(stride)
        .filter(|row| row.len() > columns[2]);
    Ok(rows.map(|row| Point3::new(row[columns[0]], row[columns[1]], row[columns[2]])).collect())
}

fn faces(list: Element, positions: &[Point3<f64>]) -> Result<Part> {
    if list.child("ph").is_some() {
        return Err(Error::unsupported("polygons with holes are not supported; export triangles"));
    }
    let offset = count(input(list, "VERTEX")?, "offset")?.unwrap_or(0);
    let mut stride = 1;
    for input in list.children("input") {
        stride = stride.max(count(input, "offset")?.unwrap_or(0) + 1);
    }
    let mut runs = Vec::new();
    for run in list.children("p") {
        let indices = content(run, words::whole_number)?;
        ensure!(
            indices.len().is_multiple_of(stride),
            "<p> does not hold {stride} indices for each corner"
        );
        let corner =
            |&index: &usize| check_index(index, positions.len()).map(|()| positions[index]);
        runs.push(
            indices.iter().skip(offset).step_by(stride).map(corner).collect::<Result<Vec<_>>>()?,
        );
    }
    let mut part = Part::default();
    let topology = match list.tag() {
        "triangles" => Topology::Triangles,
        "tristrips" => Topology::Strip,
        "trifans" => Topology::Fan,
        "polygons" => return runs.iter().try_for_each(|face| part.add_face(face)).map(|()| part),
        _ => return polylist(list, &runs.concat()),
    };
    runs.iter().try_for_each(|corners| part.add_run(topology, corners))?;
    let announced = count(list, "count")?.filter(|_| list.tag() == "triangles").unwrap_or(0);
    let present = part.triangles.len();
    ensure!(present >= announced, "{announced} triangles are announced, but {present} follow");
    Ok(part)
}

fn polylist(list: Element, mut corners: &[Point3<f64>]) -> Result<Part> {
    let sizes =
        list.child("vcount").map_or(Ok(Vec::new()), |sizes| content(sizes, words::whole_number))?;
    let (announced, present) = (sizes.iter().sum::<usize>(), corners.len());
    ensure!(announced == present, "<vcount> announces {announced} corners, but {present} follow");
    let mut part = Part::default();
    for size in sizes {
        part.add_face(corners.split_off(..size).unwrap_or_default())?;
    }
    Ok(part)
}
