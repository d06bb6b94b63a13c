//! What a registry knows of one slot: the names, and how each becomes code.

use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::Arc;

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::factory::Factory;
use super::outline::Node;
use crate::sim::check::{Checked, Invalid};
use crate::sim::{CallbackResult, Choice, Chosen, Error, ron_text};

/// `T` is the slot's trait, and `S` the section of the scenario from which built-in code takes its settings.
pub struct Entry<T: ?Sized, S> {
    name: &'static str,
    /// Gives a choice with every default filled in.
    complete: Arc<dyn Fn(&Choice) -> Checked<Choice> + Send + Sync>,
    make: Arc<dyn Fn(&Choice, &S) -> Checked<Box<T>> + Send + Sync>,
}

impl<T: ?Sized + 'static, S: 'static> Entry<T, S> {
    pub fn new(
        name: &'static str,
        complete: impl Fn(&Choice) -> Checked<Choice> + Send + Sync + 'static,
        make: impl Fn(&Choice, &S) -> Checked<Box<T>> + Send + Sync + 'static,
    ) -> Self {
        Self { name, complete: Arc::new(complete), make: Arc::new(make) }
    }

    /// `checked` runs the code's own check, and boxes it.
    pub fn of_factory<F: Factory>(
        name: &'static str,
        factory: F,
        checked: fn(F::Code) -> CallbackResult<Box<T>>,
    ) -> Self {
        let completer = Arc::new(factory);
        let maker = Arc::clone(&completer);
        Self::new(
            name,
            move |choice| accepted(completer.complete(choice)),
            move |choice, _| accepted(maker.make(choice).and_then(checked)),
        )
    }
}

// A scenario holds a registry, and has always been safe to use across a caught panic.
impl<T: ?Sized, S> UnwindSafe for Entry<T, S> {}
impl<T: ?Sized, S> RefUnwindSafe for Entry<T, S> {}

pub struct Entries<T: ?Sized, S> {
    /// Such as "controller".
    pub slot: &'static str,
    pub all: Vec<Entry<T, S>>,
}

impl<T: ?Sized, S> Clone for Entries<T, S> {
    fn clone(&self) -> Self {
        let copy = |Entry { name, complete, make }: &Entry<T, S>| Entry {
            name,
            complete: Arc::clone(complete),
            make: Arc::clone(make),
        };
        Self { slot: self.slot, all: self.all.iter().map(copy).collect() }
    }
}

impl<T: ?Sized, S> Entries<T, S> {
    pub fn new(slot: &'static str) -> Self {
        Self { slot, all: Vec::new() }
    }

    pub fn names(&self) -> Vec<&'static str> {
        self.all.iter().map(|entry| entry.name).collect()
    }

    pub fn add(&mut self, entry: Entry<T, S>) -> Result<(), Error> {
        let (name, place) = (entry.name, format!("the {} `{}`", self.slot, entry.name));
        if !name.starts_with(|c: char| c.is_ascii_uppercase())
            || !name.chars().all(|c| c.is_ascii_alphanumeric())
        {
            let remedy =
                "register it under a name of letters and digits that starts with a capital, such as `Wary`";
            return Err(Error::new(place, "a scenario could not write this name", remedy));
        }
        if self.names().contains(&name) {
            return Err(Error::new(place, "this name is taken", "register it under another"));
        }
        self.all.push(entry);
        Ok(())
    }

    fn find(&self, choice: &Choice) -> Checked<&Entry<T, S>> {
        self.all.iter().find(|entry| entry.name == choice.name()).ok_or_else(|| {
            let own = format!("your own {} runs only in the program that registers it", self.slot);
            let remedy = match self.names() {
                names if names.is_empty() => own,
                names => format!("{} ({own})", ron_text::suggest(choice.name(), &names)),
            };
            Invalid::new("", format!("unknown choice `{}`", choice.name()), remedy)
        })
    }

    /// Fills in the defaults, so that `--set` finds their keys. A choice that is wrong stays as it was written, and
    /// is refused when it is made.
    pub fn complete(&self, choice: &mut Choice) {
        if let Ok(completed) = self.find(choice).and_then(|entry| (entry.complete)(choice)) {
            *choice = completed;
        }
    }

    pub fn make(&self, choice: &Choice, section: &S) -> Checked<Chosen<T>> {
        let entry = self.find(choice)?;
        Ok(Chosen { choice: (entry.complete)(choice)?, code: (entry.make)(choice, section)? })
    }
}

/// For code whose own fields are its settings.
pub fn with_defaults<C: Serialize + DeserializeOwned>(choice: &Choice) -> Checked<Choice> {
    let settings = ron_text::to_line(&choice.read_settings::<C>()?)
        .map_err(|error| Invalid::new("", error.to_string(), "give it settings that RON can write"))?;
    // Serde skips a misspelt key unless the type says otherwise, and a silent default is the worst outcome.
    if let Some((key, known)) = Node::parse(choice.settings()).first_key_not_in(&Node::parse(&settings)) {
        return Err(Invalid::new("", format!("unknown key `{key}`"), ron_text::suggest(key, &known)));
    }
    format!("{}{}", choice.name(), if settings == "()" { "" } else { &settings }).parse().map_err(|_| {
        Invalid::new(
            "",
            "its settings cannot be written after its name",
            "make it a struct with named fields",
        )
    })
}

/// For built-in code whose settings are a section of the scenario.
pub fn without_settings(choice: &Choice) -> Checked<Choice> {
    if choice.settings() != "()" {
        let remedy =
            format!("write `{}` alone, and put its settings under the platoon's `control`", choice.name());
        return Err(Invalid::new("", "it has no settings of its own", remedy));
    }
    Ok(Choice::written(choice.name()))
}

/// The outcome of the code's own `check`.
pub fn accepted<T>(outcome: CallbackResult<T>) -> Checked<T> {
    outcome.map_err(|error| Invalid::new("", error.to_string(), "change its settings"))
}
