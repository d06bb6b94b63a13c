//! The networks inside the binary. `maps/towns/make.sh` makes their files.

/// Each name, with a line about it.
pub const NETWORKS: [(&str, &str); 3] = [
    ("helsinki", "The centre of Helsinki, 1 by 1.7 km (© OpenStreetMap contributors, ODbL)"),
    ("avenue", "A street of 2 km with four traffic lights, a to d"),
    ("corner", "A crossroads without lights, with a building on each corner"),
];

const FILES: [&[u8]; NETWORKS.len()] = [
    include_bytes!("../../maps/towns/helsinki.osm.pbf"),
    include_bytes!("../../maps/towns/avenue.net.xml"),
    include_bytes!("../../maps/towns/corner.net.xml"),
];

pub fn file_of(name: &str) -> Option<&'static [u8]> {
    NETWORKS.iter().position(|network| network.0.eq_ignore_ascii_case(name)).map(|index| FILES[index])
}
