//! basic_pc
