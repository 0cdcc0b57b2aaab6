//! Serializes `Rc`s, for `#[serde(with)]`, so that those which were one are one again: later stages tell types and
//! variables apart by their addresses.

use rustc_hash::FxHashMap;
use serde::de::{DeserializeOwned, Error};
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use std::any::Any;
use std::cell::RefCell;
use std::hash::Hash;
use std::rc::Rc;

thread_local! {
    /// Each value gets its number once it is complete, so both sides count alike.
    static WRITTEN: RefCell<FxHashMap<*const (), usize>> = RefCell::default();
    static READ: RefCell<Vec<Rc<dyn Any>>> = RefCell::default();
}

/// Runs one whole serialization or deserialization.
pub fn apart<T>(work: impl FnOnce() -> T) -> T {
    let result = work();
    WRITTEN.take();
    READ.take();
    result
}

#[derive(Serialize, Deserialize)]
enum Mention<T> {
    First(T),
    Again(usize),
}

/// An `Rc`, or a collection of them.
pub trait Shared: Sized {
    fn write<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error>;
    fn read<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error>;
}

pub fn serialize<T: Shared, S: Serializer>(value: &T, serializer: S) -> Result<S::Ok, S::Error> {
    value.write(serializer)
}

pub fn deserialize<'de, T: Shared, D: Deserializer<'de>>(deserializer: D) -> Result<T, D::Error> {
    T::read(deserializer)
}

struct Written<'a, T>(&'a T);

impl<T: Shared> Serialize for Written<'_, T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.0.write(serializer)
    }
}

#[derive(Deserialize)]
#[serde(bound = "T: Shared")]
struct Read<T>(#[serde(deserialize_with = "deserialize")] T);

impl<T: Serialize + DeserializeOwned + 'static> Shared for Rc<T> {
    fn write<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let address = Rc::as_ptr(self).cast();
        if let Some(number) = WRITTEN.with_borrow(|it| it.get(&address).copied()) {
            return Mention::<&T>::Again(number).serialize(serializer);
        }
        let written = Mention::First(&**self).serialize(serializer);
        WRITTEN.with_borrow_mut(|it| it.insert(address, it.len()));
        written
    }

    fn read<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        match Mention::deserialize(deserializer)? {
            Mention::First(value) => {
                let shared: Self = Rc::new(value);
                READ.with_borrow_mut(|it| it.push(shared.clone()));
                Ok(shared)
            }
            Mention::Again(number) => READ
                .with_borrow(|it| it.get(number)?.clone().downcast().ok())
                .ok_or_else(|| D::Error::custom("a shared value is missing")),
        }
    }
}

impl<T: Shared> Shared for Option<T> {
    fn write<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.as_ref().map(Written).serialize(serializer)
    }

    fn read<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Ok(Option::deserialize(deserializer)?.map(|Read(it)| it))
    }
}

impl<T: Shared> Shared for Vec<T> {
    fn write<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.iter().map(Written))
    }

    fn read<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Ok(Vec::deserialize(deserializer)?.into_iter().map(|Read(it)| it).collect())
    }
}

impl<K: Serialize + DeserializeOwned + Eq + Hash, T: Shared> Shared for FxHashMap<K, T> {
    fn write<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.iter().map(|(key, value)| (key, Written(value))))
    }

    fn read<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Ok(Vec::deserialize(deserializer)?.into_iter().map(|(key, Read(value))| (key, value)).collect())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[derive(Serialize, Deserialize)]
    struct Tree(#[serde(with = "super")] Vec<Rc<Tree>>);

    #[test]
    fn what_was_shared_is_shared_again() {
        let leaf = Rc::new(Tree(Vec::new()));
        let root = Tree(vec![Rc::new(Tree(vec![leaf.clone()])), leaf, Rc::new(Tree(Vec::new()))]);
        let bytes = apart(|| postcard::to_stdvec(&root)).unwrap();
        let Tree(children) = apart(|| postcard::from_bytes(&bytes)).unwrap();
        assert!(Rc::ptr_eq(&children[0].0[0], &children[1]) && !Rc::ptr_eq(&children[1], &children[2]));
    }
}
