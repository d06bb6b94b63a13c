//! Finds the buildings that a straight line passes through.
//!
//! A frame asks this for each of its receivers. A grid serves better than a tree, because it yields the buildings from
//! the sender outward, and the first one or two are mostly enough to end the search.

use std::num::NonZeroU32;
use std::ops::{ControlFlow, Range};

use bevy::math::{DVec2, DVec3, IVec2};

use super::landscape::Building;

const CELL_M: f64 = 32.0;
/// The cells of a larger map grow, so that there are no more along a side than this.
const MAX_CELLS: f64 = 1_500.0;
/// A line that is inside for less only touches a corner.
const TOUCH_M: f64 = 1e-6;

/// A building's place in its landscape. It counts from 1, so that an `Option` of it is no larger.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct BuildingId(NonZeroU32);

/// The way of a line through buildings. A wall that two of them share counts twice.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Passage {
    pub walls: u32,
    pub inside_m: f64,
}

#[derive(Clone, Copy)]
pub struct Segment {
    from: DVec2,
    span: DVec2,
    length_m: f64,
    /// The span, turned so that it is the same from both ends. A line along a wall then meets the same both ways.
    across: DVec2,
}

#[derive(Clone, Debug)]
struct Block {
    centre: DVec2,
    half_size_m: DVec2,
    walls: Range<u32>,
    cells: [IVec2; 2],
    height_m: f32,
    has_passage: bool,
}

#[derive(Clone, Debug, Default)]
pub struct Buildings {
    blocks: Vec<Block>,
    walls: Vec<[DVec2; 2]>,
    corner: DVec2,
    cell_m: f64,
    size: IVec2,
    /// By cell, and one more: where its buildings start in the next list.
    starts: Vec<u32>,
    members: Vec<BuildingId>,
}

impl Segment {
    #[inline]
    pub fn new(from: DVec2, to: DVec2) -> Self {
        let span = to - from;
        let is_reversed = (span.x, span.y) < (0.0, 0.0);
        Self {
            from,
            span,
            length_m: span.length(),
            across: if is_reversed { -span.perp() } else { span.perp() },
        }
    }
}

impl BuildingId {
    fn of(index: u32) -> Self {
        Self(NonZeroU32::MIN.saturating_add(index))
    }

    #[inline]
    pub fn index(self) -> usize {
        self.0.get() as usize - 1
    }
}

impl Buildings {
    /// Those that do not stand on the ground are in nobody's way.
    pub fn new(buildings: &[Building]) -> Self {
        let is_solid = |building: &Building| building.stands_on_ground() && building.outline.area_m2() > 0.0;
        let bounds =
            buildings.iter().filter(|building| is_solid(building)).map(|building| building.outline.bounds());
        let Some([low, high]) = bounds.reduce(|all, one| [all[0].min(one[0]), all[1].max(one[1])]) else {
            return Self::default();
        };
        let cell_m = CELL_M.max((high - low).max_element() / MAX_CELLS);
        let mut index =
            Self { corner: low, cell_m, size: ((high - low) / cell_m).as_ivec2() + 1, ..Self::default() };
        let mut entries = Vec::new();
        for (building, id) in buildings.iter().zip(0..) {
            let (bounds, first) = (building.outline.bounds(), index.walls.len() as u32);
            let cells = bounds.map(|point| index.cell_of(point));
            if is_solid(building) {
                index.walls.extend(building.outline.sides());
                for y in cells[0].y..=cells[1].y {
                    entries.extend((cells[0].x..=cells[1].x).map(|x| ((y * index.size.x + x) as usize, id)));
                }
            }
            index.blocks.push(Block {
                centre: bounds[0].midpoint(bounds[1]),
                half_size_m: (bounds[1] - bounds[0]) / 2.0,
                walls: first..index.walls.len() as u32,
                cells,
                height_m: building.height_m as f32,
                has_passage: building.has_passage,
            });
        }
        entries.sort_unstable();
        index.starts = (0..=index.size.element_product() as usize)
            .map(|cell| entries.partition_point(|entry| entry.0 < cell) as u32)
            .collect();
        index.members = entries.into_iter().map(|entry| BuildingId::of(entry.1)).collect();
        index
    }

    /// From the buildings that it was made of, once the lanes through them are known.
    pub fn copy_passages(&mut self, buildings: &[Building]) {
        for (block, building) in self.blocks.iter_mut().zip(buildings) {
            block.has_passage = building.has_passage;
        }
    }

    pub fn is_empty(&self) -> bool {
        self.members.is_empty()
    }

