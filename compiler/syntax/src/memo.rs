//! Remembers results by what they came from, so that an edit redoes only what it changed.

use rustc_hash::FxHashMap;
use std::cell::RefCell;
use std::hash::Hash;

pub struct Memo<K, V> {
    current: RefCell<FxHashMap<K, V>>,
    previous: RefCell<FxHashMap<K, V>>,
}

impl<K, V> Default for Memo<K, V> {
    fn default() -> Self {
        Memo {
            current: RefCell::default(),
            previous: RefCell::default(),
        }
    }
}

impl<K: Eq + Hash, V: Clone> Memo<K, V> {
    pub fn get(&self, key: K, compute: impl FnOnce() -> V) -> V {
        if let Some(value) = self.current.borrow().get(&key) {
            return value.clone();
        }
        let remembered = self.previous.borrow_mut().remove(&key);
        let value = remembered.unwrap_or_else(compute);
        self.current.borrow_mut().insert(key, value.clone());
        value
    }

    /// Forgets what has not been asked for since the call before this one.
    pub fn age(&self) {
        self.previous.replace(self.current.take());
    }
}
