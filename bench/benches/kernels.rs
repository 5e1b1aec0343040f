//! Each kernel on each back end that this processor has, with its input in the cache.

use std::hint::black_box;

use criterion::{Criterion, Throughput};
use discgauge_bench::{efm, recording, usual_maps, worst_bd_maps};
use discgauge_ecc::cd::{Circ, Demodulator, Frame};
use discgauge_ecc::map::{self, plain};
use discgauge_ecc::pattern::Target;
use discgauge_ecc::{Backend, bd, dvd};

const BLOCKS: usize = 64;

/// Times `work` on each block of `input`.
fn bench<const N: usize, T>(
    c: &mut Criterion,
    group: &str,
    name: &str,
    input: &[u8],
    mut work: impl FnMut(&[u8; N]) -> T,
) {
    c.benchmark_group(group)
        .throughput(Throughput::BytesDecimal(input.len() as u64))
        .bench_function(name, |b| {
            b.iter(|| {
                input.as_chunks().0.iter().for_each(|block| drop(black_box(work(black_box(block)))))
            });
        });
}

fn maps(c: &mut Criterion) {
    for (kind, maps) in
        [("usual", usual_maps(Target::Bd, BLOCKS))].into_iter().chain(worst_bd_maps(BLOCKS))
    {
        let group = format!("bd-map, {kind}");
        bench(c, &group, "plain", &maps, plain::count_bd);
        for backend in Backend::available() {
            bench(c, &group, &backend.to_string(), &maps, |map| map::count_bd(backend, map));
        }
    }
    let maps = usual_maps(Target::Dvd, BLOCKS);
    bench(c, "dvd-map", "plain", &maps, plain::count_dvd);
    for backend in Backend::available() {
        bench(c, "dvd-map", &backend.to_string(), &maps, |map| map::count_dvd(backend, map));
    }
}

fn blocks(c: &mut Criterion) {
    for rate in [1e-4, 1e-3, 2e-2] {
        let (bd_blocks, dvd_blocks) =
            (recording(Target::Bd, rate, BLOCKS), recording(Target::Dvd, rate, BLOCKS));
        for backend in Backend::available() {
            let (name, mut decoder) =
                (backend.to_string(), bd::Decoder::new(backend, bd::Layout::Ldc));
            let decode = |block: &[u8; bd::BLOCK_BYTES]| decoder.decode(block);
            bench(c, &format!("bd-blocks, {rate:e}"), &name, &bd_blocks, decode);
            let mut decoder = dvd::Decoder::new(backend, dvd::Layout::Recorded);
            let decode = |block: &[u8; dvd::BLOCK_BYTES]| decoder.decode(block);
            bench(c, &format!("dvd-blocks, {rate:e}"), &name, &dvd_blocks, decode);
        }
    }
}

fn cd(c: &mut Criterion) {
    let (mut demodulator, mut circ) = (Demodulator::new(), Circ::new());
    let demodulate = |runs: &[u8; 1 << 16]| demodulator.push(runs, |frame| _ = black_box(frame));
    bench(c, "cd", "demodulate", &efm(1e-3, 2), demodulate);
    bench(c, "cd", "circ", &recording(Target::Cd, 1e-3, 2), |&bytes| {
        circ.push(&Frame::from(bytes))
    });
}

fn main() {
    let mut criterion = Criterion::default().configure_from_args();
    maps(&mut criterion);
    blocks(&mut criterion);
    cd(&mut criterion);
    criterion.final_summary();
}
