//! Filtering without a branch. Which concepts pass a test is as good as random, and a wrong guess
//! also ends the overlap of the cache misses after it.

/// A list that keeps spare items past its end, so that one can be written there and then kept or not.
pub struct Sieve<T> {
    items: Vec<T>,
    len: usize,
}

impl<T> Default for Sieve<T> {
    fn default() -> Self {
        Sieve { items: Vec::new(), len: 0 }
    }
}

impl<T: Copy + Default> Sieve<T> {
    /// Appends the items that pass the test.
    #[inline]
    pub fn sift(&mut self, items: &[T], mut test: impl FnMut(T) -> bool) {
        self.sift_map(items, |item| (item, test(item)));
    }

    /// The same for what a function makes of them.
    #[inline]
    pub fn sift_map<S: Copy>(&mut self, items: &[S], mut make: impl FnMut(S) -> (T, bool)) {
        let (room, mut passed) = (self.room(items.len()), 0);
        for item in items {
            let (made, passes) = make(*item);
            room[passed] = made;
            passed += usize::from(passes);
        }
        self.len += passed;
    }

    #[inline]
    pub fn push(&mut self, item: T) {
        self.room(1)[0] = item;
        self.len += 1;
    }

    /// Appends the first `count` items. A short list is copied with what follows it, in one move.
    #[inline]
    pub fn append(&mut self, items: &[T], count: usize) {
        match items.first_chunk::<2>() {
            Some(two) if count <= 2 => self.room(2).copy_from_slice(two),
            _ => self.room(count).copy_from_slice(&items[..count]),
        }
        self.len += count;
    }

    #[inline]
    fn room(&mut self, count: usize) -> &mut [T] {
        if self.items.len() < self.len + count {
            self.grow(count);
        }
        &mut self.items[self.len..self.len + count]
    }

    #[cold]
    fn grow(&mut self, count: usize) {
        self.items.resize((self.len + count).next_power_of_two().max(64), T::default());
    }

    #[inline]
    pub fn clear(&mut self) {
        self.len = 0;
    }
}

impl<T> std::ops::Deref for Sieve<T> {
    type Target = [T];

    #[inline]
    fn deref(&self) -> &[T] {
        &self.items[..self.len]
    }
}

/// `slice::contains`, in a form that the compiler turns into vector instructions.
#[inline]
pub fn contains<T: Copy + Eq>(items: &[T], wanted: T) -> bool {
    let (chunks, rest) = items.as_chunks::<16>();
    chunks.iter().any(|chunk| chunk.iter().fold(false, |found, item| found | (*item == wanted)))
        || rest.contains(&wanted)
}

#[test]
fn agrees_with_a_plain_list() {
    let (mut rng, mut sieve, mut plain) =
        (fastrand::Rng::with_seed(1), Sieve::default(), Vec::new());
    for _ in 0..500 {
        let items: Vec<u8> = (0..rng.usize(..40)).map(|_| rng.u8(..)).collect();
        let count = rng.usize(..=items.len().min(6));
        sieve.sift(&items, |item| item % 3 == 0);
        sieve.append(&items, count);
        sieve.push(1);
        plain.extend(items.iter().filter(|item| *item % 3 == 0).chain(&items[..count]).chain(&[1]));
        assert_eq!(*sieve, plain);
        assert_eq!(contains(&sieve, 7), plain.contains(&7));
        if rng.u8(..20) == 0 {
            sieve.clear();
            plain.clear();
        }
    }
}
