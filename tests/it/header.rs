//! The committed header is the generated one.

#[test]
fn the_committed_header_is_current() {
    let generated = std::fs::read_to_string(concat!(env!("OUT_DIR"), "/copula.h")).unwrap();
    assert!(generated == include_str!("../../include/copula.h"), "run `make header`");
}
