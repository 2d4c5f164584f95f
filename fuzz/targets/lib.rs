//! What the fuzz targets share.

use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use lra_geometry::{Mesh, PointCloud};

/// The samples that the tests use, which also seed the fuzzer.
pub fn samples() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../crates/lra-model/tests/data")
}

/// Writes the input beside a copy of the samples, so that the files it names exist.
pub fn write(name: &str, bytes: &[u8]) -> PathBuf {
    static FOLDER: LazyLock<tempfile::TempDir> = LazyLock::new(|| {
        let folder = tempfile::tempdir().unwrap();
        for entry in std::fs::read_dir(samples()).unwrap().flatten().filter(|e| e.path().is_file())
        {
            std::fs::copy(entry.path(), folder.path().join(entry.file_name())).unwrap();
        }
        folder
    });
    let path = FOLDER.path().join(name);
    std::fs::write(&path, bytes).unwrap();
    path
}

/// Reads a mesh for drawing and for collision. It must be finite, and index its own vertices.
pub fn mesh(name: &str, bytes: &[u8]) {
    let (path, scale) = (write(name, bytes), [1.0; 3].into());
    let _ = lra_geometry::mesh::load_colored(&path, scale);
    if let Ok(mesh) = Mesh::load(&path, scale) {
        let mut corners = mesh.triangles().iter().flatten();
        assert!(corners.all(|&at| mesh.vertices()[at as usize].coords.norm().is_finite()));
    }
}

/// Reads a cloud, whose points must be finite.
pub fn cloud(bytes: &[u8]) {
    if let Ok(cloud) = PointCloud::load(write("input", bytes), 0.0) {
        assert!(cloud.points().iter().all(|point| point.coords.norm().is_finite()));
    }
}
