//! A queue of things to do at set instants.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

use crate::sim::SimTime;

/// Items come out by time, and those of one instant in the order that they went in.
pub struct Timers<T> {
    heap: BinaryHeap<Entry<T>>,
    pushed: u64,
}

struct Entry<T> {
    key: (SimTime, u64),
    item: T,
}

impl<T> Default for Timers<T> {
    fn default() -> Self {
        Self { heap: BinaryHeap::new(), pushed: 0 }
    }
}

impl<T> Timers<T> {
    pub fn push(&mut self, at: SimTime, item: T) {
        self.pushed += 1;
        self.heap.push(Entry { key: (at, self.pushed), item });
    }

    pub fn next_at(&self) -> Option<SimTime> {
        self.heap.peek().map(|entry| entry.key.0)
    }

    pub fn pop_before(&mut self, until: SimTime) -> Option<(SimTime, T)> {
        if self.next_at()? >= until {
            return None;
        }
        self.heap.pop().map(|entry| (entry.key.0, entry.item))
    }
}

impl<T> Ord for Entry<T> {
    fn cmp(&self, other: &Self) -> Ordering {
        other.key.cmp(&self.key)
    }
}

impl<T> PartialOrd for Entry<T> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<T> PartialEq for Entry<T> {
    fn eq(&self, other: &Self) -> bool {
        self.key == other.key
    }
}

impl<T> Eq for Entry<T> {}
