//! The reserved words of each variant.

use std::collections::HashSet;
use std::sync::LazyLock;

use crate::basic::microsoft::Variant;

/// GW-BASIC's tokens, as runs of consecutive codes; `.` is a code that is not used. FD, FE and FF begin codes of two bytes.
const TOKENS: [(u16, &str); 4] = [
    (
        0x81,
        "END FOR NEXT DATA INPUT DIM READ LET GOTO RUN IF RESTORE GOSUB RETURN REM STOP PRINT CLEAR LIST NEW ON WAIT DEF \
         POKE CONT . . OUT LPRINT LLIST . WIDTH ELSE TRON TROFF SWAP ERASE EDIT ERROR RESUME DELETE AUTO RENUM DEFSTR \
         DEFINT DEFSNG DEFDBL LINE WHILE WEND CALL . . . WRITE OPTION RANDOMIZE OPEN CLOSE LOAD MERGE SAVE COLOR CLS \
         MOTOR BSAVE BLOAD SOUND BEEP PSET PRESET SCREEN KEY LOCATE . TO THEN TAB( STEP USR FN SPC( NOT ERL ERR STRING$ \
         USING INSTR ' VARPTR CSRLIN POINT OFF INKEY$ . . . . . . . > = < + - * / ^ AND OR XOR EQV IMP MOD \\",
    ),
    (0xFD81, "CVI CVS CVD MKI$ MKS$ MKD$ . . . . EXTERR"),
    (
        0xFE81,
        "FILES FIELD SYSTEM NAME LSET RSET KILL PUT GET RESET COMMON CHAIN DATE$ TIME$ PAINT COM CIRCLE DRAW PLAY TIMER \
         ERDEV IOCTL CHDIR MKDIR RMDIR SHELL ENVIRON VIEW WINDOW PMAP PALETTE LCOPY CALLS . . . PCOPY . LOCK UNLOCK",
    ),
    (
        0xFF81,
        "LEFT$ RIGHT$ MID$ SGN INT ABS SQR RND SIN LOG EXP COS TAN ATN FRE INP POS LEN STR$ VAL ASC CHR$ PEEK SPACE$ \
         OCT$ HEX$ LPOS CINT CSNG CDBL FIX PEN STICK STRIG EOF LOC LOF",
    ),
];

/// Words that GW-BASIC makes from a token and a character.
const COMPOUNDS: &str = "TAB SPC INPUT$ VARPTR$ ENVIRON$ ERDEV$ IOCTL$";

/// GW-BASIC's words that QuickBASIC dropped, and those that it added.
const DROPPED: &str = "AUTO CONT DELETE EDIT EXTERR FN LCOPY LLIST LOAD MERGE MOTOR NEW RENUM SAVE USR";
pub const ADDED: &str = "CASE CLNG COMMAND$ CONST CVDMBF CVL CVSMBF DECLARE DEFLNG DO ELSEIF ENDIF EXIT FILEATTR FREEFILE \
    FUNCTION IS LBOUND LCASE$ LOOP LTRIM$ MKDMBF$ MKL$ MKSMBF$ REDIM RTRIM$ SADD SEEK SELECT SETMEM SHARED SLEEP STATIC \
    SUB TYPE UBOUND UCASE$ UNTIL VARSEG";

const MODEL_100: &str = "ABS AND ASC ATN BEEP CALL CDBL CHR$ CINT CLEAR CLOAD CLOSE CLS COM CONT COS CSAVE CSNG CSRLIN \
    DATA DATE$ DAY$ DEFDBL DEFINT DEFSNG DEFSTR DIM EDIT ELSE END EOF EQV ERL ERR ERROR EXP FILES FIX FOR FRE GOSUB GOTO \
    HIMEM IF IMP INKEY$ INP INPUT INPUT$ INSTR INT KEY KILL LCOPY LEFT$ LEN LET LINE LIST LLIST LOAD LOG LPOS LPRINT \
    MAXFILES MAXRAM MDM MENU MERGE MID$ MOD MOTOR NAME NEW NEXT NOT OFF ON OPEN OR OUT OUTPUT PEEK POKE POS POWER PRESET \
    PRINT PSET READ REM RESTORE RESUME RETURN RIGHT$ RND RUN SAVE SCREEN SGN SIN SOUND SPACE$ SQR STEP STOP STR$ STRING$ \
    TAB TAN THEN TIME$ TO USING VAL VARPTR XOR APPEND";

/// What a token's code stands for.
pub fn of_token(code: u16) -> Option<&'static str> {
    let word = |&(first, words): &(u16, &'static str)| words.split(' ').nth(code.checked_sub(first)?.into());
    TOKENS.iter().find_map(word).filter(|&word| word != ".")
}

/// The keyword that a word in capitals is, if any.
pub fn find(variant: Variant, word: &str) -> Option<&'static str> {
    static WORDS: LazyLock<[HashSet<&str>; 3]> = LazyLock::new(|| {
        let gw = TOKENS.iter().map(|run| run.1).chain([COMPOUNDS]).flat_map(|words| words.split(' '));
        let kept = gw.clone().filter(|word| !DROPPED.split(' ').any(|dropped| dropped == *word));
        [kept.chain(ADDED.split(' ')).collect(), gw.collect(), MODEL_100.split(' ').collect()]
    });
    WORDS[variant as usize].get(word).copied()
}
