pub const ROMS: &[()] = &[];
