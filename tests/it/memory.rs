//! What is allocated, seen through the allocator.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

use copula::{ErrorKind, Result, Stream};

use crate::common::*;

thread_local! {
    static LIVE: Cell<isize> = const { Cell::new(0) };
    static PEAK: Cell<isize> = const { Cell::new(0) };
    /// How many more large allocations succeed; negative for all.
    static GRANTS: Cell<isize> = const { Cell::new(-1) };
}

/// Messages and handles are smaller than this; anything that grows with the input is not.
const LARGE: usize = 3000;

struct Watching;

// SAFETY: it passes every request to the system's allocator, or refuses it.
unsafe impl GlobalAlloc for Watching {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        if layout.size() >= LARGE && GRANTS.replace(GRANTS.get() - 1) == 0 {
            return std::ptr::null_mut();
        }
        LIVE.set(LIVE.get() + layout.size() as isize);
        PEAK.set(PEAK.get().max(LIVE.get()));
        // SAFETY: the caller's promise.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        LIVE.set(LIVE.get() - layout.size() as isize);
        // SAFETY: the caller's promise.
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Watching = Watching;

/// The result of `work`, the bytes it holds, and the most held on the way.
pub fn measure<T>(work: impl FnOnce() -> T) -> (T, usize, usize) {
    let before = LIVE.get();
    PEAK.set(before);
    let result = work();
    (result, (LIVE.get() - before).max(0) as usize, (PEAK.get() - before) as usize)
}

/// Refuses each large allocation of `work` in turn. An unchecked one aborts the test program.
#[track_caller]
pub fn survives_refusals(mut work: impl FnMut() -> Result<()>) {
    for granted in 0.. {
        GRANTS.set(granted);
        let result = work();
        if GRANTS.replace(-1) >= 0 {
            assert!(granted > 0, "nothing large was allocated");
            return result.unwrap();
        }
        assert_error(result, ErrorKind::Memory, "out of memory");
    }
}

#[test]
fn memory_is_in_proportion_to_the_data() {
    for (rows, dim, options) in [
        (60_000, 10, "k=20"),
        (4000, 200, "k=1000"),
        (210_000, 10, "k=20 window=5"),
        (60_000, 10, "within=observed"),
    ] {
        let data = noise(1, rows * dim);
        // The samples are long, since the trial run of the check takes some megabytes however short.
        let (model, held, peak) = measure(|| fit(&data, dim, options));
        let size = size_of_val(data.as_slice());
        assert!(held < size * 9 / 4 && peak < 5 * size, "{options}: {held} and {peak} for {size}");
        assert_close(model.get("bytes").unwrap()[0], held as f64, 0.02 * held as f64);
    }
}

#[test]
fn steps_allocate_nothing() {
    for (fitting, drawing) in [("window=2", ""), ("", "threads=2"), ("", "draws=balanced")] {
        let mut stream = stream(&fit(&faithful(), 2, fitting), 1, drawing);
        let ((), _, peak) = measure(|| (0..2000).for_each(|_| stream.step(&mut [0.0; 2]).unwrap()));
        assert_eq!(peak, 0);
    }
}

#[test]
fn refused_memory_is_an_error() {
    let mut data = noise(1, 3 * 4000);
    data[7] = f64::NAN;
    let mut out = vec![0.0; 3 * 1000];
    for options in ["missing=drop within=observed k=2", "missing=drop window=2"] {
        survives_refusals(|| {
            let model = try_fit(&data, 3, options)?;
            let draws = if model.window() == 1 { "draws=balanced" } else { "" };
            let mut stream = Stream::new(&model, 1, 0, &draws.parse()?)?;
            stream.reset(Some(matrix(&[0.5; 3], 3)))?;
            stream.sample_given(
                &[0.5, f64::NAN, f64::NAN],
                1000,
                copula::Layout::RowMajor,
                &mut out,
            )?;
            model.cdf(matrix(&data[12..3012], model.coordinates()), &mut out)
        });
    }
}
