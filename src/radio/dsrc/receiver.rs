//! One car's 802.11p receiver: the power at its antenna, and the frame that it is locked on.

use rand::RngExt;

use super::DsrcSettings;
use super::rate::PREAMBLE;
use crate::radio::Fate;
use crate::radio::curve::Curve;
use crate::radio::units::{Db, Dbm};
use crate::sim::{SimTime, Stream};

/// What all receivers have in common, in linear units.
pub struct ReceiverModel {
    noise_mw: f64,
    pub sensitivity_mw: f32,
    carrier_sense_mw: f64,
    preamble_sinr: f64,
    log_survival_per_ns: Curve,
}

impl ReceiverModel {
    pub fn new(settings: &DsrcSettings) -> Self {
        Self {
            noise_mw: Dbm(settings.noise_dbm).milliwatts(),
            sensitivity_mw: Dbm(settings.sensitivity_dbm).milliwatts() as f32,
            carrier_sense_mw: Dbm(settings.carrier_sense_dbm).milliwatts(),
            preamble_sinr: Db(settings.preamble_sinr_db).ratio(),
            log_survival_per_ns: Curve::new(0.125, 4_096.0, |sinr| {
                settings.rate_mbps.log_survival_per_ns(sinr)
            }),
        }
    }

    fn log_survival(&self, signal_mw: f64, total_mw: f64, span: SimTime) -> f32 {
        let sinr = signal_mw / (self.noise_mw + (total_mw - signal_mw).max(0.0));
        self.log_survival_per_ns.at(sinr as f32) * span.nanos() as f32
    }
}

#[derive(Clone, Copy, Default)]
enum Activity {
    #[default]
    Listening,
    Sending,
    /// Locked on one frame until it ends, however strong a later one is.
    Receiving {
        signal_mw: f32,
        /// The payload before this instant is already in `log_survival`.
        scored_until: SimTime,
        log_survival: f32,
    },
}

#[derive(Clone, Copy, Default)]
pub struct Receiver {
    /// The sum of all signals on the air, without noise.
    total_mw: f64,
    activity: Activity,
}

impl Receiver {
    pub fn is_busy(&self, model: &ReceiverModel) -> bool {
        !matches!(self.activity, Activity::Listening) || self.total_mw >= model.carrier_sense_mw
    }

    pub fn start_sending(&mut self) {
        self.activity = Activity::Sending;
    }

    pub fn stop_sending(&mut self) {
        self.activity = Activity::Listening;
    }

    /// A signal starts or ends. The stretch of the locked frame up to now is scored at the old SINR.
    pub fn add_power(&mut self, model: &ReceiverModel, change_mw: f32, now: SimTime) {
        if let Activity::Receiving { signal_mw, scored_until, log_survival } = &mut self.activity
            && now > *scored_until
        {
            *log_survival += model.log_survival(f64::from(*signal_mw), self.total_mw, now - *scored_until);
            *scored_until = now;
        }
        self.total_mw += f64::from(change_mw);
    }

    /// Tries to lock on a preamble above the sensitivity. `Ok` means locked.
    pub fn detect(&mut self, model: &ReceiverModel, signal_mw: f32, start: SimTime) -> Result<(), Fate> {
        let clears = |rest_mw: f64| f64::from(signal_mw) >= model.preamble_sinr * rest_mw;
        match self.activity {
            _ if !clears(model.noise_mw) => Err(Fate::Weak),
            Activity::Sending => Err(Fate::HalfDuplex),
            Activity::Receiving { .. } => Err(Fate::Busy),
            Activity::Listening if !clears(model.noise_mw + self.total_mw - f64::from(signal_mw)) => {
                Err(Fate::Collision)
            }
            Activity::Listening => {
                let scored_until = start + PREAMBLE;
                self.activity = Activity::Receiving { signal_mw, scored_until, log_survival: 0.0 };
                Ok(())
            }
        }
    }

    /// Ends the locked frame, after its power was taken away. One draw decides both whether it
    /// survived and whether it would have without interference, which names the cause.
    pub fn decode(&mut self, model: &ReceiverModel, airtime: SimTime, stream: &mut Stream) -> Fate {
        let Activity::Receiving { signal_mw, log_survival, .. } = std::mem::take(&mut self.activity) else {
            unreachable!("a car defers while it receives, so its lock lasts until the frame ends")
        };
        let draw: f32 = stream.random();
        // The first test spares nearly every clean frame the exponential.
        let survives = |log_survival: f32| draw < 1.0 + log_survival || draw < log_survival.exp();
        let signal_mw = f64::from(signal_mw);
        if survives(log_survival) {
            Fate::Delivered
        } else if survives(model.log_survival(signal_mw, signal_mw, airtime - PREAMBLE)) {
            Fate::Collision
        } else {
            Fate::Weak
        }
    }
}
