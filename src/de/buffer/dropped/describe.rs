//! Says why serde has dropped an entry.

use super::{Edit, Fault, Node, Search};
use crate::error::{Error, Kind, Quote};
use crate::probe::log::Logged;
use crate::spelling;

impl Search<'_, '_> {
    pub(super) fn describe(&mut self, map: &Node, entry: &Node) -> Fault {
        let (label, budget) = (entry.shown_key().unwrap_or_default(), self.root.node.size);
        let mut meets =
            |labels: &[String]| self.run(Edit::Offer(labels), budget).poison().is_some();
        // An attempt that takes any key says nothing about this one.
        let is_telling = !meets(&["\0".to_owned()]);
        let is_known = is_telling && entry.label().is_some() && meets(std::slice::from_ref(&label));
        let corrections =
            if is_telling && !is_known { spelling::corrections(&label) } else { Vec::new() };
        let mut fitting = &corrections[..if meets(&corrections) { corrections.len() } else { 0 }];
        while fitting.len() > 1 {
            let (likelier, rest) = fitting.split_at(fitting.len() / 2);
            fitting = if meets(likelier) { likelier } else { rest };
        }
        let reason = if is_known { self.reason(&label) } else { None };
        let culprit = reason.as_ref().and_then(|reason| self.culprit(map, reason));
        let (parent, here) = (&self.path[..self.path.len() - 1], entry.key_position());
        let Some(reason) = reason else {
            let error = Error::data(format!("unknown field {}", Quote(&label)));
            let hint = match fitting {
                [name] => format!("did you mean {}?", Quote(name)),
                _ if label == "<<" => "did you mean `(..$name label: value)`?".to_owned(),
                _ => "serde would ignore it: no field or flattened map takes it".to_owned(),
            };
            return self.root.fault(error.hint(hint), parent, here);
        };
        let hint = "serde goes on without what fails: a flattened `Option` is then `None`, and an \
                    untagged enum tries its next variant";
        match culprit {
            Some(index) => {
                let path = [parent, &[index]].concat();
                self.root.fault(reason.error.hint(hint), &path, map.children()[index].position)
            }
            None => {
                let message =
                    format!("{} would be dropped: {}", Quote(&label), reason.error.message());
                self.root.fault(
                    reason.error.reworded(message).with_kind(Kind::Data).hint(hint),
                    parent,
                    here,
                )
            }
        }
    }

    /// The error that ends the attempt which knows `label`. Those before it may be of enums further
    /// in, which have gone on. Those after it stay the same if poison ends the attempt sooner.
    fn reason(&mut self, label: &str) -> Option<Logged> {
        let size = self.root.node.size;
        let mut sooner = self.run(Edit::Offer(&[label.to_owned()]), size).log;
        let mut log = self.run(Edit::Keep, size).log.into_iter();
        log.rfind(|it| sooner.pop().is_none_or(|other| !other.is_like(it)))
    }

    /// The entry of `map` that `reason` is about. Another may have the same value, but not that type.
    fn culprit(&mut self, map: &Node, reason: &Logged) -> Option<usize> {
        map.children().iter().position(|entry| {
            reason.is_about(entry.unexpected()) && {
                let Some((_, expected)) = reason.mismatch() else { return true };
                let offered =
                    self.run(Edit::Offer(entry.shown_key().as_slice()), self.root.node.size);
                offered.log.iter().any(|it| it.poison() == Some(expected))
            }
        })
    }
}
