//! The commands that draw.

use std::path::Path;
use std::process::ExitCode;
use std::sync::{Arc, Mutex, PoisonError};

use super::interrupt;
use super::progress::Progress;
use super::shared_args::{RecordArgs, overwrite};
use super::terminal::print;
use super::viewing::{
    Camera, ComparedArgs, PictureArgs, RenderArgs, ReplayArgs, Shown, TimeOfDay, ViewArgs, WindowArgs,
    open_recording,
};
use crate::emulate::{Emulator, Report};
use crate::metrics::Summary;
use crate::record::{Recording, summary_json};
use crate::scenario::{Registry, Scenario};
use crate::sim::{CarId, Error, SimTime};
use crate::viewer::film::{Film, Shoot};
use crate::viewer::{self, Daylight, Device, Graphics, Layers, Options, Playback, Session, Staging, View};

fn staging(args: &PictureArgs) -> Staging {
    let view = match args.camera {
        Camera::Chase => View::Chase,
        Camera::Orbit => View::Orbit,
        Camera::Top => View::Top,
        Camera::Driver => View::Driver,
        Camera::Director => View::Director,
    };
    let daylight = match args.light {
        TimeOfDay::Day => Daylight::Day,
        TimeOfDay::Dusk => Daylight::Dusk,
        TimeOfDay::Night => Daylight::Night,
    };
    let [coverage, links, minimap] =
        [Shown::Coverage, Shown::Links, Shown::Minimap].map(|what| args.show.contains(&what));
    let layers = Layers { coverage, links, minimap, unit: args.unit, ..Layers::default() };
    Staging {
        view,
        graphics: if args.low_graphics { Graphics::Low } else { Graphics::Full },
        daylight,
        layers,
    }
}

fn options(args: &WindowArgs, playback: &mut Playback) -> Options {
    playback.speed = args.picture.speed;
    Options { exit_at_end: args.exit_at_end, staging: staging(&args.picture) }
}

fn session(ComparedArgs { scenario, versus }: &ComparedArgs) -> Session {
    Session {
        overrides: scenario.overrides(),
        seed: scenario.seed,
        versus: versus.clone(),
        ..Session::of(&scenario.scenario)
    }
}

pub fn view(args: &ViewArgs, registry: &Registry) -> Result<ExitCode, Error> {
    let session = session(&args.runs);
    let mut playback = session.start(registry, None)?;
    let options = options(&args.window, &mut playback);
    let summary = viewer::open(playback, session, options, |playback| record(playback, &args.recording))?;
    if args.json { print(&summary_json(&summary)) } else { Ok(ExitCode::SUCCESS) }
}

fn record(playback: &mut Playback, args: &RecordArgs) -> Result<(), Error> {
    args.record.iter().try_for_each(|path| playback.record(path, overwrite(args.force)))
}

/// Returns the figures, and why the device was given up if it was.
pub fn emulate(
    scenario: &Scenario,
    car: CarId,
    emulator: Emulator,
    recording: &RecordArgs,
) -> Result<(Summary, Option<Error>, Report), Error> {
    let device = Arc::new(Mutex::new(Device { emulator, failure: None }));
    let mut playback = Playback::follow(scenario.clone(), Arc::clone(&device));
    playback.select(car);
    let staging = Staging {
        view: View::Chase,
        graphics: Graphics::Full,
        daylight: Daylight::Day,
        layers: Layers::default(),
    };
    let options = Options { exit_at_end: true, staging };
    let summary =
        viewer::open(playback, Session::default(), options, |playback| record(playback, recording))?;
    let device = device.lock().unwrap_or_else(PoisonError::into_inner);
    Ok((summary, device.failure.clone(), device.emulator.report()))
}

pub fn replay(args: &ReplayArgs, recording: Recording) -> Result<ExitCode, Error> {
    let mut playback = Playback::replay(recording)?;
    playback.seek(SimTime::from_secs(args.at.unwrap_or(0.0)))?;
    let options = options(&args.window, &mut playback);
    viewer::open(playback, Session::default(), options, |_| Ok(())).map(|_| ExitCode::SUCCESS)
}

pub fn render(args: &RenderArgs, registry: &Registry) -> Result<ExitCode, Error> {
    let (session, source) = (session(&args.runs), &args.runs.scenario.scenario);
    let playback = match Recording::is_at(Path::new(source)) {
        true if session != Session::of(source) => {
            return Err(Error::new(
                source,
                "a recording's settings cannot be changed",
                "render the scenario that `convoy replay --save-scenario` writes",
            ));
        }
        true => Playback::replay(open_recording(Path::new(source), registry)?)?,
        false => session.start(registry, None)?,
    };
    let film = Film {
        path: args.out.clone(),
        overwrite: overwrite(args.force),
        size: args.size.into(),
        fps: args.fps,
        speed: args.picture.speed,
        from_s: args.at,
        to_s: args.to,
        staging: staging(&args.picture),
        zoom: args.distance as f32,
        car: args.car.map(CarId),
        overlay: args.overlay,
    };
    interrupt::catch();
    let shoot = Shoot::prepare(film, playback)?;
    let (pictures, (from_s, to_s)) = (shoot.pictures, shoot.span_s());
    let mut progress = Progress::new(pictures as f64, "pictures");
    let written = shoot.run(move |done| progress.show(done as f64), interrupt::has_come)?;
    if written < pictures {
        print(&format!("stopped after {written} of {pictures} pictures\n"))?;
        return Ok(interrupt::STATUS.into());
    }
    let what = if pictures == 1 {
        format!("at {from_s} s")
    } else {
        format!("{pictures} pictures from {from_s} to {to_s:.2} s")
    };
    print(&format!("wrote {}: {what}\n", args.out.display()))
}
