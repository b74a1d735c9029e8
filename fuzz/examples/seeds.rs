//! Writes the inputs that a target starts from. Usage: seeds TARGET FOLDER

use std::error::Error;
use std::path::Path;
use std::{env, fs};

use copulagen_fuzz::targets::TARGETS;

fn main() -> Result<(), Box<dyn Error>> {
    let [_, name, folder] = &env::args().collect::<Vec<_>>()[..] else {
        return Err("usage: seeds TARGET FOLDER".into());
    };
    let target = TARGETS.iter().find(|target| target.name == name).ok_or("no such target")?;
    fs::create_dir_all(folder)?;
    for (index, seed) in (target.seeds)().iter().enumerate() {
        fs::write(Path::new(folder).join(format!("seed-{index}")), seed)?;
    }
    Ok(())
}
