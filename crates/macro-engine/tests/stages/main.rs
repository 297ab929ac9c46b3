//! Tests each stage of the engine on the toy host, with no Java.

mod check;
mod code;
mod definition;
mod expand;
mod hygiene;
mod language;
mod placing;
mod print;
mod quote;
mod readback;
mod support;
mod walkthrough;
