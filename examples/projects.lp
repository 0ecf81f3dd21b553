\ Choose among ten projects within the budgets of two years and the staff. Project 9 needs project 1.
Maximize
 value: 23 x1 + 31 x2 + 29 x3 + 44 x4 + 53 x5 + 38 x6 + 63 x7 + 85 x8 + 89 x9 + 82 x10
Subject To
 year1: 19 x1 + 27 x2 + 22 x3 + 41 x4 + 43 x5 + 34 x6 + 59 x7 + 71 x8 + 66 x9 + 73 x10 <= 183
 year2: 31 x1 + 12 x2 + 35 x3 + 17 x4 + 48 x5 + 29 x6 + 21 x7 + 62 x8 + 57 x9 + 39 x10 <= 139
 staff: 3 x1 + 4 x2 + 2 x3 + 5 x4 + 3 x5 + 6 x6 + 7 x7 + 5 x8 + 8 x9 + 9 x10 <= 21
 needs: x9 - x1 <= 0
Binaries
 x1 x2 x3 x4 x5 x6 x7 x8 x9 x10
End
