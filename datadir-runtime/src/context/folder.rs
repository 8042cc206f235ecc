//! The test's temporary folder: made on first use, and kept or removed when the test ends.

use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, OnceLock};
use std::thread::Thread;

use crate::declaration::{Declaration, split_last};
use crate::disk::{self, paths, remove, size::size_of};
use crate::error::{Context, Error, Result, Shown};
use crate::run::Run;
use crate::{platform, report, sync};

pub(crate) struct TestFolder {
    declaration: &'static Declaration,
    name: FolderName,
    path: OnceLock<PathBuf>,
    /// The folders of `overlay` and `copy`. Also held while the folder is made.
    siblings: Mutex<Vec<PathBuf>>,
}

pub(super) enum FolderName {
    Function(&'static str),
    Case(String),
    /// For a macro, which may be in a helper: the harness names each thread after its test.
    Thread(Thread, &'static str),
}

/// What to do about a link or a file that stands where a folder is needed.
#[derive(Clone, Copy)]
pub(crate) enum InTheWay<'a> {
    Refuse,
    /// Remove it, unless it is the copy of a link that lies on the way to this source.
    Replace {
        source: &'a Path,
    },
}

impl TestFolder {
    pub(super) fn new(declaration: &'static Declaration, name: FolderName) -> Self {
        Self { declaration, name, path: OnceLock::new(), siblings: Mutex::default() }
    }

    pub fn path(&self) -> Result<&Path> {
        if let Some(path) = self.path.get() {
            return Ok(path);
        }
        let _making = sync::lock(&self.siblings);
        if let Some(path) = self.path.get() {
            return Ok(path);
        }
        let run = Run::get(&self.declaration.package.workspace, self.declaration.settings)?;
        let path = run.new_folder(match &self.name {
            FolderName::Function(name) => name,
            FolderName::Case(name) => name,
            FolderName::Thread(thread, function) => test_on(thread).unwrap_or(function),
        })?;
        Ok(self.path.get_or_init(|| path))
    }

    pub fn path_if_made(&self) -> Option<&Path> {
        self.path.get().map(PathBuf::as_path)
    }

    /// A new, empty folder beside this one, which is kept or removed with it.
    pub fn new_sibling(&self) -> Result<PathBuf> {
        let mut path = self.path()?.as_os_str().to_owned();
        let mut siblings = sync::lock(&self.siblings);
        path.push(format!("+{}", siblings.len() + 1));
        let path = PathBuf::from(path);
        fs::create_dir(&path).context("make the folder", &path)?;
        siblings.push(path.clone());
        Ok(path)
    }

    /// The real path for `key` in the test's folder, with its parents made. The test may have put
    /// anything there by now, so each step is checked: none may lead out of the folder.
    pub fn place_for(&self, key: &Path, in_the_way: InTheWay) -> Result<PathBuf> {
        let top = self.path()?;
        let mut path = top.to_owned();
        let mut steps_left = key.iter().count();
        make_real_folder(&path, in_the_way)?;
        for name in key.parent().unwrap_or(key) {
            path.push(name);
            steps_left -= 1;
            let may_follow = || match in_the_way {
                InTheWay::Refuse => true,
                InTheWay::Replace { source } => {
                    source.ancestors().nth(steps_left).is_some_and(Path::is_symlink)
                }
            };
            if path.is_symlink() && path.is_dir() && may_follow() {
                let real = paths::resolve(&path);
                if real.starts_with(top) {
                    path = real;
                }
            }
            make_real_folder(&path, in_the_way)?;
        }
        path.extend(key.file_name());
        Ok(path)
    }

    /// What resists goes when the run is pruned.
    pub(super) fn remove(&self) {
        self.for_all(|path| drop(fs::remove_dir(path).or_else(|_| remove::all(path))));
    }

    pub(super) fn report_kept(&self) {
        self.for_all(|path| {
            if path.exists() {
                let size = size_of(path).map_or("size unknown".into(), report::show_size);
                report::in_test_output(&format!("kept {} ({size})", path.display()));
            }
        });
    }

    fn for_all(&self, action: fn(&Path)) {
        if let Some(path) = self.path.get() {
            action(path);
            for sibling in &*sync::lock(&self.siblings) {
                action(sibling);
            }
        }
    }
}

/// The name of the test that a thread runs, without its modules; `None` if it is no test's thread.
fn test_on(thread: &Thread) -> Option<&str> {
    // A test's name is a path of identifiers, unlike "tokio-runtime-worker".
    let mut name = thread
        .name()
        .filter(|name| *name != "main" && !name.contains('-') && !name.contains(' '))?;
    loop {
        let (outer, last) = split_last(name);
        // rstest and test-case add a level for the case, as in `parses::case_1`.
        if outer.is_empty() || !(last.starts_with("case_") || last.starts_with("test_case_")) {
            return Some(last);
        }
        name = outer;
    }
}

fn make_real_folder(path: &Path, in_the_way: InTheWay) -> Result<()> {
    match (disk::inspect(path)?, in_the_way) {
        (Some(there), InTheWay::Replace { .. })
            if there.is_dir() && there.permissions() != platform::writable(&there) =>
        {
            return fs::set_permissions(path, platform::writable(&there)).context("open up", path);
        }
        (Some(there), _) if there.is_dir() => return Ok(()),
        (Some(there), InTheWay::Refuse) => {
            let what = if there.is_symlink() {
                "a link that leads to no folder inside the test's"
            } else {
                "a file"
            };
            return Err(Error::refusal(format!(
                "cannot write below {}: it is {what}",
                path.shown()
            )));
        }
        (Some(_), InTheWay::Replace { .. }) => remove::all(path).context("replace", path)?,
        (None, _) => {}
    }
    match fs::create_dir(path) {
        // Another of the test's threads was quicker.
        Err(error) if error.kind() == ErrorKind::AlreadyExists => Ok(()),
        made => made.context("make the folder", path),
    }
}