    #[inline]
    fn cell_of(&self, point: DVec2) -> IVec2 {
        ((point - self.corner) / self.cell_m).as_ivec2().clamp(IVec2::ZERO, self.size - 1)
    }

    /// `None` if the line stays outside the building.
    #[inline(always)]
    pub fn passage(&self, id: BuildingId, line: &Segment) -> Option<Passage> {
        let block = &self.blocks[id.index()];
        let is_near =
            line.across.dot(block.centre - line.from).abs() <= line.across.abs().dot(block.half_size_m);
        is_near.then(|| self.cross_walls(block, line))?
    }

    fn cross_walls(&self, block: &Block, line: &Segment) -> Option<Passage> {
        let (mut walls, mut inside) = (0, 0.0);
        for wall in &self.walls[block.walls.start as usize..block.walls.end as usize] {
            let [start, end] = [wall[0] - line.from, wall[1] - line.from];
            // A corner on the line belongs to one side of it, so that a line through it crosses one wall.
            if (line.across.dot(start) > 0.0) != (line.across.dot(end) > 0.0) {
                let leaving = line.span.perp_dot(end - start);
                let share = start.perp_dot(end) / leaving;
                walls += u32::from(share > 0.0 && share < 1.0);
                inside += share.clamp(0.0, 1.0) * leaving.signum();
            }
        }
        let inside_m = inside.abs() * line.length_m;
        (inside_m > TOUCH_M).then_some(Passage { walls, inside_m })
    }

    /// Hands over each building that a line passes through, roughly from its start on.
    #[inline]
    pub fn each_on(
        &self,
        line: &Segment,
        mut visit: impl FnMut(BuildingId, Passage) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let Some([from, to]) = self.within_grid(line) else { return ControlFlow::Continue(()) };
        let (mut cell, last, mut before) = (self.cell_of(from), self.cell_of(to), IVec2::NEG_ONE);
        let (step, stride) = ((last - cell).signum(), self.cell_m / line.span.abs());
        let border = self.corner + (cell + step.max(IVec2::ZERO)).as_dvec2() * self.cell_m;
        let mut next = (border - from).abs() / line.span.abs();
        loop {
            let index = (cell.y * self.size.x + cell.x) as usize;
            for &id in &self.members[self.starts[index] as usize..self.starts[index + 1] as usize] {
                // A line enters the rectangle of a building's cells only once.
                let [low, high] = self.blocks[id.index()].cells;
                if (before.cmplt(low) | before.cmpgt(high)).any()
                    && let Some(passage) = self.passage(id, line)
                {
                    visit(id, passage)?;
                }
            }
            before = cell;
            if cell == last {
                return ControlFlow::Continue(());
            } else if cell.y == last.y || cell.x != last.x && next.x < next.y {
                (cell.x, next.x) = (cell.x + step.x, next.x + stride.x);
            } else {
                (cell.y, next.y) = (cell.y + step.y, next.y + stride.y);
            }
        }
    }

    #[inline]
    fn within_grid(&self, line: &Segment) -> Option<[DVec2; 2]> {
        let bounds = [self.corner, self.corner + self.size.as_dvec2() * self.cell_m];
        let (mut first, mut last) = (0.0_f64, if self.is_empty() { -1.0 } else { 1.0_f64 });
        for axis in [0, 1].into_iter().filter(|&axis| line.span[axis] != 0.0) {
            let [one, other] = bounds.map(|bound| (bound[axis] - line.from[axis]) / line.span[axis]);
            (first, last) = (first.max(one.min(other)), last.min(one.max(other)));
        }
        (first <= last).then(|| [first, last].map(|share| line.from + line.span * share))
    }

    /// Whether a driver or a LiDAR at one point cannot see another. A building that a lane leads through hides
    /// nothing, since its map does not say how wide the opening is.
    pub fn hide(&self, from: DVec2, to: DVec2) -> bool {
        self.any_on(&Segment::new(from, to), |id| !self.blocks[id.index()].has_passage)
    }

    /// Whether a camera cannot see a point on the ground. No height helps against a building that the point is in.
    pub fn hide_from_above(&self, eye: DVec3, to: DVec2) -> bool {
        let meets = |id, share: f64| {
            self.passage(id, &Segment::new(to.lerp(eye.truncate(), share.min(1.0)), to)).is_some()
        };
        self.any_on(&Segment::new(eye.truncate(), to), |id| {
            meets(id, f64::from(self.blocks[id.index()].height_m) / eye.z.max(1e-3)) && !meets(id, 1e-4)
        })
    }

    fn any_on(&self, line: &Segment, is_it: impl Fn(BuildingId) -> bool) -> bool {
        self.each_on(line, |id, _| if is_it(id) { ControlFlow::Break(()) } else { ControlFlow::Continue(()) })
            .is_break()
    }
}

