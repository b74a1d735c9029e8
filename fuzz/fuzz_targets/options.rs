#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| copulagen_fuzz::targets::options::run(input));
