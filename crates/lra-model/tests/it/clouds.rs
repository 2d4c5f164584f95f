use lra_model::nalgebra::Point3;
use lra_model::{PointCloud, Result};

use crate::support::{Folder, edited, refused, text_of};

const ROWS: [[f32; 3]; 3] = [[0.5, 1.0, -2.0], [f32::NAN; 3], [0.25, 0.0, 4.0]];

fn load(content: impl AsRef<[u8]>) -> Result<PointCloud> {
    PointCloud::load(Folder::new().write("cloud", content), 0.01)
}

#[track_caller]
fn assert_reads(content: impl AsRef<[u8]>) {
    assert_eq!(
        load(content).unwrap().points(),
        [Point3::new(0.5, 1.0, -2.0), Point3::new(0.25, 0.0, 4.0)]
    );
}

/// The header of a sample, with another word for `ascii`.
fn header(name: &str, lines: usize, format: &str) -> Vec<u8> {
    edited(name, "ascii", format).split_inclusive('\n').take(lines).collect::<String>().into_bytes()
}

#[test]
fn ply_in_text_and_both_byte_orders() {
    assert_reads(text_of("points.ply"));
    let orders = [
        ("binary_little_endian", f32::to_le_bytes as fn(_) -> _),
        ("binary_big_endian", f32::to_be_bytes),
    ];
    for (format, bytes_of) in orders {
        let mut file = header("points.ply", 11, format);
        file.extend(ROWS.iter().flat_map(|row| [&[9], row.map(bytes_of).as_flattened()].concat()));
        file.extend([3].into_iter().chain([0; 12]));
        assert_reads(&file);
        refused(load(&file[..file.len() - 20]), "vertex 3: the file is cut short");
    }
}

#[test]
fn pcd_in_text_binary_and_compressed() {
    assert_reads(text_of("points.pcd"));
    let mut file = header("points.pcd", 11, "binary");
    file.extend(
        ROWS.iter().flat_map(|row| [row.map(f32::to_le_bytes).as_flattened(), &[9; 4]].concat()),
    );
    assert_reads(file);

    // The x, y and z columns as literal runs, then one byte and a reference that repeats it 11 times.
    let column =
        |axis: usize| [&[11], ROWS.map(|row| row[axis].to_le_bytes()).as_flattened()].concat();
    let packed = [column(0), column(1), column(2), vec![0, 9, 7 << 5, 2, 0]].concat();
    let sizes = [packed.len() as u32, 48].map(u32::to_le_bytes).concat();
    let file = [header("points.pcd", 11, "binary_compressed"), sizes, packed].concat();
    assert_reads(&file);
    refused(load(&file[..file.len() - 1]), "cut short");
}

#[test]
fn pcd_headers_may_be_early_or_list_empty_fields() {
    assert_reads("COLUMNS i x y z\nPOINTS 2\nDATA ascii\n7 0.5 1 -2\n7 0.25 0 4\n");
    let rows = ROWS.map(|row| row.map(f32::to_le_bytes));
    let bytes = rows.as_flattened().as_flattened();
    for fields in [
        "COLUMNS x y z",
        "FIELDS x y z\nSIZE 4 4 4",
        "FIELDS _ x x y z\nSIZE 0 8 4 4 4\nTYPE U F F F F\nCOUNT 0 0 1 1 1",
    ] {
        assert_reads([format!("{fields}\nWIDTH 3\nDATA\tbinary\n").as_bytes(), bytes].concat());
    }
    // Of several values for a coordinate, the library takes the first.
    assert_reads("FIELDS x y z\nCOUNT 2 1 1\nPOINTS 2\nDATA ascii\n0.5 9 1 -2\n0.25 9 0 4\n");

    // Compressed data leaves out the padding that its header lists.
    let header = "FIELDS x _ y z\nPOINTS 1\nDATA binary_compressed\n\x0d\0\0\0\x0c\0\0\0\x0b";
    let cloud = load([header.as_bytes(), &bytes[..12]].concat()).unwrap();
    assert_eq!(cloud.points(), [Point3::new(0.5, 1.0, -2.0)]);
}

#[test]
fn damaged_clouds_are_refused_by_cause() {
    for (name, old, new, cause) in [
        ("points.pcd", "POINTS 3", "POINTS 4", "point 4: the file is cut short"),
        ("points.pcd", "POINTS 3", "POINTS 2", "more data than the header announces"),
        ("points.pcd", "POINTS 3", "POINTS 4000000000", "exceeds the limit"),
        ("points.pcd", "x y z", "x y w", "need the fields x, y and z"),
        ("points.pcd", "COUNT 1", "COUNT 0", "need the fields x, y and z"),
        ("points.pcd", "z rgb", "z X", "2 fields called `x`"),
        ("points.ply", "0.25", "0,25", "vertex 3: `0,25` is not a number"),
        ("points.ply", "ply", "solid", "neither a PLY nor a PCD"),
    ] {
        refused(load(edited(name, old, new)), cause);
    }
}
