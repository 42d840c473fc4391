//! Filtering without a branch. Which concepts pass a test is as good as random, and a wrong guess
//! also ends the overlap of the cache misses after it.

/// Appends the items that pass the test.
#[inline]
pub fn sift<T: Copy>(items: &[T], into: &mut Vec<T>, mut test: impl FnMut(T) -> bool) {
    let start = into.len();
    into.extend_from_slice(items);
    let (room, mut passed) = (&mut into[start..], 0);
    for item in items {
        room[passed] = *item;
        passed += usize::from(test(*item));
    }
    into.truncate(start + passed);
}

/// `slice::contains`, in a form that the compiler turns into vector instructions.
#[inline]
pub fn contains<T: Copy + Eq>(items: &[T], wanted: T) -> bool {
    let (chunks, rest) = items.as_chunks::<16>();
    chunks.iter().any(|chunk| chunk.iter().fold(false, |found, item| found | (*item == wanted)))
        || rest.contains(&wanted)
}

#[test]
fn agrees_with_filtering() {
    for seed in 0..50 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let items: Vec<u8> = (0..rng.usize(..20)).map(|_| rng.u8(..)).collect();
        let (mut found, mut expected) = (vec![1], vec![1]);
        sift(&items, &mut found, |item| item % 3 == 0);
        expected.extend(items.iter().filter(|item| *item % 3 == 0));
        assert_eq!(found, expected);
    }
}
