"""The way to the checker that is proven correct in Coq, whose statement is proofs/Statement.v.

The kernel reads the set and the claim from the certificate's own file. The modules here only rewrite the
proof into hints that are easier to check, so a fault in them can make the kernel reject, and nothing else.
"""
