"""A small MoorDyn input file."""

V2 = """--------------------- MoorDyn Input File ---------------------
The same synthetic mooring
---------------------- Line Types ----------------------------
TypeName Diam Mass/m EA BA/-zeta EI Cd Ca CdAx CaAx
(name) (m) (kg/m) (N) (N-s/-) (N-m^2) (-) (-) (-) (-)
c100 0.18 199 8.54D8 -1 0 1.33 1.0 0.64 0.5   # as delivered
---------------------- POINTS --------------------------------
ID Attachment X Y Z Mass Volume CdA Ca
(#) (word) (m) (m) (m) (kg) (m^3) (m^2) (-)
1 ANCHOR 600 0 seabed 0 0 0 0

! the clump weight
2 free 200 0 -90 5000 0.6 0 0
3 Coupled 20 0 -10 0 0 0 0
---------------------- LINES ---------------------------------
ID LineType AttachA AttachB UnstrLen NumSegs Outputs
(#) (name) (#) (#) (m) (-) (-)
1 c100 2 1 450 20 -
2 C100 3 2 160 10 -
---------------------- OPTIONS -------------------------------
100 WtrDpth
---------------------- need this line ------------------------
"""
