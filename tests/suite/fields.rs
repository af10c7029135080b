//! Fields are found and compared in every shape of type.

use std::collections::{BTreeMap, BTreeSet, HashSet};

use chrono::NaiveDate;
use lowertest::exemplars::Suite;

use crate::suite::{fails, passes, run};

types! {
    enum Kind { Cow, GuineaPig }
    struct Place { wing: String, floor: u8 }
    struct Id(u32);
    struct Stay { id: Id, kind: Kind, code: String, rate: f32, place: Option<Place> }
}

fn stay(id: u32) -> Stay {
    let place = Some(Place { wing: "east".into(), floor: 2 });
    Stay { id: Id(id), kind: Kind::GuineaPig, code: "007".into(), rate: 3.0, place }
}

#[test]
fn adds_reads_each_value_as_its_fields_type() {
    passes(run("1 adds: {id: 1 kind: guinea_pig code: 007 rate: 3 place: (east 2)}", stay));
    passes(run("1 adds: (id: (1))", stay));
    for wrong in ["id: 2", "kind: cow", "code: 7", "rate: 3.1", "place: null", "place: (east 3)"] {
        fails(run(&format!("1 adds: {{{wrong}}}"), stay), "differs");
    }
    fails(run("1 adds: {kind: yak}", stay), "unknown variant `yak` at line 1 column 25");
    fails(run("1 adds: {id: -1}", |id| vec![stay(id)]), "at line 1 column 23");
}

#[test]
fn adds_takes_exemplars_and_overrides_them() {
    let report = |adds: &str| {
        let text = format!(
            "$east = (east 1) $usual = {{id: 9 code: 007 place: $east}} (case it 1 adds: {adds})"
        );
        Suite::parse(&text).unwrap().run(|id| Ok::<_, ()>(vec![stay(id), stay(id)]))
    };
    passes(report("{place: (..$east floor: 2)}"));
    passes(report("(..$usual id: 1 place.floor: 2)"));
    fails(report("(..$usual id: 1)"), "`[0].place.floor` of the output differs");
    fails(report("(..$usual id: 1 place.floor: 2 code: 8)"), "`[0].code` of the output differs");
    fails(report("$usual"), "`[0].id` of the output differs");
}

#[test]
fn dotted_names_reach_inside() {
    passes(run("1 adds: {place.floor: 2 place.wing: east}", stay));
    fails(run("1 adds: {place.floor: 3}", stay), "`place.floor` of the output differs");
    fails(run("1 adds: {place.flor: 2}", stay), "`place` of the output has no field `flor`");
    fails(run("1 adds: {code.x: 2}", stay), "`code` of the output has no field `x`");
    let nowhere = |id| Stay { place: None, ..stay(id) };
    fails(run("1 adds: {place.floor: 2}", nowhere), "`place` of the output is `null`");

    let case = "(1 cow a 0 (east 5)) retains: [place.wing]";
    passes(run(case, |_: Stay| stay(1)));
    fails(run(&case.replace("wing", "floor"), |_: Stay| stay(1)), "`place.floor` of the output");
    fails(run("(1 cow a 0) retains: [place.wing]", |_: Stay| stay(1)), "of the input is `null`");
}

#[test]
fn a_field_may_go_by_another_name_in_the_output() {
    passes(run("(east 2) retains: {wing: place.wing floor: id}", |it: Place| {
        stay(it.floor.into())
    }));
    fails(run("(east 2) retains: {floor: id}", |_: Place| stay(3)), "`id` of the output differs");
}

#[test]
fn a_list_inside_the_output_is_checked_item_by_item() {
    types! {
        struct Order { ids: Vec<u32>, code: String }
        struct Batch { total: usize, stays: Vec<Stay> }
    }
    let batch = |order: Order| Batch { total: 2, stays: order.ids.into_iter().map(stay).collect() };
    let labels =
        "splits: {ids: stays.id} retains: {code: stays.code} adds: {stays.rate: 3 total: 2}";
    passes(run(&format!("([4 5] 007) {labels}"), batch));
    fails(run(&format!("([4 5] 008) {labels}"), batch), "`stays[0].code` of the output differs");
    fails(run("([] a) adds: {stays.rate: 3}", batch), "`stays` of the output is an empty list");
    passes(run(&format!("([] a) {labels}"), batch));
    fails(run("[(a 1)] retains: [wing]", |all: Vec<Place>| all), "only inside a list");
}

