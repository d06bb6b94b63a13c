//! The arguments of `convoy view`, `replay` and `render`.

use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};

use super::shared_args::{RecordArgs, ScenarioArgs};
use super::terminal::log;
use crate::record::Recording;
use crate::scenario::Registry;
use crate::sim::Error;

#[derive(Clone, Copy, Default, ValueEnum)]
pub enum Camera {
    /// Behind the selected car
    #[default]
    Chase,
    /// Ahead of it and to the side
    Orbit,
    /// Its platoon from above
    Top,
    /// From its seat
    Driver,
    /// Cuts to wherever something happens
    Director,
}

#[derive(Clone, Copy, Default, ValueEnum)]
pub enum TimeOfDay {
    #[default]
    Day,
    Dusk,
    Night,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Shown {
    /// The selected car's signal, on the ground
    Coverage,
    /// Its links to the cars around, coloured by their signal
    Links,
    /// A small map of a network. The window has it anyway
    Minimap,
}

#[derive(Args)]
pub struct PictureArgs {
    /// Simulated seconds for each real second
    #[arg(long, value_name = "FACTOR", default_value_t = 1.0, value_parser = within(0.001, 1_000.0))]
    pub speed: f64,
    #[arg(long, value_enum, default_value_t)]
    pub camera: Camera,
    #[arg(long, value_enum, default_value_t)]
    pub light: TimeOfDay,
    /// What to draw of the radio and the town, with commas between
    #[arg(long, value_enum, value_delimiter = ',', value_name = "WHAT")]
    pub show: Vec<Shown>,
    /// The roadside unit whose coverage and links are drawn, in place of the car's
    #[arg(long, value_name = "N", requires = "show")]
    pub unit: Option<usize>,
    /// No shadows, smoothing or trees
    #[arg(long)]
    pub low_graphics: bool,
}

#[derive(Args)]
pub struct WindowArgs {
    #[command(flatten)]
    pub picture: PictureArgs,
    /// Close the window when the run ends
    #[arg(long)]
    pub exit_at_end: bool,
}

#[derive(Args)]
pub struct ComparedArgs {
    #[command(flatten)]
    pub scenario: ScenarioArgs,
    /// Show a second run beside the first, with this setting changed
    #[arg(long, value_name = "KEY=VALUE")]
    pub versus: Vec<String>,
}

#[derive(Args)]
pub struct ViewArgs {
    #[command(flatten)]
    pub runs: ComparedArgs,
    #[command(flatten)]
    pub window: WindowArgs,
    #[command(flatten)]
    pub recording: RecordArgs,
    /// Print the figures as one JSON object when the window closes
    #[arg(long)]
    pub json: bool,
}

#[derive(Args)]
pub struct ReplayArgs {
    /// A recording
    pub file: PathBuf,
    #[command(flatten)]
    pub window: WindowArgs,
    /// Start at this instant
    #[arg(long, value_name = "SECONDS", value_parser = within(0.0, 1e9))]
    pub at: Option<f64>,
    /// Open no window: print the recorded figures at the end, or at --at, as one JSON object
    #[arg(long)]
    pub json: bool,
    /// Open no window: write a scenario that repeats the run
    #[arg(long, value_name = "FILE")]
    pub save_scenario: Option<PathBuf>,
}

#[derive(Args)]
#[command(mut_arg("scenario", |argument| argument.value_name("SCENARIO|FILE").help("A built-in scenario, a .ron file, or a recording")))]
pub struct RenderArgs {
    #[command(flatten)]
    pub runs: ComparedArgs,
    /// A .png, .gif or .mp4. The last needs ffmpeg
    #[arg(short, long, value_name = "FILE")]
    pub out: PathBuf,
    /// Replace that file if it exists
    #[arg(long)]
    pub force: bool,
    /// The instant of a PNG [default: 10], or the start of a film [default: 0]
    #[arg(long, visible_alias = "from", value_name = "SECONDS", value_parser = within(0.0, 1e9))]
    pub at: Option<f64>,
    /// The end of a film [default: after 20 s of film]
    #[arg(long, value_name = "SECONDS", value_parser = within(0.0, 1e9))]
    pub to: Option<f64>,
    /// In pixels
    #[arg(long, value_name = "WIDTHxHEIGHT", default_value = "1280x720", value_parser = size)]
    pub size: [u32; 2],
    /// Pictures a second [default: 30, and 15 for a GIF]
    #[arg(long, value_name = "RATE", value_parser = within(1.0, 240.0))]
    pub fps: Option<f64>,
    #[command(flatten)]
    pub picture: PictureArgs,
    /// The car that the camera follows
    #[arg(long, value_name = "N")]
    pub car: Option<u32>,
    /// How many times its usual distance the camera keeps
    #[arg(long, value_name = "FACTOR", default_value_t = 1.0, value_parser = within(0.3, 30.0))]
    pub distance: f64,
    /// Draw figures, events and a legend over the picture
    #[arg(long)]
    pub overlay: bool,
}

pub fn within(least: f64, most: f64) -> impl Fn(&str) -> Result<f64, String> + Clone {
    move |text| {
        text.parse()
            .ok()
            .filter(|value| (least..=most).contains(value))
            .ok_or_else(|| format!("use a number from {least} to {most}"))
    }
}

fn size(text: &str) -> Result<[u32; 2], String> {
    let side = |text: &str| text.parse().ok().filter(|pixels| (16..=8_192).contains(pixels));
    let sides = text.split_once(['x', 'X']).and_then(|(width, height)| Some([side(width)?, side(height)?]));
    sides.ok_or_else(|| "write it as 1280x720, each from 16 to 8192".to_owned())
}

pub(super) fn open_recording(path: &Path, registry: &Registry) -> Result<Recording, Error> {
    let recording = Recording::open(path, registry)?;
    if recording.was_cut {
        log(format_args!("note: {}", recording.cut_note()));
    }
    Ok(recording)
}
