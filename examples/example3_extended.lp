\ Example 3 of Conforti and Wolsey: the multicommodity formulation (14), relaxed.
\ wK_E is the flow to node K on arc E. Project with --drop "w*".
Minimize
 cost: 4 x1 + 2 x2 + 2 x3 + 1 x4 + 1 x5 + 2 x6 + 2 x7 + 2 x8 + 1 x9 + 1 x10
  + 25 y1 + 42 y2 + 17 y3 + 36 y4 + 18 y5 + 34 y6 + 25 y7 + 48 y8 + 37 y9 + 46 y10
Subject To
 flow4_1: w4_1 - w4_4 - w4_6 = 0
 flow4_2: w4_2 + w4_4 - w4_5 - w4_7 = 0
 flow4_3: w4_3 + w4_5 - w4_8 = 0
 flow4_4: w4_6 - w4_9 = 3
 flow4_5: w4_7 + w4_9 - w4_10 = 0
 flow4_6: w4_8 + w4_10 = 0
 flow5_1: w5_1 - w5_4 - w5_6 = 0
 flow5_2: w5_2 + w5_4 - w5_5 - w5_7 = 0
 flow5_3: w5_3 + w5_5 - w5_8 = 0
 flow5_4: w5_6 - w5_9 = 0
 flow5_5: w5_7 + w5_9 - w5_10 = 2
 flow5_6: w5_8 + w5_10 = 0
 flow6_1: w6_1 - w6_4 - w6_6 = 0
 flow6_2: w6_2 + w6_4 - w6_5 - w6_7 = 0
 flow6_3: w6_3 + w6_5 - w6_8 = 0
 flow6_4: w6_6 - w6_9 = 0
 flow6_5: w6_7 + w6_9 - w6_10 = 0
 flow6_6: w6_8 + w6_10 = 6
 open4_1: w4_1 - 3 y1 <= 0
 open4_2: w4_2 - 3 y2 <= 0
 open4_3: w4_3 - 3 y3 <= 0
 open4_4: w4_4 - 3 y4 <= 0
 open4_5: w4_5 - 3 y5 <= 0
 open4_6: w4_6 - 3 y6 <= 0
 open4_7: w4_7 - 3 y7 <= 0
 open4_8: w4_8 - 3 y8 <= 0
 open4_9: w4_9 - 3 y9 <= 0
 open4_10: w4_10 - 3 y10 <= 0
 open5_1: w5_1 - 2 y1 <= 0
 open5_2: w5_2 - 2 y2 <= 0
 open5_3: w5_3 - 2 y3 <= 0
 open5_4: w5_4 - 2 y4 <= 0
 open5_5: w5_5 - 2 y5 <= 0
 open5_6: w5_6 - 2 y6 <= 0
 open5_7: w5_7 - 2 y7 <= 0
 open5_8: w5_8 - 2 y8 <= 0
 open5_9: w5_9 - 2 y9 <= 0
 open5_10: w5_10 - 2 y10 <= 0
 open6_1: w6_1 - 6 y1 <= 0
 open6_2: w6_2 - 6 y2 <= 0
 open6_3: w6_3 - 6 y3 <= 0
 open6_4: w6_4 - 6 y4 <= 0
 open6_5: w6_5 - 6 y5 <= 0
 open6_6: w6_6 - 6 y6 <= 0
 open6_7: w6_7 - 6 y7 <= 0
 open6_8: w6_8 - 6 y8 <= 0
 open6_9: w6_9 - 6 y9 <= 0
 open6_10: w6_10 - 6 y10 <= 0
 total1: w4_1 + w5_1 + w6_1 - x1 <= 0
 total2: w4_2 + w5_2 + w6_2 - x2 <= 0
 total3: w4_3 + w5_3 + w6_3 - x3 <= 0
 total4: w4_4 + w5_4 + w6_4 - x4 <= 0
 total5: w4_5 + w5_5 + w6_5 - x5 <= 0
 total6: w4_6 + w5_6 + w6_6 - x6 <= 0
 total7: w4_7 + w5_7 + w6_7 - x7 <= 0
 total8: w4_8 + w5_8 + w6_8 - x8 <= 0
 total9: w4_9 + w5_9 + w6_9 - x9 <= 0
 total10: w4_10 + w5_10 + w6_10 - x10 <= 0
End
