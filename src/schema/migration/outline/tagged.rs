//! Reads a variant of a tagged or an untagged enum, in whichever of its forms.

use serde::de::Deserializer;

use super::fields::{first_label, missing, name_in};
use super::visitor::Parts;
use super::{Context, Found, Outliner, Variant};
use crate::cst::{self, Item};
use crate::error::{Error, Quote, Result};
use crate::schema::migration::fit;
use crate::schema::migration::plan::{EnumRoute, Kind, Record, UntaggedRoute};
use crate::schema::model::Layout;

impl<'a> Outliner<'_, 'a> {
    pub(super) fn tagged(
        &mut self,
        visitor: Parts<'a>,
        of: &'a EnumRoute,
        tag: &str,
        content: Option<&str>,
    ) -> Result<Found<'a>> {
        let start = self.0.bookmark();
        let item = self.skip()?;
        let has_entries =
            self.0.whole_text()[item.span()].starts_with('{') || first_label(item).is_some();
        let at = |label: Option<&str>, position| {
            let is_it = |(at, (key, _)): &(usize, (Option<Item>, Item))| match key {
                Some(key) => key.string().as_deref() == label,
                None => label.is_some() && *at == position,
            };
            item.entries().enumerate().find(is_it).map(|(_, (_, value))| value)
        };
        let has_head = item.kind() != cst::Kind::Open;
        let name = match (has_head, has_entries) {
            (true, _) => item.name(),
            (_, true) => at(Some(tag), 0).and_then(name_in),
            _ => item.inside().next().and_then(name_in),
        };
        let name = name.ok_or_else(|| missing(tag))?;
        let spelling = name.string().unwrap_or_default();
        let unknown = || Error::data(format!("unknown variant {}", Quote(&spelling)));
        let variant = self.variant_at(of, of.find(&spelling).ok_or_else(unknown)?, name, visitor);
        let record = &self.plan().records[variant.record];
        let (layout, only) = (record.layouts.0, record.old.first().map(|field| field.route));
        let is_label =
            |it: &(Option<Item>, Item)| it.0.is_some_and(|it| it.string().as_deref() == content);
        let has_content_label = item.entries().any(|it| is_label(&it))
            && content.is_some_and(|it| record.field_called(it).is_none());
        let is_short = !has_entries && !has_content_label && item.bracket() != Some(b'[');
        let content_start = at(content, usize::from(!has_head)).map(|content| content.span().start);
        let fields = match (layout, content) {
            (Layout::Hidden, _) => None,
            _ if is_short && of.is_learnt => {
                self.0.go_back(&start);
                return self.short(visitor, of, variant, item, content.is_some());
            }
            (Layout::Unit | Layout::Named, None) if has_entries => Some(item.span().start),
            (Layout::Tuple | Layout::Named, Some(_)) => content_start,
            (Layout::Newtype, _) => {
                let whole = (content.is_none() && has_entries).then_some(item.span().start);
                // Before version 2, content that came before its tag was left to a person.
                let start =
                    content_start.filter(|&it| of.is_learnt || it > name.span().start).or(whole);
                if let Some((start, route)) = start.zip(only) {
                    self.elsewhere(start, |this| this.part(route, Some(0)))?;
                }
                None
            }
            _ => None,
        };
        match fields {
            Some(start) => {
                self.elsewhere(start, |this| this.payload(visitor, variant, content.is_none()))
            }
            None => Ok(Found::Tagged(variant.into())),
        }
    }

    /// The fields of `variant` in brackets of their own, which may have its tag too.
    fn payload(
        &mut self,
        visitor: Parts<'a>,
        variant: Variant<'a>,
        has_tag: bool,
    ) -> Result<Found<'a>> {
        let (start, record) = (self.offset(), &self.plan().records[variant.record]);
        if has_tag {
            self.0.deserialize_map(Parts { record: Some(record), ..visitor })?;
        } else if self
            .cst()
            .item_at(start)
            .is_some_and(|it| it.is_plain(b'(') && record.layouts.0 == Layout::Tuple)
        {
            self.0
                .deserialize_tuple(record.old.len(), Parts { record: Some(record), ..visitor })?;
        } else if self.cst().item_at(start).is_some_and(stands_for_another) {
            return Ok(Found::Tagged(variant.into()));
        } else {
            self.read_struct(visitor, variant.record)?;
        }
        let (span, variant) =
            (self.span_from(start), Variant { is_beside_fields: has_tag, ..variant });
        self.occurrence((variant.record, Some(variant)), (span.clone(), self.brackets(span)), false)
    }

    /// `(name fields…)`, or `(name item)` where the item holds the fields. The reader takes both.
    fn short(
        &mut self,
        visitor: Parts<'a>,
        of: &'a EnumRoute,
        variant: Variant<'a>,
        item: Item<'a>,
        is_adjacent: bool,
    ) -> Result<Found<'a>> {
        let (start, record) = (self.0.bookmark(), &self.plan().records[variant.record]);
        let Some(only) = may_hold_fields(item, record, is_adjacent) else {
            return self.named_variant(visitor, of);
        };
        let read = |this: &mut Self, holds_fields: bool| {
            this.0.go_back(&start);
            this.state().parts.clear();
            if !holds_fields {
                return this.named_variant(visitor, of);
            }
            this.skip()?;
            this.elsewhere(only.span().start, |this| this.payload(visitor, variant, false))
        };
        let context = self.state().context;
        let ways = if is_adjacent || item.kind() != cst::Kind::Open {
            [true, false]
        } else {
            [false, true]
        };
        self.state().context = Context { must_read: true, ..context };
        let found = ways.into_iter().find_map(|way| Some((way, read(self, way).ok()?)));
        self.state().context = context;
        match found {
            Some((_, found)) if context.must_read => Ok(found),
            Some((way, _)) => read(self, way),
            None if context.must_read => {
                Err(Error::data(format!("this is no {}", Quote(&record.path))))
            }
            None => read(self, ways[0]),
        }
    }

    /// Without one of its variants as a part, nothing is known of the text.
    pub(super) fn untagged(&mut self, of: &UntaggedRoute) -> Result<Found<'a>> {
        let (start, schema) = (self.offset(), self.plan().schemas()[0]);
        let value = self.state().source.as_mut().and_then(|source| source.value_at(start).ok());
        let index = value.and_then(|value| fit::variant(schema, of.old, &value));
        match index {
            Some(index) => self.part(of.variants[index].1, Some(index))?,
            None => drop(self.skip()?),
        }
        Ok(Found::Plain { fits: true })
    }

    /// A tagged enum under `flatten` has its entries among those of the struct at `start`.
    pub(super) fn flattened_variants(&mut self, record: &Record, start: usize) -> Result<()> {
        let is_tagged = |&field: &usize| match &self.plan().routes[record.old[field].route].kind {
            Kind::Enum(of) => of.old.tag().is_some_and(|tag| record.old[field].names == [tag]),
            _ => false,
        };
        for field in Vec::from_iter((0..record.old.len()).filter(is_tagged)) {
            self.elsewhere(start, |this| this.part(record.old[field].route, Some(field)))?;
            let parts = &mut self.state().parts;
            let Some((whole, others)) = parts.split_last_mut() else { continue };
            // Each passes over what the other reads.
            for own in others {
                let twin = whole.parts.iter_mut().find(|it| it.span == own.span);
                match twin {
                    Some(twin) if twin.field.is_none() && own.field.is_some() => {
                        twin.found = Found::Open
                    }
                    _ => {}
                }
                if own.field.is_none_or(|it| it == field) {
                    (own.found, own.parts) = (Found::Open, Box::default());
                }
            }
        }
        Ok(())
    }
}

