//! A run as SUMO's floating car data.

use std::fs::File;
use std::io::{self, BufWriter, Write};

use super::quoting::html;
use crate::driving::{CONTROL_PERIOD, Mode};
use crate::scenario::Simulation;
use crate::vehicle::Traffic;

pub struct FcdExport {
    file: BufWriter<File>,
    /// By car: how many trips it has ended, and whether it is on one.
    trips: Vec<(u32, bool)>,
}

impl FcdExport {
    pub fn new(file: File) -> io::Result<Self> {
        let mut file = BufWriter::new(file);
        writeln!(file, "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<fcd-export>")?;
        Ok(Self { file, trips: Vec::new() })
    }

    pub fn observe(&mut self, simulation: &Simulation) -> io::Result<()> {
        if !simulation.now().is_multiple_of(CONTROL_PERIOD) {
            return Ok(());
        }
        let (snapshot, bodies) = (simulation.snapshot(), simulation.world().resource::<Traffic>().vehicles());
        self.trips.resize(snapshot.cars.len(), (0, false));
        writeln!(self.file, "    <timestep time=\"{:.2}\">", snapshot.time_s)?;
        for (car, (ended, was_there)) in snapshot.cars.iter().zip(&mut self.trips) {
            let is_there = car.mode != Mode::Absent;
            *ended += u32::from(std::mem::replace(was_there, is_there) && !is_there);
            let id = match simulation.traced_name(car.car) {
                _ if !is_there => continue,
                Some(name) => html(name),
                None if *ended == 0 => format!("car{}", car.car),
                None => format!("car{}.{ended}", car.car),
            };
            // SUMO gives the front bumper. A car without a body stays the point that it came as.
            let front = bodies
                .get(car.car.index())
                .map_or([car.x_m, car.y_m].into(), |body| body.footprint().front());
            let angle = (90.0 - car.heading_rad.to_degrees()).rem_euclid(360.0);
            writeln!(
                self.file,
                r#"        <vehicle id="{id}" x="{:.3}" y="{:.3}" angle="{angle:.2}" type="DEFAULT_VEHTYPE" speed="{:.3}" pos="{:.3}" slope="0"/>"#,
                front.x, front.y, car.speed_mps, car.odometer_m
            )?;
        }
        writeln!(self.file, "    </timestep>")
    }

    pub fn finish(mut self) -> io::Result<()> {
        writeln!(self.file, "</fcd-export>").and_then(|()| self.file.flush())
    }
}
