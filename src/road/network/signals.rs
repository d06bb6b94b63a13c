//! Traffic lights: their programmes, and what they show as time goes on.

use serde::{Deserialize, Serialize};

/// An actuated green goes on while vehicles pass its detectors less than this apart.
const MAX_GAP_S: f64 = 3.0;
/// Phases end on the control period, whose multiples are not exact in binary.
const ROUNDING_S: f64 = 1e-6;
const MAX_SPELLS: usize = 8;

/// What one connector's light shows. Recordings use SUMO's letters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Light {
    #[serde(rename = "G")]
    Go,
    #[serde(rename = "g")]
    GoAndYield,
    #[serde(rename = "y")]
    Amber,
    #[serde(rename = "r")]
    Red,
    #[serde(rename = "u")]
    RedAmber,
    #[serde(rename = "s")]
    StopThenGo,
    #[serde(rename = "o")]
    OffAndYield,
    #[serde(rename = "O")]
    Off,
}

impl Light {
    pub fn is_green(self) -> bool {
        matches!(self, Self::Go | Self::GoAndYield)
    }

    pub fn says_stop(self) -> bool {
        matches!(self, Self::Amber | Self::Red | Self::RedAmber)
    }
}

/// A signal's index, and the place of one light in each of its phases.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct SignalLink {
    pub signal: usize,
    pub index: usize,
}

#[derive(Clone, Debug)]
pub struct SignalPhase {
    pub lights: Vec<Light>,
    pub duration_s: f64,
    /// The least and the longest duration of a phase that traffic can lengthen.
    pub actuated_s: Option<[f64; 2]>,
    /// The phase that follows, if that is not the next in the list.
    pub next: Option<usize>,
}

/// The programme of one controller, which may serve several junctions.
#[derive(Clone, Debug)]
pub struct Signal {
    pub name: String,
    /// Phase 0 starts at this time, and at whole cycles before and after it.
    pub offset_s: f64,
    pub phases: Vec<SignalPhase>,
}

impl Signal {
    fn after(&self, phase: usize) -> usize {
        self.phases[phase].next.unwrap_or((phase + 1) % self.phases.len())
    }
}

/// A time for which a light shows one thing.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Spell {
    pub light: Light,
    /// The earliest and the latest instant. `None` for a light that never changes.
    pub ends_s: Option<[f64; 2]>,
}

#[derive(Clone, Copy, Debug)]
struct Running {
    phase: usize,
    since_s: f64,
    detected_s: f64,
}

/// The phase of every signal.
#[derive(Clone, Debug, Default)]
pub struct Lights(Vec<Running>);

impl Lights {
    /// `begin_s` is the time of the programmes' clock at the start of the run.
    pub fn new(signals: &[Signal], begin_s: f64) -> Self {
        let start = |signal: &Signal| {
            let cycle_s: f64 = signal.phases.iter().map(|phase| phase.duration_s).sum();
            let (mut phase, mut into_s) = (0, (begin_s - signal.offset_s).rem_euclid(cycle_s));
            while phase + 1 < signal.phases.len() && into_s >= signal.phases[phase].duration_s {
                (phase, into_s) = (phase + 1, into_s - signal.phases[phase].duration_s);
            }
            // An actuated phase has no past to go by, and starts afresh.
            let since_s = if signal.phases[phase].actuated_s.is_some() { 0.0 } else { -into_s };
            Running { phase, since_s, detected_s: f64::NEG_INFINITY }
        };
        Self(signals.iter().map(start).collect())
    }

    pub fn phases(&self) -> impl Iterator<Item = usize> {
        self.0.iter().map(|running| running.phase)
    }

    #[inline]
    pub fn shown(&self, signals: &[Signal], link: SignalLink) -> Light {
        signals[link.signal].phases[self.0[link.signal].phase].lights[link.index]
    }

    /// The last other thing that a light has in its programme's list.
    pub fn shown_before(&self, signals: &[Signal], link: SignalLink) -> Option<Light> {
        let (earlier, later) = signals[link.signal].phases.split_at(self.0[link.signal].phase);
        later
            .iter()
            .chain(earlier)
            .map(|phase| phase.lights[link.index])
            .rfind(|&light| light != self.shown(signals, link))
    }

    /// What a light shows now and next, up to the end of its next green.
    pub fn forecast(&self, signals: &[Signal], link: SignalLink, now_s: f64) -> Vec<Spell> {
        let (signal, Running { mut phase, since_s, .. }) = (&signals[link.signal], self.0[link.signal]);
        let (mut spells, mut ends_s, mut unchanged) = (Vec::<Spell>::new(), [since_s; 2], 0);
        loop {
            let SignalPhase { lights, duration_s, actuated_s, .. } = &signal.phases[phase];
            let (light, lengths_s) = (lights[link.index], actuated_s.unwrap_or([*duration_s; 2]));
            ends_s = [0, 1].map(|bound| (ends_s[bound] + lengths_s[bound]).max(now_s));
            let has_had_green =
                spells.windows(2).any(|pair| !pair[0].light.is_green() && pair[1].light.is_green());
            let is_enough = has_had_green && !light.is_green() || spells.len() == MAX_SPELLS;
            match spells.last_mut().filter(|last| last.light == light) {
                Some(last) if unchanged == signal.phases.len() => {
                    last.ends_s = None;
                    return spells;
                }
                Some(last) => (last.ends_s, unchanged) = (Some(ends_s), unchanged + 1),
                None if is_enough => return spells,
                None => {
                    spells.push(Spell { light, ends_s: Some(ends_s) });
                    unchanged = 0;
                }
            }
            phase = signal.after(phase);
        }
    }

