//! What the macros' expansions and `cargo datadir` call. It is no part of the public interface, and may
//! change at any time.

use std::sync::Arc;

pub use datadir_macros::{describe, inherit};

pub use crate::context::{Invocation, Judge};
pub use crate::each::{Suite, SuiteState};

use crate::context::{Origin, Test};
use crate::declaration::{Declaration, Encoded, enclosing_function};
use crate::error::or_panic;
use crate::{Fixture, TestContext};

/// A fixture for a test with the attribute.
#[track_caller]
pub fn fixture<F: Fixture>(invocation: &Invocation) -> F {
    F::setup(invocation.context())
}

/// A fixture for the function that holds the item named `item`.
#[track_caller]
pub fn standalone<F: Fixture>(declaration: Encoded, item: &'static str) -> F {
    F::setup(&context_of_macro(declaration, item))
}

#[track_caller]
fn context_of_macro(declaration: Encoded, item: &'static str) -> TestContext {
    let test =
        Test::new(or_panic(Declaration::of(declaration)), enclosing_function(item), Origin::Macro);
    TestContext { test: Arc::new(or_panic(test)) }
}

/// For `cargo datadir`, so that the search order and the rules of an update exist once.
#[cfg(feature = "__tool")]
pub mod tool {
    use std::path::{Path, PathBuf};

    pub use crate::disk::paths::{resolve, resolve_parent};
    pub use crate::disk::size::size_of;
    pub use crate::golden::review::{Pending, PendingChange};
    pub use crate::report::show_size;
    pub use crate::run::clean::{Freed, clean};

    use crate::declaration::SourceFile;
    use crate::disk::paths;
    use crate::search::{Order, TestLocation};

    /// Where a test looks, apart from its case's folder.
    #[derive(Clone, Debug)]
    pub struct Folders {
        /// The search order.
        pub search: Vec<PathBuf>,
        /// The test's own among those.
        pub own: Vec<PathBuf>,
        /// The shared roots among them.
        pub roots: Vec<PathBuf>,
        /// Where golden keys are looked for under the option `golden`; empty without it.
        pub golden: Vec<PathBuf>,
    }

    /// `file` is relative to the package.
    pub fn folders(
        package: &Path,
        file: &Path,
        module_path: &str,
        function: &str,
        root: Option<&Path>,
        golden: Option<&Path>,
    ) -> Folders {
        let (package, source) = (&paths::normalize(package), &SourceFile::new(file, module_path));
        let location = TestLocation { package, source, function, root, case: None };
        let order = Order::new(&location);
        Folders {
            own: order.own_dirs().cloned().collect(),
            roots: order.roots.iter().map(|root| root.dir.clone()).collect(),
            golden: golden
                .map(|dir| location.levels_below(&paths::normalize(&package.join(dir))))
                .unwrap_or_default(),
            search: order.dirs,
        }
    }
}
