//! Draws our curves over the references', for docs/validation.md.

use std::path::Path;

use plotters::prelude::*;

use super::Comparison;

const OURS: RGBColor = RGBColor(0, 114, 178);
const THEIRS: RGBColor = RGBColor(213, 94, 0);

/// Leaves an SVG file in Cargo's folder for tests' output.
pub fn draw(file: &str, reference: &str, columns: usize, comparisons: &[Comparison]) {
    let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join(file);
    let rows = comparisons.len().div_ceil(columns);
    let sheet = SVGBackend::new(&path, (230 * columns as u32, 150 * rows as u32 + 30)).into_drawing_area();
    sheet.fill(&WHITE).unwrap();
    let title = format!("Delivery against distance in m. Line: Convoy. Dots: {reference}");
    let panels = sheet.titled(&title, ("sans-serif", 17)).unwrap().split_evenly((rows, columns));
    for (panel, Comparison { name, points, .. }) in panels.iter().zip(comparisons) {
        let far_m = points.last().unwrap().distance_m;
        let mut layout = ChartBuilder::on(panel);
        layout.caption(name, ("sans-serif", 13)).margin(8).x_label_area_size(16).y_label_area_size(26);
        let mut chart = layout.build_cartesian_2d(0.0..far_m, 0.0..1.0).unwrap();
        let mut mesh = chart.configure_mesh();
        mesh.x_labels(4)
            .y_labels(3)
            .max_light_lines(0)
            .x_label_formatter(&|x| format!("{x:.0}"))
            .draw()
            .unwrap();
        chart
            .draw_series(
                points.iter().map(|point| Circle::new((point.distance_m, point.theirs), 2, THEIRS.filled())),
            )
            .unwrap();
        chart
            .draw_series(LineSeries::new(points.iter().map(|point| (point.distance_m, point.ours)), OURS))
            .unwrap();
    }
    sheet.present().unwrap();
}
