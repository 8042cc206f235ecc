//! `assert_file` and `assert_tree`.

use std::path::{Path, PathBuf};

use crate::disk::skips::Skips;
use crate::error::Result;
use crate::golden::check::{Check, Mend, Mismatch, Output};
use crate::golden::display::files;
use crate::golden::options::Options;
use crate::golden::trees::{self, Difference, EMPTY_MARKER, Leaf, Leaves};
use crate::golden::update::change::{Action, Edit, Shape};

pub fn file(check: &Check, output: &Path) -> Result<()> {
    let (actual, options) = (Leaf::follow(output)?, check.options);
    let expected = check.stored.contents.as_deref().map(Leaf::follow).transpose()?;
    if let Some(expected) = &expected
        && expected.is_executable() == actual.is_executable()
        && expected.has_contents_of(&actual, options)?
    {
        return check.passes(&Shape::File);
    }
    check.differs(&Mismatch {
        shape: Shape::File,
        output: Output::OnDisk(output),
        describe: &|style| {
            files::of_file(expected.as_ref().unwrap_or(&actual), &actual, options, style)
        },
        mend: &|| {
            Ok(Mend {
                edits: vec![Edit::whole(store(expected.as_ref(), &actual, options)?)],
                ..Mend::default()
            })
        },
    })
}

pub fn tree(check: &Check, output: &Path) -> Result<()> {
    let (skips, exists) = (Skips::new(&check.options.skips)?, check.stored.contents.is_some());
    let actual =
        trees::leaves(output, &skips, Some(check.stored.test.declaration.package.forest()))?;
    let expected = if exists {
        check.stored.checkout.leaves(&check.stored.path, &skips)?
    } else {
        Leaves::new()
    };
    // With no stored tree yet, there is nothing else to start from than the whole output.
    let options =
        &Options { allow_extra: check.options.allow_extra && exists, ..check.options.clone() };
    let differences = trees::differences(&expected, &actual, options)?;
    let shape = Shape::Tree(skips);
    if exists && differences.is_empty() {
        return check.passes(&shape);
    }
    check.differs(&Mismatch {
        shape,
        output: Output::OnDisk(output),
        describe: &|style| files::of_tree(&differences, options, style),
        mend: &|| {
            let remark =
                format!(" ({})", files::summary(&differences, ["removed", "added", "changed"]));
            Ok(Mend {
                edits: mirror(&expected, &differences, options)?,
                remark,
                self_mismatch: None,
            })
        },
    })
}

/// A text keeps the form that it was saved in.
fn store(expected: Option<&Leaf>, actual: &Leaf, options: &Options) -> Result<Action<'static>> {
    let resaved =
        expected.filter(|_| !options.exact).map(|expected| expected.resaved(actual)).transpose()?;
    Ok(match resaved.flatten() {
        Some(bytes) => Action::Write { bytes: bytes.into(), is_executable: actual.is_executable() },
        None => Action::Copy(actual.clone()),
    })
}

fn mirror(
    stored: &Leaves,
    differences: &[Difference],
    options: &Options,
) -> Result<Vec<Edit<'static>>> {
    let (mut edits, mut left) = (Vec::new(), stored.clone());
    let remove = |path: &Path| Edit { path: path.to_owned(), action: Action::Remove };
    for Difference { path, expected, actual } in differences {
        let Some(actual) = actual else {
            left.remove(path);
            edits.push(remove(path));
            continue;
        };
        // Clutter stays, unless its folder becomes a file.
        let inside = stored
            .range(path.clone()..)
            .map(|(inner, _)| inner)
            .take_while(|inner| inner.starts_with(path));
        edits.extend(
            inside
                .filter(|inner| *inner != path && trees::is_clutter(inner))
                .map(|inner| remove(inner)),
        );
        left.insert(path.clone(), actual.clone());
        edits.push(Edit { path: path.clone(), action: store(expected.as_ref(), actual, options)? });
    }
    // Git keeps no empty folder, and most projects have it ignore what file managers leave.
    let is_kept_by_git =
        left.keys().any(|path| !trees::is_clutter(path) || path.ends_with(".gitkeep"));
    let marker = PathBuf::from(EMPTY_MARKER);
    match (is_kept_by_git, stored.contains_key(&marker)) {
        (true, true) => edits.push(remove(&marker)),
        (false, false) => edits.push(Edit {
            path: marker,
            action: Action::Write { bytes: Vec::new().into(), is_executable: false },
        }),
        _ => {}
    }
    Ok(edits)
}
