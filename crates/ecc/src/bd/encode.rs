//! From user data to a recorded block or cluster.

use super::{
    BIS, BIS_CODEWORDS, BIS_DATA_BYTES, BLOCK_BYTES, CLUSTER_BYTES, DATA_BYTES, LDC, LDC_DATA_BYTES,
};
use super::{
    SECTORS, SEGMENT_BYTES, ldc_index, picket_index, picket_offset, sector, segment_offset,
};
use crate::frame::{self, USER_BYTES};
use crate::interleaved::Divider;

/// Makes valid LDC blocks and clusters.
#[derive(Clone, Debug)]
pub struct Encoder {
    /// LDC and BIS have the same generator.
    divider: Divider,
}

impl Default for Encoder {
    fn default() -> Self {
        Self::new()
    }
}

impl Encoder {
    /// An encoder, which serves for any number of blocks.
    pub fn new() -> Self {
        Self { divider: Divider::new(LDC) }
    }

    /// The LDC block, in recorded order, of the cluster at a physical sector number.
    pub fn encode(&self, psn: u32, data: &[u8; DATA_BYTES]) -> Vec<u8> {
        let key = sector::key(psn);
        let mut frames = vec![[0; sector::FRAME_BYTES]; SECTORS];
        for (frame, data) in frames.iter_mut().zip(data.chunks_exact(USER_BYTES)) {
            frame[..USER_BYTES].copy_from_slice(data);
            frame::seal(frame);
            frame::xor(frame, &key);
        }
        let (mut block, mut word) = (vec![0; BLOCK_BYTES], [0; LDC.length()]);
        for (codeword, data) in frames.as_flattened().chunks_exact(LDC_DATA_BYTES).enumerate() {
            word[..LDC_DATA_BYTES].copy_from_slice(data);
            self.divider.encode(&mut word);
            word.iter()
                .enumerate()
                .for_each(|(symbol, &byte)| block[ldc_index(codeword, symbol)] = byte);
        }
        block
    }

    /// The whole cluster. `bis` is taken as it is: the data of one BIS codeword after another.
    pub fn encode_cluster(
        &self,
        psn: u32,
        data: &[u8; DATA_BYTES],
        bis: &[u8; BIS_DATA_BYTES],
    ) -> Vec<u8> {
        let mut cluster = vec![0; CLUSTER_BYTES];
        for (segment, bytes) in self.encode(psn, data).chunks_exact(SEGMENT_BYTES).enumerate() {
            cluster[segment_offset(segment)..][..SEGMENT_BYTES].copy_from_slice(bytes);
        }
        let mut word = [0; BIS.length()];
        for (codeword, data) in bis.chunks_exact(BIS_DATA_BYTES / BIS_CODEWORDS).enumerate() {
            word[..data.len()].copy_from_slice(data);
            self.divider.encode(&mut word);
            for (symbol, &byte) in word.iter().enumerate() {
                cluster[picket_offset(picket_index(codeword, symbol))] = byte;
            }
        }
        cluster
    }
}
