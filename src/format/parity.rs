//! Whether rows of bits are one-bit or two-bit pixels, which no CGA or Atari file says.
//!
//! One-bit pixels make the same four-bit patterns at even and at odd starting bits; two-bit pixels do not.

/// What the patterns say.
pub struct Parity {
    /// From 0, no difference between even and odd, to 1.
    pub score: f64,
    /// How many patterns were neither all 0 nor all 1, and their share of all patterns.
    pub edges: u64,
    pub busyness: f64,
}

pub fn measure<'a>(rows: impl Iterator<Item = &'a [u8]>) -> Parity {
    let mut counts = [[0u64; 16]; 2];
    for pair in rows.flat_map(|row| row.windows(2)) {
        let bits = usize::from(u16::from_be_bytes([pair[0], pair[1]]));
        (0..8).for_each(|start| counts[start % 2][bits >> (12 - start) & 15] += 1);
    }
    let [even, odd] = counts;
    let edges: u64 = (1..15).map(|pattern| even[pattern] + odd[pattern]).sum();
    let difference: u64 = (1..15).map(|pattern| even[pattern].abs_diff(odd[pattern])).sum();
    let all: u64 = counts.as_flattened().iter().sum();
    Parity { score: difference as f64 / edges.max(1) as f64, edges, busyness: edges as f64 / all.max(1) as f64 }
}
