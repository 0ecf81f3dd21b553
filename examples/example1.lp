\ Example 1 of Conforti and Wolsey. The relaxation's optimum is (1/2, 1).
Maximize
 gain: x1 + 2 x2
Subject To
 c1: -4 x1 + 4 x2 <= 2
 c2: 2 x1 + 2 x2 <= 3
 c3: -8 x1 + 4 x2 <= 1
Binaries
 x1 x2
End
