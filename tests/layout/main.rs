//! The solver against independent references, through the public `layout` API.

mod brute_force;
mod default_mode;
mod paper;
mod rules;
