//! No source files of one folder import each other in a circle.
//!
//! A file imports another by a path that names it, such as `crate::output::remark` or `super::region`. A subfolder
//! counts as one file. An item that a folder's own module only passes on, such as `crate::Scalar`, counts as that of
//! the file that it comes from.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

/// The one circle that is meant: a scalar is a polynomial in atoms, and an atom such as Γ(μ) has scalars as arguments.
const RECURSIVE_TYPES: (&str, [&str; 8]) =
    ("algebra", ["atom", "ball", "coefficient", "poly", "poly::layout", "poly::multiply", "rule", "scalar"]);

/// The names that lead from the root of a crate to a module.
type Module = Vec<String>;

/// For each module, the siblings that it imports.
type Imports = BTreeMap<Module, BTreeSet<Module>>;

/// Adds the text of each module under `folder` to `files`. The command is a crate of its own.
fn read_modules(folder: &Path, module: &[String], files: &mut BTreeMap<Module, String>) {
    for path in folder.read_dir().unwrap().map(|entry| entry.unwrap().path()) {
        let name = path.file_stem().unwrap().to_str().unwrap();
        let child = [module, &[name.to_owned()]].concat();
        if path.is_dir() && name != "bin" {
            read_modules(&path, &child, files);
        } else if path.extension().is_some_and(|ending| ending == "rs") {
            let own = if ["mod", "lib", "main"].contains(&name) { module.to_vec() } else { child };
            files.insert(own, std::fs::read_to_string(&path).unwrap());
        }
    }
}

/// The words and signs of the code in `text`, without its comments and its tests.
fn tokens(text: &str) -> Vec<String> {
    let code = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
    let code: Vec<&str> = code.lines().map(|line| line.split("//").next().unwrap()).collect();
    let spaced = |c: char| if c.is_alphanumeric() || c == '_' || c == ':' { c.to_string() } else { format!(" {c} ") };
    let code: String = code.join(" ").chars().map(spaced).collect();
    code.replace("::", " :: ").split_whitespace().map(str::to_owned).collect()
}

/// Follows the path at the start of `tokens` from `base`, adds each place where it ends to `ends`, and gives the rest.
fn follow<'a>(mut base: Module, tokens: &'a [String], ends: &mut Vec<Module>) -> &'a [String] {
    let mut rest = &tokens[1..];
    match tokens[0].as_str() {
        "{" => {
            while rest[0] != "}" {
                rest = if rest[0] == "," { &rest[1..] } else { follow(base.clone(), rest, ends) };
            }
            return &rest[1..];
        }
        "crate" => base.clear(),
        "super" => drop(base.pop()),
        name => base.push(name.to_owned()),
    }
    if rest.first().is_some_and(|next| next == "::") {
        return follow(base, &rest[1..], ends);
    }
    ends.push(base);
    rest
}

/// For each item that a module passes on from one of its children, the path to where that child has it.
fn reexports(files: &BTreeMap<Module, String>) -> BTreeMap<Module, Module> {
    let mut origins = BTreeMap::new();
    for (module, text) in files {
        let tokens = tokens(text);
        for start in (1..tokens.len()).filter(|&k| tokens[k - 1] == "use") {
            let mut ends = Vec::new();
            follow(module.clone(), &tokens[start..], &mut ends);
            for end in ends {
                let is_of_child = end.len() > module.len() + 1
                    && end.starts_with(module)
                    && files.contains_key(&end[..=module.len()]);
                if is_of_child {
                    origins.insert([module, &end[end.len() - 1..]].concat(), end);
                }
            }
        }
    }
    origins
}

/// `path`, by way of the module that its item comes from.
fn at_origin(path: Module, origins: &BTreeMap<Module, Module>) -> Module {
    (1..=path.len())
        .find_map(|length| origins.get(&path[..length]))
        .filter(|origin| !path.starts_with(&origin[..origin.len() - 1]))
        .map_or(path, |origin| at_origin(origin.clone(), origins))
}

fn imports(files: &BTreeMap<Module, String>) -> Imports {
    let mut imports = Imports::new();
    let origins = reexports(files);
    for (module, text) in files {
        let (tokens, mut ends) = (tokens(text), Vec::new());
        let mut rest = tokens.as_slice();
        while let Some(start) = rest.iter().position(|token| token == "crate" || token == "super") {
            rest = follow(module.clone(), &rest[start..], &mut ends);
        }
        for end in ends.into_iter().map(|end| at_origin(end, &origins)) {
            // Where the two paths part, they go to two siblings.
            let Some(fork) = module.iter().zip(&end).position(|(a, b)| a != b) else { continue };
            if files.contains_key(&end[..=fork]) {
                imports.entry(module[..=fork].to_vec()).or_default().insert(end[..=fork].to_vec());
            }
        }
    }
    imports
}

/// The modules in a circle. They are left when those that import nothing, or that nothing imports, are taken away.
fn circles(files: &BTreeMap<Module, String>) -> Vec<String> {
    let mut imports = imports(files);
    let is_leaf = |imports: &Imports, module: &Module| {
        imports[module].iter().all(|other| !imports.contains_key(other))
            || imports.values().all(|x| !x.contains(module))
    };
    while let Some(leaf) = imports.keys().find(|module| is_leaf(&imports, module)).cloned() {
        imports.remove(&leaf);
    }
    imports.keys().map(|module| module.join("::")).collect()
}

#[test]
fn no_files_import_each_other_in_a_circle() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let mut folders: Vec<PathBuf> = vec![root.join("src"), root.join("python/src")];
    folders.extend(root.join("crates").read_dir().unwrap().map(|entry| entry.unwrap().path().join("src")));
    let mut found = Vec::new();
    for folder in folders {
        let mut files = BTreeMap::new();
        read_modules(&folder, &[], &mut files);
        assert!(!files.is_empty());
        let is_meant = |module: &String| {
            folder.parent().unwrap().ends_with(RECURSIVE_TYPES.0) && RECURSIVE_TYPES.1.contains(&module.as_str())
        };
        found.extend(
            circles(&files)
                .iter()
                .filter(|module| !is_meant(module))
                .map(|module| format!("{module} in {}", folder.display())),
        );
    }
    assert_eq!(found, [""; 0]);
}

#[test]
fn a_circle_is_found_however_its_imports_are_written() {
    let files = |last: &str| {
        let texts = [
            ("", "pub use a::{Other, Passed}; pub struct Item;"),
            ("a", "use crate::{Item, b::{self, f}};"),
            ("b", ""),
            ("b/inner", "fn f() { crate::c::g() }"),
            ("c", last),
        ];
        texts.map(|(path, text)| (path.split_terminator('/').map(str::to_owned).collect(), text.to_owned())).into()
    };
    assert_eq!(circles(&files("use super::a::Thing;")), ["a", "b", "c"]);
    assert_eq!(circles(&files("fn f() { crate::Passed::new() }")), ["a", "b", "c"]);
    assert_eq!(circles(&files("use crate::Item; // as in crate::a")), [""; 0]);
}
