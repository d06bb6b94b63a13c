//! Code for a slot whose settings are no Rust type, such as a class of another language.

use crate::sim::{CallbackResult, Choice};

/// Makes the code that one registered name stands for. Use it where the settings are only known at run time.
pub trait Factory: Send + Sync + 'static {
    /// A controller, a beacon policy or an application.
    type Code;

    /// The same choice with every setting written out, so that `--set` finds their keys. It must refuse a setting
    /// that it does not know.
    fn complete(&self, choice: &Choice) -> CallbackResult<Choice>;

    /// The code with the settings of a choice.
    fn make(&self, choice: &Choice) -> CallbackResult<Self::Code>;
}
