//! What can go wrong between the host and an interpreter, through no error of the plugin's.

use std::io;

use proxhost_plugin_api::Error;

pub fn lost(error: io::Error) -> Error {
    Error::new(format!("its interpreter was lost ({error})"))
}

pub fn out_of_turn() -> Error {
    Error::new("its interpreter replied out of turn")
}
