//! Parsing a long text in parallel pieces.
//!
//! Each piece starts at a guess of where an item begins. The guess is wrong inside a literal or a
//! comment, so a piece counts only if the one before it ended exactly there, and is otherwise parsed
//! again. The result is that of one parser going through the text.

use std::ops::Range;

use rayon::prelude::*;

use super::fault::{Fault, Lines, Parsed};
use crate::model::Position;
use crate::monitor::{Monitor, Stage};

/// The bytes in a piece.
pub const SIZE: usize = 256 << 10;
/// The pieces that each thread gets between two looks at the state. This bounds the work that a
/// change of state wastes.
const WAVE: usize = 64;

/// A syntax whose documents are a long sequence of items.
pub trait Items: Sync {
    /// What earlier items can change for later ones, such as prefixes.
    type State: Sync + Send;
    type Output: Send;

    /// Where an item seems to start, in `from..to`.
    fn guess(&self, from: usize, to: usize) -> Option<usize>;

    /// Parses the items that start in `from..to`. `lines` counts from `from`.
    fn parse(
        &self,
        state: &Self::State,
        from: usize,
        to: usize,
        lines: &mut Lines<'_>,
    ) -> Parsed<Piece<Self>>;
}

pub struct Piece<I: Items + ?Sized> {
    pub output: I::Output,
    /// Where the next item starts, or the sequence ends.
    pub end: usize,
    /// The state after the piece, if it has changed.
    pub state: Option<I::State>,
}

/// The outputs, each with the position of its piece.
pub struct Whole<Output, State> {
    pub pieces: Vec<(Output, Position)>,
    pub end: usize,
    pub state: State,
}

/// How a text is to be cut.
#[derive(Clone, Copy)]
pub struct Cutter<'a> {
    pub size: usize,
    pub monitor: &'a Monitor,
}

impl<'a> Cutter<'a> {
    pub fn new(monitor: &'a Monitor) -> Self {
        Cutter { size: SIZE, monitor }
    }

    /// Parses the items from `start` on.
    pub fn parse<I: Items>(
        self,
        items: &I,
        text: &str,
        start: usize,
        state: I::State,
    ) -> Parsed<Whole<I::Output, I::State>> {
        let parse = |state: &I::State, from: usize, to: usize| {
            let mut lines = Lines::from(text, from);
            let piece = items.parse(state, from, to, &mut lines)?;
            Ok((lines.position(piece.end), piece))
        };
        let origin = Lines::new(text).position(start);
        self.stitch(start..text.len(), origin, state, |from, to| items.guess(from, to), parse)
    }

    /// The same for a text that is not at hand. `parse` also says how far its piece extends.
    pub fn stitch<I: Items>(
        self,
        Range { start, end }: Range<usize>,
        mut origin: Position,
        state: I::State,
        guess: impl Fn(usize, usize) -> Option<usize> + Sync,
        parse: impl Fn(&I::State, usize, usize) -> Parsed<(Position, Piece<I>)> + Sync,
    ) -> Parsed<Whole<I::Output, I::State>> {
        let guesses = (start..end).into_par_iter().step_by(self.size).skip(1);
        let mut starts = vec![start];
        starts.par_extend(guesses.filter_map(|from| guess(from, end.min(from + self.size))));
        starts.push(end);
        let bounds: Vec<&[usize]> = starts.windows(2).collect();

        let parse = |state: &I::State, from: usize, to: usize| {
            let cancelled = |_| Fault::at(from, "cancelled");
            self.monitor.report(Stage::Read, from, end).map_err(cancelled)?;
            parse(state, from, to)
        };
        let mut whole = Whole { pieces: Vec::new(), end: start, state };
        for wave in bounds.chunks(WAVE * rayon::current_num_threads()) {
            let ahead: Vec<Parsed<(Position, Piece<I>)>> = (wave.par_iter().with_max_len(1))
                .map(|bounds| parse(&whole.state, bounds[0], bounds[1]))
                .collect();
            let mut is_stale = false;
            for (bounds, guessed) in wave.iter().zip(ahead) {
                let (extent, piece) = match bounds[0] == whole.end && !is_stale {
                    true => guessed?,
                    false => parse(&whole.state, whole.end, bounds[1])?,
                };
                whole.pieces.push((piece.output, origin));
                (whole.end, origin) = (piece.end, extent.within(origin));
                if let Some(state) = piece.state {
                    (whole.state, is_stale) = (state, true);
                }
            }
        }
        Ok(whole)
    }
}
