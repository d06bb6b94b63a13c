//! Delivery by distance against other simulators. `--nocapture` prints the errors.

mod figure;
mod ns3;
mod veins;

use std::collections::BTreeMap;
use std::path::Path;

struct Point {
    distance_m: f64,
    ours: f64,
    theirs: f64,
}

struct Comparison {
    name: String,
    points: Vec<Point>,
    /// Ours and theirs.
    busy_ratios: Option<(f64, f64)>,
}

impl Comparison {
    fn errors(&self) -> impl Iterator<Item = f64> {
        self.points.iter().map(|point| (point.ours - point.theirs).abs())
    }

    fn mean_error(&self) -> f64 {
        self.errors().sum::<f64>() / self.points.len() as f64
    }

    fn worst_error(&self) -> f64 {
        self.errors().fold(0.0, f64::max)
    }

    fn print(&self) {
        let busy = self.busy_ratios.map(|(ours, theirs)| format!(", busy {ours:.3} against {theirs:.3}"));
        println!(
            "{}: mean error {:.4}, worst {:.4}{}",
            self.name,
            self.mean_error(),
            self.worst_error(),
            busy.unwrap_or_default()
        );
    }
}

/// Cells by their column's name.
struct Row(BTreeMap<String, String>);

impl Row {
    fn number(&self, column: &str) -> f64 {
        self.0[column].parse().unwrap()
    }

    fn agrees_with(&self, other: &Self, columns: &[&str]) -> bool {
        columns.iter().all(|&column| self.0[column] == other.0[column])
    }
}

fn rows(path: &Path) -> Vec<Row> {
    csv::Reader::from_path(path).unwrap().deserialize().map(|row| Row(row.unwrap())).collect()
}
