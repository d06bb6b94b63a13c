//! A value for each directed link that has been used.

use crate::sim::CarId;

/// Neighbours have close numbers, so each sender keeps one dense run of receivers: no hashing,
/// and no row as long as the whole fleet.
pub struct LinkTable<T> {
    rows: Vec<Row<T>>,
}

#[derive(Clone, Default)]
struct Row<T> {
    first: usize,
    values: Vec<T>,
}

impl<T: Clone + Default> LinkTable<T> {
    pub fn new(cars: usize) -> Self {
        Self { rows: vec![Row::default(); cars] }
    }

    #[inline]
    pub fn entry(&mut self, sender: CarId, receiver: CarId) -> &mut T {
        let row = &mut self.rows[sender.index()];
        if receiver.index().wrapping_sub(row.first) >= row.values.len() {
            row.grow_to(receiver.index());
        }
        &mut row.values[receiver.index() - row.first]
    }
}

impl<T: Clone + Default> Row<T> {
    #[cold]
    fn grow_to(&mut self, receiver: usize) {
        if self.values.is_empty() {
            self.first = receiver;
        }
        if receiver < self.first {
            self.values.splice(0..0, std::iter::repeat_n(T::default(), self.first - receiver));
            self.first = receiver;
        } else {
            self.values.resize(receiver - self.first + 1, T::default());
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn values_survive_growth_at_either_end() {
        let mut table = LinkTable::<u32>::new(100);
        for receiver in [50, 60, 40, 99, 0] {
            *table.entry(CarId(7), CarId(receiver)) = receiver + 1;
        }
        let read = [50, 60, 40, 99, 0, 55].map(|receiver| *table.entry(CarId(7), CarId(receiver)));
        assert_eq!(read, [51, 61, 41, 100, 1, 0]);
        assert_eq!(*table.entry(CarId(50), CarId(7)), 0);
    }
}
