//! The window.

pub fn show(_: super::Run, _: crate::machine::monitor::Look, _: Option<super::Opener>) -> anyhow::Result<()> {
    Err(super::NoWindow("it is not written yet").into())
}
