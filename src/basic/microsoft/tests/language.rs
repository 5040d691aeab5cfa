use super::Variant::{Gw, Model100, Quick};
use super::{all_print, error};

#[test]
fn control_flow() {
    all_print(
        Quick,
        &[
            ("FOR I = 1 TO 9: PRINT I;: IF I = 2 THEN I = 9\nNEXT: PRINT I", "1 2 10"),
            ("FOR I% = 3 TO 1 STEP -1: FOR J = 1 TO 0: PRINT 0: NEXT J: PRINT I%;: NEXT", "3 2 1"),
            ("N = 2: FOR I = 1 TO N: N = 9: PRINT I;: NEXT", "1 2"),
            ("DO UNTIL I = 2: I = I + 1: DO: EXIT DO: LOOP: LOOP: PRINT I", "2"),
            ("IF 0 THEN PRINT 1 ELSE IF 1 THEN PRINT 2: PRINT 3 ELSE PRINT 4", "2 3"),
            ("IF 1 THEN IF 0 THEN PRINT 1 ELSE PRINT 2 ELSE PRINT 3", "2"),
            ("IF 0 THEN REM no block\nIF 1 THEN ' a block\nPRINT 1\nELSE PRINT 2\nEND IF", "1"),
            ("SELECT CASE \"m\"\nCASE \"a\" TO \"f\", IS > \"x\": PRINT 1\nCASE \"m\": PRINT 2\nEND SELECT", "2"),
            ("ON 3 GOTO A, A: ON 2 GOSUB A, B: END\nA: PRINT 1\nB: PRINT 2: RETURN C\nC: PRINT 3", "2 3"),
            ("PRINT 1 + _\n 2", "3"),
        ],
    );
    all_print(
        Gw,
        &[
            ("20 PRINT 2\n10 PRINT 0\n10 PRINT 1", "1 2"),
            ("10 FOR I=1 TO 2:FOR J=1 TO 5:IF J=2 THEN 30\n20 NEXT J\n30 PRINT I;J;:NEXT I", "1 2 2 2"),
            ("10 FOR I=1 TO 0:FOR J=1 TO 2:PRINT 0:NEXT J,I:PRINT 1", "1"),
            ("10 GO SUB 30:PRINT 2:END\n30 FOR I=1 TO 9:PRINT 1:RETURN:NEXT", "1 2"),
            ("10 IF 1,THEN 30 ELSE 999\n20 SAVE \"X\",A:LIST-60:?!\n30 WHILE I<2:I=I+1:WEND:?I", "2"),
            ("10 GOSUB 30:X=2.6:PRINT X:END\n30 DEFINT X:RETURN", "3"),
            ("10 REMARKABLE\n20 REMAINDER=2:DEF USR0=0:PRINT REMAINDER", "2"),
            ("10 IF N THEN END\n20 N=1:PRINT N:RUN 30\n30 PRINT N", "1 0"),
        ],
    );
    all_print(Model100, &[("10 FORI=1TO0:PRINTI;:NEXTI:IFI>1THENPRINT\"A\"ELSEPRINT\"B\"", "1 A")]);
}