#[cfg(test)]
pub mod tests {
    use rand::{RngExt, SeedableRng};

    use super::*;
    use crate::road::landscape::Polygon;
    use crate::sim::Stream;

    fn square(low: DVec2, high: DVec2) -> Vec<DVec2> {
        vec![low, low.with_y(high.y), high, low.with_x(high.x)]
    }

    pub fn block(low: [f64; 2], high: [f64; 2]) -> Building {
        let outline = Polygon::new(&square(low.into(), high.into()), &[]).unwrap();
        Building { outline, height_m: 10.0, ..Building::default() }
    }

    /// Walls, and millimetres inside. They are the same both ways.
    fn way(buildings: &[Building], from: [f64; 2], to: [f64; 2]) -> (u32, f64) {
        let [there, back] = [[from, to], [to, from]].map(|[from, to]| {
            let mut sum = (0, 0.0);
            let _ = Buildings::new(buildings).each_on(&Segment::new(from.into(), to.into()), |_, passage| {
                sum = (sum.0 + passage.walls, sum.1 + passage.inside_m);
                ControlFlow::Continue(())
            });
            (sum.0, (sum.1 * 1e3).round())
        });
        assert_eq!(there, back);
        there
    }

    #[test]
    fn corners_shared_walls_courtyards_and_ends_inside_count_as_worked_out_by_hand() {
        let one = [block([10.0, 10.0], [60.0, 60.0])];
        assert_eq!(way(&one, [0.0, 0.0], [70.0, 70.0]), (2, 70_711.0));
        assert_eq!(way(&one, [20.0, 0.0], [0.0, 20.0]), (0, 0.0));
        assert_eq!(way(&one, [70.0, 50.0], [50.0, 70.0]), (0, 0.0));
        assert_eq!(way(&one, [0.0, 20.0], [25.0, 20.0]), (1, 15_000.0));
        assert_eq!(way(&one, [20.0, 20.0], [20.0, 50.0]), (0, 30_000.0));
        assert_eq!(way(&one, [20.0, 20.0], [20.0, 20.0]), (0, 0.0));
        let terrace = [one[0].clone(), block([60.0, 10.0], [80.0, 60.0])];
        assert_eq!(way(&terrace, [-1e4, 20.0], [1e4, 20.0]), (4, 70_000.0));
        let [outer, yard] =
            [(10.0, 60.0), (20.0, 50.0)].map(|(a, b)| square(DVec2::splat(a), DVec2::splat(b)));
        let hollow = [Building { outline: Polygon::new(&outer, &[yard]).unwrap(), ..one[0].clone() }];
        assert_eq!(way(&hollow, [30.0, 0.0], [30.0, 70.0]), (4, 20_000.0));
        assert_eq!(way(&[Building { base_m: 4.0, ..one[0].clone() }], [0.0, 20.0], [70.0, 20.0]), (0, 0.0));
    }

    #[test]
    fn the_grid_finds_what_a_test_of_every_building_finds() {
        let mut chance = Stream::seed_from_u64(1);
        let mut point = |range_m: f64| DVec2::new(chance.random(), chance.random()) * range_m;
        let blocks: Vec<_> = (0..200)
            .map(|_| (point(800.0), point(90.0)))
            .map(|(at, size)| block(at.into(), (at + size + 1.0).into()))
            .collect();
        let buildings = Buildings::new(&blocks);
        for number in 0..3_000 {
            let (from, mut to) = (point(1_400.0) - 300.0, point(1_400.0) - 300.0);
            if number % 10 < 2 {
                to[number % 10] = from[number % 10];
            }
            let (line, mut found) = (Segment::new(from, to), Vec::new());
            let _ = buildings.each_on(&line, |id, _| {
                found.push(id.index() as u32);
                ControlFlow::Continue(())
            });
            found.sort_unstable();
            let all: Vec<_> =
                (0..200).filter(|&id| buildings.passage(BuildingId::of(id), &line).is_some()).collect();
            assert_eq!(found, all, "from {from} to {to}");
        }
    }

    #[test]
    fn an_eye_that_is_high_enough_sees_over_a_roof() {
        // The line clears the edge of the roof, 10 m up and 10 m from its end, from 80 m up.
        let buildings = Buildings::new(&[block([10.0, 10.0], [60.0, 60.0])]);
        let hidden =
            |height_m| buildings.hide_from_above(DVec3::new(80.0, 30.0, height_m), DVec2::new(0.0, 30.0));
        assert_eq!([1.0, 79.0, 81.0].map(hidden), [true, true, false]);
    }
}
