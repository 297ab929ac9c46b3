//! The loop over the messages of the editor and of the Java server.
//!
//! An edit only marks its file as stale. The messages that are waiting are all taken before any file is checked, and
//! the check waits for a short pause. So a burst of typing costs one check, a request that has been cancelled costs
//! nothing, and any other request is answered from text that has been checked.

mod checking;
mod notifications;
mod serving;
mod state;

pub(crate) use self::serving::serve;