#[test]
fn procedures() {
    all_print(
        Quick,
        &[
            // The inner call changes the outer one's variable.
            ("S A, 2: PRINT A\nSUB S (X, N)\nIF N THEN S Y, N - 1\nX = Y + 1\nEND SUB", "3"),
            ("DIM SHARED G: S G\nSUB S (X)\nG = 5: PRINT X\nEND SUB", "5"),
            (
                "DIM A(3): S A(2), (A(1)), 7: PRINT A(1); A(2); 7\nSUB S (X, Y, Z)\nX = 1: Y = 2: Z = 3\nEND SUB",
                "0 1 7",
            ),
            (
                "REDIM A$(1): S A$(): PRINT UBOUND(A$); A$(5)\nSUB S (B$())\nREDIM B$(2 TO 5): B$(5) = \"x\"\nEND SUB",
                "5 x",
            ),
            ("S 2\nSUB S (N)\nDIM A(N): A(0) = N: IF N THEN S N - 1\nPRINT A(0); UBOUND(A);\nEND SUB", "0 0 1 1 2 2"),
            ("S 1\nSUB S (N)\nFOR I = 1 TO 2: IF N THEN S 0 ELSE PRINT I;\nNEXT\nEND SUB", "1 2 1 2"),
            ("S K: PRINT K\nSUB S (I)\nFOR I = 1 TO 2: PRINT I;: NEXT\nEND SUB", "1 2 3"),
            ("S: S\nCALL S\nSUB S STATIC\nN = N + 1: PRINT N;\nEND SUB", "1 2"),
            ("X = 1: PRINT X + F + X\nFUNCTION F\nSHARED X: X = 10: F = 100\nEND FUNCTION", "111"),
            (
                "PRINT R$(\"abc\")\nFUNCTION R$ (A$)\nIF A$ > \"\" THEN R$ = R$(MID$(A$, 2)) + LEFT$(A$, 1)\nEND FUNCTION",
                "cba",
            ),
            ("SUB S\nPRINT G; C\nEND SUB\nCONST C = 2 * 3\nDIM SHARED G: G = 1: CALL S", "1 6"),
            (
                "DEF FNM (A, B)\nFNM = A: IF A > B THEN EXIT DEF\nFNM = B + K\nEND DEF\nK = 1: PRINT FNM(3, 2); FNM(1, 2); A",
                "3 3 0",
            ),
            (
                "ON ERROR GOTO H: PRINT 2 * 3 + Z * 2 + F: END\nH: Q = Z * 3 + 1 / 4 + 9: RESUME NEXT\nFUNCTION F\nERROR 5: F = 1\nEND FUNCTION",
                "7",
            ),
        ],
    );
    all_print(Gw, &[("10 DEF FNA(X)=X+1:X=7:PRINT FNA(FNA(1));:DEF FN A(Y)=Y*X:PRINT FN A(2)", "3 14")]);
}

#[test]
fn variables() {
    let types =
        "TYPE P\nX AS INTEGER\nN AS STRING * 3\nEND TYPE\nTYPE L\nA AS P\nB AS P\nEND TYPE\nDIM V AS L, W(2) AS L\n";
    all_print(
        Quick,
        &[
            (&format!("{types}V.B.N = \"abcd\": W(1) = V: PRINT W(1).B.N; LEN(V); LEN(V.A.N)"), "abc 10 3"),
            (&format!("{types}S W(2).B: PRINT W(2).B.X\nSUB S (Q AS P)\nQ.X = 4.5\nEND SUB"), "4"),
            (
                "A = 1: A% = 2: A$ = \"3\": A(1) = 4: A.B = 5: name$ = \"6\": PRINT A; A%; A$; A(1); A.B; name$",
                "1 2 3 4 5 6",
            ),
            ("DIM N AS LONG: N = 70000.5: PRINT N; N&", "70000 70000"),
            (
                "OPTION BASE 1: DIM A(2, -1 TO 1): A(1, 0) = 3: ERASE A: PRINT A(1, 0); LBOUND(A); LBOUND(A, 2)",
                "0 1 -1",
            ),
            ("I = 1: A(1) = 2: SWAP I, A(I): PRINT I; A(1); A(2)", "2 1 0"),
            (
                "RESTORE B: READ A$, B$, C, D: PRINT A$; B$; C; D\nDATA 0\nB: DATA \" a,\" , b c ,, &H10: REM",
                "a,b c 0 16",
            ),
            ("A% = 258: DEF SEG = VARSEG(A%): POKE VARPTR(A%) + 1, 2: PRINT A%; PEEK(VARPTR(A%))", "514 2"),
        ],
    );
    all_print(Gw, &[("10 DIM A%(1,1):A%(1,0)=7:PRINT PEEK(VARPTR(A%(0,0))+2):ERASE A%:DIM A%(20)", "7")]);
}

