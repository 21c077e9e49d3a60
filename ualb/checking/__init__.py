"""The judges of balances and of proofs. They import only `ualb.core`, and no method imports them."""
