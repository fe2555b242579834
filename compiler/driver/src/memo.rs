//! Remembers results by the text that they came from, so that an edit redoes only what it changed.

use std::cell::RefCell;
use std::collections::HashMap;

#[derive(Debug)]
pub struct Memo<V> {
    current: RefCell<HashMap<String, V>>,
    previous: RefCell<HashMap<String, V>>,
}

impl<V> Default for Memo<V> {
    fn default() -> Self {
        Memo {
            current: RefCell::default(),
            previous: RefCell::default(),
        }
    }
}

impl<V: Clone> Memo<V> {
    pub fn get(&self, key: String, compute: impl FnOnce() -> V) -> V {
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
