-- A made-up section of 10 x 4 cells, in mD. The first row is the bottom.
PERMX
  10*500
  10*20
  10*0.5
  10*120
/
PORO
  20*0.25 20*0.1
/
