//! The application slot.

use convoy::{AppContext, Application, CallbackResult, WarningChange, WarningNews};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use super::code::{Code, Slot, lasting_name};
use super::context::{self, Node, Payload, lending};
use super::views::{HeardCar, HeardWarning};

/// One frame, at the instant that it arrives.
#[pyclass(frozen, get_all, module = "convoy")]
pub struct Received {
    sender: Node,
    sent_s: f64,
    receivers: Vec<Node>,
    beacon: Option<HeardCar>,
    payload: Option<Py<PyAny>>,
}

/// One frame, before the radio takes it.
#[pyclass(frozen, get_all, module = "convoy")]
pub struct Outgoing {
    sender: Node,
    has_beacon: bool,
    bytes: u32,
    payload: Option<Py<PyAny>>,
}

/// Which methods the class overrides. The others are not called, since a call costs more than most frames do.
#[derive(Clone, Copy, FromPyObject)]
struct Traits {
    start: bool,
    stop: bool,
    on_timer: bool,
    on_receive: bool,
    on_send: bool,
    on_warning: bool,
    before_driving: bool,
    hears_beacons: bool,
    uses_neighbours: bool,
}

#[derive(Clone)]
pub struct PythonApplication {
    code: Code,
    traits: Traits,
}

impl Slot for PythonApplication {
    fn new(code: Code, traits: &Bound<PyAny>) -> PyResult<Self> {
        Ok(Self { code, traits: traits.extract()? })
    }
}

impl PythonApplication {
    fn call(
        &mut self,
        is_wanted: bool,
        context: &mut AppContext,
        call: impl for<'py> FnOnce(&Bound<'py, PyAny>, context::AppContext) -> PyResult<Bound<'py, PyAny>>,
    ) -> CallbackResult {
        if !is_wanted {
            return Ok(());
        }
        self.code.call(|object| lending(context, |context| call(object, context).map(drop)))
    }
}

fn copy_of(payload: Option<&Payload>, py: Python) -> PyResult<Option<Py<PyAny>>> {
    payload.map(|payload| payload.copy(py)).transpose()
}

impl Application for PythonApplication {
    fn start(&mut self, context: &mut AppContext, node: convoy::Node) -> CallbackResult {
        self.call(self.traits.start, context, |object, context| {
            object.call_method1("start", (context, Node(node)))
        })
    }

    fn stop(&mut self, context: &mut AppContext, node: convoy::Node) -> CallbackResult {
        self.call(self.traits.stop, context, |object, context| {
            object.call_method1("stop", (context, Node(node)))
        })
    }

    fn on_timer(&mut self, context: &mut AppContext, node: convoy::Node, tag: u64) -> CallbackResult {
        self.call(self.traits.on_timer, context, |object, context| {
            object.call_method1("on_timer", (context, Node(node), tag))
        })
    }

    fn on_receive(&mut self, context: &mut AppContext, received: &convoy::Received) -> CallbackResult {
        let payload = received.payload();
        let is_wanted = self.traits.on_receive && (self.traits.hears_beacons || payload.is_some());
        self.call(is_wanted, context, |object, context| {
            let received = Received {
                sender: Node(received.sender()),
                sent_s: received.sent_s(),
                receivers: received.receivers().map(Node).collect(),
                beacon: received.beacon().map(Into::into),
                payload: copy_of(payload, object.py())?,
            };
            object.call_method1("on_receive", (context, received))
        })
    }

    fn on_send(&mut self, context: &mut AppContext, outgoing: &mut convoy::Outgoing) -> CallbackResult {
        self.call(self.traits.on_send, context, |object, context| {
            let outgoing = Outgoing {
                sender: Node(outgoing.sender()),
                has_beacon: outgoing.has_beacon(),
                bytes: outgoing.bytes(),
                payload: copy_of(outgoing.payload(), object.py())?,
            };
            object.call_method1("on_send", (context, outgoing))
        })
    }

    fn on_warning(&mut self, context: &mut AppContext, news: &WarningNews) -> CallbackResult {
        self.call(self.traits.on_warning, context, |object, context| {
            let change = match news.change {
                WarningChange::Raised => "raised",
                WarningChange::Cancelled => "cancelled",
                _ => "heard",
            };
            let node = Node(convoy::Node::Car(news.car));
            object.call_method1("on_warning", (context, node, HeardWarning::from(news.warning), change))
        })
    }

    fn before_driving(&mut self, context: &mut AppContext) -> CallbackResult {
        self.call(self.traits.before_driving, context, |object, context| {
            object.call_method1("before_driving", (context,))
        })
    }

    /// An exception stays pending, and the caller gets it in place of the figures.
    fn figures(&self) -> Vec<(&'static str, Option<f64>)> {
        let figures = self.code.ask(|object| {
            let figures = object.py().get_type::<PyDict>().call1((object.call_method0("figures")?,))?;
            let each = figures.cast_into::<PyDict>()?.into_iter();
            each.map(|(name, value)| Ok((lasting_name(&name.extract::<String>()?), value.extract()?)))
                .collect()
        });
        figures.unwrap_or_default()
    }

    fn uses_neighbours(&self) -> bool {
        self.traits.uses_neighbours
    }
}
