//! Another Rust static library, with a runtime of its own, to link beside ours.

/// Allocates, panics and catches the panic; gives `value + 1` if all that works.
#[unsafe(no_mangle)]
pub extern "C" fn copula_neighbour(value: i32) -> i32 {
    let caught = std::panic::catch_unwind(|| std::panic::resume_unwind(Box::new(value + 1)));
    caught.err().and_then(|payload| payload.downcast::<i32>().ok()).map_or(0, |value| *value)
}
