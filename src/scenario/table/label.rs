//! What the words above a column say of it.

use crate::driving::SpeedUnit;

pub const TIME_WORDS: &[&str] = &["time", "t", "timestamp", "elapsed", "zeit", "temps", "tiempo", "tempo"];
pub const SPEED_WORDS: &[&str] =
    &["speed", "v", "vel", "velocity", "geschwindigkeit", "vitesse", "velocidad"];

pub const SPEED_UNITS: &[(SpeedUnit, &[&str])] = &[
    (SpeedUnit::Mph, &["mph", "mi h", "mi hr", "miles h", "miles per hour"]),
    (
        SpeedUnit::Kmh,
        &[
            "kmh",
            "kph",
            "kmph",
            "km h",
            "km hr",
            "km per h",
            "km per hour",
            "kilometers per hour",
            "kilometres per hour",
        ],
    ),
    (SpeedUnit::Mps, &["mps", "m s", "m sec", "ms 1", "m per s", "meters per second", "metres per second"]),
];

const TIME_UNITS: &[(f64, &[&str])] = &[
    (1.0, &["s", "sec", "secs", "second", "seconds"]),
    (1e-3, &["ms", "msec", "millis", "millisecond", "milliseconds"]),
    (1e-6, &["us", "µs", "microseconds"]),
    (1e-9, &["ns", "nanoseconds"]),
    (60.0, &["min", "mins", "minute", "minutes"]),
    (3_600.0, &["h", "hr", "hour", "hours"]),
];

/// Words that may stand beside a time without being its unit.
const TIME_FILLERS: &[&str] =
    &["test", "cycle", "cyc", "total", "trip", "sim", "in", "stamp", "hh", "mm", "ss"];

/// A column's name in lower-case words, with a space before and after each.
#[derive(Clone, Default)]
pub struct Label(pub String);

impl Label {
    pub fn new(text: &str) -> Self {
        let mut words = String::from(" ");
        let mut previous = ' ';
        for next in text.chars() {
            let hump = previous.is_lowercase() && next.is_uppercase();
            if hump || previous.is_numeric() != next.is_numeric() {
                words.push(' ');
            }
            if next.is_alphanumeric() {
                words.extend(next.to_lowercase())
            } else {
                words.push(' ')
            }
            previous = next;
        }
        let words = words.replace('²', "2").replace('¹', "1");
        Self(words.split_whitespace().fold(String::from(" "), |label, word| label + word + " "))
    }

    pub fn has(&self, phrases: &[&str]) -> bool {
        phrases.iter().any(|phrase| self.0.contains(&format!(" {phrase} ")))
    }

    pub fn unit<U: Copy>(&self, units: &[(U, &[&str])]) -> Option<U> {
        let mut named = units.iter().filter(|(_, spellings)| self.has(spellings));
        named.next().filter(|_| named.next().is_none()).map(|&(unit, _)| unit)
    }

    pub fn is_speed(&self) -> bool {
        let is_acceleration =
            self.has(&["s 2", "ms 2", "mps 2", "mph s", "h s", "s s", "accel", "acceleration"]);
        !is_acceleration && (self.has(SPEED_WORDS) || self.unit(SPEED_UNITS).is_some())
    }

    pub fn is_time(&self) -> bool {
        !self.is_speed()
            && (self.has(TIME_WORDS) || self.time_unit_s().is_some_and(|_| self.unit(TIME_UNITS).is_some()))
    }

    /// A bare "time" is in seconds. With a word that may be some other unit, it is unknown.
    pub fn time_unit_s(&self) -> Option<f64> {
        let known = |word: &str| {
            TIME_WORDS.contains(&word)
                || TIME_FILLERS.contains(&word)
                || TIME_UNITS.iter().any(|(_, spellings)| spellings.contains(&word))
        };
        let all_known = self.0.split_whitespace().all(known);
        match self.unit(TIME_UNITS) {
            Some(unit_s) => (all_known || self.has(TIME_WORDS)).then_some(unit_s),
            None => all_known.then_some(1.0),
        }
    }
}
