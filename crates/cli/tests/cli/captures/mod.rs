//! `measure --from` and `pattern`.

mod caches;
mod limits;
mod maps;
mod real;
mod refusals;

use serde_json::{Value, json};

use crate::sandbox::{Run, Sandbox};

const DVD_BLOCK: usize = 37_856;
const DVD_MAP: usize = DVD_BLOCK / 8;
const BD_BLOCK: usize = 75_392;
const BD_MAP: usize = BD_BLOCK / 8;

fn bytes(sandbox: &Sandbox, name: &str) -> Vec<u8> {
    std::fs::read(sandbox.path(name)).unwrap()
}

/// Writes `planted.bin`, `planted.map` and `planted.ndjson`.
fn plant(sandbox: &Sandbox, pattern: &str) {
    let files = "-o planted.bin --map-out planted.map --expected planted.ndjson --force";
    sandbox.run(&format!("pattern {pattern} {files}")).exits(0);
}

/// The lines between header and summary, as they were written.
fn body(ndjson: &str) -> Vec<&str> {
    let lines: Vec<_> = ndjson.lines().collect();
    lines[1..lines.len() - 1].to_vec()
}

fn samples(run: &Run) -> Vec<Value> {
    run.records().into_iter().filter(|record| record["type"] == "sample").collect()
}

/// A summary without what tells one run or source from another.
fn figures(ndjson: &str) -> Value {
    let mut summary: Value = serde_json::from_str(ndjson.lines().last().unwrap()).unwrap();
    assert_eq!(summary["type"], "summary");
    for field in ["time", "device", "family", "assumptions"] {
        summary.as_object_mut().unwrap().remove(field).expect(field);
    }
    summary
}

/// DVD blocks as a cache with this stride holds them.
fn as_cache(blocks: &[u8], stride: usize) -> Vec<u8> {
    let columns = if stride == 2236 { 172 } else { 182 };
    let frame = |frame: &[u8]| {
        let mut bytes = frame.chunks(182).map(|row| &row[..columns]).collect::<Vec<_>>().concat();
        bytes.resize(stride, 0xA5);
        bytes
    };
    blocks.chunks(2366).flat_map(frame).collect()
}

/// LDC blocks as clusters. A BIS of zeros is a valid one.
fn as_clusters(blocks: &[u8]) -> Vec<u8> {
    blocks.chunks(152).flat_map(|row| row.chunks(38).collect::<Vec<_>>().join(&0)).collect()
}

#[test]
fn measuring_a_pattern_gives_the_planted_map_and_counters() {
    let sandbox = Sandbox::new();
    for (format, medium, damage) in [
        ("cd-frames", "cd", "--blocks 3 --rate 1e-3 --burst-length 200 --bursts 2"),
        ("efm", "cd", "--blocks 3 --rate 1e-3 --burst-length 90 --burst-gap 1"),
        ("dvd-blocks", "dvd", "--blocks 20 --rate 3e-3 --burst-length 1500"),
        ("dvd-blocks", "dvd-ram", "--blocks 40 --rate 1e-2"),
        ("bd-blocks", "bd", "--blocks 20 --rate 1e-2 --burst-length 300 --burst-gap 2 --bursts 3"),
    ] {
        plant(&sandbox, &format!("{format} --medium {medium} {damage}"));
        let options = format!("--from {format} --medium {medium} --map-out found.map --force");
        let found = sandbox.run(&format!("measure planted.bin {options} --json"));
        let expected = sandbox.read("planted.ndjson");
        assert!(found.summary()["errors_total"].as_u64() > Some(500), "{format}");
        assert_eq!(body(&found.stdout), body(&expected), "{format}");
        assert_eq!(figures(&found.stdout), figures(&expected), "{format}");
        assert!(bytes(&sandbox, "found.map") == bytes(&sandbox, "planted.map"), "{format}");
    }
}

#[test]
fn the_planted_map_marks_the_bytes_that_differ_from_a_clean_pattern() {
    let sandbox = Sandbox::new();
    for format in ["cd-frames", "dvd-blocks", "bd-blocks"] {
        plant(&sandbox, &format!("{format} --blocks 2 --seed 7"));
        let clean = bytes(&sandbox, "planted.bin");
        plant(&sandbox, &format!("{format} --blocks 2 --seed 7 --rate 1e-3 --burst-length 50"));
        let (spoilt, map) = (bytes(&sandbox, "planted.bin"), bytes(&sandbox, "planted.map"));
        assert_eq!(map.len() * 8, clean.len());
        assert!(
            (0..clean.len()).all(|i| (clean[i] != spoilt[i]) == (map[i / 8] >> (i % 8) & 1 == 1))
        );
        assert!(clean != spoilt);
    }
}

#[test]
fn a_written_map_gives_the_figures_of_its_capture() {
    let sandbox = Sandbox::new();
    for kind in ["dvd", "bd"] {
        plant(&sandbox, &format!("{kind}-blocks --blocks 12 --rate 1e-3 --burst-length 70"));
        let measure = |file, format| {
            sandbox.run(&format!("measure {file} --from {kind}-{format} --detail --json"))
        };
        let (capture, map) = (measure("planted.bin", "blocks"), measure("planted.map", "map"));
        assert_eq!(body(&capture.stdout), body(&map.stdout));
        assert_eq!(body(&map.stdout).len(), 12);
    }
}

