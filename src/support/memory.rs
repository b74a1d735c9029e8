//! Allocation that fails with an error instead of aborting the host.
//!
//! Every buffer whose size depends on the input comes from here. For the same reason the
//! library uses no stable sort: those allocate.
//!
//! These functions have hundreds of callers, so what need not be inlined is kept apart.

use super::error::{Error, Result, error};
use super::watch;

/// The error for `count` elements of `T` that could not be had.
pub fn refused<T>(count: usize) -> Error {
    refusal(count, size_of::<T>())
}

#[cold]
#[inline(never)]
fn refusal(count: usize, size: usize) -> Error {
    let bytes = count as u128 * size as u128;
    error!(Memory, "out of memory: {bytes} bytes could not be allocated")
}

/// Fails unless there is room for the small allocations that Rust does not let us check: boxes,
/// words and messages. It is asked at the start of a call, and after each checked allocation,
/// which makes it the place to hear of an interrupt too.
#[inline(never)]
pub fn headroom() -> Result<()> {
    const BYTES: usize = 32 << 10;
    watch::poll()?;
    // SAFETY: the block is freed at once, and freeing null does nothing.
    let refused = unsafe {
        let block = std::hint::black_box(libc::malloc(BYTES));
        libc::free(block);
        block.is_null()
    };
    if refused { Err(self::refused::<u8>(BYTES)) } else { Ok(()) }
}

/// An empty vector with room for `capacity` elements.
#[inline(never)]
pub fn reserve<T>(capacity: usize) -> Result<Vec<T>> {
    let mut vector = Vec::<T>::new();
    let start = vector.try_reserve_exact(capacity).ok().map(|()| vector.as_mut_ptr().cast());
    reserved(start, capacity, size_of::<T>()).map(|()| vector)
}

/// The part of [`reserve`] that is the same for every type.
#[inline(never)]
fn reserved(start: Option<*mut u8>, count: usize, size: usize) -> Result<()> {
    let start = start.ok_or_else(|| refusal(count, size))?;
    if count > 0 {
        headroom()?;
    }
    prefer_huge_pages(start, count * size);
    Ok(())
}

/// `len` copies of `value`.
#[inline(never)]
pub fn filled<T: Clone>(len: usize, value: T) -> Result<Vec<T>> {
    let mut vector = reserve(len)?;
    vector.resize(len, value);
    Ok(vector)
}

/// The items of an iterator.
pub fn collect<T>(items: impl ExactSizeIterator<Item = T>) -> Result<Vec<T>> {
    let mut vector = reserve(items.len())?;
    vector.extend(items);
    Ok(vector)
}

/// The items of an iterator of results, or its first error.
pub fn try_collect<T>(items: impl Iterator<Item = Result<T>>) -> Result<Vec<T>> {
    let mut vector = Vec::new();
    for item in items {
        push(&mut vector, item?)?;
    }
    Ok(vector)
}

/// A copy of a slice.
#[inline(never)]
pub fn copy<T: Clone>(items: &[T]) -> Result<Vec<T>> {
    collect(items.iter().cloned())
}

/// A string of these characters.
pub fn string(text: impl Iterator<Item = char> + Clone) -> Result<String> {
    let room = reserve(text.clone().map(char::len_utf8).sum())?;
    let mut string = String::from_utf8(room).expect("it is empty");
    string.extend(text);
    Ok(string)
}

/// Makes room for `more` elements, growing geometrically.
#[inline]
pub fn grow<T>(vector: &mut Vec<T>, more: usize) -> Result<()> {
    if more <= vector.capacity() - vector.len() { Ok(()) } else { reallocate(vector, more) }
}

#[cold]
#[inline(never)]
fn reallocate<T>(vector: &mut Vec<T>, more: usize) -> Result<()> {
    let wanted = vector.len().saturating_add(more);
    vector.try_reserve(more).map_err(|_| refused::<T>(wanted))?;
    headroom()
}

/// Appends one element.
#[inline]
pub fn push<T>(vector: &mut Vec<T>, item: T) -> Result<()> {
    grow(vector, 1)?;
    vector.push(item);
    Ok(())
}

/// A value on the heap, for scratch arrays too large to assume.
pub fn boxed<T: Clone, const N: usize>(value: T) -> Result<Box<[T; N]>> {
    filled(N, value)?.try_into().map_err(|_| refused::<T>(N))
}

/// Large tables are read at random, where TLB misses cost as much as cache misses.
#[cfg(target_os = "linux")]
fn prefer_huge_pages(start: *mut u8, bytes: usize) {
    const HUGE_PAGE: usize = 2 << 20;
    let skipped = start.align_offset(HUGE_PAGE);
    let whole = bytes.saturating_sub(skipped) / HUGE_PAGE;
    if whole > 0 {
        // SAFETY: the range lies inside the vector's allocation, and the advice changes no
        // contents. A refusal only costs speed.
        unsafe { libc::madvise(start.add(skipped).cast(), whole * HUGE_PAGE, libc::MADV_HUGEPAGE) };
    }
}

#[cfg(not(target_os = "linux"))]
fn prefer_huge_pages(_: *mut u8, _: usize) {}
