\ Directed tours, in which u numbers the cities in their order.
Minimize
 x01
Subject To
 x01 + x02 + x03 + x04 + x05 = 1
 x10 + x12 + x13 + x14 + x15 = 1
 x20 + x21 + x23 + x24 + x25 = 1
 x30 + x31 + x32 + x34 + x35 = 1
 x40 + x41 + x42 + x43 + x45 = 1
 x50 + x51 + x52 + x53 + x54 = 1
 x10 + x20 + x30 + x40 + x50 = 1
 x01 + x21 + x31 + x41 + x51 = 1
 x02 + x12 + x32 + x42 + x52 = 1
 x03 + x13 + x23 + x43 + x53 = 1
 x04 + x14 + x24 + x34 + x54 = 1
 x05 + x15 + x25 + x35 + x45 = 1
 u1 - u2 + 6 x12 <= 5
 u1 - u3 + 6 x13 <= 5
 u1 - u4 + 6 x14 <= 5
 u1 - u5 + 6 x15 <= 5
 u2 - u1 + 6 x21 <= 5
 u2 - u3 + 6 x23 <= 5
 u2 - u4 + 6 x24 <= 5
 u2 - u5 + 6 x25 <= 5
 u3 - u1 + 6 x31 <= 5
 u3 - u2 + 6 x32 <= 5
 u3 - u4 + 6 x34 <= 5
 u3 - u5 + 6 x35 <= 5
 u4 - u1 + 6 x41 <= 5
 u4 - u2 + 6 x42 <= 5
 u4 - u3 + 6 x43 <= 5
 u4 - u5 + 6 x45 <= 5
 u5 - u1 + 6 x51 <= 5
 u5 - u2 + 6 x52 <= 5
 u5 - u3 + 6 x53 <= 5
 u5 - u4 + 6 x54 <= 5
Bounds
 1 <= u1 <= 5
 1 <= u2 <= 5
 1 <= u3 <= 5
 1 <= u4 <= 5
 1 <= u5 <= 5
Binaries
 x01 x02 x03 x04 x05 x10 x12 x13 x14 x15 x20 x21 x23 x24 x25 x30 x31 x32 x34 x35 x40 x41 x42 x43 x45 x50 x51 x52 x53 x54
End
