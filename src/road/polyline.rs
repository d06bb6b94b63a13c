//! Lines of points, as maps are cut, shifted and drawn from them. Distances are measured from above.

use bevy::math::{DVec2, DVec3};

/// A shifted corner lies no farther from its corner than this many times the shift.
const MITRE_LIMIT: f64 = 2.0;

fn span_m(pair: &[DVec3]) -> f64 {
    pair[0].truncate().distance(pair[1].truncate())
}

pub fn length_m(line: &[DVec3]) -> f64 {
    line.windows(2).map(span_m).sum()
}

pub fn point_at(line: &[DVec3], mut along_m: f64) -> DVec3 {
    for pair in line.windows(2) {
        if along_m < span_m(pair) {
            return pair[0].lerp(pair[1], along_m.max(0.0) / span_m(pair).max(f64::MIN_POSITIVE));
        }
        along_m -= span_m(pair);
    }
    line[line.len() - 1]
}

/// Without a length at its start and one at its end.
pub fn trimmed(line: &[DVec3], [start_m, end_m]: [f64; 2]) -> Vec<DVec3> {
    let (until_m, mut along_m) = (length_m(line) - end_m, 0.0);
    let inner = line.windows(2).filter_map(|pair| {
        along_m += span_m(pair);
        (along_m > start_m + 0.01 && along_m < until_m - 0.01).then_some(pair[1])
    });
    [point_at(line, start_m)].into_iter().chain(inner).chain([point_at(line, until_m)]).collect()
}

/// The point of a span that is nearest to another.
#[inline]
pub fn nearest_on([start, end]: [DVec3; 2], point: DVec2) -> DVec2 {
    let (start, span) = (start.truncate(), (end - start).truncate());
    let share = (point - start).dot(span) / span.length_squared().max(f64::MIN_POSITIVE);
    start + span * share.clamp(0.0, 1.0)
}

pub fn distance_m(line: &[DVec3], point: DVec3) -> f64 {
    let point = point.truncate();
    let distances = line.windows(2).map(|pair| point.distance(nearest_on([pair[0], pair[1]], point)));
    distances.fold(f64::INFINITY, f64::min)
}

/// The headings into a corner and out of it. Each is zero beyond an end of the line.
pub fn headings_at(line: &[DVec3], corner: usize) -> [DVec2; 2] {
    let heading = |from: usize| {
        line.get(from..from + 2)
            .map_or(DVec2::ZERO, |pair| (pair[1] - pair[0]).truncate().normalize_or_zero())
    };
    [corner.checked_sub(1).map_or(DVec2::ZERO, heading), heading(corner)]
}

/// The parallel line to the left. A corner is left out where the inside of a tight bend would run backward.
pub fn shifted(line: &[DVec3], left_m: f64) -> Vec<DVec3> {
    let mut result: Vec<DVec3> = Vec::new();
    for (index, &point) in line.iter().enumerate() {
        let [before, after] = headings_at(line, index);
        let middle = (before + after).normalize_or(before);
        let stretch = (1.0 / middle.dot(before).max(middle.dot(after))).clamp(1.0, MITRE_LIMIT);
        let moved = point + (middle.perp() * left_m * stretch).extend(0.0);
        let runs_back = |last: &DVec3| (moved - *last).truncate().dot(before) <= 0.0;
        match result.last() {
            Some(last) if runs_back(last) && index + 1 < line.len() => continue,
            Some(last) if runs_back(last) && result.len() > 1 => _ = result.pop(),
            _ => {}
        }
        result.push(moved);
    }
    result
}

/// Without the points that lie within a tolerance of the line through the others, after Douglas and Peucker.
pub fn simplified(line: &[DVec3], tolerance_m: f64) -> Vec<DVec3> {
    let (mut kept, mut ends) = (vec![line[0]], vec![line.len() - 1]);
    let mut start = 0;
    while let Some(&end) = ends.last() {
        let (from, span) = (line[start], line[end] - line[start]);
        let off_m = |index: usize| {
            line[index].distance(
                from + span
                    * ((line[index] - from).dot(span) / span.length_squared().max(1e-12)).clamp(0.0, 1.0),
            )
        };
        match (start + 1..end).map(|index| (index, off_m(index))).max_by(|a, b| a.1.total_cmp(&b.1)) {
            Some((index, off_m)) if off_m > tolerance_m => ends.push(index),
            _ => {
                kept.push(line[end]);
                (start, _) = (end, ends.pop());
            }
        }
    }
    kept
}

/// Anticlockwise, by Andrew's monotone chain.
pub fn convex_hull(mut points: Vec<DVec3>) -> Vec<DVec3> {
    points.sort_by(|a, b| a.x.total_cmp(&b.x).then(a.y.total_cmp(&b.y)));
    let mut hull: Vec<DVec3> = Vec::new();
    for _ in 0..2 {
        let start = hull.len();
        for &point in &points {
            while matches!(hull[start..], [.., a, b] if (b - a).truncate().perp_dot((point - a).truncate()) <= 1e-6)
            {
                hull.pop();
            }
            hull.push(point);
        }
        hull.pop();
        points.reverse();
    }
    hull
}

/// The lowest and the highest coordinates. Without any point, the lowest are above the highest.
pub fn bounds(points: impl Iterator<Item = DVec2>) -> [DVec2; 2] {
    points.fold([DVec2::MAX, DVec2::MIN], |[low, high], point| [low.min(point), high.max(point)])
}
