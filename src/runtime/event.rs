//! Input, as programs receive it.

/// Something the user did.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Event {
    /// A key went down, or repeats.
    Key(Key, Modifiers),
    /// A key came up. `--keys` releases each key straight after pressing it.
    KeyUp(Key),
    /// Shift or Ctrl went down or came up.
    Modifiers(Modifiers),
    /// The pointer moved.
    Pointer(Position),
    /// A mouse button went down.
    Press(Button, Position),
    /// A mouse button came up.
    Release(Button, Position),
    /// The wheel turned by so many notches, positive away from the user.
    Wheel(f64, Position),
    /// No more events will come: `--keys` has run out. Never sent in a window.
    InputEnded,
}

/// A key, by what it means on the user's layout.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Key {
    /// A key that types this character, Shift applied. The space bar is `Char(' ')`.
    Char(char),
    /// F1 to F12.
    Function(u8),
    Enter,
    Escape,
    Backspace,
    Tab,
    Insert,
    Delete,
    Home,
    End,
    PageUp,
    PageDown,
    Up,
    Down,
    Left,
    Right,
}

impl Key {
    /// The key with a letter in capitals, for programs that take either case.
    pub fn folded(self) -> Self {
        match self {
            Self::Char(typed) => Self::Char(typed.to_ascii_uppercase()),
            named => named,
        }
    }
}

/// The modifier keys that programs see. Alt belongs to the window.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Modifiers {
    pub shift: bool,
    pub ctrl: bool,
}

/// A mouse button.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Button {
    Left,
    Right,
}

/// A place in the machine's pixels: pixel (0, 0) covers 0..1 each way. It may lie off the screen.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Position {
    pub x: f64,
    pub y: f64,
}
