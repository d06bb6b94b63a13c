//! The bottom panel: the last seconds of the selected platoon.

use std::ops::RangeInclusive;

use bevy_egui::egui::{Color32, RichText, Ui};
use egui_plot::{AxisHints, GridInput, GridMark, Line, Plot};

use crate::sim::CarId;
use crate::viewer::history::{Sample, WINDOW_S};
use crate::viewer::palette;
use crate::viewer::playback::Playback;

/// Of a longer platoon, evenly spaced cars are shown.
const MAX_CARS: usize = 12;

type Quantity = fn(&Sample) -> f32;

struct Series {
    name: String,
    car: CarId,
    quantity: Quantity,
    colour: Color32,
    width: f32,
}

pub fn plots_ui(ui: &mut Ui, playback: &Playback) {
    let platoon = playback.selected_platoon();
    if platoon.is_empty() {
        ui.label("Parked cars have nothing to plot.");
        ui.take_available_space();
        return;
    }
    let selected = playback.selected;
    let of_selected = |name: &str, quantity, colour: palette::Rgb| Series {
        name: name.to_owned(),
        car: selected,
        quantity,
        colour: colour.ui(),
        width: 1.8,
    };
    let of_platoon = |quantity: Quantity| {
        let others =
            platoon.iter().enumerate().step_by(platoon.len().div_ceil(MAX_CARS)).map(|(index, car)| Series {
                name: format!("car {}", car.car),
                car: car.car,
                quantity,
                colour: palette::along_platoon(index as f32 / platoon.len() as f32),
                width: 1.0,
            });
        others.chain([of_selected(&format!("car {selected}"), quantity, palette::SELECTION)]).collect()
    };
    let acceleration = vec![
        of_selected("estimated", |sample| sample.estimated_front_accel_mps2, palette::DEGRADED),
        of_selected("true", |sample| sample.front_accel_mps2, palette::SELECTION),
    ];
    let plots: [(&str, RangeInclusive<f64>, Vec<Series>); 5] = [
        ("Speed, m/s", 0.0..=5.0, of_platoon(|sample| sample.speed_mps)),
        ("Gap, m", 0.0..=5.0, of_platoon(|sample| sample.gap_m)),
        ("Headway, s", 0.0..=1.6, of_platoon(|sample| sample.headway_s)),
        ("Beacons delivered, %", 0.0..=100.0, of_platoon(|sample| 100.0 * sample.delivery)),
        ("Accel. ahead, m/s²:", -1.0..=1.0, acceleration),
    ];
    ui.columns(plots.len(), |columns| {
        for (ui, (title, range, series)) in columns.iter_mut().zip(plots) {
            plot_ui(ui, playback, title, range, series);
        }
    });
}

/// A title that ends in a colon is followed by the names of its series.
fn plot_ui(
    ui: &mut Ui,
    playback: &Playback,
    title: &str,
    least_range: RangeInclusive<f64>,
    series: Vec<Series>,
) {
    ui.horizontal(|ui| {
        ui.strong(title);
        for one in series.iter().filter(|_| title.ends_with(':')) {
            ui.label(RichText::new(&one.name).color(one.colour));
        }
    });
    let end_s = playback.time_s().max(WINDOW_S);
    let time_axis =
        AxisHints::new_x().formatter(|mark, _| format!("{} s", mark.value)).label_spacing(30.0..=31.0);
    // The default would print 0.5 as 0.
    let value_axis = AxisHints::new_y().formatter(|mark, _| (mark.value as f32).to_string());
    let plot = Plot::new(title)
        .include_x(end_s - WINDOW_S)
        .include_x(end_s)
        .include_y(*least_range.start())
        .include_y(*least_range.end())
        .custom_x_axes(vec![time_axis])
        .custom_y_axes(vec![value_axis.min_thickness(24.0).label_spacing(15.0..=16.0)])
        .x_grid_spacer(round_marks)
        .y_grid_spacer(round_marks)
        .grid_spacing(18.0..=60.0)
        .grid_color(Color32::from_gray(60))
        .allow_drag(false)
        .allow_zoom(false)
        .allow_scroll(false)
        .allow_boxed_zoom(false)
        .allow_axis_zoom_drag(false);
    plot.show(ui, |plot| {
        for Series { name, car, quantity, colour, width } in series {
            let samples = playback.history.samples.iter();
            let points: Vec<[f64; 2]> =
                samples.map(|(time_s, cars)| [*time_s, f64::from(quantity(&cars[car.index()]))]).collect();
            for run in points.split(|point| point[1].is_nan()).filter(|run| !run.is_empty()) {
                plot.line(Line::new(name.clone(), run.to_vec()).color(colour).width(width));
            }
        }
    });
}

/// About four lines, at 1, 2 or 5 times a power of ten. Powers of ten alone leave a small plot bare.
fn round_marks(input: GridInput) -> Vec<GridMark> {
    let (low, high) = input.bounds;
    let least_step = (high - low) / 5.0;
    let decade = 10.0_f64.powf(least_step.log10().floor());
    let mut steps = [1.0, 2.0, 5.0, 10.0].into_iter().map(|factor| factor * decade);
    let Some(step_size) = steps.find(|&step| step >= least_step && step > 0.0) else { return Vec::new() };
    let marks = (low / step_size).ceil() as i64..=(high / step_size).floor() as i64;
    marks.map(|index| GridMark { value: index as f64 * step_size, step_size }).collect()
}
