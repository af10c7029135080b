//! What the code under test says that it has called.
//!
//! The record belongs to a thread and not to the process, because a call from some other thread
//! may as well be that of another test.

use std::cell::RefCell;
use std::collections::BTreeSet;
use std::sync::{Arc, Mutex, PoisonError};

pub(super) type Calls = BTreeSet<String>;
type Record = Arc<Mutex<Calls>>;

thread_local! {
    static CURRENT: RefCell<Option<Record>> = const { RefCell::new(None) };
}

/// Tells the case that is running on this thread that `name` was called, for its `delegates`.
/// Outside a case it does nothing.
///
/// ```
/// fn is_in_order(from: &str, until: &str) -> bool {
///     #[cfg(test)]
///     lowertest::exemplars::called("date_order");
///     from <= until
/// }
/// ```
///
/// A call counts for the innermost case on its thread, so parallel tests do not mix. Wrap work for
/// another thread in [`in_this_case`].
pub fn called(name: &str) {
    if let Some(record) = current() {
        record.lock().unwrap_or_else(PoisonError::into_inner).insert(name.to_owned());
    }
}

/// Wraps `work` so that what it has [`called`] counts for the case that is running now, on
/// whichever thread it runs.
///
/// ```
/// use lowertest::exemplars::{Suite, called, in_this_case};
///
/// let suite = Suite::parse("(case threaded 1 delegates: [audit])")?;
/// let report = suite.run(|_: u8| {
///     std::thread::spawn(in_this_case(|| called("audit"))).join().map_err(drop)
/// });
/// report.assert_passed();
/// # Ok::<(), lowertest::Error>(())
/// ```
pub fn in_this_case<T>(work: impl FnOnce() -> T) -> impl FnOnce() -> T {
    let record = current();
    move || recording_in(record, work)
}

/// Runs `work` as a case, whose calls no case round it sees.
pub(super) fn during<T>(work: impl FnOnce() -> T) -> (T, Calls) {
    let record = Record::default();
    let result = recording_in(Some(record.clone()), work);
    (result, std::mem::take(&mut record.lock().unwrap_or_else(PoisonError::into_inner)))
}

/// A destructor may get here after the thread's own variables are gone.
fn current() -> Option<Record> {
    CURRENT.try_with(|current| current.borrow().clone()).ok().flatten()
}

fn replace_current(record: Option<Record>) -> Option<Record> {
    CURRENT.try_with(|current| current.replace(record)).ok().flatten()
}

fn recording_in<T>(record: Option<Record>, work: impl FnOnce() -> T) -> T {
    struct Outer(Option<Record>);

    impl Drop for Outer {
        fn drop(&mut self) {
            replace_current(self.0.take());
        }
    }

    let _outer = Outer(replace_current(record));
    work()
}
