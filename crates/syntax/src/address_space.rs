//! How much address space the process may take. Marking servers cap it, as `ulimit -v` does.

/// The cap in bytes, if there is one. A cap on data counts too, since it covers mapped stacks.
#[cfg(all(unix, not(target_os = "openbsd")))]
pub fn address_space_cap() -> Option<usize> {
    use rustix::process::{Resource, getrlimit};
    let caps = [Resource::As, Resource::Data].map(|resource| getrlimit(resource).current);
    usize::try_from(caps.into_iter().flatten().min()?).ok()
}

#[cfg(not(all(unix, not(target_os = "openbsd"))))]
pub fn address_space_cap() -> Option<usize> {
    None
}

/// Whether this many bytes can be mapped now. No page is touched, so the question is cheap.
#[cfg(unix)]
pub fn can_map(bytes: usize) -> bool {
    memmap2::MmapMut::map_anon(bytes).is_ok()
}

#[cfg(not(unix))]
pub fn can_map(_bytes: usize) -> bool {
    true
}
