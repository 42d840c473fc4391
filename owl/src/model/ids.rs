//! From the hash of a term to its id: open addressing, which threads read and add to without a lock.
//!
//! A slot holds a hash and an id, so a search misses the cache once. With a sharded map it missed
//! twice, and threads fought over the locks.

use std::sync::atomic::{AtomicU64, Ordering};

use super::prefetch::prefetch;

const FREE: u64 = 0;
/// A free slot of a table that a larger one has replaced.
const CLOSED: u64 = 1;

/// A term's hash. It is never zero, so no entry looks like a free slot.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Hash(u32);

impl Hash {
    #[inline]
    pub fn new(hash: u64) -> Hash {
        Hash((hash.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32) as u32 | 1)
    }
}

pub enum Found {
    Known(u32),
    Absent,
    /// The search has to be repeated in the table's successor.
    Moved,
}

pub struct Ids(Box<[AtomicU64]>);

impl Ids {
    pub fn new(slots: usize) -> Ids {
        Ids((0..slots).map(|_| AtomicU64::new(FREE)).collect())
    }

    /// How many ids it may be given.
    pub fn capacity(&self) -> usize {
        self.0.len() / 4 * 3
    }

    /// The slots in which to look for a hash. They rise with it, so copying a table is a sweep.
    #[inline]
    fn slots(&self, hash: u32) -> impl Iterator<Item = &AtomicU64> {
        let home = ((u64::from(hash) * self.0.len() as u64) >> 32) as usize;
        (home..).map(|at| &self.0[if at < self.0.len() { at } else { at - self.0.len() }])
    }

    /// Starts to load the first of them.
    #[inline]
    pub fn prefetch(&self, Hash(hash): Hash) {
        self.slots(hash).take(1).for_each(prefetch);
    }

    /// The first id with this hash, which is nearly always the one that `search` finds.
    #[inline]
    pub fn likely(&self, Hash(hash): Hash) -> Option<u32> {
        let entries = self.slots(hash).map(|slot| slot.load(Ordering::Relaxed));
        let entry =
            entries.take_while(|entry| *entry > CLOSED).find(|entry| (entry >> 32) as u32 == hash);
        entry.map(|entry| entry as u32)
    }

    /// The id that passes the test. If there is none, `new` is entered.
    #[inline]
    pub fn search(&self, Hash(hash): Hash, new: Option<u32>, is_it: impl Fn(u32) -> bool) -> Found {
        for slot in self.slots(hash) {
            let mut entry = slot.load(Ordering::Acquire);
            if entry == FREE {
                let Some(new) = new else { break };
                let filled = u64::from(hash) << 32 | u64::from(new);
                match slot.compare_exchange(FREE, filled, Ordering::AcqRel, Ordering::Acquire) {
                    Ok(_) => break,
                    Err(other) => entry = other,
                }
            }
            if entry == CLOSED {
                return Found::Moved;
            } else if (entry >> 32) as u32 == hash && is_it(entry as u32) {
                return Found::Known(entry as u32);
            }
        }
        Found::Absent
    }

    /// A larger table with the same entries. This one takes no more.
    pub fn successor(&self, slots: usize) -> Ids {
        let larger = Ids::new(slots);
        for slot in &self.0 {
            let entry = match slot.load(Ordering::Acquire) {
                FREE => {
                    slot.compare_exchange(FREE, CLOSED, Ordering::AcqRel, Ordering::Acquire).err()
                }
                entry => Some(entry),
            };
            let Some(entry) = entry else { continue };
            let mut slots = larger.slots((entry >> 32) as u32);
            if let Some(free) = slots.find(|slot| slot.load(Ordering::Relaxed) == FREE) {
                free.store(entry, Ordering::Relaxed);
            }
        }
        larger
    }
}
