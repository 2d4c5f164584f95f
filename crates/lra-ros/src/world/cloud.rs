//! The points of a `PointCloud2`.

use std::collections::BTreeSet;

use lra_planner::nalgebra::Point3;
use lra_planner::{PointCloud, Pose};

use crate::msg::PointCloud2;

const FLOAT32: u8 = 7;
const FLOAT64: u8 = 8;

/// A ball around each cube of this side, in the world, that holds a point.
pub(super) fn balls(
    cloud: &PointCloud2,
    world_from_cloud: &Pose,
    side: f64,
) -> Result<PointCloud, String> {
    let cube = |point: Point3<f64>| -> [i64; 3] {
        (world_from_cloud * point).coords.map(|own| (own / side).floor() as i64).into()
    };
    let mut cubes: Vec<_> = points(cloud)?.into_iter().map(cube).collect();
    cubes.dedup();
    let centre = |cube: [i64; 3]| Point3::from(cube.map(|own| (own as f64 + 0.5) * side));
    let centres = BTreeSet::from_iter(cubes).into_iter().map(centre).collect();
    PointCloud::new(centres, side * 3f64.sqrt() / 2.0).map_err(|error| error.to_string())
}

/// The finite points. A sensor gives NaN where it sees nothing.
fn points(cloud: &PointCloud2) -> Result<Vec<Point3<f64>>, String> {
    let [height, width, point_step, row_step] =
        [cloud.height, cloud.width, cloud.point_step, cloud.row_step].map(|own| own as usize);
    if height == 0 || width == 0 {
        return Ok(Vec::new());
    }
    let place = |name: &str| {
        let field = cloud.fields.iter().find(|own| own.name == name);
        let field = field.ok_or_else(|| format!("the cloud has no field `{name}`"))?;
        let (offset, size) = match field.datatype {
            FLOAT32 => (field.offset as usize, 4),
            FLOAT64 => (field.offset as usize, 8),
            _ => return Err(format!("the field `{name}` is not a float")),
        };
        if offset + size > point_step {
            return Err(format!("the field `{name}` lies beyond the `point_step`"));
        }
        Ok(offset..offset + size)
    };
    let places = [place("x")?, place("y")?, place("z")?];
    if width * point_step > row_step || height * row_step != cloud.data.len() {
        return Err(format!(
            "{height} rows of {row_step} bytes, with {width} points of {point_step} each, do not \
             fit the {} bytes of `data`",
            cloud.data.len()
        ));
    }
    let number = |bytes: &[u8]| {
        let shift_in = |bits: u64, byte: &u8| bits << 8 | u64::from(*byte);
        let bits = match cloud.is_bigendian {
            true => bytes.iter().fold(0, shift_in),
            false => bytes.iter().rev().fold(0, shift_in),
        };
        if bytes.len() == 4 { f64::from(f32::from_bits(bits as u32)) } else { f64::from_bits(bits) }
    };
    let records = cloud.data.chunks(row_step).flat_map(|row| row.chunks(point_step).take(width));
    let points = records.map(|record| places.clone().map(|place| number(&record[place])));
    Ok(points.filter(|point| point.iter().all(|own| own.is_finite())).map(Point3::from).collect())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::msg::PointField;

    /// Big-endian doubles in the order z, y, x, one point to a padded row.
    fn cloud(points: &[[f64; 3]]) -> PointCloud2 {
        let field = |(name, offset): (&str, u32)| PointField {
            name: name.into(),
            offset,
            datatype: FLOAT64,
            count: 1,
        };
        let row = |&[x, y, z]: &[f64; 3]| [z, y, x, 9.0].into_iter().flat_map(f64::to_be_bytes);
        PointCloud2 {
            height: points.len() as u32,
            width: 1,
            fields: [("z", 0), ("y", 8), ("x", 16)].map(field).into(),
            is_bigendian: true,
            point_step: 24,
            row_step: 32,
            data: points.iter().flat_map(row).collect(),
            ..PointCloud2::default()
        }
    }

    #[test]
    fn every_finite_point_lies_in_a_ball() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut given: Vec<[f64; 3]> =
            (0..200).map(|_| [(); 3].map(|()| random.f64() * 0.2 - 0.1)).collect();
        given.push([f64::NAN; 3]);
        let pose = Pose::new([1.0, 2.0, 3.0].into(), [0.3, 0.0, 1.0].into());
        let balls = balls(&cloud(&given), &pose, 0.05).unwrap();
        assert!(balls.points().len() < 150);
        for &point in &given[..200] {
            let point = pose * Point3::from(point);
            assert!(balls.points().iter().any(|centre| (centre - point).norm() <= balls.radius()));
        }
    }

    #[test]
    fn sizes_that_do_not_fit_are_refused() {
        let good = || cloud(&[[1.0; 3]]);
        let bad = [
            PointCloud2 { height: 2, ..good() },
            PointCloud2 { width: 2, ..good() },
            PointCloud2 { point_step: 0, ..good() },
            PointCloud2 { fields: Vec::new(), ..good() },
        ];
        assert!(bad.iter().all(|cloud| points(cloud).is_err()));
    }
}
