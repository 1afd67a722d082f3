// SPDX-License-Identifier: GPL-2.0

//! Finds out which files of a crate import which.
//!
//! A file imports the one that defines an item which it names, however many re-exports lie
//! between the two. Declaring a module or re-exporting an item is no import by itself.

use std::{
    collections::{BTreeMap, BTreeSet},
    fs,
    path::Path,
};

use syn::{visit::Visit, Item, UseTree, Visibility};

/// A path, as its segments.
type Segments = Vec<String>;

#[derive(Default)]
struct File {
    /// What each name that `use` brings in stands for.
    names: BTreeMap<String, Segments>,
    /// The paths that it uses.
    paths: Vec<Segments>,
    /// The types and traits that it defines.
    types: Vec<String>,
}

impl File {
    fn add_use(&mut self, mut path: Segments, tree: &UseTree, is_private: bool) {
        let name = match tree {
            UseTree::Path(step) => {
                path.push(step.ident.to_string());
                return self.add_use(path, &step.tree, is_private);
            }
            UseTree::Group(group) => {
                let trees = group.items.iter();
                return trees.for_each(|tree| self.add_use(path.clone(), tree, is_private));
            }
            UseTree::Glob(_) => None,
            UseTree::Name(it) if it.ident == "self" => path.last().cloned(),
            UseTree::Name(it) => {
                path.push(it.ident.to_string());
                path.last().cloned()
            }
            UseTree::Rename(it) => {
                path.push(it.ident.to_string());
                Some(it.rename.to_string())
            }
        };
        if is_private {
            self.paths.push(path.clone());
        }
        self.names.extend(name.map(|name| (name, path)));
    }
}

impl Visit<'_> for File {
    fn visit_item(&mut self, item: &Item) {
        let defined = match item {
            Item::Struct(it) => Some(&it.ident),
            Item::Enum(it) => Some(&it.ident),
            Item::Trait(it) => Some(&it.ident),
            Item::Type(it) => Some(&it.ident),
            _ => None,
        };
        self.types.extend(defined.map(ToString::to_string));
        match item {
            Item::Use(it) => {
                self.add_use(vec![], &it.tree, matches!(it.vis, Visibility::Inherited));
            }
            // Inline modules are tests, whose `super` is their own file.
            Item::Mod(_) => (),
            _ => syn::visit::visit_item(self, item),
        }
    }

    fn visit_visibility(&mut self, _: &Visibility) {}

    fn visit_path(&mut self, path: &syn::Path) {
        let segments = path.segments.iter().map(|it| it.ident.to_string());
        self.paths.push(segments.collect());
        syn::visit::visit_path(self, path);
    }
}

/// The files of a crate, by their module's path.
struct Crate(BTreeMap<Segments, File>);

impl Crate {
    fn at(root: &Path) -> Self {
        let mut all = Self(BTreeMap::new());
        all.read(vec![], root, root.parent().unwrap());
        all
    }

    fn read(&mut self, module: Segments, file: &Path, folder: &Path) {
        let syntax = syn::parse_file(&fs::read_to_string(file).unwrap());
        let syntax = syntax.unwrap_or_else(|why| panic!("{}: {why}", file.display()));
        for item in &syntax.items {
            let Item::Mod(child) = item else { continue };
            let (name, folder) = (
                child.ident.to_string(),
                folder.join(child.ident.to_string()),
            );
            let places = [folder.with_extension("rs"), folder.join("mod.rs")];
            if let Some(file) = places.iter().find(|it| it.exists()) {
                self.read([module.clone(), vec![name]].concat(), file, &folder);
            }
        }
        let mut found = File::default();
        found.visit_file(&syntax);
        self.0.insert(module, found);
    }

    /// Returns the module that `path` names from `at`, or that defines the item which it names.
    fn resolve(&self, mut at: Segments, path: &[String]) -> Segments {
        for (index, name) in path.iter().enumerate() {
            let child = [at.clone(), vec![name.clone()]].concat();
            match (name.as_str(), self.0[&at].names.get(name)) {
                ("crate", _) => at.clear(),
                ("super", _) => drop(at.pop()),
                ("self", _) => (),
                // A lone name in code is a variable or a function, even if a module has it too.
                (_, _) if self.0.contains_key(&child) && path.len() > 1 => at = child,
                (_, Some(target)) if target[0] != *name => {
                    return self.resolve(at, &[target, &path[index + 1..]].concat());
                }
                _ => break,
            }
        }
        at
    }
}

/// Returns each pair of a module and another that it imports, in the crate with this root file.
pub fn imports(root: &Path) -> BTreeSet<(String, String)> {
    let (all, mut pairs) = (Crate::at(root), BTreeSet::new());
    for (module, file) in &all.0 {
        let targets = (file.paths.iter()).map(|path| all.resolve(module.clone(), path));
        let others = targets.filter(|target| target != module);
        pairs.extend(others.map(|target| (module.join("::"), target.join("::"))));
    }
    pairs
}

/// Returns the modules that define a type of each name, in the crate with this root file.
pub fn types(root: &Path) -> BTreeMap<String, Vec<String>> {
    let mut types = BTreeMap::<_, Vec<_>>::new();
    for (module, file) in Crate::at(root).0 {
        for name in file.types {
            types.entry(name).or_default().push(module.join("::"));
        }
    }
    types
}

/// Returns the imports between sibling modules that lie on a cycle.
///
/// A module counts together with all that are inside it, so that this finds folders which import
/// each other through different files, and cycles of any length.
pub fn cycles(imports: &BTreeSet<(String, String)>) -> BTreeSet<(String, String)> {
    let between_siblings = |(from, to): &(String, String)| {
        let [from, to] = [from, to].map(|path| Vec::from_iter(path.split("::")));
        let parting = from.iter().zip(&to).position(|(a, b)| a != b)?;
        let [from, to] = [from, to].map(|path| path[..=parting].join("::"));
        (!from.is_empty() && !to.is_empty()).then_some((from, to))
    };
    let edges = BTreeSet::from_iter(imports.iter().filter_map(between_siblings));
    let reaches = |start: &String, goal: &String| {
        let (mut seen, mut next) = (BTreeSet::new(), vec![start]);
        while let Some(at) = next.pop() {
            let onward = edges.iter().filter(|edge| edge.0 == *at);
            next.extend(onward.map(|edge| &edge.1).filter(|&to| seen.insert(to)));
        }
        seen.contains(goal)
    };
    let on_a_cycle = edges.iter().filter(|(from, to)| reaches(to, from));
    on_a_cycle.cloned().collect()
}
