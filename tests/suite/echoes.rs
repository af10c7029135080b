//! `echoes` finds what was typed wherever the error keeps it, and not among its messages.

use lowertest::exemplars::Report;
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::suite::booking::{Messages, message};
use crate::suite::{fails, passes, suite};

types! {
    struct Login { user: String, pin: String }
    struct Typed { user: String }
}

fn echoing<E: Serialize + DeserializeOwned>(echoes: &str, refuse: impl Fn(Login) -> E) -> Report {
    let suite = suite(&format!("(Ann 007) errors: () echoes: {echoes}"));
    suite.run_picking(|login| Err::<(), _>(refuse(login)), drop)
}

#[test]
fn the_error_may_have_the_field_itself() {
    passes(echoing("[user]", |login| Typed { user: login.user }));
    passes(echoing("[user pin]", |login| login));
    fails(echoing("[user]", |_| Typed { user: "ann".into() }), "`user` of the error differs");
    fails(echoing("[pin]", |login| Typed { user: login.user }), "the error has no field `pin`");
    fails(echoing("[user]", |login| login.user), "the error has no field `user`");
}

#[test]
fn a_copy_of_the_input_wins_over_messages_of_the_same_name() {
    types! {
        struct Refusal { user: String, faults: Typed, form: Option<Login> }
        enum Failure { Invalid(Box<Login>, u8), Again(Login), Refused { with: Refusal } }
    }
    let refusal = |form| Refusal { user: "Ann".into(), faults: Typed { user: "no".into() }, form };
    passes(echoing("[user]", |login| refusal(Some(login))));
    let cleared = |login| refusal(Some(Login { user: String::new(), ..login }));
    fails(echoing("[user]", cleared), "`form.user` of the error differs");

    passes(echoing("[user]", Failure::Again));
    passes(echoing("[user]", |login| Failure::Invalid(Box::new(login), 1)));
    let cleared_in_tuple = |login| Failure::Invalid(Box::new(Login { pin: "".into(), ..login }), 1);
    fails(echoing("[pin]", cleared_in_tuple), "`Invalid[0].pin` of the error differs");
    passes(echoing("[pin]", |login| Failure::Refused { with: refusal(Some(login)) }));
    fails(echoing("[pin]", |_| refusal(None)), "the error has no field `pin`");
}

#[test]
fn another_struct_may_hold_the_field() {
    types! { struct Refusal { messages: Messages, typed: Typed } }
    let refusal = |user| Refusal { messages: message("user", "Ann"), typed: Typed { user } };
    passes(echoing("[user]", |login| refusal(login.user)));
    fails(echoing("[user]", |_| refusal(String::new())), "`typed.user` of the error differs");
}

#[test]
fn several_holders_need_a_choice() {
    types! { struct Refusal { faults: Typed, typed: Typed } }
    let refusal = |login: Login| Refusal {
        faults: Typed { user: "unknown".into() },
        typed: Typed { user: login.user },
    };
    fails(echoing("[user]", refusal), "the error has `user` in `faults` and `typed`");
    passes(echoing("{user: typed.user}", refusal));
    fails(echoing("{user: faults.user}", refusal), "differs");

    let picking = suite("(Ann 007) errors: unknown echoes: [user]");
    passes(picking.run_picking(|login| Err::<(), _>(refusal(login)), |refusal| refusal.faults));
}

#[test]
fn what_was_parsed_is_not_what_was_typed() {
    types! { struct Parsed { pin: u16 } }
    fails(echoing("[pin]", |_| Parsed { pin: 7 }), "`pin` of the error differs");
}

#[test]
fn an_empty_error_echoes_nothing() {
    fails(echoing("[user]", |_| Vec::<Typed>::new()), "the error is an empty list");
    fails(echoing("[user]", |_| None::<Login>), "the error is `null`");
}
