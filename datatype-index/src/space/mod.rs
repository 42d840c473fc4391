//! The value spaces: their lexical mappings, and the lines on which the ordered ones lie.

pub(crate) mod binary;
pub(crate) mod calendar;
pub(crate) mod duration;
mod extent;
pub(crate) mod float;
pub(crate) mod line;
pub(crate) mod real;
pub(crate) mod string;
pub(crate) mod time;
pub(crate) mod xml;
