//! Threads that live for one call. A pool would hang a host that forks, as R's `mclapply` does.

use crate::support::message::opt;
use std::cell::Cell;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;

use super::error::{Result, ensure, error};
use super::limits::MAX_THREADS;
use super::{memory, threads, watch};

thread_local! {
    /// Whether this thread works for a C caller, who must see no panic message.
    pub static SERVING_HOST: Cell<bool> = const { Cell::new(false) };
}

/// The thread count that the option `threads` stands for: 0 means all cores.
pub fn thread_count(threads: usize) -> Result<usize> {
    ensure!(
        threads <= MAX_THREADS,
        Limit,
        "{} is above the limit of {MAX_THREADS}",
        opt!("threads={threads}")
    );
    Ok(match threads {
        0 => thread::available_parallelism().map_or(1, |cores| cores.get().min(MAX_THREADS)),
        count => count,
    })
}

/// Calls `task` once for each index below `count`, on one thread for each worker. The first
/// worker runs on the calling thread, and takes over from threads that cannot be started.
pub fn for_each<W: Send>(workers: &mut [W], count: usize, task: &(dyn Fn(&mut W, usize) + Sync)) {
    let next = AtomicUsize::new(0);
    let drain = |worker: &mut W| {
        loop {
            match next.fetch_add(1, Ordering::Relaxed) {
                index if index < count => task(worker, index),
                _ => break,
            }
        }
    };
    let (first, others) = workers.split_first_mut().expect("there is a worker");
    if others.is_empty() || count < 2 {
        return drain(first);
    }
    let (serving_host, watch) = (SERVING_HOST.get(), watch::Current::get());
    let jobs = others.iter_mut().take(count - 1).map(|worker| {
        let drain = &drain;
        move || {
            SERVING_HOST.set(serving_host);
            watch.during(|| drain(worker));
        }
    });
    threads::beside(jobs, || drain(first));
}

/// The results of `task` for each index below `count`, in order, or the first of their errors.
pub fn map<T: Send + Sync>(
    threads: usize,
    count: usize,
    task: impl Fn(usize) -> Result<T> + Sync,
) -> Result<Vec<T>> {
    map_shared(threads, count, &task)
}

/// Compiled once for each type of result, and not for each caller.
#[inline(never)]
fn map_shared<T: Send + Sync>(
    threads: usize,
    count: usize,
    task: &(dyn Fn(usize) -> Result<T> + Sync),
) -> Result<Vec<T>> {
    let task = |index| watch::poll().and_then(|()| task(index));
    if threads <= 1 {
        return memory::try_collect((0..count).map(task));
    }
    let slots = memory::collect((0..count).map(|_| OnceLock::new()))?;
    for_each(&mut vec![(); threads], count, &|(), index| _ = slots[index].set(task(index)));
    let missing = || Err(error!(Internal, "a parallel task did not run"));
    memory::try_collect(slots.into_iter().map(|slot| slot.into_inner().unwrap_or_else(missing)))
}
