//! Spells the text of a `fill` as JSON, for a fixture that is JSON.

use std::iter::zip;

use super::outline::{Found, Outline};
use super::plan::{Kind, Plan, RouteId};
use crate::cst::{self, Cst};
use crate::de::{self, from_str};
use crate::lexer::number;
use crate::limits::Limits;
use crate::schema::model::{Layout, Scalar, Tagging};

/// `node` is all of `cst`, on a route from the new shape to itself. `None` if only a person can tell
/// the JSON.
pub(super) fn of(node: &Outline, cst: &Cst, plan: &Plan) -> Option<String> {
    let tokens =
        |cst: &Cst| Vec::from_iter(cst.tokens_in(0..cst.text.len()).map(|it| it.text().to_owned()));
    let is_other = |json: &String| {
        !is_json(cst) || de::split(json, Limits::new()).is_ok_and(|it| tokens(&it) != tokens(cst))
    };
    spelled(node, cst, plan).filter(is_other).or(is_json(cst).then(|| cst.text.trim().to_owned()))
}

/// For a text that reads.
pub(super) fn is_json(cst: &Cst) -> bool {
    use cst::Kind::{Atom, Close, Colon, Comma, Open, Quoted};
    let end = cst.tokens_in(0..cst.text.len()).next_back().map_or(0, |last| last.span().end);
    let mut last = Open;
    cst.all_in(0..end).all(|token| {
        let (before, text) = (std::mem::replace(&mut last, token.kind()), token.text());
        let is_due = matches!(before, Open | Colon | Comma);
        match token.kind() {
            Comma => !is_due,
            Colon => before == Quoted,
            Close => before != Comma,
            Atom => is_due && (matches!(text, "null" | "true" | "false") || number::is_json(text)),
            _ => is_due && text.starts_with(['[', '{', '"']),
        }
    })
}

fn quoted(text: &str) -> String {
    let escaped = |c: char| match c {
        '"' | '\\' | '\n' | '\t' => c.escape_debug().to_string(),
        _ if c < ' ' => format!("\\u{:04x}", c as u32),
        _ => c.to_string(),
    };
    format!("\"{}\"", String::from_iter(text.chars().map(escaped)))
}

fn spelled(node: &Outline, cst: &Cst, plan: &Plan) -> Option<String> {
    let parts: Option<Vec<String>> = node.parts.iter().map(|it| spelled(it, cst, plan)).collect();
    let (mut parts, kind) = (parts?, &plan.routes[node.route].kind);
    let list = |items: &[String]| format!("[{}]", items.join(", "));
    let object = |entries: Option<Vec<(String, &String)>>| {
        let entries = Vec::from_iter(entries?.iter().map(|(key, value)| format!("{key}: {value}")));
        Some(format!("{{{}}}", entries.join(", ")))
    };
    match (&node.found, kind) {
        (Found::Plain { .. }, &Kind::Scalar(of, _)) => {
            scalar(of, &cst.item(node.span.clone())?.string()?)
        }
        (Found::Plain { .. }, Kind::Unit | Kind::Option(_)) => match parts.pop() {
            // JSON has no way to tell this from `None`.
            Some(content) => (content != "null").then_some(content),
            None => Some("null".to_owned()),
        },
        (Found::Plain { .. }, Kind::List(_) | Kind::Tuple(_)) => Some(list(&parts)),
        (Found::Plain { .. }, Kind::Map(..)) => {
            let key = |json: &String| match json.as_bytes()[0] {
                b'[' | b'{' => None,
                b'"' => Some(json.clone()),
                _ => Some(quoted(json)),
            };
            object(parts.chunks_exact(2).map(|entry| Some((key(&entry[0])?, &entry[1]))).collect())
        }
        (Found::Fields(found), Kind::Struct(_) | Kind::Enum(_)) => {
            let record = Some(&plan.records[found.record]).filter(|it| it.is_plain())?;
            let label = |part: &Outline| {
                let entry = found.entries.iter().find(|entry| entry.field == part.field);
                let typed = entry.and_then(|entry| entry.label?.0.string());
                Some(quoted(typed.as_deref().unwrap_or(record.old[part.field?].names.first()?)))
            };
            let name = match (found.variant, kind) {
                (Some(it), Kind::Enum(of)) => Some(quoted(of.exact(&it.name.string()?))),
                _ => None,
            };
            let left_out = record.old.iter().skip(parts.len());
            parts.extend(left_out.map_while(|it| nothing(it.route, plan)).map(str::to_owned));
            let labelled = zip(&node.parts, &parts).map(|(it, json)| Some((label(it)?, json)));
            let tag = |label: &str| Some((quoted(label), name.as_ref()?));
            let tagging =
                if let Kind::Enum(of) = kind { &of.old.tagging } else { &Tagging::External };
            let fields = match (record.layouts.0, tagging) {
                (Layout::Unit | Layout::Hidden, Tagging::External) => {
                    return name.or(Some("null".to_owned()));
                }
                (Layout::Unit | Layout::Named, Tagging::Internal { tag: label })
                | (Layout::Unit, Tagging::Adjacent { tag: label, .. }) => {
                    return object([tag(label)].into_iter().chain(labelled).collect());
                }
                (Layout::Hidden, _) | (_, Tagging::Internal { .. }) => return None,
                (Layout::Newtype, _) => parts.first()?.clone(),
                (Layout::Tuple, _) => list(&parts),
                (Layout::Named, _) => object(labelled.collect())?,
            };
            match (tagging, &name) {
                (Tagging::Adjacent { tag: label, content }, _) => {
                    object(Some(vec![tag(label)?, (quoted(content), &fields)]))
                }
                (_, Some(name)) => object(Some(vec![(name.clone(), &fields)])),
                (_, None) => Some(fields),
            }
        }
        _ => None,
    }
}

/// The JSON of a shape that can be written as nothing.
fn nothing(route: RouteId, plan: &Plan) -> Option<&'static str> {
    let route = Some(&plan.routes[route]).filter(|it| it.is_empty)?;
    let Kind::Struct(record) = route.kind else { return Some("null") };
    match (plan.records[record].old.first(), plan.records[record].layouts.0) {
        (Some(only), _) => nothing(only.route, plan),
        (None, Layout::Named) => Some("{}"),
        (None, Layout::Tuple) => Some("[]"),
        (None, _) => Some("null"),
    }
}

fn scalar(of: Scalar, text: &str) -> Option<String> {
    match of {
        Scalar::Bool => from_str::<bool>(text).ok().map(|it| it.to_string()),
        Scalar::Char | Scalar::String => Some(quoted(text)),
        Scalar::F32 | Scalar::F64 => {
            from_str::<f64>(text).ok().filter(|it| it.is_finite()).map(|it| format!("{it:?}"))
        }
        _ => from_str::<i128>(text).ok().map(|it| it.to_string()),
    }
}