#[test]
fn numbers() {
    all_print(
        Quick,
        &[
            (
                "PRINT 1 + NOT 2 + 3; 2 ^ -1 ^ 2; 1 < = 2; 70000 AND 65535; 1 / 3&; 1.50000000 / 7",
                "-5 .5 -1 4464 .3333333333333333 .2142857",
            ),
            // With 53 bits the product would round up to 7.
            ("A# = .7#: B# = 10: PRINT INT(A# * B#)", "6"),
            // The sum is compared before it is rounded down to the limit.
            (
                "FOR X# = 1 TO 1.1# STEP .1#: N = N + 1: NEXT: FOR X# = .1# TO .5# STEP .4#: M = M + 1: NEXT: PRINT N; M",
                "2 1",
            ),
            ("A# = 1D+16: B# = 1: C# = A# + B# - A#: PRINT C#", "1"),
            (
                "PRINT HEX$(-1&); \" \"; HEX$(70000!); VAL(\" 1 2e1x\"); CVS(MKS$(1.5)); CVSMBF(MKSMBF$(-3))",
                "FFFFFFFF 11170 120 1.5 -3",
            ),
        ],
    );
    // As PC-BASIC prints them.
    all_print(
        Gw,
        &[
            (
                "10 PRINT 32767+1;10000000/3;1.2345678E3;(1#/3)^2;INT(-2.5#)",
                "32768 3333333.333333333 1234.5678 .1111111 -3",
            ),
            ("10 PRINT -1/0;1E38*10", "Division by zero -1.701412E+38 Overflow 1.701412E+38"),
            ("10 RANDOMIZE 5:PRINT RND:RANDOMIZE 1.5#:PRINT RND", "3.537536E-02 .4070085"),
            ("10 READ X:PRINT CDBL(X):DATA 3.14159265", "3.141592741012573"),
        ],
    );
    all_print(Model100, &[("10 FOR X=0 TO 1 STEP .1:N=N+1:NEXT:PRINT N;X", "11 1.1")]);
}

#[test]
fn strings() {
    all_print(
        Quick,
        &[
            ("A$ = \"abcde\": MID$(A$, 2, 2) = \"XYZ\": MID$(A$, 5) = \"12\": PRINT A$", "aXYd1"),
            ("A$ = \"....\": RSET A$ = \"ab\": PRINT \"[\" + A$;: LSET A$ = \"cdefg\": PRINT A$", "[ abcdef"),
            (
                "PRINT INSTR(3, \"abcb\", \"b\"); INSTR(\"a\", \"\"); INSTR(\"\", \"\"); STRING$(2, \"xy\"); MID$(\"a\", 9); \"|\"",
                "4 1 0 xx|",
            ),
            ("PRINT \"a\" < \"ab\"; \"B\" < \"a\"; A$ <= \"\"; A$ >= \"\"; \"a\" > A$", "-1 -1 -1 -1 -1"),
        ],
    );
}

#[test]
fn files() {
    all_print(
        Quick,
        &[
            (
                "OPEN \"a:\\x\\t\" FOR OUTPUT AS 1: WRITE #1, \"a,b\", 1: PRINT #1, 2; 3: CLOSE\n\
             OPEN \"T\" FOR APPEND AS #1: PRINT #1, \"last, line\": CLOSE #1\n\
             OPEN \"t\" FOR INPUT AS FREEFILE: INPUT #1, A$, B, C, D: LINE INPUT #1, E$: PRINT A$; B; C; D; E$; EOF(1)",
                "a,b 1 2 3 last, line-1",
            ),
            (
                "OPEN \"B\" FOR BINARY AS 1: A& = &H41424344: PUT 1, 3, A&: B$ = \"..\": GET 1, 4, B$: PRINT B$; LOF(1); LOC(1); SEEK(1)",
                "CB 6 5 6",
            ),
            (
                "OPEN \"R\" FOR RANDOM AS 1 LEN = 8: A$ = \"abc\": PUT 1, 2, A$: GET 1, 2, B$: PRINT B$; LOF(1)",
                "abc 16",
            ),
            ("OPEN \"A.X\" FOR OUTPUT AS 1: CLOSE: NAME \"A.X\" AS \"B.Y\": FILES \"*.Y\": KILL \"b.y\"", "B .Y"),
        ],
    );
    all_print(
        Gw,
        &[(
            "10 OPEN \"R\",#1,\"D\",6:FIELD #1,2 AS N$,4 AS T$:LSET N$=MKI$(9):LSET T$=\"ab\":PUT #1,2\n\
         20 LSET T$=\"\":GET #1,2:PRINT CVI(N$);T$;LOF(1)",
            "9 ab 12",
        )],
    );
}

