//! Atari BASIC's two tables of tokens, in the order of their numbers.

use crate::firmware::atari::Decimal;

/// Declares an enum with a table of all its values in order, and a method that gives each one's `$info`.
macro_rules! table {
    ($(#[$doc:meta])* $name:ident, $method:ident -> $info:ty { $($variant:ident $value:expr,)* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        pub enum $name { $($variant,)* }

        impl $name {
            pub const ALL: &[Self] = &[$(Self::$variant,)*];

            pub fn $method(self) -> $info {
                match self { $(Self::$variant => $value,)* }
            }
        }
    };
}

/// What follows a keyword.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Syntax {
    /// The rest of the line as it stands.
    Raw,
    /// `n` is a number, `s` a string and `v` a numeric variable; `#` and `,` stand for themselves. The statement may
    /// end at a `?`.
    Pattern(&'static str),
    /// A grammar of its own.
    Special,
}

use Syntax::{Pattern, Raw, Special};

table! {
    /// A statement. An abbreviation means the first that it fits.
    Keyword, grammar -> (&'static str, Syntax) {
        Rem ("REM", Raw),
        Data ("DATA", Raw),
        Input ("INPUT", Special),
        Color ("COLOR", Pattern("n")),
        List ("LIST", Special),
        Enter ("ENTER", Pattern("s")),
        Let ("LET", Special),
        If ("IF", Special),
        For ("FOR", Special),
        Next ("NEXT", Pattern("v")),
        Goto ("GOTO", Pattern("n")),
        GoTo ("GO TO", Pattern("n")),
        Gosub ("GOSUB", Pattern("n")),
        Trap ("TRAP", Pattern("n")),
        Bye ("BYE", Pattern("")),
        Cont ("CONT", Pattern("")),
        Com ("COM", Special),
        Close ("CLOSE", Pattern("#n")),
        Clr ("CLR", Pattern("")),
        Deg ("DEG", Pattern("")),
        Dim ("DIM", Special),
        End ("END", Pattern("")),
        New ("NEW", Pattern("")),
        Open ("OPEN", Pattern("#n,n,n,s")),
        Load ("LOAD", Pattern("s")),
        Save ("SAVE", Pattern("s")),
        Status ("STATUS", Pattern("#n,v")),
        Note ("NOTE", Pattern("#n,v,v")),
        Point ("POINT", Pattern("#n,n,n")),
        Xio ("XIO", Pattern("n,#n,n,n,s")),
        On ("ON", Special),
        Poke ("POKE", Pattern("n,n")),
        Print ("PRINT", Special),
        Rad ("RAD", Pattern("")),
        Read ("READ", Special),
        Restore ("RESTORE", Pattern("?n")),
        Return ("RETURN", Pattern("")),
        Run ("RUN", Pattern("?s")),
        Stop ("STOP", Pattern("")),
        Pop ("POP", Pattern("")),
        Question ("?", Special),
        Get ("GET", Pattern("#n,v")),
        Put ("PUT", Pattern("#n,n")),
        Graphics ("GRAPHICS", Pattern("n")),
        Plot ("PLOT", Pattern("n,n")),
        Position ("POSITION", Pattern("n,n")),
        Dos ("DOS", Pattern("")),
        Drawto ("DRAWTO", Pattern("n,n")),
        Setcolor ("SETCOLOR", Pattern("n,n,n")),
        Locate ("LOCATE", Pattern("n,n,v")),
        Sound ("SOUND", Pattern("n,n,n,n")),
        Lprint ("LPRINT", Special),
        Csave ("CSAVE", Pattern("")),
        Cload ("CLOAD", Pattern("")),
        Assign ("", Special),
        Error ("ERROR- ", Raw),
    }
}

impl Keyword {
    pub fn name(self) -> &'static str {
        self.grammar().0
    }
}

table! {
    /// Punctuation, an operator or a function.
    Symbol, name -> &'static str {
        Comma ",",
        Dollar "$",
        Colon ":",
        Semicolon ";",
        EndOfLine "",
        Goto "GOTO",
        Gosub "GOSUB",
        To "TO",
        Step "STEP",
        Then "THEN",
        Hash "#",
        AtMost "<=",
        Unequal "<>",
        AtLeast ">=",
        Less "<",
        Greater ">",
        Equal "=",
        Power "^",
        Times "*",
        Plus "+",
        Minus "-",
        Over "/",
        Not "NOT",
        Or "OR",
        And "AND",
        Open "(",
        Close ")",
        Assign "=",
        TextAssign "=",
        TextAtMost "<=",
        TextUnequal "<>",
        TextAtLeast ">=",
        TextLess "<",
        TextGreater ">",
        TextEqual "=",
        Positive "+",
        Negative "-",
        SubstringOpen "(",
        // An array's name ends in its bracket.
        ArrayOpen "",
        ArrayDimOpen "",
        FunctionOpen "(",
        TextDimOpen "(",
        SubscriptComma ",",
        Str "STR$",
        Chr "CHR$",
        Usr "USR",
        Asc "ASC",
        Val "VAL",
        Len "LEN",
        Adr "ADR",
        Atn "ATN",
        Cos "COS",
        Peek "PEEK",
        Sin "SIN",
        Rnd "RND",
        Fre "FRE",
        Exp "EXP",
        Log "LOG",
        Clog "CLOG",
        Sqr "SQR",
        Sgn "SGN",
        Abs "ABS",
        Int "INT",
        Paddle "PADDLE",
        Stick "STICK",
        Ptrig "PTRIG",
        Strig "STRIG",
    }
}

impl Symbol {
    /// The number of the first.
    pub const BASE: u8 = 0x12;

    /// The table from `first` to `last`.
    pub fn range(first: Self, last: Self) -> &'static [Self] {
        &Self::ALL[first as usize..=last as usize]
    }

    pub fn takes_text(self) -> bool {
        (Self::Asc..=Self::Adr).contains(&self)
    }
}

/// A piece of a statement's body.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Token {
    /// By its place in the table of names.
    Variable(u8),
    Number(Decimal),
    Text(Vec<u8>),
    Symbol(Symbol),
    /// The whole body of a statement with [`Syntax::Raw`].
    Raw(Vec<u8>),
}

impl Token {
    /// What it takes in memory.
    pub fn bytes(&self) -> usize {
        match self {
            Self::Variable(_) | Self::Symbol(_) => 1,
            Self::Number(_) => 1 + Decimal::BYTES,
            Self::Text(text) => 2 + text.len(),
            Self::Raw(text) => text.len() + 1,
        }
    }
}
