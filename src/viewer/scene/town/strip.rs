//! A line with a direction across it, along which asphalt, markings and kerbs are laid.

use bevy::math::DVec3;

use crate::road::network::DrawnLane;
use crate::road::polyline;

/// A strip is cut into pieces no longer than this, so that each lies near its tile.
const MAX_PIECE_M: f64 = 40.0;
/// It is tested this often for where it is wanted.
const STRIDE_M: f64 = 1.0;
/// At a sharper corner, its width shrinks.
const MITRE_LIMIT: f64 = 1.5;
/// No real lane has more pieces between two of its points.
const MAX_PIECES: f64 = 1e3;

#[derive(Clone, Copy)]
pub struct Section {
    pub point: DVec3,
    /// To the point that is one metre to the left of the line.
    pub left: DVec3,
}

#[derive(Clone, Default)]
pub struct Strip(pub Vec<Section>);

impl Section {
    fn lerp(self, other: Self, share: f64) -> Self {
        Self { point: self.point.lerp(other.point, share), left: self.left.lerp(other.left, share) }
    }

    pub fn beside(self, left_m: f64) -> DVec3 {
        self.point + self.left * left_m
    }

    pub fn ahead(self) -> DVec3 {
        self.left.cross(DVec3::Z).normalize_or_zero()
    }
}

/// The sections that part a piece into equal parts no longer than a length, with both of its ends.
fn parted(piece: &[Section], length_m: f64) -> impl Iterator<Item = Section> {
    let parts = (piece[0].point.distance(piece[1].point) / length_m).ceil().clamp(1.0, MAX_PIECES);
    (0..=parts as u32).map(move |part| piece[0].lerp(piece[1], f64::from(part) / parts))
}

impl Strip {
    pub fn through(points: &[DVec3]) -> Self {
        let section = |index: usize| {
            let [before, after] = polyline::headings_at(points, index);
            let middle = (before + after).normalize_or_zero();
            let stretch = (1.0 / middle.dot(before).max(middle.dot(after))).clamp(1.0, MITRE_LIMIT);
            Section { point: points[index], left: middle.perp().extend(0.0) * stretch }
        };
        let corners: Vec<_> = (0..points.len()).map(section).collect();
        let pieces = corners.windows(2).flat_map(|piece| parted(piece, MAX_PIECE_M).skip(1));
        Self(corners.first().copied().into_iter().chain(pieces).collect())
    }

    pub fn of_lane(lane: &DrawnLane) -> Self {
        Self::through(&lane.points.iter().copied().map(DVec3::from).collect::<Vec<_>>())
    }

    pub fn length_m(&self) -> f64 {
        self.0.windows(2).map(|piece| piece[0].point.distance(piece[1].point)).sum()
    }

    /// The line at a distance to its left, turned so that its own left lies away from this one.
    pub fn border(&self, left_m: f64) -> Self {
        let moved = self
            .0
            .iter()
            .map(|section| Section { point: section.beside(left_m), left: section.left * left_m.signum() });
        Self(if left_m < 0.0 { moved.rev().collect() } else { moved.collect() })
    }

    /// Between two lines along it, each at a distance to the left and a height.
    pub fn quads(&self, lines: [(f64, f64); 2]) -> impl Iterator<Item = [DVec3; 4]> {
        self.0.windows(2).map(move |piece| {
            [(0, 0), (1, 0), (1, 1), (0, 1)].map(|(end, line): (usize, usize)| {
                piece[end].beside(lines[line].0) + DVec3::Z * lines[line].1
            })
        })
    }

    /// Each stretch for which a test gives one answer. It is told the distance from the start too.
    pub fn stretches<T: PartialEq>(&self, test: impl Fn(Section, f64) -> Option<T>) -> Vec<(T, Self)> {
        let (mut found, mut is_open, mut along_m) = (Vec::<(T, Self)>::new(), false, 0.0);
        for piece in self.0.windows(2) {
            for (index, part) in parted(piece, STRIDE_M).collect::<Vec<_>>().windows(2).enumerate() {
                let length_m = part[0].point.distance(part[1].point);
                let answer = test(part[0].lerp(part[1], 0.5), along_m + length_m / 2.0);
                along_m += length_m;
                let open = found.last_mut().filter(|last| is_open && Some(&last.0) == answer.as_ref());
                is_open = answer.is_some();
                if let Some((_, Self(sections))) = open {
                    // Within a piece, the end only moves on.
                    sections.truncate(sections.len() - usize::from(index > 0));
                    sections.push(part[1]);
                } else {
                    found.extend(answer.map(|answer| (answer, Self(part.into()))));
                }
            }
        }
        found
    }

    /// The section at a distance from the start, if it is so long.
    pub fn at(&self, mut along_m: f64) -> Option<Section> {
        self.0.windows(2).find_map(|piece| {
            let length_m = piece[0].point.distance(piece[1].point);
            along_m -= length_m;
            (along_m < 0.0).then(|| piece[1].lerp(piece[0], -along_m / length_m))
        })
    }
}
