//! Randomness for tokens, names and jitter.

/// 64 bits from the operating system.
///
/// Not from `rand`, whose newer `getrandom` needs `/dev/urandom` in a static build. This one asks the kernel.
pub fn random() -> u64 {
    let mut bytes = [0; 8];
    getrandom::getrandom(&mut bytes).expect("the operating system gives random bytes");
    u64::from_le_bytes(bytes)
}
