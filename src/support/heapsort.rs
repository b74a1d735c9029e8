//! A sort in little code. The standard library's is several times faster on long slices, but adds
//! some 5 kB for each comparison that it is used with; it is for sorts that take a share of the time.

use std::cmp::Ordering;

/// Up to this many items, insertion is quicker, as the standard library also has it.
const FEW: usize = 20;

/// Sorts in place. Items that compare equal may change their order.
pub fn sort_by<T>(items: &mut [T], order: impl Fn(&T, &T) -> Ordering) {
    sort(items, &|a, b| order(a, b).is_lt());
}

#[inline(never)]
fn sort<T>(items: &mut [T], is_less: &dyn Fn(&T, &T) -> bool) {
    let len = items.len();
    if len <= FEW {
        for mut place in 1..len {
            while place > 0 && is_less(&items[place], &items[place - 1]) {
                items.swap(place, place - 1);
                place -= 1;
            }
        }
        return;
    }
    // The first steps build a heap, and each of the others moves its greatest item behind it.
    for step in (0..len + len / 2).rev() {
        let (mut parent, end) = (step.saturating_sub(len), step.min(len));
        if step < len {
            items.swap(0, step);
        }
        while 2 * parent + 1 < end {
            let left = 2 * parent + 1;
            let child =
                left + usize::from(left + 1 < end && is_less(&items[left], &items[left + 1]));
            if !is_less(&items[parent], &items[child]) {
                break;
            }
            items.swap(parent, child);
            parent = child;
        }
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn it_sorts_as_the_standard_library_does() {
        for len in (0..70).chain([1000]) {
            let mut found: Vec<u32> = (0..len).map(|i| (i * i * 31 + len) % 47).collect();
            let mut expected = found.clone();
            expected.sort_unstable();
            super::sort_by(&mut found, Ord::cmp);
            assert_eq!(found, expected);
        }
    }
}
