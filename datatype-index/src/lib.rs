//! The data values and data ranges of OWL 2, compared by meaning, and an index over them.
//!
//! - A [`Literal`] denotes a [`Value`]: `"1"^^xsd:integer` and `"1.0"^^xsd:decimal` denote one.
//! - A [`DataRange`] is a set of values, closed under intersection, union and complement.
//! - A [`DatatypeIndex`] finds the stored ranges that contain a given one, and those that cover it
//!   only together.
//! - A [`ValueIndex`] finds the stored values that a given range meets.
//! - [`Cells`] tell which values no range tells apart.
//! - A [`Conjunction`] decides whether variables can take values under inequalities.
//!
//! A question that cannot be settled, because a datatype is unknown or a budget ran out, is
//! answered with `None`. No answer is a guess.
//!
//! ```
//! use eland_datatype_index::{DataRange, Datatype, DatatypeIndex, Facet, Literal};
//!
//! let integer = |text| Literal::typed(text, Datatype::Integer);
//! let several = DataRange::from(Datatype::Integer).restrict(Facet::MinExclusive, integer("1"))?;
//! let index: DatatypeIndex<_, _> = [("cores", several, "multi-core")].into_iter().collect();
//!
//! let four = DataRange::from(Literal::typed("4.0", Datatype::Decimal).value()?);
//! assert_eq!(index.containing(&"cores", &four).found, [&"multi-core"]);
//! # Ok::<(), eland_datatype_index::Error>(())
//! ```

mod canonical;
mod cells;
mod checker;
mod datatype;
mod error;
mod facet;
mod index;
mod intervals;
mod limits;
mod literal;
mod number;
mod range;
mod sample;
mod set;
mod space;
mod text;
mod value;

pub use cells::Cells;
pub use checker::{Conjunction, Variable};
pub use datatype::Datatype;
pub use error::Error;
pub use facet::Facet;
pub use index::{DatatypeIndex, Matches, ValueIndex, Witness};
pub use limits::{MAX_DIGITS, SEARCH_BUDGET, STATE_BUDGET};
pub use literal::Literal;
pub use range::DataRange;
pub use sample::End;
pub use value::Value;
