//! Starting and joining threads so that nothing of them is left.
//!
//! Rust's threads take a thread key that is never given back, leave a destructor on the caller that
//! keeps the library loaded, and abort where memory for that destructor cannot be had.

/// Runs each of `jobs` on a thread of its own, as far as threads can be started, and `own` on this
/// one. Returns when all those threads have exited, and passes on a panic of any.
#[cfg(unix)]
pub fn beside<F: FnMut() + Send>(jobs: impl ExactSizeIterator<Item = F>, own: impl FnOnce()) {
    use std::mem::MaybeUninit;
    use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
    use std::ptr::null_mut;

    use libc::c_void;

    use super::memory;

    const STACK_BYTES: usize = 2 << 20;
    type Job<F> = (F, std::thread::Result<()>);

    extern "C" fn run<F: FnMut()>(job: *mut c_void) -> *mut c_void {
        // SAFETY: the job is this thread's alone, and lives until the thread is joined.
        let (work, outcome) = unsafe { &mut *job.cast::<Job<F>>() };
        *outcome = catch_unwind(AssertUnwindSafe(work));
        null_mut()
    }

    let (Ok(mut started), Ok(mut jobs)) =
        (memory::reserve(jobs.len()), memory::collect(jobs.map(|work| (work, Ok(())))))
    else {
        return own();
    };
    let mut attributes = MaybeUninit::uninit();
    // SAFETY: the attributes and each thread's id are used only once they are written. Nothing
    // unwinds, or touches `jobs`, before every thread is joined.
    let outcome = unsafe {
        if libc::pthread_attr_init(attributes.as_mut_ptr()) == 0 {
            libc::pthread_attr_setstacksize(attributes.as_mut_ptr(), STACK_BYTES);
            started.extend(jobs.iter_mut().map_while(|job: &mut Job<F>| {
                let (mut id, job) = (MaybeUninit::uninit(), std::ptr::from_mut(job).cast());
                (libc::pthread_create(id.as_mut_ptr(), attributes.as_ptr(), run::<F>, job) == 0)
                    .then(|| id.assume_init())
            }));
            libc::pthread_attr_destroy(attributes.as_mut_ptr());
        }
        let outcome = catch_unwind(AssertUnwindSafe(own));
        started.into_iter().for_each(|id| _ = libc::pthread_join(id, null_mut()));
        outcome
    };
    jobs.into_iter()
        .map(|job| job.1)
        .fold(outcome, Result::and)
        .unwrap_or_else(|panic| resume_unwind(panic));
}

#[cfg(not(unix))]
pub fn beside<F: FnMut() + Send>(jobs: impl ExactSizeIterator<Item = F>, own: impl FnOnce()) {
    std::thread::scope(|scope| {
        let handles: Vec<_> = jobs
            .map_while(|job| std::thread::Builder::new().spawn_scoped(scope, job).ok())
            .collect();
        own();
        // The scope alone does not wait for a thread to exit, and the host may unload us next.
        for handle in handles {
            handle.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
        }
    });
}
