//! Many path templates, kept so that finding those that fit a file does not try each in turn.

use std::borrow::Cow;
use std::collections::{BTreeMap, HashMap};
use std::path::{Path, PathBuf};
use std::rc::Rc;

use super::layout::{FolderKind, Layout};
use super::template::{self, Part, PathTemplate};

/// What a template may name. A folder that it names stands for all the files in it.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Reach {
    File,
    OrdinaryFolder,
    SearchedFolder,
}

impl Reach {
    fn covers(self, folder: FolderKind) -> bool {
        match folder {
            FolderKind::Ordinary => self >= Self::OrdinaryFolder,
            FolderKind::Searched => self == Self::SearchedFolder,
            FolderKind::Package => false,
        }
    }
}

/// The characters that a name must start and end with to fit. `None` is a hole.
#[derive(PartialEq, Eq, Hash)]
struct Ends {
    first: Option<char>,
    last: Option<char>,
}

/// Templates that all start from the same folders, with a level for each of their names.
#[derive(Default)]
pub struct Trie {
    exact: HashMap<String, Trie>,
    with_holes: HashMap<Ends, BTreeMap<Vec<String>, Trie>>,
    any_folders: Option<Box<Trie>>,
    /// Of the template that ends here and reaches furthest.
    value: Option<Value>,
}

struct Value {
    reach: Reach,
    /// What to say of a file that it names.
    reason: Rc<str>,
}

/// One name in a file's path.
struct Step<'f> {
    name: Cow<'f, str>,
    kind: FolderKind,
}

impl Trie {
    /// Adds every reading of the template. A `..` at its start is passed over.
    pub fn add(&mut self, template: &PathTemplate, reach: Reach, reason: &Rc<str>) {
        for template in [template].into_iter().chain(&template.without_base()) {
            self.insert(template, reach, reason);
            if let Some(shorter) = template.without_extension() {
                self.insert(&shorter, Reach::File, reason);
            }
        }
    }

    fn insert(&mut self, template: &PathTemplate, reach: Reach, reason: &Rc<str>) {
        let mut node = self;
        for part in &template.parts {
            node = node.child_for(part);
        }
        if node.value.as_ref().is_none_or(|known| known.reach < reach) {
            node.value = Some(Value { reach, reason: reason.clone() });
        }
    }

    fn child_for(&mut self, part: &Part) -> &mut Self {
        let Part::Name(pieces) = part else { return self.any_folders.get_or_insert_default() };
        match &pieces[..] {
            [first, .., last] => {
                let ends = Ends { first: first.chars().next(), last: last.chars().next_back() };
                self.with_holes.entry(ends).or_default().entry(pieces.clone()).or_default()
            }
            _ => self.exact.entry(pieces.concat()).or_default(),
        }
    }

    fn children_that_fit(&self, name: &str) -> Vec<&Self> {
        let mut children = Vec::from_iter(self.exact.get(name));
        for first in [name.chars().next(), None] {
            for last in [name.chars().next_back(), None] {
                for (pieces, child) in
                    self.with_holes.get(&Ends { first, last }).into_iter().flatten()
                {
                    if template::fits(pieces, name) {
                        children.push(child);
                    }
                }
            }
        }
        children
    }

    /// `steps` lead down to a file.
    fn find(&self, steps: &[Step]) -> Option<&Value> {
        let by_name = match steps {
            [] => return None,
            [file] => self.find_file(&file.name),
            [folder, below @ ..] => self.find_in_folder(folder, below),
        };
        by_name.or_else(|| {
            let any_folders = self.any_folders.as_ref()?;
            (0..steps.len()).find_map(|skipped| any_folders.find(&steps[skipped..]))
        })
    }

    /// `a` names `a.tar.gz`, and so does `a.tar`.
    fn find_file(&self, name: &str) -> Option<&Value> {
        let stems = name.match_indices('.').map(|(dot, _)| &name[..dot]);
        let mut children = stems.chain([name]).flat_map(|name| self.children_that_fit(name));
        children.find_map(|child| child.value.as_ref())
    }

    fn find_in_folder(&self, folder: &Step, below: &[Step]) -> Option<&Value> {
        self.children_that_fit(&folder.name).into_iter().find_map(|child| match &child.value {
            Some(value) if value.reach.covers(folder.kind) => Some(value),
            _ => child.find(below),
        })
    }
}

/// Tries, by the folders that they start from.
#[derive(Default)]
pub struct TemplateIndex {
    own: HashMap<PathBuf, Trie>,
    shared: HashMap<PathBuf, Vec<Rc<Trie>>>,
}

impl TemplateIndex {
    pub fn add(&mut self, start: &Path, template: &PathTemplate, reach: Reach, reason: &Rc<str>) {
        if let Some(folder) = start.ancestors().nth(template.ups) {
            self.own.entry(folder.to_owned()).or_default().add(template, reach, reason);
        }
    }

    /// One trie for many folders, which costs their number once and not for each template.
    pub fn share<'f>(&mut self, trie: Trie, starts: impl IntoIterator<Item = &'f PathBuf>) {
        let trie = Rc::new(trie);
        for start in starts {
            self.shared.entry(start.clone()).or_default().push(trie.clone());
        }
    }

    /// That of a template which names the file.
    pub fn reason(&self, file: &Path, layout: &Layout) -> Option<String> {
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
