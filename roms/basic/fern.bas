10 REM Barnsley's fern, by the chaos game. GW-BASIC, SCREEN 9.
20 REM One point is moved again and again by one of four maps, picked at
30 REM random. Change a number in the DATA to breed another fern.
40 DIM A(4), B(4), C(4), D(4), E(4), F(4), P(4), INK(4)
50 FOR M = 1 TO 4
60   READ A(M), B(M), C(M), D(M), E(M), F(M), CHANCE, INK(M)
70   P(M) = P(M - 1) + CHANCE
80 NEXT M
90 P(4) = 1
100 KEY OFF: SCREEN 9: CLS
110 WINDOW (-6.8, -.2)-(7.2, 10.3)
120 FOR N = 1 TO 60000!
130   R = RND: M = 1
140   WHILE R > P(M): M = M + 1: WEND
150   T = A(M) * X + B(M) * Y + E(M)
160   Y = C(M) * X + D(M) * Y + F(M): X = T
170   IF M <> 2 THEN LEAF = INK(M)
180   PSET (X, Y), LEAF
190   IF INKEY$ <> "" THEN END
200 NEXT N
210 END
300 REM   a     b     c     d  e    f chance colour
310 DATA  0,    0,    0,  .16, 0,   0,  .01,  6
320 DATA .85,  .04, -.04, .85, 0, 1.6,  .85,  0
330 DATA .2,  -.26,  .23, .22, 0, 1.6,  .07, 10
340 DATA -.15, .28,  .26, .24, 0, .44,  .07,  2
