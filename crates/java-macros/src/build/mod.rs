//! One build of an output folder. `products` makes the output of one source, and `run` decides which sources need
//! that, and in which order.

mod products;
mod run;

pub(crate) use self::run::build;
