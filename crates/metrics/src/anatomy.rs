//! How the errors lie, where a source shows each wrong byte. None of it bears on the verdict.

use discgauge_disc::Lba;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// The bursts of 40 bytes or more in one BD block.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(default)]
#[non_exhaustive]
pub struct Bursts {
    /// How many there are.
    pub count: u32,
    /// Their lengths in bytes, added up.
    pub total_length: u32,
    /// The length of the longest.
    pub longest: u32,
    /// They are more than the format allows: more than 7, or more than 600 bytes in all.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub over_allowance: bool,
    /// If asked for: the first byte, the length and the wrong bytes of each.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub each: Vec<[u32; 3]>,
}

/// The bursts of all blocks.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(default)]
#[non_exhaustive]
pub struct BurstTotals {
    /// How many there are.
    pub count: u64,
    /// Their lengths in bytes, added up.
    pub total_length: u64,
    /// The length of the longest.
    pub longest: u32,
    /// The first block with a burst of that length.
    pub longest_lba: Option<Lba>,
    /// Blocks with a burst.
    pub blocks: u64,
    /// The most bursts in one block.
    pub most_in_a_block: u32,
    /// Blocks with more than 7 bursts, or more than 600 bytes of them.
    pub blocks_over_allowance: u64,
    /// The first of those.
    pub first_over_allowance_lba: Option<Lba>,
}

impl BurstTotals {
    pub(crate) fn add(&mut self, at: Lba, bursts: &Bursts) {
        self.count += u64::from(bursts.count);
        self.total_length += u64::from(bursts.total_length);
        if bursts.longest > self.longest {
            (self.longest, self.longest_lba) = (bursts.longest, Some(at));
        }
        self.blocks += u64::from(bursts.count > 0);
        self.most_in_a_block = self.most_in_a_block.max(bursts.count);
        if bursts.over_allowance {
            self.blocks_over_allowance += 1;
            self.first_over_allowance_lba.get_or_insert(at);
        }
    }
}

/// How many codewords had 0, 1, 2 … wrong bytes; index 33 also holds all that had more.
///
/// In an unreadable block a codeword is counted at the fewest wrong bytes that it can have.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(default)]
#[non_exhaustive]
pub struct Codewords {
    /// The rows of DVD blocks. PI corrects 5 bytes.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub pi: Vec<u64>,
    /// The columns of DVD blocks. PO corrects 8 bytes, or 16 that PI has marked.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub po: Vec<u64>,
    /// The codewords of BD blocks. LDC corrects 16 bytes, or 32 that the BIS has marked.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub ldc: Vec<u64>,
}

impl Codewords {
    pub(crate) fn add(&mut self, other: &Self) {
        for (sums, counts) in
            [(&mut self.pi, &other.pi), (&mut self.po, &other.po), (&mut self.ldc, &other.ldc)]
        {
            sums.resize(sums.len().max(counts.len()), 0);
            sums.iter_mut().zip(counts).for_each(|(sum, count)| *sum = sum.saturating_add(*count));
        }
    }
}
