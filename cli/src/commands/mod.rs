//! One module for each command.

pub mod check;
pub mod classify;
pub mod diff;
pub mod edges;
pub mod entails;
pub mod explain;
pub mod plan;
pub mod query;
pub mod steps;
