//! Spells the text of a `fill` as JSON, for a fixture that is JSON.

use std::fmt;

use serde::de::{
    self, Deserialize, DeserializeSeed, Deserializer, EnumAccess, Error as _, MapAccess, SeqAccess,
    VariantAccess, Visitor,
};

use super::plan::{Kind, Plan, Record, RouteId};
use crate::lexer::{self, TokenKind, number};
use crate::schema::model::{Layout, Scalar, Tagging};

/// `route` leads from the new shape to itself. `None` if only a person can tell the JSON.
pub(super) fn of(text: &str, route: RouteId, plan: &Plan) -> Option<String> {
    let json = Json { plan, route, record: None }
        .deserialize(&mut crate::de::Deserializer::from_str(text));
    let spelled =
        |text: &str| Vec::from_iter(lexer::tokens(text).map(|it| text[it.span()].to_owned()));
    match json {
        Ok(json) if !is_json(text) || spelled(&json) != spelled(text) => Some(json),
        _ => is_json(text).then(|| text.to_owned()),
    }
}

/// For a text that reads.
pub(super) fn is_json(text: &str) -> bool {
    let mut last = (TokenKind::Open, 0);
    lexer::tokens(text).all(|token| {
        let (spelling, (before, end)) = (&text[token.span()], last);
        last = (token.kind, token.end);
        let is_apart = !matches!(before, TokenKind::Open | TokenKind::Colon)
            && !matches!(token.kind, TokenKind::Close | TokenKind::Colon);
        text[end..token.start].trim_start_matches('\u{feff}').trim()
            == if is_apart { "," } else { "" }
            && match token.kind {
                TokenKind::Colon => before == TokenKind::Quoted,
                TokenKind::Atom => {
                    matches!(spelling, "null" | "true" | "false") || number::is_json(spelling)
                }
                _ => spelling.starts_with(['[', ']', '{', '}', '"']),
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

/// Reads a value, or as a visitor its parts, and gives the JSON.
#[derive(Clone, Copy)]
struct Json<'a> {
    plan: &'a Plan<'a>,
    route: RouteId,
    /// The struct or the variant whose fields come next.
    record: Option<&'a Record<'a>>,
}

impl Json<'_> {
    /// The field, the item or the content at `index`. A map has a key and a value.
    fn part(self, index: usize) -> Option<Self> {
        let route = match (self.record, &self.plan.routes[self.route].kind) {
            (Some(record), _) => record.old.get(index)?.route,
            (_, Kind::Tuple(items)) => *items.get(index)?,
            (_, &(Kind::Option(inner) | Kind::List(inner))) => inner,
            (_, &Kind::Map(key, value)) => [key, value][index],
            _ => return None,
        };
        Some(Json { route, record: None, ..self })
    }

    fn known<E: de::Error>(self, index: usize) -> Result<Self, E> {
        self.part(index).ok_or_else(|| E::custom("no such part"))
    }
}

impl<'de> DeserializeSeed<'de> for Json<'_> {
    type Value = String;

    fn deserialize<D: Deserializer<'de>>(self, reader: D) -> Result<String, D::Error> {
        let (route, unknown) =
            (&self.plan.routes[self.route], || Err(D::Error::custom("not known")));
        match route.kind {
            _ if route.hook.is_some() => unknown(),
            Kind::Scalar(Scalar::Bool, _) => bool::deserialize(reader).map(|it| it.to_string()),
            Kind::Scalar(Scalar::Char | Scalar::String, _) => {
                Ok(quoted(&String::deserialize(reader)?))
            }
            Kind::Scalar(Scalar::F32 | Scalar::F64, _) => match f64::deserialize(reader)? {
                float if float.is_finite() => Ok(format!("{float:?}")),
                _ => unknown(),
            },
            Kind::Scalar(..) => i128::deserialize(reader).map(|it| it.to_string()),
            Kind::Unit => reader.deserialize_unit(self),
            Kind::Option(_) => reader.deserialize_option(self),
            Kind::List(_) => reader.deserialize_seq(self),
            Kind::Tuple(ref items) => reader.deserialize_tuple(items.len(), self),
            Kind::Map(..) => reader.deserialize_map(self),
            Kind::Enum(ref it) if it.old.tagging == Tagging::External => {
                reader.deserialize_enum(it.names.0, it.spellings, self)
            }
            Kind::Struct(id) if self.plan.records[id].is_plain() => {
                let record = &self.plan.records[id];
                let (name, fields) = (record.names.0, Json { record: Some(record), ..self });
                match record.layouts.0 {
                    Layout::Unit | Layout::Hidden => reader.deserialize_unit_struct(name, fields),
                    Layout::Newtype => reader.deserialize_newtype_struct(name, fields),
                    Layout::Tuple => {
                        reader.deserialize_tuple_struct(name, record.old.len(), fields)
                    }
                    Layout::Named => reader.deserialize_struct(name, record.labels, fields),
                }
            }
            _ => unknown(),
        }
    }
}