#[test]
fn every_format_gives_one_answer_from_a_file_or_a_pipe_on_any_number_of_threads() {
    let sandbox = Sandbox::new();
    // Each is longer than the 4 MiB that are mapped at once.
    for (format, blocks) in [
        ("bd-map", 900),
        ("dvd-map", 1800),
        ("bd-blocks", 60),
        ("dvd-blocks", 120),
        ("cd-frames", 18),
        ("efm", 5),
    ] {
        let damage = "--rate 2e-4 --burst-length 45";
        sandbox.run(&format!("pattern {format} -o {format} --blocks {blocks} {damage}")).exits(0);
    }
    sandbox.write("bd-clusters", as_clusters(&bytes(&sandbox, "bd-blocks")));
    for stride in [2384, 2816, 2236] {
        sandbox.write(
            &format!("dvd-cache-{stride}"),
            as_cache(&bytes(&sandbox, "dvd-blocks"), stride),
        );
    }
    for format in <discgauge::Format as strum::VariantNames>::VARIANTS {
        assert!(bytes(&sandbox, format).len() > 4 << 20, "{format}");
        let map = if format.ends_with("map") { "" } else { "--map-out found.map --force" };
        let answer = |input: &str, threads| {
            sandbox.write("found.map", "");
            let run =
                sandbox.shell(&format!("{input} --from {format} --threads {threads} {map} --json"));
            (
                run.code,
                body(&run.stdout).join("\n"),
                figures(&run.stdout),
                bytes(&sandbox, "found.map"),
            )
        };
        let (file, pipe) =
            (format!("discgauge measure {format}"), format!("cat {format} | discgauge measure -"));
        let first = answer(&file, 1);
        assert!(
            first.2["errors_total"].as_u64() > Some(0) && first.2["complete"] == true,
            "{format}"
        );
        for (input, threads) in [(&file, 3), (&pipe, 1), (&pipe, 7)] {
            assert!(answer(input, threads) == first, "{input} on {threads} threads");
        }
    }
}

#[test]
fn the_bis_of_a_cluster_is_counted_apart() {
    let sandbox = Sandbox::new();
    plant(&sandbox, "bd-blocks --blocks 2 --rate 1e-3");
    let mut clusters = as_clusters(&bytes(&sandbox, "planted.bin"));
    for at in [38, 77, 155 * 9 + 116] {
        clusters[at] ^= 0x40;
    }
    sandbox.write("clusters", clusters);
    let summary =
        sandbox.run("measure clusters --from bd-clusters --map-out found.map --json").summary();
    assert_eq!(summary["counter_totals"], json!({ "bis": 3, "bis_failed": 0 }));
    assert_eq!(summary["errors_total"], figures(&sandbox.read("planted.ndjson"))["errors_total"]);
    assert!(bytes(&sandbox, "found.map") == bytes(&sandbox, "planted.map"));
}

#[test]
fn a_lost_block_fails_the_disc_and_never_gives_a_clean_map() {
    let sandbox = Sandbox::new();
    for (kind, size, sectors) in [("dvd", DVD_BLOCK, 16), ("bd", BD_BLOCK, 32)] {
        plant(&sandbox, &format!("{kind}-blocks --blocks 9 --rate 1e-4"));
        let (sound, mut map) = (bytes(&sandbox, "planted.bin"), bytes(&sandbox, "planted.map"));
        // The first block is lost before the file has shown what it is.
        for lost in [0, 4] {
            map[lost * size / 8..][..size / 8].fill(0xFF);
        }
        let wrecks: [fn(&mut [u8]); 3] = [
            |block| block.fill(0),
            |block| fastrand::Rng::with_seed(1).fill(block),
            |block| block[..20_000].iter_mut().for_each(|byte| *byte ^= 0x5A),
        ];
        for wreck in wrecks {
            let mut capture = sound.clone();
            capture.chunks_mut(size).step_by(4).take(2).for_each(wreck);
            sandbox.write("capture", capture);
            let options = format!("--from {kind}-blocks --map-out found.map --force --json");
            let run = sandbox.run(&format!("measure capture {options}")).exits(1);
            assert_eq!(run.summary()["reasons"][0], "unreadable");
            let lost: Vec<_> =
                samples(&run).into_iter().filter(|sample| sample["unreadable"] == true).collect();
            assert_eq!(
                Value::from_iter(lost.iter().map(|sample| sample["first_lba"].clone())),
                json!([0, 4 * sectors])
            );
            for sample in lost {
                let upper = sample.get("errors_upper").unwrap_or(&sample["errors"]);
                assert_eq!(*upper, if kind == "dvd" { 208 } else { BD_BLOCK });
            }
            assert!(bytes(&sandbox, "found.map") == map);
            sandbox
                .run(&format!("measure found.map --from {kind}-map"))
                .exits(1)
                .says("could not be read");
        }
    }
}

#[test]
fn a_cd_that_turns_into_noise_fails() {
    let sandbox = Sandbox::new();
    plant(&sandbox, "efm --blocks 1");
    let mut rng = fastrand::Rng::with_seed(2);
    let noise = (0..100_000).map(|_| rng.u8(3..=11));
    sandbox
        .write("capture", Vec::from_iter(bytes(&sandbox, "planted.bin").into_iter().chain(noise)));
    sandbox
        .run("measure capture --from efm")
        .exits(1)
        .says("could not be read")
        .says("missing syncs");
}

#[test]
fn blocks_out_of_order_are_named() {
    let sandbox = Sandbox::new();
    plant(&sandbox, "dvd-blocks --blocks 10 --rate 1e-4");
    let mut capture = bytes(&sandbox, "planted.bin");
    capture.drain(3 * DVD_BLOCK..4 * DVD_BLOCK);
    sandbox.write("capture", capture);
    sandbox.run("measure capture --from dvd-blocks").says("sector numbers: 1, the first at LBA 48");
}
