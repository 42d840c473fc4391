//! One module for each command.

pub mod check;
pub mod classify;
pub mod entails;
pub mod explain;
pub mod query;
pub mod reason;
