//! Files, symlinks and permissions on Windows.

use std::fs::{self, Metadata, Permissions};
use std::os::windows::fs::{FileTypeExt, symlink_dir, symlink_file};
use std::path::{Component, Path, PathBuf, Prefix};
use std::{env, io};

use windows_sys::Win32::Foundation::{ERROR_CANT_RESOLVE_FILENAME, ERROR_PRIVILEGE_NOT_HELD};

use super::names::name_problem;
use super::windows_api;

/// Returns the canonical form of a path that exists. Where possible, this omits the `\\?\` prefix
/// that `fs::canonicalize` adds, because many programs do not accept it.
pub fn canonicalize(path: &Path) -> io::Result<PathBuf> {
    let canonical = match fs::canonicalize(path) {
        Ok(canonical) => canonical,
        // Some RAM disks cannot report a file's volume. A path without symlinks only needs to be
        // made absolute.
        Err(_) if path.exists() && !path.ancestors().any(Path::is_symlink) => {
            return std::path::absolute(path);
        }
        Err(error) => return Err(error),
    };
    let mut components = canonical.components();
    let Some(Component::Prefix(prefix)) = components.next() else {
        return Ok(canonical);
    };
    let mut plain = PathBuf::from(match prefix.kind() {
        Prefix::VerbatimDisk(letter) => format!("{}:", char::from(letter)),
        Prefix::VerbatimUNC(server, share) => {
            format!(r"\\{}\{}", server.to_string_lossy(), share.to_string_lossy())
        }
        _ => return Ok(canonical),
    });
    for component in components {
        if matches!(component, Component::Normal(name) if name_problem(name).is_some()) {
            return Ok(canonical);
        }
        plain.push(component);
    }
    Ok(plain)
}

/// Returns a string that distinguishes this user's directory from those of other users in a shared
/// temporary directory.
pub fn user_tag() -> String {
    const MAX_BYTES: usize = 10;
    let name = env::var("USERNAME").unwrap_or_default();
    let mut tag: String = name.chars().filter(|c| c.is_alphanumeric()).collect();
    while tag.len() > MAX_BYTES {
        tag.pop();
    }
    tag
}

/// Returns whether the current user owns the entry.
pub fn is_owned_by_user(path: &Path, _metadata: &Metadata) -> io::Result<bool> {
    windows_api::is_owned_by_user(path)
}

/// Creates a directory. It is private because it inherits the access rules of the temporary
/// directory, which is in the user's profile.
pub fn create_private_dir(path: &Path) -> io::Result<()> {
    fs::create_dir(path)
}

/// Does nothing, because Windows has no mode bits to restrict. See [`create_private_dir`].
pub fn make_private(_path: &Path, _metadata: &Metadata) -> io::Result<()> {
    Ok(())
}

/// Creates a symlink at `path`. `to_dir` selects a directory symlink instead of a file symlink.
pub fn symlink(target: &Path, path: &Path, to_dir: bool) -> io::Result<()> {
    // Windows does not treat `/` as a separator in a symlink's target.
    let target: PathBuf = target.components().collect();
    let created = if to_dir { symlink_dir(target, path) } else { symlink_file(target, path) };
    created.map_err(|error| {
        if error.raw_os_error() == Some(ERROR_PRIVILEGE_NOT_HELD as i32) {
            io::Error::new(
                error.kind(),
                format!("{error}\nhint: turn on Developer Mode to create symlinks"),
            )
        } else {
            error
        }
    })
}

/// Returns whether this is a directory symlink, even if its target does not exist.
pub fn is_symlink_to_dir(path: &Path) -> bool {
    fs::symlink_metadata(path).is_ok_and(|metadata| metadata.file_type().is_symlink_dir())
}

/// Returns whether the error was caused by a loop of symlinks.
pub fn is_symlink_loop(error: &io::Error) -> bool {
    error.raw_os_error() == Some(ERROR_CANT_RESOLVE_FILENAME as i32)
}

/// Removes either kind of symlink, or a file, even if it is read-only.
pub fn unlink(path: &Path) -> io::Result<()> {
    let metadata = fs::symlink_metadata(path)?;
    if metadata.file_type().is_symlink_dir() {
        return fs::remove_dir(path);
    }
    let removed = fs::remove_file(path);
    let is_read_only_file = !metadata.is_symlink() && metadata.permissions().readonly();
    if removed.is_err() && is_read_only_file {
        fs::set_permissions(path, writable(&metadata))?;
        return fs::remove_file(path);
    }
    removed
}

/// Returns the entry's permissions without the read-only attribute.
pub fn writable(metadata: &Metadata) -> Permissions {
    let mut permissions = metadata.permissions();
    #[allow(clippy::permissions_set_readonly_false, reason = "the lint is about Unix modes")]
    permissions.set_readonly(false);
    permissions
}

/// Returns whether the file has another hard link, which would be affected by any change to it.
pub fn has_hard_links(path: &Path, _metadata: &Metadata) -> bool {
    windows_api::link_count(path).is_ok_and(|count| count > 1)
}
