//! Files, links and permissions on Windows.

use std::fs::{self, Metadata, Permissions};
use std::os::windows::fs::{FileTypeExt, symlink_dir, symlink_file};
use std::path::{Component, Path, PathBuf, Prefix};
use std::{env, io};

use windows_sys::Win32::Foundation::{ERROR_CANT_RESOLVE_FILENAME, ERROR_PRIVILEGE_NOT_HELD};

use super::windows_api;

/// Without the `\\?\` that `fs::canonicalize` adds, which many programs cannot take.
pub fn canonicalize(path: &Path) -> io::Result<PathBuf> {
    let real = match fs::canonicalize(path) {
        Ok(real) => real,
        // Some RAM disks cannot name a file's volume. With no link on the way, the path is real as it is.
        Err(_) if path.exists() && !path.ancestors().any(Path::is_symlink) => {
            return std::path::absolute(path);
        }
        Err(error) => return Err(error),
    };
    let mut components = real.components();
    let Some(Component::Prefix(prefix)) = components.next() else {
        return Ok(real);
    };
    let mut plain = PathBuf::from(match prefix.kind() {
        Prefix::VerbatimDisk(letter) => format!("{}:", char::from(letter)),
        Prefix::VerbatimUNC(server, share) => {
            format!(r"\\{}\{}", server.to_string_lossy(), share.to_string_lossy())
        }
        _ => return Ok(real),
    });
    for component in components {
        if matches!(component, Component::Normal(name) if super::names::name_problem(name).is_some())
        {
            return Ok(real);
        }
        plain.push(component);
    }
    Ok(plain)
}

/// Tells this user's folder from other users' in a shared temporary folder.
pub fn user_tag() -> String {
    const MAX_BYTES: usize = 10;
    let name = env::var("USERNAME").unwrap_or_default();
    let mut tag: String = name.chars().filter(|c| c.is_alphanumeric()).collect();
    while tag.len() > MAX_BYTES {
        tag.pop();
    }
    tag
}

pub fn is_owned_by_user(path: &Path, _metadata: &Metadata) -> io::Result<bool> {
    windows_api::is_owned_by_user(path)
}

/// The folder inherits the access rules of the temporary folder, which lies in the user's profile.
pub fn create_private_dir(path: &Path) -> io::Result<()> {
    fs::create_dir(path)
}

/// Windows has no mode to narrow; see `create_private_dir`.
pub fn make_private(_path: &Path, _metadata: &Metadata) -> io::Result<()> {
    Ok(())
}

pub fn symlink(text: &Path, link: &Path, to_dir: bool) -> io::Result<()> {
    // Windows does not resolve a `/` in a link's text.
    let text: PathBuf = text.components().collect();
    let made = if to_dir { symlink_dir(text, link) } else { symlink_file(text, link) };
    made.map_err(|error| {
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

/// By the link's own kind, which it has even while it dangles.
pub fn is_symlink_to_dir(link: &Path) -> bool {
    fs::symlink_metadata(link).is_ok_and(|metadata| metadata.file_type().is_symlink_dir())
}

pub fn is_symlink_loop(error: &io::Error) -> bool {
    error.raw_os_error() == Some(ERROR_CANT_RESOLVE_FILENAME as i32)
}

/// Removes a file, read-only or not, or a link of any kind.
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

/// The same attributes, but not read-only.
pub fn writable(metadata: &Metadata) -> Permissions {
    let mut permissions = metadata.permissions();
    #[allow(clippy::permissions_set_readonly_false, reason = "the lint is about Unix modes")]
    permissions.set_readonly(false);
    permissions
}

/// Whether the file has another name, which would share any change to it.
pub fn has_hard_links(path: &Path, _metadata: &Metadata) -> bool {
    windows_api::link_count(path).is_ok_and(|count| count > 1)
}
