//! Road networks: their readers, the rules of junctions, and the older features on them.

mod acting;
mod applications;
mod buildings;
mod demand;
mod features;
mod junctions;
mod maps;
mod merges;
mod other_towns;
mod random_towns;
mod readers;
mod references;
mod signs;
