//! The drives that can be imitated, and what each can do.

use discgauge_disc::Kind;
use strum::{Display, EnumString, VariantArray};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Display, EnumString, VariantArray)]
#[strum(serialize_all = "kebab-case")]
pub(crate) enum Family {
    Liteon,
    LiteonOld,
    LgVariant,
    LgTestMode,
    Tsst,
    Nec,
    Pioneer,
    Benq,
    BenqRom,
    Asus,
    Plextor,
    None,
}

impl Family {
    /// Vendor, product and firmware, unless the spec names others.
    pub fn identity(self, kind: Kind, locked: bool) -> [&'static str; 3] {
        match self {
            Self::Liteon => ["ATAPI", "iHBS112   2", "EMU1"],
            Self::LiteonOld => ["PLEXTOR", "PX-891SAF PLUS", "EMU1"],
            Self::LgVariant => ["HL-DT-ST", "BD-RE  WH16NS58", "1.V5"],
            Self::LgTestMode => ["HL-DT-ST", "BD-RE BU40N", "1.00"],
            Self::Tsst => ["TSSTcorp", "CDDVDRW SH-S202N", "EMU1"],
            Self::Nec => ["_NEC", "DVD_RW ND-3520A", "EMU1"],
            Self::Pioneer if kind == Kind::Bd => ["PIONEER", "BD-RW   BDR-209M", "EMU1"],
            Self::Pioneer => ["PIONEER", "DVD-RW  DVR-112", "EMU1"],
            Self::Benq => ["BENQ", "DVD DD DW1640", "EMU1"],
            Self::BenqRom => ["PLEXTOR", "DVD-ROM PX-130A", "EMU1"],
            Self::Asus => ["ASUS", "DRW-2014L1", "EMU1"],
            Self::Plextor if locked => ["PLEXTOR", "DVDR   PX-760A", "EMU1"],
            Self::Plextor => ["PLEXTOR", "DVDR   PX-716A", "EMU1"],
            Self::None => ["GENERIC", "OPTICAL DRIVE", "EMU1"],
        }
    }

    /// Whether the family's commands count errors on this kind of disc.
    pub fn measures(self, kind: Kind) -> bool {
        match self {
            Self::Liteon | Self::LgVariant | Self::LgTestMode => true,
            Self::LiteonOld => kind == Kind::Cd,
            Self::Nec => kind != Kind::DvdRam,
            Self::Benq => kind != Kind::Bd,
            Self::None => false,
            _ => matches!(kind, Kind::Cd | Kind::Dvd),
        }
    }

    /// Whether the drive moves the head and says where it is, so that a host can see it stray.
    pub fn reports_addresses(self, kind: Kind) -> bool {
        match self {
            Self::LiteonOld | Self::Pioneer | Self::BenqRom | Self::Plextor => false,
            Self::Asus => kind == Kind::Cd,
            _ => self.measures(kind),
        }
    }

    /// The reading speeds, slowest first. A drive starts at its fastest.
    pub fn speeds(self, kind: Kind) -> &'static [u32] {
        match (self, kind) {
            (Self::Plextor, Kind::Cd) => &[4, 8, 24, 32, 40],
            (Self::Plextor, Kind::Dvd) => &[2, 5, 8, 12],
            (_, Kind::Cd) => &[1, 2, 4, 8, 16, 24, 32, 40, 48],
            (_, Kind::Dvd) => &[1, 2, 4, 6, 8, 12, 16],
            (_, Kind::DvdRam) => &[2, 3, 4, 5],
            (_, Kind::Bd) => &[1, 2, 4, 6, 8],
        }
    }
}
