\ Example 2 of Conforti and Wolsey. The side x1 <= 0 of the split is empty.
Maximize
 gain: x1 + 2 x2
Subject To
 c1: -2 x1 + 2 x2 <= 1
 c2: 2 x1 + 2 x2 <= 3
 c3: -4 x1 - 4 x2 <= -3
Binaries
 x1 x2
End
