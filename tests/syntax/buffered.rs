//! `flatten`, `untagged` and tagged enums, whose content serde may buffer.

use std::collections::BTreeMap;

use lowertest::Syntax;

use crate::common::model::*;
use crate::syntax::hooks::Scalar::Column;
use crate::syntax::hooks::*;

fixtures! {
    #[serde(tag = "kind")]
    enum Internal {
        Struct { scalar: Scalar },
        Newtype(One<Vec<Scalar>>),
        Map(BTreeMap<String, Scalar>),
    }

    #[serde(tag = "t", content = "c")]
    enum Adjacent {
        Newtype(Scalar),
        Tuple(Scalar, Scalar),
        Struct { scalar: Scalar },
        Again(Box<Adjacent>),
    }

    #[serde(untagged)]
    enum Untagged {
        One(Scalar),
        Many(Vec<Scalar>),
    }

    struct Mixed {
        own: Scalar,
        #[serde(flatten)]
        rest: One<Scalar>,
    }

    enum FlatVariant {
        Unit,
        Flat {
            #[serde(flatten)]
            rest: Point,
        },
    }
}

#[test]
fn no_hook_writes_inside_flatten() {
    writes(scalars(), (flat(Column(0)), Column(1)), "[{only: (Column 0)} #1]");
    writes(scalars(), flat(vec![not(Column(0))]), "{only: [(Not (Column 0))]}");
}

#[test]
fn no_hook_reads_inside_flatten_but_one_does_beside_it() {
    let mixed = Mixed { own: Column(0), rest: one(Column(1)) };
    reads(&mut scalars(), "{own: #0 only: (Column 1)}", mixed.clone());
    writes(scalars(), mixed, "{own: (Column 0) only: (Column 1)}");
    refuses::<Flat<Scalar>>(&mut scalars(), "{only: #1}", "#1", "reserved");
}

#[test]
fn no_hook_runs_inside_an_internally_tagged_enum() {
    let value = (Internal::Struct { scalar: Column(0) }, Column(1));
    writes(scalars(), value, "[{kind: Struct scalar: (Column 0)} #1]");
    writes(
        scalars(),
        Internal::Newtype(one(vec![Column(0)])),
        "{kind: Newtype only: [(Column 0)]}",
    );
    let value = Internal::Map(map([(string("a"), Column(0))]));
    writes(scalars(), value, r#"{kind: Map "a": (Column 0)}"#);
    refuses::<Internal>(&mut scalars(), "{kind: Struct scalar: #0}", "#0", "reserved");
}

#[test]
fn hooks_run_inside_an_adjacently_tagged_enum() {
    writes(scalars(), Adjacent::Newtype(Column(0)), "{t: Newtype c: #0}");
    writes(scalars(), Adjacent::Tuple(Column(0), Column(1)), "{t: Tuple c: [#0 #1]}");
    writes(scalars(), Adjacent::Struct { scalar: Column(0) }, "{t: Struct c: {scalar: #0}}");
}

#[test]
fn hooks_run_in_content_before_its_adjacent_tag() {
    let read = scalars().from_str::<Adjacent>("{c: #0 t: Newtype}");
    assert_eq!(read.unwrap(), Adjacent::Newtype(Column(0)));
}

#[test]
fn the_hook_for_an_enum_does_not_run_for_the_fields_of_a_variant() {
    let syntax = || {
        Syntax::new().on_read(|input| match input.peek() {
            Some("[") => Ok(Some(Adjacent::Newtype(Scalar::All(input.read()?)))),
            _ => Ok(None),
        })
    };
    let tuple = Adjacent::Tuple(Column(0), Column(1));
    reads(&mut syntax(), "{t: Tuple c: [(column 0) (column 1)]}", tuple);
    let again = Adjacent::Again(Box::new(Adjacent::Newtype(Scalar::All(vec![]))));
    reads(&mut syntax(), "{t: Again c: []}", again);

    let mut counting = Syntax::with_state(0).on_read::<FlatVariant>(|input| {
        *input.state() += 1;
        Ok(None)
    });
    counting.from_str::<FlatVariant>("(flat x: 1 y: 2)").unwrap();
    assert_eq!(counting.into_state(), 1);
}

#[test]
fn no_hook_runs_for_the_content_of_an_untagged_enum() {
    assert_eq!(scalars().to_string(&Untagged::One(Column(0))).unwrap(), "(Column 0)");
    reads(&mut scalars(), "(Column 0)", Untagged::One(Column(0)));
    refuses::<Untagged>(&mut scalars(), "#0", "#0", "reserved");
}

#[test]
fn the_checked_writer_drops_hooks_deep_inside_an_untagged_enum() {
    let many = Untagged::Many(vec![Column(0)]);
    assert_eq!(scalars().to_string_checked(&many).unwrap(), "[(Column 0)]");
}
