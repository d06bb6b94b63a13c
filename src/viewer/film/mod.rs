//! Draws a run into a file, without a window. Each picture is of its own instant, however long it takes.

mod encoder;
mod gif;
mod settings;
mod video;

use bevy::asset::RenderAssetUsages;
use bevy::camera::RenderTarget;
use bevy::prelude::*;
use bevy::render::render_resource::{Extent3d, PollType, TextureDimension, TextureFormat, TextureUsages};
use bevy::render::renderer::RenderDevice;
use bevy::render::view::screenshot::{Screenshot, ScreenshotCaptured};

pub use settings::Film;

use super::playback::Playback;
use super::scene::{self, CameraRig};
use super::{panel, startup};
use crate::sim::{Error, SimTime};
use encoder::Encoder;

/// Updates before the first picture, in which meshes, shaders and fonts reach the GPU.
const WARM_UP: usize = 3;
/// A picture comes back within this many updates.
const MAX_DELAY: usize = 100;
const DEFAULT_STILL_S: f64 = 10.0;
const DEFAULT_LENGTH_S: f64 = 20.0;

/// A film whose file is open.
pub struct Shoot {
    film: Film,
    playback: Playback,
    encoder: Encoder,
    /// The instant of the first picture, and the simulated time between two.
    timing_s: (f64, f64),
    pub pictures: usize,
}

impl Shoot {
    pub fn prepare(film: Film, mut playback: Playback) -> Result<Self, Error> {
        let (format, end_s) = (encoder::Format::of(&film.path)?, playback.end().secs());
        let fps = format.check(&film)?;
        let from_s = film.from_s.unwrap_or(if format.moves() { 0.0 } else { DEFAULT_STILL_S.min(end_s) });
        let to_s = film.to_s.unwrap_or((from_s + DEFAULT_LENGTH_S * film.speed).min(end_s));
        if from_s.max(to_s) > end_s {
            return Err(Error::new("render", format!("the run ends at {end_s} s"), "choose an earlier time"));
        }
        let pictures = if format.moves() { ((to_s - from_s) * fps / film.speed).round() as usize } else { 1 };
        if pictures == 0 {
            return Err(Error::new(
                "render",
                format!("there is no picture from {from_s} to {to_s} s"),
                "make `--to` later than `--from`",
            ));
        }
        let cars = playback.scenario.census.cars;
        match film.car {
            Some(car) if car.index() >= cars => {
                return Err(Error::new(
                    "--car",
                    format!("there is no car {car}"),
                    format!("use 0 to {}", cars - 1),
                ));
            }
            car => playback.select(car.unwrap_or(playback.selected)),
        }
        let units = playback.scenario.census.units - cars;
        if let Some(unit) = film.staging.layers.unit.filter(|&unit| unit >= units) {
            return Err(Error::new(
                "--unit",
                format!("there is no roadside unit {unit}"),
                "name one of `roadside.units`, from 0",
            ));
        }
        let encoder = Encoder::create(format, &film, fps)?;
        playback.picture_s = fps.recip();
        Ok(Self { timing_s: (from_s, film.speed / fps), film, playback, encoder, pictures })
    }

    /// The simulated time that it covers.
    pub fn span_s(&self) -> (f64, f64) {
        (self.timing_s.0, self.timing_s.0 + self.timing_s.1 * self.pictures as f64)
    }

    /// `progress` hears how many pictures are written, and so does the caller. A film that is stopped keeps
    /// those that it has.
    pub fn run(self, mut progress: impl FnMut(usize), is_stopped: fn() -> bool) -> Result<usize, Error> {
        let Self { film, mut playback, mut encoder, timing_s: (from_s, step_s), pictures } = self;
        let instant = |picture: usize| SimTime::from_secs(from_s + step_s * picture as f64);
        playback.seek(instant(0))?;
        playback.advance_to(instant(0))?;
        // On a network, the chosen car may not have been on the road before.
        film.car.into_iter().for_each(|car| playback.select(car));
        let (mut app, target) = studio(&film, playback)?;
        let (sender, captured) = crossbeam_channel::unbounded();
        let (mut waiting, mut written) = (std::collections::BTreeMap::new(), 0);
        for picture in 0..pictures + MAX_DELAY {
            if picture < pictures {
                app.world_mut().resource_mut::<Playback>().advance_to(instant(picture))?;
                let sender = sender.clone();
                let keep =
                    move |shot: On<ScreenshotCaptured>| _ = sender.send((picture, shot.image.data.clone()));
                app.world_mut().spawn(Screenshot::image(target.clone())).observe(keep);
            }
            draw(&mut app)?;
            if is_stopped() {
                return if written == 0 { Ok(0) } else { encoder.finish(true).map(|()| written) };
            }
            waiting.extend(captured.try_iter());
            while let Some(Some(rgba)) = waiting.remove(&written) {
                encoder.add(&rgba)?;
                written += 1;
                progress(written);
            }
            if written == pictures {
                return encoder.finish(false).map(|()| written);
            }
        }
        Err(gpu_failure("a picture never came back"))
    }
}

fn gpu_failure(cause: impl std::fmt::Display) -> Error {
    Error::new("render", format!("the GPU failed: {cause}"), "try a smaller `--size`, or `--low-graphics`")
}

fn studio(film: &Film, playback: Playback) -> Result<(App, Handle<Image>), Error> {
    let mut app = startup::app_without_window()?;
    let size = Extent3d { width: film.size.x, height: film.size.y, depth_or_array_layers: 1 };
    let mut image = Image::new_uninit(
        size,
        TextureDimension::D2,
        TextureFormat::Rgba8UnormSrgb,
        RenderAssetUsages::all(),
    );
    image.texture_descriptor.usage |= TextureUsages::RENDER_ATTACHMENT;
    let target = app.world_mut().add_asset(image);
    scene::plugin(&mut app, film.staging);
    panel::film_plugin(&mut app, film.overlay);
    app.world_mut().resource_mut::<CameraRig>().zoom = film.zoom;
    let aimed = RenderTarget::from(target.clone());
    app.insert_resource(playback).add_systems(
        PostStartup,
        move |mut cameras: Query<&mut RenderTarget, With<Camera>>| {
            cameras.iter_mut().for_each(|mut target| *target = aimed.clone());
        },
    );
    app.finish();
    app.cleanup();
    (0..WARM_UP).try_for_each(|_| draw(&mut app))?;
    Ok((app, target))
}

fn draw(app: &mut App) -> Result<(), Error> {
    app.update();
    let device = app.world().resource::<RenderDevice>().wgpu_device();
    device.poll(PollType::Wait { submission_index: None, timeout: None }).map(drop).map_err(gpu_failure)
}
