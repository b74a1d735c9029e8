//! The source and the docs against what the docs say of them.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

pub fn top() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

pub fn files(path: PathBuf) -> Vec<PathBuf> {
    fs::read_dir(&path).map_or(vec![path], |entries| {
        entries.flat_map(|entry| files(entry.unwrap().path())).collect()
    })
}

#[test]
fn imports_run_one_way() {
    let page = fs::read_to_string(top().join("docs/architecture.md")).unwrap();
    let cells = page
        .lines()
        .filter(|line| line.starts_with("| `"))
        .map(|line| line.split('|').nth(1).unwrap());
    let layers: Vec<Vec<_>> =
        cells.map(|cell| cell.split('`').skip(1).step_by(2).collect()).collect();
    let layer = |module: &str| layers.iter().position(|layer| layer.contains(&module));
    let (source, mut imports) = (top().join("src"), 0);
    for path in files(source.clone()).into_iter().filter(|path| !path.ends_with("src/lib.rs")) {
        let module = path
            .strip_prefix(&source)
            .unwrap()
            .iter()
            .next()
            .unwrap()
            .to_str()
            .unwrap()
            .trim_end_matches(".rs");
        let own = layer(module).unwrap_or_else(|| panic!("{module} is not in the table"));
        for rest in fs::read_to_string(&path).unwrap().split("crate::").skip(1) {
            // Only the top layer may use the names that the crate exports.
            let other = rest.split(|c: char| !c.is_alphanumeric()).next().unwrap();
            assert!(
                other == module || layer(other).map_or(own == 0, |other| other > own),
                "{path:?} imports {other}"
            );
            imports += 1;
        }
    }
    assert!(imports > 300);
}

/// A module's path from the crate's root.
type Module = Vec<String>;

/// Each module's `use` declarations, one path for each name.
fn imports() -> BTreeMap<Module, Vec<Vec<String>>> {
    let source = top().join("src");
    let module = |path: &PathBuf| {
        let path = path.strip_prefix(&source).unwrap().with_extension("");
        let parts = path.iter().map(|part| part.to_str().unwrap().to_owned());
        parts.filter(|part| part != "mod" && part != "lib").collect()
    };
    let paths = |text: String| {
        let (mut all, starts) =
            (Vec::new(), ["use ", "pub use ", "pub(crate) use ", "pub(super) use "]);
        for tree in starts
            .iter()
            .flat_map(|start| text.split(&format!("\n{start}")).skip(1).collect::<Vec<_>>())
        {
            // The path so far, and its length at each open brace.
            let (mut path, mut opened) = (Vec::new(), Vec::new());
            for piece in tree[..=tree.find(';').unwrap()].split_inclusive(['{', '}', ',', ';']) {
                let (names, mark) = piece.split_at(piece.len() - 1);
                let names = names.split_whitespace().next().unwrap_or("");
                path.extend(
                    names.split("::").filter(|name| !["", "self"].contains(name)).map(String::from),
                );
                match mark {
                    "{" => opened.push(path.len()),
                    _ if !names.is_empty() => all.push(path.clone()),
                    _ => {}
                }
                if mark == "}" {
                    opened.pop();
                }
                path.truncate(*opened.last().unwrap_or(&0));
            }
        }
        all
    };
    files(source.clone())
        .iter()
        .map(|path| (module(path), paths(fs::read_to_string(path).unwrap())))
        .collect()
}

/// The module that defines what `from` imports by `path`; none for another crate's.
fn origin(
    all: &BTreeMap<Module, Vec<Vec<String>>>,
    from: &Module,
    path: &[String],
) -> Option<Module> {
    let mut module = from.clone();
    for (place, name) in path.iter().enumerate() {
        let child = [&module[..], std::slice::from_ref(name)].concat();
        match name.as_str() {
            "crate" => module.clear(),
            "super" => _ = module.pop(),
            _ if all.contains_key(&child) => module = child,
            _ if place == 0 => return None,
            _ => match all[&module]
                .iter()
                .find(|other| other.last() == Some(name) && module != *from)
            {
                Some(other) => return origin(all, &module, other),
                None => break,
            },
        }
    }
    Some(module)
}

/// A module and the files in its folder are one unit, whose imports of each other do not count.
#[test]
fn no_files_import_each_other() {
    let all = imports();
    let mut left: BTreeMap<_, BTreeSet<_>> = BTreeMap::new();
    for (module, paths) in &all {
        let others = paths.iter().filter_map(|path| origin(&all, module, path));
        let is_apart = |other: &Module| !other.starts_with(module) && !module.starts_with(other);
        left.insert(
            module.join("/"),
            others.filter(is_apart).map(|other| other.join("/")).collect(),
        );
    }
    assert!(left["kinds/families/chain"].contains("kinds/families/rotation"));
    // Peels off the files that import nothing, or that nothing imports. Cycles remain.
    while let Some(loose) = left.iter().find(|(module, others)| {
        !others.iter().any(|other| left.contains_key(other))
            || !left.values().any(|own| own.contains(*module))
    }) {
        left.remove(&loose.0.clone());
    }
    assert!(left.is_empty(), "{:?}", left.keys());
}

#[test]
fn links_in_the_docs_lead_somewhere() {
    let pages = files(top().join("docs"))
        .into_iter()
        .filter(|path| path.extension().is_some_and(|e| e == "md"));
    let mut links = 0;
    for page in pages.chain([top().join("README.md")]) {
        let text = fs::read_to_string(&page).unwrap();
        let prose: String = text.split("```").step_by(2).collect();
        for link in prose.split("](").skip(1).map(|rest| rest.split(')').next().unwrap()) {
            let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { page.clone() } else { page.with_file_name(file) };
            let has_anchor = || {
                let slug = |line: &str| {
                    line.trim_start_matches(['#', ' '])
                        .to_lowercase()
                        .replace(' ', "-")
                        .replace([',', '\'', '`'], "")
                };
                fs::read_to_string(&target)
                    .unwrap()
                    .lines()
                    .any(|line| line.starts_with('#') && slug(line) == anchor)
            };
            assert!(
                target.exists() && (anchor.is_empty() || has_anchor()),
                "{page:?} links to {link}"
            );
            links += 1;
        }
    }
    assert!(links > 50);
}
