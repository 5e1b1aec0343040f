//! Replies of real drives, which are not ours to ship. Without them these tests are skipped.

use discgauge_scsi::mmc::*;

fn reply(name: &str) -> Option<Vec<u8>> {
    let path = format!("{}/../../../shared/data/mmc/{name}", env!("CARGO_MANIFEST_DIR"));
    let bytes = std::fs::read(&path).inspect_err(|_| eprintln!("skipped: no {path}")).ok()?;
    if !name.ends_with(".hex") {
        return Some(bytes);
    }
    hex::decode(bytes.into_iter().filter(u8::is_ascii_hexdigit).collect::<Vec<_>>()).ok()
}

#[test]
fn an_lg_bu40n_describes_itself() {
    let Some(inquiry) = reply("bu40n-inquiry.bin") else { return };
    let inquiry = Inquiry::parse(&inquiry).unwrap();
    assert!(inquiry.is_optical());
    assert_eq!(
        [inquiry.vendor, inquiry.product, inquiry.firmware],
        ["HL-DT-ST", "BD-RE BU40N", "1.03"]
    );

    let profiles = parse_profile_list(&reply("bu40n-profile-list.bin").unwrap()).unwrap();
    assert_eq!(profiles.len(), 18);
    assert_eq!(
        profiles.iter().filter(|(_, current)| *current).collect::<Vec<_>>(),
        [&(Profile(0x40), true)]
    );

    let page = Capabilities::parse(&reply("bu40n-mode-2a.bin").unwrap()).unwrap();
    assert_eq!((page.abilities, page.max_read_rate), (Abilities::C2_POINTERS, 26_976));
}

#[test]
fn a_triple_layer_bd_describes_itself() {
    let Some(capacity) = reply("bd100-capacity.bin") else { return };
    assert_eq!(parse_capacity(&capacity), Ok(41_288_704));

    let toc = Toc::parse(&reply("bd100-toc.bin").unwrap()).unwrap();
    assert_eq!(toc, Toc { tracks: vec![TocEntry { start: 0, data: true }], lead_out: 41_288_704 });

    let disc = DiscInformation::parse(&reply("bd100-disc-information.bin").unwrap()).unwrap();
    assert_eq!(
        disc,
        DiscInformation { blank: false, closed: true, sessions: 1, first_track: 1, last_track: 1 }
    );

    let structure =
        BdInformation::parse(&reply("bd100-disc-structure-00.bin").unwrap()[4..]).unwrap();
    assert_eq!(structure.disc_type, BdType::UltraHd);
    assert_eq!(structure.layer_sectors, [16_292_320, 16_292_320, 8_704_064].map(Some));
}

#[test]
fn recordable_bds_describe_themselves() {
    let Some(sony) = reply("sony-bdr-ql-di-unit0.hex") else { return };
    let sony = BdInformation::parse(&sony).unwrap();
    assert_eq!((sony.disc_type, sony.maker.as_deref()), (BdType::Recordable, Some("SONY-NQ1")));
    assert_eq!(sony.layer_sectors, [Some(15_625_216), None, None, None]);

    let verbatim = BdInformation::parse(&reply("verbatim-bdr-sl-di-first32.hex").unwrap()).unwrap();
    assert_eq!((verbatim.disc_type, verbatim.maker), (BdType::Recordable, None));
    assert_eq!(verbatim.layer_sectors, [Some(12_219_392)]);
}
