' A Julia movie. The constant c travels once round a circle that crosses the
' edge of the Mandelbrot set, and the Julia set melts and forms again.
' QuickBASIC, SCREEN 7: each frame is drawn on a hidden page, then shown.

DECLARE SUB Frame (CX!, CY!)

CONST Frames = 60
CONST Radius = .7885
CONST Limit% = 48
CONST Pi = 3.141593

' Night blue through to white, for ever slower escapes
DIM SHARED Shade%(0 TO 7)
FOR I = 0 TO 7: READ Shade%(I): NEXT
DATA 0, 1, 9, 3, 11, 10, 14, 15

SCREEN 7
FOR N = 1 TO Frames
  SCREEN 7, , N MOD 2, 1 - N MOD 2
  Angle = 2 * Pi * (N + 15) / Frames
  Frame Radius * COS(Angle), Radius * SIN(Angle)
  SCREEN 7, , N MOD 2, N MOD 2
  FOR Pause = 1 TO 4: WAIT &H3DA, 8, 8: WAIT &H3DA, 8: NEXT
  IF INKEY$ <> "" THEN EXIT FOR
NEXT

SUB Frame (CX, CY)
  A = CX: B = CY
  ' The set is the same upside down, so half of it is enough
  FOR Row% = 0 TO 99
    FOR Column% = 0 TO 319
      X = (Column% - 159.5) / 88: Y = (99.5 - Row%) / 73
      FOR Count% = 0 TO Limit%
        T = X * X - Y * Y + A: Y = 2 * X * Y + B: X = T
        IF X * X + Y * Y > 4 THEN EXIT FOR
      NEXT
      IF Count% > Limit% THEN Ink% = 0 ELSE Ink% = Shade%(INT(SQR(Count%) * 1.15))
      PSET (Column%, Row%), Ink%
      PSET (319 - Column%, 199 - Row%), Ink%
    NEXT
  NEXT
  LOCATE 25, 1: PRINT USING "c = +#.### +#.###i"; A; B;
END SUB
