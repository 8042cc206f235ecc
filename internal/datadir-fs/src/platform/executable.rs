//! The executable bit and the signal that killed a process, both of which exist only on Unix.

pub use imp::*;

#[cfg(unix)]
mod imp {
    use std::fs::{Metadata, Permissions};
    use std::os::unix::fs::{MetadataExt, PermissionsExt};
    use std::os::unix::process::ExitStatusExt;
    use std::process::ExitStatus;

    /// Returns whether the file's owner may execute it.
    pub fn is_executable(metadata: &Metadata) -> bool {
        metadata.mode() & 0o100 != 0
    }

    /// Returns the file's permissions with the executable bit either set for everyone who may read
    /// the file, or cleared for everyone.
    pub fn with_executable(metadata: &Metadata, executable: bool) -> Permissions {
        let mut mode = metadata.mode() & !0o111;
        if executable {
            let readers = mode & 0o444;
            mode |= readers >> 2;
        }
        Permissions::from_mode(mode)
    }

    /// Returns the signal that killed the process, if any.
    pub fn signal(status: ExitStatus) -> Option<i32> {
        status.signal()
    }
}

#[cfg(not(unix))]
mod imp {
    use std::fs::{Metadata, Permissions};
    use std::process::ExitStatus;

    /// Returns `false`, because this platform has no executable bit.
    pub fn is_executable(_metadata: &Metadata) -> bool {
        false
    }

    /// Returns the file's permissions unchanged.
    pub fn with_executable(metadata: &Metadata, _executable: bool) -> Permissions {
        metadata.permissions()
    }

    /// Returns `None`, because this platform has no signals.
    pub fn signal(_status: ExitStatus) -> Option<i32> {
        None
    }
}