impl<'de> Visitor<'de> for Json<'_> {
    type Value = String;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a value")
    }

    fn visit_unit<E>(self) -> Result<String, E> {
        Ok("null".to_owned())
    }

    fn visit_none<E: de::Error>(self) -> Result<String, E> {
        self.visit_unit()
    }

    fn visit_some<D: Deserializer<'de>>(self, content: D) -> Result<String, D::Error> {
        // JSON has no way to tell this from `None`.
        let json = Some(self.known(0)?.deserialize(content)?).filter(|json| json != "null");
        json.ok_or_else(|| D::Error::custom("it would be `None`"))
    }

    fn visit_newtype_struct<D: Deserializer<'de>>(self, field: D) -> Result<String, D::Error> {
        self.known(0)?.deserialize(field)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut access: A) -> Result<String, A::Error> {
        let mut items = Vec::new();
        while let Some(part) = self.part(items.len()) {
            let Some(item) = access.next_element_seed(part)? else { break };
            items.push(item);
        }
        Ok(format!("[{}]", items.join(", ")))
    }

    fn visit_map<A: MapAccess<'de>>(self, mut access: A) -> Result<String, A::Error> {
        let mut entries = Vec::new();
        loop {
            let next = match self.record {
                Some(record) => access.next_key::<String>()?.map(|label| {
                    (quoted(&label), record.field_called(&label).unwrap_or(usize::MAX))
                }),
                None => access.next_key_seed(self.known(0)?)?.map(|key| (key, 1)),
            };
            let (key, part) = match next {
                None => return Ok(format!("{{{}}}", entries.join(", "))),
                Some((key, _)) if key.starts_with(['[', '{']) => {
                    return Err(A::Error::custom("no key"));
                }
                Some((key, part)) if key.starts_with('"') => (key, part),
                Some((key, part)) => (quoted(&key), part),
            };
            entries.push(format!("{key}: {}", access.next_value_seed(self.known(part)?)?));
        }
    }

    fn visit_enum<A: EnumAccess<'de>>(self, access: A) -> Result<String, A::Error> {
        let (name, access) = access.variant::<String>()?;
        let variant = match &self.plan.routes[self.route].kind {
            Kind::Enum(it) => {
                it.find_exactly(&name).map(|at| &self.plan.records[it.variants[at].1])
            }
            _ => None,
        };
        let record =
            variant.filter(|it| it.is_plain()).ok_or_else(|| A::Error::custom("not known"))?;
        let fields = Json { record: Some(record), ..self };
        let payload = match record.layouts.0 {
            Layout::Unit | Layout::Hidden => return access.unit_variant().map(|()| quoted(&name)),
            Layout::Newtype => access.newtype_variant_seed(fields.known(0)?),
            Layout::Tuple => access.tuple_variant(record.old.len(), fields),
            Layout::Named => access.struct_variant(record.labels, fields),
        };
        Ok(format!("{{{}: {}}}", quoted(&name), payload?))
    }
}
