//! Keeps recursion over deep trees off the caller's stack.

use crate::error::Error;
use prstv_syntax::{Sources, with_deep_stack};
use std::ops::Deref;

/// Runs `work` on a stack that holds any tree which the readers accept.
pub fn deeply<T>(work: impl FnOnce() -> Result<T, Error>) -> Result<T, Error> {
    with_deep_stack(work).map_err(|lack| Error::new(lack, &Sources::default()))?
}

/// Holds a tree that may be too deep for the caller's stack to drop.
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
        if with_deep_stack(|| drop(self.0.take())).is_err() {
            // A leak does the host less harm than an overflow of its stack.
            std::mem::forget(self.0.take());
        }
    }
}
