//! Scenarios, and the names of Python code that they may use.

use pyo3::prelude::*;

use crate::errors::{Failure, raise_pending};
use crate::slots::{Maker, PythonApplication, PythonBeaconing, PythonController, lasting_name};

#[pyclass(frozen, module = "convoy._native")]
pub struct Registry {
    pub names: convoy::Registry,
    pub has_python: bool,
}

type Makers = Vec<(String, Py<PyAny>)>;

#[pymethods]
impl Registry {
    #[new]
    fn new(controllers: Makers, policies: Makers, applications: Makers) -> Self {
        let has_python = !(controllers.is_empty() && policies.is_empty() && applications.is_empty());
        let mut names = convoy::Registry::new();
        for (name, maker) in controllers {
            names = names.controller_from(lasting_name(&name), Maker::<PythonController>::new(maker));
        }
        for (name, maker) in policies {
            names = names.beaconing_from(lasting_name(&name), Maker::<PythonBeaconing>::new(maker));
        }
        for (name, maker) in applications {
            names = names.application_from(lasting_name(&name), Maker::<PythonApplication>::new(maker));
        }
        Self { names, has_python }
    }

    fn load(&self, py: Python, name_or_path: &str, settings: Vec<String>) -> Result<Scenario, Failure> {
        Scenario::read(py, &settings, self.has_python, |settings| self.names.load(name_or_path, settings))
    }

    fn load_ron(&self, py: Python, text: &str, settings: Vec<String>) -> Result<Scenario, Failure> {
        Scenario::read(py, &settings, self.has_python, |settings| self.names.load_ron(text, settings))
    }
}

#[pyclass(frozen, module = "convoy._native")]
pub struct Scenario {
    pub checked: convoy::Scenario,
    pub has_python: bool,
}

impl Scenario {
    fn read(
        py: Python,
        settings: &[String],
        has_python: bool,
        load: impl FnOnce(&[&str]) -> Result<convoy::Scenario, convoy::Error> + Send,
    ) -> Result<Self, Failure> {
        let settings: Vec<&str> = settings.iter().map(String::as_str).collect();
        let checked = py.detach(|| load(&settings))?;
        raise_pending().map(|()| Self { checked, has_python })
    }
}

#[pymethods]
impl Scenario {
    fn changed(&self, py: Python, settings: Vec<String>) -> Result<Self, Failure> {
        Self::read(py, &settings, self.has_python, |settings| self.checked.changed(settings))
    }

    fn with_seed(&self, seed: u64) -> Self {
        Self { checked: self.checked.clone().with_seed(seed), has_python: self.has_python }
    }

    fn to_ron(&self) -> String {
        self.checked.to_ron()
    }
}
