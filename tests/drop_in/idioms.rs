//! What tests that were written for serde_json do. Each one runs with both crates.

macro_rules! with_each {
    ($($krate:ident: $no_position:literal, $no_map:literal;)*) => {$(mod $krate {
        use ::$krate::{Map, Number, Value, from_str, from_value, json, to_string, to_value};

        use crate::common::model::{Point, point};

        #[test]
        fn a_struct_is_compared_with_a_literal() {
            assert_eq!(to_value(point(1, -2)).unwrap(), json!({"y": -2, "x": 1}));
            assert_eq!(from_value::<Point>(json!({"x": 1, "y": 2,})).unwrap(), point(1, 2));
            let text = to_string(&json!({"a": [1.5, null, {}], "b": "c"})).unwrap();
            assert_eq!(from_str::<Value>(&text).unwrap(), json!({"a": [1.5, null, {}], "b": "c"}));
        }

        #[test]
        fn literals_hold_expressions() {
            let (key, owned, list) = ("k", String::from("o"), vec![1, 2]);
            let value = json!({
                key: list,
                owned.clone(): [list.len() + 1, -1, [], [null, true,], list[1] * 4, {"a": !true}],
                format!("{key}{}", 2): point(1, 2),
                String::from("path"): None::<u8>,
                ("twice"): 1,
                "pair": std::collections::BTreeMap::<String, u8>::new(),
                "twice": if list.is_empty() { 0 } else { 2 }
            });
            let text = r#"{"k": [1, 2], "o": [3, -1, [], [null, true], 8, {"a": false}],
                "k2": {"x": 1, "y": 2}, "path": null, "twice": 2, "pair": {}}"#;
            assert_eq!(value, from_str::<Value>(text).unwrap());
            assert_eq!(value.as_object().unwrap().len(), 6);
            assert_eq!((json!(null), json!(owned)), (Value::Null, Value::String(owned)));
        }

        #[test]
        fn kinds_are_asked_for() {
            let all = json!([null, true, "", [], {}, 1, -1, u64::MAX, 1.0]);
            let those = |is: fn(&Value) -> bool| -> Vec<usize> {
                (0..9).filter(|&at| is(&all[at])).collect()
            };
            let kinds = [Value::is_null, Value::is_boolean, Value::is_string, Value::is_array];
            assert_eq!(kinds.map(those), [[0], [1], [2], [3]]);
            assert_eq!([Value::is_object, Value::is_f64].map(those), [[4], [8]]);
            assert_eq!([Value::is_u64, Value::is_i64].map(those), [[5, 7], [5, 6]]);
            assert_eq!(those(Value::is_number), [5, 6, 7, 8]);
            assert_eq!((all[0].as_null(), all[1].as_null()), (Some(()), None));
        }

        #[test]
        fn parts_are_looked_up_and_compared() {
            let (value, key) = (json!({"ids": [4, 5], "name": "a"}), String::from("name"));
            assert_eq!(value.get("ids").and_then(|ids| ids.get(1)).unwrap(), 5);
            assert_eq!(value[&key], String::from("a"));
            assert_eq!("a", value[key]);
            assert_eq!((value.get(0), value["ids"].get("0"), value["ids"].get(2)), (None, None, None));
        }

        #[test]
        fn pointers() {
            let mut value = json!({"a/b": {"~": [1, 2], "": 3, "~1": 4}, "0": 5});
            let found = ["/a~1b/~0/1", "/a~1b/", "/a~1b/~01", "/0"].map(|at| value.pointer(at));
            assert_eq!(found.map(|part| part.and_then(Value::as_u64)), [2, 3, 4, 5].map(Some));
            assert_eq!(value.pointer(""), Some(&value));
            for absent in ["0", "/a~1b/~0/01", "/a~1b/~0/+1", "/a~1b/~0/-", "/a~1b/~0/2", "/0/0"] {
                assert_eq!(value.pointer(absent), None, "{absent}");
                assert_eq!(value.pointer_mut(absent), None, "{absent}");
            }
            assert_eq!(value.pointer_mut("/a~1b/~0/0").map(Value::take), Some(json!(1)));
            assert_eq!(value["a/b"]["~"], json!([null, 2]));
        }

        #[test]
        fn a_fixture_is_changed() {
            let mut value = json!({"ids": [1], "old": true});
            value["new"]["deep"] = json!("x");
            value["ids"][0] = 2.into();
            value["ids"].as_array_mut().unwrap().push(json!(3));
            *value.get_mut("old").unwrap() = Value::from(vec![Some("a"), None]);
            assert_eq!(value, json!({"ids": [2, 3], "old": ["a", null], "new": {"deep": "x"}}));
        }

        #[test]
        #[should_panic(expected = $no_position)]
        fn a_position_is_not_added() {
            json!([1])[1] = json!(2);
        }

        #[test]
        #[should_panic(expected = $no_map)]
        fn a_key_is_not_added_to_a_number() {
            json!(1)["a"] = json!(2);
        }

        #[test]
        fn objects_are_maps() {
            let mut value = json!({"a": 1, "b": 2, "c": 3});
            let object = value.as_object_mut().unwrap();
            assert_eq!((object.remove("a"), object.remove("a")), (Some(json!(1)), None));
            assert_eq!(object.insert("b".to_string(), json!(4)), Some(json!(2)));
            assert_eq!(object.insert("d".into(), json!(5)), None);
            object.retain(|key, _| key != "c");
            object.values_mut().for_each(|value| *value = json!([value]));
            object["d"] = json!(6);

            let object = value.as_object().unwrap();
            assert!(object.contains_key("b") && !object.is_empty());
            assert_eq!(object.keys().cloned().collect::<Vec<String>>(), ["b", "d"]);
            assert_eq!((&object["b"], object.get("d")), (&json!([4]), Some(&json!(6))));
            for (key, part) in object {
                assert_eq!(value[key.as_str()], *part);
            }
            assert_eq!(Some(object), json!({"d": 6, "b": [4]}).as_object());
            assert_eq!(json!(object), value);
            assert!(json!([]).as_object().is_none());
        }

        #[test]
        fn a_map_is_built() {
            let mut map = Map::new();
            map.insert("a".to_owned(), json!(1));
            map.extend([("b".to_owned(), json!(2)), ("a".to_owned(), json!(3))]);
            for (_, value) in &mut map {
                *value = json!([value]);
            }
            assert_eq!((map.len(), &map["a"]), (2, &json!([3])));
            assert_eq!(Value::Object(map.clone()), json!({"a": [3], "b": [2]}));
            assert_eq!(json!({"map": map}), json!({"map": Value::from(map.clone())}));
            assert_eq!(map.clone().into_iter().rev().collect::<Map<_, _>>(), map);
            assert_ne!(Map::default(), map);
        }

        #[test]
        fn entries_are_filled_and_changed() {
            let mut value = json!({"a": 1, "b": null});
            let object = value.as_object_mut().unwrap();
            for key in ["a", "c"] {
                object.entry(key).and_modify(|value| *value = json!(2)).or_insert(json!(3));
            }
            assert_eq!(*object.entry("b").or_insert_with(|| unreachable!()), Value::Null);
            object.entry("d").or_insert_with(|| json!({}))["e"] = json!(4);
            assert_eq!(object.entry("unused").key(), "unused");
            assert_eq!(value, json!({"a": 2, "b": null, "c": 3, "d": {"e": 4}}));
        }

        #[test]
        fn a_map_is_read() {
            #[derive(serde::Deserialize)]
            struct Pet { name: String, #[serde(flatten)] rest: Map<String, Value> }

            let pet: Pet = from_str(r#"{"age": 2, "name": "Pip", "age": 3}"#).unwrap();
            assert_eq!((pet.name.as_str(), Value::from(pet.rest)), ("Pip", json!({"age": 3})));
            assert!(from_str::<Map<String, Value>>("[]").is_err());
        }

        #[test]
        fn items_have_longer_paths() {
            use ::$krate::{de, error, value};

            let empty: value::Value = value::to_value(value::Map::new()).unwrap();
            let refused: error::Result<value::Number> = value::from_value(empty);
            assert_eq!(refused.unwrap_err().classify(), error::Category::Data);
            let cut: error::Error = de::from_str::<Vec<u8>>("[1").unwrap_err();
            assert!(cut.is_eof() && de::Deserializer::from_str(" ").end().is_ok());
        }

        #[test]
        fn values_are_collected_and_converted() {
            assert_eq!((1..3).collect::<Value>(), Value::from([1, 2]));
            assert_eq!(Value::from_iter([("a", 1), ("a", 2)]), json!({"a": 2}));
            assert_eq!(Value::Number(Number::from_f64(0.5).unwrap()), json!(0.5));
            assert_eq!(Number::from_f64(f64::NAN), None);
            assert_eq!(from_str::<Number>("-3").unwrap(), Number::from(-3));
            assert!(from_str::<Number>("[]").is_err());
        }
    })*};
}

with_each! {
    serde_json: "cannot access index 1", "cannot access key \"a\"";
    lowertest: "the value has no item 1", "cannot get a key \"a\"";
}

#[test]
fn a_pointer_sees_variants_and_keys_as_serde_json_writes_them() {
    use crate::common::model::{Shape, map};

    let shapes = map([(7, [Shape::Disc(0.5), Shape::Line(1, 2), Shape::Rect { w: 3, h: 4 }])]);
    let ours = ::lowertest::to_value(&shapes).unwrap();
    let theirs = ::serde_json::to_value(&shapes).unwrap();
    for at in ["/7/0/Disc", "/7/0/0", "/7/1/Line/1", "/7/1/1", "/7/2/Rect/h", "/7/2/h", "/07"] {
        let found = ours.pointer(at).map(|part| ::serde_json::to_value(part).unwrap());
        assert_eq!(found.as_ref(), theirs.pointer(at), "{at}");
    }
}

#[test]
fn get_takes_all_that_coerces_to_a_string() {
    use std::borrow::Cow;
    use std::rc::Rc;

    let value = ::lowertest::json!({"a": 1});
    let (cow, boxed, shared) = (Cow::from("a"), Box::<str>::from("a"), Rc::new(String::from("a")));
    assert_eq!([value.get(&cow), value.get(&boxed), value.get(&shared)], [Some(&1.into()); 3]);
}
