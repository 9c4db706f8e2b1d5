//! All that the server knows between `initialize` and `shutdown`.

use crate::buffers::Buffers;
use crate::client::Client;
use crate::library::Library;

pub struct Session {
    pub client: Client,
    pub buffers: Buffers,
    pub library: Library,
}

impl Session {
    pub fn new(client: Client) -> Session {
        Session { client, buffers: Buffers::default(), library: Library::default() }
    }
}
