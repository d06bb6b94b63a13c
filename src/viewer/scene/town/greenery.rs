//! Squares, parks, woods, water and trees.

use bevy::math::{DVec2, DVec3};

use super::paving::Paving;
use super::tiles::{Layer, Tiles, drawn, height_m, lot_of};
use crate::road::buildings::Buildings;
use crate::road::landscape::{Area, Cover, Landscape, Polygon};
use crate::road::polyline;
use crate::viewer::palette;
use crate::viewer::scene::tree::{Crown, tree};

/// A park on a map without any tree gets one for each square of the first side, and every wood for each of the second.
const SPACING_M: [f64; 2] = [22.0, 11.0];
/// A town is dense if buildings cover this share of it.
const DENSE: f64 = 0.2;
/// Beyond so many, the spacing of such trees grows.
const MAX_PLANTED: f64 = 20_000.0;
/// Of the map's own trees, at most so many are drawn.
const MAX_MAPPED: usize = 40_000;

/// A dense town has no grass but that on its map.
fn city(landscape: &Landscape) -> Option<Area> {
    let outlines = || landscape.buildings.iter().map(|building| &building.outline);
    let hull = polyline::convex_hull(
        outlines().flat_map(Polygon::sides).map(|[corner, _]| corner.extend(0.0)).collect(),
    );
    let outline = Polygon::new(&hull.into_iter().map(DVec3::truncate).collect::<Vec<_>>(), &[])?;
    let is_dense = outlines().map(Polygon::area_m2).sum::<f64>() > DENSE * outline.area_m2();
    is_dense.then_some(Area { cover: Cover::Paved, outline })
}

pub fn cover_ground(landscape: &Landscape, ground_m: f64, tiles: &mut Tiles) {
    for Area { cover, outline } in landscape.areas.iter().chain(&city(landscape)) {
        let (height_m, colour) = match cover {
            Cover::Paved => (height_m::SQUARE, palette::SQUARE),
            Cover::Park => (height_m::PARK, palette::PARK),
            Cover::Wood => (height_m::WOOD, palette::WOOD),
            Cover::Water => (height_m::WATER, palette::WATER),
        };
        tiles.level(Layer::Flat, outline, ground_m + height_m, DVec3::Z, colour);
    }
}

pub fn plant(landscape: &Landscape, (paving, buildings): (&Paving, &Buildings), tiles: &mut Tiles) {
    let mapped =
        landscape.trees.iter().step_by(landscape.trees.len() / MAX_MAPPED + 1).map(|&tree| DVec2::from(tree));
    let spacing_m = |area: &Area| match area.cover {
        Cover::Park if landscape.trees.is_empty() => Some(SPACING_M[0]),
        Cover::Wood => Some(SPACING_M[1]),
        _ => None,
    };
    // By the rectangle around each, which also bounds the time that a thin one takes.
    let room =
        |area: &Area| area.outline.bounds().into_iter().reduce(|low, high| high - low).unwrap_or_default();
    let wanted: f64 = landscape
        .areas
        .iter()
        .filter_map(|area| Some(room(area).element_product() / spacing_m(area)?.powi(2)))
        .sum();
    let planted = landscape.areas.iter().filter_map(|area| Some((area, spacing_m(area)?))).flat_map(
        |(area, spacing_m)| {
            let spacing_m = spacing_m * (wanted / MAX_PLANTED).max(1.0).sqrt();
            let (corner, [columns, rows]) =
                (area.outline.bounds()[0], (room(area) / spacing_m).as_uvec2().to_array());
            let cells = (0..columns * rows).map(move |cell| {
                corner + DVec2::new((cell % columns).into(), (cell / columns).into()) * spacing_m
            });
            let shaken = cells.map(move |cell| {
                cell + DVec2::new((lot_of(cell) % 100) as f64, (lot_of(cell) / 100 % 100) as f64) * spacing_m
                    / 100.0
            });
            shaken.filter(|&foot| {
                area.outline.contains(foot)
                    && [DVec2::X, DVec2::Y, DVec2::NEG_X, DVec2::NEG_Y]
                        .iter()
                        .all(|&side| paving.is_free(foot + side * 3.0))
            })
        },
    );
    for foot in
        mapped.chain(planted).filter(|&foot| paving.is_free(foot) && !buildings.hide(foot, foot + 0.1))
    {
        let (lot, (mesh, at)) =
            (lot_of(foot), tiles.at(Layer::Solid, foot.extend(paving.lowest_m + height_m::GROUND)));
        let crown = if lot % 7 == 0 { Crown::Conifer } else { Crown::Broad };
        tree(mesh, at, 6.5 + (lot / 7 % 40) as f32 / 10.0, crown, drawn(&palette::FOLIAGE, lot / 280));
    }
}
