//! File names that a platform does not allow.

use std::ffi::OsStr;

/// Returns why `name` is not a valid file name on this platform, or `None` if it is valid.
pub fn name_problem(name: &OsStr) -> Option<&'static str> {
    if cfg!(windows) { windows_name_problem(&name.to_string_lossy()) } else { None }
}

/// Returns why `name` is not a valid file name on Windows, or `None` if it is valid.
///
/// The names that datadir generates follow these rules on every platform, so that a directory has
/// the same name everywhere.
pub fn windows_name_problem(name: &str) -> Option<&'static str> {
    if name.contains(|c| c < ' ' || r#"<>:"/\|?*"#.contains(c)) {
        return Some(
            r#"Windows does not allow control characters or any of < > : " | ? * in a name"#,
        );
    }
    if name.ends_with(['.', ' ']) {
        return Some("Windows does not allow a name to end with a dot or a space");
    }
    if is_windows_device(name) {
        return Some("Windows reserves this name for a device");
    }
    None
}

fn is_windows_device(name: &str) -> bool {
    let before_dot = name.split('.').next().unwrap_or(name);
    let stem = before_dot.trim_end().to_ascii_uppercase();
    match stem.strip_prefix("COM").or(stem.strip_prefix("LPT")) {
        Some(port) => port.chars().count() == 1 && "123456789¹²³".contains(port),
        None => ["CON", "PRN", "AUX", "NUL", "CONIN$", "CONOUT$"].contains(&stem.as_str()),
    }
}
