' Von Koch's snowflake. QuickBASIC, SCREEN 12.
' A side is four sides a third as long, with a peak in the middle.
' Each stage is drawn inside the one before, a little smaller.

DECLARE SUB Side (X1!, Y1!, X2!, Y2!, Depth%)

CONST Stages% = 5
CONST Third = 2.094395  ' of a turn, in radians

DIM SHARED Edge%

SCREEN 12
WINDOW (-1.4, -1.05)-(1.4, 1.05)
FOR Stage% = Stages% TO 0 STEP -1
  READ Edge%, Inside%
  Size = .62 ^ (Stages% - Stage%)
  FOR Corner% = 0 TO 2
    A = Corner% * Third: B = A + Third
    Side Size * SIN(A), Size * COS(A), Size * SIN(B), Size * COS(B), Stage%
  NEXT
  PAINT (0, 0), Inside%, Edge%
NEXT
DATA 15,1, 11,9, 15,3, 1,11, 9,15, 1,9

SUB Side (X1, Y1, X2, Y2, Depth%)
  IF Depth% = 0 THEN
    LINE (X1, Y1)-(X2, Y2), Edge%
    EXIT SUB
  END IF
  DX = (X2 - X1) / 3: DY = (Y2 - Y1) / 3
  AX = X1 + DX: AY = Y1 + DY
  BX = X2 - DX: BY = Y2 - DY
  PeakX = AX + DX / 2 - DY * SQR(3) / 2
  PeakY = AY + DY / 2 + DX * SQR(3) / 2
  Side X1, Y1, AX, AY, Depth% - 1
  Side AX, AY, PeakX, PeakY, Depth% - 1
  Side PeakX, PeakY, BX, BY, Depth% - 1
  Side BX, BY, X2, Y2, Depth% - 1
END SUB
