//! xacro. After a first and a second zero byte come the files `a.yaml` and `b.xacro`.
#![no_main]

use lra_fuzz::write;
use lra_xacro::Resolver;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut parts = bytes.splitn(3, |&byte| byte == 0);
    let text = String::from_utf8_lossy(parts.next().unwrap_or_default());
    let file = write("a.yaml", parts.next().unwrap_or_default()).with_file_name("input");
    write("b.xacro", parts.next().unwrap_or_default());
    let resolver = Resolver::new(Some(&file), &[]).guessing();
    let _ = lra_xacro::expand(&text, Some(&file), &resolver, &[("n".into(), "2".into())]);
});
