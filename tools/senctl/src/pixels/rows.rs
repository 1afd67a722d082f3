// SPDX-License-Identifier: GPL-2.0

//! Unpacking a row of a frame. The loops have fixed steps, so that the compiler vectorises them.

/// How raw samples are stored, with their number of bits.
#[derive(Clone, Copy, PartialEq)]
pub enum Samples {
    Bytes,
    Words(u8),
    /// As on CSI-2: the upper 8 bits of each sample of a group, and then all their lower ones.
    Packed(u8),
}

/// Unpacks groups of `COUNT` samples in `BYTES` bytes.
fn groups<const COUNT: usize, const BYTES: usize>(row: &[u8], out: &mut [u16]) {
    let low = 8 * (BYTES - COUNT) / COUNT;
    let sample = |group: &[u8], index: usize| {
        let lows = group[COUNT..BYTES].iter().rev();
        let lows = lows.fold(0, |lows, &byte| (lows << 8) | u32::from(byte));
        u16::from_be_bytes([group[index], ((lows >> (low * index)) << (8 - low)) as u8])
    };
    let whole = out.len() / COUNT;
    let mut outs = out.chunks_exact_mut(COUNT);
    for (out, group) in outs.by_ref().zip(row.chunks_exact(BYTES)) {
        out.copy_from_slice(&std::array::from_fn::<_, COUNT, _>(|index| {
            sample(group, index)
        }));
    }
    for (index, out) in outs.into_remainder().iter_mut().enumerate() {
        *out = sample(&row[whole * BYTES..], index);
    }
}

impl Samples {
    /// Returns how many samples make a group, and its bytes.
    pub fn group(self) -> (usize, usize) {
        match self {
            Self::Bytes => (1, 1),
            Self::Words(_) => (1, 2),
            Self::Packed(10) => (4, 5),
            Self::Packed(14) => (4, 7),
            Self::Packed(_) => (2, 3),
        }
    }

    /// Fills `out` from the start of `row`, on the scale of 16 bits.
    pub fn unpack(self, row: &[u8], out: &mut [u16]) {
        match self {
            Self::Bytes => {
                (out.iter_mut().zip(row)).for_each(|(out, &byte)| *out = u16::from(byte) << 8)
            }
            Self::Words(bits) => {
                for (out, word) in out.iter_mut().zip(row.chunks_exact(2)) {
                    // A code with too many bits must not pass for a darker one.
                    let code = u16::from_le_bytes([word[0], word[1]]);
                    *out = if code > u16::MAX >> (16 - bits) {
                        u16::MAX
                    } else {
                        code << (16 - bits)
                    };
                }
            }
            Self::Packed(10) => groups::<4, 5>(row, out),
            Self::Packed(14) => groups::<4, 7>(row, out),
            Self::Packed(_) => groups::<2, 3>(row, out),
        }
    }

    /// Reads sample `x` of `row` alone.
    pub fn read(self, row: &[u8], x: usize) -> u16 {
        let ((count, bytes), mut group) = (self.group(), [0; 4]);
        self.unpack(&row[x / count * bytes..], &mut group[..count]);
        group[x % count]
    }
}

/// One component of a frame: the byte at `place` in every `step` bytes of a row.
#[derive(Clone, Copy)]
pub struct Plane<'a> {
    pub(super) data: &'a [u8],
    pub(super) stride: usize,
    pub(super) step: usize,
    pub(super) place: usize,
    /// How many rows of the frame have one row of it.
    pub(super) shared_rows: usize,
}

fn gather<const STEP: usize>(row: &[u8], place: usize, out: &mut [u8]) {
    for (out, bytes) in out.iter_mut().zip(row.chunks_exact(STEP)) {
        *out = bytes[place % STEP];
    }
}

impl Plane<'_> {
    /// Fills `out` from the start of the frame's row `y`.
    pub fn read(&self, y: usize, out: &mut [u8]) {
        let gather = match self.step {
            1 => gather::<1>,
            2 => gather::<2>,
            3 => gather::<3>,
            4 => gather::<4>,
            _ => gather::<8>,
        };
        gather(
            &self.data[y / self.shared_rows * self.stride..],
            self.place,
            out,
        );
    }
}