#[test]
fn trapped_errors() {
    all_print(
        Quick,
        &[
            ("ON ERROR GOTO H\n10 PRINT 6 / Z\nEND\nH: PRINT ERR; ERL;: Z = 2: RESUME", "11 10 3"),
            ("ON ERROR GOTO H: CALL S\nL: PRINT \"out\": END\nH: RESUME L\nSUB S\nERROR 200\nEND SUB", "out"),
        ],
    );
    all_print(
        Gw,
        &[("10 ON ERROR GOTO 30\n20 )(:GOTO 99:READ A:NEXT:RETURN:END\n30 PRINT ERR;:RESUME NEXT", "2 8 4 1 3")],
    );
}

#[test]
fn errors_give_the_periods_message_the_line_and_the_cause() {
    for (variant, listing, parts) in [
        (
            Gw,
            "10 DIM A(3)\n20 X=1:A(4)=1",
            ["Subscript out of range in 20", "TEST.BAS:2:8", "^^^^^^ A(4) is outside A(0 TO 3)"],
        ),
        (Gw, "10 ON ERROR GOTO 20:ERROR 5\n20 ON ERROR GOTO 0", ["Illegal function call", ":1:", "raised"]),
        (Gw, "10 WHILE 0\n20 END", ["WHILE without WEND in 10", "WHILE 0", "no WEND"]),
        (Gw, "10 A$=SPACE$(200):A$=A$+A$", ["String too long in 10", "A$=A$+A$", "255"]),
        (Model100, "10 PSET(240,0)", ["?FC Error in 10", "PSET", "off the screen"]),
        (Quick, "PRINT 1\nGOTO Nowhere", ["Label not defined", ":2:6", "no label NOWHERE"]),
        (Quick, "X = 1 + \"a\"", ["Type mismatch", "^^^^^^^ a", "number is needed"]),
        (Quick, "IF 1 THEN\nPRINT", ["Syntax error", "IF 1", "no END IF"]),
        (Quick, "PSET (1, 1)", ["Illegal function call", "PSET", "SCREEN"]),
        (Quick, "ON ERROR GOTO H\nSHELL \"DIR\"\nH:", ["cannot go on", "SHELL, ", "not supported"]),
        (Quick, "CALL ABSOLUTE(0)", ["CALL ABSOLUTE,", "machine code", "not supported"]),
        (Quick, "OPEN \"..\\X\" FOR OUTPUT AS 1", ["Path/File access error", "leads out", "--dir"]),
    ] {
        let message = error(variant, listing);
        assert!(parts.iter().all(|part| message.contains(part)), "{message}");
    }
}

#[test]
fn limits_are_named() {
    for (listing, limit) in [
        (&*"DO\n".repeat(9999), "1000 blocks"),
        ("A: GOSUB A", "100000 GOSUBs"),
        ("CALL S\nSUB S\nCALL S\nEND SUB", "50000 calls"),
        ("DIM A#(30000, 30000, 30000)", "64 MB"),
        ("DIM A$(9999): FOR I = 0 TO 9999: A$(I) = SPACE$(32000): NEXT", "64 MB"),
        ("S SPACE$(32000)\nSUB S (A$)\nB$ = A$: S B$\nEND SUB", "64 MB"),
        ("OPEN \"X\" FOR BINARY AS 1: PUT 1, 2000000000, A", "32 MB"),
        ("SCREEN 1: A$ = \"X\" + VARPTR$(A$): DRAW A$", "without end"),
        (&format!("A = {}1", "-(".repeat(9999)), "200 levels"),
        (&format!("A = B{}", " + B".repeat(9999)), "200 levels"),
    ] {
        let message = error(Quick, listing);
        assert!(message.contains(limit), "{message}");
    }
}
