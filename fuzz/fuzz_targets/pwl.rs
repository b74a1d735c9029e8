#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| copulagen_fuzz::targets::pwl::run(input));
