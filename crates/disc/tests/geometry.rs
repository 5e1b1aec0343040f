//! Expected addresses were worked out apart from this crate, from each format's pitch and
//! channel bit length; band rules are those of ECMA-396 7.5.3.

use discgauge_disc::Diameter::{Mm80, Mm120};
use discgauge_disc::*;

fn nominal(medium: Medium, diameter: Diameter, layers: usize) -> Geometry {
    Geometry::nominal(medium, diameter, layers).unwrap()
}

fn at(geometry: &Geometry, layer: usize, radii: [f64; 3]) -> [u32; 3] {
    radii.map(|mm| geometry.lba_at(layer, Radius(mm)).unwrap().0)
}

fn full(geometry: &Geometry) -> [Extent; 1] {
    [Extent::new(Lba(0), geometry.capacity())]
}

fn spared(layers: usize, density: BdDensity, capacity: u32) -> Geometry {
    let sizes = vec![density.layer_sectors(); layers];
    let spare = sizes.iter().sum::<u32>() - capacity;
    Geometry::bd(Medium::BdRe, Mm120, density, &sizes, spare)
}

const TABLE_1: [f64; 3] = [25.0, 40.0, 55.0];

#[test]
fn single_layers_have_the_known_addresses() {
    let cd = Geometry::cd(Medium::CdRom, 333_000, None);
    assert_eq!(at(&cd, 0, TABLE_1), [0, 119_650, 294_524]);
    assert_eq!(at(&nominal(Medium::Dvd, Mm120, 1), 0, TABLE_1), [40_337, 842_969, 2_016_046]);
    assert_eq!(
        at(&nominal(Medium::Dvd, Mm80, 1), 0, [25.0, 30.0, 35.0]),
        [40_337, 266_720, 534_264]
    );
    assert_eq!(at(&nominal(Medium::Bd, Mm120, 1), 0, TABLE_1), [214_759, 4_488_043, 10_733_612]);
}

#[test]
fn both_track_paths_have_the_known_addresses() {
    let dual = |path| Geometry::dvd(Medium::DvdRom, Mm120, &[2_086_912; 2], path);
    assert_eq!(at(&dual(TrackPath::Opposite), 1, TABLE_1), [4_137_171, 3_407_854, 2_341_929]);
    assert_eq!(at(&dual(TrackPath::Parallel), 1, TABLE_1), [2_123_564, 2_852_881, 3_918_806]);
}

#[test]
fn bd_layers_alternate() {
    let middle = |layers, layer| nominal(Medium::Bd, Mm120, layers).lba_at(layer, Radius(40.0));
    let found =
        [(2, 1), (3, 1), (3, 2), (4, 1), (4, 2), (4, 3)].map(|(n, l)| middle(n, l).unwrap().0);
    assert_eq!(found, [19_950_740, 26_601_133, 38_570_322, 25_511_343, 36_989_520, 56_761_775]);
}

#[test]
fn spare_areas_shift_addresses_outwards() {
    let single = spared(1, BdDensity::Gb25, 11_826_176);
    assert_eq!(single.radius(Lba(0)).unwrap().rounded(), Radius(24.615));
    assert_eq!(single.lba_at(0, Radius(40.0)), Some(Lba(4_488_043 - 131_072)));
    assert_eq!(spared(2, BdDensity::Gb25, 23_652_352).layers[1].extent.first_lba, Lba(11_826_176));
    assert_eq!(spared(2, BdDensity::Gb25, 24_307_712).layers[1].inner_offset, 0);
    assert_eq!(spared(3, BdDensity::Gb33, 47_305_728).capacity(), 47_305_728);
}

#[test]
fn dvd_ram_zones_give_the_real_capacity_and_radii() {
    let (large, small) = (nominal(Medium::DvdRam, Mm120, 1), nominal(Medium::DvdRam, Mm80, 1));
    assert_eq!((large.capacity(), small.capacity()), (2_295_072, 714_480));
    let radii =
        |g: &Geometry, lbas: [u32; 3]| lbas.map(|lba| g.radius(Lba(lba)).unwrap().rounded().0);
    assert_eq!(radii(&large, [23_684, 834_186, 2_022_674]), TABLE_1);
    assert_eq!(radii(&small, [31_364, 259_527, 529_678]), [25.0, 30.0, 35.0]);
    assert_eq!(large.psn(Lba(0)), Some(Psn(0x03_4200)));
    assert_eq!(large.psn(Lba(2_295_071)), Some(Psn(0x26_5F5F)));
    assert_eq!(large.lba_of(Psn(0x26_5F60), Lba(0)), Some(Lba(2_295_072)));
}