#[test]
fn wrappers_and_other_lists_are_seen_through() {
    types! {
        struct Stays(Vec<Stay>);
        #[derive(PartialEq, Eq, PartialOrd, Ord, Hash)]
        struct Tag { id: u32, group: u8 }
    }
    let tags = |id| [Tag { id, group: 1 }, Tag { id: id + 1, group: 1 }];
    for (value, is_right) in [(1, true), (2, false)] {
        let (id, group) =
            (format!("1 adds: {{id: {value}}}"), format!("1 adds: {{group: {value}}}"));
        for report in [
            run(&id, |id| Some(Box::new(stay(id)))),
            run(&id, |id| Stays(vec![stay(id)])),
            run(&id, |id| vec![vec![stay(id)], vec![stay(id)]]),
            run(&id, |id| (stay(id), stay(id))),
            run(&id, |id: u32| BTreeMap::from([("id".to_owned(), id)])),
            run(&id, |id: u32| serde_json::json!([{"id": id}])),
            run(&group, tags),
            run(&group, |id| BTreeSet::from(tags(id))),
            run(&group, |id| HashSet::from(tags(id))),
        ] {
            if is_right { passes(report) } else { fails(report, "differs") }
        }
    }
}

#[test]
fn variants_have_fields_too() {
    types! {
        #[serde(rename_all = "kebab-case")]
        enum Change { Insert(Stay), MoveTo { id: u32, kind: Kind }, Nothing }
        #[serde(tag = "op")]
        enum Tagged { Insert { id: u32 } }
        #[serde(untagged)]
        enum Untagged { Insert { id: u32 } }
    }
    let changes = |id| vec![Change::Insert(stay(id)), Change::MoveTo { id, kind: Kind::GuineaPig }];
    passes(run("1 adds: {id: 1 kind: guinea_pig}", changes));
    fails(run("1 adds: {kind: cow}", changes), "`[0].insert.kind` of the output differs");
    fails(run("1 adds: {code: 007}", changes), "`[1]` of the output has no field `code`");
    fails(run("1 adds: {id: 1}", |_: u8| Change::Nothing), "the output has no field `id`");
    passes(run("(move_to 1 cow) retains: [id]", |_: Change| stay(1)));
    fails(run("(move_to 1 cow) retains: [kind]", |_: Change| stay(1)), "differs");

    passes(run("1 adds: {id: 1 op: Insert}", |id| Tagged::Insert { id }));
    fails(run("1 adds: {id: 2}", |id| Tagged::Insert { id }), "differs");
    passes(run("1 adds: {id: 1}", |id| Untagged::Insert { id }));
    fails(run("1 adds: {id: 2}", |id| Untagged::Insert { id }), "differs");
}

