//! An index of path templates, which finds a template that matches a file without trying each one
//! in turn.

use std::borrow::Cow;
use std::collections::{BTreeMap, HashMap};
use std::path::{Path, PathBuf};
use std::rc::Rc;

use super::layout::{DataLayout, DirKind};
use super::template::{self, Part, PathTemplate};

/// The broadest kind of entry that a template can match. A template that matches a directory
/// matches all the files in it.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum MatchScope {
    /// The template matches only files.
    File,
    /// The template also matches a directory of the kind [`DirKind::Ordinary`].
    OrdinaryDir,
    /// The template also matches a directory of the kind [`DirKind::Searched`].
    SearchedDir,
}

impl MatchScope {
    fn covers(self, dir: DirKind) -> bool {
        match dir {
            DirKind::Ordinary => self >= Self::OrdinaryDir,
            DirKind::Searched => self == Self::SearchedDir,
            DirKind::Package => false,
        }
    }
}

/// The characters that a matching name must start and end with. `None` means that the template has
/// a wildcard there. Templates are grouped by these, so that a name is compared with only a few of
/// them.
#[derive(PartialEq, Eq, Hash)]
struct EndChars {
    first: Option<char>,
    last: Option<char>,
}

/// A trie of templates that are relative to the same directories, with one level for each path
/// component.
#[derive(Default)]
pub struct Trie {
    exact: HashMap<String, Trie>,
    with_wildcards: HashMap<EndChars, BTreeMap<Vec<String>, Trie>>,
    any_dirs: Option<Box<Trie>>,
    /// The value of the template that ends at this node. If several do, the one with the broadest
    /// scope is kept.
    value: Option<Value>,
}

struct Value {
    scope: MatchScope,
    /// The reason to report for a file that the template matches.
    reason: Rc<str>,
}

/// One component of a file's path.
struct Step<'f> {
    name: Cow<'f, str>,
    kind: DirKind,
}

impl Trie {
    /// Adds the template, and its variants without a leading wildcard directory or an extension.
    /// For example, `{}/a.txt` also adds `a.txt`, `{}/a` and `a`. Leading `..` components are
    /// ignored.
    pub fn add(&mut self, template: &PathTemplate, scope: MatchScope, reason: &Rc<str>) {
        for template in [template].into_iter().chain(&template.without_base()) {
            self.insert(template, scope, reason);
            if let Some(shorter) = template.without_extension() {
                self.insert(&shorter, MatchScope::File, reason);
            }
        }
    }

    fn insert(&mut self, template: &PathTemplate, scope: MatchScope, reason: &Rc<str>) {
        let mut node = self;
        for part in &template.parts {
            node = node.child_for(part);
        }
        if node.value.as_ref().is_none_or(|known| known.scope < scope) {
            node.value = Some(Value { scope, reason: reason.clone() });
        }
    }

    fn child_for(&mut self, part: &Part) -> &mut Self {
        let Part::Name(pieces) = part else { return self.any_dirs.get_or_insert_default() };
        match &pieces[..] {
            [first, .., last] => {
                let ends = EndChars { first: first.chars().next(), last: last.chars().next_back() };
                self.with_wildcards.entry(ends).or_default().entry(pieces.clone()).or_default()
            }
            _ => self.exact.entry(pieces.concat()).or_default(),
        }
    }

    fn matching_children(&self, name: &str) -> Vec<&Self> {
        let mut children = Vec::from_iter(self.exact.get(name));
        for first in [name.chars().next(), None] {
            for last in [name.chars().next_back(), None] {
                for (pieces, child) in
                    self.with_wildcards.get(&EndChars { first, last }).into_iter().flatten()
                {
                    if template::matches(pieces, name) {
                        children.push(child);
                    }
                }
            }
        }
        children
    }

    /// Returns the value of a template that matches the file whose path is `steps`.
    fn find(&self, steps: &[Step]) -> Option<&Value> {
        let by_name = match steps {
            [] => return None,
            [file] => self.find_file(&file.name),
            [dir, below @ ..] => self.find_in_dir(dir, below),
        };
        by_name.or_else(|| {
            let any_dirs = self.any_dirs.as_ref()?;
            (0..steps.len()).find_map(|skipped| any_dirs.find(&steps[skipped..]))
        })
    }

    /// Matches a file name with or without its extensions, so `a` and `a.tar` both match
    /// `a.tar.gz`.
    fn find_file(&self, name: &str) -> Option<&Value> {
        let stems = name.match_indices('.').map(|(dot, _)| &name[..dot]);
        let mut children = stems.chain([name]).flat_map(|name| self.matching_children(name));
        children.find_map(|child| child.value.as_ref())
    }

    fn find_in_dir(&self, dir: &Step, below: &[Step]) -> Option<&Value> {
        self.matching_children(&dir.name).into_iter().find_map(|child| match &child.value {
            Some(value) if value.scope.covers(dir.kind) => Some(value),
            _ => child.find(below),
        })
    }
}

/// Maps each directory to the templates that are relative to it.
#[derive(Default)]
pub struct TemplateIndex {
    /// The templates from [`add`](Self::add), which belong to one directory.
    own: HashMap<PathBuf, Trie>,
    /// The tries from [`share`](Self::share), which many directories can refer to.
    shared: HashMap<PathBuf, Vec<Rc<Trie>>>,
}

impl TemplateIndex {
    /// Adds a template that is relative to `start`.
    pub fn add(
        &mut self,
        start: &Path,
        template: &PathTemplate,
        scope: MatchScope,
        reason: &Rc<str>,
    ) {
        if let Some(dir) = start.ancestors().nth(template.parent_count) {
            self.own.entry(dir.to_owned()).or_default().add(template, scope, reason);
        }
    }

    /// Makes the templates in `trie` relative to each of `starts`. The trie is shared, so the cost
    /// does not grow with the number of templates.
    pub fn share<'f>(&mut self, trie: Trie, starts: impl IntoIterator<Item = &'f PathBuf>) {
        let trie = Rc::new(trie);
        for start in starts {
            self.shared.entry(start.clone()).or_default().push(trie.clone());
        }
    }

    /// Returns the reason of a template that matches `file`, if there is one.
    pub fn reason(&self, file: &Path, layout: &DataLayout) -> Option<String> {
        let mut steps = Vec::new();
        for entry in file.ancestors() {
            let name = entry.file_name().unwrap_or_default().to_string_lossy();
            steps.push(Step { name, kind: layout.kind_of(entry) });
        }
        steps.reverse();
        for (depth, start) in file.ancestors().enumerate() {
            let from_start = &steps[steps.len() - depth..];
            let shared = self.shared.get(start).into_iter().flatten().map(Rc::as_ref);
            for trie in self.own.get(start).into_iter().chain(shared) {
                if let Some(value) = trie.find(from_start) {
                    return Some(value.reason.to_string());
                }
            }
        }
        None
    }
}