#[test]
fn physical_numbers_of_an_opposite_path_disc() {
    let disc = Geometry::dvd(Medium::DvdRom, Mm120, &[2_074_224, 2_074_222], TrackPath::Opposite);
    for (lba, psn) in
        [(0, 0x03_0000), (2_074_223, 0x22_A66F), (2_074_224, 0xDD_5990), (4_148_445, 0xFC_FFFD)]
    {
        assert_eq!(disc.psn(Lba(lba)), Some(Psn(psn)));
        assert_eq!(disc.lba_of(Psn(psn), Lba(0)), Some(Lba(lba)));
    }
}

#[test]
fn basic_bands_meet_the_standard_on_every_format() {
    let discs = [
        (nominal(Medium::CdR, Mm120, 1), 5900, TABLE_1),
        (Geometry::cd(Medium::CdRom, 333_000, None), 5900, TABLE_1),
        (nominal(Medium::DvdR, Mm120, 1), 2400 * 16, TABLE_1),
        (nominal(Medium::DvdPlusR, Mm120, 2), 2400 * 16, TABLE_1),
        (
            Geometry::dvd(Medium::DvdRom, Mm120, &[2_086_912; 2], TrackPath::Parallel),
            2400 * 16,
            TABLE_1,
        ),
        (nominal(Medium::DvdRw, Mm80, 1), 750 * 16, [25.0, 30.0, 35.0]),
        (nominal(Medium::DvdR, Mm80, 2), 750 * 16, [25.0, 30.0, 35.0]),
        (nominal(Medium::DvdRam, Mm120, 1), 2400 * 16, [24.4, 39.4, 54.9]),
        (nominal(Medium::DvdRam, Mm80, 1), 750 * 16, [24.2, 29.8, 34.6]),
        (nominal(Medium::BdR, Mm120, 1), 320_000, TABLE_1),
        (nominal(Medium::BdR, Mm120, 4), 320_000, TABLE_1),
        (spared(2, BdDensity::Gb25, 23_652_352), 320_000, TABLE_1),
        (spared(3, BdDensity::Gb33, 47_305_728), 320_000, TABLE_1),
    ];
    for (disc, minimum, radii) in discs {
        let plan = Plan::basic(&disc, &full(&disc), false).unwrap();
        let (block, edge) = (disc.kind().block_sectors(), disc.kind().edge_sectors());
        assert_eq!(plan.bands.len(), 3 * disc.layers.len(), "{disc:?}");
        assert!(plan.sectors() * 20 >= u64::from(disc.capacity()), "{disc:?}");
        for (nth, band) in plan.bands.iter().enumerate() {
            let inwards = disc.layers[band.layer].direction == Direction::Inwards;
            let radius = radii[if inwards { 2 - nth % 3 } else { nth % 3 }];
            assert!((band.inner_radius_mm.unwrap().0 - radius).abs() < 0.05, "{band:?}");
            assert!(band.extent.sectors - edge > minimum, "{band:?}");
            assert_eq!((band.extent.first_lba.0 % block, band.extent.sectors % block), (0, 0));
        }
    }
}

#[test]
fn a_band_shifts_inwards_only_to_fit() {
    let disc = nominal(Medium::DvdPlusR, Mm120, 1);
    let plan = Plan::basic(&disc, &[Extent::new(Lba(0), 2_020_000)], false).unwrap();
    assert_eq!(plan.bands[1].extent.first_lba, Lba(842_960));
    assert_eq!(plan.bands[2].extent.end(), Lba(2_020_000));
}

#[test]
fn a_half_recorded_disc_is_told_so() {
    let disc = nominal(Medium::DvdPlusR, Mm120, 1);
    assert_eq!(
        Plan::basic(&disc, &[Extent::new(Lba(0), 1_000_000)], false),
        Err(PlanError::NotRecorded { layer: 0, radius: Radius(55.0) })
    );
}

#[test]
fn a_turn_band_is_one_stretch_over_two_layers() {
    let disc = nominal(Medium::DvdPlusR, Mm120, 2);
    let plan = Plan::basic(&disc, &full(&disc), true).unwrap();
    assert_eq!((plan.bands.len(), plan.stretches().len()), (8, 7));
    assert_eq!(plan.bands[4].extent.first_lba, Lba(2_086_912));
}
