//! Parses the journal of one process.

use std::collections::{BTreeMap, HashMap};
use std::path::PathBuf;
use std::rc::Rc;

use anyhow::{Context, Result, bail, ensure};
use datadir_common::{cases, paths};

use super::records::{Invocation, Outcome, Purpose, Site, Use};
use crate::workspace::Workspace;

/// Of the format.
pub const VERSION: u64 = 1;
const HEADER: &str = "datadir-journal\t";

/// Leaves out the tests of packages that are not in this workspace.
pub fn parse(bytes: &[u8], workspace: &Workspace) -> Result<Vec<Invocation>> {
    let whole = bytes.iter().rposition(|&byte| byte == b'\n').map_or(0, |last| last + 1);
    let (whole, torn) = bytes.split_at(whole);
    let mut lines = str::from_utf8(whole).context("it is damaged")?.lines();
    let Some(header) = lines.next() else {
        let is_torn_header = format!("{HEADER}{VERSION}").as_bytes().starts_with(torn);
        ensure!(is_torn_header, "it does not start like a journal");
        return Ok(Vec::new());
    };
    let version = header.strip_prefix(HEADER).context("it does not start like a journal")?;
    ensure!(
        version == VERSION.to_string(),
        "it has version {version}, and this cargo-datadir reads version {VERSION}: \
         install the one that goes with the tests' datadir-runtime"
    );
    let mut parser =
        Parser { workspace, sites: HashMap::new(), suites: HashMap::new(), tests: BTreeMap::new() };
    for (line, number) in lines.zip(2..) {
        parser.record(line).with_context(|| format!("line {number} is damaged"))?;
    }
    Ok(parser.finish(&String::from_utf8_lossy(torn)))
}

/// A site or a test is `None` if its package is foreign.
struct Parser<'a> {
    workspace: &'a Workspace,
    sites: HashMap<&'a str, Option<Rc<Site>>>,
    suites: HashMap<(&'a str, String), cases::Options>,
    /// Each with the id of its site.
    tests: BTreeMap<&'a str, Option<(&'a str, Invocation)>>,
}

impl<'a> Parser<'a> {
    fn record(&mut self, line: &'a str) -> Result<()> {
        match line.split('\t').collect::<Vec<_>>()[..] {
            ["site", id, name, folder, file, module_path, root, golden] => {
                let (name, folder) = (text(name)?, self.checked_in(folder)?);
                let mut packages = self.workspace.packages.iter();
                let package = packages.position(|it| it.name == name && it.folder == folder);
                let (file, root, golden) = (self.checked_in(file)?, given(root)?, given(golden)?);
                let module_path = text(module_path)?.replace("r#", "");
                let site = package.map(|package| Site { package, file, module_path, root, golden });
                ensure!(
                    self.sites.insert(id, site.map(Rc::new)).is_none(),
                    "site {id} is repeated"
                );
            }
            ["suite", site, function, option, value] => {
                self.site(site)?;
                let options = self.suites.entry((site, text(function)?)).or_default();
                let values = match option {
                    "each" => &mut options.each,
                    "exclude" => &mut options.exclude,
                    "ignore" => &mut options.ignore,
                    "xfail" => &mut options.xfail,
                    _ => bail!("there is no option {option:?}"),
                };
                values.push(text(value)?);
            }
            ["test", id, site_id, "attribute" | "macro", function, case] => {
                let function = text(function)?;
                let case = (!case.is_empty()).then(|| self.checked_in(case)).transpose()?;
                let test = self.site(site_id)?.map(|site| Invocation {
                    site,
                    function,
                    suite: None,
                    case,
                    uses: Vec::new(),
                    misses: Vec::new(),
                    took_search_dirs: false,
                    outcome: Outcome::Unknown,
                });
                let earlier = self.tests.insert(id, test.map(|test| (site_id, test)));
                ensure!(earlier.is_none(), "test {id} is repeated");
            }
            ["use", id, "search_dirs", "", ""] => {
                self.change(id, |test| test.took_search_dirs = true)?;
            }
            ["use", id, "miss", key, ""] => {
                let key = path(key)?;
                self.change(id, |test| test.misses.push(key))?;
            }
            ["use", id, purpose, key, found] => {
                let purpose = match purpose {
                    "input" => Purpose::Input,
                    "golden" => Purpose::Golden,
                    "contains" => Purpose::Contains,
                    _ => bail!("there is no use {purpose:?}"),
                };
                let used = Use { purpose, key: path(key)?, path: self.checked_in(found)? };
                self.change(id, |test| test.uses.push(used))?;
            }
            ["end", id, outcome] => {
                let outcome = match outcome {
                    "passed" => Outcome::Passed,
                    "failed" => Outcome::Failed,
                    "panicked" => Outcome::Panicked,
                    "unknown" => Outcome::Unknown,
                    _ => bail!("there is no outcome {outcome:?}"),
                };
                self.change(id, |test| test.outcome = outcome)?;
            }
            _ => bail!("it is no record of version {VERSION}"),
        }
        Ok(())
    }

    fn site(&self, id: &str) -> Result<Option<Rc<Site>>> {
        self.sites.get(id).cloned().with_context(|| format!("no site {id} comes before it"))
    }

    fn change(&mut self, id: &str, change: impl FnOnce(&mut Invocation)) -> Result<()> {
        let test =
            self.tests.get_mut(id).with_context(|| format!("no test {id} comes before it"))?;
        if let Some((_, test)) = test {
            change(test);
        }
        Ok(())
    }

    fn checked_in(&self, field: &str) -> Result<PathBuf> {
        Ok(paths::normalize(&self.workspace.folder.join(path(field)?)))
    }

    fn finish(mut self, torn: &str) -> Vec<Invocation> {
        // A thread may use a file after its test has ended, so a torn record can follow an `end`.
        if let ["use", id, _, ..] = torn.split('\t').collect::<Vec<_>>()[..]
            && let Some(Some((_, test))) = self.tests.get_mut(id)
        {
            test.outcome = Outcome::Unknown;
        }
        let suites: HashMap<_, _> =
            self.suites.into_iter().map(|(key, options)| (key, Rc::new(options))).collect();
        let with_suite = |(site, test): (&str, Invocation)| Invocation {
            suite: suites.get(&(site, test.function.clone())).cloned(),
            ..test
        };
        self.tests.into_values().flatten().map(with_suite).collect()
    }
}

fn unescape(field: &str) -> Result<Vec<u8>> {
    let mut parts = field.split('%');
    let mut bytes = parts.next().unwrap_or_default().as_bytes().to_vec();
    for part in parts {
        let escape = part.split_at_checked(2);
        let (byte, rest) = escape
            .and_then(|(hex, rest)| Some((u8::from_str_radix(hex, 16).ok()?, rest)))
            .context("a `%` has no two hex digits after it")?;
        bytes.push(byte);
        bytes.extend(rest.bytes());
    }
    Ok(bytes)
}

fn text(field: &str) -> Result<String> {
    Ok(String::from_utf8(unescape(field)?)?)
}

fn given(field: &str) -> Result<Option<PathBuf>> {
    (!field.is_empty()).then(|| path(field)).transpose()
}

fn path(field: &str) -> Result<PathBuf> {
    let bytes = unescape(field)?;
    #[cfg(unix)]
    let name = <std::ffi::OsString as std::os::unix::ffi::OsStringExt>::from_vec(bytes);
    // No file here can have a name that is not Unicode, so none is mistaken for it.
    #[cfg(not(unix))]
    let name = String::from_utf8_lossy(&bytes).into_owned();
    Ok(name.into())
}
