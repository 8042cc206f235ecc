//! Functions for use in the child process of a [`Sandbox`](super::Sandbox).

use std::path::PathBuf;
use std::{env, fs};

use serde::de::DeserializeOwned;

use super::{read, wait_for};

/// The environment variable that holds the path of the sandbox's root directory.
pub(super) const ROOT_VAR: &str = "SANDBOX_ROOT";
/// The environment variable that holds the path of a JSON file with the child's argument. The
/// argument itself may be too long for an environment variable.
pub(super) const ARG_VAR: &str = "SANDBOX_ARG";

pub fn is_child() -> bool {
    env::var_os(ROOT_VAR).is_some()
}

/// Returns the argument that the parent passed to `Sandbox::given`, or the default value.
pub fn child_arg<P: DeserializeOwned + Default>() -> P {
    given_arg().unwrap_or_default()
}

pub(super) fn given_arg<P: DeserializeOwned>() -> Option<P> {
    let json = read(env::var_os(ARG_VAR)?);
    Some(serde_json::from_str(&json).expect("the child's argument has a different type"))
}

/// Returns the parent's `sandbox.root`, the directory that contains the package and `tmp`.
pub fn sandbox_root() -> PathBuf {
    env::var_os(ROOT_VAR).expect("not running in a sandbox").into()
}

pub fn package() -> PathBuf {
    env::var_os("DATADIR_PACKAGE_DIR").expect("not running in a sandbox").into()
}

pub fn is_update() -> bool {
    env::var_os("DATADIR_UPDATE").is_some_and(|value| value == "1")
}

/// Sends a signal that the parent can wait for with `Sandbox::await_signal`.
pub fn send_signal(name: &str) {
    fs::write(sandbox_root().join(name), "").unwrap();
}

/// Waits until the parent calls `Sandbox::send_signal` with this name.
pub fn await_signal(name: &str) {
    wait_for(|| sandbox_root().join(name).exists());
}
