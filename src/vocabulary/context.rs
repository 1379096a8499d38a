//! How a computation runs: for how long, on how many threads, and who hears of its progress.

use crate::arith::{Backend, Isa};
use num_bigint::BigUint;
use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

/// The deadline, cancellation, progress events, seed and threads of a computation.
///
/// Methods hold their parameters only; all that belongs to one run is here. The same seed gives the
/// same factors, whatever the thread count or [`Backend`].
///
/// ```
/// use fermat_factor::{CancelToken, Context};
/// use std::time::Duration;
///
/// let token = CancelToken::new();
/// let context = Context::new().timeout(Duration::from_secs(60)).threads(2).cancelled_by(&token);
/// assert!(!context.should_stop());
/// token.cancel();
/// assert!(context.should_stop());
/// ```
#[derive(Clone, Default)]
pub struct Context {
    deadline: Option<Instant>,
    tokens: Vec<CancelToken>,
    listener: Option<Arc<Listener>>,
    seed: u64,
    threads: usize,
    backend: Backend,
}

type Listener = dyn Fn(Event<'_>) + Send + Sync;

impl Context {
    /// No deadline, seed 0, and every thread of the current rayon pool.
    #[must_use]
    pub fn new() -> Self {
        Self::default()
    }

    /// Stops work once `duration` has passed from this call, or at an earlier deadline already set.
    #[must_use]
    pub fn timeout(self, duration: Duration) -> Self {
        match Instant::now().checked_add(duration) {
            Some(deadline) => self.deadline(deadline),
            None => self,
        }
    }

    /// Stops work at `deadline`, or at an earlier one already set.
    #[must_use]
    pub fn deadline(mut self, deadline: Instant) -> Self {
        self.deadline = Some(self.deadline.map_or(deadline, |earlier| earlier.min(deadline)));
        self
    }

    /// Stops work when `token` is cancelled, or any token given before.
    #[must_use]
    pub fn cancelled_by(mut self, token: &CancelToken) -> Self {
        self.tokens.push(token.clone());
        self
    }

    /// Sends events to `listener`, which is called from worker threads and should return quickly.
    #[must_use]
    pub fn on_event(mut self, listener: impl Fn(Event<'_>) + Send + Sync + 'static) -> Self {
        self.listener = Some(Arc::new(listener));
        self
    }

    /// Sets the seed of every random choice.
    #[must_use]
    pub fn seed(mut self, seed: u64) -> Self {
        self.seed = seed;
        self
    }

    /// Uses at most this many threads of the current rayon pool; 0 means all of them.
    #[must_use]
    pub fn threads(mut self, threads: usize) -> Self {
        self.threads = threads;
        self
    }

    /// Limits the instruction set.
    #[must_use]
    pub fn backend(mut self, backend: Backend) -> Self {
        self.backend = backend;
        self
    }

    /// Whether the deadline has passed or a token was cancelled. A method asks every few
    /// milliseconds.
    #[must_use]
    pub fn should_stop(&self) -> bool {
        self.tokens.iter().any(CancelToken::is_cancelled)
            || self.deadline.is_some_and(|deadline| Instant::now() >= deadline)
    }

    /// The seed that a method derives its random choices from.
    #[must_use]
    pub fn random_seed(&self) -> u64 {
        self.seed
    }

    /// How many threads a method may use: 1 without the `rayon` feature.
    #[must_use]
    pub fn thread_count(&self) -> usize {
        #[cfg(feature = "rayon")]
        let available = || rayon::current_num_threads();
        #[cfg(not(feature = "rayon"))]
        let available = || 1;
        match self.threads {
            0 => available(),
            1 => 1,
            limit => limit.min(available()),
        }
    }

    /// Tells the listener that `method` has done `done` units of work, of `total` if that is known.
    pub fn report_progress(&self, method: &str, done: u64, total: Option<u64>) {
        if let Some(listener) = &self.listener {
            listener(Event::Progress { method, done, total });
        }
    }

    pub(crate) fn report_divisor(&self, divisor: &BigUint) {
        if let Some(listener) = &self.listener {
            listener(Event::Divisor { divisor });
        }
    }

    pub(crate) fn isa(&self) -> Isa {
        Isa::select(self.backend)
    }

    /// [`Context::should_stop`] in the form that `arith` takes: pass `&context.stop()`.
    pub(crate) fn stop(&self) -> impl Fn() -> bool + Sync {
        || self.should_stop()
    }

    /// Calls `worker` once for each thread, with its index, and waits for all. In a busy pool the
    /// calls may run one after another, so no worker may wait for another to start.
    pub(crate) fn run_workers(&self, worker: &(dyn Fn(usize) + Sync)) {
        #[cfg(feature = "rayon")]
        if let threads @ 2.. = self.thread_count() {
            return rayon::in_place_scope(|scope| {
                (1..threads).for_each(|index| scope.spawn(move |_| worker(index)));
                worker(0);
            });
        }
        worker(0);
    }
}

impl fmt::Debug for Context {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Context")
            .field("deadline", &self.deadline)
            .field("seed", &self.seed)
            .field("threads", &self.threads)
            .field("backend", &self.backend)
            .finish_non_exhaustive()
    }
}

/// Stops a computation from another thread or a signal handler. Clones share one switch.
#[derive(Clone, Debug, Default)]
pub struct CancelToken(Arc<AtomicBool>);

impl CancelToken {
    /// A token that has not been cancelled.
    #[must_use]
    pub fn new() -> Self {
        Self::default()
    }

    /// Stops every computation whose [`Context`] holds this token.
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Whether [`CancelToken::cancel`] has been called.
    #[must_use]
    pub fn is_cancelled(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

/// News from a running computation; see [`Context::on_event`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Event<'a> {
    /// A method has advanced.
    #[non_exhaustive]
    Progress {
        /// The method's name.
        method: &'a str,
        /// The work done, in the method's own unit: steps, curves, relations.
        done: u64,
        /// The work expected in all, if that is known.
        total: Option<u64>,
    },
    /// A factorization has found a divisor, which need not be prime.
    #[non_exhaustive]
    Divisor {
        /// The divisor.
        divisor: &'a BigUint,
    },
}
