//! Work on many threads, with results in order and in bounded memory.

use std::collections::VecDeque;
use std::num::NonZeroUsize;
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::mpsc::{self, Receiver};

use rayon::ThreadPoolBuilder;

use crate::Error;

/// More threads than this only wait for memory, and each has chunks on the heap.
const MOST_THREADS: usize = 16;

/// Gives `consume` the result of `work` on each job, in the order of the jobs, until it breaks.
///
/// `next` and `consume` run on the caller's thread, which is one of the `threads`: it takes a job
/// itself whenever it would wait.
pub(super) fn map_in_order<J: Send, R: Send>(
    threads: Option<NonZeroUsize>,
    mut next: impl FnMut() -> Result<Option<J>, Error>,
    work: impl Fn(J) -> R + Sync,
    mut consume: impl FnMut(R) -> Result<ControlFlow<()>, Error>,
) -> Result<(), Error> {
    let threads = threads.or_else(|| std::thread::available_parallelism().ok());
    let helpers = threads.map_or(1, usize::from).min(MOST_THREADS) - 1;
    // If the system grants no threads, one will do.
    let pool = (helpers > 0).then(|| ThreadPoolBuilder::new().num_threads(helpers).build().ok());
    let Some(pool) = pool.flatten() else {
        while let Some(job) = next()?
            && consume(work(job))?.is_continue()
        {}
        return Ok(());
    };

    let unfinished = AtomicUsize::new(0);
    pool.in_place_scope_fifo(|scope| {
        let (mut pending, mut end) = (VecDeque::<Receiver<R>>::new(), None);
        loop {
            let has_room = end.is_none() && pending.len() < 3 * (helpers + 1);
            let helpers_run_dry = has_room && unfinished.load(Relaxed) < 2 * helpers + 1;
            let ready = match pending.front() {
                _ if helpers_run_dry => None,
                Some(first) if has_room => first.try_recv().ok(),
                // A sender is lost only to a panic, which the scope passes on.
                first => match first.map(Receiver::recv) {
                    Some(Ok(result)) => Some(result),
                    _ => return end.unwrap_or(Ok(())),
                },
            };
            if let Some(result) = ready {
                pending.pop_front();
                if consume(result)?.is_break() {
                    return Ok(());
                }
                continue;
            }
            match next() {
                Ok(Some(job)) => {
                    let (sender, receiver) = mpsc::sync_channel(1);
                    let (work, unfinished) = (&work, &unfinished);
                    let run = move || {
                        _ = sender.send(work(job));
                        unfinished.fetch_sub(1, Relaxed);
                    };
                    unfinished.fetch_add(1, Relaxed);
                    if helpers_run_dry {
                        scope.spawn_fifo(|_| run())
                    } else {
                        run()
                    }
                    pending.push_back(receiver);
                }
                // An error waits its turn, so that what precedes it is the same on any number of
                // threads.
                other => end = Some(other.map(drop)),
            }
        }
    })
}
