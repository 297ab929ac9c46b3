//! A report as a [`table`] for people, as [`data`] for programs, and as a [`plot`]. The first and the last share
//! their [`phrases`].

mod data;
mod phrases;
mod plot;
mod table;
#[cfg(test)]
mod tests;
