//! A looping GIF with one palette, so that nothing flickers and what stays the same costs nothing.

use std::fs::File;
use std::io::{self, BufWriter};

use bevy::math::UVec2;
use color_quant::NeuQuant;

use crate::viewer::palette;

const TRANSPARENT: u8 = 255;
/// A pixel that is this close to its new colour, summed over the channels, is left alone.
const TOLERANCE: u32 = 9;
const LOOKUP_BITS: usize = 6;

pub struct Gif {
    file: Option<BufWriter<File>>,
    /// From the first picture on.
    coder: Option<(gif::Encoder<BufWriter<File>>, Colours)>,
    size: (u16, u16),
    fps: f64,
    pictures: u32,
    shown: Vec<u8>,
}

struct Colours {
    table: Vec<[u8; 3]>,
    nearest: Vec<Option<u8>>,
}

fn distance(one: [u8; 3], other: [u8; 3]) -> u32 {
    one.into_iter().zip(other).map(|(a, b)| u32::from(a.abs_diff(b))).sum()
}

impl Colours {
    /// Those of the first picture, and shades of every colour that a later event can bring.
    fn new(rgb: &[u8]) -> Self {
        let shades = palette::signals().flat_map(|colour| {
            [0.5, 0.75, 1.0].map(|light| colour.map(|part| (f32::from(part) * light) as u8))
        });
        let mut table: Vec<[u8; 3]> = shades.collect();
        let rgba: Vec<u8> =
            rgb.as_chunks().0.iter().flat_map(|&[red, green, blue]| [red, green, blue, 255]).collect();
        table.extend(
            NeuQuant::new(3, usize::from(TRANSPARENT) - table.len(), &rgba).color_map_rgb().as_chunks().0,
        );
        Self { table, nearest: vec![None; 1 << (3 * LOOKUP_BITS)] }
    }

    fn index_of(&mut self, colour: [u8; 3]) -> u8 {
        let cell = colour
            .into_iter()
            .fold(0, |cell, part| cell << LOOKUP_BITS | usize::from(part) >> (8 - LOOKUP_BITS));
        *self.nearest[cell].get_or_insert_with(|| {
            (0..TRANSPARENT)
                .min_by_key(|&index| distance(self.table[usize::from(index)], colour))
                .unwrap_or(0)
        })
    }
}

impl Gif {
    pub fn new(file: BufWriter<File>, size: UVec2, fps: f64) -> Self {
        Self {
            file: Some(file),
            coder: None,
            size: (size.x as u16, size.y as u16),
            fps,
            pictures: 0,
            shown: Vec::new(),
        }
    }

    pub fn add(&mut self, rgb: &[u8]) -> io::Result<()> {
        let (width, height) = self.size;
        if let Some(file) = self.file.take() {
            let colours = Colours::new(rgb);
            let mut encoder = gif::Encoder::new(file, width, height, colours.table.as_flattened())
                .map_err(io::Error::other)?;
            encoder.set_repeat(gif::Repeat::Infinite).map_err(io::Error::other)?;
            (self.coder, self.shown) = (Some((encoder, colours)), vec![TRANSPARENT; rgb.len() / 3]);
        }
        let (encoder, colours) = self.coder.as_mut().ok_or(io::ErrorKind::BrokenPipe)?;
        let changes = rgb.as_chunks().0.iter().zip(&mut self.shown).map(|(&colour, shown)| {
            let is_close = colours
                .table
                .get(usize::from(*shown))
                .is_some_and(|&before| distance(before, colour) <= TOLERANCE);
            let index = if is_close { *shown } else { colours.index_of(colour) };
            if std::mem::replace(shown, index) == index { TRANSPARENT } else { index }
        });
        let mut frame =
            gif::Frame::from_indexed_pixels(width, height, changes.collect::<Vec<u8>>(), Some(TRANSPARENT));
        // In hundredths of a second, rounded so that the error does not add up.
        let [start, end] =
            [self.pictures, self.pictures + 1].map(|picture| (100.0 * f64::from(picture) / self.fps).round());
        (frame.delay, frame.dispose, self.pictures) =
            ((end - start) as u16, gif::DisposalMethod::Keep, self.pictures + 1);
        encoder.write_frame(&frame).map_err(io::Error::other)
    }

    pub fn finish(self) -> io::Result<()> {
        let (encoder, _) = self.coder.ok_or(io::ErrorKind::BrokenPipe)?;
        encoder.into_inner().map_err(io::Error::other)?.into_inner().map(drop).map_err(io::Error::from)
    }
}
