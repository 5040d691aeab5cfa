//! The PC's BIOS and Microsoft BASIC's run-time routines.
