//! What the child of a [`Sandbox`](super::Sandbox) can ask.

use std::path::PathBuf;
use std::{env, fs};

use serde::de::DeserializeOwned;

use super::{read, wait_for};

/// The variable that names the sandbox's folder.
pub(super) const TOP: &str = "SANDBOX_TOP";
/// The variable that names the file in which the part is, as JSON. It may be too long for a variable.
pub(super) const PART: &str = "SANDBOX_PART";

pub fn is_child() -> bool {
    env::var_os(TOP).is_some()
}

/// What the parent gave by `Sandbox::given`, and else the default.
pub fn part<P: DeserializeOwned + Default>() -> P {
    given_part().unwrap_or_default()
}

pub(super) fn given_part<P: DeserializeOwned>() -> Option<P> {
    let json = read(env::var_os(PART)?);
    Some(serde_json::from_str(&json).expect("the part is of another type"))
}

/// The folder that the parent knows as `sandbox.top`. It holds the package and `tmp`.
pub fn sandbox_top() -> PathBuf {
    env::var_os(TOP).expect("this is no child").into()
}

pub fn package() -> PathBuf {
    env::var_os("DATADIR_PACKAGE_DIR").expect("this is no child").into()
}

pub fn is_update() -> bool {
    env::var_os("DATADIR_UPDATE").is_some_and(|value| value == "1")
}

/// Ends the wait of the parent's `Sandbox::await_signal`.
pub fn send_signal(name: &str) {
    fs::write(sandbox_top().join(name), "").unwrap();
}

/// Waits for the parent's `Sandbox::send_signal`.
pub fn await_signal(name: &str) {
    wait_for(|| sandbox_top().join(name).exists());
}