#[test]
fn fields_go_by_their_serde_names() {
    types! {
        #[serde(rename_all = "camelCase")]
        struct Renamed { first_day: u8, #[serde(rename = "a.b")] dotted: u8 }
    }
    let same = |it: Renamed| it;
    passes(run("(1 2) retains: [firstDay 'a.b'] adds: {firstDay: 1 'a.b': 2}", same));
    fails(run("(1 2) adds: {'a.b': 3}", same), "differs");
    fails(run("(1 2) retains: [first_day]", same), "did you mean `firstDay`?");
}

#[test]
fn text_is_retained_as_what_it_reads_as() {
    types! {
        struct Typed { day: String, count: String, kind: String, paid: String, rate: u8 }
        struct Parsed { day: NaiveDate, count: u8, kind: Kind, paid: bool, rate: f64 }
    }
    let parsed = |_: Typed| {
        let day = "2201-01-02".parse().unwrap();
        Parsed { day, count: 7, kind: Kind::GuineaPig, paid: true, rate: 2.0 }
    };
    let report = |change: &str| {
        let text = format!(
            "$it = (2201-01-02 7 GuineaPig true 2) (case it (..$it {change}))
            (defaults retains: [day count kind paid rate])"
        );
        Suite::parse(&text).unwrap().run(|typed| Ok::<_, ()>(parsed(typed)))
    };
    passes(report(""));
    passes(report("day: 2201-1-2 count: 007 kind: guinea_pig"));
    for wrong in ["day: 2201-01-03", "day: x", "count: 8", "kind: cow", "paid: false", "rate: 3"] {
        fails(report(wrong), &format!("`{}` of the output", wrong.split(':').next().unwrap()));
    }
}

#[test]
fn a_value_that_loses_something_is_not_retained() {
    types! { struct One<T> { it: T } }
    let case = |input: &str| format!("({input}) retains: [it]");
    fails(run(&case("0.123456789012"), |a: One<f64>| One { it: a.it as f32 }), "differs");
    fails(run(&case("9007199254740993"), |a: One<u64>| One { it: a.it as f64 }), "differs");
    fails(run(&case("[1 1]"), |a: One<Vec<u8>>| One { it: BTreeSet::from_iter(a.it) }), "differs");
    fails(run(&case("007"), |_: One<String>| One { it: "7".to_owned() }), "differs");
    fails(run(&case("Ann"), |a: One<String>| One { it: a.it.to_lowercase() }), "differs");
    passes(run(&case("7"), |a: One<u8>| One { it: Some(u64::from(a.it)) }));
}

types! {
    struct Sparse {
        #[serde(default, skip_serializing_if = "Option::is_none")]
        note: Option<String>,
        #[serde(default, skip_serializing_if = "Vec::is_empty")]
        tags: Vec<String>,
    }
    struct Dense { note: Option<String>, tags: Vec<String> }
    struct Flat { #[serde(flatten)] sparse: Sparse }
}

#[test]
fn a_skipped_field_still_has_its_value() {
    let sparse = |Dense { note, tags }| Sparse { note, tags };
    let dense = |Sparse { note, tags }| Dense { note, tags };
    for input in ["{tags: []}", "{note: a tags: [b]}"] {
        let case = format!("{input} retains: [note tags]");
        passes(run(&case, sparse));
        passes(run(&case, dense));
        passes(run(&case, |it: Sparse| vec![it]));
        passes(run(&case, |it: Sparse| Flat { sparse: it }));
        passes(run(&case, |it: Flat| dense(it.sparse)));
    }
    let invented = |_: Sparse| Dense { note: Some("a".into()), tags: Vec::new() };
    fails(run("{tags: []} retains: [note]", invented), "`note` of the output differs");
    let dropped = |_: Sparse| Sparse { note: None, tags: Vec::new() };
    fails(run("{note: a} retains: [note]", dropped), "`note` of the output differs");
    fails(run("{note: a} retains: [note]", |it| Flat { sparse: dropped(it) }), "differs");

    passes(run("() adds: {note: null tags: []}", dropped));
    passes(run("() adds: {note: null tags: []}", |it| Flat { sparse: dropped(it) }));
    fails(run("() adds: {note: a}", dropped), "`note` of the output differs");
    fails(run("(a) adds: {note: null}", |it: Sparse| it), "`note` of the output differs");
    fails(run("() adds: {nota: null}", dropped), "no field `nota`");
    fails(run("() adds: {nota: null}", |it| Flat { sparse: dropped(it) }), "no field `nota`");
    passes(run("() splits: {tags: wing}", |_: Sparse| Vec::<Place>::new()));
}

#[test]
fn two_different_skipped_defaults_differ() {
    fn ten() -> u8 {
        10
    }
    fn is<const N: u8>(number: &u8) -> bool {
        *number == N
    }
    types! {
        struct Ten { #[serde(default = "ten", skip_serializing_if = "is::<10>")] limit: u8 }
        struct Zero { #[serde(default, skip_serializing_if = "is::<0>")] limit: u8 }
    }
    let case = "() retains: [limit]";
    passes(run(case, |it: Ten| it));
    passes(run(case, |it: Ten| Zero { limit: it.limit }));
    fails(run(case, |_: Ten| Zero { limit: 0 }), "another value");
    fails(run(case, |_: Ten| Zero { limit: 9 }), "another value");
}

#[test]
fn a_key_that_no_map_has_is_not_retained() {
    let same = |map: BTreeMap<String, Option<u8>>| map;
    passes(run("{a: 1} retains: [a]", same));
    fails(run("{a: 1} retains: [b]", same), "no field `b`");
    fails(run("{a: 1} adds: {b: null}", same), "no field `b`");
}

#[test]
fn a_field_that_goes_one_way_only_never_passes_unseen() {
    types! {
        struct OneWay {
            #[serde(skip_deserializing)]
            days: u8,
            #[serde(default, skip_serializing)]
            #[allow(dead_code)]
            secret: Option<u8>,
        }
        struct Flattened { #[serde(flatten)] inner: OneWay }
        struct Unreadable { #[serde(rename(serialize = "n"))] number: u8 }
    }
    let one_way = |days| OneWay { days, secret: Some(1) };
    passes(run("7 adds: {days: 7}", one_way));
    fails(run("0 adds: {days: 7}", one_way), "differs");
    fails(run("0 adds: {days: 7}", |days| Flattened { inner: one_way(days) }), "differs");
    fails(run("0 adds: {secret: null}", one_way), "no field `secret`");
    fails(run("0 adds: {secret: null}", |days| Flattened { inner: one_way(days) }), "no field");
    fails(run("(a 7) retains: {floor: days}", |_: Place| one_way(0)), "differs");
    fails(run("(a 7) retains: {wing: days}", |_: Place| one_way(0)), "differs");

    types! { enum Either { Read { days: u8 }, Unread(OneWay) } }
    let both = |days| vec![Either::Read { days }, Either::Unread(one_way(0))];
    fails(run("7 adds: {days: 7}", both), "unknown field `days`");

    passes(run("7 adds: {n: 7}", |number| Unreadable { number }));
    fails(run("7 adds: {n: 8}", |number| Unreadable { number }), "differs");
}

#[test]
fn a_type_that_contains_only_itself_is_no_trouble() {
    types! { struct Ring(Option<Box<Ring>>); }
    fails(run("1 adds: {a: 1}", |_: u8| Ring(None)), "the output is `null`");
}