/// Whether it is an exemplar, an override or a wildcard.
fn stands_for_another(item: Item) -> bool {
    item.exemplar().is_some()
        || matches!(item.text(), "_" | "?")
        || item.inside().any(Item::is_base)
}

/// The one item after the name in `variant`, if that may be all the fields of `record`.
fn may_hold_fields<'a>(variant: Item<'a>, record: &Record, is_adjacent: bool) -> Option<Item<'a>> {
    let mut items = variant.entries().skip(usize::from(variant.kind() == cst::Kind::Open));
    let (None, only) = items.next().filter(|_| items.next().is_none())? else { return None };
    let is_labelled = only.entries().next().is_none_or(|first| first.0.is_some());
    let may_hold = match record.layouts.0 {
        Layout::Named if !is_adjacent => {
            let has_holder =
                !record.names.0.is_empty() || record.old.iter().all(|it| it.may_be_absent);
            has_holder && only.bracket().is_some()
        }
        _ if variant.kind() != cst::Kind::Open => false,
        Layout::Named => only.kind() == cst::Kind::Open && is_labelled && !only.is_plain(b'['),
        Layout::Tuple => only.is_plain(b'[') || only.is_plain(b'(') && only.text().contains(','),
        _ => false,
    };
    (may_hold && !stands_for_another(only)).then_some(only)
}
