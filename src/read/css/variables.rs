//! Custom properties, and `var()`.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::value::{COMMA, Value};

/// Variables can double each other's length, or chain, without end; browsers give up too.
const MOST_VALUES: usize = 4096;
const DEEPEST: usize = 100;

/// Those of one element. A variable that is `None` is invalid there, whatever it is further out.
#[derive(Default)]
pub(super) struct Variables {
    own: FxHashMap<String, Option<Vec<Value>>>,
    outer: Option<Rc<Variables>>,
}

/// Variables whose own references are still being filled in.
struct Pending<'a> {
    done: Variables,
    waiting: FxHashMap<&'a str, &'a [Value]>,
}

impl Variables {
    /// `declared` has the strongest declaration of each name first.
    pub fn within(outer: &Rc<Self>, declared: &[(&str, &[Value])]) -> Rc<Self> {
        if declared.is_empty() {
            return outer.clone();
        }
        let done = Self { own: FxHashMap::default(), outer: Some(outer.clone()) };
        let mut pending = Pending { done, waiting: declared.iter().rev().copied().collect() };
        declared.iter().for_each(|(name, _)| _ = pending.get(name, 0));
        Rc::new(pending.done)
    }

    fn get(&self, name: &str) -> Option<Vec<Value>> {
        std::iter::successors(Some(self), |it| it.outer.as_deref()).find_map(|it| it.own.get(name))?.clone()
    }

    /// `None` if a variable has neither a value nor a fallback.
    pub fn fill(&self, values: &[Value]) -> Option<Vec<Value>> {
        fill(values, &mut |name, _| self.get(name), 0, &mut 0)
    }
}

impl Pending<'_> {
    fn get(&mut self, name: &str, depth: usize) -> Option<Vec<Value>> {
        match self.waiting.remove(name) {
            Some([word]) if word.is("initial") => _ = self.done.own.insert(name.into(), None),
            Some([word]) if super::is_wide_keyword(word) => {}
            Some(values) => {
                // A reference back to this variable finds it invalid.
                self.done.own.insert(name.into(), None);
                let filled = fill(values, &mut |name, depth| self.get(name, depth), depth, &mut 0);
                self.done.own.insert(name.into(), filled);
            }
            None => {}
        }
        self.done.get(name)
    }
}

type Lookup<'a> = dyn FnMut(&str, usize) -> Option<Vec<Value>> + 'a;

fn fill(values: &[Value], lookup: &mut Lookup, depth: usize, count: &mut usize) -> Option<Vec<Value>> {
    let mut filled = Vec::new();
    for value in values {
        match value {
            _ if depth > DEEPEST || *count > MOST_VALUES => return None,
            Value::Call(function, inner) if function == "var" => {
                let [Value::Word(name), others @ ..] = &inner[..] else { return None };
                let found = match lookup(name, depth + 1) {
                    // Filling it once more counts its size and its depth.
                    Some(found) => fill(&found, lookup, depth, count)?,
                    None => fill(others.strip_prefix(&[COMMA])?, lookup, depth + 1, count)?,
                };
                filled.extend(found);
            }
            Value::Call(function, inner) => {
                filled.push(Value::Call(function.clone(), fill(inner, lookup, depth + 1, count)?));
            }
            other => filled.push(other.clone()),
        }
        *count += 1;
    }
    Some(filled)
}
