//! One property with its value.

use super::Place;
use super::value::Value;

#[derive(Clone)]
pub(super) struct Declaration {
    /// In lower case, unless it is a custom property.
    pub name: String,
    pub values: Vec<Value>,
    pub important: bool,
    pub is_attribute: bool,
    pub place: Place,
}