    pub fn end_phase(&mut self, signals: &[Signal], signal: usize, now_s: f64) {
        let phase = signals[signal].after(self.0[signal].phase);
        self.0[signal] = Running { phase, since_s: now_s, detected_s: f64::NEG_INFINITY };
    }

    /// `detects` says whether a vehicle is on a detector that a phase of a signal serves.
    pub fn advance(&mut self, signals: &[Signal], now_s: f64, detects: impl Fn(usize, &SignalPhase) -> bool) {
        for (index, (running, signal)) in self.0.iter_mut().zip(signals).enumerate() {
            loop {
                let (phase, age_s) = (&signal.phases[running.phase], now_s - running.since_s + ROUNDING_S);
                let ended_s = match phase.actuated_s {
                    None => (age_s >= phase.duration_s).then_some(running.since_s + phase.duration_s),
                    Some([least_s, longest_s]) => {
                        if age_s >= least_s - MAX_GAP_S && detects(index, phase) {
                            running.detected_s = now_s;
                        }
                        let is_wanted = now_s - running.detected_s < MAX_GAP_S;
                        (age_s >= longest_s || age_s >= least_s && !is_wanted).then_some(now_s)
                    }
                };
                let Some(since_s) = ended_s else { break };
                let phase = signal.after(running.phase);
                *running = Running { phase, since_s, detected_s: f64::NEG_INFINITY };
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The seconds at which the phase changes, with a vehicle on the detector until `busy_until_s`.
    fn changes_s(actuated_s: Option<[f64; 2]>, offset_s: f64, begin_s: f64, busy_until_s: f64) -> Vec<f64> {
        let phase =
            |duration_s, actuated_s| SignalPhase { lights: Vec::new(), duration_s, actuated_s, next: None };
        let signals = [Signal {
            name: String::new(),
            offset_s,
            phases: vec![phase(20.0, actuated_s), phase(10.0, None)],
        }];
        let (mut lights, mut changes) = (Lights::new(&signals, begin_s), Vec::new());
        for now_s in (0..450).map(|tick| f64::from(tick) / 10.0) {
            let before = lights.0[0].phase;
            lights.advance(&signals, now_s, |_, _| now_s <= busy_until_s);
            changes.extend((lights.0[0].phase != before).then_some(now_s));
        }
        changes
    }

    #[test]
    fn a_forecast_joins_equal_phases_and_widens_with_each_actuated_one() {
        use Light::*;
        let phase = |lights: [Light; 2], duration_s, actuated_s| SignalPhase {
            lights: lights.into(),
            duration_s,
            actuated_s,
            next: None,
        };
        let phases = vec![
            phase([Go, Red], 20.0, Some([5.0, 30.0])),
            phase([Amber, Red], 3.0, None),
            phase([Red, Red], 2.0, None),
            phase([Red, Red], 10.0, None),
        ];
        let signals = [Signal { name: String::new(), offset_s: 0.0, phases }];
        let forecast =
            |index| Lights::new(&signals, 0.0).forecast(&signals, SignalLink { signal: 0, index }, 7.0);
        let expected = [(Go, [7.0, 30.0]), (Amber, [10.0, 33.0]), (Red, [22.0, 45.0]), (Go, [27.0, 75.0])];
        assert_eq!(forecast(0), expected.map(|(light, ends_s)| Spell { light, ends_s: Some(ends_s) }));
        let before = [0.0, 21.0].map(|at_s| {
            Lights::new(&signals, at_s).shown_before(&signals, SignalLink { signal: 0, index: 0 })
        });
        assert_eq!(before, [Some(Red), Some(Go)]);
        assert_eq!(forecast(1), [Spell { light: Red, ends_s: None }]);
    }

    #[test]
    fn a_fixed_programme_starts_at_its_offset_in_absolute_time() {
        assert_eq!(changes_s(None, 0.0, 0.0, 0.0), [20.0, 30.0]);
        assert_eq!(changes_s(None, 7.0, 0.0, 0.0), [7.0, 27.0, 37.0]);
        assert_eq!(changes_s(None, 7.0, 3_005.0, 0.0), [2.0, 22.0, 32.0]);
    }

    #[test]
    fn an_actuated_green_lasts_from_its_least_to_its_longest_while_vehicles_come() {
        let first_s = |busy_until_s| changes_s(Some([5.0, 30.0]), 0.0, 0.0, busy_until_s)[0];
        assert_eq!([0.0, 12.0, 100.0].map(first_s), [5.0, 15.0, 30.0]);
    }
}
