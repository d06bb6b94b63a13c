//! The picture of a wall with windows, and of those that are lit at night. The wall's own colour tints it.

use bevy::asset::RenderAssetUsages;
use bevy::image::{ImageAddressMode, ImageSampler, ImageSamplerDescriptor};
use bevy::math::DVec2;
use bevy::prelude::*;
use bevy::render::render_resource::{Extent3d, TextureDimension, TextureFormat};

use super::tiles::lot_of;
use crate::viewer::palette;

/// Along each side of the picture, after which it repeats.
pub const WINDOWS: u32 = 8;
const PIXELS: u32 = 32;

enum Part {
    Wall,
    Ledge,
    Frame,
    Glass,
}

/// `y` counts upward.
fn part_at(x: u32, y: u32) -> Part {
    match (x % PIXELS, y % PIXELS) {
        (10..=14 | 17..=21, 11..=19 | 21..=25) => Part::Glass,
        (9..=22, 10..=26) => Part::Frame,
        (8..=23, 8..=9) | (_, 30) => Part::Ledge,
        _ => Part::Wall,
    }
}

fn lot_of_window(x: u32, y: u32) -> u64 {
    lot_of(DVec2::new((x / PIXELS).into(), (y / PIXELS).into()))
}

pub fn by_day() -> Image {
    picture(|x, y| match part_at(x, y) {
        Part::Wall => LinearRgba::rgb(0.85, 0.85, 0.85),
        Part::Ledge => LinearRgba::rgb(0.55, 0.55, 0.55),
        Part::Frame => LinearRgba::WHITE,
        Part::Glass => palette::WINDOW.scene().to_linear() * (0.5 + 0.2 * (lot_of_window(x, y) % 5) as f32),
    })
}

pub fn lit_windows() -> Image {
    picture(|x, y| match (part_at(x, y), lot_of_window(x, y) / 5 % 10) {
        (Part::Glass, lot @ ..4) => palette::LAMPLIGHT.scene().to_linear() * (0.3 + 0.18 * lot as f32),
        _ => LinearRgba::BLACK,
    })
}

/// With every smaller copy of itself, or a wall that is far away would flicker.
fn picture(colour_at: impl Fn(u32, u32) -> LinearRgba) -> Image {
    let side = WINDOWS * PIXELS;
    let bytes = (0..=side.ilog2()).map(|level| 1 << level).flat_map(|scale| {
        let colour_at = &colour_at;
        (0..(side / scale).pow(2)).flat_map(move |pixel| {
            let [x, y] = [pixel % (side / scale), pixel / (side / scale)].map(|index| index * scale);
            let sum: Vec3 = (0..scale * scale)
                .map(|within| colour_at(x + within % scale, y + within / scale).to_vec3())
                .sum();
            Srgba::from(LinearRgba::from_vec3(sum / (scale * scale) as f32)).to_u8_array()
        })
    });
    let size = Extent3d { width: side, height: side, depth_or_array_layers: 1 };
    let mut image = Image::new_uninit(
        size,
        TextureDimension::D2,
        TextureFormat::Rgba8UnormSrgb,
        RenderAssetUsages::default(),
    );
    (image.data, image.texture_descriptor.mip_level_count) = (Some(bytes.collect()), side.ilog2() + 1);
    let mut sampler = ImageSamplerDescriptor { anisotropy_clamp: 4, ..ImageSamplerDescriptor::linear() };
    sampler.set_address_mode(ImageAddressMode::Repeat);
    image.sampler = ImageSampler::Descriptor(sampler);
    image
}
