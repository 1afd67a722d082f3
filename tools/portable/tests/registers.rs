// SPDX-License-Identifier: GPL-2.0

//! Register values, batches and bursts.

mod common;

use portable::{
    burst::{AddressWidth, BurstError, Bursts},
    register::{Batch, BatchError, Endian, Reg},
};
use proptest::{collection::vec, prelude::*};

fn messages(
    writes: &[(u16, u8)],
    width: AddressWidth,
    max_data: usize,
) -> Result<Vec<Vec<u8>>, BurstError> {
    let mut bursts = Bursts::new(writes.iter().copied(), width, max_data);
    let (mut buffer, mut all) = ([0; 64], Vec::new());
    while let Some(length) = bursts.next_message(&mut buffer)? {
        all.push(buffer[..length].to_vec());
    }
    Ok(all)
}

fn batch(writes: &[(u16, u32)]) -> Batch {
    let mut batch = Batch::EMPTY;
    for &(address, value) in writes {
        batch.put(Reg::byte(address), value).unwrap();
    }
    batch
}

fn bytes(batch: &Batch) -> Vec<(u16, u8)> {
    batch.bytes().collect()
}

#[test]
fn byte_order_and_range() {
    let bytes = |reg: Reg, value| {
        reg.with(value)
            .map(|write| write.bytes().collect::<Vec<_>>())
    };
    assert_eq!(
        bytes(Reg::be(8, 3), 0x010203),
        Some(vec![(8, 1), (9, 2), (10, 3)])
    );
    assert_eq!(
        bytes(Reg::le(8, 3), 0x010203),
        Some(vec![(8, 3), (9, 2), (10, 1)])
    );
    assert_eq!(bytes(Reg::be(8, 2), 0x10000), None);
}

#[test]
fn a_batch_keeps_the_newest_value_in_the_oldest_place() {
    let mut old = batch(&[(5, 1), (3, 1), (5, 2)]);
    assert_eq!(bytes(&old), [(5, 2), (3, 1)]);
    let new = batch(&[(3, 1), (5, 9), (7, 9)]);
    let (mut changes, mut known) = (new, old);
    changes.keep_changes(&mut known).unwrap();
    assert_eq!(bytes(&changes), [(5, 9), (7, 9)]);
    assert_eq!(bytes(&known), [(5, 9), (3, 1), (7, 9)]);
    old.forget(&batch(&[(5, 0)]));
    assert_eq!(bytes(&old), [(3, 1)]);
    old.merge(&new).unwrap();
    assert_eq!(bytes(&old), bytes(&new));
}

#[test]
fn batches_follow_each_other_past_empty_and_cleared_ones() {
    let (mut first, mut cleared) = (batch(&[(9, 1)]), batch(&[(1, 1), (2, 2)]));
    first.put(Reg::be(0xfffe, 3), 0x020304).unwrap();
    cleared.clear();
    let group = [&Batch::EMPTY, &first, &cleared, &batch(&[(9, 5)])];
    assert_eq!(
        Vec::from_iter(group.iter().flat_map(|batch| batch.bytes())),
        [(9, 1), (0xfffe, 2), (0xffff, 3), (9, 5)]
    );
    cleared.put(Reg::byte(2), 7).unwrap();
    assert_eq!(bytes(&cleared), [(2, 7)]);
}

#[test]
fn a_full_batch_still_takes_newer_values() {
    let writes: Vec<_> = (0..Batch::CAPACITY as u16)
        .map(|address| (address, 0))
        .collect();
    let mut full = batch(&writes);
    assert_eq!(full.put(Reg::byte(99), 0), Err(BatchError::Full));
    assert_eq!(full.put(Reg::byte(0), 256), Err(BatchError::Range));
    assert_eq!(full.put(Reg::byte(0), 1), Ok(()));
    assert_eq!(batch(&[(1, 1)]).keep_changes(&mut full), Ok(()));
    assert_eq!(
        batch(&[(99, 0), (1, 2)]).keep_changes(&mut full),
        Err(BatchError::Full)
    );
}

#[test]
fn a_run_does_not_wrap_and_a_repeat_is_no_run() {
    let wide = messages(&[(0xffff, 1), (0, 2), (0, 3)], AddressWidth::Bits16, 9);
    assert_eq!(
        wide,
        Ok(vec![vec![0xff, 0xff, 1], vec![0, 0, 2], vec![0, 0, 3]])
    );
    assert_eq!(
        messages(&[(0xfe, 1), (0xff, 2)], AddressWidth::Bits8, 9),
        Ok(vec![vec![0xfe, 1, 2]])
    );
    assert_eq!(
        messages(&[(0xff, 1), (0x100, 2)], AddressWidth::Bits8, 9),
        Err(BurstError::Address)
    );
    assert_eq!(
        messages(&[(1, 1)], AddressWidth::Bits16, 0),
        Err(BurstError::NoRoom)
    );
}

proptest! {
    #![proptest_config(common::seeded())]

    #[test]
    fn a_value_reads_back(value in any::<u32>(), len in 1..=4u8, big in any::<bool>()) {
        let reg = Reg::new(0x10, len, if big { Endian::Big } else { Endian::Little });
        let value = value >> (32 - 8 * len);
        let bytes: Vec<_> = reg.with(value).unwrap().bytes().map(|write| write.1).collect();
        prop_assert_eq!(reg.decode(&bytes), value);
    }

    #[test]
    fn bursts_make_the_same_writes_in_the_fewest_messages(
        runs in vec((0x3000..0x3020u16, vec(any::<u8>(), 1..9)), 0..12),
        max_data in 1..12usize,
    ) {
        let writes: Vec<_> = runs.iter().flat_map(|(first, run)| (*first..).zip(run.clone())).collect();
        let mut replayed: Vec<(u16, u8)> = Vec::new();
        let mut last_was_full = true;
        for message in messages(&writes, AddressWidth::Bits16, max_data).unwrap() {
            let (first, data) = (u16::from_be_bytes([message[0], message[1]]), &message[2..]);
            prop_assert!((1..=max_data).contains(&data.len()));
            prop_assert!(last_was_full || replayed.last().unwrap().0 + 1 != first);
            last_was_full = data.len() == max_data;
            replayed.extend((first..).zip(data.iter().copied()));
        }
        prop_assert_eq!(replayed, writes);
    }
}
