//! Work on many threads, with results in order and in bounded memory.

use std::collections::VecDeque;
use std::num::NonZeroUsize;
use std::ops::ControlFlow;
use std::sync::mpsc;

use rayon::ThreadPoolBuilder;

use crate::Error;

/// More threads than this only wait for memory, and each has chunks on the heap.
const MOST_THREADS: usize = 16;

/// Gives `consume` the result of `work` on each job, in the order of the jobs, until it breaks.
///
/// `next` and `consume` run on the caller's thread; with one thread, so does `work`.
pub(super) fn map_in_order<J: Send, R: Send>(
    threads: Option<NonZeroUsize>,
    mut next: impl FnMut() -> Result<Option<J>, Error>,
    work: impl Fn(J) -> R + Sync,
    mut consume: impl FnMut(R) -> Result<ControlFlow<()>, Error>,
) -> Result<(), Error> {
    let threads = threads.or_else(|| std::thread::available_parallelism().ok());
    let threads = threads.map_or(1, usize::from).min(MOST_THREADS);
    // If the system grants no threads, one will do.
    let pool = (threads > 1).then(|| ThreadPoolBuilder::new().num_threads(threads).build().ok());
    let Some(pool) = pool.flatten() else {
        while let Some(job) = next()?
            && consume(work(job))?.is_continue()
        {}
        return Ok(());
    };

    pool.in_place_scope_fifo(|scope| {
        let (mut pending, mut end) = (VecDeque::new(), None);
        loop {
            while end.is_none() && pending.len() < 2 * threads {
                match next() {
                    Ok(Some(job)) => {
                        let (work, (sender, receiver)) = (&work, mpsc::sync_channel(1));
                        scope.spawn_fifo(move |_| _ = sender.send(work(job)));
                        pending.push_back(receiver);
                    }
                    // An error waits its turn, so that what precedes it is the same on any number
                    // of threads.
                    other => end = Some(other.map(drop)),
                }
            }
            // A sender is lost only to a panic, which the scope passes on.
            let Some(Ok(result)) = pending.pop_front().map(|receiver| receiver.recv()) else {
                return end.unwrap_or(Ok(()));
            };
            if consume(result)?.is_break() {
                return Ok(());
            }
        }
    })
}
