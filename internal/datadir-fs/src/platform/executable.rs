//! The executable bit and the signal that ended a program, which only Unix has.

pub use imp::*;

#[cfg(unix)]
mod imp {
    use std::fs::{Metadata, Permissions};
    use std::os::unix::fs::{MetadataExt, PermissionsExt};
    use std::os::unix::process::ExitStatusExt;
    use std::process::ExitStatus;

    pub fn is_executable(metadata: &Metadata) -> bool {
        metadata.mode() & 0o100 != 0
    }

    /// The same permissions, with the right to execute given to whoever may read, or taken from all.
    pub fn with_executable(metadata: &Metadata, executable: bool) -> Permissions {
        let mut mode = metadata.mode() & !0o111;
        if executable {
            let readers = mode & 0o444;
            mode |= readers >> 2;
        }
        Permissions::from_mode(mode)
    }

    pub fn signal(status: ExitStatus) -> Option<i32> {
        status.signal()
    }
}

#[cfg(not(unix))]
mod imp {
    use std::fs::{Metadata, Permissions};
    use std::process::ExitStatus;

    pub fn is_executable(_metadata: &Metadata) -> bool {
        false
    }

    pub fn with_executable(metadata: &Metadata, _executable: bool) -> Permissions {
        metadata.permissions()
    }

    pub fn signal(_status: ExitStatus) -> Option<i32> {
        None
    }
}
