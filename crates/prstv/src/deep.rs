//! Holds a tree that may be too deep for the caller's stack to drop.

use prstv_syntax::with_deep_stack;
use std::ops::Deref;

pub struct Deep<T>(Option<T>);

impl<T> Deep<T> {
    pub fn new(tree: T) -> Deep<T> {
        Deep(Some(tree))
    }
}

impl<T> Deref for Deep<T> {
    type Target = T;
    fn deref(&self) -> &T {
        self.0.as_ref().expect("only dropping takes the tree")
    }
}

impl<T> Drop for Deep<T> {
    fn drop(&mut self) {
        with_deep_stack(|| drop(self.0.take()));
    }
}
