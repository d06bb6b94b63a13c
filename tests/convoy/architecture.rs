//! The rules of docs/architecture.md that the compiler does not enforce.

use std::fs;
use std::path::{Path, PathBuf};

use crate::support::in_repository;

const LAYERS: [&str; 13] = [
    "sim", "road", "vehicle", "sensing", "radio", "v2x", "driving", "metrics", "scenario", "record", "study",
    "viewer", "cli",
];

/// Each source file under a folder, without its unit tests.
fn sources(folder: &Path) -> Vec<(PathBuf, String)> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let read = |path: PathBuf| {
        if path.is_dir() {
            return sources(&path);
        }
        let text = fs::read_to_string(&path).unwrap();
        vec![(path, text.split("#[cfg(test)]\nmod tests {").next().unwrap().to_owned())]
    };
    paths.filter(|path| !path.ends_with("tests.rs")).flat_map(read).collect()
}

#[test]
fn a_layer_imports_only_from_those_before_it() {
    let folders = fs::read_dir(in_repository("src")).unwrap().filter(|e| e.as_ref().unwrap().path().is_dir());
    assert_eq!(folders.count(), LAYERS.len());
    for (rank, layer) in LAYERS.iter().enumerate() {
        for (path, text) in sources(&in_repository("src").join(layer)) {
            for later in &LAYERS[rank + 1..] {
                assert!(!text.contains(&format!("crate::{later}")), "{} uses {later}", path.display());
            }
        }
    }
}

#[test]
fn drivers_cannot_name_the_true_state() {
    for (path, text) in sources(&in_repository("src/driving")) {
        let mut words = text.split(|c: char| !c.is_alphanumeric());
        let truth = words.find(|word| ["Motion", "Traffic", "Placed", "World"].contains(word));
        assert_eq!(truth, None, "in {}", path.display());
    }
}
