//! A pointer, as an array indexed by node.

/// The words in a page of memory.
const PAGE: usize = 1024;

/// Holds 0 wherever there is no entry, and so at every node past its end.
pub struct Column {
    values: Vec<u32>,
    /// The flag that a node gets with an entry here, so that its deletion knows where to look.
    pub class: u32,
}

impl Column {
    pub fn new(class: u32) -> Column {
        Column { values: Vec::new(), class }
    }

    #[inline(always)]
    pub fn get(&self, node: u32) -> u32 {
        self.values.get(node as usize).copied().unwrap_or(0)
    }

    #[inline(always)]
    pub fn slot(&mut self, node: u32) -> Option<&mut u32> {
        self.values.get_mut(node as usize)
    }

    /// Makes room for `node`, and gives the bytes of address space that this adds.
    #[cold]
    pub fn grow(&mut self, node: u32) -> usize {
        // Zeroed pages take no memory until they are written, so the empty ones are not copied.
        let mut wider = vec![0; (node as usize + 1).next_power_of_two().max(64)];
        for (new, old) in wider.chunks_mut(PAGE).zip(self.values.chunks(PAGE)) {
            if old.iter().fold(0, |any, word| any | word) != 0 {
                new[..old.len()].copy_from_slice(old);
            }
        }
        let added = wider.len() - self.values.len();
        self.values = wider;
        added * size_of::<u32>()
    }

    /// Makes room for `nodes` numbers. Gives the array's address, and the bytes that this adds.
    #[cfg(feature = "native")]
    pub fn expose(&mut self, nodes: usize) -> (*mut u32, usize) {
        let added = if self.values.len() < nodes { self.grow(nodes as u32 - 1) } else { 0 };
        (self.values.as_mut_ptr(), added)
    }

    pub fn entries(&self) -> impl Iterator<Item = (u32, u32)> {
        (0..).zip(self.values.iter().copied()).filter(|&(_, value)| value != 0)
    }
}
