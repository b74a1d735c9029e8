//! Writes the C header to `OUT_DIR`; `make header` copies it to `include/`.

fn main() {
    println!("cargo::rerun-if-changed=src/ffi");
    println!("cargo::rerun-if-changed=cbindgen.toml");
    #[cfg(feature = "header")]
    write_header();
}

#[cfg(feature = "header")]
fn write_header() {
    let out_dir = std::env::var("OUT_DIR").expect("cargo sets OUT_DIR");
    let config = cbindgen::Config::from_file("cbindgen.toml").expect("cbindgen.toml is valid");
    let generated =
        cbindgen::Builder::new().with_config(config).with_src("src/ffi/mod.rs").generate();
    match generated {
        Ok(header) => _ = header.write_to_file(format!("{out_dir}/copula.h")),
        // rustc reports a syntax error better, and `make lint` fails on a missing header.
        Err(error) => println!("cargo::warning=copula.h was not generated: {error}"),
    }
}
