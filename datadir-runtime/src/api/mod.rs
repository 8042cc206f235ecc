//! The public types and macros. They validate their arguments and leave the work to other modules.

mod case;
mod copier;
mod data_dir;
mod error;
mod fixture;
#[cfg(feature = "golden")]
mod golden;
#[cfg(feature = "json")]
mod json;
mod macros;
mod requests;
mod test_context;
mod tmp_factory;
mod tmp_path;
#[cfg(not(feature = "json"))]
mod without_json;

pub use case::Case;
pub use copier::Copier;
pub use data_dir::DataDir;
pub use error::Error;
pub use fixture::Fixture;
pub use test_context::TestContext;
pub use tmp_factory::TmpFactory;
pub use tmp_path::TmpPath;
