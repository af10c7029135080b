//! A call counts for the case that made it, and for no other.

use std::sync::Barrier;
use std::thread;

use lowertest::exemplars::{Suite, called, in_this_case};

use crate::suite::{fails, passes, run, suite};

#[test]
fn calls_before_a_case_do_not_count() {
    called("rule");
    let text = "(defaults delegates: [rule]) (case a 0) (case b 1) (case c 2) (case d 0)";
    let report = Suite::parse(text).unwrap().run(|n: u8| {
        (0..n).for_each(|_| called("rule"));
        assert!(n < 2);
        Ok::<_, ()>(())
    });
    assert_eq!((report.passed(), report.failed()), (1, 3), "{report}");
    assert!(!report.to_string().contains("case `b`"));
}

#[test]
fn parallel_runs_of_one_suite_do_not_mix() {
    let (suite, barrier) = (suite("1 delegates: [mine]"), Barrier::new(2));
    let calling = |name| {
        suite.run(|_: u8| {
            barrier.wait();
            called(name);
            barrier.wait();
            Ok::<_, ()>(())
        })
    };
    thread::scope(|scope| {
        let other = scope.spawn(|| calling("other"));
        passes(calling("mine"));
        fails(other.join().unwrap(), "the only call was `other`");
    });
}

#[test]
fn a_spawned_thread_counts_if_it_is_handed_the_case() {
    let case = "1 delegates: [rule]";
    let handed = || thread::spawn(in_this_case(|| called("rule"))).join().unwrap();
    passes(run(case, |_: u8| handed()));
    passes(run(case, |_: u8| thread::spawn(in_this_case(handed)).join().unwrap()));
    let unknown = run(case, |_: u8| thread::spawn(|| called("rule")).join().unwrap());
    fails(unknown, "another thread needs `exemplars::in_this_case`");
}

#[test]
fn work_of_an_earlier_case_does_not_count_for_a_later_one() {
    let queued = std::cell::RefCell::new(Vec::new());
    let suite = Suite::parse("(case first 1) (case second 2 delegates: [rule])").unwrap();
    let report = suite.run(|_: u8| {
        let earlier = queued.replace(vec![in_this_case(|| called("rule"))]);
        earlier.into_iter().for_each(|work| work());
        Ok::<_, ()>(())
    });
    fails(report, "case `second`");
}

#[test]
fn nested_suites_keep_their_calls_apart() {
    let nesting = |_: u8| {
        called("before");
        fails(run("1 delegates: [before]", |_: u8| called("inner")), "no call of `before`");
        fails(run("1", |_: u8| -> u8 { panic!("inside") }), "inside");
        called("after");
    };
    passes(run("1 delegates: [before after]", nesting));
    fails(run("1 delegates: [inner]", nesting), "the calls were `after` and `before`");
}
