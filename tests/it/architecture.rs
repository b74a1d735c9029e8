//! The source and the docs against what the docs say of them.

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
