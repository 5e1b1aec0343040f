//! Pulls error counters out of optical drives.
//!
//! A [`Drive`] tells what it is and what [`Disc`] it holds. The [`Table`] names its
//! [`Family`], which knows the vendor's commands and nothing else. A [`Session`] drives that
//! family over a plan, copes with the drive's untidiness, and puts the drive back as it was.

mod choice;
mod deck;
pub mod families;
mod family;
mod inspect;
mod session;
mod sweep;
mod table;

pub use choice::{Choice, Refusal};
pub use deck::{Deck, Readback};
pub use family::{Family, Method, Motion, Poller, Proof, Reply};
pub use inspect::{Disc, DiscError, Drive};
pub use session::{Session, StartError};
pub use sweep::{Halt, Job};
pub use table::{Listing, Quirks, Table, TableError};
